//! Systems that give less than usual.
#![cfg(target_os = "linux")]

use crate::*;
use std::os::unix::process::CommandExt;

#[test]
fn where_executable_memory_is_forbidden_a_long_run_is_interpreted() {
    let forbidding = |arguments: &[&str]| {
        let mut command = command(arguments);
        let forbid = || {
            // SAFETY: this request takes no pointers.
            let refused = unsafe { libc::prctl(libc::PR_SET_MDWE, libc::PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0) } != 0;
            if refused { Err(std::io::Error::last_os_error()) } else { Ok(()) }
        };
        // SAFETY: the closure makes one system call.
        unsafe { command.pre_exec(forbid) };
        command.spawn().map(finish)
    };
    let Ok(ran) = forbidding(&["run", "examples/fibonacci.pcf", "30"]) else {
        return eprintln!("not tested: Linux can forbid executable memory only from 6.3");
    };
    assert_eq!(ran.ok(), "832040");
    forbidding(&["run", "--engine", "native", "-e", "1"]).unwrap().fails(2, "there is no native engine");
}

#[test]
fn a_higher_memory_limit_never_gives_less() {
    let deep = "(fix f. fun n. ifz n then 0 else 1 + f (n - 1)) 10000000";
    for engine in engines() {
        for limit in ["500M", "2G", "1000G"] {
            let script = format!("ulimit -v 700000; pcf run --engine {engine} --max-memory {limit} -e '{deep}'");
            assert_eq!(shell(root(), &script).ok(), "10000000", "{script}");
        }
    }
}

#[test]
fn little_address_space_is_no_crash() {
    let within = |script: &str| shell(root(), &format!("ulimit -v 200000; {script}"));
    assert_eq!(within("pcf run examples/fibonacci.pcf 30").ok(), "832040");
    within("pcf run -e '(fix f. fun n. 1 + f n) 0'").fails(4, "the stack");
    within("head -c 3000000 /dev/zero | tr '\\0' '(' | pcf run -").fails(1, "nests deeper");
    within("yes '1 +' | head -n 400000 | (cat; echo 1) | pcf run -").fails(4, "out of memory");
}

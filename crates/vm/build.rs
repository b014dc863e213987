//! Says whether this build turns a call in tail position into a jump, which threaded code needs.

use std::env::var;

fn main() {
    let is_optimized = matches!(var("OPT_LEVEL").as_deref(), Ok("2" | "3"));
    // WebAssembly has tail calls, but in a browser they are several times slower than a loop.
    let can_jump = matches!(var("CARGO_CFG_TARGET_ARCH").as_deref(), Ok("x86_64" | "aarch64"));
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    if is_optimized && can_jump {
        println!("cargo::rustc-cfg=tail_calls");
    }
}

//! Any bytes as a bytecode file whose length and checksum are right. If it loads, both engines must run it alike.
#![no_main]

use pcf::{Engine, Loader, Options, Program, Strategy};

/// The results, or the title of the error. Only the size of a frame differs between engines, so memory is ample.
fn outcome(program: &Program, strategy: Strategy, engine: Engine) -> Result<Vec<String>, String> {
    let options = Options::new().strategy(strategy).engine(engine).fuel(300).max_memory(64 << 20);
    program.run(&options).map_err(|error| {
        assert!(error.to_string().contains("error: "));
        error.diagnostics()[0].title().to_owned()
    })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    let length = (bytes.len() as u32).to_le_bytes();
    if let Some(field) = bytes.get_mut(12..16) {
        field.copy_from_slice(&length);
    }
    pcf_bytecode::file::seal(&mut bytes);
    let Ok(program) = Loader::new().bytecode("fuzz", &bytes) else { return };
    if let Err(error) = program.check() {
        assert!(error.to_string().contains("error: "));
    }
    for strategy in Strategy::ALL {
        assert_eq!(outcome(&program, strategy, Engine::Interpreter), outcome(&program, strategy, Engine::Native));
    }
});

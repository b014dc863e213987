//! Any bytes as a bytecode file whose length and checksum are right: loaded, verified and run on both engines.
#![no_main]

use pcf::{Engine, Loader, Options, Strategy};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    let length = (bytes.len() as u32).to_le_bytes();
    for (byte, right) in bytes.iter_mut().skip(12).zip(length) { *byte = right; }
    pcf_bytecode::file::seal(&mut bytes);
    let Ok(program) = Loader::new().bytecode("fuzz", &bytes) else { return };
    let mut outcomes = vec![program.check()];
    for strategy in [Strategy::Value, Strategy::Name, Strategy::Need] {
        let options = Options::new().strategy(strategy).fuel(300).max_memory(1 << 20);
        outcomes
            .extend([Engine::Interpreter, Engine::Native].map(|engine| program.run(&options.clone().engine(engine))));
    }
    for error in outcomes.into_iter().filter_map(Result::err) { assert!(error.to_string().contains("error: ")); }
});

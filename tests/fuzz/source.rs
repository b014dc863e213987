//! Any bytes as source, in both notations: decoded, parsed, checked, compiled and run, with every error rendered.
#![no_main]

use pcf::{Engine, Language, Loader, Options, Strategy};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok((text, _)) = pcf_frontend::decode("fuzz", bytes) else { return };
    let strategy = Strategy::ALL[bytes.len() % 3];
    let options = Options::new().strategy(strategy).engine(Engine::Interpreter).fuel(300).max_memory(1 << 20);
    for loader in [Loader::new(), Loader::new().untyped(), Loader::new().language(Language::Lambda)] {
        let outcome =
            loader.source("fuzz", &text).and_then(|program| program.run(&options).and(program.normalize(&options)));
        if let Err(error) = outcome {
            let message = error.to_string();
            assert!(message.contains("error: ") && !message.contains("cannot be compiled"), "{message}");
        }
    }
});

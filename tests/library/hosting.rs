//! What a program that embeds the library relies on.

use pcf::{Engine, ErrorKind, Loader, Options, Program};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

fn program(source: &str) -> Program {
    Loader::new().source("test", source).unwrap()
}

fn on_each_engine() -> impl Iterator<Item = Options> {
    let options = [Engine::Auto, Engine::Interpreter, Engine::Native].map(|engine| Options::new().engine(engine));
    options.into_iter().filter(|options| program("0").run(options).is_ok())
}

#[test]
fn a_panic_during_a_run_reaches_the_host() {
    for options in on_each_engine() {
        let options = options.on_progress(|bytes| assert!(bytes < 10 << 20, "from the host's own code"));
        let panic = catch_unwind(AssertUnwindSafe(|| program("(fix f. fun n. 1 + f n) 0").run(&options))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"from the host's own code"));
    }
}

#[test]
fn a_run_is_cancelled_in_the_middle_of_large_numbers() {
    for options in on_each_engine() {
        let stop = Arc::new(AtomicBool::new(false));
        let options = options.cancel_on(stop.clone());
        let run = std::thread::spawn(move || program("(fix f. fun n. f (n * n)) 3").run(&options));
        std::thread::sleep(std::time::Duration::from_millis(100));
        stop.store(true, Ordering::Relaxed);
        assert_eq!(run.join().unwrap().unwrap_err().kind(), ErrorKind::Interrupted);
    }
}

#[test]
fn programs_options_and_errors_may_cross_threads() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let outcome = shared(shared(program("1 / 0")).run(&shared(Options::new())));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Runtime);
}

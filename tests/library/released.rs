//! A client of the first release. It is a promise: it must build and pass as it stands, so it is never edited.

use pcf::{Engine, Error, ErrorKind, Language, Loader, Options, Program, Strategy};
use std::fmt::{Debug, Display};
use std::time::Duration;

fn is_shareable<T: Clone + Send + Sync + 'static>() {}

fn is_a_choice<T: Copy + Debug + Eq + Send + Sync>() {}

#[test]
fn the_types_keep_their_traits() {
    fn is_an_error<T: std::error::Error + Display>() {}
    fn is_debug<T: Debug>() {}
    is_shareable::<(Loader, Options, Program, Error)>();
    is_a_choice::<(Language, Strategy, Engine, ErrorKind)>();
    is_debug::<(Loader, Program)>();
    is_an_error::<Error>();
    assert_eq!(Language::default(), Language::Pcf);
    assert_eq!(Engine::default(), Engine::Auto);
}

#[test]
fn the_functions_keep_their_types() {
    type Lines = Result<Vec<String>, Error>;
    let new_loader: [fn() -> Loader; 2] = [Loader::new, Loader::default];
    let language: fn(Loader, Language) -> Loader = Loader::language;
    let untyped: fn(Loader) -> Loader = Loader::untyped;
    let prelude: fn(Loader) -> Loader = Loader::prelude;
    let load: fn(Loader, &str, &str) -> Loader = Loader::load;
    let source: fn(&Loader, &str, &str) -> Result<Program, Error> = Loader::source;
    let bytecode: fn(&Loader, &str, &[u8]) -> Result<Program, Error> = Loader::bytecode;
    let apply: fn(Program, &[&str]) -> Result<Program, Error> = Program::apply;
    let check: fn(&Program) -> Lines = Program::check;
    let compile: fn(&Program) -> Result<Vec<u8>, Error> = Program::compile;
    let evaluate: [fn(&Program, &Options) -> Lines; 2] = [Program::run, Program::normalize];

    for (new_loader, evaluate) in new_loader.into_iter().zip(evaluate) {
        let loader = load(prelude(untyped(language(new_loader(), Language::Pcf))), "double", "double x = x + x");
        let program = source(&loader, "main", "fun n. I (double n)").unwrap();
        assert_eq!(check(&program).unwrap(), ["- : Nat -> Nat"]);
        let stored = bytecode(&loader, "main.pcfb", &compile(&program).unwrap()).unwrap();
        assert_eq!(evaluate(&apply(stored, &["21"]).unwrap(), &Options::default()).unwrap(), ["42"]);
    }
}

#[test]
fn each_option_and_each_kind_of_error_is_there() {
    let run = |text: &str, options: Options| Loader::new().source("main", text)?.run(&options);
    let kind = |text: &str, options: Options| run(text, options).unwrap_err().kind();
    let unused_error = "(fun x. 1) (1 / 0)";
    assert_eq!(run(unused_error, Options::new().strategy(Strategy::Name)).unwrap(), ["1"]);
    assert_eq!(run(unused_error, Options::new().strategy(Strategy::Need).engine(Engine::Interpreter)).unwrap(), ["1"]);
    assert_eq!(kind(unused_error, Options::new().strategy(Strategy::Value)), ErrorKind::Runtime);
    assert_eq!(kind("1 +", Options::new()), ErrorKind::Refused);
    assert_eq!(kind("fix x. x", Options::new().fuel(1_000)), ErrorKind::Limit);
    assert_eq!(kind("fix x. x", Options::new().timeout(Duration::from_millis(10))), ErrorKind::Limit);
    assert_eq!(kind("fix x. 1 + x", Options::new().max_memory(1 << 20)), ErrorKind::Limit);
    match run("1", Options::new().engine(Engine::Native)) {
        Ok(lines) => assert_eq!(lines, ["1"]),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Usage),
    }
    assert_ne!(ErrorKind::Interrupted, ErrorKind::Limit);
    assert!(run("x", Options::new()).unwrap_err().to_string().starts_with("error: `x` is not defined"));
    let lambda = Loader::new().language(Language::Lambda);
    assert_eq!(lambda.source("main", "λx. (λy. y) x").unwrap().normalize(&Options::new()).unwrap(), ["λx. x"]);
}

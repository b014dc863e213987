//! Compiles PCF and the λ-calculus to bytecode, and runs it by value, by name or by need.
//!
//! ```
//! use pcf::{Loader, Options, Strategy};
//!
//! let source = "fib = fix fib. fun n. if n < 2 then n else fib (n - 1) + fib (n - 2)";
//! let program = Loader::new().source("fib.pcf", source)?;
//! assert_eq!(program.check()?, ["fib : Nat -> Nat"]);
//!
//! // One file serves every strategy, and needs no source.
//! let bytes = program.compile()?;
//! let program = Loader::new().bytecode("fib.pcfb", &bytes)?.apply(&["20"])?;
//! assert_eq!(program.run(&Options::new().strategy(Strategy::Need))?, ["6765"]);
//! # Ok::<(), pcf::Error>(())
//! ```
//!
//! An [`Error`] prints as the command prints it, with its place in the source and a hint:
//!
//! ```
//! use pcf::{ErrorKind, Language, Loader, Options};
//!
//! let lambda = Loader::new().language(Language::Lambda).prelude();
//! assert_eq!(lambda.source("two", "add 1 1")?.normalize(&Options::new())?, ["λs z. s (s z)"]);
//!
//! let error = lambda.source("loop", "Omega")?.run(&Options::new().fuel(10_000)).unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::Limit);
//! assert!(error.to_string().starts_with("error: out of fuel"));
//! # Ok::<(), pcf::Error>(())
//! ```
//!
//! Every feature of the `pcf` command is a call that returns data, and a [`Renderer`] writes that data in any format.
//!
//! | command | call |
//! | --- | --- |
//! | `run`, `normalize` | [`Program::run_each`], [`Program::normalize_each`], [`Value::decode`] |
//! | `check`, `compile`, `show` | [`Program::check`], [`Program::compile_with`], [`Program::show`], [`Program::facts`] |
//! | `equiv` | [`Pair::equiv`] |
//! | `trace` | [`Program::trace`], [`Program::reductions`] |
//! | `derive` | [`Program::derive`] |
//! | `prove` | [`Prover::prove`] |
//! | `profile` | [`Program::profile`] |
//! | `repl` | [`Session`] |
//! | an editor | [`Loader::highlights`], [`Program::type_at`], [`Program::listing`], [`Tracing::choosing`] |
//!
//! The library touches no file, terminal or signal. With `default-features = false` it starts no thread either, and
//! builds for WebAssembly. The feature `native` adds machine code, `threads` parallel compiling, and `cli` the command.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod compile;
mod derive;
mod diagnostic;
mod eagerness;
mod editor;
mod engine;
mod equiv;
mod error;
mod evaluate;
mod facts;
mod graph;
mod input;
mod load;
mod options;
mod profile;
mod program;
mod prove;
mod render;
mod session;
mod show;
mod trace;
mod value;

pub use derive::{Derivation, Judgment, Tree};
pub use diagnostic::{Diagnostic, Label, Position};
pub use editor::Highlight;
pub use equiv::{Difference, Equality, Pair};
pub use error::{Error, ErrorKind};
pub use facts::Facts;
pub use graph::Graph;
pub use input::Input;
pub use load::Loader;
pub use options::{Engine, Language, Names, Notation, Options};
pub use pcf_syntax::Strategy;
pub use profile::{Profile, Profiling, Report, Sweep};
pub use program::Program;
pub use prove::{ClassicalRule, Logic, Prover, Verdict, World};
pub use render::{Document, Format, Renderer};
pub use session::{Host, Next, Reply, Session};
pub use show::Form;
pub use trace::{Level, Order, Step, Tracing};
pub use value::{Encoding, Value};

/// The version of the bytecode files that [`Program::compile`] writes. Every earlier one can be read.
pub const FORMAT_VERSION: u32 = pcf_bytecode::file::VERSION;

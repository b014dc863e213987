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
#![forbid(unsafe_code)]
#![warn(missing_docs)]

/// The `pcf` command. It is public only so that the binary can start it, and is not part of the library.
#[doc(hidden)]
pub mod cli;
mod engine;
mod error;
mod evaluate;
mod load;
mod options;
mod program;

pub use error::{Error, ErrorKind};
pub use load::Loader;
pub use options::{Engine, Language, Options, Strategy};
pub use program::Program;

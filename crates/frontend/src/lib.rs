//! From text to a checked program: decode, lex, settle the notation, lay out, parse, resolve, infer.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

mod ast;
mod decode;
mod infer;
mod layout;
mod lex;
mod notation;
mod parse;
mod reader;

mod resolve;
mod suggest;
mod token;

pub use decode::decode;
pub use infer::Types;
pub use notation::letters::Names;
pub use reader::{Colour, Reader, Role, Sequel};

/// The Church encodings, in the pure calculus.
pub const PRELUDE: &str = include_str!("prelude.lam");

/// More errors than this help nobody, and explaining each has a cost.
const MOST_ERRORS: usize = 20;

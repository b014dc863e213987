//! From text to a checked program: decode, lex, lay out, parse, resolve, infer.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

mod ast;
mod decode;
mod infer;
mod layout;
mod lex;
mod parse;
mod reader;

mod resolve;
mod suggest;
mod token;

pub use decode::decode;
pub use infer::Types;
pub use reader::{Reader, Role, is_unfinished};

/// More errors than this help nobody, and explaining each has a cost.
const MOST_ERRORS: usize = 20;

//! The ground every other stage stands on: terms, types, programs, places in the source, the printer and the budget.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

mod budget;
mod classes;
mod data;
mod diagnostic;
mod groups;
pub mod limits;
pub mod markup;
pub mod natural;
mod operator;
mod pattern;
mod position;
mod print;
mod program;
mod source;
pub mod spelling;
mod strategy;
mod substitute;
mod term;
mod types;

pub use budget::{Budget, Clock, Exhausted, Grown, Progress};
pub use classes::{Class, Classes};
pub use data::{Constructor, DataType, Notation, TypeName, Variant};
pub use diagnostic::{Diagnostic, Severity, grouped, plural};
pub use groups::Expander;
pub use operator::{Operator, Primitive, Test};
pub use pattern::{Arm, Casing, Pattern, PatternNode, Selector};
pub use position::Difference;
pub use print::{Printed, Printer, Renaming};
pub use program::{Counts, Habits, Item, Language, Program};
pub use source::{Place, SourceFile, Sources, Span};
pub use strategy::Strategy;
pub use term::{Binder, Head, Kind, Term};
pub use types::{Annotation, Type, TypeNode, Typing};

/// The words of PCF that are never names.
pub const KEYWORDS: [&str; 11] = ["fun", "lambda", "fix", "let", "in", "if", "ifz", "ifZ", "then", "else", "type"];

/// A natural number of any size.
pub type Natural = dashu_int::UBig;

/// A name as its author wrote it.
pub type Name = std::sync::Arc<str>;

/// Runs one level of a recursion over a program, on a fresh stack segment if the current one is nearly spent.
///
/// Programs are at most [`limits::TERM_DEPTH`] deep. Results can be far deeper, so what walks them uses a worklist.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

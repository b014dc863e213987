//! Derivations: typing, evaluation and single steps as trees, and denotations as tables.

mod denotation;
mod evaluation;
mod step;
mod tree;
mod typing;

pub use denotation::{Approximations, Tabulator};
pub use evaluation::evaluation;
pub use step::step;
pub use tree::{Derivation, Room, Tree};
pub use typing::typing;

use pcf_syntax::Primitive;

/// `succ(M)` has a rule of its own, with one premise. This is its name after the `T-` or the `E-`.
fn rule_of(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Succ => "Succ",
        Primitive::Pred => "Pred",
        Primitive::IsZero => "IsZero",
    }
}

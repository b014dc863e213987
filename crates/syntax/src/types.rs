//! Types, stored flat in prefix order so that no size of type needs the host stack.

use crate::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::{fmt, sync::Arc};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeNode {
    Nat,
    Bool,
    Opaque(Name),
    Variable(u32),
    /// Followed by the parameter's type, then the result's.
    Arrow,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type(pub Arc<[TypeNode]>);

/// A type that the author wrote.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub ty: Type,
    pub span: Span,
}

/// The types that inference found inside one term, by the `id` of each subterm and binder.
#[derive(Debug, Default)]
pub struct Typing {
    pub types: FxHashMap<usize, Type>,
    /// The subterm whose rule could not be applied.
    pub failed: Option<usize>,
}

impl Type {
    /// Prints the type with `arrow` between parameter and result.
    pub fn spelled(&self, arrow: &str) -> String {
        /// An arrow that is being printed.
        struct OpenArrow {
            is_past_parameter: bool,
            has_parentheses: bool,
        }
        let opaque_names = self.opaque_names();
        let mut out = String::new();
        let mut open: Vec<OpenArrow> = Vec::new();
        for node in self.0.iter() {
            match node {
                TypeNode::Arrow => {
                    let is_parameter = open.last().is_some_and(|outer| !outer.is_past_parameter);
                    if is_parameter {
                        out.push('(');
                    }
                    open.push(OpenArrow { is_past_parameter: false, has_parentheses: is_parameter });
                    continue;
                }
                TypeNode::Nat => out.push_str("Nat"),
                TypeNode::Bool => out.push_str("Bool"),
                TypeNode::Opaque(name) => out.push_str(name),
                TypeNode::Variable(number) => out.push_str(&variable_name(*number, &opaque_names)),
            }
            // A leaf ends every arrow whose result it is, and then the parameter of the next one.
            while let Some(ended) = open.pop_if(|arrow| arrow.is_past_parameter) {
                if ended.has_parentheses {
                    out.push(')');
                }
            }
            if let Some(innermost) = open.last_mut() {
                innermost.is_past_parameter = true;
                out.push_str(arrow);
            }
        }
        out
    }

    fn opaque_names(&self) -> FxHashSet<&str> {
        let mut names = FxHashSet::default();
        for node in self.0.iter() {
            if let TypeNode::Opaque(name) = node {
                names.insert(&**name);
            }
        }
        names
    }
}

/// `a` to `z`, then `a1` and so on, primed until it is none of `taken`.
fn variable_name(number: u32, taken: &FxHashSet<&str>) -> String {
    const LETTERS: u32 = 26;
    let letter = char::from(b'a' + (number % LETTERS) as u8);
    let mut name = match number / LETTERS {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    };
    while taken.contains(name.as_str()) {
        name.push('\'');
    }
    name
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spelled(" -> "))
    }
}

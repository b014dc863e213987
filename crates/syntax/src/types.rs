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
        let opaque: FxHashSet<&str> = self
            .0
            .iter()
            .filter_map(|node| if let TypeNode::Opaque(name) = node { Some(&**name) } else { None })
            .collect();
        let mut out = String::new();
        // For each open arrow: whether its parameter is done, and whether it is in parentheses.
        let mut open: Vec<(bool, bool)> = Vec::new();
        for node in self.0.iter() {
            match node {
                TypeNode::Arrow => {
                    let is_parameter = matches!(open.last(), Some((false, _)));
                    out.extend(is_parameter.then_some('('));
                    open.push((false, is_parameter));
                    continue;
                }
                TypeNode::Nat => out.push_str("Nat"),
                TypeNode::Bool => out.push_str("Bool"),
                TypeNode::Opaque(name) => out.push_str(name),
                TypeNode::Variable(number) => {
                    let mut name = char::from(b'a' + (number % 26) as u8).to_string();
                    name.extend((*number >= 26).then(|| (number / 26).to_string()));
                    while opaque.contains(name.as_str()) {
                        name.push('\'');
                    }
                    out.push_str(&name);
                }
            }
            while let Some((_, parenthesised)) = open.pop_if(|arrow| arrow.0) {
                out.extend(parenthesised.then_some(')'));
            }
            if let Some(innermost) = open.last_mut() {
                innermost.0 = true;
                out.push_str(arrow);
            }
        }
        out
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spelled(" -> "))
    }
}

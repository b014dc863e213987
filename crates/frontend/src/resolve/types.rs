//! Written types, with their aliases expanded.

use super::Resolver;
use crate::ast::{Ident, TypeExpr};
use pcf_syntax::{Annotation, Type, TypeNode, limits};

impl<'a> Resolver<'a, '_> {
    pub(super) fn alias(&mut self, name: Ident<'a>, ty: &TypeExpr<'a>) {
        let ty = self.annotation(ty).ty;
        self.top.aliases.insert(name.text.into(), ty);
    }

    #[inline(never)]
    pub(super) fn annotation(&mut self, written: &TypeExpr<'a>) -> Annotation {
        let mut nodes = Vec::new();
        // `None` stands for an arrow.
        let mut pending = vec![Some(written)];
        while let Some(next) = pending.pop() {
            match next {
                None => nodes.push(TypeNode::Arrow),
                Some(TypeExpr::Arrows(parts, _)) => {
                    for (from_end, part) in parts.iter().rev().enumerate() {
                        pending.push(Some(part));
                        if from_end > 0 {
                            pending.push(None);
                        }
                    }
                }
                Some(TypeExpr::Name(name)) => match (self.top.aliases.get(name.text), name.text) {
                    (Some(alias), _) => nodes.extend_from_slice(&alias.0),
                    (None, "Nat" | "nat" | "ℕ") => nodes.push(TypeNode::Nat),
                    (None, "Bool" | "bool") => nodes.push(TypeNode::Bool),
                    (None, text) => nodes.push(TypeNode::Opaque(self.intern(text))),
                },
            }
            if nodes.len() > limits::TYPE_SIZE {
                self.report(crate::infer::too_large(written.span()));
                nodes = vec![TypeNode::Nat];
                pending = Vec::new();
            }
        }
        Annotation { ty: Type(nodes.into()), span: written.span() }
    }
}

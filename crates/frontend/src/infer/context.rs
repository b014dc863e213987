//! The types of free variables. An open item has a principal typing, `Γ ⊢ M : σ`, whose parts share their variables.

use super::explain::Demand;
use super::store::{Node, Numbering, Ty};
use super::{Inference, Inferred, too_large};
use pcf_syntax::{Name, Span, Term, Type, TypeNode};

/// `x₁ : τ₁, …, xₙ : τₙ ⊢ σ`
#[derive(Clone, Debug)]
pub struct Typed {
    pub context: Vec<(Name, Type)>,
    pub ty: Type,
}

impl Typed {
    /// `τ₁ -> … -> τₙ -> σ`
    fn curried(&self) -> Type {
        let mut nodes = Vec::new();
        for (_, ty) in &self.context {
            nodes.push(TypeNode::Arrow);
            nodes.extend_from_slice(&ty.0);
        }
        nodes.extend_from_slice(&self.ty.0);
        Type(nodes.into())
    }
}

impl Inference<'_> {
    /// Assumes what a judgment declares.
    pub(super) fn assume_context_of(&mut self, item: usize) -> Inferred<()> {
        for binder in self.program.contexts.get(&item).into_iter().flatten() {
            let ty = self.binder(binder)?;
            self.assume(&binder.name, ty);
        }
        Ok(())
    }

    fn assume(&mut self, name: &Name, ty: Ty) {
        self.free.insert(name.clone(), ty);
        self.free_in_order.push(name.clone());
    }

    pub(super) fn free_variable(&mut self, name: &Name, span: Span) -> Ty {
        if !self.free.contains_key(name) {
            // At the outermost level, no `let` generalises it.
            let ty = self.store.add(Node::Unknown(0), span);
            self.assume(name, ty);
        }
        self.free[name]
    }

    /// The type of a top-level name at one use. Its free variables are those of the item that uses it.
    pub(super) fn use_of(&mut self, typed: &Typed, used: &Term) -> Inferred<Ty> {
        let span = used.span();
        if typed.context.is_empty() {
            return self.store.instance_of(&typed.ty, span).map_err(|_| too_large(span).into());
        }
        let mut rest = self.store.instance_of(&typed.curried(), span).map_err(|_| too_large(span))?;
        for (name, _) in &typed.context {
            let Node::Arrow(there, result) = self.store.node(rest) else { unreachable!("it was curried") };
            let here = self.free_variable(name, span);
            self.require(used, there, here, Demand::Free(name))?;
            rest = result;
        }
        Ok(rest)
    }

    /// The context so far. `None` if its types have more than `room` nodes.
    pub(super) fn export_context(&mut self, numbering: &mut Numbering, mut room: usize) -> Option<Vec<(Name, Type)>> {
        let mut context = Vec::new();
        for name in &self.free_in_order {
            let ty = self.store.export(self.free[name], numbering, room)?;
            room -= ty.0.len();
            context.push((name.clone(), ty));
        }
        Some(context)
    }

    pub(super) fn export(&mut self, item: usize, ty: Ty, room: usize) -> Option<Typed> {
        let numbering = &mut Numbering::default();
        let is_open = self.program.contexts.contains_key(&item);
        let context = if is_open { self.export_context(numbering, room)? } else { Vec::new() };
        Some(Typed { context, ty: self.store.export(ty, numbering, room)? })
    }
}

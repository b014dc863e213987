//! Substitution. Indices make capture impossible; the printer later picks names that keep it so.

use crate::{Binder, Kind, Name, Span, Term, deep};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Term {
    /// Replaces each variable bound outside the term. `value` gets its index as seen from the term's root, and
    /// answers in the scope of the new root.
    pub fn substitute(&self, value: &mut impl FnMut(u32) -> Term) -> Term {
        self.map_loose(0, &mut |index, depth, span| {
            let new = value(index);
            // A variable that is only renumbered keeps its place in the source.
            if let Kind::Var(renumbered) = new.kind() {
                return Term::new(Kind::Var(renumbered + depth), span).ascribed_as(&new);
            }
            new.shift(depth as i32)
        })
    }

    /// Moves the term under `by` more binders, or out from under unused ones.
    pub fn shift(&self, by: i32) -> Term {
        if by == 0 {
            return self.clone();
        }
        self.map_loose(0, &mut |index, depth, span| {
            Term::new(Kind::Var((index + depth).saturating_add_signed(by)), span)
        })
    }

    /// `self[argument/0]`: the body of a binder with its variable replaced.
    pub fn instantiate(&self, argument: &Term) -> Term {
        self.instantiate_all(std::slice::from_ref(argument))
    }

    /// The body of several binders with their variables replaced, outermost first.
    pub fn instantiate_all(&self, arguments: &[Term]) -> Term {
        let count = arguments.len() as u32;
        self.substitute(&mut |index| {
            if index < count {
                arguments[(count - 1 - index) as usize].clone()
            } else {
                Kind::Var(index - count).into()
            }
        })
    }

    /// The term with its outer variables turned into the names of `scope`, innermost last.
    pub fn open(&self, scope: &[Name]) -> Term {
        self.substitute(&mut |index| Kind::Free(scope[scope.len() - 1 - index as usize].clone()).into())
    }

    /// A function of these free variables, outermost first.
    pub fn close(&self, binders: &[Arc<Binder>]) -> Term {
        let mut term = self.map_leaves(&mut |leaf, depth| {
            let Kind::Free(name) = leaf else { return None };
            let index = binders.iter().rev().position(|binder| binder.name == *name)?;
            Some(Kind::Var(depth + index as u32).into())
        });
        for binder in binders.iter().rev() {
            term = Term::new(Kind::Fun(binder.clone(), term), self.span());
        }
        term
    }

    /// Each occurrence of a free variable, in the written order.
    pub fn free_variables(&self) -> impl Iterator<Item = (&Name, Span)> {
        self.subterms()
            .filter_map(|part| if let Kind::Free(name) = part.kind() { Some((name, part.span())) } else { None })
    }

    /// Whether the variable with this index occurs.
    pub fn mentions(&self, index: u32) -> bool {
        self.occurrences(index) > 0
    }

    /// How often the variable with this index occurs.
    pub fn occurrences(&self, index: u32) -> u32 {
        if self.reach() <= index {
            return 0;
        }
        if let Kind::Var(found) = self.kind() {
            return if *found == index { 1 } else { 0 };
        }
        deep(|| self.kind().children().map(|(child, binders)| child.occurrences(index + binders)).sum())
    }

    /// Replaces the leaves for which `replace` has an answer, given the number of binders above the leaf.
    /// What was shared stays shared.
    pub fn map_leaves(&self, replace: &mut impl FnMut(&Kind, u32) -> Option<Term>) -> Term {
        type Done = FxHashMap<(usize, u32), Term>;
        fn go(term: &Term, depth: u32, done: &mut Done, replace: &mut impl FnMut(&Kind, u32) -> Option<Term>) -> Term {
            if term.size() == 1 {
                return replace(term.kind(), depth).unwrap_or_else(|| term.clone());
            }
            if let Some(known) = done.get(&(term.id(), depth)) {
                return known.clone();
            }
            let new = deep(|| term.map_children(|child, binders| go(child, depth + binders, done, replace)));
            done.insert((term.id(), depth), new.clone());
            new
        }
        go(self, 0, &mut Done::default(), replace)
    }

    fn map_loose(&self, depth: u32, variable: &mut impl FnMut(u32, u32, Span) -> Term) -> Term {
        if self.reach() <= depth {
            return self.clone();
        }
        if let Kind::Var(index) = self.kind() {
            return variable(index - depth, depth, self.span()).ascribed_as(self);
        }
        deep(|| self.map_children(|child, binders| child.map_loose(depth + binders, variable)))
    }
}

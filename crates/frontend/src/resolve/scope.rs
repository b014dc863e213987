//! The local names in scope.

use crate::ast::Ident;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BoundBy {
    /// Or a `fix`.
    Function,
    Let,
    Substitution,
}

pub struct Local<'a> {
    pub name: Ident<'a>,
    pub by: BoundBy,
    pub is_mentioned: bool,
}

#[derive(Default)]
pub struct Scope<'a> {
    /// Outermost first.
    locals: Vec<Local<'a>>,
    /// For each name, the positions in `locals` that bind it.
    levels: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> Scope<'a> {
    pub fn enter(&mut self, name: Ident<'a>, by: BoundBy) {
        self.levels.entry(name.text).or_default().push(self.locals.len());
        self.locals.push(Local { name, by, is_mentioned: false });
    }

    /// Takes the innermost name out of scope, and says whether it was mentioned.
    pub fn leave(&mut self) -> bool {
        let Some(local) = self.locals.pop() else { return false };
        self.forget(local.name.text);
        local.is_mentioned
    }

    pub fn depth(&self) -> usize {
        self.locals.len()
    }

    /// Gives the variable at a level a further name, until [`Scope::forget`].
    pub fn alias(&mut self, name: &'a str, level: usize) {
        self.levels.entry(name).or_default().push(level);
    }

    pub fn forget(&mut self, name: &str) {
        if let Some(levels) = self.levels.get_mut(name) {
            levels.pop();
        }
    }

    fn level(&self, name: &str) -> Option<usize> {
        self.levels.get(name)?.last().copied()
    }

    pub fn get(&self, name: &str) -> Option<&Local<'a>> {
        Some(&self.locals[self.level(name)?])
    }

    pub fn innermost_first(&self) -> impl Iterator<Item = &Local<'a>> {
        self.locals.iter().rev()
    }

    /// The de Bruijn index of a name.
    pub fn mention(&mut self, name: &str) -> Option<u32> {
        Some(self.mention_level(self.level(name)?))
    }

    /// The index in the core term of one that the author wrote, who does not count substitutions as binders.
    pub fn mention_index(&mut self, written: usize) -> Option<u32> {
        let mut binders = (0..self.locals.len()).rev().filter(|level| self.locals[*level].by != BoundBy::Substitution);
        let level = binders.nth(written)?;
        Some(self.mention_level(level))
    }

    pub fn mention_level(&mut self, level: usize) -> u32 {
        self.locals[level].is_mentioned = true;
        (self.locals.len() - 1 - level) as u32
    }
}

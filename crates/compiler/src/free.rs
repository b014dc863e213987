//! The free variables of each lambda, leaving out the top-level ones, which need no capturing.

use crate::ir::{Atom, Block, Op, Stmt, Table, Var};
use bumpalo::Bump;
use pcf_syntax::{Diagnostic, Span, deep, grouped};

/// Flat closures copy: n nested functions that each keep n variables hold n² between them.
const MOST_CAPTURES: usize = 20_000_000;

const TOP_LEVEL: u32 = 0;

#[derive(Default)]
pub struct FreeVariables<'a> {
    sets: Table<&'a [Var]>,
    /// The number of lambdas around each variable's binding.
    depths: Table<u32>,
    total: usize,
}

impl<'a> FreeVariables<'a> {
    /// Those of the lambda bound to `var`, in order of their numbers.
    pub fn of(&self, var: Var) -> &'a [Var] {
        self.sets.get(var)
    }

    /// Analyses top-level statements.
    pub fn analyze(&mut self, arena: &'a Bump, stmts: &[Stmt<'a>]) -> Result<(), Diagnostic> {
        stmts.iter().try_for_each(|stmt| self.stmt(arena, stmt, TOP_LEVEL, &mut Vec::new())).map_err(|span| {
            Diagnostic::error(format!(
                "the program's closures capture more than the limit of {} variables",
                grouped(MOST_CAPTURES)
            ))
            .at(span, "the limit is reached here")
            .hint("each nested function or suspended argument keeps its own copies; use top-level definitions")
        })
    }

    fn note(&self, atom: Atom, depth: u32, found: &mut Vec<Var>) {
        let Atom::Var(var) = atom else { return };
        let bound_at = self.depths.get(var);
        if bound_at != TOP_LEVEL && bound_at < depth {
            found.push(var);
        }
    }

    fn block(&mut self, arena: &'a Bump, block: &Block<'a>, depth: u32, found: &mut Vec<Var>) -> Result<(), Span> {
        deep(|| block.stmts.iter().try_for_each(|stmt| self.stmt(arena, stmt, depth, found)))?;
        self.note(block.result, depth, found);
        Ok(())
    }

    fn stmt(&mut self, arena: &'a Bump, stmt: &Stmt<'a>, depth: u32, found: &mut Vec<Var>) -> Result<(), Span> {
        self.depths.set(stmt.var, depth);
        for atom in stmt.args {
            self.note(*atom, depth, found);
        }
        let Op::Lambda(lambda) = stmt.op else {
            for var in stmt.binds() {
                self.depths.set(*var, depth);
            }
            return stmt.blocks().iter().try_for_each(|block| self.block(arena, block, depth, found));
        };
        for param in lambda.params {
            self.depths.set(*param, depth + 1);
        }
        // Inside, the lambda's own variable is a local: the closure it was entered through.
        if depth != TOP_LEVEL {
            self.depths.set(stmt.var, depth + 1);
        }
        let mut free = Vec::new();
        self.block(arena, &lambda.body, depth + 1, &mut free)?;
        self.depths.set(stmt.var, depth);
        free.sort_unstable();
        free.dedup();
        for var in &free {
            self.note(Atom::Var(*var), depth, found);
        }
        self.sets.set(stmt.var, arena.alloc_slice_copy(&free));
        self.total += free.len();
        if self.total > MOST_CAPTURES { Err(stmt.span) } else { Ok(()) }
    }
}

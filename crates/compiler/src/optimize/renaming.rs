//! Copies of a few statements that have no blocks.

use crate::context::Context;
use crate::ir::{Atom, Block, Stmt, Var};

/// What each variable has become.
#[derive(Default)]
pub struct Renaming(pub Vec<(Var, Atom)>);

impl Renaming {
    pub fn atom(&self, atom: Atom) -> Atom {
        self.0.iter().find(|(old, _)| Atom::Var(*old) == atom).map_or(atom, |(_, new)| *new)
    }

    pub fn block<'a>(&mut self, cx: &mut Context<'a>, stmts: &[Stmt<'a>], result: Atom) -> Block<'a> {
        let mut out = Vec::new();
        self.stmts(cx, stmts, &mut out);
        cx.block(&out, self.atom(result))
    }

    /// Appends the statements to `out`, under new variables.
    pub fn stmts<'a>(&mut self, cx: &mut Context<'a>, stmts: &[Stmt<'a>], out: &mut Vec<Stmt<'a>>) {
        for stmt in stmts {
            let args: Vec<Atom> = stmt.args.iter().map(|atom| self.atom(*atom)).collect();
            self.0.push((stmt.var, cx.emit(out, stmt.op, &args, stmt.span)));
        }
    }
}

//! Strictness analysis, by need: which thunks and parameters are sure to be forced if evaluation ends in a value.
//!
//! It runs backwards. A test demands what both its branches demand. A recursive function is first assumed strict in
//! every parameter, and the assumption is weakened until its body bears it out.

use crate::context::Context;
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Table, Var};
use pcf_bytecode::FunctionKind;
use pcf_syntax::deep;

/// Forgetting a demand is always safe, and keeps every set small.
const MOST_DEMANDS: usize = 64;
/// Nested recursions multiply the passes over their bodies; past this many for each statement, no more is assumed.
const MOST_VISITS: u64 = 16;

type Demands = Vec<Var>;

#[derive(Default)]
pub struct Strictness<'a> {
    strict: Table<bool>,
    /// For a function: its parameters, and what a call demands of the variables around it.
    functions: Table<(&'a [Var], &'a [Var])>,
    visits_left: u64,
}

impl<'a> Strictness<'a> {
    /// Whether a parameter or a thunk's variable is sure to be forced.
    pub fn is_strict(&self, var: Var) -> bool {
        self.strict.get(var)
    }

    /// The parameters of the loop with this name.
    pub fn parameters(&self, name: Var) -> &'a [Var] {
        self.functions.get(name).0
    }

    pub fn analyze(&mut self, cx: &Context<'a>, item: &Block<'a>) {
        self.visits_left = 1000 + MOST_VISITS * u64::from(item.size);
        self.block(cx, item);
    }

    fn block(&mut self, cx: &Context<'a>, block: &Block<'a>) -> Demands {
        self.visits_left = self.visits_left.saturating_sub(block.stmts.len() as u64);
        deep(|| {
            // A call needs its callee's summary, so functions go first and forwards.
            for stmt in block.stmts {
                if let Some(lambda) = stmt.function() {
                    self.function(cx, stmt.var, lambda.params, &lambda.body, lambda.recursive);
                }
            }
            let mut demands = Demands::new();
            for stmt in block.stmts.iter().rev() {
                self.stmt(cx, stmt, &mut demands);
            }
            demands
        })
    }

    fn stmt(&mut self, cx: &Context<'a>, stmt: &Stmt<'a>, demands: &mut Demands) {
        let is_demanded = remove(demands, stmt.var);
        let more: Demands = match stmt.op {
            Op::Force => stmt.args[0].var().into_iter().collect(),
            Op::Lambda(thunk @ Lambda { kind: FunctionKind::SharedThunk, .. }) => {
                let inner = self.block(cx, &thunk.body);
                self.strict.set(stmt.var, is_demanded && !thunk.recursive);
                if self.is_strict(stmt.var) { inner } else { return }
            }
            Op::If(_, [yes, no]) => {
                let yes = self.block(cx, yes);
                let no = self.block(cx, no);
                yes.into_iter().filter(|var| no.contains(var)).collect()
            }
            // A loop is a recursive function that is called where it stands.
            Op::Loop(params, body) => {
                self.function(cx, stmt.var, params, body, true);
                self.call(Atom::Var(stmt.var), stmt.args).unwrap_or_default()
            }
            Op::Jump(name) => self.call(Atom::Var(name), stmt.args).unwrap_or_default(),
            _ => stmt.call().and_then(|(callee, args)| self.call(callee, args)).unwrap_or_default(),
        };
        for var in more {
            if !demands.contains(&var) && !cx.info(var).evaluated {
                // The oldest demand gives way: those met later belong to statements nearer their bindings.
                demands.drain(..usize::from(demands.len() == MOST_DEMANDS));
                demands.push(var);
            }
        }
    }

    fn call(&self, callee: Atom, args: &[Atom]) -> Option<Demands> {
        let (params, outer) = self.functions.get(callee.var()?);
        let strict_args =
            params.iter().zip(args).filter(|(param, _)| self.is_strict(**param)).filter_map(|(_, arg)| arg.var());
        (args.len() >= params.len()).then(|| strict_args.chain(outer.iter().copied()).collect())
    }

    fn function(&mut self, cx: &Context<'a>, own: Var, params: &'a [Var], body: &Block<'a>, recursive: bool) {
        self.functions.set(own, (params, &[]));
        for param in params {
            self.strict.set(*param, recursive && !cx.info(*param).evaluated);
        }
        loop {
            if self.visits_left == 0 {
                for param in params {
                    self.strict.set(*param, false);
                }
            }
            let mut demands = self.block(cx, body);
            let mut holds = true;
            let found: Vec<bool> = params.iter().map(|param| remove(&mut demands, *param)).collect();
            for (param, found) in params.iter().zip(&found) {
                holds &= *found || !self.is_strict(*param);
            }
            for (param, found) in params.iter().zip(&found) {
                self.strict.set(*param, *found && (holds || self.strict.get(*param)));
            }
            if holds {
                return self.functions.set(own, (params, cx.arena.alloc_slice_copy(&demands)));
            }
        }
    }
}

fn remove(demands: &mut Demands, var: Var) -> bool {
    demands.iter().position(|other| *other == var).map(|index| demands.remove(index)).is_some()
}

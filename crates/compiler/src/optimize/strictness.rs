//! Strictness analysis, by need: which thunks and parameters are sure to be forced if evaluation ends in a value.
//! It changes no code; `worker` uses what it finds.
//!
//! ```text
//! f = fun n a. ifz n then a else f (n - 1) (a + n)      strict in n and in a
//! g = fun n a. ifz n then 0 else g (n - 1) (a + n)      strict in n only
//! ```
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
const FREE_VISITS: u64 = 1_000;

/// The variables that are sure to be forced from some point on.
type Demands = Vec<Var>;

#[derive(Clone, Copy, Default)]
struct Summary<'a> {
    params: &'a [Var],
    /// What a call demands of the variables around the function.
    outer: &'a [Var],
}

#[derive(Default)]
pub struct Strictness<'a> {
    strict: Table<bool>,
    /// For each function and each loop.
    summaries: Table<Summary<'a>>,
    visits_left: u64,
}

impl<'a> Strictness<'a> {
    /// Whether a parameter or a thunk's variable is sure to be forced.
    pub fn is_strict(&self, var: Var) -> bool {
        self.strict.get(var)
    }

    /// The parameters of the loop with this name.
    pub fn parameters(&self, name: Var) -> &'a [Var] {
        self.summaries.get(name).params
    }

    pub fn analyze(&mut self, cx: &Context<'a>, item: &Block<'a>) {
        self.visits_left = FREE_VISITS + MOST_VISITS * u64::from(item.size);
        self.block(cx, item);
    }

    fn block(&mut self, cx: &Context<'a>, block: &Block<'a>) -> Demands {
        self.visits_left = self.visits_left.saturating_sub(block.stmts.len() as u64);
        deep(|| {
            // A call needs its callee's summary, so functions go first and forwards.
            for stmt in block.stmts {
                if let Some(lambda) = stmt.function() {
                    self.assume(cx, lambda.params, lambda.recursive);
                    self.summarize(cx, stmt.var, lambda.params, &lambda.body);
                }
            }
            let mut demands = Demands::new();
            for stmt in block.stmts.iter().rev() {
                let is_demanded = remove(&mut demands, stmt.var);
                for var in self.stmt(cx, stmt, is_demanded) {
                    add(cx, &mut demands, var);
                }
            }
            demands
        })
    }

    /// What a statement demands, given whether what follows demands its variable.
    fn stmt(&mut self, cx: &Context<'a>, stmt: &Stmt<'a>, is_demanded: bool) -> Demands {
        match stmt.op {
            Op::Force => Demands::from_iter(stmt.args[0].var()),
            Op::Lambda(thunk @ Lambda { kind: FunctionKind::SharedThunk, .. }) => {
                let inner = self.block(cx, &thunk.body);
                self.strict.set(stmt.var, is_demanded && !thunk.recursive);
                if self.is_strict(stmt.var) { inner } else { Demands::new() }
            }
            Op::If(_, [yes, no]) => {
                let mut demands = self.block(cx, yes);
                let otherwise = self.block(cx, no);
                // A branch that fails ends in no value, so it bears out anything.
                demands.retain(|var| (no.fails() || otherwise.contains(var)) && !stmt.binds().contains(var));
                demands
            }
            Op::Try(_, [body, handler]) => {
                let outer = cx.arena.alloc_slice_copy(&self.block(cx, handler));
                self.summaries.set(stmt.var, Summary { params: &[], outer });
                self.block(cx, body)
            }
            // A loop is a recursive function that is called where it stands.
            Op::Loop(params, body) => {
                self.assume(cx, params, true);
                self.summarize(cx, stmt.var, params, body);
                self.call(stmt.var, stmt.args)
            }
            Op::Jump(name) => self.call(name, stmt.args),
            _ => match stmt.call() {
                Some((Atom::Var(callee), args)) => self.call(callee, args),
                _ => Demands::new(),
            },
        }
    }

    fn call(&self, callee: Var, args: &[Atom]) -> Demands {
        let Summary { params, outer } = self.summaries.get(callee);
        if args.len() < params.len() {
            return Demands::new();
        }
        let strict_args = params.iter().zip(args).filter(|(param, _)| self.is_strict(**param));
        strict_args.filter_map(|(_, arg)| arg.var()).chain(outer.iter().copied()).collect()
    }

    fn assume(&mut self, cx: &Context<'a>, params: &[Var], is_strict: bool) {
        for param in params {
            self.strict.set(*param, is_strict && !cx.info(*param).evaluated);
        }
    }

    /// Analyses a body again and again, each time assuming less, until it demands all that was assumed.
    fn summarize(&mut self, cx: &Context<'a>, own: Var, params: &'a [Var], body: &Block<'a>) {
        self.summaries.set(own, Summary { params, outer: &[] });
        let mut demands = loop {
            if self.visits_left == 0 {
                self.assume(cx, params, false);
            }
            let demands = self.block(cx, body);
            let mut is_borne_out = true;
            for param in params {
                if self.is_strict(*param) && !demands.contains(param) {
                    self.strict.set(*param, false);
                    is_borne_out = false;
                }
            }
            if is_borne_out {
                break demands;
            }
        };
        for param in params {
            self.strict.set(*param, remove(&mut demands, *param));
        }
        self.summaries.set(own, Summary { params, outer: cx.arena.alloc_slice_copy(&demands) });
    }
}

fn add(cx: &Context, demands: &mut Demands, var: Var) {
    if demands.contains(&var) || cx.info(var).evaluated {
        return;
    }
    // The oldest demand gives way: those met later belong to statements nearer their bindings.
    if demands.len() == MOST_DEMANDS {
        demands.remove(0);
    }
    demands.push(var);
}

/// Says whether it was there.
fn remove(demands: &mut Demands, var: Var) -> bool {
    let before = demands.len();
    demands.retain(|other| *other != var);
    demands.len() < before
}

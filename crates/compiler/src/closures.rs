//! Closure conversion. Each lambda becomes a function of its own, with a flat list of just the variables it uses.
//! A function that needs none is static, and a call of it with all its arguments is direct.
//!
//! ```text
//! add = fun(x)                 add#0 = fun(x)
//!   fun(y)               ⟹      closure fun#1 [x]
//!     x + y                    fun#1 = fun(y) capturing [x]
//!                                x + y
//! ```

use crate::context::{Context, map_blocks};
use crate::free::FreeVariables;
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Table, Unit, Var};
use crate::{Refusal, Style};
use pcf_bytecode::{FunctionKind, Held, Origin};
use pcf_syntax::{Kind, deep};
use rustc_hash::FxHashMap;

/// A lambda with nothing free.
pub struct Code<'a> {
    /// The variable by which the body knows the closure itself.
    pub own: Var,
    pub captures: Vec<Var>,
    pub lambda: Lambda<'a>,
    pub origin: Option<Origin>,
}

pub struct Converted<'a> {
    /// The number of the first function.
    pub first: u32,
    pub functions: Vec<Code<'a>>,
    pub exports: Vec<(usize, Atom)>,
}

pub fn convert<'a>(cx: &mut Context<'a>, unit: &Unit<'a>, first: u32) -> Result<Converted<'a>, Refusal> {
    let stmts = still_used(unit);
    let mut free = FreeVariables::default();
    free.analyze(cx.arena, &stmts).map_err(Refusal::PastLimit)?;
    let mut converter = Converter {
        cx,
        free,
        first,
        functions: Vec::new(),
        statics: Table::default(),
        itself: Table::default(),
        forwards: unit.forwards.iter().copied().collect(),
        current: None,
    };
    converter.number_ahead(&stmts);
    for stmt in &stmts {
        converter.stmt(stmt, &mut Vec::new());
    }
    let exports = unit.exports.iter().map(|(item, atom)| (*item, converter.atom(*atom))).collect();
    Ok(Converted { first, functions: converter.functions, exports })
}

/// The top-level statements that an export still needs, now that some have been inlined.
pub fn still_used<'a>(unit: &Unit<'a>) -> Vec<Stmt<'a>> {
    let definitions: FxHashMap<Var, &Stmt> = unit.stmts.iter().map(|stmt| (stmt.var, stmt)).collect();
    let forwards: FxHashMap<Var, Atom> = unit.forwards.iter().copied().collect();
    let mut used: Table<bool> = Table::default();
    let mut pending: Vec<Var> = unit.exports.iter().filter_map(|(_, atom)| atom.var()).collect();
    while let Some(var) = pending.pop() {
        if std::mem::replace(used.at(var), true) {
            continue;
        }
        pending.extend(forwards.get(&var).and_then(|atom| atom.var()));
        for block in definitions.get(&var).map_or(&[][..], |stmt| stmt.blocks()) {
            block.each_use(&mut |var| pending.push(var));
        }
    }
    unit.stmts.iter().filter(|stmt| used.get(stmt.var)).copied().collect()
}

struct Converter<'a, 'c> {
    cx: &'c mut Context<'a>,
    free: FreeVariables<'a>,
    first: u32,
    functions: Vec<Code<'a>>,
    statics: Table<Option<u32>>,
    /// For a lambda's variable and its aliases, the function.
    itself: Table<Option<u32>>,
    forwards: FxHashMap<Var, Atom>,
    current: Option<u32>,
}

impl<'a> Converter<'a, '_> {
    /// Gives a number to each function that is mentioned before its definition, so that it can be called directly.
    fn number_ahead(&mut self, stmts: &[Stmt<'a>]) {
        let wanted: rustc_hash::FxHashSet<Var> = self.forwards.values().filter_map(|atom| atom.var()).collect();
        for stmt in stmts.iter().filter(|stmt| wanted.contains(&stmt.var)) {
            let Op::Lambda(lambda) = stmt.op else { continue };
            let function = Some(self.first + self.functions.len() as u32);
            self.statics.set(stmt.var, function);
            self.itself.set(stmt.var, function);
            self.functions.push(Code { own: stmt.var, captures: Vec::new(), lambda: *lambda, origin: None });
        }
    }

    fn settled(&self, mut atom: Atom) -> Atom {
        while let Some(item) =
            atom.var().filter(|var| self.cx.info(*var).is_forward).and_then(|var| self.forwards.get(&var))
        {
            atom = *item;
        }
        atom
    }

    fn atom(&self, atom: Atom) -> Atom {
        let atom = self.settled(atom);
        atom.var().and_then(|var| self.statics.get(var)).map_or(atom, Atom::Static)
    }

    fn block(&mut self, block: &Block<'a>) -> Block<'a> {
        let mut out = Vec::with_capacity(block.stmts.len());
        for stmt in block.stmts {
            self.stmt(stmt, &mut out);
        }
        self.cx.block(&out, self.atom(block.result))
    }

    fn stmt(&mut self, stmt: &Stmt<'a>, out: &mut Vec<Stmt<'a>>) {
        let known = stmt.args.last().and_then(|atom| self.itself.get(self.settled(*atom).var()?));
        let stmt = Stmt { args: self.cx.atoms(stmt.args.iter().map(|atom| self.atom(*atom))), ..*stmt };
        match (stmt.op, known) {
            (Op::Lambda(lambda), _) => out.extend(self.lambda(&stmt, lambda)),
            (Op::Alias, Some(function)) => {
                self.itself.set(stmt.var, known);
                match stmt.args[0] {
                    Atom::Static(_) => self.statics.set(stmt.var, Some(function)),
                    _ => out.push(stmt),
                }
            }
            (Op::Call, Some(function)) => self.known_call(stmt, function, out),
            _ => out.push(map_blocks(self.cx.arena, &stmt, |block| self.block(block))),
        }
    }

    fn known_call(&mut self, stmt: Stmt<'a>, function: u32, out: &mut Vec<Stmt<'a>>) {
        let Some((callee, args)) = stmt.call() else { return };
        let arity = self.functions[(function - self.first) as usize].lambda.params.len();
        let has_all_arguments = arity > 0 && args.len() >= arity;
        let op = if has_all_arguments && self.current == Some(function) {
            Op::Recur
        } else if has_all_arguments && matches!(callee, Atom::Static(_)) {
            Op::Direct(function)
        } else {
            return out.push(stmt);
        };
        if args.len() == arity {
            return out.push(Stmt { op, args, ..stmt });
        }
        // The further arguments go to the result.
        let result = self.cx.emit(out, op, &args[..arity], stmt.span);
        out.push(Stmt { args: self.cx.atoms(args[arity..].iter().copied().chain([result])), ..stmt });
    }

    /// Lifts a lambda out, and gives the statement that makes its closure if it needs one.
    fn lambda(&mut self, stmt: &Stmt<'a>, lambda: &Lambda<'a>) -> Option<Stmt<'a>> {
        let own = stmt.var;
        let index = self.statics.get(own).map_or(self.functions.len(), |function| (function - self.first) as usize);
        let function = self.first + index as u32;
        let captures: Vec<Var> =
            self.free.of(own).iter().copied().filter(|var| self.statics.get(*var).is_none()).collect();
        // A local thunk is made afresh even if closed: sharing it between calls would change what the program costs.
        let is_static = captures.is_empty() && (lambda.kind == FunctionKind::Function || self.current.is_none());
        self.statics.set(own, is_static.then_some(function));
        self.itself.set(own, Some(function));
        let args = self.cx.atoms(captures.iter().copied().map(Atom::Var));
        let origin = self.origin(own, lambda);
        let code = Code { own, captures, lambda: *lambda, origin };
        match self.functions.get_mut(index) {
            Some(numbered) => *numbered = code,
            None => self.functions.push(code),
        }
        let outer = self.current.replace(function);
        self.functions[index].lambda.body = deep(|| self.block(&lambda.body));
        self.current = outer;
        (!is_static).then_some(Stmt { op: Op::Closure(function), args, ..*stmt })
    }

    fn origin(&mut self, own: Var, lambda: &Lambda<'a>) -> Option<Origin> {
        let source = lambda.source;
        if self.cx.options.style != Style::Plain && !matches!(source.term.kind(), Kind::Primitive(_)) {
            return None;
        }
        let mut variables = Vec::new();
        let mut captures = 0..;
        for var in self.free.of(own) {
            let held = match self.statics.get(*var) {
                Some(function) => Held::Constant(self.cx.pool(Atom::Static(function))),
                None => Held::Capture(captures.next()?),
            };
            // A level counts binders from the outside, and an index from the inside.
            let index = source.depth.wrapping_sub(self.cx.info(*var).level + 1);
            variables.push((index, held));
        }
        variables.sort_unstable_by_key(|(index, _)| *index);
        Some(Origin { term: source.term.clone(), variables, is_partial: source.is_partial })
    }
}

//! What the passes share: the arena, the variables, the constants, and ways to build nodes.

use crate::Options;
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Var};
use bumpalo::Bump;
use pcf_bytecode::{Constant, Module};
use pcf_syntax::{Constructor, Name, Natural, Program, Span, deep};
use rustc_hash::FxHashMap;

pub struct Context<'a> {
    pub arena: &'a Bump,
    pub program: &'a Program,
    pub options: Options<'a>,
    pub constants: Vec<Constant>,
    pooled: FxHashMap<Constant, u32>,
    vars: Vec<VarInfo<'a>>,
}

#[derive(Clone, Copy, Default)]
pub struct VarInfo<'a> {
    pub name: Option<&'a Name>,
    /// For a variable of the source, the number of binders outside its own.
    pub level: u32,
    /// Whether it never holds a thunk.
    pub evaluated: bool,
    /// Whether it stands for an item that is not yet translated.
    pub is_forward: bool,
}

impl<'a> Context<'a> {
    pub fn new(arena: &'a Bump, program: &'a Program, options: Options<'a>, base: &mut Module) -> Self {
        let constants = std::mem::take(&mut base.constants);
        Context { arena, program, options, constants, pooled: FxHashMap::default(), vars: Vec::new() }
    }

    pub fn var(&mut self, info: VarInfo<'a>) -> Var {
        self.vars.push(info);
        Var(self.vars.len() as u32 - 1)
    }

    /// A new variable like `old`.
    pub fn twin(&mut self, old: Var) -> Var {
        self.var(self.info(old))
    }

    pub fn twins(&mut self, old: &[Var]) -> &'a [Var] {
        self.arena.alloc_slice_fill_iter(old.iter().map(|var| self.twin(*var)))
    }

    /// For a loop or a function that takes over the parameters at these positions. Gives its parameters, and then those
    /// of the function around it, which has new ones in their place.
    pub fn take_over(&mut self, params: &[Var], positions: &[usize]) -> (&'a [Var], &'a [Var]) {
        let inner = self.arena.alloc_slice_fill_iter(positions.iter().map(|&index| params[index]));
        let outer = self.arena.alloc_slice_copy(params);
        for &index in positions {
            outer[index] = self.twin(params[index]);
        }
        (inner, outer)
    }

    pub fn info(&self, var: Var) -> VarInfo<'a> {
        self.vars[var.0 as usize]
    }

    pub fn set_evaluated(&mut self, var: Var, evaluated: bool) {
        self.vars[var.0 as usize].evaluated = evaluated;
    }

    pub fn is_evaluated(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => self.info(var).evaluated,
            Atom::Small(_) | Atom::Bool(_) | Atom::Constant(_) => true,
            Atom::Linked(_) | Atom::Static(_) => false,
        }
    }

    pub fn constant(&mut self, constant: Constant) -> u32 {
        *self.pooled.entry(constant).or_insert_with_key(|constant| {
            self.constants.push(constant.clone());
            self.constants.len() as u32 - 1
        })
    }

    pub fn constructor(&mut self, constructor: &Constructor) -> u32 {
        self.constant(Constant::Constructor(constructor.clone()))
    }

    /// Appends `constructor(fields)` to `out`, unless it is a constant.
    pub fn construct(
        &mut self,
        out: &mut Vec<Stmt<'a>>,
        constructor: &Constructor,
        fields: &[Atom],
        span: Span,
    ) -> Atom {
        let constant = self.constructor(constructor);
        if fields.is_empty() { Atom::Constant(constant) } else { self.emit(out, Op::Construct(constant), fields, span) }
    }

    pub fn natural(&mut self, natural: &Natural) -> Atom {
        match u32::try_from(natural) {
            Ok(small) => Atom::Small(small),
            Err(_) => Atom::Constant(self.constant(Constant::Nat(natural.clone()))),
        }
    }

    /// The constant that holds an atom which is not a variable.
    pub fn pool(&mut self, atom: Atom) -> u32 {
        match atom {
            Atom::Constant(index) | Atom::Linked(index) => index,
            Atom::Small(value) => self.constant(Constant::Nat(value.into())),
            Atom::Bool(value) => self.constant(Constant::Bool(value)),
            Atom::Static(function) => self.constant(Constant::Static(function)),
            Atom::Var(_) => unreachable!("closure conversion leaves no variable at the top level"),
        }
    }

    pub fn atoms(&self, atoms: impl IntoIterator<Item = Atom>) -> &'a [Atom] {
        bumpalo::collections::Vec::from_iter_in(atoms, self.arena).into_bump_slice()
    }

    /// Appends `op(args)` to `out` under a new variable. All but a thunk and a `Reduce` give a value.
    pub fn emit(&mut self, out: &mut Vec<Stmt<'a>>, op: Op<'a>, args: &[Atom], span: Span) -> Atom {
        let evaluated = !matches!(op, Op::Reduce(_) | Op::Lambda(Lambda { params: [], .. }));
        let var = self.var(VarInfo { evaluated, ..VarInfo::default() });
        out.push(Stmt { var, op, args: self.arena.alloc_slice_copy(args), span });
        Atom::Var(var)
    }

    pub fn block(&self, stmts: &[Stmt<'a>], result: Atom) -> Block<'a> {
        let inner: u32 = stmts.iter().flat_map(Stmt::blocks).map(|block| block.size).sum();
        Block { stmts: self.arena.alloc_slice_copy(stmts), result, size: stmts.len() as u32 + inner }
    }

    pub fn lambda(&self, lambda: Lambda<'a>) -> Op<'a> {
        Op::Lambda(self.arena.alloc(lambda))
    }
}

/// The statement with each of its blocks replaced.
pub fn map_blocks<'a>(arena: &'a Bump, stmt: &Stmt<'a>, mut map: impl FnMut(&Block<'a>) -> Block<'a>) -> Stmt<'a> {
    let mut map = |block| deep(|| map(block));
    let op = match stmt.op {
        Op::Lambda(lambda) => Op::Lambda(arena.alloc(Lambda { body: map(&lambda.body), ..*lambda })),
        Op::If(check, [yes, no]) => Op::If(check, arena.alloc([map(yes), map(no)])),
        Op::Try(params, [body, handler]) => Op::Try(params, arena.alloc([map(body), map(handler)])),
        Op::Loop(params, body) => Op::Loop(params, arena.alloc(map(body))),
        op @ crate::ir::blockless!() => op,
    };
    Stmt { op, ..*stmt }
}

/// Rebuilds a block from the inside out: `rule` gets each statement, its blocks already rebuilt, and appends what
/// replaces it.
pub fn rewrite<'a>(
    cx: &mut Context<'a>,
    block: &Block<'a>,
    rule: &mut impl FnMut(&mut Context<'a>, Stmt<'a>, &mut Vec<Stmt<'a>>),
) -> Block<'a> {
    let mut out = Vec::with_capacity(block.stmts.len());
    for stmt in block.stmts {
        let stmt = map_blocks(cx.arena, stmt, |inner| rewrite(cx, inner, rule));
        rule(cx, stmt, &mut out);
    }
    cx.block(&out, block.result)
}

/// Whether some statement of a block, at any depth, is of interest to a pass.
pub fn any_stmt<'a>(block: &Block<'a>, wanted: impl Fn(&Stmt<'a>) -> bool) -> bool {
    fn search<'a>(block: &Block<'a>, wanted: &impl Fn(&Stmt<'a>) -> bool) -> bool {
        let is_inside = |inner: &Block<'a>| inner.size > 0 && deep(|| search(inner, wanted));
        block.stmts.iter().any(|stmt| wanted(stmt) || stmt.blocks().iter().any(is_inside))
    }
    search(block, &wanted)
}

/// How often a block uses a variable, at any depth.
pub fn mentions(block: &Block, var: Var) -> usize {
    let mut count = 0;
    block.each_use(&mut |used| {
        if used == var {
            count += 1;
        }
    });
    count
}

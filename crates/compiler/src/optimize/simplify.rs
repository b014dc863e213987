//! Inlining, constant folding, the `case` of a known constructor, and the removal of thunks and forces that are not
//! needed.
//!
//! ```text
//! add6 = fun(y)                %1 = n + 6
//!   y + 2 * 3            ⟹    %1 + 6
//! add6(add6(n))
//! ```
//!
//! Arguments are atoms, so putting them for parameters repeats no work. A lambda with one use moves there
//! unsimplified, and is processed once. A small one is simplified where it stands and then copied, with fresh
//! variables, into each call. Copies are paid from an allowance that grows with the program, which keeps the pass
//! near linear.

use super::unroll::Wanted;
use crate::context::{Context, any_stmt, map_blocks};
use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt, Table, Usage, Var};
use pcf_bytecode::FunctionKind;
use pcf_syntax::{Kind, Operator, Span, Strategy, Test, deep};

/// The largest body copied into a call, and into one that passes it a known function.
pub const SMALL: u32 = 40;
const SMALL_IF_SPECIALIZED: u32 = 100;

/// The most lambdas inside one another in a copy. More only unfolds data, such as a Church numeral, into many
/// functions that are all alike, and whose calls the processor cannot predict.
const MOST_NESTED: u32 = 4;
/// The statements that even the smallest program may copy.
const FIRST_ALLOWANCE: u32 = 2_000;
/// The statements in the largest program that counts as written by hand.
const BY_HAND: u32 = 20_000;
/// The most copies made inside one another.
const DEEPEST_COPY: usize = 12;

/// What is known of variables. It outlasts an item, so that later ones can inline it.
pub struct Facts<'a> {
    /// What each variable of the input has become.
    renamed: Table<Option<Atom>>,
    /// The lambda bound to a variable of the output; a recursive one serves only for its parameters.
    functions: Table<Option<&'a Lambda<'a>>>,
    moved: Table<Option<&'a Stmt<'a>>>,
    /// The value of a thunk that has been forced on the way here.
    forced: Table<Option<Atom>>,
    /// The constructor and fields of a value that has been made or tested on the way here.
    made: Table<Option<(u32, &'a [Atom])>>,
    /// The statements that may still be copied.
    allowance: u32,
    /// The statements in the items so far.
    seen: u32,
}

impl Default for Facts<'_> {
    fn default() -> Self {
        Facts {
            renamed: Table::default(),
            functions: Table::default(),
            moved: Table::default(),
            forced: Table::default(),
            made: Table::default(),
            allowance: FIRST_ALLOWANCE,
            seen: 0,
        }
    }
}

impl<'a> Facts<'a> {
    /// As if a whole program written by hand had gone before, and had spent its allowance.
    pub fn frugal() -> Self {
        Facts { seen: BY_HAND, allowance: 0, ..Facts::default() }
    }

    /// A program written by hand may triple in size. Past that scale, copying is kept to a small part of the work.
    pub fn allow_for(&mut self, size: u32) {
        self.seen = self.seen.saturating_add(size);
        let more = if self.seen < BY_HAND { 2 * size } else { size.div_ceil(16) };
        self.allowance = self.allowance.saturating_add(more);
    }

    pub fn function(&self, atom: Atom) -> Option<&'a Lambda<'a>> {
        self.functions.get(atom.var()?)
    }

    /// Keeps the pruned form of an item's functions.
    pub fn remember(&mut self, item: &Block<'a>) {
        for stmt in item.stmts {
            self.functions.set(stmt.var, stmt.function());
        }
    }
}

/// One round, and whether it did anything that another could build on.
pub fn simplify<'a>(cx: &mut Context<'a>, facts: &mut Facts<'a>, item: &Block<'a>) -> (Block<'a>, bool) {
    let mut simplifier = Simplifier::new(cx, facts);
    (simplifier.block(item), simplifier.changed)
}

/// Inlines each function that is `wanted` into itself once.
pub fn unroll<'a>(cx: &mut Context<'a>, facts: &mut Facts<'a>, item: &Block<'a>, wanted: Wanted) -> Option<Block<'a>> {
    let can_afford_a_few = facts.allowance > 2 * SMALL;
    if !can_afford_a_few || !any_stmt(item, wanted) {
        return None;
    }
    Some(Simplifier { unrolling: Some(wanted), ..Simplifier::new(cx, facts) }.block(item))
}

/// The most lambdas inside one another.
fn nesting(block: &Block) -> u32 {
    let of = |stmt: &Stmt| {
        let inner = stmt.blocks().iter().map(nesting).max().unwrap_or(0);
        if let Op::Lambda(_) = stmt.op { inner + 1 } else { inner }
    };
    block.stmts.iter().map(of).max().unwrap_or(0)
}

type Out<'a> = Vec<Stmt<'a>>;

struct Simplifier<'a, 'c> {
    cx: &'c mut Context<'a>,
    facts: &'c mut Facts<'a>,
    /// The functions being copied, which may not be copied again inside themselves.
    copying: Vec<Var>,
    /// The thunks with an entry in `forced`, to forget at the end of their block.
    forced: Vec<Var>,
    /// How many lambdas are around the statement.
    depth: u32,
    unrolling: Option<Wanted>,
    changed: bool,
}

impl<'a, 'c> Simplifier<'a, 'c> {
    fn new(cx: &'c mut Context<'a>, facts: &'c mut Facts<'a>) -> Self {
        Simplifier { cx, facts, copying: Vec::new(), forced: Vec::new(), depth: 0, unrolling: None, changed: false }
    }

    fn block(&mut self, block: &Block<'a>) -> Block<'a> {
        let mark = self.forced.len();
        let mut out = Vec::with_capacity(block.stmts.len());
        let result = self.splice(block, &mut out);
        for thunk in self.forced.drain(mark..) {
            self.facts.forced.set(thunk, None);
        }
        self.cx.block(&out, result)
    }

    /// Simplifies a block into the one being built.
    fn splice(&mut self, block: &Block<'a>, out: &mut Out<'a>) -> Atom {
        deep(|| {
            for stmt in block.stmts {
                self.stmt(stmt, out);
            }
            self.atom(block.result, out)
        })
    }

    /// A variable keeps its number unless it is in a copy.
    fn bind(&mut self, old: Var) -> Var {
        let new = if self.copying.is_empty() { old } else { self.cx.twin(old) };
        self.facts.renamed.set(old, Some(Atom::Var(new)));
        self.facts.functions.set(new, None);
        self.facts.made.set(new, None);
        new
    }

    fn bind_all(&mut self, old: &[Var]) -> &'a [Var] {
        self.cx.arena.alloc_slice_fill_iter(old.iter().map(|var| self.bind(*var)))
    }

    fn atom(&mut self, atom: Atom, out: &mut Out<'a>) -> Atom {
        let Atom::Var(var) = atom else { return atom };
        if let Some(stmt @ Stmt { op: Op::Lambda(lambda), .. }) = self.facts.moved.take(var) {
            self.lambda(stmt, lambda, out);
        }
        let atom = self.facts.renamed.get(var).unwrap_or(atom);
        atom.var().and_then(|var| self.facts.forced.get(var)).unwrap_or(atom)
    }

    fn stmt(&mut self, stmt: &'a Stmt<'a>, out: &mut Out<'a>) {
        let result = match stmt.op {
            Op::Lambda(lambda) if lambda.usage.movable && self.copying.is_empty() && self.unrolling.is_none() => {
                return self.facts.moved.set(stmt.var, Some(stmt));
            }
            Op::Lambda(lambda) => return self.lambda(stmt, lambda, out),
            Op::Call | Op::Force => self.enter(stmt, out),
            _ => {
                let args = self.cx.arena.alloc_slice_fill_iter(stmt.args.iter().map(|atom| self.atom(*atom, out)));
                self.compute(Stmt { args, ..*stmt }, out)
            }
        };
        self.facts.renamed.set(stmt.var, Some(result));
    }

    /// Folds a statement whose arguments are done, or keeps it.
    fn compute(&mut self, stmt: Stmt<'a>, out: &mut Out<'a>) -> Atom {
        let folded = match (stmt.op, stmt.args) {
            (Op::Alias, [atom]) => Some(*atom),
            (Op::Binary(operator), [lhs, rhs]) => self.fold(operator, *lhs, *rhs),
            (Op::If(Check::Test(Test::Zero), [yes, no]), [Atom::Small(n)]) => {
                Some(self.splice(if *n == 0 { yes } else { no }, out))
            }
            (Op::If(Check::Test(Test::True), [yes, no]), [Atom::Bool(b)]) => {
                Some(self.splice(if *b { yes } else { no }, out))
            }
            (Op::If(Check::Is(wanted, vars), [yes, no]), [subject]) => self.made_by(*subject).map(|(found, fields)| {
                for (var, field) in vars.iter().zip(fields) {
                    self.facts.renamed.set(*var, Some(*field));
                }
                self.splice(if found == wanted { yes } else { no }, out)
            }),
            _ => None,
        };
        // Renaming uncovers nothing, unless it joins the uses of a lambda.
        let is_renaming = matches!(stmt.op, Op::Alias)
            && folded.is_some_and(|atom| {
                self.cx.is_evaluated(atom) && self.facts.function(atom).is_none_or(|lambda| lambda.recursive)
            });
        self.changed |= folded.is_some() && !is_renaming;
        folded.unwrap_or_else(|| {
            let stmt = self.keep(stmt);
            out.push(stmt);
            Atom::Var(stmt.var)
        })
    }

    fn keep(&mut self, stmt: Stmt<'a>) -> Stmt<'a> {
        let var = self.bind(stmt.var);
        let op = match stmt.op {
            Op::If(Check::Is(constant, fields), branches) => {
                return Stmt { var, op: self.test(stmt.args[0], constant, fields, branches), ..stmt };
            }
            Op::Loop(params, body) => Op::Loop(self.bind_all(params), body),
            Op::Try(params, blocks) => Op::Try(self.bind_all(params), blocks),
            Op::Jump(name) => Op::Jump(self.facts.renamed.get(name).and_then(Atom::var).unwrap_or(name)),
            op => op,
        };
        if let Op::Construct(constructor) = op {
            self.facts.made.set(var, Some((constructor, stmt.args)));
        }
        map_blocks(self.cx.arena, &Stmt { var, op, ..stmt }, |block| self.block(block))
    }

    /// The first branch knows what the test has found.
    fn test(&mut self, subject: Atom, constant: u32, fields: &[Var], [yes, no]: &[Block<'a>; 2]) -> Op<'a> {
        let fields = self.bind_all(fields);
        let found = (constant, self.cx.atoms(fields.iter().copied().map(Atom::Var)));
        let learn = |this: &mut Self, fact| {
            if let Atom::Var(var) = subject {
                this.facts.made.set(var, fact);
            }
        };
        learn(self, Some(found));
        let yes = self.block(yes);
        learn(self, None);
        Op::If(Check::Is(constant, fields), self.cx.arena.alloc([yes, self.block(no)]))
    }

    /// The constant that a value is known to be, or to be made by.
    fn made_by(&mut self, value: Atom) -> Option<(u32, &'a [Atom])> {
        match value {
            Atom::Var(var) => self.facts.made.get(var),
            Atom::Small(_) | Atom::Bool(_) | Atom::Constant(_) => Some((self.cx.pool(value), &[])),
            Atom::Linked(_) | Atom::Static(_) => None,
        }
    }

    /// Folding a sum once and for all would share it, so by name even constants are left to the machine.
    fn fold(&mut self, operator: Operator, lhs: Atom, rhs: Atom) -> Option<Atom> {
        let (Atom::Small(lhs), Atom::Small(rhs)) = (lhs, rhs) else { return None };
        if self.cx.options.strategy == Strategy::Name {
            return None;
        }
        let Ok(Some(result)) = operator.apply(&lhs.into(), &rhs.into(), self.cx.options.budget) else { return None };
        match result {
            Kind::Nat(natural) => Some(self.cx.natural(&natural)),
            Kind::Bool(value) => Some(Atom::Bool(value)),
            _ => None,
        }
    }

    /// A call or a force.
    fn enter(&mut self, stmt: &Stmt<'a>, out: &mut Out<'a>) -> Atom {
        let Some((head, args)) = stmt.args.split_last() else { unreachable!("a call has a callee") };
        let args: Vec<Atom> = args.iter().map(|atom| self.atom(*atom, out)).collect();
        if let Some(var) = head.var()
            && let Some(Stmt { op: Op::Lambda(lambda), .. }) = self.facts.moved.get(var)
            && lambda.params.len() <= args.len()
            && lambda.params.is_empty() == args.is_empty()
        {
            self.facts.moved.set(var, None);
            let result = self.inline(lambda, &args, out);
            return self.apply(result, &args[lambda.params.len()..], stmt.span, out);
        }
        let head = self.atom(*head, out);
        if args.is_empty() { self.force(head, stmt, out) } else { self.apply(head, &args, stmt.span, out) }
    }

    fn force(&mut self, cell: Atom, stmt: &Stmt<'a>, out: &mut Out<'a>) -> Atom {
        if self.cx.is_evaluated(cell) {
            self.changed = true;
            return cell;
        }
        let value = self.compute(Stmt { args: self.cx.atoms([cell]), ..*stmt }, out);
        // By value the variable of a `fix` is evaluated at each use, which printed lines would show.
        let is_shared = self.cx.options.strategy == Strategy::Need
            || (self.cx.options.strategy == Strategy::Value && !self.cx.program.prints);
        if is_shared && let Some(thunk) = cell.var() {
            self.facts.forced.set(thunk, Some(value));
            self.forced.push(thunk);
        }
        value
    }

    fn apply(&mut self, callee: Atom, args: &[Atom], span: Span, out: &mut Out<'a>) -> Atom {
        if args.is_empty() {
            return callee;
        }
        let mut taken = args.len();
        if let (Some(lambda), Atom::Var(var)) = (self.facts.function(callee), callee) {
            if args.len() < lambda.params.len() {
                return self.partial(callee, lambda, args, span, out);
            }
            taken = lambda.params.len();
            if self.may_copy(var, lambda, &args[..taken]) {
                self.copying.push(var);
                let result = self.inline(lambda, args, out);
                self.copying.pop();
                return self.apply(result, &args[taken..], span, out);
            }
        }
        let call: Vec<Atom> = args[..taken].iter().copied().chain([callee]).collect();
        let result = self.cx.emit(out, Op::Call, &call, span);
        self.apply(result, &args[taken..], span, out)
    }

    /// Decides on a copy, and pays for it.
    fn may_copy(&mut self, var: Var, lambda: &Lambda, args: &[Atom]) -> bool {
        if lambda.recursive || self.copying.contains(&var) {
            return false;
        }
        let size = lambda.body.size;
        // A wrapper's copy takes the place of the call and of the forces that its worker would have made.
        if lambda.usage.is_wrapper && size as usize <= args.len() + 1 {
            return true;
        }
        let largest =
            if args.iter().any(|arg| self.facts.function(*arg).is_some()) { SMALL_IF_SPECIALIZED } else { SMALL };
        let is_affordable = size <= largest
            && size < self.facts.allowance
            && self.copying.len() < DEEPEST_COPY
            && nesting(&lambda.body) <= MOST_NESTED;
        if is_affordable {
            self.facts.allowance -= size + 1;
        }
        is_affordable
    }

    fn inline(&mut self, lambda: &Lambda<'a>, args: &[Atom], out: &mut Out<'a>) -> Atom {
        self.changed = true;
        for (param, arg) in lambda.params.iter().zip(args) {
            self.facts.renamed.set(*param, Some(*arg));
        }
        self.splice(&lambda.body, out)
    }

    /// `f a`, where `f` takes more, becomes `fun y…. f a y…`: a known function of the right arity.
    fn partial(&mut self, callee: Atom, lambda: &Lambda<'a>, args: &[Atom], span: Span, out: &mut Out<'a>) -> Atom {
        let params = self.cx.twins(&lambda.params[args.len()..]);
        let mut body = Vec::new();
        let call: Vec<Atom> =
            args.iter().copied().chain(params.iter().copied().map(Atom::Var)).chain([callee]).collect();
        let result = self.cx.emit(&mut body, Op::Call, &call, span);
        let rest = &*self.cx.arena.alloc(Lambda {
            params,
            body: self.cx.block(&body, result),
            recursive: false,
            usage: Usage::default(),
            ..*lambda
        });
        let closure = self.cx.emit(out, Op::Lambda(rest), &[], span);
        if let Some(var) = closure.var() {
            self.facts.functions.set(var, Some(rest));
        }
        self.changed = true;
        closure
    }

    fn lambda(&mut self, stmt: &Stmt<'a>, lambda: &'a Lambda<'a>, out: &mut Out<'a>) {
        let var = self.bind(stmt.var);
        self.facts.functions.set(var, stmt.function());
        self.depth += 1;
        if self.copying.is_empty() && self.unrolling.is_some_and(|wanted| wanted(stmt)) {
            self.copying.push(var);
            let copy = Lambda {
                params: self.bind_all(lambda.params),
                body: self.block(&lambda.body),
                recursive: false,
                ..*lambda
            };
            self.copying.pop();
            self.facts.functions.set(var, Some(self.cx.arena.alloc(copy)));
        }
        let done = Lambda { params: self.bind_all(lambda.params), body: self.block(&lambda.body), ..*lambda };
        self.depth -= 1;
        if let Some(atom) = self.needs_no_thunk(&done) {
            out.extend(done.body.stmts.iter().filter(|inner| !matches!(inner.op, Op::Force)));
            self.facts.renamed.set(stmt.var, Some(atom));
            self.changed = true;
        } else {
            let stmt = Stmt { var, op: self.cx.lambda(done), ..*stmt };
            self.facts.functions.set(var, stmt.function());
            out.push(stmt);
        }
    }

    /// What can stand for a thunk that only forces another, or is shared and only allocates a little.
    fn needs_no_thunk(&self, thunk: &Lambda<'a>) -> Option<Atom> {
        const FEW: usize = 4;
        if thunk.recursive || thunk.kind == FunctionKind::Function {
            return None;
        }
        if let ([], Some(Stmt { op: Op::Force, args: [other], .. })) = thunk.body.split_tail() {
            return Some(*other).filter(|other| other.var().is_none_or(|var| !self.cx.info(var).is_forward));
        }
        let stmts = thunk.body.stmts;
        // The top level holds only lambdas.
        let allocates =
            |stmt: &Stmt| matches!(stmt.op, Op::Lambda(_)) || (matches!(stmt.op, Op::Construct(_)) && self.depth > 0);
        let only_allocates = stmts.len() <= FEW && stmts.iter().all(allocates);
        (thunk.kind == FunctionKind::SharedThunk && only_allocates).then_some(thunk.body.result)
    }
}

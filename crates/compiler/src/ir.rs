//! The compiler's language: strict, in A-normal form, with suspension and forcing written out.
//!
//! Every variable is bound once in the whole program, so facts about variables live in plain tables. Nodes are
//! immutable and sit in an arena; a pass builds new ones.

use pcf_bytecode::{FunctionKind, Rule};
use pcf_syntax::{Name, Operator, Span, Term, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Var(Var),
    Small(u32),
    Bool(bool),
    /// A larger number, a constructor without fields or a free variable, in the module's constants.
    Constant(u32),
    /// An item of the module being extended: a value or a thunk.
    Linked(u32),
    /// After closure conversion, the one closure of a function that captures nothing.
    Static(u32),
}

/// `var = op(args)`
#[derive(Clone, Copy, Debug)]
pub struct Stmt<'a> {
    pub var: Var,
    pub op: Op<'a>,
    pub args: &'a [Atom],
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Op<'a> {
    Alias,
    /// Makes a closure or a thunk. The statement's variable is in scope inside it.
    Lambda(&'a Lambda<'a>),
    /// The value of something that may be a thunk.
    Force,
    /// Applies the last of `args` to the others.
    Call,
    Binary(Operator),
    /// Makes a cell with the constructor in this constant.
    Construct(u32),
    If(Check<'a>, &'a [Block<'a>; 2]),
    /// Runs the first block, which may jump to the second and bind these variables. The statement's variable is the
    /// label.
    Try(&'a [Var], &'a [Block<'a>; 2]),
    /// No pattern matches.
    Fail,
    /// Marks where a `case` is counted.
    Case,
    /// Binds these variables to `args` and runs the block. The statement's variable names the loop.
    Loop(&'a [Var], &'a Block<'a>),
    /// Starts a loop again, or the second block of a `Try`, with `args`; only in tail position inside it.
    Jump(Var),
    Reduce(Rule),
    /// After closure conversion, a function's closure over `args`.
    Closure(u32),
    /// After closure conversion, a call of a function that captures nothing, with all its arguments.
    Direct(u32),
    /// After closure conversion, the current function's call of itself, with all its arguments.
    Recur,
}

/// The pattern for the operations that hold no block. Unlike `_`, it leaves a new one to be dealt with.
macro_rules! blockless {
    () => {
        Op::Alias
            | Op::Force
            | Op::Call
            | Op::Binary(_)
            | Op::Construct(_)
            | Op::Fail
            | Op::Case
            | Op::Jump(_)
            | Op::Reduce(_)
            | Op::Closure(_)
            | Op::Direct(_)
            | Op::Recur
    };
}
pub(crate) use blockless;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check<'a> {
    Test(Test),
    /// The argument is this constant, or was made by it. The first branch has its fields in these variables.
    Is(u32, &'a [Var]),
    /// Every argument is an evaluated, small number.
    AllSmall,
    /// The argument is a function that, given so many arguments, begins by forcing the one at this position.
    Strict {
        count: u8,
        position: u8,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    pub stmts: &'a [Stmt<'a>],
    pub result: Atom,
    /// The statements in it, at any depth.
    pub size: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Lambda<'a> {
    pub kind: FunctionKind,
    pub params: &'a [Var],
    pub body: Block<'a>,
    pub source: &'a Source<'a>,
    /// Whether the body may mention the lambda's own variable.
    pub recursive: bool,
    pub usage: Usage,
}

/// What the optimiser has learnt of how a lambda is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// It has one use, and can move there without repeating work.
    pub movable: bool,
    /// Some use calls it with all its arguments.
    pub called: bool,
    /// Some use does anything else.
    pub escapes: bool,
    /// It only evaluates arguments for a worker, and should vanish into its callers.
    pub is_wrapper: bool,
}

/// The term that a lambda was translated from.
#[derive(Debug)]
pub struct Source<'a> {
    pub name: Option<&'a Name>,
    pub term: &'a Term,
    /// The number of binders around `term`.
    pub depth: u32,
    pub is_partial: bool,
}

/// A whole program: closed lambdas in order, and what each wanted item is.
pub struct Unit<'a> {
    pub stmts: Vec<Stmt<'a>>,
    pub exports: Vec<(usize, Atom)>,
    /// The variables that stood for an item before it was translated, with what it came to.
    pub forwards: Vec<(Var, Atom)>,
}

impl Atom {
    pub fn var(self) -> Option<Var> {
        if let Atom::Var(var) = self { Some(var) } else { None }
    }
}

impl<'a> Stmt<'a> {
    pub fn blocks(&self) -> &'a [Block<'a>] {
        match self.op {
            Op::Lambda(lambda) => std::slice::from_ref(&lambda.body),
            Op::If(_, branches) | Op::Try(_, branches) => branches,
            Op::Loop(_, body) => std::slice::from_ref(body),
            blockless!() => &[],
        }
    }

    /// The variables that the statement binds in its blocks.
    pub fn binds(&self) -> &'a [Var] {
        match self.op {
            Op::Lambda(lambda) => lambda.params,
            Op::Loop(vars, _) | Op::Try(vars, _) | Op::If(Check::Is(_, vars), _) => vars,
            Op::If(..) | blockless!() => &[],
        }
    }

    /// For a call: the callee and the arguments.
    pub fn call(&self) -> Option<(Atom, &'a [Atom])> {
        match (self.op, self.args) {
            (Op::Call, [args @ .., callee]) => Some((*callee, args)),
            _ => None,
        }
    }

    /// The lambda that this statement makes, if it takes arguments.
    pub fn function(&self) -> Option<&'a Lambda<'a>> {
        if let Op::Lambda(lambda @ Lambda { kind: FunctionKind::Function, .. }) = self.op { Some(lambda) } else { None }
    }
}

impl<'a> Block<'a> {
    /// The statement in tail position, if the result is computed by the last one, and the statements before it.
    pub fn split_tail(&self) -> (&'a [Stmt<'a>], Option<&'a Stmt<'a>>) {
        match self.stmts.split_last() {
            Some((last, before)) if self.result == Atom::Var(last.var) => (before, Some(last)),
            _ => (self.stmts, None),
        }
    }

    /// The one statement that the block consists of.
    pub fn only(&self) -> Option<&'a Stmt<'a>> {
        if let ([], tail) = self.split_tail() { tail } else { None }
    }

    pub fn fails(&self) -> bool {
        matches!(self.only(), Some(Stmt { op: Op::Fail, .. }))
    }

    /// Visits every statement, at any depth.
    pub fn each_stmt(&self, visit: &mut impl FnMut(&'a Stmt<'a>)) {
        for stmt in self.stmts {
            visit(stmt);
            for block in stmt.blocks() {
                pcf_syntax::deep(|| block.each_stmt(visit));
            }
        }
    }

    /// Visits every use of a variable, at any depth.
    pub fn each_use(&self, visit: &mut impl FnMut(Var)) {
        self.each_stmt(&mut |stmt| {
            let results = stmt.blocks().iter().map(|block| &block.result);
            for var in stmt.args.iter().chain(results).filter_map(|atom| atom.var()) {
                visit(var);
            }
        });
        if let Some(var) = self.result.var() {
            visit(var);
        }
    }
}

/// A fact about each variable, `T::default()` until it is set.
pub struct Table<T>(Vec<T>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(Vec::new())
    }
}

impl<T: Copy + Default> Table<T> {
    pub fn get(&self, var: Var) -> T {
        self.0.get(var.0 as usize).copied().unwrap_or_default()
    }

    pub fn at(&mut self, var: Var) -> &mut T {
        const AHEAD: usize = 64;
        let index = var.0 as usize;
        if index >= self.0.len() {
            self.0.resize(index + AHEAD, T::default());
        }
        &mut self.0[index]
    }

    pub fn set(&mut self, var: Var, fact: T) {
        *self.at(var) = fact;
    }

    pub fn take(&mut self, var: Var) -> T {
        std::mem::take(self.at(var))
    }
}

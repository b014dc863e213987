//! What kind of recursion a `fix` is, from its source.

use pcf_syntax::{Kind, Operator, Primitive, Program, Span, Term, deep};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    #[default]
    None,
    /// Every recursive call is the last thing done.
    Tail,
    /// At most one on any path.
    Linear,
    Tree,
    /// One's result is another's argument.
    Nested,
}

/// What the recursion needs to know of smaller cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scheme {
    /// Only the result for `n - 1`.
    Structural,
    /// That, and `n` itself.
    Primitive,
    /// The result for any smaller number.
    CourseOfValues,
    General,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Recursion {
    pub shape: Shape,
    /// Unknown if the recursion is not by a `fix` on this function.
    pub scheme: Option<Scheme>,
    /// The first recursive call that is not in tail position.
    pub pending_call: Option<Span>,
}

impl Shape {
    pub fn name(self) -> &'static str {
        ["none", "tail", "linear", "tree", "nested"][self as usize]
    }
}

impl Scheme {
    pub fn name(self) -> &'static str {
        ["structural", "primitive", "course-of-values", "general"][self as usize]
    }
}

/// `None` unless the term is `fix f. fun …`.
pub fn classify(program: &Program, term: &Term) -> Option<Recursion> {
    let Kind::Fix(_, mut body) = term.kind().clone() else { return None };
    let mut scope = vec![Variable::Itself];
    while let Kind::Fun(_, inner) = body.kind().clone() {
        scope.push(Variable::Parameter(scope.len() - 1));
        body = inner;
    }
    let arity = scope.len() - 1;
    let mut walk = Walk {
        program,
        arity,
        scope,
        calls: Vec::new(),
        guards: Vec::new(),
        is_nested: false,
        used: vec![false; arity],
    };
    let most = walk.term(&body, true).calls;
    let pending_call = walk.calls.iter().find(|call| !call.is_tail).map(|call| call.span);
    let shape = match most {
        0 => return Some(Recursion::default()),
        _ if walk.is_nested => Shape::Nested,
        1 if pending_call.is_none() => Shape::Tail,
        1 => Shape::Linear,
        _ => Shape::Tree,
    };
    let scheme = (0..arity).map(|parameter| walk.scheme_on(parameter)).min().filter(|_| !walk.is_nested);
    Some(Recursion { shape, scheme: scheme.or(Some(Scheme::General)), pending_call })
}

/// What a variable is to the recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Itself,
    Parameter(usize),
    /// A parameter less one.
    Predecessor(usize),
    /// Some number below a parameter.
    Below(usize),
    /// The result of a recursive call.
    Result,
    Other,
}

struct Call {
    span: Span,
    is_tail: bool,
    /// For each parameter: what is passed for it, and whether a test on it guards the call.
    arguments: Vec<(Variable, bool)>,
}

/// What a subterm does.
#[derive(Clone, Default)]
struct Summary {
    /// The most recursive calls on one path.
    calls: u32,
    /// Whether its value depends on one.
    has_result: bool,
    /// The parameters that it uses as they are, one bit each.
    parameters: u64,
}

impl Summary {
    fn and(self, other: Summary) -> Summary {
        Summary {
            calls: self.calls + other.calls,
            has_result: self.has_result || other.has_result,
            parameters: self.parameters | other.parameters,
        }
    }
}

fn bit(parameter: usize) -> u64 {
    1u64.checked_shl(parameter as u32).unwrap_or(0)
}

struct Walk<'p> {
    program: &'p Program,
    arity: usize,
    scope: Vec<Variable>,
    calls: Vec<Call>,
    /// The parameters that the enclosing tests look at, accumulated from the outside in.
    guards: Vec<u64>,
    is_nested: bool,
    /// For each parameter, whether a branch that recurses uses it other than to count down.
    used: Vec<bool>,
}

impl Walk<'_> {
    fn scheme_on(&self, parameter: usize) -> Scheme {
        let each = |call: &Call| match call.arguments.get(parameter) {
            Some((Variable::Predecessor(of), true)) if *of == parameter && self.used[parameter] => Scheme::Primitive,
            Some((Variable::Predecessor(of), true)) if *of == parameter => Scheme::Structural,
            Some((Variable::Below(of), true)) if *of == parameter => Scheme::CourseOfValues,
            _ => Scheme::General,
        };
        self.calls.iter().map(each).max().unwrap_or(Scheme::General)
    }

    fn variable(&self, index: u32) -> Variable {
        self.scope.iter().rev().nth(index as usize).copied().unwrap_or(Variable::Other)
    }

    /// Whether a term is `pred`, or a definition of it.
    fn is_pred(&self, term: &Term) -> bool {
        match term.kind() {
            Kind::Primitive(primitive) => *primitive == Primitive::Pred,
            Kind::Global(item, _) => deep(|| self.is_pred(&self.program.items[*item as usize].term)),
            Kind::Fun(_, body) => matches!(body.kind(), Kind::Binary(Operator::Subtract, x, one)
                if matches!(x.kind(), Kind::Var(0)) && matches!(one.kind(), Kind::Nat(n) if n.is_one())),
            _ => false,
        }
    }

    /// How a term stands to the parameters. Longer chains of arithmetic than `depth` count as unrelated.
    fn measure(&self, term: &Term, depth: u32) -> Variable {
        let measure = |part: &Term| depth.checked_sub(1).map_or(Variable::Other, |depth| self.measure(part, depth));
        let lower = |of: Variable, by_one: bool| match of {
            Variable::Parameter(parameter) if by_one => Variable::Predecessor(parameter),
            Variable::Parameter(parameter) | Variable::Predecessor(parameter) | Variable::Below(parameter) => {
                Variable::Below(parameter)
            }
            _ => Variable::Other,
        };
        match term.kind() {
            Kind::Var(index) => self.variable(*index),
            Kind::App(function, argument) if self.is_pred(function) => lower(measure(argument), true),
            Kind::Binary(operator, lhs, rhs) => match (operator, rhs.kind()) {
                (Operator::Subtract, Kind::Nat(n)) if !n.is_zero() => lower(measure(lhs), n.is_one()),
                (Operator::Divide, Kind::Nat(n)) if !n.is_zero() && !n.is_one() => lower(measure(lhs), false),
                (Operator::Remainder, _) => lower(measure(rhs), false),
                _ => Variable::Other,
            },
            _ => Variable::Other,
        }
    }

    fn under(&mut self, variable: Variable, body: &Term, is_tail: bool) -> Summary {
        self.scope.push(variable);
        let summary = self.term(body, is_tail);
        self.scope.pop();
        summary
    }

    fn term(&mut self, term: &Term, is_tail: bool) -> Summary {
        let (head, arguments) = term.spine();
        deep(|| match head.kind() {
            Kind::Var(index) if self.variable(*index) == Variable::Itself => self.call(term, &arguments, is_tail),
            _ if !arguments.is_empty() => {
                arguments.iter().chain([&head]).fold(Summary::default(), |all, part| all.and(self.term(part, false)))
            }
            Kind::Var(index) => match self.variable(*index) {
                Variable::Parameter(of) | Variable::Predecessor(of) | Variable::Below(of) => {
                    Summary { parameters: bit(of), ..Summary::default() }
                }
                variable => Summary { has_result: variable == Variable::Result, ..Summary::default() },
            },
            // A call under a `fun` is made later, so it is not part of the value that is passed now.
            Kind::Fun(_, body) | Kind::Fix(_, body) => {
                Summary { has_result: false, ..self.under(Variable::Other, body, false) }
            }
            Kind::Let(_, bound, body) => match self.measure(bound, 8) {
                Variable::Other | Variable::Itself => {
                    let first = self.term(bound, false);
                    let variable = if first.has_result { Variable::Result } else { Variable::Other };
                    Summary { has_result: false, ..first }.and(self.under(variable, body, is_tail))
                }
                known => Summary { parameters: 0, ..self.term(bound, false) }.and(self.under(known, body, is_tail)),
            },
            Kind::Binary(_, lhs, rhs) => self.term(lhs, false).and(self.term(rhs, false)),
            Kind::If(_, subject, yes, no) => self.test(subject, [yes, no], is_tail),
            _ => Summary::default(),
        })
    }

    fn test(&mut self, subject: &Term, branches: [&Term; 2], is_tail: bool) -> Summary {
        let subject = self.term(subject, false);
        self.guards.push(self.guards.last().unwrap_or(&0) | subject.parameters);
        let [yes, no] = branches.map(|branch| self.term(branch, is_tail));
        self.guards.pop();
        for branch in [&yes, &no].into_iter().filter(|branch| branch.calls > 0) {
            for (parameter, used) in self.used.iter_mut().enumerate() {
                *used |= branch.parameters & bit(parameter) != 0;
            }
        }
        let calls = yes.calls.max(no.calls);
        subject.and(Summary { calls, ..yes.and(no) })
    }

    fn call(&mut self, whole: &Term, arguments: &[&Term], is_tail: bool) -> Summary {
        let guards = self.guards.last().copied().unwrap_or(0);
        let mut all = Summary::default();
        let mut passed = Vec::new();
        let position = self.calls.len();
        for (parameter, argument) in arguments.iter().enumerate() {
            let measure = self.measure(argument, 8);
            let mut summary = self.term(argument, false);
            if measure == Variable::Predecessor(parameter) {
                summary.parameters = 0;
            }
            self.is_nested |= summary.has_result && parameter < self.arity;
            passed.push((measure, guards & bit(parameter) != 0));
            all = all.and(summary);
        }
        self.calls.insert(
            position,
            Call { span: whole.span(), is_tail: is_tail && arguments.len() <= self.arity, arguments: passed },
        );
        Summary { calls: 1, has_result: arguments.len() >= self.arity, parameters: 0 }.and(all)
    }
}

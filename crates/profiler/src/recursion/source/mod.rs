//! What the source of a `fix` shows of its recursion.

mod data;

use super::{Scheme, Shape};
use pcf_syntax::{Casing, Kind, Operator, Primitive, Program, Selector, Term, deep, leaf};

/// A longer chain of arithmetic on a parameter counts as unrelated to it.
const LONGEST_MEASURE: u32 = 8;

pub struct Written {
    /// The shape that no run can exceed, if every call is in sight.
    pub at_most: Option<Shape>,
    pub is_nested: bool,
    pub scheme: Option<Scheme>,
    pub copies: bool,
}

/// `None` unless the term is `fix f. fun …`.
pub fn read(program: &Program, term: &Term) -> Option<Written> {
    let Kind::Fix(_, body) = term.kind() else { return None };
    let mut body = body;
    let mut scope = vec![Variable::Itself];
    while let Kind::Fun(_, inner) = body.kind() {
        scope.push(Variable::Parameter(scope.len() - 1));
        body = inner;
    }
    let arity = scope.len() - 1;
    let mut walk = Walk {
        program,
        arity,
        scope,
        calls: Vec::new(),
        guards: Parameters::NONE,
        used: Parameters::NONE,
        functions_entered: 0,
        is_nested: false,
        escapes: false,
        copies: false,
    };
    let shape = match walk.term(body, Position::Tail).calls {
        0 => Shape::None,
        1 if walk.calls.iter().all(|call| call.is_tail) => Shape::Tail,
        1 => Shape::Linear,
        _ => Shape::Tree,
    };
    let scheme = match (0..arity).map(|parameter| walk.scheme_on(parameter)).min() {
        _ if walk.is_nested => Some(Scheme::General),
        // What a helper passes to it is out of sight.
        Some(Scheme::General) if walk.escapes => None,
        scheme => scheme,
    };
    Some(Written { at_most: (!walk.escapes).then_some(shape), is_nested: walk.is_nested, scheme, copies: walk.copies })
}

/// What a variable is to the recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Itself,
    Parameter(usize),
    /// A parameter less one, or a recursive field of it.
    Predecessor(usize),
    /// Some number below a parameter, or a deeper part of it.
    Below(usize),
    /// A field of a parameter that is not recursive.
    Element,
    /// The result of a recursive call.
    Result,
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Tail,
    Inner,
}

/// A set of the first 64 parameters.
#[derive(Clone, Copy, Default)]
struct Parameters(u64);

impl Parameters {
    const NONE: Parameters = Parameters(0);

    fn only(parameter: usize) -> Parameters {
        Parameters(1u64.checked_shl(parameter as u32).unwrap_or(0))
    }

    fn and(self, other: Parameters) -> Parameters {
        Parameters(self.0 | other.0)
    }

    fn has(self, parameter: usize) -> bool {
        self.0 & Parameters::only(parameter).0 != 0
    }
}

struct Call {
    is_tail: bool,
    /// What is passed for each parameter.
    arguments: Vec<Variable>,
    /// The parameters that the tests around the call look at.
    guards: Parameters,
}

/// What a subterm does.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// The most recursive calls on one path.
    calls: u32,
    /// Whether its value depends on one.
    has_result: bool,
    /// The parameters that it uses as they are.
    uses: Parameters,
}

impl Summary {
    fn and(self, other: Summary) -> Summary {
        Summary {
            calls: self.calls + other.calls,
            has_result: self.has_result || other.has_result,
            uses: self.uses.and(other.uses),
        }
    }
}

struct Walk<'p> {
    program: &'p Program,
    arity: usize,
    scope: Vec<Variable>,
    calls: Vec<Call>,
    /// The parameters that the enclosing tests look at.
    guards: Parameters,
    /// Those that a branch which recurses uses other than to count down.
    used: Parameters,
    functions_entered: u32,
    is_nested: bool,
    /// Whether the function is called from inside another, or passed on without all its arguments.
    escapes: bool,
    copies: bool,
}

impl Walk<'_> {
    fn scheme_on(&self, parameter: usize) -> Scheme {
        let each = |call: &Call| match call.arguments.get(parameter) {
            _ if !call.guards.has(parameter) => Scheme::General,
            Some(Variable::Predecessor(of)) if *of == parameter && self.used.has(parameter) => Scheme::Primitive,
            Some(Variable::Predecessor(of)) if *of == parameter => Scheme::Structural,
            Some(Variable::Below(of)) if *of == parameter => Scheme::CourseOfValues,
            _ => Scheme::General,
        };
        self.calls.iter().map(each).max().unwrap_or(Scheme::General)
    }

    fn variable(&self, index: u32) -> Variable {
        self.scope.iter().rev().nth(index as usize).copied().unwrap_or(Variable::Other)
    }

    /// Whether a term is `pred`, or a definition of it.
    fn is_pred(&self, term: &Term) -> bool {
        if let Kind::Global(item, _) = term.kind() {
            return deep(|| self.is_pred(&self.program.items[*item as usize].term));
        }
        if let Kind::Fun(_, body) = term.kind()
            && let Kind::Binary(Operator::Subtract, x, one) = body.kind()
        {
            return matches!(x.kind(), Kind::Var(0)) && matches!(one.kind(), Kind::Nat(n) if n.is_one());
        }
        matches!(term.kind(), Kind::Primitive(Primitive::Pred))
    }

    /// How a term stands to the parameters.
    fn measure(&self, term: &Term, depth: u32) -> Variable {
        let measure = |part: &Term| if depth == 0 { Variable::Other } else { self.measure(part, depth - 1) };
        let below = |part: &Term| match measure(part) {
            Variable::Parameter(of) | Variable::Predecessor(of) | Variable::Below(of) => Variable::Below(of),
            Variable::Itself | Variable::Result | Variable::Element | Variable::Other => Variable::Other,
        };
        let less_one = |part: &Term| match measure(part) {
            Variable::Parameter(of) => Variable::Predecessor(of),
            _ => below(part),
        };
        match term.kind() {
            Kind::Var(index) => self.variable(*index),
            Kind::Case(Casing::Selector(Selector::Tail), list, _) => less_one(list),
            Kind::Case(Casing::Selector(Selector::Head), list, _) if below(list) != Variable::Other => {
                Variable::Element
            }
            Kind::App(function, argument) if self.is_pred(function) => less_one(argument),
            Kind::Binary(operator, lhs, rhs) => match (operator, rhs.kind()) {
                (Operator::Subtract, Kind::Nat(n)) if n.is_one() => less_one(lhs),
                (Operator::Subtract | Operator::Divide, Kind::Nat(n)) if !n.is_zero() && !n.is_one() => below(lhs),
                (Operator::Remainder, _) => below(rhs),
                _ => Variable::Other,
            },
            _ => Variable::Other,
        }
    }

    fn under(&mut self, variable: Variable, body: &Term, position: Position) -> Summary {
        self.scope.push(variable);
        let summary = self.term(body, position);
        self.scope.pop();
        summary
    }

    fn term(&mut self, term: &Term, position: Position) -> Summary {
        deep(|| match term.kind() {
            Kind::Var(index) => match self.variable(*index) {
                Variable::Itself => self.call(&[], position),
                Variable::Parameter(of) | Variable::Predecessor(of) | Variable::Below(of) => {
                    Summary { uses: Parameters::only(of), ..Summary::default() }
                }
                Variable::Result => Summary { has_result: true, ..Summary::default() },
                Variable::Element | Variable::Other => Summary::default(),
            },
            Kind::App(..) => match term.spine() {
                (head, arguments) if self.measure(head, 0) == Variable::Itself => self.call(&arguments, position),
                (head, arguments) => self.parts(arguments.into_iter().chain([head])),
            },
            Kind::Fun(_, body) | Kind::Fix(_, body) => {
                self.functions_entered += 1;
                let summary = self.under(Variable::Other, body, Position::Inner);
                self.functions_entered -= 1;
                // A call under a `fun` is made later, so it is not part of the value that is passed now.
                Summary { has_result: false, ..summary }
            }
            Kind::Let(_, bound, body) => self.local_definition(bound, body, position),
            Kind::Binary(_, lhs, rhs) => self.parts([lhs, rhs].into_iter()),
            Kind::If(_, subject, yes, no) => self.test(subject, [yes, no], position),
            Kind::Construct(_, fields) => self.construction(fields),
            Kind::Case(..) if self.measure(term, LONGEST_MEASURE) == Variable::Element => Summary::default(),
            Kind::Case(Casing::Selector(_), operand, _) | Kind::Print(_, operand) => {
                self.term(operand, Position::Inner)
            }
            Kind::Case(_, subject, arms) => self.case(subject, arms, position),
            #[allow(unreachable_patterns, reason = "a variable is a leaf too")]
            leaf!() => Summary::default(),
        })
    }

    fn parts<'t>(&mut self, parts: impl Iterator<Item = &'t Term>) -> Summary {
        let mut all = Summary::default();
        for part in parts {
            all = all.and(self.term(part, Position::Inner));
        }
        all
    }

    fn local_definition(&mut self, bound: &Term, body: &Term, position: Position) -> Summary {
        let mut first = self.term(bound, Position::Inner);
        let variable = match self.measure(bound, LONGEST_MEASURE) {
            Variable::Other | Variable::Itself if first.has_result => Variable::Result,
            Variable::Other | Variable::Itself => Variable::Other,
            // The parameter is used only if the new name is.
            known => {
                first.uses = Parameters::NONE;
                known
            }
        };
        Summary { has_result: false, ..first }.and(self.under(variable, body, position))
    }

    fn test(&mut self, subject: &Term, branches: [&Term; 2], position: Position) -> Summary {
        let subject = self.term(subject, Position::Inner);
        let outer_guards = self.guards;
        self.guards = outer_guards.and(subject.uses);
        let [yes, no] = branches.map(|branch| self.term(branch, position));
        self.guards = outer_guards;
        for branch in [yes, no].into_iter().filter(|branch| branch.calls > 0) {
            self.used = self.used.and(branch.uses);
        }
        subject.and(Summary { calls: yes.calls.max(no.calls), ..yes.and(no) })
    }

    fn call(&mut self, arguments: &[&Term], position: Position) -> Summary {
        let mut all = Summary { calls: 1, has_result: arguments.len() >= self.arity, uses: Parameters::NONE };
        let mut passed = Vec::new();
        for (parameter, argument) in arguments.iter().enumerate() {
            let measure = self.measure(argument, LONGEST_MEASURE);
            let mut summary = self.term(argument, Position::Inner);
            if measure == Variable::Predecessor(parameter) {
                summary.uses = Parameters::NONE;
            }
            self.is_nested |= summary.has_result && parameter < self.arity;
            passed.push(measure);
            all = all.and(summary);
        }
        self.escapes |= self.functions_entered > 0 || arguments.len() < self.arity;
        let is_tail = position == Position::Tail && arguments.len() <= self.arity;
        self.calls.push(Call { is_tail, arguments: passed, guards: self.guards });
        all
    }
}

//! What patterns and constructors show of a recursion.

use super::{LONGEST_MEASURE, Parameters, Position, Summary, Variable, Walk};
use pcf_syntax::{Arm, Constructor, Kind, Notation, PatternNode, Term, TypeNode};

impl Variable {
    /// What one of its fields is, if this constructor made it.
    fn field(self, constructor: &Constructor, index: usize) -> Variable {
        let own = TypeNode::Data(constructor.data().head.clone());
        match self {
            Variable::Itself | Variable::Other => Variable::Other,
            Variable::Result | Variable::Element => self,
            _ if !constructor.fields()[index].0.contains(&own) => Variable::Element,
            Variable::Parameter(of) => Variable::Predecessor(of),
            Variable::Predecessor(of) | Variable::Below(of) => Variable::Below(of),
        }
    }
}

impl Walk<'_> {
    pub(super) fn construction(&mut self, fields: &[Term]) -> Summary {
        let summary = self.parts(fields.iter());
        self.copies |=
            summary.has_result && fields.iter().any(|field| self.measure(field, LONGEST_MEASURE) == Variable::Element);
        summary
    }

    pub(super) fn case(&mut self, subject: &Term, arms: &[Arm], position: Position) -> Summary {
        // Equations match a tuple of their parameters.
        let (columns, is_tuple) = match subject.kind() {
            Kind::Construct(constructor, fields) if constructor.notation() == Notation::Tuple => (&fields[..], true),
            _ => (std::slice::from_ref(subject), false),
        };
        let outer_guards = self.guards;
        let mut before = Summary::default();
        let mut matched = Vec::new();
        for column in columns {
            let mut summary = self.term(column, Position::Inner);
            self.guards = self.guards.and(summary.uses);
            let variable = if summary.has_result { Variable::Result } else { self.measure(column, LONGEST_MEASURE) };
            // Taking a parameter apart is how the recursion proceeds, and no use of it.
            if let Variable::Parameter(_) = variable {
                summary.uses = Parameters::NONE;
            }
            before = before.and(summary);
            matched.push(variable);
        }
        let mut all = Summary::default();
        for arm in arms {
            let depth = self.scope.len();
            self.bind(&arm.pattern.nodes, &matched, is_tuple);
            let branch = self.term(&arm.body, position);
            self.scope.truncate(depth);
            if branch.calls > 0 {
                self.used = self.used.and(branch.uses);
            }
            all = Summary { calls: all.calls.max(branch.calls), ..all.and(branch) };
        }
        self.guards = outer_guards;
        before.and(all)
    }

    /// Brings a pattern's variables into scope.
    fn bind(&mut self, mut nodes: &[PatternNode], columns: &[Variable], is_tuple: bool) {
        let mut pending: Vec<Variable> = columns.iter().rev().copied().collect();
        match nodes {
            [PatternNode::Construct(tuple), rest @ ..] if is_tuple && tuple.arity() == columns.len() => nodes = rest,
            _ if is_tuple => pending.clear(),
            _ => {}
        }
        for node in nodes {
            let part = pending.pop().filter(|part| *part != Variable::Itself).unwrap_or(Variable::Other);
            match node {
                PatternNode::Bind => self.scope.push(part),
                PatternNode::Construct(constructor) => {
                    pending.extend((0..constructor.arity()).rev().map(|index| part.field(constructor, index)));
                }
                PatternNode::Any | PatternNode::Nat(_) | PatternNode::Bool(_) => {}
            }
        }
    }
}

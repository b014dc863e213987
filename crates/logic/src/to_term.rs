//! From an intuitionistic proof to the program that it is. A normal proof gives a normal term.

use crate::deduction::{Deduction, Premise, Rule};
use crate::formula::{Formula, Formulas, Shape};
use pcf_syntax::{
    Arm, Binder, Casing, Constructor, DataType, Head, Kind, Pattern, PatternNode, Selector, Span, Term, deep,
};
use std::sync::Arc;

/// A closed term: it takes the assumptions one by one. `None` if the proof uses a classical or a derived rule.
pub fn term(proof: &Deduction, assumptions: &[Formula], formulas: &Formulas) -> Option<Term> {
    let mut writer = Writer { formulas, scope: Vec::new(), counts: [0; 3] };
    let binders: Vec<_> = assumptions.iter().map(|&assumption| writer.bind(assumption)).collect();
    let body = writer.term(proof)?;
    Some(binders.into_iter().rev().fold(body, |body, binder| Kind::Fun(binder, body).into()))
}

/// For functions, for pairs and sums, and for the rest.
const LETTERS: [&[char]; 3] = [&['f', 'g', 'h', 'k'], &['p', 'q', 'r', 's'], &['x', 'y', 'z', 'w']];

struct Writer<'f> {
    formulas: &'f Formulas,
    /// Each assumption, with its row of [`LETTERS`].
    scope: Vec<(Formula, usize)>,
    /// How many of each row are in scope.
    counts: [usize; 3],
}

impl Writer<'_> {
    fn bind(&mut self, assumption: Formula) -> Arc<Binder> {
        let row = match self.formulas.shape(assumption) {
            Shape::Implies(..) | Shape::Not(_) => 0,
            Shape::And(..) | Shape::Or(..) => 1,
            Shape::Atom(_) | Shape::True | Shape::False => 2,
        };
        let (letters, count) = (LETTERS[row], self.counts[row]);
        let name = match count / letters.len() {
            0 => letters[count].to_string(),
            round => format!("{}{round}", letters[count % letters.len()]),
        };
        self.counts[row] += 1;
        self.scope.push((assumption, row));
        let head = Head { is_greek: true, is_own: false };
        Arc::new(Binder { head, ..Arc::unwrap_or_clone(Binder::named(name)) })
    }

    fn unbind(&mut self) {
        if let Some((_, row)) = self.scope.pop() {
            self.counts[row] -= 1;
        }
    }

    fn scoped(&mut self, premise: &Premise) -> Option<(Arc<Binder>, Term)> {
        let binder = self.bind(premise.assumes?);
        let body = self.term(&premise.deduction)?;
        self.unbind();
        Some((binder, body))
    }

    fn arm(&mut self, side: usize, premise: &Premise) -> Option<Arm> {
        let (binder, body) = self.scoped(premise)?;
        let nodes = vec![PatternNode::Construct(DataType::sum().constructor(side)), PatternNode::Bind];
        Some(Arm { pattern: Arc::new(Pattern { nodes, binders: vec![binder], span: Span::NONE }), body })
    }

    fn term(&mut self, proof: &Deduction) -> Option<Term> {
        deep(|| self.term_by_rule(proof))
    }

    fn term_by_rule(&mut self, proof: &Deduction) -> Option<Term> {
        let premises = &proof.premises;
        let mut premise = |index: usize| self.term(&premises[index].deduction);
        let injection = |side, field| Kind::Construct(DataType::sum().constructor(side), [field].into());
        let kind = match proof.rule {
            Rule::Axiom => {
                let index = self.scope.iter().rev().position(|(assumed, _)| *assumed == proof.conclusion)?;
                Kind::Var(index as u32)
            }
            Rule::TrueIntro => Kind::Construct(Constructor::tuple(0), [].into()),
            Rule::AndIntro => Kind::Construct(Constructor::tuple(2), [premise(0)?, premise(1)?].into()),
            Rule::AndElim1 => return Some(Selector::First.apply(premise(0)?, Span::NONE)),
            Rule::AndElim2 => return Some(Selector::Second.apply(premise(0)?, Span::NONE)),
            Rule::FalseElim => return Some(Selector::Absurd.apply(premise(0)?, Span::NONE)),
            Rule::ImpliesElim => Kind::App(premise(0)?, premise(1)?),
            Rule::NotElim => Kind::App(premise(1)?, premise(0)?),
            Rule::OrIntro1 => injection(0, premise(0)?),
            Rule::OrIntro2 => injection(1, premise(0)?),
            Rule::OrElim => {
                let subject = premise(0)?;
                Kind::Case(Casing::Written, subject, [self.arm(0, &premises[1])?, self.arm(1, &premises[2])?].into())
            }
            Rule::ImpliesIntro | Rule::NotIntro => {
                let (binder, body) = self.scoped(&premises[0])?;
                Kind::Fun(binder, body)
            }
            Rule::NotNotIntro | Rule::ModusTollens | Rule::NotNotElim | Rule::Contradiction | Rule::ExcludedMiddle => {
                return None;
            }
        };
        Some(kind.into())
    }
}

//! Bracket abstraction: a term as an application of the combinators `S`, `K` and `I`.
//!
//! ```text
//! [x] x     = I
//! [x] M     = K M                if x is not free in M
//! [x] (M x) = M                  if x is not free in M, and η is allowed
//! [x] (M N) = S ([x] M) ([x] N)
//! ```

use crate::reduce::Rules;
use pcf_syntax::{Diagnostic, Kind, Term, deep, grouped};

/// The translation can be cubic in the term's size.
const MOST_STEPS: u32 = 5_000_000;

/// Translates a term without top-level names. The combinators come out as free variables.
pub fn translate(term: &Term, rules: Rules) -> Result<Term, Diagnostic> {
    let [s, k, i] = ["S", "K", "I"].map(|name| Kind::Free(name.into()).into());
    Translation { rules, steps: 0, s, k, i }.term(term)
}

struct Translation {
    rules: Rules,
    steps: u32,
    s: Term,
    k: Term,
    i: Term,
}

impl Translation {
    fn step(&mut self) -> Result<(), Diagnostic> {
        self.steps += 1;
        if self.steps <= MOST_STEPS {
            return Ok(());
        }
        let error = Diagnostic::error(format!("the combinators grow past the limit of {} nodes", grouped(MOST_STEPS)));
        Err(error.hint("each nested λ multiplies the size; translate the parts one by one"))
    }

    fn term(&mut self, term: &Term) -> Result<Term, Diagnostic> {
        self.step()?;
        deep(|| match term.kind() {
            Kind::App(function, argument) => Ok(self.term(function)?.apply([self.term(argument)?])),
            Kind::Fun(_, body) => self.function(body),
            Kind::Let(_, bound, body) => Ok(self.function(body)?.apply([self.term(bound)?])),
            Kind::Fix(_, body) => Ok(self.fixed_point_combinator()?.apply([self.function(body)?])),
            Kind::Construct(..) | Kind::Case(..) | Kind::Print(..) => {
                Err(Diagnostic::error("data and `print` have no combinators")
                    .at(term.span(), "this is not part of the pure calculus")
                    .hint("use the Church encodings of `--prelude`"))
            }
            Kind::Binary(..) | Kind::If(..) => Err(Diagnostic::error("operators and tests have no combinators")
                .at(term.span(), "this is not part of the pure calculus")
                .hint("use the Church encodings of `--prelude`")),
            Kind::Free(name) if [&self.s, &self.k, &self.i].contains(&term) => {
                Err(Diagnostic::error(format!("the free variable `{name}` would read as a combinator"))
                    .at(term.span(), "nothing binds it")
                    .hint("rename it, or define it with `--prelude`"))
            }
            pcf_syntax::leaf!() => Ok(term.clone()),
        })
    }

    fn function(&mut self, body: &Term) -> Result<Term, Diagnostic> {
        let body = self.term(body)?;
        self.bracket(&body)
    }

    /// `Y = λf. (λx. f (x x)) (λx. f (x x))`
    fn fixed_point_combinator(&mut self) -> Result<Term, Diagnostic> {
        let [x, f] = [0, 1].map(|index| Term::from(Kind::Var(index)));
        let half = self.bracket(&f.apply([x.clone().apply([x])]))?;
        self.bracket(&half.clone().apply([half]))
    }

    /// `[x] term`, where `x` has index 0 and `term` has no binders.
    fn bracket(&mut self, term: &Term) -> Result<Term, Diagnostic> {
        let part = self.part(term)?;
        Ok(self.finish(part))
    }

    fn finish(&self, part: Part) -> Term {
        match part {
            Part::Abstracted(term) => term,
            Part::Constant(term) => self.k.clone().apply([term]),
        }
    }

    fn part(&mut self, term: &Term) -> Result<Part, Diagnostic> {
        self.step()?;
        Ok(match term.kind() {
            Kind::Var(0) => Part::Abstracted(self.i.clone()),
            Kind::App(function, argument) if term.reach() > 0 => {
                match (deep(|| self.part(function))?, deep(|| self.part(argument))?) {
                    (Part::Constant(function), Part::Constant(argument)) => Part::Constant(function.apply([argument])),
                    (Part::Constant(function), _)
                        if self.rules == Rules::BetaEta && matches!(argument.kind(), Kind::Var(0)) =>
                    {
                        Part::Abstracted(function)
                    }
                    (function, argument) => {
                        Part::Abstracted(self.s.clone().apply([self.finish(function), self.finish(argument)]))
                    }
                }
            }
            _ => Part::Constant(term.shift(-1)),
        })
    }
}

/// A subterm on its way through `[x]`.
enum Part {
    Abstracted(Term),
    /// `x` does not occur, so this is the subterm itself; a `K` is added only if its parent needs one.
    Constant(Term),
}

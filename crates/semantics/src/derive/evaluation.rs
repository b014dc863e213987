//! `Γ ⊢ M ↪ V`: the reference evaluator's own judgments, drawn as it makes them.

use super::{Derivation, MOST_JUDGMENTS, TALLEST, Tree};
use crate::Failure;
use crate::evaluate::{Evaluator, Witness};
use crate::notation::{Nested, Notation};
use crate::value::{Env, Value};
use pcf_syntax::{Budget, Kind, Printer, Program, Strategy, Term};

/// The tree, and why the term has no value if it has none.
pub fn evaluation(
    program: &Program,
    term: &Term,
    strategy: Strategy,
    budget: &Budget,
) -> (Derivation, Option<Failure>) {
    let artist = Artist {
        notation: Notation::new(Printer::new(program.language), Nested::Named),
        open: vec![Tree::cut()],
        hidden: 0,
        room: MOST_JUDGMENTS,
    };
    let mut evaluator = Evaluator::new(program, strategy, budget, artist);
    let failure = evaluator.eval(term, &Env::default()).err();
    let Artist { notation, mut open, .. } = evaluator.witness;
    let tree = open[0].premises.pop().unwrap_or_else(Tree::cut);
    let notes = notation.environments.iter().zip(1..).map(|(text, number)| format!("Γ{number} = [{text}]")).collect();
    (Derivation::new(tree, notes), failure)
}

struct Artist {
    notation: Notation,
    /// The judgments begun and not ended, under a root that is not shown.
    open: Vec<Tree>,
    /// How many more are open inside those, and not drawn.
    hidden: usize,
    room: usize,
}

impl Artist {
    fn add(&mut self, premise: Tree) {
        if let Some(conclusion) = self.open.last_mut() {
            conclusion.push(premise);
        }
    }
}

impl Witness for Artist {
    fn begin(&mut self, env: &Env, term: &Term) {
        if self.hidden > 0 || self.room == 0 || self.open.len() > TALLEST {
            self.hidden += 1;
            return;
        }
        let rule = match term.kind() {
            Kind::Var(_) | Kind::Free(_) => "E-Var",
            Kind::Global(..) => "E-Def",
            Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) => "E-Const",
            Kind::Fun(..) => "E-Fun",
            Kind::App(..) => "E-App",
            Kind::Fix(..) => "E-Fix",
            Kind::Let(..) => "E-Let",
            Kind::Binary(..) => "E-Op",
            Kind::If(..) => "E-If",
            Kind::Construct(..) => "E-Con",
            Kind::Case(..) => "E-Case",
            Kind::Print(..) => "E-Print",
        };
        let conclusion = format!("{} ⊢ {} ↪ ", self.notation.env(env), self.notation.term(term, env, None));
        self.open.push(Tree { rule: rule.to_owned(), conclusion, premises: Vec::new() });
        self.room -= 1;
    }

    fn end(&mut self, outcome: &Result<Value, Failure>) {
        if self.hidden > 0 {
            self.hidden -= 1;
            if self.hidden == 0 {
                self.add(Tree::cut());
            }
        } else if let Some(mut tree) = self.open.pop() {
            tree.conclusion += &match outcome {
                Ok(value) => self.notation.value(value, 0),
                Err(failure) => format!("✗ {}", failure.describe()),
            };
            self.add(tree);
        }
    }
}

//! `Γ ⊢ M ↪ V`: the reference evaluator's own judgments, drawn as it makes them.

use super::{Derivation, MOST_JUDGMENTS, TALLEST, Tree};
use crate::Failure;
use crate::evaluate::{Evaluator, Witness};
use crate::notation::Notation;
use crate::value::{Env, Value};
use pcf_syntax::{Kind, Printer, Program, Strategy, Term};

/// The tree, and why the term has no value if it has none. `may_go_on` is asked before each judgment.
pub fn evaluation(
    program: &Program,
    term: &Term,
    strategy: Strategy,
    fuel: u64,
    may_go_on: &dyn Fn() -> bool,
) -> (Derivation, Option<Failure>) {
    let root = Tree::cut();
    let artist = Artist {
        notation: Notation::new(Printer::new(program.language), true),
        open: vec![root],
        hidden: 0,
        room: MOST_JUDGMENTS,
        may_go_on,
    };
    let mut evaluator = Evaluator::new(program, strategy, fuel, artist);
    let failure = evaluator.eval(term, &Env::default()).err();
    let Artist { notation, mut open, .. } = evaluator.witness;
    let notes = notation.environments.iter().zip(1..).map(|(text, number)| format!("Γ{number} = [{text}]")).collect();
    (Derivation::new(open.swap_remove(0).premises.pop().unwrap_or_else(Tree::cut), notes), failure)
}

struct Artist<'a> {
    notation: Notation,
    /// The judgments begun and not ended, under a root that is not shown.
    open: Vec<Tree>,
    /// How many more are open inside those, and not drawn.
    hidden: usize,
    room: usize,
    may_go_on: &'a dyn Fn() -> bool,
}

impl Artist<'_> {
    fn add(&mut self, premise: Tree) {
        if let Some(conclusion) = self.open.last_mut() {
            conclusion.push(premise);
        }
    }
}

impl Witness for Artist<'_> {
    fn begin(&mut self, env: &Env, term: &Term) -> bool {
        if self.hidden > 0 || self.room == 0 || self.open.len() > TALLEST {
            self.hidden += 1;
            return (self.may_go_on)();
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
        };
        let conclusion = format!("{} ⊢ {} ↪ ", self.notation.env(env, 0), self.notation.term(term, env, None));
        self.open.push(Tree { rule: rule.to_owned(), conclusion, premises: Vec::new() });
        self.room -= 1;
        true
    }

    fn end(&mut self, outcome: &Result<Value, Failure>) {
        if self.hidden > 0 {
            self.hidden -= 1;
            if self.hidden == 0 {
                self.add(Tree::cut());
            }
        } else if let Some(mut tree) = self.open.pop() {
            tree.conclusion += &outcome
                .as_ref()
                .map_or_else(|failure| format!("✗ {}", failure.describe()), |value| self.notation.value(value, 0));
            self.add(tree);
        }
    }
}

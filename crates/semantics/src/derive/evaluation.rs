//! `Γ ⊢ M ↪ V`: the reference evaluator's own judgments, drawn as it makes them.

use super::{Derivation, Room, Tree, rule_of};
use crate::evaluate::{Evaluator, Witness};
use crate::notation::{Nested, Notation};
use crate::value::{Env, Value};
use crate::{Failure, View};
use pcf_syntax::{Budget, Kind, Program, Strategy, Term};

/// The tree, and why the term has no value if it has none.
pub fn evaluation(
    program: &Program,
    term: &Term,
    strategy: Strategy,
    view: &View,
    budget: &Budget,
) -> (Derivation, Option<Failure>) {
    let artist = Artist {
        notation: Notation::new(view, Nested::Named),
        open: Vec::new(),
        whole: Tree::cut(),
        hidden: 0,
        is_at_primitive: false,
        room: Room::new(view, budget),
    };
    let mut evaluator = Evaluator::new(program, strategy, budget, artist);
    let failure = evaluator.eval(term, &Env::default()).err();
    let Artist { notation, whole, room, .. } = evaluator.witness;
    let explained = |(text, number)| format!("{} = [{text}]", notation.numbered(number));
    let notes = notation.environments.iter().zip(1..).map(explained).collect();
    (room.finish(whole, notes), failure.or(room.exhausted.map(Failure::from)))
}

struct Artist<'a> {
    notation: Notation<'a>,
    /// The judgments begun and not ended, each with its term.
    open: Vec<(Tree, Term)>,
    whole: Tree,
    /// How many more are open inside those, and not drawn.
    hidden: usize,
    /// Whether the current judgment is the `succ ↪ succ` that the rule for `succ(M)` leaves out.
    is_at_primitive: bool,
    room: Room<'a>,
}

impl Artist<'_> {
    fn add(&mut self, premise: Tree) {
        match self.open.last_mut() {
            Some((conclusion, _)) => conclusion.push(premise),
            None => self.whole = premise,
        }
    }

    /// `Fact ↪ Fact` needs no proof.
    fn is_evident(&self, tree: &Tree, term: &Term, value: &Value) -> bool {
        let only_unfolds =
            || tree.judgments().all(|it| ["E-Var", "E-Def", "E-Fix", "E-Fun"].contains(&it.rule.as_str()));
        term.size() == 1 && self.notation.abbreviated_value(value, 0).is_some() && only_unfolds()
    }
}

impl Witness for Artist<'_> {
    fn begin(&mut self, env: &Env, term: &Term) -> Result<(), Failure> {
        if self.is_at_primitive {
            return Ok(());
        }
        if self.hidden > 0 || !self.room.admits(self.open.len()) {
            self.hidden += 1;
            return Ok(());
        }
        let conclusion = format!("{} ⊢ {} ↪ ", self.notation.env(env), self.notation.term(term, env, None));
        let tree = Tree::new(&format!("E-{}", rule(term)), conclusion);
        self.room.holds(&tree);
        self.open.push((tree, term.clone()));
        self.is_at_primitive = term.applied_primitive().is_some();
        Ok(())
    }

    fn end(&mut self, outcome: &Result<Value, Failure>) {
        // The primitive was never begun if the fuel ran out before it.
        if std::mem::take(&mut self.is_at_primitive) && outcome.is_ok() {
            return;
        }
        if self.hidden > 0 {
            self.hidden -= 1;
            if self.hidden == 0 {
                self.add(Tree::cut());
            }
        } else if let Some((mut tree, term)) = self.open.pop() {
            if outcome.as_ref().is_ok_and(|value| self.is_evident(&tree, &term, value)) {
                tree.premises.clear();
            }
            tree.conclusion += &match outcome {
                Ok(value) => self.notation.value(value, 0),
                Err(failure) => format!("✗ {}", failure.describe()),
            };
            self.add(tree);
        }
    }
}

fn rule(term: &Term) -> &'static str {
    match term.kind() {
        Kind::Var(_) | Kind::Free(_) => "Var",
        Kind::Global(..) => "Def",
        Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) => "Const",
        Kind::Fun(..) => "Fun",
        Kind::App(..) => term.applied_primitive().map_or("App", rule_of),
        Kind::Fix(..) => "Fix",
        Kind::Let(..) => "Let",
        Kind::Binary(..) => "Op",
        Kind::If(..) => "If",
        Kind::Construct(..) => "Con",
        Kind::Case(..) => "Case",
        Kind::Print(..) => "Print",
    }
}

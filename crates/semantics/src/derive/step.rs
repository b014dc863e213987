//! `M → M′`: one step, proved by the small-step rules. Each layer of the context is a congruence, and the redex an axiom.

use super::{Derivation, Room, Tree, rule_of};
use crate::View;
use crate::fold::Keep;
use crate::reduce::{self, End, Order, Rule};
use pcf_syntax::{Budget, Casing, Kind, Name, Primitive, Program, Term, Test};

const LONGEST_TERM: usize = 300;

/// The derivation of a term's first step, or how the term ends if it takes none.
pub fn step(program: &Program, term: &Term, order: Order, view: &View, budget: &Budget) -> Result<Derivation, End> {
    let mut states = reduce::states(program, term, order, budget);
    let mut next = || states.next().expect("the last state has an end");
    let mut before = next();
    let (rule, after) = loop {
        let rule = before.next.clone()?;
        let after = next();
        // By need, an outermost `let` becomes shared without any change to be seen.
        if rule != Rule::Let || after.term != before.term {
            break (rule, after.term);
        }
        before = after;
    };
    let mut room = Room::new(view, budget);
    let (path, redex) = before.term.path_to(before.focus.unwrap_or(0));
    let mut layers = Layers { view, scope: Vec::new(), judgments: Vec::new() };
    let mut reduct = &after;
    let mut last = None;
    for (node, index) in path {
        if !room.admits(layers.judgments.len()) {
            last = Some(Tree::cut());
            break;
        }
        // By need, a step also moves its argument out to a `let`, or drops a `let` that is no longer used.
        if !differs_only_in(index, node, reduct) {
            last = Some(layers.judgment(if rule == Rule::Lookup { "Lookup" } else { "Share" }, node, reduct));
            break;
        }
        layers.judgments.push(layers.judgment(congruence(node, index), node, reduct));
        let (child, binders) = reduct.kind().child(index).expect("the two are alike");
        layers.scope.extend(binders.iter().map(|binder| binder.name.clone()));
        reduct = child;
    }
    let mut tree = last.unwrap_or_else(|| layers.judgment(axiom(rule, redex), redex, reduct));
    while let Some(mut conclusion) = layers.judgments.pop() {
        conclusion.push(tree);
        tree = conclusion;
    }
    Ok(room.finish(tree, Vec::new()))
}

struct Layers<'v> {
    view: &'v View,
    scope: Vec<Name>,
    /// From the whole term inwards.
    judgments: Vec<Tree>,
}

impl Layers<'_> {
    fn judgment(&self, rule: &str, before: &Term, after: &Term) -> Tree {
        let show = |term: &Term| self.view.sketch(&term.open(&self.scope), Keep::SOURCE, LONGEST_TERM);
        Tree::new(&format!("E-{rule}"), format!("{} → {}", show(before), show(after)))
    }
}

fn differs_only_in(index: usize, before: &Term, after: &Term) -> bool {
    let mut children = before.kind().children().zip(after.kind().children()).enumerate();
    before.kind().matches(after.kind()) && children.all(|(at, (old, new))| at == index || old.0 == new.0)
}

/// The rule that lets a node's `index`th child take a step.
fn congruence(node: &Term, index: usize) -> &'static str {
    match (node.kind(), index) {
        _ if let Some(primitive) = node.applied_primitive() => rule_of(primitive),
        (Kind::App(..), 0) => "App1",
        (Kind::App(..), _) => "App2",
        (Kind::Fun(..), _) => "Abs",
        (Kind::If(Test::True, ..), _) => ["If", "IfThen", "IfElse"][index],
        (Kind::If(Test::Zero, ..), _) => ["Ifz", "IfzThen", "IfzElse"][index],
        (Kind::Binary(..), _) => ["Op1", "Op2"][index],
        (Kind::Let(..), _) => ["Let", "LetBody"][index],
        (Kind::Fix(..), _) => "FixBody",
        (Kind::Construct(..), _) => "Con",
        (Kind::Case(Casing::Selector(_), ..), _) => "Sel",
        (Kind::Case(..), 0) => "Case",
        (Kind::Case(..), _) => "CaseArm",
        (Kind::Print(..), _) => "Print",
        (pcf_syntax::leaf!(), _) => unreachable!("a leaf has no child"),
    }
}

fn axiom(rule: Rule, redex: &Term) -> &'static str {
    let is_zero = |term: &Term| Test::Zero.decide(term.kind()) == Some(true);
    match (redex.kind(), redex.applied_primitive()) {
        _ if rule == Rule::Lookup => "Lookup",
        (Kind::App(_, n), Some(Primitive::Pred)) => {
            if is_zero(n) {
                "PredZero"
            } else {
                "PredSucc"
            }
        }
        (Kind::App(_, n), Some(Primitive::IsZero)) => {
            if is_zero(n) {
                "IsZeroZero"
            } else {
                "IsZeroSucc"
            }
        }
        (Kind::App(..), Some(Primitive::Succ)) => "SuccNat",
        (Kind::App(..), None) => "AppAbs",
        (Kind::If(Test::Zero, n, ..), _) => {
            if is_zero(n) {
                "IfzZero"
            } else {
                "IfzSucc"
            }
        }
        (Kind::If(Test::True, b, ..), _) => {
            if matches!(b.kind(), Kind::Bool(true)) {
                "IfTrue"
            } else {
                "IfFalse"
            }
        }
        (Kind::Binary(..), _) => "OpNat",
        (Kind::Let(..), _) => "LetV",
        (Kind::Fix(..), _) => "Fix",
        (Kind::Fun(..), _) => "Eta",
        (Kind::Case(Casing::Selector(_), ..), _) => "SelCon",
        (Kind::Case(..), _) => "CaseCon",
        (Kind::Print(..), _) => "PrintNat",
        (pcf_syntax::leaf!() | Kind::Construct(..), _) => "Def",
    }
}

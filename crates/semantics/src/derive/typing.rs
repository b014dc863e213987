//! `Γ ⊢ M : σ`
//!
//! There is one rule for each form of term, so the tree has the term's shape. Inference supplies the types.

use super::{Derivation, Room, Tree, rule_of};
use pcf_syntax::{Casing, Kind, Name, Printer, Term, Test, Type, Typing, deep, grouped};

/// Of a term in a judgment, and of the variables in its context.
const LONGEST_TERM: usize = 300;
const MOST_VARIABLES: usize = 20;
/// Of a term in a crowded tree.
const MOST_NODES_SHOWN: u32 = 1_000;

/// For an ill-typed term, the tree as far as inference got, with `✗` on the rule that fails.
pub fn typing(printer: Printer, term: &Term, types: &Typing, room: &mut Room) -> Derivation {
    let assumption = |(name, ty): &(Name, Type)| Assumption { name: name.clone(), ty: ty.to_string() };
    let context = types.context.iter().map(assumption).collect();
    let tree = Builder { printer: printer.annotated(), types, context, room, has_failed: false }.tree(term, 0);
    let mut notes = Vec::new();
    if types.failed.is_some() {
        notes.push("The rule marked ✗ does not apply, so what is below it has no type.".to_owned());
    }
    room.finish(tree, notes)
}

struct Assumption {
    name: Name,
    ty: String,
}

struct Builder<'t, 'b> {
    printer: Printer,
    types: &'t Typing,
    /// The free variables, then the bound ones.
    context: Vec<Assumption>,
    room: &'t mut Room<'b>,
    has_failed: bool,
}

impl Builder<'_, '_> {
    fn assume(&mut self, name: &Name, id: usize) {
        self.context.push(Assumption { name: name.clone(), ty: self.type_of(id) });
    }

    fn type_of(&self, id: usize) -> String {
        self.types.types.get(&id).map_or("?".to_owned(), ToString::to_string)
    }

    fn tree(&mut self, term: &Term, height: usize) -> Tree {
        if !self.room.admits(height) {
            return Tree::cut();
        }
        let mut tree = match term.applied_primitive() {
            Some(primitive) => Tree::new(&format!("T-{}", rule_of(primitive)), self.judgment(term)),
            None => Tree::new(rule(term.kind()), self.judgment(term)),
        };
        self.room.holds(&tree);
        for (child, binders) in term.written_scopes().skip(usize::from(term.applied_primitive().is_some())) {
            if self.has_failed {
                break;
            }
            let outer = self.context.len();
            for binder in binders {
                self.assume(&binder.name, binder.id());
            }
            tree.push(deep(|| self.tree(child, height + 1)));
            self.context.truncate(outer);
        }
        if self.types.failed == Some(term.id()) {
            self.has_failed = true;
            tree.rule += " ✗";
        }
        tree
    }

    fn judgment(&self, term: &Term) -> String {
        let subject = if self.room.is_crowded() && term.size() > MOST_NODES_SHOWN {
            format!("(a term of {} nodes)", grouped(term.size()))
        } else {
            let reached = &self.context[self.context.len() - term.reach() as usize..];
            let scope: Vec<Name> = reached.iter().map(|assumption| assumption.name.clone()).collect();
            self.printer.sketch(&term.open(&scope), LONGEST_TERM)
        };
        let ty = self.type_of(term.id());
        format!("{} ⊢ {subject} : {ty}", self.assumptions().join(", ")).trim_start().to_owned()
    }

    /// The innermost assumptions. One that is shadowed is left out.
    fn assumptions(&self) -> Vec<String> {
        let first = self.context.len().saturating_sub(MOST_VARIABLES);
        let mut shown = if first > 0 { vec!["…".to_owned()] } else { Vec::new() };
        for (index, Assumption { name, ty }) in self.context.iter().enumerate().skip(first) {
            let is_shadowed = self.context[index + 1..].iter().any(|inner| inner.name == *name);
            if !is_shadowed {
                shown.push(format!("{name} : {ty}"));
            }
        }
        shown
    }
}

fn rule(kind: &Kind) -> &'static str {
    match kind {
        Kind::Var(_) | Kind::Free(_) => "T-Var",
        Kind::Global(..) => "T-Def",
        Kind::Nat(_) => "T-Nat",
        Kind::Bool(_) => "T-Bool",
        Kind::Primitive(_) => "T-Prim",
        Kind::Fun(..) => "T-Abs",
        Kind::App(..) => "T-App",
        Kind::Fix(..) => "T-Fix",
        Kind::Let(..) => "T-Let",
        Kind::Binary(..) => "T-Op",
        Kind::If(Test::Zero, ..) => "T-Ifz",
        Kind::If(Test::True, ..) => "T-If",
        Kind::Construct(..) => "T-Con",
        Kind::Case(Casing::Selector(_), ..) => "T-Sel",
        Kind::Case(..) => "T-Case",
        Kind::Print(..) => "T-Print",
    }
}

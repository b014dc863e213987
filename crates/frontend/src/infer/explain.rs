//! Type errors in words. Each points at both sides: the term that has a type, and what wanted another.

use super::store::{Clash, Node, Numbering, Ty, is_type_variable};
use super::{Inference, Untypable};
use pcf_syntax::{Binder, Diagnostic, Language, Notation, Operator, Span, Test, grouped, limits};

/// Why a term must have a certain type, with the place that says so.
#[derive(Clone, Copy)]
pub enum Demand<'t> {
    Annotation(Span),
    /// It is passed to this function.
    Argument(Span),
    /// It is applied to this argument.
    Function(Span),
    Operand(Operator, Span),
    Test(Test, Span),
    Connective(Span),
    /// It is the `else` of this `then`.
    Branch(Span),
    Recursion(&'t Binder),
    /// It is a top-level name whose definition has this free variable.
    Free(&'t str),
    /// It is a field of this constructor.
    Field(Span),
    /// It is an element, or the rest, of a list that starts with this.
    Element(Span),
    Rest(Span),
    /// It is matched against this pattern.
    Pattern(Span),
    /// It is a part of this pattern.
    Part(Span),
}

#[cold]
pub fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error(format!("the types here grow past the limit of {} nodes", grouped(limits::TYPE_SIZE)))
        .at(span, "too large to infer")
        .hint("a type can double with each polymorphic `let`; `--untyped` runs the program without inferring it")
}

impl Inference<'_> {
    #[cold]
    pub(super) fn uses_untypable(&self, item: usize, name: &str, span: Span) -> Untypable {
        let error = Diagnostic::error(format!("`{name}` has no type"))
            .at(span, "used here")
            .at(self.program.items[item].span, "defined here")
            .hint("`--untyped` runs a program without checking its types");
        Untypable { diagnostic: Box::new(error), cause: Some(item) }
    }

    #[cold]
    pub(super) fn explain(&mut self, clash: Clash, span: Span, found: Ty, wanted: Ty, demand: Demand) -> Diagnostic {
        let mut numbering = Numbering::default();
        let mut show = |ty| match self.store.export(ty, &mut numbering, 200) {
            Some(ty) => format!("`{ty}`"),
            None => "a very large type".to_owned(),
        };
        let has = show(found);
        let wants = show(wanted);
        let (title, other, because) = match demand {
            Demand::Free(name) => {
                return Diagnostic::error(format!("the free variable `{name}` would have two types"))
                    .at(span, format!("in this definition it is {has}, but elsewhere {wants}"))
                    .hint("a free variable has one type throughout; give one of the two another name");
            }
            Demand::Annotation(at) => {
                ("this term does not have its declared type".into(), at, format!("declared as {wants}"))
            }
            Demand::Argument(at) => {
                ("this argument has the wrong type".into(), at, format!("this function takes {wants}"))
            }
            Demand::Function(at) => {
                ("this term is not a function".into(), at, format!("applying it to this needs {wants}"))
            }
            Demand::Operand(operator, at) => {
                (format!("`{}` works on numbers", operator.symbol()), at, format!("this needs {wants}"))
            }
            Demand::Test(test, at) => {
                let subject = if test == Test::Zero { "a number" } else { "a Boolean" };
                (format!("`{}` tests {subject}", test.keyword()), at, format!("this needs {wants}"))
            }
            Demand::Connective(at) => {
                ("`&&`, `||` and `not` work on Booleans".into(), at, format!("this needs {wants}"))
            }
            Demand::Branch(at) => {
                ("the two branches have different types".into(), at, format!("this branch has type {wants}"))
            }
            Demand::Field(at) => {
                ("this field has the wrong type".into(), at, format!("this constructor takes {wants}"))
            }
            Demand::Element(at) => {
                ("the elements of a list have different types".into(), at, format!("this has type {wants}"))
            }
            Demand::Rest(at) => {
                ("this is not a list of the right type".into(), at, format!("after this, `::` needs {wants}"))
            }
            Demand::Pattern(at) => {
                ("a pattern does not fit what it is matched against".into(), at, format!("this matches {wants}"))
            }
            Demand::Part(at) => {
                ("a part of this pattern does not fit its place".into(), at, format!("the place needs {wants}"))
            }
            Demand::Recursion(Binder { name, span, .. }) => {
                (format!("`{name}` is used at a type it does not have"), *span, format!("its uses need {wants}"))
            }
        };
        let both_sides =
            |title: String| Diagnostic::error(title).at(span, format!("this has type {has}")).at(other, because);
        match clash {
            Clash::TooLarge => too_large(span),
            Clash::Infinite
                if matches!(self.store.node(found), Node::Data(_))
                    || matches!(self.store.node(wanted), Node::Data(_)) =>
            {
                both_sides("this term would need a type that contains itself".into())
                    .hint("are an element and a list mixed up? A type that contains itself is declared with `data`")
            }
            Clash::Infinite => {
                let way_out = match self.program.language {
                    Language::Pcf => "`--untyped` runs it anyway",
                    Language::Lambda => "the term still runs",
                };
                let hint =
                    format!("no simple type fits a function that takes or returns itself, as in `x x`; {way_out}");
                both_sides("this term would need a type that contains itself".into()).hint(hint)
            }
            Clash::Mismatch(found_part, wanted_part) => {
                let mut error = both_sides(title).hint(self.advice(found_part, wanted_part, demand));
                // A variable's type was settled elsewhere, and that may be the real mistake.
                let origin = self.store.origin(found_part);
                let is_apart_from = |shown: Span| !shown.contains(origin) && !origin.contains(shown);
                if is_apart_from(span) && is_apart_from(other) {
                    error = error.at(origin, "its type comes from here");
                }
                error
            }
        }
    }

    fn advice(&mut self, found: Ty, wanted: Ty, demand: Demand) -> String {
        let advice = match (self.store.node(found), self.store.node(wanted), demand) {
            (Node::Opaque(name, _), ..) | (_, Node::Opaque(name, _), _) if is_type_variable(&name) => {
                return format!(
                    "`{name}` stands for any type, so it is equal only to itself here; \
                     the built-in types are `Nat` and `Bool`"
                );
            }
            (Node::Opaque(name, _), ..) | (_, Node::Opaque(name, _), _) => {
                return format!(
                    "`{name}` is an opaque type, equal only to itself; the built-in types are `Nat` and `Bool`"
                );
            }
            (Node::Data(_), _, Demand::Operand(operator, _)) if operator.is_comparison() => {
                "only numbers can be compared; take data apart with `case`, or ask `null xs` for the empty list"
            }
            (Node::Data(data), _, Demand::Argument(_)) if data.0.notation == Notation::Tuple && !data.1.is_empty() => {
                "`f (a, b)` passes one pair; a function of two parameters is called as `f a b`"
            }
            (_, Node::Data(data), Demand::Argument(_)) if data.0.notation == Notation::Tuple && !data.1.is_empty() => {
                "this function takes one tuple: call it as `f (a, b)`"
            }
            (Node::Data(_), _, Demand::Function(_)) => {
                "data cannot be applied: has a constructor been given too many fields?"
            }
            (Node::Data(mine), Node::Data(other), _)
                if mine.0.name == other.0.name && mine.0.notation == Notation::Declared =>
            {
                "two declarations have this name, and each makes a type of its own"
            }
            (_, _, Demand::Element(_)) => "a list has one type of element; a tuple or a sum can mix types",
            (_, _, Demand::Rest(_)) => "`x :: xs` puts an element before a list; a list of two is `[x, y]`",
            (_, _, Demand::Pattern(_) | Demand::Part(_)) => {
                "all the patterns match values of one type; a `case` inside an arm needs parentheses"
            }
            (Node::Bool, _, Demand::Test(Test::Zero, _)) => "to test a Boolean, write `if`",
            (Node::Nat, _, Demand::Test(Test::True, _)) => "to test a number for zero, write `ifz n` or `if n == 0`",
            (Node::Bool, _, Demand::Operand(Operator::Equal | Operator::NotEqual, _)) => {
                "only numbers can be compared; test a Boolean with `if`"
            }
            (Node::Bool, _, Demand::Operand(operator, _)) if operator.is_comparison() => {
                "comparisons do not chain: write `a < b && b < c`"
            }
            (_, _, Demand::Function(_)) => {
                "is there one argument too many, or a missing operator? An indented line continues the one before it"
            }
            (Node::Arrow(..), ..) => "is an argument missing? `f g x` passes `g` and `x` to `f`; `f (g x)` passes one",
            (_, Node::Arrow(..), _) => {
                "a function is needed here: is a `fun` or a parameter missing, or an argument out of order?"
            }
            (_, _, Demand::Branch(_)) => "a test is one term with one type, whichever branch it takes",
            (Node::Data(_), ..) | (_, Node::Data(_), _) => "constructors make data, and `case` takes it apart",
            _ => "numbers and Booleans do not mix: `if b then 1 else 0` and `n != 0` convert them",
        };
        advice.to_owned()
    }
}

//! Propositional formulas. Each is stored once, so two are equal when their numbers are.

use pcf_syntax::{Name, deep};
use rustc_hash::FxHashMap;

/// A formula's number is greater than those of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Atom(Name),
    True,
    False,
    /// It means `τ ⇒ ⊥`, but has rules of its own.
    Not(Formula),
    And(Formula, Formula),
    Or(Formula, Formula),
    Implies(Formula, Formula),
}

/// `Γ ⊢ τ`
#[derive(Clone, Debug)]
pub struct Sequent {
    pub assumptions: Vec<Formula>,
    pub goal: Formula,
}

#[derive(Clone)]
pub struct Formulas {
    shapes: Vec<Shape>,
    numbers: FxHashMap<Shape, Formula>,
}

/// How tightly a formula is written, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Implication,
    Disjunction,
    Conjunction,
    Negation,
}

impl Formula {
    pub const FALSE: Formula = Formula(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Default for Formulas {
    fn default() -> Self {
        let mut formulas = Formulas { shapes: Vec::new(), numbers: FxHashMap::default() };
        formulas.add(Shape::False);
        formulas
    }
}

impl Formulas {
    pub fn add(&mut self, shape: Shape) -> Formula {
        *self.numbers.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Formula(self.shapes.len() as u32 - 1)
        })
    }

    pub fn find(&self, shape: &Shape) -> Option<Formula> {
        self.numbers.get(shape).copied()
    }

    pub fn shape(&self, formula: Formula) -> &Shape {
        &self.shapes[formula.index()]
    }

    pub fn count(&self) -> usize {
        self.shapes.len()
    }

    /// Parts come before the whole.
    pub fn all(&self) -> impl Iterator<Item = Formula> + use<> {
        (0..self.shapes.len() as u32).map(Formula)
    }

    /// In order of first appearance.
    pub fn atoms(&self) -> impl Iterator<Item = (Formula, &Name)> {
        self.all().filter_map(|formula| match self.shape(formula) {
            Shape::Atom(name) => Some((formula, name)),
            _ => None,
        })
    }

    /// The two sides of `τ ⇒ σ`, or of `¬τ` read as `τ ⇒ ⊥`.
    pub fn implication(&self, formula: Formula) -> Option<(Formula, Formula)> {
        match *self.shape(formula) {
            Shape::Implies(antecedent, consequent) => Some((antecedent, consequent)),
            Shape::Not(negated) => Some((negated, Formula::FALSE)),
            _ => None,
        }
    }

    pub fn print(&self, formula: Formula) -> String {
        let mut out = String::new();
        self.write(formula, Level::Implication, &mut out);
        out
    }

    pub fn print_sequent(&self, assumptions: &[Formula], goal: Formula) -> String {
        let assumptions: Vec<String> = assumptions.iter().map(|&assumption| self.print(assumption)).collect();
        format!("{} ⊢ {}", assumptions.join(", "), self.print(goal)).trim_start().to_owned()
    }

    /// Books differ on how a chain of `∧` or of `∨` groups, so it gets all its parentheses.
    fn write(&self, formula: Formula, least: Level, out: &mut String) {
        let (level, sign, left, right) = match *self.shape(formula) {
            Shape::Atom(ref name) => return out.push_str(name),
            Shape::True => return out.push('⊤'),
            Shape::False => return out.push('⊥'),
            Shape::Not(negated) => {
                out.push('¬');
                return deep(|| self.write(negated, Level::Negation, out));
            }
            Shape::And(a, b) => (Level::Conjunction, " ∧ ", (a, Level::Negation), (b, Level::Negation)),
            Shape::Or(a, b) => (Level::Disjunction, " ∨ ", (a, Level::Conjunction), (b, Level::Conjunction)),
            Shape::Implies(a, b) => (Level::Implication, " ⇒ ", (a, Level::Disjunction), (b, Level::Implication)),
        };
        if level < least {
            out.push('(');
        }
        deep(|| self.write(left.0, left.1, out));
        out.push_str(sign);
        deep(|| self.write(right.0, right.1, out));
        if level < least {
            out.push(')');
        }
    }
}

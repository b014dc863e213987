//! Folding, the reverse of unfolding: a part that is α-equal to a definition is shown as its name, and a Church numeral
//! as its number.
//!
//! ```text
//! 2 * (fix f. fun n. ifz n then 1 else n * f (n - 1)) (2 - 1)      2 * Fact (2 - 1)
//! ```

use crate::church;
use pcf_syntax::{Binder, Class, Classes, Expander, Kind, Language, Name, Program, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// The latest definitions in scope that are looked for, besides those that the term uses.
const MOST_NAMES: usize = 500;

pub struct Abbreviations {
    classes: Classes,
    /// Earliest first.
    by_class: FxHashMap<Class, Vec<Abbreviation>>,
    /// Every name that is defined or free. A number among them is no numeral.
    taken: FxHashSet<Name>,
    has_numerals: bool,
    /// Whether the program counts, so that `λx y. y` is more likely 0 than a choice.
    has_zero: bool,
}

struct Abbreviation {
    name: Term,
    /// The term that it stands for.
    term: Term,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Plain,
    Recursive,
    /// A recursive function after its `fix` step, which is still that function.
    Unrolled,
}

/// What folding must leave in sight, by position.
#[derive(Clone, Copy, Default)]
pub struct Keep {
    pub redex: Option<u32>,
    /// A part that has just been written out, by its author or by a step.
    pub written: Option<u32>,
    /// Whether a recursive function is told from its unrolling.
    pub unrollings: bool,
}

pub struct Folded {
    pub term: Term,
    /// For each position in it, the position in the term that was folded.
    origins: Option<Vec<u32>>,
}

impl Folded {
    /// A term in which nothing is folded.
    pub fn plain(term: Term) -> Folded {
        Folded { term, origins: None }
    }

    /// Where a part has come to stand, unless it is hidden in a name.
    pub fn position_of(&self, original: u32) -> Option<u32> {
        let Some(origins) = &self.origins else { return Some(original) };
        origins.binary_search(&original).ok().map(|position| position as u32)
    }
}

impl Abbreviations {
    /// For showing what becomes of the `roots`, where the items `in_scope` can be named.
    pub fn new(program: &Program, roots: &[usize], mut in_scope: Vec<usize>) -> Abbreviations {
        let is_used = program.reachable(roots);
        let used: Vec<usize> = (0..program.items.len()).filter(|item| is_used[*item]).collect();
        in_scope.sort_unstable();
        let latest = &in_scope[in_scope.len().saturating_sub(MOST_NAMES)..];
        let terms = |items: Vec<usize>| items.into_iter().map(|item| &program.items[item].term);
        let own = used.iter().copied().filter(|item| *item >= program.first_own).collect();
        let mut abbreviations = Abbreviations {
            classes: Classes::new(program),
            by_class: FxHashMap::default(),
            taken: terms(used.clone()).flat_map(Term::free_variables).map(|(name, _)| name.clone()).collect(),
            has_numerals: program.language == Language::Lambda,
            has_zero: terms(own)
                .flat_map(Term::subterms)
                .any(|part| is_in_digits(part) || church::numeral(part) > Some(1)),
        };
        // Of two definitions with one name, the one in scope has it.
        let mut named: Vec<usize> = latest.iter().chain(used.iter().rev()).copied().collect();
        named.retain(|item| program.items[*item].name.clone().is_some_and(|name| abbreviations.taken.insert(name)));
        named.sort_unstable();
        let mut expander = program.looks_ahead.then(|| Expander::new(program));
        for item in named {
            let name = program.reference(item);
            abbreviations.define(&name, &program.items[item].term);
            // The strong orders write definitions that need each other as one `fix`.
            if let Some(expander) = &mut expander {
                abbreviations.define(&name, &expander.expand(&name));
            }
        }
        abbreviations
    }

    fn define(&mut self, name: &Term, term: &Term) {
        self.classes.of(name);
        // After `n = 3`, not every 3 is `n`.
        if term.size() == 1 {
            return;
        }
        let mut add = |term: Term, role| {
            let class = self.classes.of(&term);
            self.by_class.entry(class).or_default().push(Abbreviation { name: name.clone(), term, role });
        };
        match term.kind() {
            Kind::Fix(_, body) if term.is_function() => {
                add(term.clone(), Role::Recursive);
                add(body.instantiate(term), Role::Unrolled);
            }
            Kind::Fix(..) => add(term.clone(), Role::Recursive),
            _ => add(term.clone(), Role::Plain),
        }
    }

    pub fn fold(&self, term: &Term, keep: Keep) -> Folded {
        let mut folder = Folder { abbreviations: self, keep, origins: Vec::new(), binders: Vec::new() };
        let (term, _) = folder.part(term, 0, Place { is_written: false, is_continuation: false });
        Folded { term, origins: Some(folder.origins) }
    }

    /// Of several names for one term, the one that it came from, as far as its first binder tells.
    fn choose(&self, term: &Term, class: Option<Class>, allows: impl Fn(Role) -> bool) -> Option<Term> {
        let known = class.and_then(|class| self.by_class.get(&class)).map_or(&[][..], Vec::as_slice);
        let latest = |fits: fn(&Binder, &Binder) -> bool| {
            let is_alike = |other: &Term| first_binder(other).zip(first_binder(term)).is_none_or(|(a, b)| fits(a, b));
            known.iter().rfind(|it| allows(it.role) && is_alike(&it.term)).map(|it| it.name.clone())
        };
        let numeral = || self.numeral(term).filter(|_| allows(Role::Plain) || is_in_digits(term));
        latest(|a, b| a.span == b.span)
            .or_else(|| numeral().filter(|_| is_in_digits(term)))
            .or_else(|| latest(|a, b| a.name == b.name))
            .or_else(numeral)
            .or_else(|| latest(|_, _| true))
    }

    fn numeral(&self, term: &Term) -> Option<Term> {
        let n = if self.has_numerals { church::numeral(term)? } else { return None };
        let is_meant = n > 0 || self.has_zero || is_in_digits(term);
        (is_meant && !self.taken.contains(n.to_string().as_str())).then(|| Kind::Nat(n.into()).into())
    }
}

fn first_binder(term: &Term) -> Option<&Binder> {
    term.kind().child(0)?.1.first().map(|binder| &**binder)
}

/// Whether a term is a Church numeral that its author wrote as a number, whose place its binders then have.
fn is_in_digits(term: &Term) -> bool {
    let Kind::Fun(successor, body) = term.kind() else { return false };
    matches!(body.kind(), Kind::Fun(zero, _) if zero.span == successor.span && zero.span != pcf_syntax::Span::NONE)
}

#[derive(Clone, Copy)]
struct Place {
    /// Inside [`Keep::written`].
    is_written: bool,
    /// The further parameters of a function, the rest of a list, or the knot of a shared variable: no term by itself.
    is_continuation: bool,
}

struct Folder<'f> {
    abbreviations: &'f Abbreviations,
    keep: Keep,
    origins: Vec<u32>,
    /// The names around the current part, which would capture an abbreviation.
    binders: Vec<Name>,
}

impl Folder<'_> {
    /// The part folded, and its class if a definition has a part like it.
    fn part(&mut self, term: &Term, position: u32, mut place: Place) -> (Term, Option<Class>) {
        place.is_written |= self.keep.written == Some(position);
        self.origins.push(position);
        let after_root = self.origins.len();
        let (inside, classes) = deep(|| self.children(term, position, place));
        let class = classes.and_then(|classes| self.abbreviations.classes.find(term, classes));
        match self.name(term, class, position, place) {
            Some(name) => {
                self.origins.truncate(after_root);
                (name, class)
            }
            None => (inside, class),
        }
    }

    fn children(&mut self, term: &Term, position: u32, place: Place) -> (Term, Option<Vec<Class>>) {
        let mut classes = Vec::new();
        let mut next = position + 1;
        let folded = term.map_children(|child, _| {
            let outer = self.binders.len();
            // `let k = k in …` would mislead too.
            let scope = if let Kind::Let(..) = term.kind() { 1 } else { classes.len() };
            let binders = term.kind().child(scope).map_or(&[][..], |(_, binders)| binders);
            self.binders.extend(binders.iter().map(|binder| binder.name.clone()));
            let is_continuation = match (term.kind(), child.kind()) {
                (Kind::Fun(..), Kind::Fun(..)) => !is_in_digits(child),
                (Kind::Construct(constructor, _), Kind::Construct(..)) => constructor.is_cons() && classes.len() == 1,
                (Kind::Let(..), Kind::Fix(..)) => classes.is_empty() && !child.is_function(),
                _ => false,
            };
            let (folded, class) = self.part(child, next, Place { is_continuation, ..place });
            self.binders.truncate(outer);
            classes.push(class);
            next += child.size();
            folded
        });
        (folded, classes.into_iter().collect())
    }

    fn name(&self, term: &Term, class: Option<Class>, position: u32, place: Place) -> Option<Term> {
        let holds_redex = self.keep.redex.is_some_and(|redex| position < redex && redex - position < term.size());
        let is_whole_result = position == 0 && matches!(term.kind(), Kind::Construct(..));
        if term.size() == 1 || holds_redex || place.is_continuation || is_whole_result {
            return None;
        }
        let allows = |role| match role {
            Role::Plain => !place.is_written && self.keep.redex != Some(position),
            Role::Recursive => self.keep.written != Some(position),
            Role::Unrolled => self.keep.written != Some(position) && !self.keep.unrollings,
        };
        let name = self.abbreviations.choose(term, class, allows)?;
        let is_captured = matches!(name.kind(), Kind::Global(_, name) if self.binders.contains(name));
        (!is_captured).then_some(name)
    }
}

//! The shared variables of a reduction by need, and how they are shown: as `let`s around the term, each after those
//! it mentions. One that mentions itself is a `fix`, with the others on its cycle inside it.
//!
//! Inside the reduction a shared variable is a top-level name numbered past the program's own, so it is closed and
//! substitution passes it by.

use super::weak::Frame;
use super::with_child;
use pcf_syntax::{Binder, Kind, Name, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Heap {
    cells: FxHashMap<u32, Term>,
    /// The names in use, so that a variable keeps its own from step to step.
    names: FxHashSet<Name>,
    /// The number of the program's items, and of the next variable.
    items: u32,
    next: u32,
}

fn variable(term: &Term) -> Option<(u32, &Name)> {
    if let Kind::Global(number, name) = term.kind() { Some((*number, name)) } else { None }
}

impl Heap {
    pub fn new(items: u32) -> Heap {
        Heap { cells: FxHashMap::default(), names: FxHashSet::default(), items, next: items }
    }

    /// A new variable for `content`, named after `hint`.
    pub fn bind(&mut self, hint: &str, content: &Term) -> Term {
        let stem = Some(hint.trim_end_matches(|c: char| c.is_ascii_digit()))
            .filter(|stem| stem.starts_with(char::is_alphabetic))
            .unwrap_or("x");
        let mut candidates = [hint.into()].into_iter().chain((1u32..).map(|n| Name::from(format!("{stem}{n}"))));
        let name = candidates.find(|name| self.names.insert(name.clone())).unwrap_or_default();
        self.cells.insert(self.next, content.clone());
        self.next += 1;
        Kind::Global(self.next - 1, name).into()
    }

    pub fn content(&self, term: &Term) -> Option<Term> {
        self.cells.get(&variable(term)?.0).cloned()
    }

    pub fn set(&mut self, term: &Term, content: Term) {
        self.cells.extend(variable(term).map(|(number, _)| (number, content)));
    }

    /// The whole term, and the position of the hole in it. Variables that nothing mentions any more are dropped.
    pub fn show(&mut self, context: &[Frame], hole: &Term) -> (Term, Option<u32>) {
        // The part that has the hole: the variable it is bound to, if any, and the hole's position in it.
        let mut term = hole.clone();
        let mut position = 0u32;
        let mut holder = None;
        for frame in context.iter().rev() {
            match frame {
                Frame::Child(parent, index) => {
                    let before = parent.kind().children().take(*index).map(|(child, _)| child.size());
                    position = before.fold(position.saturating_add(1), u32::saturating_add);
                    term = with_child(parent, *index, &term);
                }
                Frame::Cell(variable) => {
                    holder = holder.or(Some((self::variable(variable).map(|found| found.0), position)));
                    self.set(variable, std::mem::replace(&mut term, variable.clone()));
                }
                Frame::Definition(_) => {}
            }
        }
        if self.cells.is_empty() || term.size() > super::LARGEST_TERM {
            return (term, Some(position));
        }
        let mut layout = Layout {
            cells: &self.cells,
            placed: FxHashMap::default(),
            bindings: Vec::new(),
            seen: FxHashMap::default(),
            work: 0,
        };
        layout.visit(&term);
        let bindings = std::mem::take(&mut layout.bindings);
        let mut writer = Writer { levels: FxHashMap::default(), hole: holder.unwrap_or((None, position)), found: None };
        let shown = writer.lets(&bindings, None, &term, 0, 0);
        // An evaluated top-level name may be needed again, and what it mentions with it.
        for (_, content) in self.cells.iter().filter(|(number, _)| **number < self.items) {
            layout.visit(content);
        }
        let live = layout.seen;
        self.cells.retain(|number, _| *number < self.items || live.contains_key(number));
        self.names = live.into_values().collect();
        (shown, writer.found)
    }
}

/// `let name = content`, or `let name = fix name. let inner in content`.
struct Binding {
    number: u32,
    name: Name,
    content: Term,
    inner: Option<Vec<Binding>>,
    /// The variables being laid out that it mentions, directly or not.
    needs: Vec<u32>,
}

/// Orders the variables, depth first.
struct Layout<'h> {
    cells: &'h FxHashMap<u32, Term>,
    /// For each variable in scope, what it needs.
    placed: FxHashMap<u32, Vec<u32>>,
    bindings: Vec<Binding>,
    seen: FxHashMap<u32, Name>,
    work: u32,
}

impl Layout<'_> {
    /// Brings into scope what a term mentions, and gives the open variables that it needs.
    fn visit(&mut self, term: &Term) -> Vec<u32> {
        let mut needs: Vec<u32> = Vec::new();
        for (number, name) in term.subterms().filter_map(|(part, _)| variable(part)) {
            let Some(content) = self.cells.get(&number) else { continue };
            self.seen.insert(number, name.clone());
            if !self.placed.contains_key(&number) {
                deep(|| self.place(number, name, content));
            }
            needs.extend(self.placed[&number].iter().filter(|open| !needs.contains(open)).copied().collect::<Vec<_>>());
        }
        needs
    }

    fn place(&mut self, number: u32, name: &Name, content: &Term) {
        let first = self.bindings.len();
        self.placed.insert(number, vec![number]);
        // Past this size the term will not be shown anyway.
        self.work = self.work.saturating_add(content.size());
        let mut needs = if self.work > super::LARGEST_TERM { Vec::new() } else { self.visit(content) };
        let inner = needs.contains(&number).then(|| {
            let (inner, outer): (Vec<_>, Vec<_>) =
                self.bindings.split_off(first).into_iter().partition(|binding| binding.needs.contains(&number));
            for binding in &inner {
                self.placed.remove(&binding.number);
            }
            self.bindings.extend(outer);
            inner
        });
        needs.retain(|open| *open != number);
        self.placed.insert(number, needs.clone());
        self.bindings.push(Binding { number, name: name.clone(), content: content.clone(), inner, needs });
    }
}

/// Writes the `let`s, turning shared variables into bound ones.
struct Writer {
    levels: FxHashMap<u32, u32>,
    hole: (Option<u32>, u32),
    found: Option<u32>,
}

impl Writer {
    /// `body`, which is the content of `owner`, under `bindings`; it will stand at this depth and position.
    fn lets(&mut self, bindings: &[Binding], owner: Option<u32>, body: &Term, depth: u32, position: u32) -> Term {
        let Some((Binding { number, name, content, inner, .. }, rest)) = bindings.split_first() else {
            if self.hole.0 == owner {
                self.found = self.found.or(position.checked_add(self.hole.1));
            }
            let level =
                |leaf: &Kind| if let Kind::Global(number, _) = leaf { self.levels.get(number).copied() } else { None };
            return body.map_leaves(&mut |leaf, inside| Some(Kind::Var(depth + inside - level(leaf)? - 1).into()));
        };
        deep(|| {
            self.levels.insert(*number, depth);
            let bound = match inner {
                Some(inner) => Kind::Fix(
                    Binder::named(name.clone()),
                    self.lets(inner, Some(*number), content, depth + 1, position.saturating_add(2)),
                )
                .into(),
                None => self.lets(&[], Some(*number), content, depth, position.saturating_add(1)),
            };
            let body = self.lets(rest, owner, body, depth + 1, position.saturating_add(1).saturating_add(bound.size()));
            Kind::Let(Binder::named(name.clone()), bound, body).into()
        })
    }
}

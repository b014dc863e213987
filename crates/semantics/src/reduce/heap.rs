//! The shared variables of a reduction by need, and how they are shown: as `let`s around the term, each after those
//! it mentions. One that mentions itself is a `fix`, with the others on its cycle inside it.
//!
//! Inside the reduction a shared variable is a top-level name numbered past the program's own, so it is closed and
//! substitution passes it by.

use super::LARGEST_TERM;
use super::weak::Frame;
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

/// Where the hole is: in the content of a variable or else in the term itself, and at which position there.
#[derive(Clone, Copy)]
struct Hole {
    owner: Option<u32>,
    position: u32,
}

fn number_of(term: &Term) -> Option<u32> {
    if let Kind::Global(number, _) = term.kind() { Some(*number) } else { None }
}

impl Heap {
    pub fn new(items: u32) -> Heap {
        Heap { cells: FxHashMap::default(), names: FxHashSet::default(), items, next: items }
    }

    /// A new variable for `content`, named after `hint`.
    pub fn bind(&mut self, hint: &str, content: &Term) -> Term {
        let stem = hint.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = if stem.starts_with(char::is_alphabetic) { stem } else { "x" };
        let mut name = Name::from(hint);
        let mut suffix = 0;
        while self.names.contains(&name) {
            suffix += 1;
            name = format!("{stem}{suffix}").into();
        }
        let number = self.next;
        self.next += 1;
        self.names.insert(name.clone());
        self.cells.insert(number, content.clone());
        Kind::Global(number, name).into()
    }

    pub fn content(&self, variable: &Term) -> Option<Term> {
        self.cells.get(&number_of(variable)?).cloned()
    }

    pub fn set(&mut self, variable: &Term, content: Term) {
        if let Some(number) = number_of(variable) {
            self.cells.insert(number, content);
        }
    }

    /// The whole term, and the position of the hole in it. Variables that nothing mentions any more are dropped.
    pub fn show(&mut self, context: &[Frame], hole: &Term) -> (Term, Option<u32>) {
        let (term, hole) = self.plug(context, hole);
        if self.cells.is_empty() || term.size() > LARGEST_TERM {
            return (term, Some(hole.position));
        }
        let mut layout = Layout::new(&self.cells);
        layout.visit(&term);
        let bindings = std::mem::take(&mut layout.bindings);
        let mut writer = Writer { levels: FxHashMap::default(), hole, found: None };
        let shown = writer.lets(&bindings, None, &term, 0, 0);

        // An evaluated top-level name may be needed again, and what it mentions with it.
        for (number, content) in &self.cells {
            if *number < self.items {
                layout.visit(content);
            }
        }
        let live = layout.seen;
        self.cells.retain(|number, _| *number < self.items || live.contains_key(number));
        self.names = live.into_values().collect();
        (shown, writer.found)
    }

    /// Fills the context from the inside out, which also brings the variables being evaluated up to date.
    fn plug(&mut self, context: &[Frame], content: &Term) -> (Term, Hole) {
        let mut term = content.clone();
        let mut hole = Hole { owner: None, position: 0 };
        for frame in context.iter().rev() {
            match frame {
                Frame::Child(parent, index) => {
                    if hole.owner.is_none() {
                        hole.position = hole.position.saturating_add(parent.position_of_child(*index));
                    }
                    term = parent.with_child(*index, &term);
                }
                Frame::Cell(variable) => {
                    hole.owner = hole.owner.or(number_of(variable));
                    self.set(variable, term);
                    term = variable.clone();
                }
                Frame::Definition(_) => {}
            }
        }
        (term, hole)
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
    /// The nodes laid out so far.
    size: u32,
}

impl<'h> Layout<'h> {
    fn new(cells: &'h FxHashMap<u32, Term>) -> Self {
        Layout { cells, placed: FxHashMap::default(), bindings: Vec::new(), seen: FxHashMap::default(), size: 0 }
    }

    /// Brings into scope what a term mentions, and gives the variables still being laid out that it needs.
    fn visit(&mut self, term: &Term) -> Vec<u32> {
        let mut needs: Vec<u32> = Vec::new();
        for part in term.subterms() {
            let Kind::Global(number, name) = part.kind() else { continue };
            let Some(content) = self.cells.get(number) else { continue };
            self.seen.insert(*number, name.clone());
            if !self.placed.contains_key(number) {
                deep(|| self.place(*number, name, content));
            }
            for open in &self.placed[number] {
                if !needs.contains(open) {
                    needs.push(*open);
                }
            }
        }
        needs
    }

    fn place(&mut self, number: u32, name: &Name, content: &Term) {
        let first = self.bindings.len();
        self.placed.insert(number, vec![number]);
        // Past this size the term will not be shown anyway.
        self.size = self.size.saturating_add(content.size());
        let mut needs = if self.size > LARGEST_TERM { Vec::new() } else { self.visit(content) };
        let inner = if needs.contains(&number) { Some(self.take_cycle(number, first)) } else { None };
        needs.retain(|open| *open != number);
        self.placed.insert(number, needs.clone());
        self.bindings.push(Binding { number, name: name.clone(), content: content.clone(), inner, needs });
    }

    /// Takes out the bindings from `first` on that need this variable, since they must go inside its `fix`.
    fn take_cycle(&mut self, number: u32, first: usize) -> Vec<Binding> {
        let cycle: Vec<Binding> =
            self.bindings.extract_if(first.., |binding| binding.needs.contains(&number)).collect();
        for binding in &cycle {
            self.placed.remove(&binding.number);
        }
        cycle
    }
}

/// Writes the `let`s, turning shared variables into bound ones.
struct Writer {
    /// For each variable, the number of binders outside its own.
    levels: FxHashMap<u32, u32>,
    hole: Hole,
    /// The hole's position in the whole term.
    found: Option<u32>,
}

impl Writer {
    /// `body`, which is the content of `owner`, under `bindings`; it will stand at this depth and position.
    fn lets(&mut self, bindings: &[Binding], owner: Option<u32>, body: &Term, depth: u32, position: u32) -> Term {
        let Some((first, rest)) = bindings.split_first() else { return self.body(owner, body, depth, position) };
        let Binding { number, name, content, inner, .. } = first;
        deep(|| {
            self.levels.insert(*number, depth);
            let after_let = position.saturating_add(1);
            let bound = match inner {
                Some(inner) => {
                    let inside = self.lets(inner, Some(*number), content, depth + 1, after_let.saturating_add(1));
                    Kind::Fix(Binder::named(name.clone()), inside).into()
                }
                None => self.body(Some(*number), content, depth, after_let),
            };
            let body = self.lets(rest, owner, body, depth + 1, after_let.saturating_add(bound.size()));
            Kind::Let(Binder::named(name.clone()), bound, body).into()
        })
    }

    fn body(&mut self, owner: Option<u32>, body: &Term, depth: u32, position: u32) -> Term {
        if self.hole.owner == owner && self.found.is_none() {
            self.found = position.checked_add(self.hole.position);
        }
        body.map_leaves(&mut |leaf, binders_inside| {
            let Kind::Global(number, _) = leaf else { return None };
            let level = self.levels.get(number)?;
            Some(Kind::Var(depth + binders_inside - level - 1).into())
        })
    }
}

//! Positions in a term. Subterms are numbered in the order they are written, from 0 for the whole term:
//!
//! ```text
//! (fun x. x) y      0: the application    1: fun x. x    2: x    3: y
//! ```

use crate::{Budget, Exhausted, Name, Term};

/// Where two terms part.
#[derive(Debug)]
pub struct Difference {
    /// What each side has there.
    pub sides: [Term; 2],
    /// How many places were compared and found alike before it.
    pub alike: u64,
}

/// One step down from a node: the node, and which of its children.
pub type Descent<'t> = (&'t Term, usize);

impl Term {
    /// Every subterm, by position.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            let first = pending.len();
            pending.extend(term.kind().children().map(|(child, _)| child));
            pending[first..].reverse();
            Some(term)
        })
    }

    /// The position of the `index`th child.
    pub fn position_of_child(&self, index: usize) -> u32 {
        let mut position = 1u32;
        for (earlier, _) in self.kind().children().take(index) {
            position = position.saturating_add(earlier.size());
        }
        position
    }

    /// The subterm that these indices of children lead to, and its position.
    pub fn follow(&self, path: &[usize]) -> (&Term, u32) {
        let mut part = self;
        let mut position = 0u32;
        for index in path {
            position = position.saturating_add(part.position_of_child(*index));
            part = part.kind().child(*index).expect("the path is in the term").0;
        }
        (part, position)
    }

    /// The way down to a position, and the subterm there.
    pub fn path_to(&self, mut position: u32) -> (Vec<Descent<'_>>, &Term) {
        assert!(position < self.size());
        let mut path = Vec::new();
        let mut term = self;
        while position > 0 {
            // Skip the node itself, and then each child that ends before the position.
            position -= 1;
            for (index, (child, _)) in term.kind().children().enumerate() {
                if position < child.size() {
                    path.push((term, index));
                    term = child;
                    break;
                }
                position -= child.size();
            }
        }
        (path, term)
    }

    /// The subterm at a position, with the variables that are bound around it turned into their names.
    pub fn subterm_at(&self, position: u32) -> Term {
        let (path, subterm) = self.path_to(position);
        let mut scope: Vec<Name> = Vec::new();
        for (parent, index) in path {
            if let Some((_, binders)) = parent.kind().child(index) {
                scope.extend(binders.iter().map(|binder| binder.name.clone()));
            }
        }
        subterm.open(&scope)
    }

    /// The first position at which two terms are not α-equal, or give one binder different types.
    pub fn first_difference(&self, other: &Term, budget: &Budget) -> Result<Option<Difference>, Exhausted> {
        for (position, (mine, theirs)) in (0..).zip(self.subterms().zip(other.subterms())) {
            budget.check_now_and_then(position.into())?;
            if !mine.kind().matches(theirs.kind()) || !annotations_agree(mine, theirs) {
                let sides = [self.subterm_at(position), other.subterm_at(position)];
                return Ok(Some(Difference { sides, alike: position.into() }));
            }
        }
        Ok(None)
    }

    /// The term with the subterm at a position replaced. `new` is in the scope of the binders around that position.
    pub fn replace_at(&self, position: u32, new: Term) -> Term {
        let (path, _) = self.path_to(position);
        let mut rebuilt = new;
        for (parent, index) in path.into_iter().rev() {
            rebuilt = parent.with_child(index, &rebuilt);
        }
        rebuilt
    }
}

/// Of the names that two like nodes bind. A binder without a type agrees with any.
fn annotations_agree(mine: &Term, theirs: &Term) -> bool {
    let binders = |term| Term::kind(term).scopes().flat_map(|(_, binders)| binders);
    binders(mine).zip(binders(theirs)).all(|(mine, theirs)| match (&mine.annotation, &theirs.annotation) {
        (Some(mine), Some(theirs)) => mine.ty == theirs.ty,
        (None, _) | (_, None) => true,
    })
}

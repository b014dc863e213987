//! Keeps a printed pure term from being read one letter to a variable.
//!
//! That reading is taken where it binds a free name: the `xx` of `λx. xx`, or the `x` of `λxy. x`. Renaming the binder
//! leaves it nothing to bind.

use crate::spelling::{first_letter, is_one_letter, is_word, letters};
use rustc_hash::{FxHashMap, FxHashSet};

/// The free names that binders could take letter by letter, each under its first letter.
#[derive(Default)]
pub struct AtRisk<'t>(FxHashMap<&'t str, Vec<&'t str>>);

/// What binds a name.
#[derive(Clone, Copy)]
pub enum Binding {
    Parameter {
        is_mentioned: bool,
    },
    /// A defined name is matched whole, inside a longer one too.
    Definition,
}

impl<'t> AtRisk<'t> {
    pub fn among(free: &FxHashSet<&'t str>, binders: &FxHashSet<&'t str>) -> Self {
        let mut at_risk = AtRisk::default();
        if free.is_empty() {
            return at_risk;
        }
        let bound: FxHashSet<&str> = binders.iter().flat_map(|binder| letters(binder)).collect();
        for name in free {
            if letters(name).all(|letter| bound.contains(letter)) {
                at_risk.0.entry(first_letter(name)).or_default().push(name);
            }
        }
        at_risk
    }

    /// The free names that must not occur under a binder.
    pub fn under(&self, binder: &str, binding: Binding) -> Vec<&'t str> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let starting_with = |letter| self.0.get(letter).into_iter().flatten().copied();
        match binding {
            Binding::Parameter { is_mentioned } if is_word(binder, is_mentioned) => Vec::new(),
            Binding::Parameter { .. } => letters(binder).flat_map(starting_with).collect(),
            Binding::Definition => starting_with(first_letter(binder))
                .filter(|name| !is_one_letter(name) && name.starts_with(binder))
                .collect(),
        }
    }
}

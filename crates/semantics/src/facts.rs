//! What an exercise asks of a term: its variables, its length, its subterms and its redexes.

use crate::reduce::Rules;
use pcf_syntax::{Binder, Budget, Exhausted, Grown, Kind, Name, Printer, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each list is in order of first appearance, and has nothing twice.
#[derive(Debug)]
pub struct Facts {
    pub name: Option<Name>,
    pub term: String,
    pub free: Vec<String>,
    pub bound: Vec<String>,
    pub length: u64,
    pub subterms: Vec<String>,
    pub redexes: Vec<String>,
    pub is_head_normal: bool,
    /// Whether every binder is used.
    pub is_lambda_i: bool,
}

#[derive(Default)]
struct Distinct {
    seen: FxHashSet<String>,
    list: Vec<String>,
}

impl Distinct {
    fn add(&mut self, text: &str) {
        if self.seen.insert(text.to_owned()) {
            self.list.push(text.to_owned());
        }
    }
}

impl Facts {
    /// For a term without top-level names.
    pub fn of(name: Option<Name>, term: &Term, printer: Printer, budget: &Budget) -> Result<Facts, Exhausted> {
        // A text of this size is kept twice.
        budget.hold(2 * term.size() as usize, Grown::Listing)?;
        let whole = printer.print_within(term, budget)?;
        let renamed: FxHashMap<usize, Name> = whole.renamed.into_iter().map(|it| (it.binder, it.new)).collect();
        let name_of = |binder: &Binder| renamed.get(&binder.id()).unwrap_or(&binder.name).clone();

        let [mut free, mut bound, mut subterms, mut redexes]: [Distinct; 4] = Default::default();
        let mut length = 0;
        let mut is_lambda_i = true;
        let mut bytes = 0;
        // Each part has its outer variables replaced by their names.
        let mut pending = vec![term.clone()];
        while let Some(part) = pending.pop() {
            budget.check()?;
            let text = printer.print_within(&part, budget)?.text;
            bytes += 2 * text.len();
            budget.hold(bytes, Grown::Listing)?;
            subterms.add(&text);
            if Rules::Beta.apply_to(&part) {
                redexes.add(&text);
            }
            if !matches!(part.kind(), Kind::App(..)) {
                length += 1;
            }
            let first = pending.len();
            for (child, binders) in part.written_scopes() {
                let names: Vec<Name> = binders.iter().map(|binder| name_of(binder)).collect();
                for (name, index) in names.iter().zip((0..names.len() as u32).rev()) {
                    bound.add(name);
                    is_lambda_i &= child.mentions(index);
                }
                pending.push(child.open(&names));
            }
            pending[first..].reverse();
        }
        for (name, _) in term.free_variables() {
            free.add(name);
        }
        Ok(Facts {
            name,
            term: whole.text,
            free: free.list,
            bound: bound.list,
            length,
            subterms: subterms.list,
            redexes: redexes.list,
            is_head_normal: Rules::Beta.head_redex(under_functions(term)).is_none(),
            is_lambda_i,
        })
    }

    /// The Booleans, each with its name.
    pub fn properties(&self) -> [(&'static str, bool); 4] {
        [
            ("closed", self.free.is_empty()),
            ("normal", self.redexes.is_empty()),
            ("head_normal", self.is_head_normal),
            ("lambda_i", self.is_lambda_i),
        ]
    }
}

fn under_functions(mut term: &Term) -> &Term {
    while let Kind::Fun(_, body) = term.kind() {
        term = body;
    }
    term
}

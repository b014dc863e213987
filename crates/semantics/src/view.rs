//! How terms are written in a trace or a tree.

use crate::fold::{Abbreviations, Keep};
use pcf_syntax::{Budget, Exhausted, Printed, Printer, Program, Term};

/// Larger terms are not searched for definitions.
const LARGEST_FOLDED: u32 = 100_000;

pub struct View {
    pub printer: Printer,
    pub abbreviations: Option<Abbreviations>,
    /// Whether a person will read it, and not a program.
    pub is_for_people: bool,
}

impl View {
    /// In one notation, whatever the author's, with nothing folded.
    pub fn exact(program: &Program) -> View {
        View { printer: Printer::new(program.language), abbreviations: None, is_for_people: false }
    }

    pub fn as_written(program: &Program, abbreviations: Option<Abbreviations>) -> View {
        View { printer: Printer::new(program.language).as_written(program.habits), abbreviations, is_for_people: true }
    }

    /// The term as it is shown, and where its redex then is.
    pub fn fold(&self, term: &Term, keep: Keep) -> (Term, Option<u32>) {
        match &self.abbreviations {
            Some(abbreviations) if term.size() <= LARGEST_FOLDED => {
                let folded = abbreviations.fold(term, keep);
                let redex = keep.redex.and_then(|redex| folded.position_of(redex));
                (folded.term, redex)
            }
            _ => (term.clone(), keep.redex),
        }
    }

    pub fn print(&self, term: &Term, keep: Keep, budget: &Budget) -> Result<Printed, Exhausted> {
        let (term, redex) = self.fold(term, keep);
        self.printer.marking(redex).print_within(&term, budget)
    }

    /// At most `width` characters.
    pub fn sketch(&self, term: &Term, keep: Keep, width: usize) -> String {
        self.printer.sketch(&self.fold(term, keep).0, width)
    }
}

impl Keep {
    /// For a term that is shown as it stands in the source.
    pub const SOURCE: Keep = Keep { redex: None, written: Some(0), unrollings: false };
}

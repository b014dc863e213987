//! How terms are written in a trace or a tree.

use crate::fold::{Abbreviations, Folded, Keep};
use pcf_syntax::{Budget, Exhausted, Printed, Printer, Program, Term};
use std::ops::Range;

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

    /// The term as it is shown.
    pub fn fold(&self, term: &Term, keep: Keep) -> Folded {
        match &self.abbreviations {
            Some(abbreviations) if term.size() <= LARGEST_FOLDED => abbreviations.fold(term, keep),
            _ => Folded::plain(term.clone()),
        }
    }

    pub fn print(&self, term: &Term, keep: Keep, budget: &Budget) -> Result<Printed, Exhausted> {
        let folded = self.fold(term, keep);
        self.printer_for(&folded, keep).print_within(&folded.term, budget)
    }

    /// Gives the bytes that the part at a position has in what [`View::print`] writes, if it is in sight.
    pub fn locator(
        &self,
        term: &Term,
        keep: Keep,
        budget: &Budget,
    ) -> Result<impl Fn(u32) -> Option<Range<usize>> + use<>, Exhausted> {
        let folded = self.fold(term, keep);
        let extents = self.printer_for(&folded, keep).locating().print_within(&folded.term, budget)?.extents;
        Ok(move |position| extents.get(&folded.position_of(position)?).cloned())
    }

    fn printer_for(&self, folded: &Folded, keep: Keep) -> Printer {
        self.printer.marking(keep.redex.and_then(|redex| folded.position_of(redex)))
    }

    /// At most `width` characters.
    pub fn sketch(&self, term: &Term, keep: Keep, width: usize) -> String {
        self.printer.sketch(&self.fold(term, keep).term, width)
    }
}

impl Keep {
    /// For a term that is shown as it stands in the source.
    pub const SOURCE: Keep = Keep { redex: None, written: Some(0), unrollings: false };
}

//! The commands that look at a term. Each hands a program to the library call of that name.

use super::definitions::entry;
use super::{Host, Reply, Session, advice, command, say};
use crate::{Derivation, Equality, Error, Judgment, Order, Profiling, Tracing};

const JUDGMENTS: [(&str, Judgment); 5] = [
    ("step", Judgment::Step(None)),
    ("typing", Judgment::Typing),
    ("evaluation", Judgment::Evaluation),
    ("proof", Judgment::Proof),
    ("denotation", Judgment::Denotation),
];
const EQUALITIES: [(&str, Equality); 3] =
    [("alpha", Equality::Alpha), ("beta", Equality::Beta), ("beta-eta", Equality::BetaEta)];

impl Session {
    pub(super) fn trace<H: Host>(&self, term: &str, host: &mut H) -> Result<(), H::Error> {
        let tracing = if self.normalizes { Tracing::new().order(Order::Normal) } else { Tracing::new() };
        self.definitions.with(term, host)?.trace_each(&tracing, &self.options, |mut step| {
            for line in &mut step.row.closing {
                *line = advice::reworded(line);
            }
            host.show(Reply::Step(&step))
        })
    }

    pub(super) fn profile<H: Host>(&self, term: &str, host: &mut H) -> Result<(), H::Error> {
        let program = self.definitions.with(term, host)?;
        let profiling =
            if self.normalizes && program.is_pure() { Profiling::new().normalize() } else { Profiling::new() };
        let mut report = program.profile(&profiling, &self.options)?;
        for run in &mut report.runs {
            let of_findings = run.profile.findings.iter_mut().map(|finding| &mut finding.advice);
            for text in of_findings.chain(run.profile.notes.iter_mut().map(|note| &mut note.advice)) {
                *text = advice::reworded(text);
            }
        }
        host.show(Reply::Report(&report))?;
        Ok(report.error().map_or(Ok(()), Err)?)
    }

    pub(super) fn derive<H: Host>(&self, operand: &str, host: &mut H) -> Result<(), H::Error> {
        let usual = if self.definitions.program.is_pure() { Judgment::Evaluation } else { Judgment::Typing };
        let (judgment, term) = self.choice(operand, &JUDGMENTS).unwrap_or((usual, operand));
        let mut definitions = self.definitions.clone();
        // A type error is to be shown in the tree, so it must not stop the reading.
        definitions.program.reader.program.typed &= !matches!(judgment, Judgment::Typing | Judgment::Proof);
        let derivations = definitions.with(term, host)?.derive(judgment, &self.options)?;
        for derivation in &derivations {
            host.show(Reply::Derivation(derivation))?;
        }
        Ok(derivations.iter().find_map(Derivation::error).cloned().map_or(Ok(()), Err)?)
    }

    pub(super) fn equiv<H: Host>(&self, operand: &str, host: &mut H) -> Result<(), H::Error> {
        let (equality, terms) = self.choice(operand, &EQUALITIES).unwrap_or((Equality::Beta, operand));
        let not_two = || Error::usage("`:equiv` compares two terms", "put `;` between them: `:equiv S K K; I`");
        let [mut left, mut right] = two_terms(terms).ok_or_else(not_two)?.map(entry);
        left.name = "<first>".to_owned();
        right.name = "<second>".to_owned();
        let pair = self.definitions.program.clone().into_pair(&left, &right)?;
        advice::show(&pair.program.reader.diagnostics, &pair.program, host)?;
        match pair.equiv(equality, &self.options)? {
            None => say(host, "equal"),
            Some(difference) => say(host, &format!("different\n{difference}")),
        }
    }

    /// The choice that an operand starts with, unless that word is defined, and what follows it.
    fn choice<'o, T: Copy>(&self, operand: &'o str, choices: &[(&str, T)]) -> Option<(T, &'o str)> {
        let (word, rest) = command::split(operand);
        let (_, choice) = choices.iter().find(|(name, _)| *name == word)?;
        (!rest.is_empty() && !self.definitions.has(word)).then_some((*choice, rest))
    }
}

/// Splits at the first of these separators that stands just once outside parentheses.
fn two_terms(text: &str) -> Option<[&str; 2]> {
    let mut outside = Vec::new();
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ if depth == 0 => outside.push(at),
            _ => {}
        }
    }
    [";", ",", "≡", " = ", " == ", " "].into_iter().find_map(|separator| {
        let places: Vec<usize> = outside.iter().copied().filter(|at| text[*at..].starts_with(separator)).collect();
        let [at] = places[..] else { return None };
        Some([text[..at].trim(), text[at + separator.len()..].trim()])
    })
}

//! What is said about a sequent, in any format that people read.

use pcf_logic::{Countermodel, KripkeWorld, Logic, Verdict};

pub enum Line {
    Sentence(String),
    Formula(String),
}

/// It follows the proof, if there is one.
pub fn lines(verdict: &Verdict) -> Vec<Line> {
    let has_assumptions = !verdict.sequent.starts_with('⊢');
    let (verdict_is, countermodel) = match (verdict.logic, &verdict.countermodel) {
        (_, None) => return term_lines(verdict),
        (Some(_), Some(model)) => ("This holds classically, but not intuitionistically.".to_owned(), model),
        (None, Some(model @ Countermodel::Kripke(_))) => {
            (format!("`{}` has no intuitionistic proof.", verdict.sequent), model)
        }
        (None, Some(model)) => (format!("`{}` has no proof.", verdict.sequent), model),
    };
    let mut lines = vec![Line::Sentence(verdict_is)];
    match countermodel {
        Countermodel::Valuation(values) => {
            let makes = if has_assumptions { "the assumptions true and the goal false" } else { "it false" };
            if values.is_empty() {
                lines.push(Line::Sentence(format!("It has no atoms, so every valuation makes {makes}.")));
                return lines;
            }
            let values: Vec<String> = values.iter().map(|(atom, holds)| format!("{atom} = {holds}")).collect();
            lines.push(Line::Sentence(format!("This valuation makes {makes}:")));
            lines.push(Line::Formula(values.join(", ")));
        }
        Countermodel::Kripke(worlds) => {
            let fails = if has_assumptions { "forces the assumptions and not the goal" } else { "does not force it" };
            lines.push(Line::Sentence(format!("In this Kripke model, `w0` {fails}:")));
            lines.extend(worlds.iter().enumerate().map(world_line));
        }
    }
    lines
}

fn term_lines(verdict: &Verdict) -> Vec<Line> {
    let holds = match verdict.logic {
        Some(Logic::Classical) => "This needs no classical rule.",
        _ => "This holds intuitionistically.",
    };
    match &verdict.term {
        Some((term, ty)) => {
            vec![Line::Sentence(format!("{holds} Its term is:")), Line::Formula(format!("⊢ {term} : {ty}"))]
        }
        None => vec![Line::Sentence(holds.to_owned())],
    }
}

/// `w0 ⊩ {P}, w0 ≤ w1`
fn world_line((number, world): (usize, &KripkeWorld)) -> Line {
    let order: String = world.sees.iter().map(|later| format!(", w{number} ≤ w{later}")).collect();
    let atoms = if world.atoms.is_empty() { "∅".to_owned() } else { format!("{{{}}}", world.atoms.join(", ")) };
    Line::Formula(format!("w{number} ⊩ {atoms}{order}"))
}

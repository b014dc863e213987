//! Names each long context that a tree repeats: Γ₁, Γ₂ and so on.

use super::characters::script;
use pcf_semantics::derive::Derivation;
use pcf_syntax::spelling::subscript;
use std::collections::HashMap;

/// In characters. `x : Bool` gains nothing from a name.
const LONGEST_UNNAMED: usize = 8;

#[derive(Default)]
pub struct Contexts<'d> {
    names: HashMap<&'d str, String>,
    /// What each name stands for.
    pub legend: Vec<String>,
}

impl<'d> Contexts<'d> {
    pub fn of(derivation: &'d Derivation) -> Self {
        let conclusions = || derivation.tree.judgments().map(|judgment| judgment.conclusion.as_str());
        let contexts: Vec<&str> = conclusions().filter_map(|text| Some(text.split_once(" ⊢ ")?.0)).collect();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for context in &contexts {
            *uses.entry(context).or_default() += 1;
        }
        let texts = conclusions().chain(derivation.notes.iter().map(String::as_str));
        let mut number = texts.map(greatest_taken).max().unwrap_or(0);
        let mut named = Contexts::default();
        for context in contexts {
            if uses[context] > 1 && context.chars().count() > LONGEST_UNNAMED && !named.names.contains_key(context) {
                number += 1;
                let name = format!("Γ{}", subscript(number));
                let entries = named.shortened(context);
                let is_environment = context.contains(" = ");
                named.legend.push(if is_environment {
                    format!("{name} = [{entries}]")
                } else {
                    format!("{name} = {entries}")
                });
                named.names.insert(context, name);
            }
        }
        named
    }

    pub fn judgment(&self, conclusion: &str) -> String {
        match conclusion.split_once(" ⊢ ") {
            Some((context, claim)) => format!("{} ⊢ {claim}", self.shortened(context)),
            None => conclusion.to_owned(),
        }
    }

    /// With a name for as much of its beginning as has one.
    fn shortened(&self, context: &str) -> String {
        let mut ends = [context.len()].into_iter().chain(context.rmatch_indices(", ").map(|(comma, _)| comma));
        let named = ends.find_map(|end| Some(format!("{}{}", self.names.get(&context[..end])?, &context[end..])));
        named.unwrap_or_else(|| context.to_owned())
    }
}

/// An evaluation tree names the environments of its closures, and a program may have a Γ of its own.
fn greatest_taken(text: &str) -> usize {
    let digit = |c: char| c.to_digit(10).map(|digit| digit as usize).or(script(c).map(|(_, digit)| digit));
    let number = |after: &str| after.chars().map_while(digit).take(9).fold(0, |number, digit| number * 10 + digit);
    text.split('Γ').skip(1).map(number).max().unwrap_or(0)
}

//! An entry that is no command: definitions to keep, and terms to evaluate.

use super::{Host, Reply, Session, advice, say};
use crate::{Error, ErrorKind, Program, Value};
use pcf_syntax::{Diagnostic, Term, grouped};

/// The steps in which a pure term must reach its normal form to be shown in it.
const FUEL_FOR_A_NORMAL_FORM: u64 = 1_000_000;

impl Session {
    /// Shows each definition's type, and then each term's value with its type.
    pub(super) fn evaluate<H: Host>(&mut self, entry: &str, host: &mut H) -> Result<(), H::Error> {
        let program = self.definitions.with(entry, host)?;
        let types = program.core().typed.then(|| program.reader.types());
        let type_of = |item: usize| types.as_ref().and_then(|types| types.of(item)).map(ToString::to_string);
        let mut terms = Vec::new();
        for item in program.own_items() {
            match (&program.core().items[item].name, type_of(item)) {
                (Some(name), Some(ty)) => say(host, &format!("{name} : {ty}"))?,
                (Some(name), None) => say(host, &format!("{name} is defined"))?,
                (None, _) => terms.push(item),
            }
        }
        if terms.is_empty() || terms.len() < program.own_items().len() {
            self.definitions.keep(entry, program.clone(), host)?;
        }
        if terms.is_empty() {
            return Ok(());
        }
        let mut items = terms.into_iter();
        let mut last = None;
        let each = |value: &Value| {
            if value.line.is_some() {
                return host.show(Reply::Value(value, None));
            }
            let item = items.next().unwrap_or_default();
            let mut term = value.term.clone();
            if program.is_pure() && !self.normalizes {
                term = self.normal_form(&program, item, host)?.unwrap_or(term);
            }
            last = Some(term.clone());
            host.show(Reply::Value(&Value { term, ..*value }, type_of(item).as_deref()))
        };
        if self.normalizes {
            program.normalize_each(&self.options, each)?
        } else {
            program.run_each(&self.options, each)?
        }
        drop(types);
        if let Some(value) = last {
            self.definitions.keep_result(entry, program, value);
        }
        Ok(())
    }

    /// `None`, with a warning, if it is not soon reached.
    fn normal_form<H: Host>(&self, program: &Program, item: usize, host: &mut H) -> Result<Option<Term>, H::Error> {
        let fuel = self.options.budget.fuel.map_or(FUEL_FOR_A_NORMAL_FORM, |own| own.min(FUEL_FOR_A_NORMAL_FORM));
        let mut one = program.clone();
        one.reader.program.results = vec![item];
        let mut normal = None;
        let outcome: Result<(), Error> = one.normalize_each(&self.options.clone().fuel(fuel), |value| {
            normal = Some(value.term.clone());
            Ok(())
        });
        match outcome {
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error.into()),
            Err(_) => {
                let title =
                    format!("no normal form was found in {} steps, so this is shown as far as it ran", grouped(fuel));
                let warning = Diagnostic::warning(title).hint("it may have none; `:normalize` keeps looking");
                advice::show(&[warning], program, host).map(|()| None)
            }
            Ok(()) => Ok(normal),
        }
    }
}

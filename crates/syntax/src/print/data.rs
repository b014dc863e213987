//! Constructors, `case` and `print`.

use super::names::Avoid;
use super::{Context, Run, Task, whole};
use crate::operator::precedence;
use crate::{Arm, Casing, Constructor, Kind, Name, Notation, Printer, Term};

/// Whether a chain of `::` ends in `[]`, so that it is written in brackets.
pub fn is_whole_list(mut term: &Term) -> bool {
    while let Kind::Construct(constructor, fields) = term.kind() {
        if !constructor.is_cons() {
            return constructor.is_nil();
        }
        term = &fields[1];
    }
    false
}

impl<'t> Run<'t> {
    pub(super) fn construct(
        &mut self,
        constructor: &Constructor,
        fields: &'t [Term],
        is_whole: bool,
        context: Context,
    ) {
        if constructor.is_cons() && is_whole {
            self.out.text.push('[');
            self.then([whole(&fields[0]), Task::Elements(&fields[1])]);
        } else if constructor.is_cons() {
            let head = Context { precedence: precedence::CONS + 1, ..Context::FUNCTION };
            let rest = Context { precedence: precedence::CONS, is_open_list: true, ..context };
            self.then([Task::Term(&fields[0], head), Task::Text(" :: "), Task::Term(&fields[1], rest)]);
        } else if constructor.notation() == Notation::Tuple {
            self.out.text.push('(');
            self.tasks.push(Task::Close(1));
            for (index, field) in fields.iter().enumerate().rev() {
                self.then([Task::Text(if index > 0 { ", " } else { "" }), whole(field)]);
            }
        } else {
            self.out.text.push_str(constructor.name());
            for field in fields.iter().rev() {
                self.then([Task::Text(" "), Task::Term(field, Context::ARGUMENT)]);
            }
        }
    }

    /// The rest of a list in brackets.
    pub(super) fn elements(&mut self, rest: &'t Term) {
        self.position += 1;
        match rest.kind() {
            Kind::Construct(_, fields) if !fields.is_empty() => {
                self.out.text.push_str(", ");
                self.then([whole(&fields[0]), Task::Elements(&fields[1])]);
            }
            _ => self.out.text.push(']'),
        }
    }

    pub(super) fn case(&mut self, casing: Casing, subject: &'t Term, arms: &'t [Arm]) {
        let has_binders = arms.iter().any(|arm| !arm.pattern.binders.is_empty());
        let mut variable = if has_binders { self.names.next_variables() } else { 0 };
        if let Casing::Selector(selector) = casing {
            self.write(format_args!("{} ", selector.name()));
            let unprinted = arms.iter().map(|arm| arm.body.size()).sum();
            return self.then([Task::Term(subject, Context::ARGUMENT), Task::Skip(unprinted)]);
        }
        self.out.text.push_str("case ");
        let mut tasks = vec![whole(subject), Task::Text(" of ")];
        for (index, arm) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len();
            tasks.push(Task::Arm { arm, variable, is_last });
            variable += arm.pattern.binders.len();
        }
        self.tasks.extend(tasks.into_iter().rev());
    }

    /// Its variables are numbered from `first`.
    pub(super) fn arm(&mut self, arm: &'t Arm, first: usize, is_last: bool) {
        let scope = self.position..self.position.saturating_add(arm.body.size());
        let mut names: Vec<Name> = Vec::new();
        if !is_last {
            self.tasks.push(Task::Text(" | "));
        }
        for (binder, variable) in arm.pattern.binders.iter().zip(first..) {
            let avoid = if names.contains(&binder.name) { Avoid::EveryName } else { Avoid::Capture(scope.clone()) };
            let choice = self.choose(variable, binder, avoid);
            names.push(if self.printer.nameless { "•".into() } else { choice.name.clone() });
            self.names.enter(choice);
            self.tasks.push(Task::Leave);
        }
        let pattern = Printer::new(self.printer.language).print(&arm.pattern.as_term(&names));
        self.write(format_args!("{pattern} -> "));
        // A `case` at the end of the body would take the arms after it.
        self.tasks.push(Task::Term(&arm.body, Context { is_before_arm: !is_last, ..Context::WHOLE }));
    }

    pub(super) fn print_call(&mut self, text: &str, operand: &'t Term) {
        let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t");
        self.write(format_args!("print \"{escaped}\" "));
        self.tasks.push(Task::Term(operand, Context::ARGUMENT));
    }
}

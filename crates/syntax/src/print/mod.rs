//! The one printer of terms. It works from a stack of tasks, so a term of any depth prints.

mod names;

use crate::{Binder, Kind, Language, Name, Term};
use names::{Choice, Names, outer_name};
use std::fmt::Write;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Printer {
    language: Language,
    nameless: bool,
    annotated: bool,
    mark: Option<u32>,
}

#[derive(Debug, Default)]
pub struct Printed {
    pub text: String,
    /// The bytes of the marked subterm.
    pub marked: Range<usize>,
    /// The binders that were renamed to avoid capture: old name, new name.
    pub renamed: Vec<(Name, Name)>,
}

impl Printer {
    pub fn new(language: Language) -> Self {
        Printer { language, nameless: false, annotated: false, mark: None }
    }

    /// Prints de Bruijn indices in place of bound names.
    pub fn nameless(self) -> Self {
        Printer { nameless: true, ..self }
    }

    /// Prints the types that the author gave to binders.
    pub fn annotated(self) -> Self {
        Printer { annotated: true, ..self }
    }

    /// Finds where a subterm prints, given its position in [`Term::subterms`].
    pub fn marking(self, position: Option<u32>) -> Self {
        Printer { mark: position, ..self }
    }

    pub fn print(self, term: &Term) -> String {
        self.print_in_detail(term).text
    }

    pub fn print_in_detail(self, term: &Term) -> Printed {
        let names = Names::new(term, self.language);
        let tasks = vec![Task::Term(term, Context::WHOLE)];
        let mut run = Run { printer: self, names, tasks, position: 0, out: Printed::default() };
        while let Some(task) = run.tasks.pop() {
            match task {
                Task::Term(term, context) => run.term(term, context),
                Task::Text(text) => run.out.text.push_str(text),
                Task::Close(count) => run.out.text.extend(std::iter::repeat_n(')', count)),
                Task::Enter => run.names.end_definition(),
                Task::Leave => run.names.leave(),
                Task::OwnName => run.out.text.push_str(run.names.bound(0).unwrap_or_default()),
                Task::EndMark => run.out.marked.end = run.out.text.len(),
            }
        }
        run.out
    }
}

/// Where a term stands: the loosest precedence that fits there, and whether anything follows that a body would swallow.
#[derive(Clone, Copy)]
struct Context {
    precedence: u8,
    is_last: bool,
}

const APPLICATION: u8 = 4;

impl Context {
    const WHOLE: Context = Context { precedence: 0, is_last: true };
    const FUNCTION: Context = Context { precedence: APPLICATION, is_last: false };
    const ARGUMENT: Context = Context { precedence: APPLICATION + 1, is_last: false };
}

enum Task<'t> {
    Term(&'t Term, Context),
    Text(&'static str),
    /// A run of closing parentheses, as one task so that `s (s (s …))` needs no stack.
    Close(usize),
    /// The most recently named `let` comes into scope.
    Enter,
    Leave,
    OwnName,
    EndMark,
}

struct Run<'t> {
    printer: Printer,
    names: Names<'t>,
    tasks: Vec<Task<'t>>,
    position: u32,
    out: Printed,
}

impl<'t> Run<'t> {
    fn then<const N: usize>(&mut self, tasks: [Task<'t>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn term(&mut self, term: &'t Term, mut context: Context) {
        let fits = match term.kind() {
            Kind::App(..) => context.precedence <= APPLICATION,
            Kind::Binary(operator, ..) => context.precedence <= operator.precedence(),
            Kind::Fun(..) | Kind::Fix(..) | Kind::Let(..) | Kind::If(..) => context.is_last,
            _ => true,
        };
        if !fits {
            self.out.text.push('(');
            match self.tasks.last_mut() {
                Some(Task::Close(count)) => *count += 1,
                _ => self.tasks.push(Task::Close(1)),
            }
            context = Context::WHOLE;
        }
        if self.printer.mark == Some(self.position) {
            self.out.marked.start = self.out.text.len();
            self.tasks.push(Task::EndMark);
        }
        self.position += 1;
        let whole = |term| Task::Term(term, Context::WHOLE);
        match term.kind() {
            Kind::Var(index) => match self.names.bound(*index) {
                Some(name) if !self.printer.nameless => self.out.text.push_str(name),
                _ => self.write(format_args!("{index}")),
            },
            Kind::Nat(n) if self.printer.nameless => self.write(format_args!("#{n}")),
            Kind::Nat(n) => self.write(format_args!("{n}")),
            Kind::Fun(binder, body) => self.function(binder, body),
            Kind::Fix(binder, body) => self.fixed_point(binder, body),
            Kind::Let(binder, bound, body) => self.local_definition(binder, bound, body),
            Kind::App(function, argument) => {
                self.then([
                    Task::Term(function, Context::FUNCTION),
                    Task::Text(" "),
                    Task::Term(argument, Context::ARGUMENT),
                ]);
            }
            Kind::Binary(operator, lhs, rhs) => {
                let precedence = operator.precedence();
                let lhs = Task::Term(lhs, Context { precedence, is_last: false });
                let rhs = Task::Term(rhs, Context { precedence: precedence + 1, ..context });
                self.then([lhs, Task::Text(" "), Task::Text(operator.symbol()), Task::Text(" "), rhs]);
            }
            Kind::If(test, subject, yes, no) => {
                self.write(format_args!("{} ", test.keyword()));
                self.then([whole(subject), Task::Text(" then "), whole(yes), Task::Text(" else "), whole(no)]);
            }
            kind => self.out.text.push_str(outer_name(kind).unwrap_or_default()),
        }
    }

    /// `fun x y. t`: directly nested functions share one head.
    fn function(&mut self, mut binder: &'t Binder, mut body: &'t Term) {
        let Printer { language, nameless, annotated, mark } = self.printer;
        self.out.text.push_str(if language == Language::Pcf && !nameless { "fun " } else { "λ" });
        loop {
            self.bind(binder, body, false);
            let stands_alone = |binder: &Binder| nameless || (annotated && binder.annotation.is_some());
            let Kind::Fun(next, inner) = body.kind() else { break };
            if stands_alone(binder) || stands_alone(next) || mark == Some(self.position) {
                break;
            }
            self.out.text.push(' ');
            self.position += 1;
            binder = next;
            body = inner;
        }
        self.then([Task::Text(". "), Task::Term(body, Context::WHOLE)]);
    }

    /// The pure calculus has no `fix`; there a `let` that mentions its own, otherwise unbound, name is recursive.
    fn fixed_point(&mut self, binder: &'t Binder, body: &'t Term) {
        if self.printer.language == Language::Lambda && !self.printer.nameless {
            self.out.text.push_str("let ");
            self.bind(binder, body, true);
            self.then([Task::Text(" = "), Task::Term(body, Context::WHOLE), Task::Text(" in "), Task::OwnName]);
        } else {
            self.out.text.push_str(if self.printer.nameless { "fix" } else { "fix " });
            self.bind(binder, body, false);
            self.then([Task::Text(". "), Task::Term(body, Context::WHOLE)]);
        }
    }

    fn local_definition(&mut self, binder: &'t Binder, bound: &'t Term, body: &'t Term) {
        self.out.text.push_str("let ");
        let start = self.position.saturating_add(bound.size());
        // In the pure calculus, a mention of the name in `bound` would read as recursion.
        let from = if self.printer.language == Language::Lambda { self.position } else { start };
        let choice = self.name(binder, from..start.saturating_add(body.size()), false);
        self.names.begin_definition(choice);
        let equals = Task::Text(if self.printer.nameless { "" } else { " = " });
        let bound = Task::Term(bound, Context::WHOLE);
        let body = Task::Term(body, Context::WHOLE);
        self.then([equals, bound, Task::Text(" in "), Task::Enter, body, Task::Leave]);
    }

    fn bind(&mut self, binder: &'t Binder, body: &Term, must_be_new: bool) {
        let choice = self.name(binder, self.position..self.position.saturating_add(body.size()), must_be_new);
        self.names.enter(choice);
        self.tasks.push(Task::Leave);
    }

    fn name(&mut self, binder: &'t Binder, scope: Range<u32>, must_be_new: bool) -> Choice<'t> {
        let choice = self.names.choose(&binder.name, scope, must_be_new);
        if choice.name != binder.name {
            self.out.renamed.push((binder.name.clone(), choice.name.clone()));
        }
        if !self.printer.nameless {
            self.out.text.push_str(&choice.name);
        }
        if let Some(annotation) = binder.annotation.as_ref().filter(|_| self.printer.annotated) {
            self.write(format_args!(":{}", annotation.ty));
        }
        choice
    }

    fn write(&mut self, text: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = self.out.text.write_fmt(text);
    }
}

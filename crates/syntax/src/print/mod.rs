//! The one printer of terms. It works from a stack of tasks, so a term of any depth prints.

mod data;
mod misreading;
mod names;

use crate::operator::precedence;
use crate::{
    Arm, Binder, Budget, Casing, Exhausted, Habits, Kind, Language, Name, Natural, Notation, Primitive, Term, natural,
};
use names::{Avoid, Choice, Names, outer_name};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Printer {
    language: Language,
    nameless: bool,
    first_index: u32,
    annotated: bool,
    /// With these, each term is in its author's notation.
    habits: Option<Habits>,
    parenthesized: bool,
    brief: bool,
    mark: Option<u32>,
    locates: bool,
}

#[derive(Debug, Default)]
pub struct Printed {
    pub text: String,
    /// The bytes of the marked subterm.
    pub marked: Range<usize>,
    /// The same with the parentheses that only it needs.
    pub hole: Range<usize>,
    pub renamed: Vec<Renaming>,
    /// From [`Printer::locating`]: the bytes of each subterm that has a text of its own, by position.
    pub extents: BTreeMap<u32, Range<usize>>,
}

/// A binder that was given another name, to avoid capture.
#[derive(Debug, PartialEq, Eq)]
pub struct Renaming {
    /// Its [`Binder::id`].
    pub binder: usize,
    pub old: Name,
    pub new: Name,
}

/// The most nodes in a term, and words in a number, that [`Printer::sketch`] writes out.
const SKETCHED_NODES: u32 = 1_000_000;
const SKETCHED_WORDS: usize = 1_000;

impl Printer {
    pub fn new(language: Language) -> Self {
        Printer {
            language,
            nameless: false,
            first_index: 0,
            annotated: false,
            habits: None,
            parenthesized: false,
            brief: false,
            mark: None,
            locates: false,
        }
    }

    /// Prints de Bruijn indices in place of bound names.
    pub fn nameless(self, first_index: u32) -> Self {
        Printer { nameless: true, first_index, ..self }
    }

    /// Prints the types that the author gave to binders.
    pub fn annotated(self) -> Self {
        Printer { annotated: true, ..self }
    }

    /// Keeps the author's `λ` or `fun`, `μ` or `fix`, annotations and habits.
    pub fn as_written(self, habits: Habits) -> Self {
        Printer { habits: Some(habits), ..self.annotated() }
    }

    /// Leaves no parenthesis to convention, and gives each λ one binder.
    pub fn parenthesized(self) -> Self {
        Printer { parenthesized: true, ..self }
    }

    /// Finds where the subterm at a position prints.
    pub fn marking(self, position: Option<u32>) -> Self {
        Printer { mark: position, ..self }
    }

    /// Finds where every subterm prints.
    pub fn locating(self) -> Self {
        Printer { locates: true, ..self }
    }

    /// For a term that is known to be small. A computed one goes through [`Printer::print_within`].
    pub fn print(self, term: &Term) -> String {
        self.print_within(term, &Budget::unlimited()).unwrap_or_default().text
    }

    /// At most `width` characters of any term, in little time.
    pub fn sketch(self, term: &Term, width: usize) -> String {
        if term.size() > SKETCHED_NODES {
            return format!("(a term of over {} nodes)", crate::grouped(SKETCHED_NODES));
        }
        crate::markup::clip(&Printer { brief: true, ..self }.print(term), width)
    }

    pub fn print_within(self, term: &Term, budget: &Budget) -> Result<Printed, Exhausted> {
        let mut run = Run {
            printer: self,
            budget,
            names: Names::new(term, self.language, budget)?,
            tasks: vec![Task::Term(term, Context::WHOLE)],
            position: 0,
            out: Printed::default(),
        };
        while let Some(task) = run.tasks.pop() {
            match task {
                Task::Term(term, context) => run.term(term, context)?,
                Task::Text(text) => run.out.text.push_str(text),
                Task::Close(count) => run.out.text.extend(std::iter::repeat_n(')', count)),
                Task::Elements(rest) => run.elements(rest),
                Task::Arm { arm, variable, is_last } => run.arm(arm, variable, is_last),
                Task::Skip(nodes) => run.position += nodes,
                Task::Enter => run.names.end_definition(),
                Task::Leave => run.names.leave(),
                Task::OwnName => run.out.text.push_str(run.names.bound(0).unwrap_or_default()),
                Task::EndMark => run.end_mark(),
                Task::EndExtent { position, start } => _ = run.out.extents.insert(position, start..run.out.text.len()),
            }
        }
        Ok(run.out)
    }
}

/// Where a term stands.
#[derive(Clone, Copy)]
struct Context {
    /// The loosest precedence that fits there.
    precedence: u8,
    /// Whether nothing follows that a body would swallow.
    is_last: bool,
    /// Whether the `|` of another arm follows.
    is_before_arm: bool,
    /// Whether it is the rest of a chain of `::` that is known not to end in `[]`.
    is_open_list: bool,
}

impl Context {
    const WHOLE: Context = Context { precedence: 0, is_last: true, is_before_arm: false, is_open_list: false };
    const FUNCTION: Context = Context { precedence: precedence::APPLICATION, is_last: false, ..Context::WHOLE };
    const ARGUMENT: Context = Context { precedence: precedence::APPLICATION + 1, ..Context::FUNCTION };

    /// Whether a node can stand here without parentheses.
    fn admits(self, kind: &Kind, is_whole_list: bool) -> bool {
        match kind {
            Kind::Construct(constructor, fields) => match constructor.notation() {
                _ if fields.is_empty() || is_whole_list => true,
                Notation::Tuple => true,
                Notation::List => self.precedence <= precedence::CONS,
                Notation::Declared | Notation::Sum | Notation::Void => self.precedence <= precedence::APPLICATION,
            },
            Kind::Case(Casing::Selector(_), ..) | Kind::Print(..) => self.precedence <= precedence::APPLICATION,
            Kind::Case(..) => self.is_last && !self.is_before_arm,
            crate::leaf!() => true,
            Kind::App(..) => self.precedence <= precedence::APPLICATION,
            Kind::Binary(operator, ..) => self.precedence <= operator.precedence(),
            Kind::Fun(..) | Kind::Fix(..) | Kind::Let(..) | Kind::If(..) => {
                self.is_last && !(self.is_before_arm && ends_in_case(kind))
            }
        }
    }
}

/// Whether the last part of a node, and so on down, is a `case`. Past a short way it is taken to be.
fn ends_in_case(mut kind: &Kind) -> bool {
    const FURTHEST: usize = 100;
    for _ in 0..FURTHEST {
        match kind.children().last() {
            _ if matches!(kind, Kind::Case(Casing::Written | Casing::Member, ..)) => return true,
            Some((last, _)) if !matches!(kind, Kind::App(..) | Kind::Case(..)) => kind = last.kind(),
            _ => return false,
        }
    }
    true
}

enum Task<'t> {
    Elements(&'t Term),
    Arm {
        arm: &'t Arm,
        variable: usize,
        is_last: bool,
    },
    /// So many nodes are not printed.
    Skip(u32),
    Term(&'t Term, Context),
    Text(&'static str),
    /// A run of closing parentheses, as one task so that `s (s (s …))` needs no stack.
    Close(usize),
    /// The most recently named `let` comes into scope.
    Enter,
    /// The innermost name goes out of scope.
    Leave,
    /// Prints the innermost name.
    OwnName,
    EndMark,
    EndExtent {
        position: u32,
        start: usize,
    },
}

fn whole(term: &Term) -> Task<'_> {
    Task::Term(term, Context::WHOLE)
}

struct Run<'t> {
    printer: Printer,
    budget: &'t Budget,
    names: Names<'t>,
    /// The next is last.
    tasks: Vec<Task<'t>>,
    /// Of the next subterm.
    position: u32,
    out: Printed,
}

impl<'t> Run<'t> {
    /// Makes these the next tasks, in this order.
    fn then<const N: usize>(&mut self, tasks: [Task<'t>; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn term(&mut self, term: &'t Term, mut context: Context) -> Result<(), Exhausted> {
        self.budget.check_now_and_then(self.position.into())?;
        let is_whole_list = !context.is_open_list && data::is_whole_list(term) && !self.marks_rest_of(term);
        context.is_open_list = false;
        let start = self.out.text.len();
        if self.printer.parenthesized {
            context = Context::ARGUMENT;
        }
        if !context.admits(term.kind(), is_whole_list) && !self.is_call(term) {
            self.open_parenthesis();
            context = Context::WHOLE;
        }
        if self.printer.mark == Some(self.position) {
            self.out.hole.start = start;
            self.out.marked.start = self.out.text.len();
            self.tasks.push(Task::EndMark);
        }
        if self.printer.locates {
            self.tasks.push(Task::EndExtent { position: self.position, start: self.out.text.len() });
        }
        self.position += 1;
        match term.kind() {
            Kind::Var(index) => match self.names.bound(*index) {
                Some(name) if !self.printer.nameless => self.out.text.push_str(name),
                _ => self.write(format_args!("{}", index + self.printer.first_index)),
            },
            Kind::Primitive(Primitive::IsZero) if self.printer.habits.is_some_and(|habits| habits.capital_zero) => {
                self.out.text.push_str("isZero");
            }
            Kind::Free(_) | Kind::Global(..) | Kind::Bool(_) | Kind::Primitive(_) => {
                self.out.text.push_str(outer_name(term.kind()).unwrap_or_default());
            }
            Kind::Nat(n) => self.number(n)?,
            Kind::Fun(binder, body) => self.function(binder, body),
            Kind::Fix(binder, body) => self.fixed_point(binder, body),
            Kind::Let(binder, bound, body) => self.local_definition(binder, bound, body),
            Kind::App(primitive, argument) if self.is_call(term) => {
                self.then([whole(primitive), Task::Text("("), whole(argument), Task::Close(1)]);
            }
            Kind::App(function, argument) => {
                self.then([
                    Task::Term(function, Context::FUNCTION),
                    Task::Text(" "),
                    Task::Term(argument, Context::ARGUMENT),
                ]);
            }
            Kind::Binary(operator, lhs, rhs) => {
                let precedence = operator.precedence();
                let lhs = Task::Term(lhs, Context { precedence, ..Context::FUNCTION });
                let rhs = Task::Term(rhs, Context { precedence: precedence + 1, ..context });
                self.then([lhs, Task::Text(" "), Task::Text(operator.symbol()), Task::Text(" "), rhs]);
            }
            Kind::If(test, subject, yes, no) => {
                self.write(format_args!("{} ", test.keyword()));
                self.then([whole(subject), Task::Text(" then "), whole(yes), Task::Text(" else "), whole(no)]);
            }
            Kind::Construct(constructor, fields) => self.construct(constructor, fields, is_whole_list, context),
            Kind::Case(casing, subject, arms) => self.case(*casing, subject, arms),
            Kind::Print(text, operand) => self.print_call(text, operand),
        }
        Ok(())
    }

    /// Whether a term is written as `succ(t)`, which is an atom.
    fn is_call(&self, term: &Term) -> bool {
        self.printer.habits.is_some_and(|habits| habits.calls) && term.applied_primitive().is_some()
    }

    fn end_mark(&mut self) {
        let Printed { text, marked, hole, .. } = &mut self.out;
        marked.end = text.len();
        // The closing parenthesis is still to come, if there was an opening one.
        hole.end = marked.end + (marked.start - hole.start);
    }

    /// The rest of a list has no text of its own between brackets.
    fn marks_rest_of(&self, list: &Term) -> bool {
        let Some(inside) = self.printer.mark.and_then(|mark| mark.checked_sub(self.position)) else { return false };
        let is_inside = inside > 0 && inside < list.size();
        is_inside && list.path_to(inside).0.iter().all(|(_, index)| *index == 1)
    }

    fn open_parenthesis(&mut self) {
        self.out.text.push('(');
        match self.tasks.last_mut() {
            Some(Task::Close(count)) => *count += 1,
            _ => self.tasks.push(Task::Close(1)),
        }
    }

    fn number(&mut self, n: &Natural) -> Result<(), Exhausted> {
        // Among indices, a number needs a mark.
        if self.printer.nameless {
            self.out.text.push('#');
        }
        if self.printer.brief && n.as_words().len() > SKETCHED_WORDS {
            self.write(format_args!("(a number of about {} digits)", crate::grouped(natural::digits(n))));
            return Ok(());
        }
        natural::write_decimal(n, &mut self.out.text, self.budget)
    }

    /// `fun x y. t`: directly nested functions share one head.
    fn function(&mut self, mut binder: &'t Binder, mut body: &'t Term) {
        let Printer { language, nameless, annotated, habits, parenthesized, mark, .. } = self.printer;
        let stands_alone = |binder: &Binder| nameless || parenthesized || (annotated && binder.annotation.is_some());
        let is_greek = language == Language::Lambda || nameless || self.is_greek(binder);
        self.out.text.push_str(if is_greek { "λ" } else { "fun " });
        self.bind(binder, self.capture_in(body));
        while let Kind::Fun(next, inner) = body.kind()
            && !stands_alone(binder)
            && !stands_alone(next)
            && !(habits.is_some() && next.head.is_own)
            && mark != Some(self.position)
        {
            binder = next;
            body = inner;
            self.position += 1;
            self.out.text.push(' ');
            self.bind(binder, self.capture_in(body));
        }
        self.then([Task::Text(". "), whole(body)]);
    }

    fn is_greek(&self, binder: &Binder) -> bool {
        self.printer.habits.is_some() && binder.head.is_greek
    }

    /// The pure calculus has no `fix`; there a `let` that mentions its own, otherwise unbound, name is recursive.
    fn fixed_point(&mut self, binder: &'t Binder, body: &'t Term) {
        if self.printer.language == Language::Lambda && !self.printer.nameless {
            self.out.text.push_str("let ");
            self.bind(binder, Avoid::EveryName);
            self.then([Task::Text(" = "), whole(body), Task::Text(" in "), Task::OwnName]);
        } else {
            let keyword = if self.printer.nameless { "fix" } else { "fix " };
            self.out.text.push_str(if self.is_greek(binder) { "μ" } else { keyword });
            self.bind(binder, self.capture_in(body));
            self.then([Task::Text(". "), whole(body)]);
        }
    }

    fn local_definition(&mut self, binder: &'t Binder, bound: &'t Term, body: &'t Term) {
        self.out.text.push_str("let ");
        let body_start = self.position.saturating_add(bound.size());
        let body_end = body_start.saturating_add(body.size());
        // In the pure calculus, a mention of the name in `bound` would read as recursion.
        let scope_start = if self.printer.language == Language::Lambda { self.position } else { body_start };
        let choice = self.name(binder, Avoid::CaptureByDefinition(scope_start..body_end));
        self.names.begin_definition(choice);
        let equals = Task::Text(if self.printer.nameless { "" } else { " = " });
        self.then([equals, whole(bound), Task::Text(" in "), Task::Enter, whole(body), Task::Leave]);
    }

    /// For a body that is the next subterm.
    fn capture_in(&self, body: &Term) -> Avoid {
        Avoid::Capture(self.position..self.position.saturating_add(body.size()))
    }

    /// Prints a binder, whose scope lasts for the tasks that are added next.
    fn bind(&mut self, binder: &'t Binder, avoid: Avoid) {
        let choice = self.name(binder, avoid);
        self.names.enter(choice);
        self.tasks.push(Task::Leave);
    }

    /// Chooses and prints the name for a node's only binder.
    fn name(&mut self, binder: &'t Binder, avoid: Avoid) -> Choice<'t> {
        let variable = self.names.next_variables();
        let choice = self.choose(variable, binder, avoid);
        if !self.printer.nameless {
            self.out.text.push_str(&choice.name);
        }
        if self.printer.annotated
            && let Some(annotation) = &binder.annotation
        {
            self.write(format_args!(":{}", annotation.ty));
        }
        choice
    }

    fn choose(&mut self, variable: usize, binder: &'t Binder, avoid: Avoid) -> Choice<'t> {
        let choice = self.names.choose(variable, &binder.name, avoid);
        if choice.name != binder.name {
            self.out.renamed.push(Renaming { binder: binder.id(), old: binder.name.clone(), new: choice.name.clone() });
        }
        choice
    }

    fn write(&mut self, text: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = self.out.text.write_fmt(text);
    }
}

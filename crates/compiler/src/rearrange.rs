//! Moves definitions between the top level and the terms, before anything is translated.

use crate::{Options, Style};
use pcf_syntax::{Binder, Casing, Expander, Item, Kind, Notation, PatternNode, Program, Strategy, Term, deep};
use std::borrow::Cow;

/// The largest definition that is moved to its one use.
const LARGEST_MOVED: u32 = 10_000;

/// The items keep their places, and any new ones come after them.
pub fn rearrange<'p>(program: &'p Program, options: Options) -> Cow<'p, Program> {
    let mut program = Cow::Borrowed(program);
    match options.style {
        Style::Strong if program.looks_ahead => close_groups(program.to_mut()),
        Style::Optimized => {
            let has_inner_items = options.roots.len() < program.items.len();
            if options.strategy == Strategy::Need && has_inner_items && has_data(&program) {
                move_to_only_use(program.to_mut(), options.roots);
            }
            if program.has_local_groups {
                lift_groups(program.to_mut());
            }
        }
        Style::Plain | Style::Strong => {}
    }
    program
}

fn has_data(program: &Program) -> bool {
    program.items.iter().flat_map(|item| item.term.subterms()).any(|part| matches!(part.kind(), Kind::Construct(..)))
}

/// Only a `fix` can stay folded in a normal form, so names that need each other are written as one.
fn close_groups(program: &mut Program) {
    let cycles = program.groups(0..program.items.len()).into_iter().filter(|group| group.len() > 1);
    let mut expander = Expander::new(program);
    let closed: Vec<(usize, Term)> =
        cycles.flatten().map(|item| (item, expander.expand(&program.reference(item)))).collect();
    for (item, term) in closed {
        program.items[item].term = term;
    }
}

/// A top-level value is kept for the whole run. At its only use, an endless list can be freed as it is consumed.
fn move_to_only_use(program: &mut Program, roots: &[usize]) {
    let mut uses = vec![0usize; program.items.len()];
    let needed = program.reachable(roots);
    let mentions = (0..needed.len()).filter(|item| needed[*item]).flat_map(|item| program.mentioned_by(item));
    for item in mentions.chain(roots.iter().flat_map(|root| [*root; 2])) {
        uses[item] += 1;
    }
    fn moved(term: &Term, may_move: &impl Fn(usize) -> Option<Term>) -> Term {
        match term.kind() {
            Kind::Global(item, _) => may_move(*item as usize).unwrap_or_else(|| term.clone()),
            // Under these it could be evaluated more than once.
            Kind::Fun(..) | Kind::Fix(..) => term.clone(),
            _ => deep(|| term.map_children(|child, _| moved(child, may_move))),
        }
    }
    for user in (0..needed.len()).filter(|item| needed[*item]) {
        let may_move = |item: usize| {
            let term = &program.items[item].term;
            (item < user && uses[item] == 1 && !term.is_function() && term.size() <= LARGEST_MOVED)
                .then(|| term.clone())
        };
        if program.mentioned_by(user).any(|item| may_move(item).is_some()) {
            program.items[user].term = moved(&program.items[user].term, &may_move);
        }
    }
}

/// The functions of a `let rec … and …` become items, which call each other directly. What they use of the variables
/// around them, they take as their first parameters.
fn lift_groups(program: &mut Program) {
    let is_member = |part: &Term| matches!(part.kind(), Kind::Case(Casing::Member, ..));
    let mut item = 0;
    while let Some(term) = program.items.get(item).map(|item| item.term.clone()) {
        if term.subterms().any(is_member) {
            program.items[item].term = Lifter { program, scope: Vec::new() }.term(&term);
        }
        item += 1;
    }
}

struct Lifter<'p> {
    program: &'p mut Program,
    /// The name of each variable, unless passing it by value would evaluate it: that of a `fix` of no function.
    scope: Vec<Option<pcf_syntax::Name>>,
}

impl Lifter<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if let Kind::Let(_, group, body) = term.kind()
            && let Some(rest) = self.lift(group, body)
        {
            return deep(|| self.term(&rest));
        }
        let is_suspended = matches!(term.kind(), Kind::Fix(..)) && !term.is_function();
        let mut scopes = term.kind().scopes();
        term.map_children(|child, _| {
            let outer = self.scope.len();
            let binders = scopes.next().map_or(&[][..], |(_, binders)| binders);
            self.scope.extend(binders.iter().map(|binder| (!is_suspended).then(|| binder.name.clone())));
            let child = deep(|| self.term(child));
            self.scope.truncate(outer);
            child
        })
    }

    /// What is left of `let group = fix group. (f, g) in body`.
    fn lift(&mut self, group: &Term, body: &Term) -> Option<Term> {
        let Kind::Fix(_, tuple) = group.kind() else { return None };
        let Kind::Construct(constructor, functions) = tuple.kind() else { return None };
        if constructor.notation() != Notation::Tuple || !functions.iter().all(|it| matches!(it.kind(), Kind::Fun(..))) {
            return None;
        }
        let mut captured = Vec::new();
        group.substitute(&mut |index| {
            captured.push(index);
            Kind::Var(index).into()
        });
        captured.sort_unstable();
        captured.dedup();
        let names: Vec<_> = captured
            .iter()
            .map(|index| self.scope[self.scope.len() - 1 - *index as usize].clone())
            .collect::<Option<_>>()?;

        let first = self.program.items.len() as u32;
        let mut members =
            Members { first, captured: &captured, names: vec![None; functions.len()], has_other_use: false };
        let opened: Vec<Term> = functions.iter().map(|function| members.replace(function, 0)).collect();
        let rest = members.replace(body, 0);
        if members.has_other_use {
            return None;
        }
        for ((function, name), own) in opened.iter().zip(members.names).zip(first..) {
            let mut closed = function
                .substitute(&mut |index| Kind::Var(captured.partition_point(|other| other + 1 < index) as u32).into());
            for name in &names {
                closed = Term::new(Kind::Fun(Binder::named(name.clone()), closed), function.span());
            }
            let body = closed.map_leaves(&mut |leaf, depth| {
                matches!(leaf, Kind::Global(item, _) if *item == own).then(|| Kind::Var(depth).into())
            });
            let name = name.unwrap_or_else(|| "member".into());
            let term = Term::new(Kind::Fix(Binder::named(name.clone()), body), function.span());
            self.program.items.push(Item { name: Some(name), span: function.span(), term });
        }
        self.program.looks_ahead = true;
        Some(rest.shift(-1))
    }
}

struct Members<'m> {
    /// The item for the first.
    first: u32,
    captured: &'m [u32],
    names: Vec<Option<pcf_syntax::Name>>,
    has_other_use: bool,
}

impl Members<'_> {
    /// Puts its item for each member of the group, whose variable has the index `group`.
    fn replace(&mut self, term: &Term, group: u32) -> Term {
        let is_group = |term: &Term| matches!(term.kind(), Kind::Var(index) if *index == group);
        if let Kind::Case(Casing::Member, subject, arms) = term.kind()
            && let [arm] = &arms[..]
            && let [binder] = &arm.pattern.binders[..]
            && let Some(index) = arm.pattern.nodes[1..].iter().position(|node| *node == PatternNode::Bind)
            && is_group(subject)
            && index < self.names.len()
        {
            self.names[index] = Some(binder.name.clone());
            let item = Term::new(Kind::Global(self.first + index as u32, binder.name.clone()), term.span());
            return item
                .apply(self.captured.iter().rev().map(|index| Term::new(Kind::Var(index + group + 1), term.span())));
        }
        self.has_other_use |= is_group(term);
        if term.reach() <= group {
            term.clone()
        } else {
            deep(|| term.map_children(|child, binders| self.replace(child, group + binders)))
        }
    }
}

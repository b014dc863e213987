//! From the arms of a `case` to a plan of tests, in which each arm stands once, so that its size is that of the
//! patterns. The rows at the top that all begin by testing one part share a switch on it. If none of them matches,
//! the plan goes on with the rows after them.
//!
//! ```text
//! (0, _)      -> a           try switch #1: 0 → a
//! (_, [])     -> b     ⟹    else switch #2: [] → b
//! (n, x :: r) -> c                           :: → c
//! ```
//!
//! Nothing is tested that trying the arms one by one would not test, so nothing more is forced either.

use pcf_syntax::{Arm, Constructor, PatternNode, deep};
use rustc_hash::FxHashMap;

/// The subject, which is 0, or a field inside it.
pub type Part = usize;

pub enum Plan<'a> {
    /// Takes an arm, with the parts for its variables.
    Arm(usize, Vec<Part>),
    /// Goes on with the `Try` around it, if there is one.
    Fail,
    Switch {
        part: Part,
        cases: Vec<Case<'a>>,
        is_complete: bool,
    },
    /// `first` fails in so many places, and may have inspected these parts, which were known before it.
    Try {
        first: Box<Plan<'a>>,
        exits: usize,
        inspected: Vec<Part>,
        then: Box<Plan<'a>>,
    },
}

pub struct Case<'a> {
    pub test: &'a PatternNode,
    pub first_field: Part,
    pub plan: Plan<'a>,
}

/// A plan can be as deep as a pattern is long.
impl Drop for Plan<'_> {
    fn drop(&mut self) {
        match self {
            Plan::Switch { cases, .. } => deep(|| cases.clear()),
            Plan::Try { first, then, .. } => deep(|| (**first, **then) = (Plan::Fail, Plan::Fail)),
            Plan::Arm(..) | Plan::Fail => {}
        }
    }
}

/// An arm, part of the way through its pattern.
struct Row<'a> {
    arm: usize,
    nodes: &'a [PatternNode],
    /// The parts that the next nodes are for, the first last.
    pending: Vec<Part>,
    bound: Vec<Part>,
}

impl<'a> Row<'a> {
    /// Passes the variables and wildcards, and gives the part that is tested next.
    fn next_test(&mut self) -> Option<Part> {
        while let [node, rest @ ..] = self.nodes
            && !node.is_test()
        {
            let part = self.pending.pop()?;
            self.bound.extend((*node == PatternNode::Bind).then_some(part));
            self.nodes = rest;
        }
        self.pending.last().copied()
    }

    fn pass_test(&mut self, first_field: Part) {
        self.pending.pop();
        self.pending.extend((first_field..first_field + self.nodes[0].arity()).rev());
        self.nodes = &self.nodes[1..];
    }
}

pub struct Planner {
    /// How many parts there are.
    pub parts: usize,
    /// Whether a value is sure to have the type of its patterns.
    is_typed: bool,
    inspected: Vec<Part>,
}

impl Planner {
    pub fn new(is_typed: bool) -> Planner {
        Planner { parts: 1, is_typed, inspected: Vec::new() }
    }

    /// With `tuple`, the subject is known to be one, and its fields are the parts from 1 on.
    pub fn plan<'a>(&mut self, arms: &'a [Arm], tuple: Option<&Constructor>) -> Plan<'a> {
        let row = |(arm, Arm { pattern, .. }): (usize, &'a Arm)| Row {
            arm,
            nodes: &pattern.nodes,
            pending: vec![0],
            bound: Vec::new(),
        };
        let mut rows: Vec<Row> = arms.iter().enumerate().map(row).collect();
        if let Some(tuple) = tuple {
            self.parts += tuple.arity();
            for row in rows.iter_mut().filter(|row| row.nodes[0].is_test()) {
                row.pass_test(1);
            }
        }
        self.rows(rows.into()).0
    }

    /// The plan, and in how many places it fails.
    fn rows<'a>(&mut self, mut rows: std::collections::VecDeque<Row<'a>>) -> (Plan<'a>, usize) {
        let Some(top) = rows.front_mut() else { return (Plan::Fail, 1) };
        let Some(part) = top.next_test() else { return (Plan::Arm(top.arm, std::mem::take(&mut top.bound)), 0) };
        let count = rows.iter_mut().map(Row::next_test).take_while(|next| *next == Some(part)).count();
        let (known, mark) = (self.parts, self.inspected.len());
        let (first, exits) = deep(|| self.switch(part, rows.drain(..count)));
        if rows.is_empty() || exits == 0 {
            return (first, exits);
        }
        let mut inspected: Vec<Part> = self.inspected[mark..].iter().copied().filter(|part| *part < known).collect();
        inspected.sort_unstable();
        inspected.dedup();
        let (then, its_exits) = deep(|| self.rows(rows));
        (Plan::Try { first: Box::new(first), exits, inspected, then: Box::new(then) }, its_exits)
    }

    fn switch<'a>(&mut self, part: Part, rows: impl Iterator<Item = Row<'a>>) -> (Plan<'a>, usize) {
        self.inspected.push(part);
        let mut groups: Vec<(&PatternNode, Part, Vec<Row>)> = Vec::new();
        let mut places: FxHashMap<&PatternNode, usize> = FxHashMap::default();
        for mut row in rows {
            let test = &row.nodes[0];
            let place = *places.entry(test).or_insert_with(|| {
                groups.push((test, self.parts, Vec::new()));
                self.parts += test.arity();
                groups.len() - 1
            });
            row.pass_test(groups[place].1);
            groups[place].2.push(row);
        }
        let is_complete = self.is_typed
            && match groups[0].0 {
                PatternNode::Construct(sample) => groups.len() == sample.data().variants.len(),
                sample => matches!(sample, PatternNode::Bool(_)) && groups.len() == 2,
            };
        // A constant is the quicker test, and the last case of a complete switch needs no test of its own.
        groups.sort_by_key(|(test, ..)| test.arity() > 0);
        let mut exits = usize::from(!is_complete);
        let mut cases = Vec::new();
        for (test, first_field, rows) in groups {
            let (plan, its_exits) = self.rows(rows.into());
            exits += its_exits;
            cases.push(Case { test, first_field, plan });
        }
        (Plan::Switch { part, cases, is_complete }, exits)
    }
}

//! From the recorder's counters to a [`Profile`].

use super::Subject;
use super::recorder::{Endless, Recorder};
use super::tally::{Role, Tally, weights};
use crate::profile::{EndlessCall, Profile, Row, StackNode, ThunkSite, Thunks};
use crate::recursion::{self, Recursion, Shape};
use pcf_bytecode::FunctionKind;
use pcf_syntax::{Counts, Kind, Name, Span, Term};
use pcf_vm::Fault;
use pcf_vm::code::Code;

/// Without its time, its heap and its words. `runs` says how often each instruction that has a cost ran.
pub fn profile(
    subject: Subject,
    code: &Code,
    recorder: Recorder,
    runs: &[u64],
    outcome: Result<String, Fault>,
) -> Profile {
    let summary = Summary { subject, code, recorder: &recorder, totals: recorder.stacks.totals() };
    let (counts, heat) = summary.counts_and_heat(runs);
    Profile {
        counts,
        heat,
        unfoldings: summary.unfoldings(),
        thunks: summary.thunks(),
        cells: recorder.stacks.nodes.iter().map(|node| node.cells.get()).sum(),
        rows: summary.rows(),
        sites: summary.sites(),
        stacks: summary.stacks(),
        endless: recorder.endless.as_ref().map(|call| summary.endless(call)),
        stacks_are_cut: recorder.stacks.are_cut,
        peak_stack_bytes: recorder.peak_stack_bytes,
        calls: recorder.samples.calls,
        depths: recorder.timeline.finish(),
        ..Profile::empty(subject, outcome)
    }
}

struct Summary<'s, 'r> {
    subject: Subject<'s>,
    code: &'s Code,
    recorder: &'s Recorder<'r>,
    /// For each call path.
    totals: Vec<u64>,
}

/// Over all the call paths that end in one function.
#[derive(Clone, Copy, Default)]
struct Costs {
    own: u64,
    total: u64,
    allocated_bytes: u64,
    cells: u64,
}

impl Summary<'_, '_> {
    fn tallies(&self) -> impl Iterator<Item = (u32, &Tally)> {
        (0..).zip(self.recorder.tallies)
    }

    fn span(&self, function: u32) -> Span {
        self.code.module.functions[function as usize].span
    }

    fn term(&self, function: u32) -> Option<&Term> {
        Some(&self.code.module.functions[function as usize].origin.as_ref()?.term)
    }

    fn name(&self, function: u32) -> Name {
        match self.code.module.functions.get(function as usize) {
            Some(function) if function.kind != FunctionKind::Function && function.name.contains('@') => {
                "(top level)".into()
            }
            Some(function) => function.name.clone(),
            None => "(all)".into(),
        }
    }

    fn counts_and_heat(&self, runs: &[u64]) -> (Counts, Vec<(Span, u64)>) {
        let mut counts = Counts::default();
        let mut heat = Vec::new();
        for (id, tally) in self.tallies() {
            let function = &self.code.module.functions[id as usize];
            counts.beta += tally.beta();
            heat.push((function.span, tally.beta()));
            for (pc, (instruction, span)) in function.code.iter().zip(&function.spans).enumerate() {
                let weights = weights(*instruction);
                let hits = runs[self.code.position(id, pc)];
                counts.arithmetic += hits * weights.arithmetic;
                counts.branches += hits * weights.branches;
                heat.push((*span, hits * weights.total()));
            }
        }
        for (position, beta) in self.recorder.partly_applied.iter().enumerate().filter(|(_, beta)| **beta > 0) {
            counts.beta += beta;
            heat.push((self.code.span(position), *beta));
        }
        heat.retain(|(_, cost)| *cost > 0);
        (counts, heat)
    }

    fn unfoldings(&self) -> u64 {
        let is_fix = |id: u32| self.term(id).is_some_and(|term| matches!(term.kind(), Kind::Fix(..)));
        self.tallies().filter(|(id, _)| is_fix(*id)).map(|(_, tally)| tally.entries()).sum()
    }

    fn thunks(&self) -> Thunks {
        let mut all = Thunks { forced_again: self.recorder.reuses, ..Thunks::default() };
        for thunks in self.recorder.tallies.iter().map(Tally::thunks) {
            all.made += thunks.made;
            all.forced += thunks.forced;
            all.forced_again += thunks.forced_again;
        }
        all
    }

    fn rows(&self) -> Vec<Row> {
        let mut costs = vec![Costs::default(); self.recorder.tallies.len()];
        for (node, total) in self.recorder.stacks.nodes.iter().zip(&self.totals).skip(1) {
            let costs = &mut costs[node.row as usize];
            costs.own += node.own.get();
            costs.cells += node.cells.get();
            costs.allocated_bytes += node.allocated_bytes.get();
            if !node.is_reentry {
                costs.total += total;
            }
        }
        let terms: Vec<Option<&Term>> =
            self.tallies().map(|(id, tally)| if tally.recorded.get() > 0 { self.term(id) } else { None }).collect();
        let shapes = recursion::shapes(&self.recorder.call_tree.calls, &terms);
        let mut rows = Vec::new();
        for (id, tally) in self.tallies() {
            if matches!(tally.role, Role::Function | Role::Item) && tally.entries() > 0 {
                rows.push(self.row(id, tally, costs[id as usize], shapes[id as usize]));
            }
        }
        rows.sort_by_key(|row| std::cmp::Reverse((row.own, row.total)));
        rows
    }

    fn row(&self, id: u32, tally: &Tally, costs: Costs, seen: Shape) -> Row {
        let is_function = tally.role == Role::Function;
        let recursion = match self.term(id) {
            Some(term) if is_function => {
                let may_be_more =
                    tally.recorded.get() < tally.entries() && (seen != Shape::None || tally.deepest.get() > 1);
                Recursion::of(self.subject.program, term, seen, may_be_more)
            }
            _ => Recursion::default(),
        };
        let is_endless = self.recorder.endless.as_ref().is_some_and(|call| call.function == id);
        Row {
            name: self.name(id),
            span: self.span(id),
            is_function,
            calls: tally.entries(),
            tail_calls: tally.tail_calls.get(),
            max_depth: tally.deepest.get() as u32,
            own: costs.own,
            total: costs.total,
            allocated_bytes: costs.allocated_bytes,
            cells: costs.cells,
            repeated_calls: tally.repeats.get(),
            repeats_are_lower_bound: tally.is_unsure.get() && tally.repeats.get() + 1 < tally.entries(),
            recursion: if is_endless { recursion.without_end() } else { recursion },
            waits_at: tally.waits_at.get().map_or(Span::NONE, |position| self.code.span(position as usize)),
        }
    }

    fn endless(&self, Endless { function, arguments }: &Endless) -> EndlessCall {
        EndlessCall { name: self.name(*function), span: self.span(*function), arguments: arguments.clone() }
    }

    fn sites(&self) -> Vec<ThunkSite> {
        let site = |(id, tally): (u32, &Tally)| ThunkSite {
            span: self.span(id),
            maker: self.name(self.recorder.stacks.nodes[tally.maker.get() as usize].row),
            thunks: tally.thunks(),
            longest_chain: tally.deepest.get() as u32,
        };
        self.tallies().filter(|(_, tally)| tally.thunks().made > 0).map(site).collect()
    }

    fn stacks(&self) -> Vec<StackNode> {
        let mut stacks = Vec::new();
        for (node, &total) in self.recorder.stacks.nodes.iter().zip(&self.totals) {
            stacks.push(StackNode {
                parent: node.parent as usize,
                name: self.name(node.row),
                own: node.own.get(),
                total,
            });
        }
        stacks
    }
}

//! A profile's fields in JSON.

use pcf_profiler::{Finding, Growth, Profile, Row, Run, Sweep, outcome_word};
use pcf_syntax::Counts;
use serde_json::{Value, json};

/// One object, or an array if there are several strategies.
pub fn runs(runs: &[Run]) -> Value {
    if let [only] = runs { run(only) } else { runs.iter().map(run).collect() }
}

fn run(run: &Run) -> Value {
    let profile = &run.profile;
    let (functions, definitions): (Vec<&Row>, Vec<&Row>) = profile.rows.iter().partition(|row| row.is_function);
    let rows = |rows: Vec<&Row>| rows.into_iter().map(|it| row(profile, it)).collect::<Value>();
    let mut object = json!({
        "strategy": profile.strategy.name(),
        "outcome": profile.outcome_word(),
        "result": profile.outcome.as_ref().ok(),
        "message": profile.outcome.as_ref().err().map(|fault| fault.diagnostic().title),
        "counts": counts(profile.counts),
        "fix_unfoldings": profile.unfoldings,
        "thunks": {
            "made": profile.thunks.made,
            "forced": profile.thunks.forced,
            "forced_again": profile.thunks.forced_again,
        },
        "memory": {
            "allocated_bytes": profile.heap.allocated_bytes,
            "cells": profile.cells,
            "peak_heap_bytes": profile.heap.peak_heap_bytes,
            "peak_stack_bytes": profile.peak_stack_bytes,
            "collections": profile.heap.collections,
        },
        "seconds": profile.time.as_secs_f64(),
        "functions": rows(functions),
        "definitions": rows(definitions),
        "findings": profile.findings.iter().map(|it| finding(profile, it)).collect::<Value>(),
        "notes": profile.notes.iter().map(|note| format!("{}: {}", note.text, note.advice)).collect::<Value>(),
    });
    if let Some(sweep) = &run.sweep {
        let stopped = sweep.stopped.map(|(n, fault)| json!({"n": n, "outcome": outcome_word(Some(&fault))}));
        object["points"] = sweep.points.iter().map(|(n, point)| json!({"n": n, "counts": counts(*point)})).collect();
        object["stopped"] = json!(stopped);
        object["growth"] = growth(sweep);
    }
    object
}

fn counts(counts: Counts) -> Value {
    json!({"beta": counts.beta, "arithmetic": counts.arithmetic, "branches": counts.branches})
}

fn row(profile: &Profile, row: &Row) -> Value {
    json!({
        "name": &*row.name,
        "line": profile.line_of(row.span),
        "calls": row.calls,
        "tail_calls": row.tail_calls,
        "max_depth": row.max_depth,
        "own_cost": row.own,
        "total_cost": row.total,
        "allocated_bytes": row.allocated_bytes,
        "cells": row.cells,
        "repeated_calls": row.repeated_calls,
        "repeated_calls_is_lower_bound": row.repeats_are_lower_bound,
        "recursion": row.recursion.shape.name(),
        "recursion_is_lower_bound": row.recursion.is_lower_bound,
        "scheme": row.recursion.scheme.map(|scheme| scheme.name()),
    })
}

fn finding(profile: &Profile, finding: &Finding) -> Value {
    let place = profile.sources.place(finding.span.start);
    json!({
        "kind": finding.kind,
        "text": finding.text,
        "line": place.map(|at| at.line),
        "column": place.map(|at| at.column),
    })
}

fn growth(sweep: &Sweep) -> Value {
    let growth = sweep.verdict().growth;
    let mut object = json!({"class": growth.class()});
    match growth {
        Growth::Polynomial(degree) => object["degree"] = degree.into(),
        Growth::Exponential(base) => object["base"] = base.into(),
        Growth::Constant | Growth::Logarithmic | Growth::Linearithmic | Growth::Unclear => {}
    }
    if let Some(advice) = sweep.advice() {
        object["advice"] = advice.into();
    }
    object
}

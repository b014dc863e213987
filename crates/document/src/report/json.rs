//! A profile's fields in JSON.

use pcf_profiler::{Growth, Row, Run, outcome_word};
use pcf_syntax::Counts;
use serde_json::{Value, json};

/// One object, or an array if there are several strategies.
pub fn runs(runs: &[Run]) -> Value {
    if let [only] = runs { run(only) } else { runs.iter().map(run).collect() }
}

fn counts(counts: Counts) -> Value {
    json!({"beta": counts.beta, "arithmetic": counts.arithmetic, "branches": counts.branches})
}

fn run(run: &Run) -> Value {
    let profile = &run.profile;
    let row = |row: &Row| {
        json!({
            "name": &*row.name, "line": profile.line_of(row.span), "calls": row.calls, "tail_calls": row.tail_calls,
            "max_depth": row.max_depth, "own_cost": row.own, "total_cost": row.total, "allocated_bytes": row.allocated_bytes,
            "repeated_calls": row.repeated_calls, "repeated_calls_is_lower_bound": row.repeats_are_lower_bound,
            "recursion": row.recursion.shape.name(), "scheme": row.recursion.scheme.map(|scheme| scheme.name()),
        })
    };
    let rows = |is_function: bool| {
        profile.rows.iter().filter(|row| row.is_function == is_function).map(row).collect::<Value>()
    };
    let findings = profile.findings().into_iter().map(|finding| {
        let place = profile.sources.place(finding.span.start);
        json!({"kind": finding.kind, "text": finding.text, "line": place.map(|at| at.line), "column": place.map(|at| at.column)})
    });
    let mut object = json!({
        "strategy": profile.strategy.name(),
        "outcome": profile.outcome_word(),
        "result": profile.outcome.as_ref().ok(),
        "message": profile.outcome.as_ref().err().map(|fault| fault.diagnostic().title),
        "counts": counts(profile.counts),
        "fix_unfoldings": profile.unfoldings,
        "thunks": {"made": profile.thunks.made, "forced": profile.thunks.forced, "forced_again": profile.thunks.forced_again},
        "memory": {
            "allocated_bytes": profile.heap.allocated_bytes, "peak_heap_bytes": profile.heap.peak_heap_bytes,
            "peak_stack_bytes": profile.peak_stack_bytes, "collections": profile.heap.collections,
        },
        "seconds": profile.time.as_secs_f64(),
        "functions": rows(true),
        "definitions": rows(false),
        "findings": findings.collect::<Value>(),
    });
    if let Some(sweep) = &run.sweep {
        object["points"] = sweep.points.iter().map(|(n, point)| json!({"n": n, "counts": counts(*point)})).collect();
        object["stopped"] =
            json!(sweep.stopped.map(|(n, fault)| json!({"n": n, "outcome": outcome_word(Some(&fault))})));
        object["growth"] = match sweep.growth() {
            growth @ Growth::Polynomial(degree) => json!({"class": growth.class(), "degree": degree}),
            growth @ Growth::Exponential(base) => json!({"class": growth.class(), "base": base}),
            growth => json!({"class": growth.class()}),
        };
    }
    object
}

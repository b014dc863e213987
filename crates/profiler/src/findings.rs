//! What the numbers say, in words. Each finding has a threshold, so a healthy program has none.

use crate::Profile;
use crate::profile::{EndlessCall, Row, ThunkSite};
use crate::recursion::Shape;
use pcf_syntax::markup::clip;
use pcf_syntax::{Span, Strategy, grouped};

/// From this depth on, a stack or a chain of thunks is worth a remark.
pub const DEEP: u32 = 1_000;
/// Of each kind.
const MOST: usize = 2;

#[derive(Clone)]
pub struct Finding {
    pub kind: &'static str,
    pub span: Span,
    pub text: String,
    pub advice: String,
}

fn finding(kind: &'static str, span: Span, text: String, advice: &str) -> Finding {
    Finding { kind, span, text, advice: advice.to_owned() }
}

impl Row {
    /// Whether so many quarters of its calls were made before.
    fn repeats_in(&self, quarters: u64) -> bool {
        self.repeated_calls >= 4 && self.repeated_calls * 4 >= self.calls * quarters
    }
}

impl Profile {
    pub(crate) fn find(&self) -> Vec<Finding> {
        match &self.endless {
            // Whatever else piles up or repeats is only a sign of this.
            Some(call) if self.outcome.is_err() => vec![self.endless_call(call)],
            _ => [
                self.quadratic_copies(),
                self.recomputed_lists(),
                self.repeated_calls(),
                self.repeated_arguments(),
                self.thunk_chains(),
                self.deep_stacks(),
            ]
            .concat(),
        }
    }

    fn endless_call(&self, call: &EndlessCall) -> Finding {
        let written = clip(&format!("{} {}", call.name, call.arguments.join(" ")), 80);
        let text = format!("`{written}` is called again, with the same arguments, before it returns: it never ends");
        let advice = match (call.arguments.iter().any(|argument| argument == "0"), self.is_in_prelude(call.span)) {
            (true, _) => "it lacks a base case, or does not reach it; subtraction stops at 0, so test for that first",
            (false, false) => "it lacks a base case, or its argument does not move towards it",
            (false, true) => "a recursion lacks its base case, or the strategy unfolds it before it is needed",
        };
        finding("endless", call.span, text, advice)
    }

    /// A function that copies its argument is called at each step of a recursion, on ever more of it.
    fn quadratic_copies(&self) -> Vec<Finding> {
        const FEWEST_STEPS: u64 = 16;
        let describe = |row: &Row| {
            let paths = self.stacks.iter().filter(|node| node.name == row.name);
            let caller = &self.stacks[paths.max_by_key(|node| node.own)?.parent].name;
            let outer = self.rows.iter().find(|outer| outer.name == *caller && outer.recursion.shape != Shape::None)?;
            let is_quadratic = outer.calls >= FEWEST_STEPS && row.cells * 8 >= outer.calls.saturating_mul(outer.calls);
            let (cells, calls) = (grouped(row.cells), grouped(outer.calls));
            let text =
                format!("`{}` copies {cells} cells for {calls} calls of `{caller}`, which is quadratic", row.name);
            let advice = "each step walks again what the last one made: \
                add to the front of an accumulator with `::`, or split the work in halves";
            is_quadratic.then(|| finding("quadratic-copying", row.span, text, advice))
        };
        self.rows.iter().filter(|row| row.recursion.copies).filter_map(describe).take(MOST).collect()
    }

    fn is_recomputed_list(&self, row: &Row) -> bool {
        self.strategy == Strategy::Name && row.cells > 0 && row.recursion.shape != Shape::None && row.repeats_in(1)
    }

    fn recomputed_lists(&self) -> Vec<Finding> {
        let describe = |row: &Row| {
            let (repeated, calls) = (grouped(row.repeated_calls), grouped(row.calls));
            let text = format!(
                "by name what `{}` builds is made again at each use: {repeated} of its {calls} calls are repeats",
                row.name
            );
            finding("recomputed-list", row.span, text, "run with `--strategy need`, which keeps the cells")
        };
        self.rows.iter().filter(|row| self.is_recomputed_list(row)).take(MOST).map(describe).collect()
    }

    /// A quarter of a costly recursion's calls were made before.
    fn repeated_calls(&self) -> Vec<Finding> {
        let is_wasteful = |row: &&Row| {
            let is_costly = row.total * 10 >= self.counts.total();
            // Where data is split, the smallest parts are often alike, and those calls cost little.
            let quarters = if row.cells > 0 { 3 } else { 1 };
            let is_repeated = row.repeats_in(quarters) && !self.is_recomputed_list(row);
            row.recursion.shape != Shape::None && is_costly && is_repeated && !self.is_in_prelude(row.span)
        };
        let mut rows: Vec<&Row> = self.rows.iter().filter(is_wasteful).take(MOST).collect();
        // The helpers and combinators of a recursion repeat along with it.
        rows.dedup_by(|second, first| second.own * 2 <= first.own || second.calls.abs_diff(first.calls) <= 1);
        let advice = if self.strategy == Strategy::Name {
            "no strategy shares calls, and by name a `let` shares nothing either: see what `--strategy need` saves"
        } else {
            "no strategy shares calls: name a result with `let`, or carry results along as parameters"
        };
        let describe = |row: &Row| {
            let bound = if row.repeats_are_lower_bound { "at least " } else { "" };
            let (repeated, calls) = (grouped(row.repeated_calls), grouped(row.calls));
            let text = format!("{bound}{repeated} of {calls} calls to `{}` repeat an earlier one", row.name);
            finding("repeated-calls", row.span, text, advice)
        };
        rows.into_iter().map(describe).collect()
    }

    /// The sites with the most of something, if they have any.
    fn worst_sites(&self, measure: impl Fn(&ThunkSite) -> Option<u64>) -> Vec<&ThunkSite> {
        let mut sites: Vec<&ThunkSite> = self.sites.iter().filter(|site| measure(site).is_some()).collect();
        sites.sort_by_key(|site| (self.is_in_prelude(site.span), std::cmp::Reverse(measure(site))));
        sites.truncate(MOST);
        sites
    }

    /// By name, a thunk runs twice or more on average, and that is no small part of the run.
    fn repeated_arguments(&self) -> Vec<Finding> {
        let runs_again = |site: &ThunkSite| {
            let again = site.thunks.forced_again;
            let matters = again >= site.thunks.forced.max(1) && again * 50 >= self.counts.total();
            (self.strategy == Strategy::Name && matters).then_some(again)
        };
        let describe = |site: &ThunkSite| {
            let by_need = match site.thunks.forced {
                1 => "once".to_owned(),
                forced => format!("at most {} times", grouped(forced)),
            };
            let runs = grouped(site.thunks.forced + site.thunks.forced_again);
            let text = format!("by name this argument is evaluated {runs} times; by need, {by_need}");
            finding("repeated-argument", site.span, text, "run with `--strategy need`, which keeps the value")
        };
        self.worst_sites(runs_again).into_iter().map(describe).collect()
    }

    fn thunk_chains(&self) -> Vec<Finding> {
        let chain = |site: &ThunkSite| {
            let length = u64::from(site.longest_chain);
            // A thunk at the very end of another's chain did not build it.
            let is_builder = site.thunks.forced * 4 >= length;
            (self.strategy == Strategy::Need && site.longest_chain >= DEEP && is_builder).then_some(length)
        };
        let describe = |site: &ThunkSite| {
            let text = format!("`{}` builds a chain of {} thunks", site.maker, grouped(site.longest_chain));
            let advice = "nothing needs this until the end: test it as you go, or try `--strategy value`";
            finding("thunk-chain", site.span, text, advice)
        };
        self.worst_sites(chain).into_iter().map(describe).collect()
    }

    fn deep_stacks(&self) -> Vec<Finding> {
        let is_deep = |row: &&Row| row.recursion.shape >= Shape::Linear && row.waits_at != Span::NONE;
        let is_cut_short = self.outcome.as_ref().is_err_and(|fault| !fault.cause.is_error());
        let describe = |row: &Row| {
            let frames = grouped(row.max_depth);
            let text =
                format!("this call is not in tail position, and the stack reaches {frames} frames of `{}`", row.name);
            let advice = match row.recursion.shape {
                _ if is_cut_short => "the run did not end, so first check that the argument moves towards a base case",
                Shape::Linear => "pass the partial result as a parameter, so that the call comes last",
                _ => {
                    "with several recursive calls, only the last can be a tail call; \
                    splitting the work evenly keeps it shallow"
                }
            };
            finding("deep-stack", row.waits_at, text, advice)
        };
        let mut rows: Vec<&Row> =
            self.rows.iter().filter(is_deep).filter(|row| !self.is_in_prelude(row.span)).collect();
        rows.dedup_by_key(|row| row.waits_at);
        rows.into_iter().take(MOST).map(describe).collect()
    }
}

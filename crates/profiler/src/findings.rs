//! What the numbers say, in words. Each finding has a threshold, so a healthy program has none.

use crate::Profile;
use crate::profile::ThunkSite;
use crate::recursion::Shape;
use pcf_syntax::{Span, Strategy, grouped};

/// From this depth on, a stack or a chain of thunks is worth a remark.
const DEEP: u32 = 1_000;
/// Of each kind.
const MOST: usize = 2;

pub struct Finding {
    pub kind: &'static str,
    pub span: Span,
    pub text: String,
    pub advice: &'static str,
}

impl Profile {
    pub fn findings(&self) -> Vec<Finding> {
        [self.repeated_calls(), self.repeated_arguments(), self.thunk_chains(), self.deep_stacks()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// A quarter of a costly recursion's calls were made before.
    fn repeated_calls(&self) -> Vec<Finding> {
        let costly =
            self.rows.iter().filter(|row| row.recursion.shape != Shape::None && row.total * 10 >= self.counts.total());
        let wasteful = costly.filter(|row| row.repeated_calls >= 4 && row.repeated_calls * 4 >= row.calls).take(MOST);
        wasteful
            .map(|row| {
                let bound = if row.repeats_are_lower_bound { "at least " } else { "" };
                let text = format!(
                    "{bound}{} of {} calls to `{}` repeat an earlier one",
                    grouped(row.repeated_calls),
                    grouped(row.calls),
                    row.name
                );
                let advice = "no strategy shares calls: name a result with `let`, or carry results along as parameters";
                Finding { kind: "repeated-calls", span: row.span, text, advice }
            })
            .collect()
    }

    /// The sites with the most of something, if they have any.
    fn worst_sites(&self, measure: impl Fn(&ThunkSite) -> Option<u64>) -> Vec<&ThunkSite> {
        let mut sites: Vec<&ThunkSite> = self.sites.iter().filter(|site| measure(site).is_some()).collect();
        sites.sort_by_key(|site| std::cmp::Reverse(measure(site)));
        sites.truncate(MOST);
        sites
    }

    /// By name, a thunk runs twice or more on average, and that is no small part of the run.
    fn repeated_arguments(&self) -> Vec<Finding> {
        let again = |site: &ThunkSite| {
            let again = site.thunks.forced_again;
            (self.strategy == Strategy::Name && again >= site.thunks.forced.max(1) && again * 50 >= self.counts.total())
                .then_some(again)
        };
        let finding = |site: &ThunkSite| {
            let by_need = if site.thunks.forced == 1 {
                "once".to_owned()
            } else {
                format!("at most {} times", grouped(site.thunks.forced))
            };
            let runs = grouped(site.thunks.forced + site.thunks.forced_again);
            let text = format!("by name this argument is evaluated {runs} times; by need, {by_need}");
            Finding {
                kind: "repeated-argument",
                span: site.span,
                text,
                advice: "run with `--strategy need`, which keeps the value",
            }
        };
        self.worst_sites(again).into_iter().map(finding).collect()
    }

    fn thunk_chains(&self) -> Vec<Finding> {
        // A thunk at the very end of another's chain did not build it.
        let chain = |site: &ThunkSite| {
            let length = u64::from(site.longest_chain);
            (self.strategy == Strategy::Need && site.longest_chain >= DEEP && site.thunks.forced * 4 >= length)
                .then_some(length)
        };
        let finding = |site: &ThunkSite| {
            let text = format!("`{}` builds a chain of {} thunks", site.maker, grouped(site.longest_chain));
            let advice = "nothing needs this until the end: test it as you go, or run with `--strategy value`";
            Finding { kind: "thunk-chain", span: site.span, text, advice }
        };
        self.worst_sites(chain).into_iter().map(finding).collect()
    }

    fn deep_stacks(&self) -> Vec<Finding> {
        let deep = self.rows.iter().filter(|row| row.max_depth >= DEEP);
        deep.filter_map(|row| {
            let text = format!(
                "this call is not in tail position, and the stack reaches {} frames of `{}`",
                grouped(row.max_depth),
                row.name
            );
            let advice = "pass the partial result as a parameter, so that the call comes last";
            Some(Finding { kind: "deep-stack", span: row.recursion.pending_call?, text, advice })
        })
        .take(MOST)
        .collect()
    }
}

//! Which values a `case` misses, and which arms it never takes. The values are split by one constructor at a time,
//! as in Maranget's "Warnings for pattern matching", until the first row that is left matches all of a part.

use pcf_syntax::{Arm, Natural, Pattern, PatternNode, Span, deep};
use rustc_hash::FxHashMap;

/// The question is NP-hard, so after looking at so many rows it is left open.
const MOST_WORK: usize = 2_000_000;

#[derive(Default)]
pub struct Coverage {
    pub missing: Option<Pattern>,
    pub unreachable: Vec<usize>,
}

/// What is left of an arm's pattern: some wildcards, and then its remaining nodes up to the last test.
#[derive(Clone, Copy)]
struct Row<'p> {
    arm: usize,
    wildcards: usize,
    nodes: &'p [PatternNode],
}

struct Search {
    /// The beginning that the values under consideration share.
    prefix: Vec<PatternNode>,
    missing: Option<Vec<PatternNode>>,
    is_reached: Vec<bool>,
    work: usize,
}

impl Coverage {
    pub fn of(arms: &[Arm]) -> Coverage {
        let mut rows = Vec::new();
        for (arm, Arm { pattern, .. }) in arms.iter().enumerate() {
            let end = pattern.nodes.iter().rposition(PatternNode::is_test).map_or(0, |last| last + 1);
            rows.push(Row { arm, wildcards: 0, nodes: &pattern.nodes[..end] });
        }
        let mut search = Search { prefix: Vec::new(), missing: None, is_reached: vec![false; arms.len()], work: 0 };
        search.split(&rows, 1);
        let is_unreachable = |arm: &usize| search.work <= MOST_WORK && !search.is_reached[*arm];
        let unreachable = (0..arms.len()).filter(is_unreachable).collect();
        Coverage {
            missing: search.missing.map(|nodes| Pattern { nodes, binders: Vec::new(), span: Span::NONE }),
            unreachable,
        }
    }
}

impl<'p> Row<'p> {
    fn test(&self) -> Option<&'p PatternNode> {
        self.nodes.first().filter(|node| self.wildcards == 0 && node.is_test())
    }

    /// Past its first column, in which the value has so many fields.
    fn next(self, fields: usize) -> Row<'p> {
        let nodes = self.nodes.get(1..).unwrap_or_default();
        match self.test() {
            Some(_) => Row { nodes, ..self },
            None if self.wildcards > 0 => Row { wildcards: self.wildcards - 1 + fields, ..self },
            None => Row { wildcards: fields, nodes, ..self },
        }
    }
}

impl Search {
    fn split(&mut self, rows: &[Row], columns: usize) {
        self.work += rows.len();
        match rows.first() {
            _ if self.work > MOST_WORK => return,
            Some(first) if first.nodes.is_empty() => return self.is_reached[first.arm] = true,
            Some(_) => {}
            None => {
                self.missing.get_or_insert_with(|| [self.prefix.clone(), vec![PatternNode::Any; columns]].concat());
                return;
            }
        }
        let mut tests = Vec::new();
        let mut rows_of: FxHashMap<&PatternNode, Vec<usize>> = FxHashMap::default();
        let mut untested = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            match row.test() {
                Some(test) if !rows_of.contains_key(test) => {
                    tests.push(test);
                    rows_of.insert(test, vec![index]);
                }
                Some(test) => rows_of.entry(test).or_default().push(index),
                None => untested.push(index),
            }
        }
        let other = other_than(tests.first().copied(), |test| rows_of.contains_key(test));
        for test in other.iter().chain(tests) {
            if self.work > MOST_WORK {
                return;
            }
            let mut chosen = [rows_of.get(test).map_or(&[][..], |own| own), &untested].concat();
            chosen.sort_unstable();
            let chosen: Vec<Row> = chosen.into_iter().map(|index| rows[index].next(test.arity())).collect();
            self.prefix.push(test.clone());
            deep(|| self.split(&chosen, columns - 1 + test.arity()));
            self.prefix.pop();
        }
    }
}

/// The beginning of a value of the same type as `sample` for which there is no test.
fn other_than(sample: Option<&PatternNode>, is_tested: impl Fn(&PatternNode) -> bool) -> Option<PatternNode> {
    let is_new = |node: &PatternNode| !is_tested(node);
    match sample {
        Some(PatternNode::Nat(_)) => (0u64..).map(|n| PatternNode::Nat(Natural::from(n))).find(is_new),
        Some(PatternNode::Bool(_)) => [true, false].map(PatternNode::Bool).into_iter().find(is_new),
        Some(PatternNode::Construct(sample)) => sample.data().constructors().map(PatternNode::Construct).find(is_new),
        Some(PatternNode::Any | PatternNode::Bind) | None => Some(PatternNode::Any),
    }
}

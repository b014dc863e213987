//! Looks for a common reduct of two terms, which need have no normal form.
//!
//! By the standardisation theorem, any reduction can take its head steps first and then work on the parts one by one.
//! So it is enough to try some head steps on each side, and then to join the parts:
//!
//! ```text
//! Y f → (λx. f (x x)) (λx. f (x x)) → f ((λx. f (x x)) (λx. f (x x))) ← f (Y f)
//! ```

use super::{End, Rules, State, contract_at, first_states, is_too_large};
use pcf_syntax::{Budget, Class, Classes, Program, Term, deep};
use rustc_hash::FxHashMap;

/// The nodes that a search may go through, and the most that one of its terms may have.
const EFFORT: usize = 60_000;
const LARGEST_TERM: u32 = 5_000;
/// The steps that a search allows on the way down to any one part. It starts with few, to find a short conversion.
const DEPTHS: [usize; 6] = [2, 4, 8, 16, 32, 64];

/// A reduction: the position of each redex, and the term after the last.
#[derive(Clone)]
struct Way {
    steps: Vec<u32>,
    end: Term,
}

pub struct Conversions<'p> {
    program: &'p Program,
    rules: Rules,
    budget: &'p Budget,
    classes: Classes,
    /// For the pairs that have been tried in vain, the steps that were allowed.
    failed: FxHashMap<[Class; 2], usize>,
    effort_left: usize,
}

impl<'p> Conversions<'p> {
    pub fn new(program: &'p Program, rules: Rules, budget: &'p Budget) -> Self {
        Conversions {
            program,
            rules,
            budget,
            classes: Classes::new(program),
            failed: FxHashMap::default(),
            effort_left: 0,
        }
    }

    /// Whether a search finds a common reduct. It has one of so many `shares` of the usual effort.
    pub fn finds(&mut self, terms: [&Term; 2], shares: usize) -> bool {
        self.search(terms, shares).is_some()
    }

    /// The reductions of both sides to a common reduct: in normal order if that soon meets one.
    pub fn explain(&mut self, terms: [&Term; 2]) -> Option<[Vec<State>; 2]> {
        let mut sides = match self.meet_in_normal_order(terms) {
            Some(sides) => sides,
            None => {
                let [left, right] = self.search(terms, 1)?;
                [self.replay(terms[0], &left.steps)?, self.replay(terms[1], &right.steps)?]
            }
        };
        for last in sides.iter_mut().filter_map(|side| side.last_mut()) {
            last.focus = None;
            last.next = Err(End::CommonReduct);
        }
        Some(sides)
    }

    fn meet_in_normal_order(&mut self, terms: [&Term; 2]) -> Option<[Vec<State>; 2]> {
        let most = self.budget.fuel.map_or(usize::MAX, |fuel| fuel as usize);
        let [mut left, mut right] =
            terms.map(|term| Vec::from_iter(first_states(self.program, term, self.rules, self.budget).take(most)));
        let [left_steps, right_steps] =
            self.first_common([&left, &right].map(|side| side.iter().map(|state| &state.term)))?;
        left.truncate(left_steps + 1);
        right.truncate(right_steps + 1);
        Some([left, right])
    }

    /// Where two sequences of terms meet soonest.
    fn first_common<'t>(&mut self, [left, right]: [impl Iterator<Item = &'t Term>; 2]) -> Option<[usize; 2]> {
        let mut earliest = FxHashMap::default();
        for (index, term) in left.enumerate() {
            earliest.entry(self.classes.of(term)).or_insert(index);
        }
        let meetings =
            right.enumerate().filter_map(|(index, term)| Some([*earliest.get(&self.classes.of(term))?, index]));
        meetings.min_by_key(|[left, right]| left + right)
    }

    fn replay(&self, start: &Term, steps: &[u32]) -> Option<Vec<State>> {
        let mut all = Vec::new();
        let mut term = start.clone();
        for &position in steps {
            let (rule, reduct) = contract_at(self.program, &term, position, self.budget).ok()?;
            all.push(State { term, contractum: None, focus: Some(position), next: Ok(rule) });
            term = reduct;
        }
        all.push(State { term, contractum: None, focus: None, next: Err(End::CommonReduct) });
        Some(all)
    }

    fn search(&mut self, terms: [&Term; 2], shares: usize) -> Option<[Way; 2]> {
        const LEAST_EFFORT: usize = 2_000;
        self.effort_left = LEAST_EFFORT.max(EFFORT / shares);
        self.failed.clear();
        DEPTHS.into_iter().find_map(|depth| self.join(terms, depth))
    }

    fn spend(&mut self, effort: usize) -> Option<()> {
        self.effort_left = self.effort_left.saturating_sub(effort);
        (self.effort_left > 0).then_some(())
    }

    fn join(&mut self, terms: [&Term; 2], depth: usize) -> Option<[Way; 2]> {
        let classes = terms.map(|term| self.classes.of(term));
        if classes[0] == classes[1] {
            return Some(terms.map(|term| Way { steps: Vec::new(), end: term.clone() }));
        }
        self.spend(1)?;
        if self.failed.get(&classes).is_some_and(|tried| *tried >= depth) {
            return None;
        }
        self.failed.insert(classes, depth);
        let [left, right] = terms.map(|term| self.head_reductions(term, depth));
        let found = match self.first_common([&left, &right].map(|side| side.iter().map(|way| &way.end))) {
            Some([mine, theirs]) => [left[mine].clone(), right[theirs].clone()],
            // The furthest first: two head normal forms are the likeliest to have parts that meet.
            None => left.iter().rev().find_map(|mine| {
                right.iter().rev().find_map(|theirs| {
                    let rest = depth.checked_sub(mine.steps.len() + theirs.steps.len())?;
                    deep(|| self.join_parts([mine, theirs], rest))
                })
            })?,
        };
        self.failed.remove(&classes);
        Some(found)
    }

    /// The ways of no head step, of one, and so on.
    fn head_reductions(&mut self, term: &Term, most: usize) -> Vec<Way> {
        let mut ways = vec![Way { steps: Vec::new(), end: term.clone() }];
        while ways.len() <= most
            && let Some(next) = self.head_step(&ways[ways.len() - 1])
        {
            ways.push(next);
        }
        ways
    }

    fn head_step(&mut self, Way { steps, end }: &Way) -> Option<Way> {
        if end.size() > LARGEST_TERM || self.effort_left == 0 || is_too_large(end) || self.budget.check().is_err() {
            return None;
        }
        let position = self.rules.head_redex(end)?;
        let (_, reduct) = contract_at(self.program, end, position, self.budget).ok()?;
        self.spend(reduct.size() as usize)?;
        (reduct != *end).then(|| Way { steps: [steps, &[position][..]].concat(), end: reduct })
    }

    /// Goes on from two ways whose ends have the same root.
    fn join_parts(&mut self, ways: [&Way; 2], depth: usize) -> Option<[Way; 2]> {
        self.spend(1)?;
        let [left, right] = ways.map(|way| way.end.kind());
        if !left.matches(right) {
            return None;
        }
        let mut joined = ways.map(Way::clone);
        for (index, ((mine, _), (theirs, _))) in left.children().zip(right.children()).enumerate() {
            for (whole, part) in joined.iter_mut().zip(self.join([mine, theirs], depth)?) {
                let start = whole.end.position_of_child(index);
                whole.steps.extend(part.steps.iter().map(|position| start + position));
                whole.end = whole.end.with_child(index, &part.end);
            }
        }
        Some(joined)
    }
}

//! Kripke models: states of knowledge, each of which sees the states that it can grow into.

use crate::formula::{Formula, Formulas, Sequent, Shape};
use std::collections::BTreeSet;

/// Larger models are shown as they were found.
const MOST_MINIMISED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct World(usize);

/// The worlds that a search has found. Each sees only earlier ones.
#[derive(Default)]
pub struct Frame {
    seen: Vec<Vec<World>>,
    /// By world, and then by formula.
    forced: Vec<Vec<bool>>,
}

/// The first world is the root, and each sees only later ones. With one world it is a valuation.
pub struct Model {
    pub worlds: Vec<State>,
}

pub struct State {
    pub atoms: Vec<Formula>,
    /// The nearest worlds that it sees. It also sees itself, and all that they see.
    pub sees: Vec<usize>,
}

impl Frame {
    pub fn worlds(&self) -> impl DoubleEndedIterator<Item = World> + use<> {
        (0..self.seen.len()).map(World)
    }

    pub fn forces(&self, world: World, formula: Formula) -> bool {
        self.forced[world.0][formula.index()]
    }

    /// A world where the atoms among `known` hold. One that it would see will do, if that forces the same formulas.
    pub fn add(&mut self, known: &[Formula], seen: &[World], formulas: &Formulas) -> World {
        let forced = self.forced_in(known, seen, formulas);
        let alike = seen.iter().find(|world| self.forced[world.0] == forced).copied();
        alike.unwrap_or_else(|| self.push(seen, forced))
    }

    fn push(&mut self, seen: &[World], forced: Vec<bool>) -> World {
        self.seen.push(seen.to_vec());
        self.forced.push(forced);
        World(self.seen.len() - 1)
    }

    fn forced_in(&self, known: &[Formula], seen: &[World], formulas: &Formulas) -> Vec<bool> {
        let mut forced = vec![false; formulas.count()];
        for formula in known {
            forced[formula.index()] = true;
        }
        for formula in formulas.all() {
            let here = |part: Formula| forced[part.index()];
            let later = || seen.iter().all(|&world| self.forces(world, formula));
            forced[formula.index()] = match *formulas.shape(formula) {
                Shape::Atom(_) => here(formula),
                Shape::True => true,
                Shape::False => false,
                Shape::And(left, right) => here(left) && here(right),
                Shape::Or(left, right) => here(left) || here(right),
                Shape::Not(negated) => !here(negated) && later(),
                Shape::Implies(antecedent, consequent) => (!here(antecedent) || here(consequent)) && later(),
            };
        }
        forced
    }

    /// What a world that refutes the sequent sees, less each world that the refutation can do without.
    pub fn countermodel(&self, root: World, sequent: &Sequent, formulas: &Formulas) -> Model {
        let mut kept: Vec<World> = self.seen_from(root).into_iter().collect();
        if kept.len() > MOST_MINIMISED {
            return self.model(&kept, formulas);
        }
        let mut frame = self.restricted(&kept, formulas);
        kept = frame.worlds().collect();
        let mut index = 0;
        while index < kept.len() {
            let mut fewer = kept.clone();
            fewer.remove(index);
            let smaller = frame.restricted(&fewer, formulas);
            match smaller.worlds().find(|&world| smaller.refutes(world, sequent)) {
                Some(root) => {
                    kept = smaller.seen_from(root).into_iter().collect();
                    frame = smaller;
                    index = 0;
                }
                None => index += 1,
            }
        }
        frame.model(&kept, formulas)
    }

    /// The valuation of a world that `world` sees, and that sees no other.
    pub fn valuation(&self, mut world: World, formulas: &Formulas) -> Model {
        while let Some(&later) = self.seen[world.0].first() {
            world = later;
        }
        self.model(&[world], formulas)
    }

    fn refutes(&self, world: World, sequent: &Sequent) -> bool {
        let forces = |formula: &Formula| self.forces(world, *formula);
        sequent.assumptions.iter().all(forces) && !forces(&sequent.goal)
    }

    /// Itself included.
    fn seen_from(&self, world: World) -> BTreeSet<World> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![world];
        while let Some(world) = pending.pop() {
            if seen.insert(world) {
                pending.extend(&self.seen[world.0]);
            }
        }
        seen
    }

    fn atoms(&self, world: World, formulas: &Formulas) -> Vec<Formula> {
        formulas.atoms().map(|(atom, _)| atom).filter(|&atom| self.forces(world, atom)).collect()
    }

    /// These worlds alone, in the same order. Each lists all that it sees.
    fn restricted(&self, kept: &[World], formulas: &Formulas) -> Frame {
        let mut frame = Frame::default();
        for (index, &world) in kept.iter().enumerate() {
            let seen = self.seen_from(world);
            let earlier: Vec<World> = (0..index).filter(|&other| seen.contains(&kept[other])).map(World).collect();
            frame.push(&earlier, frame.forced_in(&self.atoms(world, formulas), &earlier, formulas));
        }
        frame
    }

    /// `kept` is in order, and holds all that its last world sees.
    fn model(&self, kept: &[World], formulas: &Formulas) -> Model {
        let number = |world: &World| kept.len() - 1 - kept.partition_point(|other| other < world);
        let state = |&world: &World| {
            let seen = &self.seen[world.0];
            let is_nearest = |later: &&World| !seen.iter().any(|between| self.seen[between.0].contains(later));
            let sees: BTreeSet<usize> = seen.iter().filter(is_nearest).map(number).collect();
            State { atoms: self.atoms(world, formulas), sees: sees.into_iter().collect() }
        };
        Model { worlds: kept.iter().rev().map(state).collect() }
    }
}

//! Whether two items have the same normal form. Both are evaluated in step and neither is built, so memory follows
//! the work still to do and the first difference ends it.

use super::shared::{Progress, Shared};
use super::{
    Parameter, arity, arm_argument, arms, count_node, fields, leaf, pattern_variables, primitive, template, variables,
};
use crate::info::{Shape, Stuck};
use crate::value::{Value, View};
use crate::{Engine, Fault, Machine};
use pcf_bytecode::MAX_ARITY;
use pcf_syntax::{Arm, Binder, Difference, Kind, Name, Pattern, PatternNode, Term};
use std::collections::VecDeque;
use std::sync::Arc;

/// Of each side of a difference; `…` stands for the rest.
const LAYERS_SHOWN: u32 = 2;

/// `None` if the items are β-equal or, with `eta`, βη-equal.
pub fn compare(engine: &mut impl Engine, items: [usize; 2], eta: bool) -> Result<Option<Difference>, Fault> {
    let pair = items.map(|item| engine.machine().item(item));
    let outcome =
        Comparison { engine, eta, deferred: VecDeque::new(), names: Vec::new(), shared: Shared::default() }.run(pair);
    let machine = engine.machine();
    machine.roots.clear();
    machine.frozen = false;
    outcome
}

const LAST_LABEL: u64 = 1 << 60;

type Pair = [Value; 2];

enum Layer {
    /// With the pair to compare next, if it was not left among the roots.
    Alike(Option<Pair>),
    Different,
}

/// The pairs still to compare are the machine's roots.
struct Comparison<'e, E> {
    engine: &'e mut E,
    eta: bool,
    /// The pairs at the front of the roots are under a stuck test. Two arms are functions, and have their patterns
    /// here.
    deferred: VecDeque<Option<[Arc<Pattern>; 2]>>,
    /// The names of the patterns' variables, whose labels count down from [`LAST_LABEL`].
    names: Vec<Name>,
    shared: Shared,
}

/// A pair that is passed between these methods is good: nothing allocates but `both` and `under_binders`, and they
/// hold on to it.
impl<E: Engine> Comparison<'_, E> {
    fn run(&mut self, first: Pair) -> Result<Option<Difference>, Fault> {
        let mut next = Some(first);
        let mut alike = 0;
        while let Some(pair) = if next.is_some() { next } else { self.pop(alike)? } {
            count_node(self.engine.machine())?;
            let pair = self.both(pair, 0)?;
            let before = self.progress(alike);
            match self.layer(pair)? {
                Layer::Alike(Some(_)) if self.skips_parts(pair, before) => next = None,
                Layer::Alike(first_part) => next = first_part,
                Layer::Different => {
                    let sides = pair.map(|side| sketch(self.engine.machine(), &self.names, side, LAYERS_SHOWN));
                    return Ok(Some(Difference { sides, alike }));
                }
            }
            alike += 1;
        }
        Ok(None)
    }

    #[inline(always)]
    fn progress(&mut self, nodes: u64) -> Progress {
        let machine = self.engine.machine();
        let deferred = self.deferred.len();
        Progress {
            waiting: machine.roots.len() - 2 * deferred,
            deferred,
            nodes,
            collections: machine.heap.collections(),
        }
    }

    /// Takes back the parts that a pair has just left waiting, if it has been compared before.
    #[inline(always)]
    fn skips_parts(&mut self, pair: Pair, before: Progress) -> bool {
        let has_parts = self.progress(before.nodes).waiting > before.waiting;
        let is_known = has_parts && self.shared.enter(pair, before);
        if is_known {
            self.engine.machine().roots.truncate(before.waiting + 2 * before.deferred);
        }
        is_known
    }

    #[inline]
    fn push(&mut self, pair: Pair) {
        let roots = &mut self.engine.machine().roots;
        roots.push_back(pair[0]);
        roots.push_back(pair[1]);
    }

    #[inline]
    fn pop(&mut self, nodes: u64) -> Result<Option<Pair>, Fault> {
        let now = self.progress(nodes);
        self.shared.leave(now);
        let machine = self.engine.machine();
        let is_deferred = machine.roots.len() <= 2 * self.deferred.len();
        machine.frozen |= is_deferred;
        let (Some(right), Some(left)) = (machine.roots.pop_back(), machine.roots.pop_back()) else { return Ok(None) };
        match if is_deferred { self.deferred.pop_back().flatten() } else { None } {
            Some(patterns) => self.enter_arms([left, right], &patterns).map(Some),
            None => Ok(Some([left, right])),
        }
    }

    fn defer(&mut self, [left, right]: Pair, patterns: Option<[Arc<Pattern>; 2]>) {
        let roots = &mut self.engine.machine().roots;
        roots.push_front(right);
        roots.push_front(left);
        self.deferred.push_front(patterns);
    }

    /// The bodies of two arms whose patterns match the same values. Each place that is not tested gets one variable,
    /// since a side may have `_` where the other has a name.
    #[inline(never)]
    fn enter_arms(&mut self, mut pair: Pair, patterns: &[Arc<Pattern>; 2]) -> Result<Pair, Fault> {
        let mut binders = patterns.each_ref().map(|pattern| pattern.binders.iter());
        let mut labels = Vec::new();
        for (left, right) in patterns[0].nodes.iter().zip(&patterns[1].nodes).filter(|(node, _)| !node.is_test()) {
            let mut next =
                |side: usize, node: &PatternNode| if *node == PatternNode::Bind { binders[side].next() } else { None };
            let name = next(0, left).or(next(1, right)).map_or("_".into(), |binder| binder.name.clone());
            let known = self.names.iter().position(|known| *known == name).unwrap_or_else(|| {
                self.names.push(name);
                self.names.len() - 1
            });
            labels.push(LAST_LABEL - known as u64);
        }
        let machine = self.engine.machine();
        // SAFETY: the pair is good.
        let fresh = unsafe { pattern_variables(machine, &labels, &mut pair)? };
        let [left, right] = patterns.each_ref().map(|pattern| {
            let places = pattern.nodes.iter().filter(|node| !node.is_test()).zip(&fresh);
            let bound: Vec<Value> =
                places.filter(|(node, _)| **node == PatternNode::Bind).map(|(_, variable)| *variable).collect();
            arm_argument(machine, &bound)
        });
        machine.roots.extend([pair[1], right, left]);
        let left_body = self.one(pair[0], 1)?;
        let machine = self.engine.machine();
        machine.other_side = left_body;
        machine.roots.pop_back();
        let function = machine.roots[machine.roots.len() - 2];
        let right_body = self.one(function, 1)?;
        let machine = self.engine.machine();
        machine.roots.truncate(machine.roots.len() - 2);
        Ok([std::mem::replace(&mut machine.other_side, Value::ZERO), right_body])
    }

    #[inline(never)]
    fn residuals(&mut self, left: &[Value], right: &[Value]) -> Layer {
        let [mine, theirs] = [left, right].map(|side| template(self.engine.machine(), side[0]).clone());
        let tests_alike = |(a, b): (&PatternNode, &PatternNode)| a == b || !(a.is_test() || b.is_test());
        let arms_alike = |(a, b): (&Arm, &Arm)| a.pattern.nodes.iter().zip(&b.pattern.nodes).all(tests_alike);
        let is_alike = match (mine.kind(), theirs.kind()) {
            (Kind::Case(_, _, a), Kind::Case(_, _, b)) => a.len() == b.len() && a.iter().zip(b).all(arms_alike),
            (a, b) => a.matches(b),
        };
        if !is_alike {
            return Layer::Different;
        }
        for (index, (a, b)) in arms(&mine).iter().zip(arms(&theirs)).enumerate() {
            self.defer([fields(left[2])[index], fields(right[2])[index]], Some([a.pattern.clone(), b.pattern.clone()]));
        }
        Layer::Alike(Some([left[1], right[1]]))
    }

    /// Forces each side in turn, or applies it to the last `count` roots, keeping the other side good.
    #[inline(always)]
    fn both(&mut self, [left, right]: Pair, count: usize) -> Result<Pair, Fault> {
        self.engine.machine().other_side = right;
        let left = self.one(left, count)?;
        let right = std::mem::replace(&mut self.engine.machine().other_side, left);
        let right = self.one(right, count)?;
        Ok([std::mem::replace(&mut self.engine.machine().other_side, Value::ZERO), right])
    }

    #[inline(always)]
    fn one(&mut self, side: Value, count: usize) -> Result<Value, Fault> {
        let roots = &self.engine.machine().roots;
        let mut arguments = [Value::ZERO; MAX_ARITY];
        for index in 0..count {
            arguments[index] = roots[roots.len() - count + index];
        }
        // SAFETY: the side is good, and the arguments have just been read from the roots.
        unsafe { self.engine.call(side, &arguments[..count]) }
    }

    /// Compares the outermost layer of two values.
    #[inline(always)]
    fn layer(&mut self, pair: Pair) -> Result<Layer, Fault> {
        let verdict = |is_alike| if is_alike { Layer::Alike(None) } else { Layer::Different };
        let (left, left_fields, right, right_fields) = match [pair[0].view(), pair[1].view()] {
            _ if pair[0] == pair[1] => return Ok(Layer::Alike(None)),
            [View::Object(left, left_fields), View::Object(right, right_fields)] => {
                (left, left_fields, right, right_fields)
            }
            [View::Big(left), View::Big(right)] => return Ok(verdict(left == right)),
            _ => return Ok(Layer::Different),
        };
        Ok(match (left.shape, right.shape) {
            (Shape::Stuck(Stuck::Application), Shape::Stuck(Stuck::Application)) => {
                if left_fields[0] == right_fields[0] && left_fields.len() == right_fields.len() {
                    return Ok(self.parts(&left_fields[1..], &right_fields[1..]));
                }
                let left = spine(pair[0]);
                let right = spine(pair[1]);
                let is_variable = |head: Value| matches!(head.stuck(), Some(Stuck::Bound | Stuck::Free));
                let heads_differ = left[0] != right[0] && (is_variable(left[0]) || is_variable(right[0]));
                if heads_differ || left.len() != right.len() { Layer::Different } else { self.parts(&left, &right) }
            }
            (Shape::Data, Shape::Data) if left.id == right.id && left.fields > 0 => {
                self.parts(left_fields, right_fields)
            }
            (Shape::Data, _) | (_, Shape::Data) => Layer::Different,
            (Shape::Function, _) | (_, Shape::Function) => return self.functions(pair),
            (Shape::Stuck(Stuck::Bound | Stuck::Free), _) => Layer::Different,
            (left, right) if left != right => Layer::Different,
            (Shape::Stuck(Stuck::Fix), _) => return self.under_binders([left_fields[0], right_fields[0]], 1),
            (Shape::Stuck(Stuck::If(_)), _) => {
                for branch in [1, 2] {
                    self.defer([left_fields[branch], right_fields[branch]], None);
                }
                Layer::Alike(Some([left_fields[0], right_fields[0]]))
            }
            (Shape::Stuck(Stuck::Residual), _) => self.residuals(left_fields, right_fields),
            _ => self.parts(left_fields, right_fields),
        })
    }

    #[inline(always)]
    fn parts(&mut self, left: &[Value], right: &[Value]) -> Layer {
        for index in (1..left.len()).rev() {
            self.push([left[index], right[index]]);
        }
        Layer::Alike(Some([left[0], right[0]]))
    }

    /// At least one side is a function. By η, anything else can be applied too.
    #[inline(never)]
    fn functions(&mut self, pair: Pair) -> Result<Layer, Fault> {
        let machine = self.engine.machine();
        match (pair.map(arity), pair.map(|side| primitive(machine, side))) {
            (_, [Some(left), Some(right)]) if left == right => Ok(Layer::Alike(None)),
            (_, primitives) if !self.eta && primitives != [None, None] => Ok(Layer::Different),
            ([Some(left), Some(right)], _) => self.under_binders(pair, left.min(right)),
            ([Some(count), None] | [None, Some(count)], _) if self.eta => self.under_binders(pair, count),
            _ => Ok(Layer::Different),
        }
    }

    #[inline(never)]
    fn under_binders(&mut self, mut pair: Pair, count: u8) -> Result<Layer, Fault> {
        let machine = self.engine.machine();
        let mut labels = [0; MAX_ARITY];
        let named = if arity(pair[0]).is_some() { pair[0] } else { pair[1] };
        for index in 0..count {
            labels[usize::from(index)] = Parameter::of(machine, named, index).to_label();
        }
        let count = usize::from(count);
        let below = machine.roots.len();
        // SAFETY: the pair is good.
        let fresh = unsafe { variables(machine, &labels[..count], &mut pair)? };
        machine.roots.extend(&fresh[..count]);
        let bodies = self.both(pair, count)?;
        self.engine.machine().roots.truncate(below);
        Ok(Layer::Alike(Some(bodies)))
    }
}

/// The head of a stuck application, then all its arguments.
fn spine(mut value: Value) -> Vec<Value> {
    let mut reversed = Vec::new();
    while let (Some(Stuck::Application), View::Object(_, fields)) = (value.stuck(), value.view()) {
        reversed.extend(fields[1..].iter().rev());
        value = fields[0];
    }
    reversed.into_iter().chain([value]).rev().collect()
}

/// The top `layers` of a value, as far as they are evaluated.
fn sketch(machine: &Machine, names: &[Name], value: Value, layers: u32) -> Term {
    const MOST_ARGUMENTS: usize = 12;
    let rest = || Term::from(Kind::Free("…".into()));
    if let Ok(Some(leaf)) = leaf(machine, value) {
        return leaf;
    }
    let View::Object(info, fields) = value.view() else { return rest() };
    let part = |part: &Value| sketch(machine, names, *part, layers - 1);
    let binder = |function| Binder::named(Parameter::of(machine, function, 0).name(machine).clone());
    match info.shape {
        Shape::Stuck(Stuck::Bound) => {
            let in_pattern = usize::try_from(LAST_LABEL - value.label()).ok().and_then(|index| names.get(index));
            Kind::Free(in_pattern.unwrap_or_else(|| Parameter::from_label(value.label()).name(machine)).clone()).into()
        }
        Shape::Data if layers > 0 || fields.is_empty() => {
            Kind::Construct(machine.code.constructor(info.id).clone(), fields.iter().map(part).collect()).into()
        }
        _ if layers == 0 => rest(),
        Shape::Function => Kind::Fun(binder(value), rest()).into(),
        Shape::Stuck(Stuck::Fix) => Kind::Fix(binder(fields[0]), rest()).into(),
        Shape::Stuck(Stuck::Application) => {
            let spine = spine(value);
            part(&spine[0]).apply(spine[1..].iter().take(MOST_ARGUMENTS).map(part))
        }
        Shape::Stuck(Stuck::Primitive(primitive)) => Term::from(Kind::Primitive(primitive)).apply([part(&fields[0])]),
        Shape::Stuck(Stuck::Binary(operator)) => Kind::Binary(operator, part(&fields[0]), part(&fields[1])).into(),
        Shape::Stuck(Stuck::If(test)) => Kind::If(test, part(&fields[0]), rest(), rest()).into(),
        Shape::Stuck(Stuck::Residual) => {
            template(machine, fields[0]).map_children(|_, _| rest()).with_child(0, &part(&fields[1]))
        }
        Shape::Data | Shape::Thunk | Shape::SharedThunk | Shape::Running | Shape::Evaluated => rest(),
        Shape::Big | Shape::Stuck(Stuck::Free) => unreachable!("these are leaves"),
    }
}

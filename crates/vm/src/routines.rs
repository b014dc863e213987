//! The run-time system's own bytecode. A call with the wrong number of arguments goes to one of these adapters, so
//! partial and over-application are written once for every engine, and a partial application is an ordinary closure.

use pcf_bytecode::{Function, FunctionKind, Instruction as I, MAX_ARITY, Slot};
use pcf_syntax::{Name, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    /// Given too few arguments, makes a `Curried` closure.
    Partial { held: u32 },
    /// Holds a function and its first arguments, and takes the rest.
    Curried { held: u32 },
    /// Given too many arguments, passes the rest to the result.
    Over,
    /// Applies a stuck term, which makes an `Application`.
    Stall,
    /// Never runs: its closures are stuck applications.
    Application,
    /// A thunk that has handed its update to another, and takes that one's value.
    Forward,
}

pub struct Routines {
    /// The number of the first routine; they follow the module's own functions.
    first: usize,
    kinds: Vec<Routine>,
    /// The function that handles a call, by the callee's arity (0 if stuck) and the number of arguments.
    pub adapters: [[u32; MAX_ARITY + 1]; MAX_ARITY + 1],
    pub forward: u32,
}

impl Routines {
    /// What a function is, if it is a routine.
    pub fn kind(&self, function: u32) -> Option<Routine> {
        self.kinds.get((function as usize).checked_sub(self.first)?).copied()
    }

    pub(crate) fn append_to(functions: &mut Vec<Function>) -> Routines {
        let mut routines =
            Routines { first: functions.len(), kinds: Vec::new(), adapters: Default::default(), forward: 0 };
        let parameter: Name = "x".into();
        let mut add = |routine: Routine, arity: u32, captures: u32, code: Vec<I>, lists: Vec<Slot>| {
            let name = match routine {
                Routine::Partial { .. } => "(partial application)",
                Routine::Curried { .. } => "(curried call)",
                Routine::Over => "(over-application)",
                Routine::Stall | Routine::Application => "(stuck application)",
                Routine::Forward => "(forwarded thunk)",
            };
            let kind = if arity == 0 { FunctionKind::Thunk } else { FunctionKind::Function };
            let parameters = vec![parameter.clone(); arity as usize];
            let spans = vec![Span::NONE; code.len()];
            functions.push(Function {
                name: name.into(),
                span: Span::NONE,
                kind,
                parameters,
                captures,
                code,
                spans,
                lists,
                origin: None,
            });
            routines.kinds.push(routine);
            functions.len() as u32 - 1
        };
        routines.forward = add(Routine::Forward, 0, 1, vec![I::TailForce { src: 1 }], Vec::new());
        for count in 1..=MAX_ARITY as u32 {
            // An adapter finds the callee where a function finds itself: after the arguments.
            let callee_and_arguments = || [count].into_iter().chain(0..count).collect();
            let wrap_in = |function| vec![I::Closure { dst: 0, function, captures: 0 }, I::Return { src: 0 }];
            for arity in (0..=MAX_ARITY as u32).filter(|arity| *arity != count) {
                routines.adapters[arity as usize][count as usize] = if arity == 0 {
                    let stuck = add(Routine::Application, 1, count + 1, vec![I::Return { src: 0 }], Vec::new());
                    add(Routine::Stall, count, 0, wrap_in(stuck), callee_and_arguments())
                } else if count < arity {
                    let rest = arity - count;
                    let curried =
                        add(Routine::Curried { held: count }, rest, count + 1, curried(count, rest), Vec::new());
                    add(Routine::Partial { held: count }, count, 0, wrap_in(curried), callee_and_arguments())
                } else {
                    add(Routine::Over, count, 0, over(arity, count), Vec::new())
                };
            }
        }
        routines
    }
}

/// Copies `count` slots, lowest first.
fn copy(dst: Slot, src: Slot, count: u32) -> impl Iterator<Item = I> {
    (0..count).step_by(2).map(move |i| match count - i {
        1 => I::Move { dst: dst + i, src: src + i },
        _ => I::MovePair { dst: dst + i, first: src + i, second: src + i + 1 },
    })
}

/// The frame is `rest` arguments, the closure, the function, and `held` earlier arguments.
fn curried(held: u32, rest: u32) -> Vec<I> {
    let function = rest + 1;
    let top = rest + 2 + held;
    let aside = copy(top, 0, rest).chain(copy(top + rest, function, 1));
    let in_order = copy(0, function + 1, held).chain(copy(held, top, rest));
    aside.chain(in_order).chain([I::TailApply { count: (held + rest) as u8, callee: top + rest }]).collect()
}

/// The frame is `count` arguments and a function that takes only `arity`.
fn over(arity: u32, count: u32) -> Vec<I> {
    let base = count + 1;
    let rest = count - arity;
    let first = copy(base, 0, arity).chain([I::Apply { count: arity as u8, base, callee: count }]);
    first.chain(copy(0, arity, rest)).chain([I::TailApply { count: rest as u8, callee: base }]).collect()
}

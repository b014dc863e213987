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

impl Routine {
    fn name(self) -> &'static str {
        match self {
            Routine::Partial { .. } => "(partial application)",
            Routine::Curried { .. } => "(curried call)",
            Routine::Over => "(over-application)",
            Routine::Stall | Routine::Application => "(stuck application)",
            Routine::Forward => "(forwarded thunk)",
        }
    }
}

impl Routines {
    /// What a function is, if it is a routine.
    pub fn kind(&self, function: u32) -> Option<Routine> {
        self.kinds.get((function as usize).checked_sub(self.first)?).copied()
    }

    pub(crate) fn append_to(functions: &mut Vec<Function>) -> Routines {
        let first = functions.len();
        let mut writer = Writer { functions, kinds: Vec::new(), parameter: "x".into() };
        let forward = writer.add(Routine::Forward, 0, 1, vec![I::TailForce { src: 1 }]);
        let mut adapters = [[0; MAX_ARITY + 1]; MAX_ARITY + 1];
        for count in 1..=MAX_ARITY as u32 {
            for arity in (0..=MAX_ARITY as u32).filter(|arity| *arity != count) {
                adapters[arity as usize][count as usize] = writer.adapter(arity, count);
            }
        }
        Routines { first, kinds: writer.kinds, adapters, forward }
    }
}

/// Each method adds a function, and gives its number.
struct Writer<'f> {
    functions: &'f mut Vec<Function>,
    kinds: Vec<Routine>,
    parameter: Name,
}

impl Writer<'_> {
    /// For a call with `count` arguments of a function that takes `arity`.
    fn adapter(&mut self, arity: u32, count: u32) -> u32 {
        if arity == 0 {
            let stuck = self.add(Routine::Application, 1, count + 1, vec![I::Return { src: 0 }]);
            self.wrapper(Routine::Stall, count, stuck)
        } else if count < arity {
            let rest = arity - count;
            let curried = self.add(Routine::Curried { held: count }, rest, count + 1, curried(count, rest));
            self.wrapper(Routine::Partial { held: count }, count, curried)
        } else {
            self.add(Routine::Over, count, 0, over(arity, count))
        }
    }

    /// Returns a closure of `function` that holds the callee and then its `count` arguments.
    fn wrapper(&mut self, routine: Routine, count: u32, function: u32) -> u32 {
        let code = vec![I::Closure { dst: 0, function, captures: 0 }, I::Return { src: 0 }];
        let number = self.add(routine, count, 0, code);
        // An adapter finds the callee where a function finds itself: after the arguments.
        self.functions[number as usize].lists = [count].into_iter().chain(0..count).collect();
        number
    }

    fn add(&mut self, routine: Routine, arity: u32, captures: u32, code: Vec<I>) -> u32 {
        self.kinds.push(routine);
        self.functions.push(Function {
            name: routine.name().into(),
            span: Span::NONE,
            kind: if arity == 0 { FunctionKind::Thunk } else { FunctionKind::Function },
            parameters: vec![self.parameter.clone(); arity as usize],
            captures,
            spans: vec![Span::NONE; code.len()],
            code,
            lists: Vec::new(),
            origin: None,
        });
        self.functions.len() as u32 - 1
    }
}

/// Copies some slots to those from `dst` on, two at a time and in order.
fn copy(dst: Slot, sources: impl IntoIterator<Item = Slot>) -> Vec<I> {
    let sources: Vec<Slot> = sources.into_iter().collect();
    let some = |(pair, dst): (&[Slot], Slot)| match *pair {
        [first, second] => I::MovePair { dst, first, second },
        _ => I::Move { dst, src: pair[0] },
    };
    sources.chunks(2).zip((dst..).step_by(2)).map(some).collect()
}

/// The frame is `rest` arguments, the closure, the function, and `held` earlier arguments.
fn curried(held: u32, rest: u32) -> Vec<I> {
    let function = rest + 1;
    let top = function + 1 + held;
    let earlier = function + 1..top;
    let call = |callee| vec![I::TailApply { count: (held + rest) as u8, callee }];
    // Two slots are filled at once, so nothing has to step aside.
    if held + rest == 2 {
        return [copy(0, earlier.chain(0..rest)), call(function)].concat();
    }
    let aside = copy(top, (0..rest).chain([function]));
    [aside, copy(0, earlier.chain(top..top + rest)), call(top + rest)].concat()
}

/// The frame is `count` arguments and a function that takes only `arity`.
fn over(arity: u32, count: u32) -> Vec<I> {
    let base = count + 1;
    let first = vec![I::Apply { count: arity as u8, base, callee: count }];
    let second = vec![I::TailApply { count: (count - arity) as u8, callee: base }];
    [copy(base, 0..arity), first, copy(0, arity..count), second].concat()
}

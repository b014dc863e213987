//! A value as an observer sees it: without forcing it, and only for as long as the event that shows it.

use crate::Machine;
use crate::code::Code;
use crate::info::{Info, Shape, Stuck};
use crate::value::{MARKER_TAG, SMALL_SHIFT, Stamp, THUNK_TAG, Value, View};
use pcf_syntax::{Name, Natural};
use std::marker::PhantomData;

/// The machine is borrowed meanwhile, so nothing allocates and the value stays good.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Shown<'m>(Value, PhantomData<&'m Machine>);

/// An object that is being entered, with its info at hand.
#[derive(Clone, Copy)]
pub struct Callee<'m> {
    value: Shown<'m>,
    address: *mut Value,
    info: &'m Info,
}

impl<'m> Callee<'m> {
    /// # Safety
    /// The value must be an object with this tag and this info, and stay good for as long as it is shown.
    #[inline(always)]
    pub(crate) unsafe fn new(value: Value, tag: u64, info: &'m Info) -> Self {
        Callee { value: Shown::new(value), address: value.untagged(tag), info }
    }

    #[inline(always)]
    pub fn value(self) -> Shown<'m> {
        self.value
    }

    #[inline(always)]
    fn place_of_stamp(self) -> Option<*mut Stamp> {
        if self.info.stamp_at == 0 {
            std::hint::cold_path();
            return None;
        }
        Some(self.address.wrapping_add(self.info.stamp_at as usize).cast())
    }

    /// Zeros, if it has none.
    #[inline(always)]
    pub fn stamp(self) -> Stamp {
        // SAFETY: the object is good, and the place is inside it.
        self.place_of_stamp().map_or(Stamp::default(), |place| unsafe { *place })
    }

    #[inline(always)]
    pub fn restamp(self, stamp: Stamp) {
        if let Some(place) = self.place_of_stamp() {
            // SAFETY: the place is inside the object and past its fields, so nothing takes it for a value.
            unsafe { *place = stamp };
        }
    }
}

/// Enough to tell most values apart, and quick to take.
pub enum Sketch {
    /// With the word that holds it.
    Small(u64),
    Bool(bool),
    /// An object that has a stamp, with the number of its info.
    Stamped {
        info: u32,
        stamp: Stamp,
        is_thunk: bool,
    },
    Other,
}

/// What a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Glimpse<'m> {
    Small(u64),
    Big(&'m Natural),
    Bool(bool),
    Closure {
        function: u32,
    },
    Thunk {
        function: u32,
    },
    /// With the number of its constructor's info.
    Data {
        info: u32,
    },
    /// A thunk that is being evaluated.
    Running,
    Free(&'m Name),
    Stuck,
}

impl<'m> Shown<'m> {
    #[inline(always)]
    pub(crate) fn new(value: Value) -> Self {
        Shown(value, PhantomData)
    }

    /// The word of a small number that is not behind a thunk.
    #[inline(always)]
    pub fn small_word(self) -> Option<u64> {
        self.0.is_small().then_some(self.0.bits())
    }

    /// Of the value, or of what an evaluated thunk came to.
    #[inline(always)]
    pub fn sketch(self) -> Sketch {
        let mut value = self.0;
        loop {
            if value.is_small() {
                return Sketch::Small(value.bits());
            }
            let Some(info) = value.object_info() else {
                std::hint::cold_path();
                return Sketch::Bool(value == Value::TRUE);
            };
            if info.stamp_at != 0 {
                // SAFETY: that is its info, and it is good while it is shown.
                let stamp = unsafe { Callee::new(value, value.tag(), info) }.stamp();
                return Sketch::Stamped { info: info.id, stamp, is_thunk: value.is_thunk() };
            }
            if !info.is_indirection {
                std::hint::cold_path();
                return Sketch::Other;
            }
            // SAFETY: an indirection is a thunk with one field.
            value = unsafe { *value.untagged(THUNK_TAG).add(1) };
        }
    }

    /// Of the value, or of what an evaluated thunk came to.
    pub fn glimpse(self, code: &'m Code) -> Glimpse<'m> {
        let value = self.0.resolved();
        if value.is_small() {
            return Glimpse::Small(value.bits() >> SMALL_SHIFT);
        }
        if value.has_tag(MARKER_TAG) {
            return Glimpse::Running;
        }
        let Some(info) = value.object_info() else { return Glimpse::Bool(value == Value::TRUE) };
        match info.shape {
            Shape::Function => Glimpse::Closure { function: info.id },
            Shape::Data => Glimpse::Data { info: info.id },
            Shape::Thunk | Shape::SharedThunk => Glimpse::Thunk { function: info.id },
            Shape::Running => Glimpse::Running,
            Shape::Big if let View::Big(n) = value.view() => Glimpse::Big(n),
            Shape::Stuck(Stuck::Free) => Glimpse::Free(code.free_name(value)),
            Shape::Stuck(_) => Glimpse::Stuck,
            Shape::Evaluated | Shape::Big => unreachable!("these have been looked through"),
        }
    }

    /// Whether it is a shared thunk that has already been forced.
    #[inline(always)]
    pub fn is_forced_thunk(self) -> bool {
        self.0.stands_for().is_some()
    }
}

impl Glimpse<'_> {
    /// In a few characters: `7`, `⟨fib⟩` for a closure, `⟪thunk@2:9⟫` for a thunk.
    pub fn show(self, code: &Code) -> String {
        const LONGEST_WORDS: usize = 8;
        let name = |function: u32| &code.module.functions[function as usize].name;
        match self {
            Glimpse::Small(n) => n.to_string(),
            Glimpse::Big(n) if n.as_words().len() > LONGEST_WORDS => {
                format!("(a number of {} words)", n.as_words().len())
            }
            Glimpse::Big(n) => n.to_string(),
            Glimpse::Bool(holds) => holds.to_string(),
            Glimpse::Closure { function } => format!("⟨{}⟩", name(function)),
            Glimpse::Thunk { function } => format!("⟪{}⟫", name(function)),
            Glimpse::Data { info } => match code.constructor(info) {
                constructor if constructor.arity() == 0 => constructor.name().to_string(),
                constructor if constructor.is_cons() => "[…]".to_owned(),
                constructor if constructor.notation() == pcf_syntax::Notation::Tuple => "(…, …)".to_owned(),
                constructor => format!("({} …)", constructor.name()),
            },
            Glimpse::Running => "⟪running⟫".to_owned(),
            Glimpse::Free(name) => name.to_string(),
            Glimpse::Stuck => "(stuck)".to_owned(),
        }
    }
}

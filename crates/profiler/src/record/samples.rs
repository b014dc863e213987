//! Two bounded views of a run of any length: its first few calls, and its depth over time.

use crate::profile::SampledCall;
use pcf_vm::{Glimpse, Shown, code::Code};

const MOST_CALLS: usize = 300;
const DEEPEST_CALL: u8 = 7;
const MOST_CHILDREN: u8 = 4;
const MOST_SLICES: usize = 512;

/// A position among the sampled calls, or one of the two values below.
pub type Sample = u16;
/// Outside every call.
pub const TOP: Sample = Sample::MAX;
/// Inside a call that was not sampled.
pub const HIDDEN: Sample = Sample::MAX - 1;

#[derive(Default)]
pub struct Calls {
    pub calls: Vec<SampledCall>,
    /// The depth of each, and how many children it has.
    shape: Vec<(u8, u8)>,
}

/// `_` for an argument that is not evaluated.
pub fn show(argument: Glimpse, code: &Code) -> String {
    if let Glimpse::Thunk { .. } | Glimpse::Running = argument { "_".to_owned() } else { argument.show(code) }
}

impl Calls {
    /// For a function that has just been entered.
    pub fn add(&mut self, parent: Sample, function: u32, is_tail: bool, arguments: &[Shown], code: &Code) -> Sample {
        let function = &code.module.functions[function as usize];
        let parent = (parent != TOP).then_some(usize::from(parent));
        let (depth, children) = parent.map_or((0, 0), |parent| self.shape[parent]);
        if depth == DEEPEST_CALL || children == MOST_CHILDREN || self.calls.len() == MOST_CALLS {
            if let Some(parent) = parent {
                self.calls[parent].has_more = true;
            }
            return HIDDEN;
        }
        if let Some(parent) = parent {
            self.shape[parent].1 += 1;
        }
        self.calls.push(SampledCall {
            parent,
            name: function.name.clone(),
            arguments: arguments.iter().map(|argument| show(argument.glimpse(code), code)).collect(),
            result: None,
            is_tail,
            has_more: false,
        });
        self.shape.push((depth + 1, 0));
        (self.calls.len() - 1) as Sample
    }

    #[cold]
    #[inline(never)]
    pub fn evaluated(&mut self, sample: Sample, position: u8, value: Shown, code: &Code) {
        if let Some(call) = self.calls.get_mut(usize::from(sample)) {
            call.arguments[usize::from(position)] = value.glimpse(code).show(code);
        }
    }

    /// A tail call's result is its caller's too.
    #[cold]
    #[inline(never)]
    pub fn returned(&mut self, sample: Sample, result: Shown, code: &Code) {
        let mut next = Some(usize::from(sample));
        let result = result.glimpse(code).show(code);
        while let Some(call) = next.and_then(|index| self.calls.get_mut(index)) {
            call.result = Some(result.clone());
            next = if call.is_tail { call.parent } else { None };
        }
    }
}

/// When the slices run out, neighbours merge and each slice becomes twice as long.
pub struct Timeline {
    slices: Vec<u32>,
    length: u64,
    slice_ends: u64,
    deepest: usize,
}

impl Timeline {
    pub fn new() -> Timeline {
        Timeline { slices: Vec::new(), length: 1, slice_ends: 1, deepest: 0 }
    }

    #[inline(always)]
    pub fn is_new_slice(&self, clock: u64) -> bool {
        clock >= self.slice_ends
    }

    #[inline(always)]
    pub fn is_new_depth(&self, depth: usize) -> bool {
        depth > self.deepest
    }

    #[inline(always)]
    pub fn deepen(&mut self, depth: usize) {
        self.deepest = self.deepest.max(depth);
    }

    /// Closes the slices that the clock has passed.
    #[inline(never)]
    pub fn move_on(&mut self, clock: u64, depth: usize) {
        while clock >= self.slice_ends {
            self.slices.push(std::mem::replace(&mut self.deepest, depth) as u32);
            if self.slices.len() == MOST_SLICES {
                self.slices = self.slices.chunks(2).map(|pair| pair[0].max(pair[1])).collect();
                self.length *= 2;
            }
            self.slice_ends += self.length;
        }
    }

    pub fn finish(mut self) -> Vec<u32> {
        self.slices.push(self.deepest as u32);
        self.slices
    }
}

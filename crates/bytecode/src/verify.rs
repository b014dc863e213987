//! The verifier. It proves what the engines assume, so that no file can make them touch memory they should not.
//!
//! The central invariant is the *height*: before each instruction, the slots below its height hold values and no
//! other slot is read. An instruction may write just above the height, raising it; a call lowers it to `base + 1`;
//! where paths meet the lowest wins. Types are not proved: every instruction checks the tags of its operands.

use crate::{Constant, Function, FunctionKind, Instruction, MAX_ARITY, Module, Operand, Slot, Slots, solve_backwards};

/// Past this many passes over a function, every slot is simply taken to be live.
const MOST_LIVENESS_PASSES: usize = 16;
/// The most slots in a frame.
const MAX_FRAME: u32 = 1 << 22;

/// What is known of the frame before an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub height: u32,
    /// The tracked slots that will be read before they are written. Higher ones count as live below the height.
    /// The collector ignores the others, and native code does not save them.
    pub live: Slots,
}

/// A module that has passed, with the frame before each instruction of each function.
#[derive(Clone, Debug)]
pub struct Verified {
    module: Module,
    frames: Vec<Vec<Frame>>,
}

impl Verified {
    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn frames_of(&self, function: u32) -> &[Frame] {
        &self.frames[function as usize]
    }

    pub fn into_parts(self) -> (Module, Vec<Vec<Frame>>) {
        (self.module, self.frames)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub place: String,
    pub reason: &'static str,
}

impl std::fmt::Display for Rejection {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} {}", self.place, self.reason)
    }
}

pub fn verify(module: Module) -> Result<Verified, Rejection> {
    for (index, constant) in module.constants.iter().enumerate() {
        if let Constant::Static(function) = constant
            && module.functions.get(*function as usize).is_none_or(|function| function.captures > 0)
        {
            return Err(Rejection { place: format!("constant {index}"), reason: "is not a function without captures" });
        }
    }
    if module.items.iter().flatten().any(|&constant| constant as usize >= module.constants.len()) {
        return Err(Rejection { place: "a top-level item".into(), reason: "names a missing constant" });
    }
    let frames = (0..module.functions.len()).map(|index| verify_function(&module, index)).collect::<Result<_, _>>()?;
    Ok(Verified { module, frames })
}

/// Verifies one function, given that the others will be.
pub fn verify_function(module: &Module, index: usize) -> Result<Vec<Frame>, Rejection> {
    let function = &module.functions[index];
    let reject = |reason| Err(Rejection { place: format!("function {index}"), reason });
    let arity = function.parameters.len();
    let allowed_arities = if function.kind == FunctionKind::Function { 1..=MAX_ARITY } else { 0..=0 };
    if !allowed_arities.contains(&arity) {
        return reject("has a number of parameters that its kind does not allow");
    }
    if function.entry_slots() > MAX_FRAME {
        return reject("has too many captures");
    }
    if function.spans.len() != function.code.len() {
        return reject("lacks a place for each instruction");
    }
    if function.code.last().is_none_or(|last| last.falls_through()) {
        return reject("can run past its end");
    }
    let mut check = Check { module, function, heights: vec![None; function.code.len()], listed: 0 };
    check.heights[0] = Some(function.entry_slots());
    let mut frames = Vec::with_capacity(function.code.len());
    let ceilings = loop_ceilings(function);
    for pc in 0..function.code.len() {
        let height = check.instruction(pc, ceilings.get(&(pc as u32)).copied());
        let height =
            height.map_err(|reason| Rejection { place: format!("instruction {pc} of function {index}"), reason })?;
        frames.push(Frame { height, live: Slots::below(height) });
    }
    for (frame, live) in frames.iter_mut().zip(live_slots(function, module).unwrap_or_default()) {
        frame.live = live;
    }
    Ok(frames)
}

/// A slot is live before an instruction that reads it, or that leaves it for a later one that does.
fn live_slots(function: &Function, module: &Module) -> Option<Vec<Slots>> {
    solve_backwards(function, MOST_LIVENESS_PASSES, |instruction, needed| {
        let mut live = needed.through;
        function.reads(instruction, module, |slot| live.insert(slot));
        live
    })
}

/// For each loop head, the fewest slots that a jump back to it keeps. Knowing them first makes one pass enough.
fn loop_ceilings(function: &Function) -> rustc_hash::FxHashMap<u32, u32> {
    let mut ceilings = rustc_hash::FxHashMap::default();
    for instruction in &function.code {
        if let Instruction::Loop { target, slots } = *instruction {
            ceilings.entry(target).and_modify(|fewest: &mut u32| *fewest = slots.min(*fewest)).or_insert(slots);
        }
    }
    ceilings
}

struct Check<'m> {
    module: &'m Module,
    function: &'m Function,
    heights: Vec<Option<u32>>,
    /// How much of the function's lists earlier instructions have used.
    listed: usize,
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Check<'_> {
    /// Checks one instruction and gives the height before it.
    fn instruction(&mut self, pc: usize, ceiling: Option<u32>) -> Result<u32, &'static str> {
        let instruction = self.function.code[pc];
        let module = self.module;
        let height = self.heights[pc].ok_or("can never be reached")?.min(ceiling.unwrap_or(u32::MAX));
        self.special_rules(pc, height)?;

        // Lists are not shared, which keeps all work on them linear in the size of the file.
        self.listed += self.function.listed(instruction, module).ok_or("lists slots that are not there")?.len();
        require(self.listed <= self.function.lists.len(), "shares its list of slots")?;
        let mut filled = true;
        self.function.reads(instruction, module, |slot| filled &= slot < height);
        require(filled, "reads a slot that holds no value")?;

        let after = height_after(instruction, module.width(instruction), height)?;
        require(after <= MAX_FRAME, "needs too large a frame")?;
        if let Some(target) = instruction.target().map(|target| target as usize) {
            let backward = matches!(instruction, Instruction::Loop { .. });
            require(target < self.heights.len() && backward == (target <= pc), "jumps where it may not")?;
            self.arrive(target, after);
        }
        if instruction.falls_through() {
            self.arrive(pc + 1, after);
        }
        Ok(height)
    }

    fn arrive(&mut self, pc: usize, height: u32) {
        self.heights[pc] = Some(self.heights[pc].map_or(height, |other| other.min(height)));
    }

    fn special_rules(&self, pc: usize, height: u32) -> Result<(), &'static str> {
        use Instruction::*;
        match self.function.code[pc] {
            Construct { constructor, .. } | Unpack { constructor, .. } | JumpUnlessMade { constructor, .. } => {
                let has_fields =
                    self.module.constructor(constructor).is_some_and(|constructor| constructor.arity() > 0);
                require(has_fields, "names no constructor with fields")
            }
            Switch { arms, .. } => {
                let table = self.function.code[pc + 1..].iter().take_while(|next| matches!(next, Arm { .. }));
                require(table.count() == arms as usize, "is not followed by its arms")
            }
            Constant { index, .. } | JumpUnlessConstant { index, .. } => {
                require((index as usize) < self.module.constants.len(), "names a missing constant")
            }
            Call { function, .. } | TailCall { function } => {
                let callee = self.module.functions.get(function as usize).ok_or("calls a missing function")?;
                require(
                    callee.kind == FunctionKind::Function && callee.captures == 0,
                    "calls a function that needs a closure",
                )
            }
            Apply { count, .. } | TailApply { count, .. } => {
                require((1..=MAX_ARITY).contains(&count.into()), "passes too few or too many arguments")
            }
            JumpUnlessStrict { count, position, .. } => {
                require(position < count && usize::from(count) <= MAX_ARITY, "asks about a missing argument")
            }
            ShiftRight { bits, .. } | LowBits { bits, .. } => require(bits < 32, "shifts too far"),
            DivideSmall { value, .. } | RemainderSmall { value, .. } => {
                require(value > 0, "divides by a zero immediate")
            }
            Compare { operator, .. } => require(operator.is_comparison(), "does not compare"),
            Loop { slots, .. } => require(slots <= height, "keeps slots that hold no value"),
            Update {} | Halt {} => Err("is for the machine's own use"),
            _ => Ok(()),
        }
    }
}

fn height_after(mut instruction: Instruction, width: Slot, height: u32) -> Result<u32, &'static str> {
    let mut after = Ok(height);
    instruction.operands(|operand| match operand {
        Operand::Dst(&mut slot) | Operand::Base(&mut slot) if slot > height => after = Err("leaves a gap in the frame"),
        Operand::Base(0) => after = Err("starts a frame on top of its own"),
        Operand::Dst(&mut slot) => after = Ok(height.max(slot + width)),
        Operand::Base(&mut slot) => after = Ok(slot + width),
        _ => {}
    });
    after
}

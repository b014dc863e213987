//! What kind of thing an object is. Its header points to an [`Info`], which all objects of that kind share.

use crate::code::Linked;
use crate::value::{CALLABLE_TAG, OTHER_TAG, STAMP_WORDS, THUNK_TAG};
use pcf_bytecode::{Function, FunctionKind, MAX_ARITY};
use pcf_syntax::{Constructor, Natural, Operator, Primitive, Test};
use std::cell::Cell;

/// The native tier has an entry for each number of arguments, and one more for a thunk without its update.
pub const ENTRIES: usize = MAX_ARITY + 2;

#[repr(C)]
#[non_exhaustive]
pub struct Info {
    pub(crate) code: *const Linked,
    /// By the number of arguments, the routine that takes a call with too few or too many.
    pub(crate) adapters: *const *const Info,
    /// The object's size, header included.
    pub words: u32,
    /// How many words after the header are values: for a closure or a thunk, its captures.
    pub fields: u32,
    /// The position in the table of infos, which for code is its function's number.
    pub id: u32,
    /// For a constructor, its place in its type; [`u32::MAX`] for anything else.
    pub variant: u32,
    /// The word where an observer's stamp starts; 0 if there is none.
    pub(crate) stamp_at: u32,
    /// 0 for whatever is not a function.
    pub arity: u8,
    /// The parameters that a function forces first of all, one bit each.
    pub strict: u8,
    /// The tag of values that point to such an object.
    pub tag: u8,
    pub shape: Shape,
    /// Whether it is a thunk that stands for its one field: its value, or the thunk that it has been forwarded to.
    pub(crate) is_indirection: bool,
    /// Where native code jumps to enter the object; 0 until the tier has said.
    entries: [Cell<usize>; ENTRIES],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Shape {
    Function,
    Thunk,
    SharedThunk,
    /// A shared thunk being evaluated. Its captures are gone, so it keeps nothing alive.
    Running,
    /// A shared thunk whose one field is its value.
    Evaluated,
    Big,
    /// What a constructor makes. One without fields has a single, static object.
    Data,
    Stuck(Stuck),
}

/// A term that waits on a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// A variable that read-back put under a binder, with a number of its choosing.
    Bound,
    /// A free variable, with the number of its constant.
    Free,
    /// A head and its arguments.
    Application,
    Binary(Operator),
    Primitive(Primitive),
    /// A subject and two suspended branches.
    If(Test),
    /// A `fix` that was not unfolded, as the function from its variable to its body.
    Fix,
    /// A `case` or a `print`: the number of its template, its subject, and a tuple of its arms as functions.
    Residual,
}

impl Shape {
    /// The first byte of a shape in memory, which native code tests.
    pub fn code(self) -> i64 {
        // SAFETY: an enum that is `repr(u8)` starts with its discriminant.
        unsafe { *std::ptr::from_ref(&self).cast::<u8>() }.into()
    }

    pub(crate) fn of_function(function: &Function) -> Shape {
        match function.kind {
            FunctionKind::Function => Shape::Function,
            FunctionKind::Thunk => Shape::Thunk,
            FunctionKind::SharedThunk => Shape::SharedThunk,
        }
    }

    /// The shapes that belong to no function, the commonest first.
    pub(crate) fn of_data() -> impl Iterator<Item = Shape> {
        let stuck = [Stuck::Bound, Stuck::Free, Stuck::Fix, Stuck::Residual]
            .into_iter()
            .chain(Test::ALL.map(Stuck::If))
            .chain(Primitive::ALL.map(Stuck::Primitive))
            .chain(Operator::ALL.map(Stuck::Binary));
        [Shape::Running, Shape::Evaluated, Shape::Big].into_iter().chain(stuck.map(Shape::Stuck))
    }

    fn tag(self) -> u64 {
        match self {
            Shape::Function | Shape::Stuck(_) => CALLABLE_TAG,
            Shape::Thunk | Shape::SharedThunk | Shape::Running | Shape::Evaluated => THUNK_TAG,
            Shape::Big | Shape::Data => OTHER_TAG,
        }
    }
}

impl Info {
    /// Where the entries are in an info, for generated code to read them.
    pub const ENTRIES_OFFSET: usize = std::mem::offset_of!(Info, entries);

    /// For the closures or thunks of a function. With `stamped`, each has room for an observer's stamp.
    pub(crate) fn of_code(id: u32, shape: Shape, function: &Function, code: *const Linked, stamped: bool) -> Info {
        // A shared thunk needs room for its value.
        let payload = if shape == Shape::SharedThunk { function.captures.max(1) } else { function.captures };
        let arity = if shape == Shape::Function { function.arity() as u8 } else { 0 };
        let strict = function.strict_parameters();
        Info { code, arity, strict, ..Info::new(id, shape, payload, function.captures) }.with_stamp_if(stamped)
    }

    pub(crate) fn of_constructor(id: u32, constructor: &Constructor, stamped: bool) -> Info {
        let fields = constructor.arity() as u32;
        Info { variant: constructor.index() as u32, ..Info::new(id, Shape::Data, fields, fields) }
            .with_stamp_if(stamped)
    }

    fn with_stamp_if(self, stamped: bool) -> Info {
        let stamp_at = 1 + self.fields;
        if stamped { Info { stamp_at, words: stamp_at + STAMP_WORDS as u32, ..self } } else { self }
    }

    pub(crate) fn of_data(id: u32, shape: Shape) -> Info {
        let with_fields = |count| Info::new(id, shape, count, count);
        match shape {
            Shape::Running => Info::new(id, shape, 1, 0),
            Shape::Big => Info::new(id, shape, size_of::<Natural>().div_ceil(8) as u32, 0),
            Shape::Evaluated | Shape::Stuck(Stuck::Bound | Stuck::Free | Stuck::Fix | Stuck::Primitive(_)) => {
                with_fields(1)
            }
            Shape::Stuck(Stuck::Binary(_)) => with_fields(2),
            Shape::Stuck(Stuck::If(_) | Stuck::Residual) => with_fields(3),
            Shape::Data | Shape::Function | Shape::Thunk | Shape::SharedThunk | Shape::Stuck(Stuck::Application) => {
                unreachable!("these belong to a function or a constructor")
            }
        }
    }

    /// `payload` words follow the header, and the first `fields` of them are values.
    fn new(id: u32, shape: Shape, payload: u32, fields: u32) -> Info {
        let tag = shape.tag() as u8;
        Info {
            code: std::ptr::null(),
            adapters: std::ptr::null(),
            words: 1 + payload,
            fields,
            id,
            variant: u32::MAX,
            stamp_at: 0,
            arity: 0,
            strict: 0,
            tag,
            shape,
            is_indirection: shape == Shape::Evaluated,
            entries: Default::default(),
        }
    }

    pub fn has_entry(&self, entry: usize) -> bool {
        self.entries[entry].get() != 0
    }

    /// # Safety
    /// Native code will jump to `code` without a check. It must be 0, or code that follows the convention of this
    /// entry and lives for as long as any native code can run on these infos.
    pub unsafe fn set_entry(&self, entry: usize, code: usize) {
        self.entries[entry].set(code);
    }
}

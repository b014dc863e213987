//! What kind of recursion a function is. Its shape is what the run did; its scheme is read from the source.

mod call_tree;
mod source;

pub use call_tree::{Call, CallId, Callee, HOST, shapes};

use pcf_syntax::{Program, Term};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    #[default]
    None,
    /// Every recursive call is the last thing done.
    Tail,
    /// No call makes more than one.
    Linear,
    Tree,
    /// A tree in which one's result is another's argument.
    Nested,
}

/// What the recursion needs to know of smaller cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scheme {
    /// Only the result for `n - 1`; or a constructor's other fields, and the results for its recursive ones.
    Structural,
    /// That, and `n` or the recursive fields themselves.
    Primitive,
    /// The result for any smaller number, or for deeper parts.
    CourseOfValues,
    General,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Recursion {
    pub shape: Shape,
    /// Whether calls that were not examined could make it a later shape.
    pub is_lower_bound: bool,
    /// Unknown unless the source shows every recursive call.
    pub scheme: Option<Scheme>,
    /// Whether it puts a field of its argument, as it is, into a new cell around a recursive result.
    pub copies: bool,
}

impl Recursion {
    /// `may_be_more` if only some of the function's calls were examined.
    pub(crate) fn of(program: &Program, function: &Term, seen: Shape, may_be_more: bool) -> Recursion {
        let written = source::read(program, function);
        let shape = match &written {
            Some(written) if seen == Shape::Tree && written.is_nested => Shape::Nested,
            _ => seen,
        };
        let is_all_that_can_be = written.as_ref().is_some_and(|written| written.at_most == Some(seen));
        let copies = written.as_ref().is_some_and(|written| written.copies);
        let scheme = if seen == Shape::None { None } else { written.and_then(|written| written.scheme) };
        Recursion { shape, is_lower_bound: may_be_more && seen < Shape::Tree && !is_all_that_can_be, scheme, copies }
    }

    /// For a function that was seen not to end, and so follows no scheme that always does.
    pub(crate) fn without_end(self) -> Recursion {
        Recursion { scheme: self.scheme.and(Some(Scheme::General)), ..self }
    }
}

impl Shape {
    pub fn name(self) -> &'static str {
        match self {
            Shape::None => "none",
            Shape::Tail => "tail",
            Shape::Linear => "linear",
            Shape::Tree => "tree",
            Shape::Nested => "nested",
        }
    }
}

impl Scheme {
    pub fn name(self) -> &'static str {
        match self {
            Scheme::Structural => "structural",
            Scheme::Primitive => "primitive",
            Scheme::CourseOfValues => "course-of-values",
            Scheme::General => "general",
        }
    }
}

//! The stated limits on input and output. `docs/limits.md` gives each with its reason.

/// Bytes in one source file.
pub const SOURCE_BYTES: usize = 32 << 20;
/// Constructs open at once while parsing: parentheses, functions, `let`s and tests.
pub const NESTING: usize = 200_000;
/// Levels in a term, counting chains of operators, arguments and parameters.
pub const TERM_DEPTH: usize = 500_000;
/// Digits in a literal.
pub const LITERAL_DIGITS: usize = 1_000_000;
/// The largest numeral that stands for a Church numeral, which is a term of that depth.
pub const CHURCH_NUMERAL: usize = 100_000;
/// Nodes that the powers and substitutions of one source may make.
pub const EXPANDED_NODES: usize = 20_000_000;
/// Fields of one constructor.
pub const FIELDS: usize = 10_000;
/// Constructors and literals in one pattern.
pub const PATTERN_TESTS: usize = 2_000;
/// Nodes in one type.
pub const TYPE_SIZE: usize = 1_000_000;
/// Atoms and connectives in a sequent, with each `⇔` written out.
pub const FORMULA_SIZE: usize = 1_000_000;
/// Nodes in a printed term.
pub const PRINTED_NODES: u32 = 120_000_000;
/// Digits in a printed number.
pub const PRINTED_DIGITS: usize = 10_000_000;

//! Where a recursion's cost goes: counters on the VM, analysis of the source, growth and findings.
//!
//! The program is compiled as written and run on the interpreter, so its counts are the language's, not an engine's.
//!
//! Internal to `pcf`. Nothing here is a supported interface.
#![forbid(unsafe_code)]

mod findings;
mod growth;
mod notes;
mod profile;
mod record;
mod recursion;
mod run;

pub use findings::Finding;
pub use growth::{Growth, Sweep};
pub use profile::{Note, Profile, Row, outcome_word};
pub use record::{Subject, profile};
pub use run::{Run, notes};

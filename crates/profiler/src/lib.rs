//! Where a recursion's cost goes: counters on the VM, analysis of the source, growth, findings and reports.
//!
//! The program is compiled as written and run on the interpreter, so its counts are the language's, not an engine's.
//!
//! Internal to `pcf`. The JSON report is a supported interface; the types here are not.
#![forbid(unsafe_code)]

mod findings;
mod growth;
mod profile;
mod record;
mod recursion;
pub mod report;

pub use growth::{Growth, Sweep};
pub use profile::Profile;
pub use record::profile;

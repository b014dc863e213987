//! The library, used from outside.

mod released;

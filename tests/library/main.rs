//! The library, used from outside.

mod hosting;
mod released;

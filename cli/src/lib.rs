//! The parts of the `fortalice` command. Not a stable interface.

pub mod input;

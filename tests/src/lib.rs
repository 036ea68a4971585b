//! Reference implementations and properties. Tests drive them from seeds, and the fuzzers from raw bytes.

pub mod dice;
pub mod flash;
pub mod generate;
pub mod learning;
pub mod naive;
pub mod operator;
pub mod simulator;

//! Computes which individuals a concept covers, a set at a time.

mod cache;
mod evaluator;

pub use evaluator::Evaluator;

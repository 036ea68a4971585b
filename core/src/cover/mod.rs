//! Computes which individuals a concept covers, a set at a time.

mod cache;
mod evaluator;
mod quantifiers;

pub use evaluator::Evaluator;

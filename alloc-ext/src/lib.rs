//! The parts of Fortalice that need an allocator.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod classic;
mod dataset;
mod engine;
mod error;
pub mod evaluation;
mod expression;
pub mod lattice;
pub mod syntax;

pub use dataset::{Assertion, Dataset};
pub use engine::*;
pub use error::Error;
pub use expression::{Axiom, DataRange, Expression, Role};

/// What the project's tests and fuzzers build on. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::engine::{raise::Lexicon, read_back::read_back, reason::with_reasoner};
}

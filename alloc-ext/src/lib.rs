//! The parts of Fortalice that need an allocator.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod classic;
mod dataset;
mod error;
mod expression;
pub mod syntax;

pub use dataset::{Assertion, Dataset};
pub use error::Error;
pub use expression::{Axiom, DataRange, Expression, Role};

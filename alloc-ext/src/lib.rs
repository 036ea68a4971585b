//! The parts of Fortalice that need an allocator: growable data sets, rule syntax, default logic and evaluation.
//!
//! ```
//! use fortalice_alloc::syntax::{Names, english};
//! use fortalice_alloc::{Dataset, Settings, classify, definition, learn};
//! use fortalice_core::{Kind, Model, Value};
//!
//! let mut dataset = Dataset::new();
//! let minutes = dataset.declare("minutes", Kind::Number)?;
//! let (normal, abnormal) = (dataset.label("normal")?, dataset.label("abnormal")?);
//! for length in 1..=30 {
//!     let shower = dataset.anonymous_individual()?;
//!     dataset.assert(shower, minutes, Value::Number(length.into()))?;
//!     dataset.add_example(shower, if (5..20).contains(&length) { normal } else { abnormal })?;
//! }
//! let learned = learn(&dataset, &Settings::default(), &mut |_| true)?;
//! let model = Model::load(&learned.model)?;
//! assert_eq!(english(&definition(&model, normal), &Names::from(&dataset)), "minutes is from 5 to 19");
//!
//! let today = dataset.individual("today")?;
//! dataset.assert(today, minutes, Value::Number(48.0))?;
//! assert_eq!(classify(&model, &dataset, &[today])?[0].label, Some(abnormal));
//! # Ok::<(), fortalice_alloc::Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod classic;
mod dataset;
mod engine;
mod error;
pub mod evaluation;
mod expression;
mod heap;
pub mod lattice;
pub mod syntax;

pub use dataset::{Assertion, Dataset};
pub use engine::*;
pub use error::Error;
pub use expression::{Axiom, DataRange, Expression, Role};

/// What the project's C interface, tests and fuzzers build on. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::classic::document::parse_theory;
    pub use crate::engine::{raise::Lexicon, read_back::read_back, reason::with_reasoner};
}

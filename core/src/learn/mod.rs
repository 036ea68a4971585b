//! Turns a knowledge base into a model, one bounded step at a time.
//!
//! For each label in turn: search in rounds, each of which accepts its best definitions; reduce; fortify;
//! simplify. Then weigh or order the rules of all labels.

mod combine;
mod define;
mod envelope;
mod fortify;
mod learner;
mod margins;
mod multiclass;
mod options;
mod polish;
mod pool;
mod round;
mod routine;
mod shares;
mod simplify;
mod threshold;
mod weigh;

pub use learner::{Learner, Progress, StopReason};
pub use options::{Algorithm, Combination, Fortification, Multiclass, Options, Reduction};
pub use pool::{Definition, Part, Pool};
pub use routine::RoutineLearner;
#[cfg(feature = "internals")]
pub use {fortify::is_for_validation, multiclass::chi_squared, simplify::Optimiser};

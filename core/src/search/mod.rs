//! The one best-first search that every top-down learner runs. A [`Goal`] tells the learners apart.
//!
//! The reducer takes a batch of nodes off the frontier, workers refine and evaluate them, and the reducer merges
//! what they found in batch order. A worker's output depends on its task alone, so the number of workers changes
//! nothing but the time.

mod frontier;
mod goal;
mod reducer;
mod seen;
mod worker;

pub mod fillers;
pub mod split;

pub use frontier::Pending;
pub use goal::{Counts, Goal, Measure, Side};
#[cfg(feature = "internals")]
pub use reducer::LARGEST_BATCH;
pub use reducer::{Finding, Reducer};
pub use worker::{Batch, Child, Worker};

//! Classifies observations with a model, in three-valued logic. Nothing here indexes or divides, so the compiled
//! classifier has no path to a panic.

mod explain;
mod graph;
mod observation;
mod truth;
mod verdict;

pub use explain::Explanation;
pub use observation::Observation;

//! Activities: a `recording` is played to the core's recogniser, which learns from its `labels` or names them.

mod labels;
mod recognise;
mod recording;
mod train;
mod validate;

pub use labels::Labels;
pub use recognise::{Recognised, applying, is_of_activities, recognise};
pub use recording::Recording;
pub use train::train;
pub use validate::{outcomes, validate};

/// The seconds from one moment to the next. The recogniser answers, and takes an example, once a moment.
const STEP: i64 = fortalice_core::internals::ACTIVITY_STEP as i64;
/// What the C interface keeps for its handle, so that one size of memory gives one model.
const HANDLE_BYTES: usize = fortalice_core::internals::RECOGNISER_HANDLE_BYTES;

//! What several commands do with their input: pose a problem, train a model, and predict with one.

pub mod activities;
mod curve;
mod measure;
mod predict;
mod problem;
mod readings;
mod replay;
mod stopwatch;
mod train;
mod validate;

pub use curve::Curve;
pub use measure::{ALPHA, Measure, Ranking, Unit};
pub use predict::{Prediction, Reason, label_column, load_model, read_model, stored_terms};
pub use problem::Problem;
pub use readings::read_with_home;
pub use replay::{ACTIVITY_DOMAIN, Raised, Replay, Replayed, Stay, Whereabouts};
pub use stopwatch::Stopwatch;
pub use train::{Trained, Trainer, can_balance};
pub use validate::{Fold, Split, Study, Trial};

/// The attachment that says how a table's columns were read.
const LAYOUT_TAG: [u8; 4] = *b"COLS";
/// The attachment that holds the header of a table's column of labels.
const LABEL_TAG: [u8; 4] = *b"LABL";
/// The attachment that holds Eléna's terms and theory, as the text of a .classic file.
const TERMS_TAG: [u8; 4] = *b"TERM";
/// The attachment that holds the home file which a model of activities was learned with.
const HOME_TAG: [u8; 4] = *b"HOME";

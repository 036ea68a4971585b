//! What several commands do with their input: pose a problem, train a model, and predict with one.

pub mod activities;
mod curve;
mod gateway;
mod measure;
mod predict;
mod problem;
mod readings;
mod stopwatch;
mod train;
mod validate;
mod watcher;

pub use curve::Curve;
pub use gateway::{Buffers, Findings, Gateway, Raised, Replay, Stay, Temper, Whereabouts, add_activities};
pub use measure::{ALPHA, Measure, Ranking, Unit};
pub use predict::{Prediction, Reason, label_column, load_model, read_model, stored_terms};
pub use problem::Problem;
pub use readings::{DAY, TIMES, given_home, local_time, read_for_home, read_with_home};
pub use stopwatch::Stopwatch;
pub use train::{Trained, Trainer, can_balance};
pub use validate::{Fold, Split, Study, Trial};
pub use watcher::{AlertId, Folder, Held, HomeAssistant, Service, Source, Watcher};

/// The attachment that says how a table's columns were read.
const LAYOUT_TAG: [u8; 4] = *b"COLS";
/// The attachment that holds the header of a table's column of labels.
const LABEL_TAG: [u8; 4] = *b"LABL";
/// The attachment that holds Eléna's terms and theory, as the text of a .classic file.
const TERMS_TAG: [u8; 4] = *b"TERM";
/// The attachment that holds the home file which a model of activities was learned with.
const HOME_TAG: [u8; 4] = *b"HOME";

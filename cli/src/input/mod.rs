//! Readers for the files that users bring. `docs/inputs.md` describes the formats.
//!
//! Each `read_*` function takes a path, and has a `parse_*` twin that takes the content. None of them prints:
//! a refusal is an [`Error`], and everything else that the user should know goes into [`Notes`].

mod activities;
mod casas;
mod conf;
mod decode;
mod error;
mod evidence;
mod examples;
mod folds;
mod grid;
mod history;
mod home;
mod kind;
pub mod limits;
pub mod live;
mod names;
mod notes;
mod number;
mod ontology;
mod table;
mod time;
mod wall_clock;

pub use activities::{Span, parse_activities, read_activities};
pub use conf::{ConfSettings, parse_conf, read_conf};
pub use decode::{Encoding, decode, read_text};
pub use error::{Error, list};
pub use examples::{parse_examples, read_examples};
pub use folds::{parse_folds, read_folds};
pub use grid::Delimiter;
pub use history::{Event, History, State, parse_history, read_history};
pub use home::{Device, Home, OWN_SWITCH, parse_home, parse_zone, read_home, role_name};
pub use kind::{HistoryKind, InputKind, history_kind, kind_of};
pub use notes::{Level, Note, Notes};
pub use number::DecimalMark;
pub use ontology::{parse_ontology, read_ontology};
pub use table::{
    ColumnOverride, ColumnType, Layout, TableOptions, parse_observations, parse_training, read_observations,
    read_training,
};
pub use time::DateOrder;

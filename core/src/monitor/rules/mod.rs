//! Keeps finished observations, learns what is normal from them, and judges new ones with the engine.
//!
//! Each [`Subject`] has one model: `Routine ⊓ ¬(Limit ⊔ Marked1 ⊔ …)`.

mod episode;
mod journal;
mod margins;
mod marks;
mod models;
mod profile;
mod relearn;
mod routines;
mod subject;
mod trends;
mod verdict;

pub(super) use episode::Entry;
pub use episode::{Episode, EpisodeKind, Mark};
pub(super) use journal::Journal;
pub(super) use models::Models;
pub(super) use relearn::Scratch;
pub(super) use subject::Subject;
pub(super) use trends::weekly_figure;
pub(super) use verdict::{Definition, Verdict};

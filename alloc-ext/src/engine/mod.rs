//! Runs the heap-free core on a [`crate::Dataset`]: sizes its buffers, and translates names to ids and back.

mod classify;
mod elena;
mod learn;
mod lower;
pub(crate) mod raise;
pub(crate) mod read_back;
pub(crate) mod reason;
mod rules;
#[cfg(feature = "std")]
mod threads;

pub use classify::{Verdict, classify};
pub use elena::{ElenaReport, run_elena};
pub use learn::{Learned, Settings, learn, validation_examples};
pub use reason::{Saturated, query, saturate};
pub use rules::{
    ReadableRule, attach, definition, expression, fortifiers, length, rules, statements, without_attachments,
};

//! The knowledge base: what the caller declares and asserts, sorted for evaluation.

mod axiom;
mod base;
mod capacity;
mod index;
mod links;
mod strata;

pub use axiom::{Axiom, Record};
pub use base::{Datum, Entry, KnowledgeBase, Span};
pub use capacity::Capacity;
pub use links::{Link, Links, from_individual};
pub use strata::Schedule;

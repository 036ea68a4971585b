//! The knowledge base: what the caller declares and asserts, and what follows from it.

mod axiom;
mod base;
mod capacity;
mod index;
mod links;
mod saturate;
mod strata;

pub use axiom::{Axiom, Record};
pub use base::{Datum, Entry, KnowledgeBase, Span};
pub use capacity::Capacity;
pub use links::{Link, Links, from_individual};
pub use saturate::{Reasoner, Saturation};
pub use strata::Schedule;

//! The downward refinement operator, and the vocabulary that it draws on.
//!
//! `operator` and `top` know ⊓, ¬, classes and data restrictions, which is all that a table needs. `roles`,
//! `hierarchy` and `unions` extend them, and are linked only where a program enables them.

mod hierarchy;
mod literals;
mod operator;
mod roles;
mod top;
mod unions;
mod vocabulary;

pub use operator::{ADDED, Language, Operator};
pub use top::Starts;
pub use unions::UNIONS;
pub use vocabulary::{Context, Vocabulary};

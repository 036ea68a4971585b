//! The downward refinement operator, and the vocabulary that it draws on.

mod operator;
mod top;
mod vocabulary;

pub use operator::{ADDED, Language, Operator};
pub use vocabulary::{Range, Vocabulary};

//! Concepts as interned trees of fixed-size nodes.

mod arena;
pub mod key;
mod node;
pub mod position;
mod role;
mod term;

pub use arena::{Arena, Cursor, Roots};
pub use node::{DEPTH_LIMIT, Id, Node, Op, operands};
pub use role::{Role, RoleCode};
pub use term::{Concept, Term};

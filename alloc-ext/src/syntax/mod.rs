//! Reads class expressions in Manchester syntax, and writes them as Manchester, DL symbols, English or Turtle.
//!
//! ```
//! use fortalice_alloc::syntax::{self, Names};
//! use fortalice_core::Kind;
//!
//! let names = Names::new([("minutes", Kind::Number), ("season", Kind::Text)], []);
//! let rule = syntax::parse(r#"minutes > 15.5 and not season value "winter""#, &names)?;
//! assert_eq!(syntax::english(&rule, &names), "minutes is over 15.5 and season is not winter");
//! # Ok::<(), syntax::ParseError>(())
//! ```

pub(crate) mod display;
mod dl;
mod english;
mod error;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod manchester;
pub(crate) mod names;
mod owl;
pub(crate) mod parser;
mod ranges;
pub(crate) mod tree;

pub use dl::dl;
pub use english::{english, is_column};
pub use error::ParseError;
pub use manchester::manchester;
pub use names::Names;
pub use owl::owl;
pub use parser::parse;

pub(crate) use error::{Fault, Parsed};

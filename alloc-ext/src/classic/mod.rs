//! Learning with default knowledge: the logic C-CLASSICδε and the bottom-up learner Eléna.
//!
//! ```
//! use fortalice_alloc::classic::{Document, Elena, Term};
//!
//! let file = Document::parse(
//!     "default: Workday -> leaves <= 10:00
//!      positive mon: Workday and leaves value 08:30
//!      positive tue: Workday and leaves value 11:15
//!      negative sun: leaves value 11:00",
//!     None,
//! )?;
//! let learned = Elena::default().learn(&file.theory, &file.instances, &mut || false);
//! assert!(Term::parse("usually leaves <= 10:00", None)?.subsumes(&learned.terms[0]));
//! # Ok::<(), fortalice_alloc::syntax::ParseError>(())
//! ```

mod atoms;
mod compile;
mod cover;
mod document;
mod elena;
mod facts;
mod lcs;
mod observe;
mod print;
mod prune;
mod read;
mod subsume;
mod taxonomy;
mod term;
mod theory;
mod values;
mod witness;

pub use document::{Document, Instance};
pub use elena::{Elena, Learned};
pub use taxonomy::Taxonomy;
pub use term::Term;
pub use theory::Theory;

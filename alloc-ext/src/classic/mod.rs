//! Learning with default knowledge: the logic C-CLASSICδε and the bottom-up learner Eléna.
//!
//! ```
//! use fortalice_alloc::classic::{Description, Document, Elena};
//!
//! let file = Document::parse(
//!     "default: Workday -> leaves <= 10:00
//!      positive mon: Workday and leaves value 08:30
//!      positive tue: Workday and leaves value 11:15
//!      negative sun: leaves value 11:00",
//!     None,
//! )?;
//! let learned = Elena::default().learn(&file.theory, &file.instances, &mut || false);
//! assert!(Description::parse("usually leaves <= 10:00", None)?.subsumes(&learned.terms[0]));
//! # Ok::<(), fortalice_alloc::syntax::ParseError>(())
//! ```

mod atoms;
mod compile;
mod cover;
mod description;
pub(crate) mod document;
mod elena;
mod facts;
mod lcs;
mod observe;
mod print;
mod prune;
mod read;
mod sorted;
mod subsume;
mod taxonomy;
mod theory;
mod times;
mod values;
mod witness;

pub use description::Description;
pub use document::{Document, Instance};
pub use elena::{Elena, Learned};
pub use taxonomy::Taxonomy;
pub use theory::Theory;

/// Another name for [`Description`].
pub type Term = Description;

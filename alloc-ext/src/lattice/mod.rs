//! Shows how a model's rules overlap on examples: as a concept lattice, a rule list or a rule tree.
//!
//! All of them come from one [`Context`], the table of which rules fire together, with class counts.
//!
//! ```
//! use fortalice_alloc::lattice::{Context, Diagram, Lattice, View};
//! use fortalice_core::Label;
//!
//! let (cooking, eating) = (Label::new(0).unwrap(), Label::new(1).unwrap());
//! let mut context = Context::new(["cooking", "eating"], [cooking, eating]);
//! context.add(&[0], cooking)?;
//! context.add(&[0, 1], cooking)?;
//! context.add(&[0, 1], eating)?;
//! context.add(&[1], eating)?;
//!
//! let lattice = Lattice::new(&context, 100);
//! assert_eq!(lattice.concepts.len(), 4);
//! assert_eq!(lattice.probabilities(&[0, 1]), Some(vec![0.5, 0.5]));
//! assert!(Diagram::new(&context, View::Lattice, 100).svg().starts_with("<svg"));
//! # Ok::<(), fortalice_alloc::Error>(())
//! ```

mod concepts;
mod context;
mod diagram;
mod dot;
mod layout;
mod svg;
mod views;

pub use concepts::{FormalConcept, Lattice};
pub use context::Context;
pub use diagram::{Diagram, colour};
pub use views::View;

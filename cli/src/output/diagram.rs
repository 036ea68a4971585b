//! Writes the lattice, the rule list or a rule tree to a file.

use std::path::Path;

use anyhow::Result;
use fortalice_alloc::lattice::{self, Context, Diagram};

use super::{Destination, tell};
use crate::args::{Usage, View};

/// A file for a diagram, in the format that its name says.
pub struct DiagramFile {
    destination: Destination,
    format: fn(&Diagram) -> String,
}

impl DiagramFile {
    pub fn new(path: &Path, input: &Path) -> Result<Self> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Diagram::svg,
            Some("dot" | "gv") => Diagram::dot,
            _ => return Err(Usage(format!("{}: name the diagram .svg or .dot", path.display())).into()),
        };
        Ok(Self { destination: Destination::new(path, input)?, format })
    }

    pub fn write(&self, context: &Context, view: View, boxes: usize) -> Result<()> {
        let view = match view {
            View::Lattice => lattice::View::Lattice,
            View::Probabilities => lattice::View::Probabilities,
            View::List => lattice::View::List,
            View::MrsiTree => lattice::View::IntersectionTree,
            View::MrsuTree => lattice::View::UnionTree,
        };
        let diagram = Diagram::new(context, view, boxes);
        if let Some(cut) = diagram.cut() {
            tell(format_args!("warning: {cut} A larger --max-boxes draws more."));
        }
        self.destination.write((self.format)(&diagram).as_bytes())
    }
}

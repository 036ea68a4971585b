//! How much a knowledge base can hold.

use crate::error::{Error, Result};
use crate::{Individual, Label, Predicate, Text};

/// The most of each thing that a knowledge base will hold. It fixes the size of the buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// Observations and their parts.
    pub individuals: u32,
    /// Classes and nominals.
    pub classes: u32,
    /// Roles.
    pub roles: u32,
    /// Boolean, numeric, time and text properties.
    pub properties: u32,
    /// Labels.
    pub labels: u32,
    /// Numbers, times and texts asserted of all individuals together. Booleans need no room here.
    pub values: u32,
    /// Links between individuals, including those that role axioms imply.
    pub links: u32,
    /// Different text values.
    pub texts: u32,
    /// The bytes of all names and texts together.
    pub name_bytes: u32,
    /// Axioms and given rules.
    pub axioms: u32,
    /// Nodes for the concepts in axioms and queries: about one for each symbol, and three for a range.
    pub concepts: u32,
}

impl Capacity {
    pub(crate) fn predicates(&self) -> usize {
        self.classes.saturating_add(self.roles).saturating_add(self.properties) as usize
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fits = self.individuals as usize <= Individual::LIMIT
            && self.predicates() <= Predicate::LIMIT
            && self.labels as usize <= Label::LIMIT
            && self.texts as usize <= Text::LIMIT
            && self.links.max(self.concepts) <= u32::MAX / 4;
        if fits { Ok(()) } else { Err(Error::OutOfRange) }
    }
}

//! The definitions accepted so far, each with the examples that it covers.

use core::ops::{Deref, DerefMut};

use crate::concept::Id;
use crate::error::{self, Result};
use crate::memory::bits::Rows;
use crate::memory::{List, Workspace};

/// What a definition is kept for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A rule for its label.
    Rule,
    /// An exception to all rules of its label.
    Fortifier,
    /// A counter-partial definition.
    Counter,
    /// A candidate for fortification.
    Candidate,
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Definition {
    pub concept: Id,
    /// The training examples that it covers on its own side.
    pub covered: u32,
    /// A rule's vote, or a candidate's score.
    pub weight: f32,
    pub length: u16,
    pub label: u8,
    pub part: u8,
}

impl Definition {
    pub fn is(&self, part: Part) -> bool {
        self.part == part as u8
    }

    pub fn is_counter(&self) -> bool {
        self.is(Part::Counter)
    }

    /// Whether it belongs in the model.
    pub fn lasts(&self) -> bool {
        self.is(Part::Rule) || self.is(Part::Fortifier)
    }
}

pub struct Pool<'a> {
    list: List<'a, Definition>,
    /// One row for each definition, and one more in which the next is prepared.
    rows: Rows<'a>,
}

impl<'a> Pool<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, definitions: usize, width: usize) -> Self {
        Self {
            list: List::carve(workspace, definitions, error::Pool::Rules),
            rows: Rows::carve(workspace, definitions + 1, width),
        }
    }

    pub fn untouched_bytes(&self) -> usize {
        (self.list.capacity() - self.list.peak()) * (size_of::<Definition>() + self.rows.width() * 8)
    }

    pub fn room(&self) -> usize {
        self.list.room()
    }

    pub fn row(&self, index: usize) -> &[u64] {
        self.rows.row(index)
    }

    pub fn row_mut(&mut self, index: usize) -> &mut [u64] {
        self.rows.row_mut(index)
    }

    /// Adds a definition, whose coverage is already in the row after the last.
    pub fn push(&mut self, definition: Definition) -> Result<()> {
        self.list.push(definition)
    }

    /// Gives a definition the coverage in the row after the last.
    pub fn take_next_row(&mut self, index: usize) {
        self.rows.swap(index, self.list.len());
    }

    pub fn remove_from_row(&mut self, index: usize, other: usize) {
        self.rows.apply(index, crate::memory::bits::remove, other);
    }

    /// The definitions of one part and label, with their rows.
    pub fn of(&self, part: Part, label: u8) -> impl Iterator<Item = (usize, &Definition)> {
        self.list.iter().enumerate().filter(move |(_, definition)| definition.is(part) && definition.label == label)
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        self.list.swap(a, b);
        if a != b {
            self.rows.swap(a, b);
        }
    }

    /// Removes the definitions that `keep` rejects by index and content, and keeps the order of the rest.
    pub fn retain(&mut self, keep: &dyn Fn(usize, &Definition) -> bool) {
        let mut kept = 0;
        for index in 0..self.list.len() {
            if keep(index, &self.list[index]) {
                self.swap(kept, index);
                kept += 1;
            }
        }
        self.list.truncate(kept);
    }
}

impl Deref for Pool<'_> {
    type Target = [Definition];

    fn deref(&self) -> &[Definition] {
        &self.list
    }
}

impl DerefMut for Pool<'_> {
    fn deref_mut(&mut self) -> &mut [Definition] {
        &mut self.list
    }
}

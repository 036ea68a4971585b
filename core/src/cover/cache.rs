//! A bounded cache of extensions.

use crate::concept::{DEPTH_LIMIT, Id};
use crate::memory::Workspace;
use crate::memory::bits::Rows;

/// Marks a slot that is being filled, which must not be evicted.
const BUSY: u32 = u32::MAX;

/// Keeps the extensions of the most recently evaluated concepts, and evicts the oldest.
pub struct Cache<'a> {
    /// Each concept's slot. An entry counts only if that slot's owner agrees, so nothing needs clearing.
    slots: &'a mut [u32],
    owners: &'a mut [u32],
    pub rows: Rows<'a>,
    taken: usize,
    peak: usize,
    hand: usize,
}

impl<'a> Cache<'a> {
    /// Evaluation keeps one slot busy for each level of nesting, and reads one more.
    pub const LEAST_SLOTS: usize = DEPTH_LIMIT as usize + 2;

    pub fn carve(workspace: &mut Workspace<'a>, concepts: usize, slots: usize, width: usize) -> Self {
        let rows = Rows::carve(workspace, slots, width);
        Self { slots: workspace.take(concepts), owners: workspace.take(slots), rows, taken: 0, peak: 0, hand: 0 }
    }

    pub fn clear(&mut self) {
        self.peak = self.peak.max(self.taken);
        (self.taken, self.hand) = (0, 0);
    }

    #[inline]
    pub fn find(&self, concept: Id) -> Option<usize> {
        let slot = self.slots[concept.index()] as usize;
        (slot < self.taken && self.owners[slot] == concept.0).then_some(slot)
    }

    /// A slot to fill, other than `spared`. It stays busy until [`Self::publish`].
    pub fn claim(&mut self, spared: Option<usize>) -> usize {
        let mut slot = self.taken;
        if slot < self.owners.len() {
            self.taken += 1;
        } else {
            while slot == self.taken || self.owners[slot] == BUSY || Some(slot) == spared {
                slot = self.hand;
                self.hand = if slot + 1 == self.taken { 0 } else { slot + 1 };
            }
        }
        self.owners[slot] = BUSY;
        slot
    }

    pub fn publish(&mut self, slot: usize, concept: Id) {
        (self.owners[slot], self.slots[concept.index()]) = (concept.0, slot as u32);
    }

    pub fn untouched_bytes(&self) -> usize {
        (self.owners.len() - self.peak.max(self.taken)) * (self.rows.width() * 8 + 4)
    }
}

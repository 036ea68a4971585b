//! A bounded cache of extensions.

use crate::concept::{DEPTH_LIMIT, Id};
use crate::memory::Workspace;
use crate::memory::bits::Rows;

/// Marks a slot that is being filled, which must not be evicted.
const BUSY: u32 = u32::MAX;

/// Keeps the extensions of the most recently evaluated concepts, and evicts the oldest.
///
/// - A concept is found only in a slot that was last published for it since the cache was cleared, whatever the
///   buffer held before.
/// - A slot that is claimed is not given out again until it is published.
/// - Fewer than [`Self::LEAST_SLOTS`] are claimed or spared at once, so claiming always finds one.
pub struct Cache<'a> {
    /// Each concept's slot. An entry counts only if that slot's owner agrees, so nothing needs clearing. That reads
    /// entries that were never written here, so the buffer must be initialised, as every `&mut [u8]` is.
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
            debug_assert!(self.owners.iter().filter(|&&owner| owner != BUSY).nth(1).is_some());
            while slot == self.taken || self.owners[slot] == BUSY || Some(slot) == spared {
                slot = self.hand;
                self.hand = if slot + 1 == self.taken { 0 } else { slot + 1 };
            }
        }
        self.owners[slot] = BUSY;
        slot
    }

    pub fn publish(&mut self, slot: usize, concept: Id) {
        debug_assert!(slot < self.taken && self.owners[slot] == BUSY);
        (self.owners[slot], self.slots[concept.index()]) = (concept.0, slot as u32);
    }

    pub fn untouched_bytes(&self) -> usize {
        (self.owners.len() - self.peak.max(self.taken)) * (self.rows.width() * 8 + 4)
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::memory::mix;

    #[test]
    fn finds_only_what_was_published_and_evicts_nothing_in_use() {
        // Small numbers in the buffer look like slots and owners.
        for stale in [0u32, 1, 3, u32::MAX] {
            let mut buffer: Vec<_> = [stale.to_ne_bytes(); 300].concat();
            let mut cache = Cache::carve(&mut Workspace::new(&mut buffer), 20, 6, 1);
            let (mut owners, mut busy, mut hits) = ([None; 6], Vec::new(), 0);
            for dice in (0..3000).map(mix) {
                let concept = Id((dice >> 8) as u32 % 20);
                let found = cache.find(concept);
                assert_eq!(found, owners.iter().position(|&owner| owner == Some(concept)));
                hits += usize::from(found.is_some());
                if dice % 97 == 0 {
                    cache.clear();
                    (owners, busy) = ([None; 6], Vec::new());
                } else if busy.len() < 4 && dice % 2 == 0 {
                    let slot = cache.claim(found);
                    assert!(Some(slot) != found && !busy.contains(&slot));
                    owners[slot] = None;
                    busy.push(slot);
                } else if let Some(slot) = busy.pop_if(|_| found.is_none()) {
                    cache.publish(slot, concept);
                    owners[slot] = Some(concept);
                }
            }
            assert!(hits > 100);
        }
    }
}

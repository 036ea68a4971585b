//! Remembers which concepts a round has met, since many paths lead to each.

use crate::memory::Workspace;

const BUCKET: usize = 4;
const FIRST_SIZE: usize = 1024;

/// A set of 32-bit fingerprints that forgets when it is full. Forgetting costs only repeated work.
pub struct Seen<'a> {
    table: &'a mut [u32],
    /// The part of the table in use. It doubles as it fills, so that a short round clears little.
    size: usize,
    peak: usize,
    count: usize,
}

impl<'a> Seen<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, entries: usize) -> Self {
        Self { table: workspace.take(1 << entries.max(BUCKET).ilog2()), size: 0, peak: 0, count: 0 }
    }

    pub fn clear(&mut self) {
        (self.size, self.count) = (FIRST_SIZE.min(self.table.len()), 0);
        self.peak = self.peak.max(self.size);
        self.table[..self.size].fill(0);
    }

    /// Adds a concept's fingerprint, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, fingerprint: u64) -> bool {
        if self.count * 4 > self.size && self.size < self.table.len() {
            self.grow();
        }
        let mark = (fingerprint >> 32) as u32 | 1;
        let start = home(mark, self.size);
        let bucket = &mut self.table[start..start + BUCKET];
        if bucket.contains(&mark) {
            return false;
        }
        bucket.copy_within(..BUCKET - 1, 1);
        bucket[0] = mark;
        self.count += 1;
        true
    }

    /// Each mark's new home is its old one or the same place in the new half. The stale copy ages out.
    #[cold]
    fn grow(&mut self) {
        self.table.copy_within(..self.size, self.size);
        self.size *= 2;
        self.peak = self.peak.max(self.size);
    }

    pub fn untouched_bytes(&self) -> usize {
        (self.table.len() - self.peak) * 4
    }
}

#[inline]
fn home(mark: u32, size: usize) -> usize {
    mark as usize & (size - 1) & !(BUCKET - 1)
}

//! A vector over a borrowed slice.

use core::ops::{Deref, DerefMut, Range};

use super::{Plain, Workspace, sort_by_key};
use crate::error::{Error, Pool, Result};

/// A vector of fixed capacity that remembers how long it has ever been.
pub struct List<'a, T> {
    items: &'a mut [T],
    // Narrow counts keep a learner's handle small on a 64-bit host.
    len: u32,
    peak: u32,
    pool: Pool,
}

impl<'a, T: Plain> List<'a, T> {
    /// An empty list that names `pool` when it is full.
    pub fn carve(workspace: &mut Workspace<'a>, capacity: usize, pool: Pool) -> Self {
        Self::over(workspace.take(capacity), pool)
    }

    pub fn over(items: &'a mut [T], pool: Pool) -> Self {
        let (items, _) = items.split_at_mut(items.len().min(u32::MAX as usize));
        Self { items, len: 0, peak: 0, pool }
    }

    pub fn capacity(&self) -> usize {
        self.items.len()
    }

    pub fn room(&self) -> usize {
        self.items.len() - self.len as usize
    }

    /// Fails unless `count` more items fit.
    pub fn reserve(&self, count: usize) -> Result<()> {
        if count <= self.room() { Ok(()) } else { Err(Error::Full(self.pool)) }
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        *self.items.get_mut(self.len as usize).ok_or(Error::Full(self.pool))? = item;
        self.len += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.truncate(self.len as usize - 1);
        Some(last)
    }

    /// Takes out a run of items, and keeps the order of the rest.
    pub fn remove(&mut self, run: Range<usize>) {
        self.copy_within(run.end.., run.start);
        self.truncate(self.len as usize - run.len());
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.peak = self.peak.max(self.len);
        self.len = len.min(self.len as usize) as u32;
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// The most items held at once.
    pub fn peak(&self) -> usize {
        self.peak.max(self.len) as usize
    }

    /// The bytes of capacity that were never used.
    pub fn untouched_bytes(&self) -> usize {
        (self.items.len() - self.peak()) * size_of::<T>()
    }

    /// Sorts by `key` and keeps one item for each key.
    pub fn sort_distinct<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        sort_by_key(self, &key);
        let mut kept = 0;
        let mut previous = None;
        for index in 0..self.len as usize {
            let Some(&item) = self.items.get(index) else { break };
            let current = Some(key(&item));
            if let Some(place) = self.items.get_mut(kept).filter(|_| current != previous) {
                *place = item;
                kept += 1;
            }
            previous = current;
        }
        self.truncate(kept);
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.items.get(..self.len as usize).unwrap_or_default()
    }
}

impl<T> DerefMut for List<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.items.get_mut(..self.len as usize).unwrap_or_default()
    }
}

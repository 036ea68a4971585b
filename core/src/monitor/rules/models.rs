//! The bytes of every subject's model, end to end.

use core::ops::Range;

use super::Subject;
use crate::Model;
use crate::error::{Pool, Result};
use crate::memory::{List, Workspace};
use crate::model::format::u16_at;

/// Before each model stand its subject's kind and owner, and its size. How much it matters is in the kind's byte.
const HEAD: usize = 4;
const RANK_SHIFT: u32 = 4;

/// How much a model matters. One that finds no room takes that of lesser ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    /// It raises notices alone, or another can stand in for it.
    Minor = 0,
    Ordinary = 1,
    Vital = 2,
}

pub struct Models<'a> {
    bytes: List<'a, u8>,
    /// A bit for each of [`Subject::SHARED`] that is out of date.
    pub stale: u16,
    /// Whether any model may be out of date.
    pub has_stale: bool,
    /// Whether every model has been learned since they were last discarded.
    pub is_complete: bool,
    /// Whether a model found no room, today and yesterday.
    pub is_crowded: [bool; 2],
}

impl<'a> Models<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, bytes: usize) -> Self {
        let bytes = List::carve(workspace, bytes, Pool::Rules);
        Self { bytes, stale: u16::MAX, has_stale: true, is_complete: false, is_crowded: [false; 2] }
    }

    pub fn capacity(&self) -> usize {
        self.bytes.capacity()
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        (self.is_complete, self.is_crowded) = (false, [false; 2]);
    }

    #[cfg(feature = "internals")]
    #[inline]
    pub fn all(&self) -> &[u8] {
        &self.bytes
    }

    /// Takes what [`Self::all`] gave. After a failure there are no models.
    #[cfg(feature = "internals")]
    #[inline]
    pub fn set_all(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes.clear();
        let mut rest = bytes;
        while let Some((&[_, _, low, high], after)) = rest.split_first_chunk::<HEAD>() {
            let size = u16::from_le_bytes([low, high]).into();
            let Some((model, after)) = after.split_at_checked(size) else { break };
            Model::load(model)?;
            rest = after;
        }
        if !rest.is_empty() {
            return Err(crate::Error::Damaged);
        }
        self.bytes.reserve(bytes.len())?;
        bytes.iter().try_for_each(|&byte| self.bytes.push(byte))
    }

    /// Where each model lies, with its head.
    fn spans(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut start = 0;
        core::iter::from_fn(move || {
            let span = start..start + HEAD + usize::from(u16_at(self.bytes.get(start..start + HEAD)?, 2));
            start = span.end;
            Some(span)
        })
    }

    fn find(&self, subject: Subject) -> Option<Range<usize>> {
        let key = |start: usize| (self.bytes[start] % (1 << RANK_SHIFT), self.bytes[start + 1]);
        self.spans().find(|span| key(span.start) == (subject.kind as u8, subject.owner))
    }

    pub fn get(&self, subject: Subject) -> Option<Model<'_>> {
        Model::reopen(self.bytes.get(self.find(subject)?)?.get(HEAD..)?)
    }

    pub fn remove(&mut self, subject: Subject) {
        if let Some(span) = self.find(subject) {
            self.bytes.remove(span);
        }
    }

    /// Room for a model in place of the subject's old one, which stays if there is none.
    pub fn replace(&mut self, subject: Subject, rank: Rank, size: usize) -> Result<&mut [u8]> {
        let freed = self.find(subject).map_or(0, |span| span.len());
        while let Err(full) = self.bytes.reserve((HEAD + size).saturating_sub(freed)) {
            self.is_crowded[0] = true;
            let rank_of = |span: &Range<usize>| self.bytes[span.start] >> RANK_SHIFT;
            let others = self.spans().filter(|span| Some(span) != self.find(subject).as_ref());
            let lesser = others.filter(|span| rank_of(span) < rank as u8).min_by_key(rank_of).ok_or(full)?;
            self.bytes.remove(lesser);
        }
        self.remove(subject);
        let ([low, high], start) = ((size as u16).to_le_bytes(), self.bytes.len() + HEAD);
        let head = [subject.kind as u8 | (rank as u8) << RANK_SHIFT, subject.owner, low, high];
        (0..HEAD + size).try_for_each(|at| self.bytes.push(head.get(at).copied().unwrap_or(0)))?;
        Ok(&mut self.bytes[start..])
    }
}

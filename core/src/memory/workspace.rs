//! Carves typed slices out of the caller's bytes.

#![allow(unsafe_code)]

use core::mem;

use crate::error::{Error, Result};

const ALIGN: usize = 8;

/// A type that can be laid over bytes of any content.
///
/// # Safety
/// The type has no padding, every bit pattern is valid for it, and its alignment is at most 8.
pub unsafe trait Plain: Copy {}

// SAFETY: primitive numbers have no padding and no invalid patterns.
unsafe impl Plain for u8 {}
// SAFETY: as above.
unsafe impl Plain for u16 {}
// SAFETY: as above.
unsafe impl Plain for u32 {}
// SAFETY: as above.
unsafe impl Plain for u64 {}
// SAFETY: as above.
unsafe impl Plain for i64 {}
// SAFETY: as above.
unsafe impl Plain for f32 {}
// SAFETY: an array adds no padding to its elements.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

/// Vouches for records, after checking at compile time that their fields are plain and leave no padding.
macro_rules! plain {
    ($($record:path { $($field:tt: $type:ty),+ })+) => {$(
        // SAFETY: the block below does not compile unless the list names every field, each is `Plain`, and
        // together they fill the record.
        unsafe impl Plain for $record {}
        const _: () = {
            const fn size_of_plain<T: Plain>() -> usize {
                size_of::<T>()
            }
            type Record = $record;
            let _ = |record: Record| -> ($($type,)+) { ($(record.$field,)+) };
            assert!(size_of::<Record>() == 0 $(+ size_of_plain::<$type>())+);
        };
    )+};
}

plain! {
    crate::concept::Op { 0: u8 }
    crate::concept::Id { 0: u32 }
    crate::concept::Node { op: crate::concept::Op, depth: u8, predicate: u16, a: u32, b: u32 }
    crate::facts::Span { start: u32, end: u32 }
    crate::facts::Entry {
        name: crate::facts::Span, forward: crate::facts::Span, backward: crate::facts::Span,
        row: u32, scratch: u16, kind: u8, marks: u8
    }
    crate::facts::Datum { key: u64, subject: u32, predicate: u32 }
    crate::facts::Link { role: u32, from: u32, to: u32 }
    crate::facts::Record { kind: u8, echo: u8, level: u16, head: u32, body: u32 }
    crate::refine::Range { cuts: crate::facts::Span, fan: u32, fan_back: u32 }
    crate::search::Counts { positive: u32, negative: u32, open_positive: u32, open_negative: u32 }
    crate::search::Child { conjunct: crate::concept::Id, counts: crate::search::Counts, coverage: u32, replaces: u16, length: u16 }
    crate::search::Pending {
        priority: f32, serial: u32, parent: crate::concept::Id, child: crate::search::Child, growth: u32
    }
    crate::monitor::Tally { start_local: u32, start: u32, amount: u16, settled: u8, mark: u8 }
    crate::monitor::Watch {
        start_local: u32, start: u32, changed: u32, muted_until: u32, down: u32, days_used: u32, on_above: f32,
        waits: [crate::monitor::Tally; 2], flags: u16, idle_minutes: u16, days_known: u16, settled_minutes: u16,
        uses_today: u16, usual_uses: u16, previous: u8, mark: u8, role: u8, room: u8, purpose: u8, stale: u8,
        faint_days: u8, quiet_days: u8
    }
    crate::monitor::Situation {
        number: u32, start: u32, seconds: u32, raised: u32, raised_local: u32, ended_local: u32, usual: [u32; 2],
        amount: u16, bound: u16, flags: u16, sensor: u8, previous: u8, topic: u8, kind: u8, severity: u8, place: u8
    }
    crate::learn::Definition {
        concept: crate::concept::Id, covered: u32, weight: f32, length: u16, label: u8, part: u8
    }
}

/// Hands out consecutive slices of a buffer.
///
/// Past the end it hands out empty slices and keeps counting, so the code that carves a structure also sizes it.
/// The slices keep whatever the buffer held: memory that is never used is never touched.
pub struct Workspace<'a> {
    rest: &'a mut [u8],
    size: usize,
    wanted: u64,
}

impl<'a> Workspace<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        let size = buffer.len();
        let padding = buffer.as_ptr().addr().wrapping_neg() % ALIGN;
        // Always charging for the most padding makes every result independent of the buffer's address.
        Self { rest: buffer.get_mut(padding..).unwrap_or_default(), size, wanted: ALIGN as u64 - 1 }
    }

    /// The size of buffer that `carve` needs.
    pub fn measure(carve: impl FnOnce(&mut Workspace<'_>)) -> usize {
        let mut workspace = Workspace::new(&mut []);
        carve(&mut workspace);
        workspace.wanted()
    }

    pub fn take<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        let bytes = (count as u64).saturating_mul(size_of::<T>() as u64).saturating_add(7) & !7;
        self.wanted = self.wanted.saturating_add(bytes);
        if self.wanted > self.size as u64 {
            return &mut [];
        }
        let Some((taken, rest)) = mem::take(&mut self.rest).split_at_mut_checked(bytes as usize) else {
            return &mut [];
        };
        self.rest = rest;
        // SAFETY: `taken` is borrowed exclusively for 'a, holds at least `count` values, and starts at a multiple
        // of 8 because the first slice did and all sizes are multiples of 8. `T: Plain` accepts its content.
        unsafe { core::slice::from_raw_parts_mut(taken.as_mut_ptr().cast(), count) }
    }

    /// Takes a table, for sizes whose product may not fit a `usize`.
    pub fn take_table<T: Plain>(&mut self, rows: usize, columns: usize) -> &'a mut [T] {
        self.take(rows.saturating_mul(columns))
    }

    pub fn wanted(&self) -> usize {
        usize::try_from(self.wanted).unwrap_or(usize::MAX)
    }

    /// Fails unless every slice taken so far was whole.
    pub fn check(&self) -> Result<()> {
        if self.wanted > self.size as u64 { Err(Error::BufferTooSmall { needed: self.wanted() }) } else { Ok(()) }
    }
}

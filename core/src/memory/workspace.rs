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

/// Vouches for a record, after checking at compile time that its fields are plain and leave no padding.
macro_rules! plain {
    ($record:ident { $($field:tt: $type:ty),+ }) => {
        #[allow(unsafe_code)]
        // SAFETY: the block below does not compile unless the list names every field, each is `Plain`, and
        // together they fill the record.
        unsafe impl $crate::memory::Plain for $record {}
        const _: () = {
            const fn size_of_plain<T: $crate::memory::Plain>() -> usize {
                size_of::<T>()
            }
            let _ = |record: $record| -> ($($type,)+) { ($(record.$field,)+) };
            assert!(size_of::<$record>() == 0 $(+ size_of_plain::<$type>())+ && align_of::<$record>() <= 8);
        };
    };
}
pub(crate) use plain;

/// The same words, read as floats.
pub fn as_floats(words: &mut [u32]) -> &mut [f32] {
    // SAFETY: both types have one size and alignment, and every bit pattern is valid for both.
    unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), words.len()) }
}

/// The same bytes as text, if they are UTF-8.
pub fn as_str(bytes: &[u8]) -> Option<&str> {
    // SAFETY: they have just been checked.
    super::text::is_utf8(bytes).then(|| unsafe { str::from_utf8_unchecked(bytes) })
}

/// Hands out consecutive slices of a buffer.
///
/// Past the end it hands out empty slices and keeps counting, so the code that carves a structure also sizes it.
/// The slices keep whatever the buffer held, which may be read: the C interface clears a buffer before it gets here.
pub struct Workspace<'a> {
    rest: &'a mut [u8],
    size: usize,
    /// It saturates, and no buffer is that large.
    wanted: usize,
}

impl<'a> Workspace<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        let size = buffer.len();
        let padding = buffer.as_ptr().addr().wrapping_neg() % ALIGN;
        // Always charging for the most padding makes every result independent of the buffer's address.
        Self { rest: buffer.get_mut(padding..).unwrap_or_default(), size, wanted: ALIGN - 1 }
    }

    /// The size of buffer that `carve` needs.
    pub fn measure(carve: impl FnOnce(&mut Workspace<'_>)) -> usize {
        let mut workspace = Workspace::new(&mut []);
        carve(&mut workspace);
        workspace.wanted()
    }

    pub fn take<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        let Some(taken) = self.take_bytes(count, size_of::<T>()) else { return &mut [] };
        // SAFETY: `taken` is borrowed exclusively for 'a, holds at least `count` values, and starts at a multiple
        // of 8 because the first slice did and all sizes are multiples of 8. `T: Plain` accepts its content.
        unsafe { core::slice::from_raw_parts_mut(taken.as_mut_ptr().cast(), count) }
    }

    /// All types of item share this, which saves flash.
    fn take_bytes(&mut self, count: usize, item_bytes: usize) -> Option<&'a mut [u8]> {
        let bytes = count.saturating_mul(item_bytes).saturating_add(ALIGN - 1) & !(ALIGN - 1);
        self.wanted = self.wanted.saturating_add(bytes);
        if self.wanted > self.size {
            return None;
        }
        let (taken, rest) = mem::take(&mut self.rest).split_at_mut_checked(bytes)?;
        self.rest = rest;
        // An empty buffer may end before its first multiple of 8.
        (bytes > 0).then_some(taken)
    }

    /// Takes a table, for sizes whose product may not fit a `usize`.
    pub fn take_table<T: Plain>(&mut self, rows: usize, columns: usize) -> &'a mut [T] {
        self.take(rows.saturating_mul(columns))
    }

    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// Fails unless every slice taken so far was whole.
    pub fn check(&self) -> Result<()> {
        if self.wanted > self.size { Err(Error::BufferTooSmall { needed: self.wanted() }) } else { Ok(()) }
    }
}

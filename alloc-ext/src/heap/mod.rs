//! Allocation that reports a full heap, where `push`, `collect`, `clone` and `format!` would abort.
//!
//! C callers get an error when the heap runs out, so all that they reach allocates through this module. The stable
//! sorts and the B-trees allocate too, and are not used there. `tests/heap.rs` fails each allocation in turn.

mod name;

use alloc::alloc::handle_alloc_error;
use alloc::{boxed::Box, string::String, vec::Vec};
use core::alloc::Layout;
use core::fmt::{self, Write};
use core::hash::Hash;

use bitvec::vec::BitVec;
use hashbrown::HashMap;
use smallvec::{Array, SmallVec};

pub(crate) use name::Name;

/// The heap refused about this many bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory(usize);

pub(crate) type Fallible<T = ()> = Result<T, OutOfMemory>;

impl OutOfMemory {
    pub(crate) fn of<T>(count: usize) -> Self {
        Self(count.saturating_mul(size_of::<T>()))
    }
}

impl From<OutOfMemory> for crate::Error {
    fn from(refused: OutOfMemory) -> Self {
        Self::OutOfMemory(refused.0)
    }
}

/// For public functions that have no error for a full heap. They end as the standard collections do.
pub(crate) fn or_abort<T>(result: Fallible<T>) -> T {
    result.unwrap_or_else(|refused| handle_alloc_error(Layout::array::<u8>(refused.0).unwrap_or(Layout::new::<u8>())))
}

/// A list that can grow.
pub(crate) trait Grow<T> {
    fn make_room(&mut self, more: usize) -> Fallible;

    fn try_push(&mut self, item: T) -> Fallible;

    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Fallible {
        let mut items = items.into_iter();
        self.make_room(items.size_hint().0)?;
        items.try_for_each(|item| self.try_push(item))
    }
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, more: usize) -> Fallible {
        self.try_reserve(more).map_err(|_| OutOfMemory::of::<T>(self.len().saturating_add(more)))
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Fallible {
        self.make_room(1).map(|()| self.push(item))
    }
}

impl<A: Array> Grow<A::Item> for SmallVec<A> {
    #[inline]
    fn make_room(&mut self, more: usize) -> Fallible {
        self.try_reserve(more).map_err(|_| OutOfMemory::of::<A::Item>(self.len().saturating_add(more)))
    }

    #[inline]
    fn try_push(&mut self, item: A::Item) -> Fallible {
        self.make_room(1).map(|()| self.push(item))
    }
}

/// In place of `collect`.
pub(crate) trait Collect: IntoIterator + Sized {
    fn try_vec(self) -> Fallible<Vec<Self::Item>> {
        self.into_iter().map(Ok).try_results()
    }

    fn try_small<A: Array<Item = Self::Item>>(self) -> Fallible<SmallVec<A>> {
        let mut list = SmallVec::new();
        list.try_extend(self).map(|()| list)
    }

    /// In place of `cloned().collect()`.
    fn try_cloned<'a, T: TryClone + 'a>(self) -> Fallible<Vec<T>>
    where
        Self: IntoIterator<Item = &'a T>,
    {
        self.into_iter().map(T::try_clone).try_results()
    }

    /// The values of the results, or the first error.
    fn try_results<T, E: From<OutOfMemory>>(self) -> Result<Vec<T>, E>
    where
        Self: IntoIterator<Item = Result<T, E>>,
    {
        let (items, mut list) = (self.into_iter(), Vec::new());
        let expected = items.size_hint().0;
        list.try_reserve_exact(expected).map_err(|_| OutOfMemory::of::<T>(expected))?;
        for item in items {
            list.try_push(item?)?;
        }
        Ok(list)
    }
}

impl<I: IntoIterator> Collect for I {}

/// In place of `Clone`, for what owns memory.
pub(crate) trait TryClone: Sized {
    fn try_clone(&self) -> Fallible<Self>;
}

impl<T: TryClone> TryClone for Vec<T> {
    #[inline]
    fn try_clone(&self) -> Fallible<Self> {
        // Most lists in a term are empty.
        if self.is_empty() { Ok(Self::new()) } else { self.try_cloned() }
    }
}

pub(crate) fn boxed<T>(value: T) -> Fallible<Box<T>> {
    trybox::new(value).map_err(|_| OutOfMemory::of::<T>(1))
}

/// A zeroed buffer. Where there is virtual memory, its pages cost nothing until they are used.
pub(crate) fn zeroed(bytes: usize) -> Fallible<Vec<u8>> {
    bytemuck::try_zeroed_vec(bytes).map_err(|()| OutOfMemory(bytes))
}

pub(crate) fn insert<K: Eq + Hash, V>(map: &mut HashMap<K, V>, key: K, value: V) -> Fallible<Option<V>> {
    map.try_reserve(1).map_err(|_| OutOfMemory::of::<(K, V)>(map.len() + 1))?;
    Ok(map.insert(key, value))
}

/// In place of `vec![T::default(); count]`, for a default that owns no memory.
pub(crate) fn blanks<T: Default>(count: usize) -> Fallible<Vec<T>> {
    (0..count).map(|_| T::default()).try_vec()
}

/// So many bits, all clear, as is the rest of the last word.
pub(crate) fn bits(count: usize) -> Fallible<BitVec> {
    let words = blanks(count.div_ceil(usize::BITS as usize))?;
    let mut bits = BitVec::try_from_vec(words).map_err(|words| OutOfMemory::of::<usize>(words.len()))?;
    bits.truncate(count);
    Ok(bits)
}

pub(crate) fn push_str(string: &mut String, more: &str) -> Fallible {
    string.try_reserve(more.len()).map_err(|_| OutOfMemory(string.len().saturating_add(more.len())))?;
    string.push_str(more);
    Ok(())
}

pub(crate) fn string(text: &str) -> Fallible<String> {
    let mut copy = String::new();
    push_str(&mut copy, text).map(|()| copy)
}

/// In place of `to_string`. The value's `Display` must not allocate.
pub(crate) fn printed(value: impl fmt::Display) -> Fallible<String> {
    struct Sink(String);

    impl Write for Sink {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            push_str(&mut self.0, more).map_err(|_| fmt::Error)
        }
    }

    let mut sink = Sink(String::new());
    write!(sink, "{value}").map_err(|_| OutOfMemory(sink.0.len() + 1))?;
    Ok(sink.0)
}

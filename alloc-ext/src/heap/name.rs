//! A shared string, like `Arc<str>`, which stable Rust cannot make without aborting on a full heap.

#![expect(unsafe_code)]

use alloc::alloc::{alloc, dealloc};
use core::alloc::Layout;
use core::cmp::Ordering;
use core::ptr::NonNull;
use core::{array, fmt, ops::Deref, slice};

use super::{Fallible, OutOfMemory};
use owners::Owners;

/// Cloning it takes no memory.
pub(crate) struct Name(NonNull<Header>);

/// Starts a block from the global allocator. The bytes of the text follow at once, and never change.
struct Header {
    owners: Owners,
    length: usize,
    /// The first bytes, padded with zeros, as a number in the same order. Most comparisons need no more.
    prefix: u64,
}

const PREFIX_BYTES: usize = size_of::<u64>();

fn layout(length: usize) -> Option<Layout> {
    Layout::from_size_align(size_of::<Header>().checked_add(length)?, align_of::<Header>()).ok()
}

impl Name {
    pub(crate) fn new(text: &str) -> Fallible<Self> {
        let (length, refused) = (text.len(), OutOfMemory(text.len()));
        let prefix = u64::from_be_bytes(array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0)));
        // SAFETY: the layout includes a header, so its size is not zero.
        let header = NonNull::new(unsafe { alloc(layout(length).ok_or(refused)?) }).ok_or(refused)?.cast::<Header>();
        // SAFETY: the block is new, is aligned for a header, and has room for one and for the text.
        unsafe {
            header.write(Header { owners: Owners::one(), length, prefix });
            header.add(1).cast::<u8>().as_ptr().copy_from_nonoverlapping(text.as_ptr(), length);
        }
        Ok(Self(header))
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: the block lives as long as any owner, and its header is only ever shared.
        unsafe { self.0.as_ref() }
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        // SAFETY: `new` copied so many bytes of UTF-8 to this place, and the block lives as long as `self`.
        unsafe { str::from_utf8_unchecked(slice::from_raw_parts(self.0.add(1).cast().as_ptr(), self.header().length)) }
    }
}

impl Clone for Name {
    #[inline]
    fn clone(&self) -> Self {
        self.header().owners.add();
        Self(self.0)
    }
}

impl Drop for Name {
    #[inline]
    fn drop(&mut self) {
        if self.header().owners.release()
            && let Some(layout) = layout(self.header().length)
        {
            // SAFETY: no other owner is left, and `new` allocated the block with this layout.
            unsafe { dealloc(self.0.as_ptr().cast(), layout) }
        }
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.header(), other.header());
        a.prefix == b.prefix
            && a.length == b.length
            && (a.length <= PREFIX_BYTES || self.0 == other.0 || **self == **other)
    }
}

impl Eq for Name {}

impl Ord for Name {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_text = || if self.0 == other.0 { Ordering::Equal } else { (**self).cmp(other) };
        self.header().prefix.cmp(&other.header().prefix).then_with(by_text)
    }
}

impl PartialOrd for Name {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

/// Only owners that are forgotten, and never dropped, can be so many.
const TOO_MANY_OWNERS: &str = "a name has too many owners";

#[cfg(target_has_atomic = "ptr")]
mod owners {
    use core::sync::atomic::AtomicUsize;
    use core::sync::atomic::Ordering::{AcqRel, Relaxed};

    // SAFETY: the text never changes, and the count is atomic, so any thread may drop an owner.
    unsafe impl Send for super::Name {}
    // SAFETY: a shared name only reads the text and adds to the atomic count.
    unsafe impl Sync for super::Name {}

    pub(super) struct Owners(AtomicUsize);

    impl Owners {
        pub(super) fn one() -> Self {
            Self(AtomicUsize::new(1))
        }

        #[inline]
        pub(super) fn add(&self) {
            self.0.fetch_update(Relaxed, Relaxed, |count| count.checked_add(1)).expect(super::TOO_MANY_OWNERS);
        }

        /// Removes an owner, and says whether it was the last. If so, all use by the others has happened before.
        #[inline]
        pub(super) fn release(&self) -> bool {
            self.0.fetch_sub(1, AcqRel) == 1
        }
    }
}

/// Without atomics, a name stays on its thread.
#[cfg(not(target_has_atomic = "ptr"))]
mod owners {
    use core::cell::Cell;

    pub(super) struct Owners(Cell<usize>);

    impl Owners {
        pub(super) fn one() -> Self {
            Self(Cell::new(1))
        }

        pub(super) fn add(&self) {
            self.0.set(self.0.get().checked_add(1).expect(super::TOO_MANY_OWNERS));
        }

        pub(super) fn release(&self) -> bool {
            self.0.replace(self.0.get() - 1) == 1
        }
    }
}

#[test]
fn names_compare_as_their_texts_and_outlive_the_first_owner() {
    let texts = ["", "\0", "a", "a\0", "b", "é", "eight by", "eight by\0", "eight bytes", "eight bytez"];
    let copy = |text| Name::new(text).unwrap().clone();
    for (a, b) in texts.iter().flat_map(|a| texts.map(|b| (*a, b))) {
        assert_eq!((&*copy(a), copy(a) == copy(b), copy(a).cmp(&copy(b))), (a, a == b, a.cmp(b)));
    }
}

//! The names in terms, which are compared and copied far more often than they are made.

use core::cmp::Ordering;
use core::{array, fmt, ops::Deref, ptr};

use super::{Fallible, TryClone};

/// It is not `Clone`, because on some targets a copy takes memory.
pub(crate) struct Name {
    /// The first bytes, padded with zeros, as a number in the same order. Most comparisons need no more.
    prefix: u64,
    /// Copies share it, which saves a lot when names are IRIs.
    #[cfg(target_has_atomic = "ptr")]
    text: arcstr::ArcStr,
    /// `Rc` cannot report a full heap, so without atomics each copy has its own.
    #[cfg(not(target_has_atomic = "ptr"))]
    text: alloc::string::String,
}

const PREFIX_BYTES: usize = size_of::<u64>();

impl Name {
    pub(crate) fn new(text: &str) -> Fallible<Self> {
        Ok(Self {
            prefix: u64::from_be_bytes(array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0))),
            #[cfg(target_has_atomic = "ptr")]
            text: match text {
                // `try_alloc` asserts that the text is not empty.
                "" => arcstr::ArcStr::new(),
                _ => arcstr::ArcStr::try_alloc(text).ok_or(super::OutOfMemory(text.len()))?,
            },
            #[cfg(not(target_has_atomic = "ptr"))]
            text: super::string(text)?,
        })
    }
}

impl TryClone for Name {
    #[inline]
    fn try_clone(&self) -> Fallible<Self> {
        if cfg!(target_has_atomic = "ptr") { Ok(Self { text: self.text.clone(), ..*self }) } else { Self::new(self) }
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.text
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.prefix == other.prefix
            && self.len() == other.len()
            && (self.len() <= PREFIX_BYTES || self.text == other.text)
    }
}

impl Eq for Name {}

impl Ord for Name {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_text = || if ptr::eq::<str>(&**self, &**other) { Ordering::Equal } else { self.text.cmp(&other.text) };
        self.prefix.cmp(&other.prefix).then_with(by_text)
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

#[test]
fn names_compare_as_their_texts() {
    let texts = ["", "\0", "a", "a\0", "b", "é", "eight by", "eight by\0", "eight bytes", "eight bytez"];
    let copy = |text| Name::new(text).unwrap().try_clone().unwrap();
    for (a, b) in texts.iter().flat_map(|a| texts.map(|b| (*a, b))) {
        assert_eq!((&*copy(a), copy(a) == copy(b), copy(a).cmp(&copy(b))), (a, a == b, a.cmp(b)));
    }
}

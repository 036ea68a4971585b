//! Sets as sorted lists without repeats.

use alloc::vec::Vec;
use core::iter;

use crate::heap::{Collect, Fallible};

pub(super) fn sort<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

pub(super) fn set_of<T: Ord>(items: impl IntoIterator<Item = T>) -> Fallible<Vec<T>> {
    let mut set = items.try_vec()?;
    sort(&mut set);
    Ok(set)
}

pub(super) fn has<T: Ord>(set: &[T], item: &T) -> bool {
    set.binary_search(item).is_ok()
}

pub(super) fn is_subset<T: Ord>(inner: &[T], outer: &[T]) -> bool {
    let mut rest = outer.iter();
    inner.len() <= outer.len() && inner.iter().all(|item| rest.any(|other| other == item))
}

pub(super) fn intersection<'a, T: Ord>(a: &'a [T], b: &[T]) -> impl Iterator<Item = &'a T> {
    a.iter().filter(|item| has(b, item))
}

pub(super) fn union<'a, T: Ord>(a: &'a [T], b: &'a [T]) -> impl Iterator<Item = &'a T> {
    let (mut a, mut b) = (a.iter().peekable(), b.iter().peekable());
    iter::from_fn(move || {
        let least = *a.peek().into_iter().chain(b.peek()).min()?;
        a.next_if_eq(&least);
        b.next_if_eq(&least);
        Some(least)
    })
}

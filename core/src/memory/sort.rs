//! Sorting that suits the target.

/// Sorts by a key that must tell all items apart, so that every target gives the same order.
///
/// The library's sort is several times faster, but takes kilobytes of flash and stack and has panic paths.
pub fn sort_by_key<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if cfg!(target_os = "none") { heapsort(items, key) } else { items.sort_unstable_by_key(key) }
}

fn heapsort<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let count = items.len();
    // The first half of the turns builds the heap, and the rest drain it.
    for turn in (0..count + count / 2).rev() {
        let mut parent = turn.saturating_sub(count);
        if turn < count {
            swap(items, 0, turn);
        }
        let heap = items.get_mut(..turn.min(count)).unwrap_or_default();
        loop {
            let at = |index: usize| heap.get(index).map(&key);
            let left = 2 * parent + 1;
            let child = left + usize::from(at(left + 1) > at(left));
            if at(child) <= at(parent) {
                break;
            }
            swap(heap, parent, child);
            parent = child;
        }
    }
}

fn swap<T>(items: &mut [T], a: usize, b: usize) {
    if let Ok([a, b]) = items.get_disjoint_mut([a, b]) {
        core::mem::swap(a, b);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn heapsort_agrees_with_the_library() {
        for count in 0..70 {
            let mut ours: [u64; 70] = core::array::from_fn(|i| crate::memory::mix((count * 100 + i) as u64) % 40);
            let mut theirs = ours;
            super::heapsort(&mut ours[..count], |&x| x);
            theirs[..count].sort_unstable();
            assert_eq!(ours, theirs);
        }
    }
}

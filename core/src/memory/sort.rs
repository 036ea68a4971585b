//! Sorting that suits the target.

/// Sorts by a key that must tell all items apart, so that every target gives the same order.
///
/// The library's sort is several times faster, but takes kilobytes of flash and stack and has panic paths.
pub fn sort_by_key<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if cfg!(target_os = "none") { heapsort(items, key) } else { items.sort_unstable_by_key(key) }
}

fn heapsort<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_places(items.len(), &mut |a, b, may_swap| {
        let (Some(&first), Some(&second)) = (items.get(a), items.get(b)) else { return false };
        let is_less = key(&first) < key(&second);
        if is_less && may_swap {
            (items[a], items[b]) = (second, first);
        }
        is_less
    });
}

/// All types of item share this. `order` says whether one place's item is less than another's, and if so may be
/// asked to swap them.
fn sort_places(count: usize, order: &mut dyn FnMut(usize, usize, bool) -> bool) {
    // The first half of the turns builds the heap, and the rest drain it.
    for turn in (0..count + count / 2).rev() {
        let (mut parent, end) = (turn.saturating_sub(count), turn.min(count));
        if turn < count {
            order(turn, 0, true);
        }
        loop {
            let left = 2 * parent + 1;
            let child = left + usize::from(left + 1 < end && order(left, left + 1, false));
            if child >= end || !order(parent, child, true) {
                break;
            }
            parent = child;
        }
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

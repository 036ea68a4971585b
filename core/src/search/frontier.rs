//! The nodes of the search tree that wait to be refined, best first.

use super::Child;
use crate::concept::Id;
use crate::error::Pool;
use crate::memory::{List, Workspace, plain};

/// What is to be done with a node. Findings wait in the frontier too, so that the best come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Action(u16);

plain!(Action { 0: u16 });

impl Action {
    pub const REFINE: Self = Self(0);
    /// Report it as a [`super::Finding`] of the same name.
    pub const COMBINABLE: Self = Self(1);
    pub const CANDIDATE: Self = Self(2);
    pub const PARTIAL: Self = Self(3);
}

/// A node of the search tree: a parent concept with one conjunct added or replaced. Most nodes are never
/// refined, so the concept itself is built only when the node leaves the frontier.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Pending {
    pub priority: f32,
    /// Breaks ties in favour of the older node.
    pub serial: u32,
    pub parent: Id,
    pub child: Child,
    /// The length bound of the next visit, less the concept's own length.
    pub growth: u16,
    pub action: Action,
}

plain!(Pending { priority: f32, serial: u32, parent: Id, child: Child, growth: u16, action: Action });

impl Pending {
    #[inline]
    fn before(&self, other: &Self) -> bool {
        self.priority > other.priority || self.priority == other.priority && self.serial < other.serial
    }
}

/// A binary heap that drops its worse half when it is full.
///
/// No node comes before its parent in the heap. Serial numbers differ and no priority is NaN, so the order is total,
/// and the same on every target. Whatever halving drops is worse than all that it keeps, and `overflowed` tells of it.
pub struct Frontier<'a> {
    pub heap: List<'a, Pending>,
    /// That of the newest node.
    pub serial: u32,
    /// Whether any node has been dropped for want of room.
    pub overflowed: bool,
}

impl<'a> Frontier<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, nodes: usize) -> Self {
        Self { heap: List::carve(workspace, nodes, Pool::Concepts), serial: 0, overflowed: false }
    }

    pub fn clear(&mut self) {
        self.heap.clear();
        self.serial = 0;
    }

    #[inline]
    pub fn push(&mut self, mut node: Pending) {
        debug_assert!(!node.priority.is_nan());
        self.serial = self.serial.wrapping_add(1);
        node.serial = self.serial;
        while self.heap.push(node).is_err() {
            self.halve();
        }
        let heap = &mut *self.heap;
        let mut at = heap.len() - 1;
        while at > 0 && node.before(&heap[(at - 1) / 2]) {
            heap[at] = heap[(at - 1) / 2];
            at = (at - 1) / 2;
        }
        heap[at] = node;
    }

    pub fn pop(&mut self) -> Option<Pending> {
        let last = self.heap.pop()?;
        let Some(&best) = self.heap.first() else { return Some(last) };
        sink(&mut self.heap, 0, last);
        Some(best)
    }

    /// Keeps about the better half: the nodes no worse than the median of a sample.
    #[cold]
    pub fn halve(&mut self) {
        const SAMPLE: usize = 15;
        let count = self.heap.len();
        let Some(&(mut median)) = self.heap.first() else { return };
        let sample = |index: usize| &self.heap[(2 * index + 1) * count / (2 * SAMPLE)];
        let mut least_distance = usize::MAX;
        for node in (0..SAMPLE).map(sample) {
            let rank = (0..SAMPLE).fold(0, |rank, other| rank + usize::from(sample(other).before(node)));
            if rank.abs_diff(SAMPLE / 2) < least_distance {
                (median, least_distance) = (*node, rank.abs_diff(SAMPLE / 2));
            }
        }
        let mut kept = 0;
        for index in 0..count {
            if self.heap[index].before(&median) {
                self.heap[kept] = self.heap[index];
                kept += 1;
            }
        }
        self.heap.truncate(kept);
        for index in (0..kept / 2).rev() {
            let node = self.heap[index];
            sink(&mut self.heap, index, node);
        }
        self.overflowed = true;
        debug_assert!(kept < count && self.is_heap());
    }

    fn is_heap(&self) -> bool {
        (1..self.heap.len()).all(|at| !self.heap[at].before(&self.heap[(at - 1) / 2]))
    }
}

fn sink(heap: &mut [Pending], mut at: usize, node: Pending) {
    loop {
        let left = 2 * at + 1;
        let child = left + usize::from(left + 1 < heap.len() && heap[left + 1].before(&heap[left]));
        if child >= heap.len() || !heap[child].before(&node) {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = node;
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::memory::mix;
    use crate::search::Counts;

    #[test]
    fn gives_the_best_first_and_drops_only_the_worst() {
        let child = Child { conjunct: Id::TOP, counts: Counts::default(), coverage: 0, replaces: 0, length: 1 };
        for capacity in [1, 2, 8, 50, 1000] {
            let mut buffer = std::vec![0xa5; (capacity + 1) * size_of::<Pending>()];
            let mut frontier = Frontier::carve(&mut Workspace::new(&mut buffer), capacity);
            // Each node's negated priority and its serial number, in ascending order.
            let (mut expected, mut has_dropped) = (Vec::new(), false);
            for dice in (0..1500).map(mix) {
                if dice % 3 == 0 {
                    let best = (!expected.is_empty()).then(|| expected.remove(0));
                    assert_eq!(frontier.pop().map(|node| (-node.priority as i32, node.serial)), best);
                    continue;
                }
                let (rank, is_full) = ((dice >> 8) as i32 % 9, expected.len() == capacity);
                let priority = -rank as f32;
                frontier.push(Pending {
                    priority,
                    serial: 0,
                    parent: Id::TOP,
                    child,
                    growth: 0,
                    action: Action::REFINE,
                });
                if is_full {
                    expected.truncate(frontier.heap.len() - 1);
                }
                expected.push((rank, frontier.serial));
                expected.sort();
                has_dropped |= is_full;
                assert!(frontier.is_heap() && frontier.heap.len() == expected.len());
                assert_eq!(frontier.overflowed, has_dropped);
            }
            assert_eq!(has_dropped, capacity < 1000);
        }
    }
}

//! Interns nodes, children before parents, so that equal concepts have equal ids.

use core::cmp::Ordering;

use super::{DEPTH_LIMIT, Id, Node, Op, key};
use crate::error::{Error, Pool, Result};
use crate::memory::{List, Workspace};

const VACANT: u32 = u32::MAX;
const FIRST_TABLE: usize = 256;

/// Shows each concept in use to a visitor, which may renumber it.
pub type Roots<'r> = dyn FnMut(&mut dyn FnMut(&mut Id)) + 'r;

/// Walks a chain's operands without borrowing the arena, which may grow meanwhile.
#[derive(Clone, Copy)]
pub struct Cursor {
    op: Op,
    rest: Option<Id>,
}

impl Cursor {
    #[inline]
    pub fn new(op: Op, concept: Id) -> Self {
        Self { op, rest: (concept != neutral(op)).then_some(concept) }
    }

    /// A walk that gives `concept` alone, whatever it is.
    pub fn single(concept: Id) -> Self {
        Self { op: Op(u8::MAX), rest: Some(concept) }
    }

    #[inline]
    pub fn next(&mut self, nodes: &[Node]) -> Option<Id> {
        let id = self.rest.take()?;
        let node = nodes.get(id.index())?;
        if node.op != self.op {
            return Some(id);
        }
        self.rest = Some(node.second());
        Some(node.first())
    }
}

#[inline]
fn neutral(op: Op) -> Id {
    if op == Op::AND { Id::TOP } else { Id::BOTTOM }
}

/// These hold between calls, and `is_sound` checks them:
///
/// - ⊤ and ⊥ come first, and every node comes after those that it refers to.
/// - No two nodes are equal, and the table finds each one. It always has a vacant bucket.
/// - A chain is flat, and its operands are distinct and in the canonical order.
/// - Each node's depth and length are true, and the depth is within the limit.
///
/// A call that fails changes no concept, and only [`Self::collect`] and [`Self::clear`] change ids.
pub struct Arena<'a> {
    nodes: List<'a, Node>,
    lengths: &'a mut [u16],
    /// Open addressing over the first `buckets` entries, which grow with the nodes so that clearing is cheap.
    table: &'a mut [u32],
    buckets: usize,
    /// Operands on their way into a chain, and the refinement operator's lists.
    pub stack: List<'a, Id>,
}

impl<'a> Arena<'a> {
    /// The bytes that one more node takes.
    pub const NODE_BYTES: usize = 20;

    /// An arena for `nodes` nodes beside ⊤ and ⊥. Call [`Self::clear`] before its first use.
    pub fn carve(workspace: &mut Workspace<'a>, nodes: usize, stack: usize) -> Self {
        let nodes = nodes.saturating_add(2);
        Self {
            nodes: List::carve(workspace, nodes, Pool::Concepts),
            lengths: workspace.take(nodes),
            table: workspace.take(nodes.saturating_add(nodes / 2)),
            buckets: 0,
            stack: List::carve(workspace, stack, Pool::Concepts),
        }
    }

    /// Forgets every concept but ⊤ and ⊥.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.stack.clear();
        self.rehash();
        for op in [Op::TOP, Op::BOTTOM] {
            // `carve` left room for these two.
            let _ = self.intern(Node::new(op, 0, 0, 0));
        }
    }

    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    #[inline]
    pub fn node(&self, id: Id) -> Node {
        self.nodes[id.index()]
    }

    #[inline]
    pub fn length(&self, id: Id) -> u16 {
        self.lengths[id.index()]
    }

    pub fn capacity(&self) -> usize {
        self.nodes.capacity()
    }

    pub fn room(&self) -> usize {
        self.nodes.room()
    }

    /// The nodes that were never used.
    pub fn untouched_nodes(&self) -> usize {
        self.nodes.capacity() - self.nodes.peak()
    }

    pub fn untouched_bytes(&self) -> usize {
        let unused_buckets = self.table.len() - self.buckets_for(self.nodes.peak());
        self.untouched_nodes() * (size_of::<Node>() + 2) + unused_buckets * 4 + self.stack.untouched_bytes()
    }

    pub fn operands(&self, op: Op, concept: Id) -> impl Iterator<Item = Id> + '_ {
        super::operands(&self.nodes, op, concept)
    }

    /// The id of a node whose children are in this arena. Chains go through [`Self::join`].
    #[inline]
    pub fn intern(&mut self, node: Node) -> Result<Id> {
        self.find(node).or_else(|bucket| self.add(node, bucket))
    }

    /// A node's id, or else the vacant bucket where it belongs.
    #[inline]
    fn find(&self, node: Node) -> core::result::Result<Id, usize> {
        let mut bucket = self.bucket(node);
        while self.table[bucket] != VACANT {
            let id = Id(self.table[bucket]);
            if (Node { depth: node.depth, ..self.node(id) }) == node {
                return Ok(id);
            }
            bucket = if bucket + 1 == self.buckets { 0 } else { bucket + 1 };
        }
        Err(bucket)
    }

    fn measure(&self, node: Node) -> (u32, u32) {
        node.measure(|id| (self.node(id).op, self.node(id).depth, self.length(id)))
    }

    fn add(&mut self, node: Node, bucket: usize) -> Result<Id> {
        let (depth, length) = self.measure(node);
        let length = u16::try_from(length).ok().filter(|_| depth <= DEPTH_LIMIT.into()).ok_or(Error::TooComplex)?;
        let id = Id(self.nodes.len() as u32);
        self.nodes.push(Node { depth: depth as u8, ..node })?;
        self.lengths[id.index()] = length;
        self.table[bucket] = id.0;
        if self.nodes.len() * 2 > self.buckets && self.buckets < self.table.len() {
            self.rehash();
        }
        Ok(id)
    }

    #[inline]
    fn bucket(&self, node: Node) -> usize {
        let head = u32::from(node.op.0) << 16 | u32::from(node.predicate);
        let hash = (head.wrapping_mul(0x9e37_79b1) ^ node.a).wrapping_mul(0x85eb_ca6b).rotate_left(15) ^ node.b;
        ((u64::from(hash.wrapping_mul(0xc2b2_ae35)) * self.buckets as u64) >> 32) as usize
    }

    fn buckets_for(&self, nodes: usize) -> usize {
        nodes.saturating_mul(6).max(FIRST_TABLE).min(self.table.len())
    }

    fn rehash(&mut self) {
        self.buckets = self.buckets_for(self.nodes.len());
        self.table[..self.buckets].fill(VACANT);
        for (id, &node) in self.nodes.iter().enumerate() {
            let mut bucket = self.bucket(node);
            while self.table[bucket] != VACANT {
                bucket = if bucket + 1 == self.buckets { 0 } else { bucket + 1 };
            }
            self.table[bucket] = id as u32;
        }
    }

    pub fn not(&mut self, concept: Id) -> Result<Id> {
        let node = self.node(concept);
        match node.op {
            Op::TOP => Ok(Id::BOTTOM),
            Op::BOTTOM => Ok(Id::TOP),
            Op::NOT => Ok(node.first()),
            _ => self.intern(Node::new(Op::NOT, 0, concept.0, 0)),
        }
    }

    /// The test for a value from `low` to `high`, which wraps round if `low > high`.
    pub fn between(&mut self, predicate: u16, low: u64, high: u64) -> Result<Id> {
        let low = self.intern(Node::keyed(Op::FROM, predicate, low))?;
        let high = self.intern(Node::keyed(Op::UP_TO, predicate, high))?;
        self.intern(Node::new(Op::BETWEEN, predicate, low.0, high.0))
    }

    /// The test for a number from `min` to `max`. An open end is infinite, and neither is NaN.
    pub fn numbers(&mut self, predicate: u16, min: f64, max: f64) -> Result<Id> {
        let (low, high) = (key::of_number(min), key::of_number(max));
        match (low == key::of_number(f64::NEG_INFINITY), high == key::of_number(f64::INFINITY)) {
            _ if low > high => Ok(Id::BOTTOM),
            (true, true) => self.intern(Node::new(Op::HAS, predicate, 0, 0)),
            (true, false) => self.intern(Node::keyed(Op::UP_TO, predicate, high)),
            (false, true) => self.intern(Node::keyed(Op::FROM, predicate, low)),
            (false, false) => self.between(predicate, low, high),
        }
    }

    /// The inclusive range of keys that a test accepts.
    pub fn range(&self, test: Node) -> (u64, u64) {
        test.range(|bound| self.node(bound).key())
    }

    /// Builds a chain of `op` from the operands that `fill` pushes with [`Self::push_operand`].
    pub fn join(&mut self, op: Op, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<Id> {
        let mark = self.stack.len();
        let chain = fill(self).and_then(|()| self.link(op, mark));
        self.stack.truncate(mark);
        chain
    }

    /// Pushes `concept` for a chain of `op`, or its own operands if it is such a chain.
    pub fn push_operand(&mut self, op: Op, concept: Id) -> Result<()> {
        let mut rest = Cursor::new(op, concept);
        while let Some(operand) = rest.next(&self.nodes) {
            self.stack.push(operand)?;
        }
        Ok(())
    }

    /// The chain of `op` over all of `concepts`.
    pub fn join_all(&mut self, op: Op, concepts: &[Id]) -> Result<Id> {
        self.join(op, |arena| concepts.iter().try_for_each(|&concept| arena.push_operand(op, concept)))
    }

    /// The chain `concept` with `new` in place of its operand at `position`, or added if there is none there.
    pub fn with_operand(&mut self, op: Op, concept: Id, position: usize, new: Id) -> Result<Id> {
        self.join(op, |arena| {
            let (mut rest, mut index) = (Cursor::new(op, concept), 0);
            while let Some(operand) = rest.next(&arena.nodes) {
                if index != position {
                    arena.stack.push(operand)?;
                }
                index += 1;
            }
            arena.push_operand(op, new)
        })
    }

    fn link(&mut self, op: Op, mark: usize) -> Result<Id> {
        // Insertion sort: all operands but one are usually in order already.
        for unsorted in mark + 1..self.stack.len() {
            let mut at = unsorted;
            while at > mark && self.compare(self.stack[at - 1], self.stack[at]).is_gt() {
                self.stack.swap(at - 1, at);
                at -= 1;
            }
        }
        let (mut chain, mut previous) = (neutral(op), None);
        for index in (mark..self.stack.len()).rev() {
            let operand = self.stack[index];
            match previous.replace(operand) {
                None => chain = operand,
                Some(same) if same == operand => {}
                Some(_) => chain = self.intern(Node::new(op, 0, operand.0, chain.0))?,
            }
        }
        Ok(chain)
    }

    /// The canonical order of operands. It goes by structure and not by id, so it is the same in every arena.
    fn compare(&self, mut left: Id, mut right: Id) -> Ordering {
        while left != right {
            let (l, r) = (self.node(left), self.node(right));
            let head = |id, node: Node| (self.length(id), node.predicate, node.op);
            let order = head(left, l).cmp(&head(right, r));
            if order.is_ne() {
                return order;
            }
            (left, right) = match l.op {
                op if !op.has_first() => return l.key().cmp(&r.key()),
                _ if l.a != r.a => (l.first(), r.first()),
                op if op.has_second() => (l.second(), r.second()),
                _ => return l.b.cmp(&r.b),
            };
        }
        Ordering::Equal
    }

    /// Copies a concept from another arena's nodes.
    pub fn import(&mut self, source: &[Node], concept: Id) -> Result<Id> {
        let mut node = source[concept.index()];
        if node.op.is_chain() {
            return self.join(node.op, |arena| {
                super::operands(source, node.op, concept).try_for_each(|operand| {
                    let copy = arena.import(source, operand)?;
                    arena.stack.push(copy)
                })
            });
        }
        if node.op.has_first() {
            node.a = self.import(source, node.first())?.0;
        }
        if node.op.has_second() {
            node.b = self.import(source, node.second())?.0;
        }
        self.intern(node)
    }

    /// Calls `visit` on every node of a concept, with whether it stands under an odd number of negations.
    pub fn walk(&self, concept: Id, negated: bool, visit: &mut dyn FnMut(Node, bool)) {
        let node = self.node(concept);
        visit(node, negated);
        if node.op.is_chain() {
            self.operands(node.op, concept).for_each(|operand| self.walk(operand, negated, visit));
        } else if node.op >= Op::NOT {
            self.walk(node.first(), negated != matches!(node.op, Op::NOT | Op::AT_MOST), visit);
        }
    }

    /// Lends the hash table to `task` as one number for each node, all `u32::MAX` at first, beside the nodes and
    /// their lengths.
    pub fn with_numbers<T>(&mut self, task: impl FnOnce(&[Node], &[u16], &mut [u32]) -> T) -> T {
        let numbers = &mut self.table[..self.nodes.len()];
        numbers.fill(VACANT);
        let outcome = task(&self.nodes, self.lengths, numbers);
        self.rehash();
        outcome
    }

    /// Reclaims every node that no root reaches. `roots` is called twice and must show the same ids both times.
    pub fn collect(&mut self, roots: &mut Roots<'_>) {
        // The hash table is rebuilt anyway, so meanwhile it holds the marks and then the new ids.
        let moved = &mut self.table[..self.nodes.len()];
        moved.fill(VACANT);
        moved[..2].fill(0);
        roots(&mut |root| moved[root.index()] = 0);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if moved[index] != VACANT && node.op.has_first() {
                moved[node.a as usize] = 0;
                if node.op.has_second() {
                    moved[node.b as usize] = 0;
                }
            }
        }
        let mut kept = 0;
        for index in 0..moved.len() {
            if moved[index] == VACANT {
                continue;
            }
            let mut node = self.nodes[index];
            if node.op.has_first() {
                node.a = moved[node.a as usize];
            }
            if node.op.has_second() {
                node.b = moved[node.b as usize];
            }
            (self.nodes[kept], self.lengths[kept], moved[index]) = (node, self.lengths[index], kept as u32);
            kept += 1;
        }
        roots(&mut |root| root.0 = moved[root.index()]);
        self.nodes.truncate(kept);
        self.rehash();
        debug_assert!(self.is_sound());
    }

    fn is_sound(&self) -> bool {
        let is_sound = |id: Id| {
            let node = self.node(id);
            let next = || self.operands(node.op, node.second()).next();
            (!node.op.has_first() || node.first() < id)
                && (!node.op.has_second() || node.second() < id)
                && self.find(node) == Ok(id)
                && (!node.op.is_chain()
                    || self.node(node.first()).op != node.op
                        && next().is_some_and(|next| self.compare(node.first(), next).is_lt()))
                && self.measure(node) == (node.depth.into(), self.length(id).into())
                && node.depth <= DEPTH_LIMIT
        };
        [Id::TOP, Id::BOTTOM].map(|id| self.node(id).op) == [Op::TOP, Op::BOTTOM]
            && self.nodes.len() < self.buckets
            && (0..self.nodes.len() as u32).map(Id).all(is_sound)
    }
}

#[cfg(test)]
mod tests;

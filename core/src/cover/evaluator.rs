//! Evaluates concepts over the whole knowledge base.

use super::cache::Cache;
use crate::Kind;
use crate::concept::{Arena, Cursor, Id, Node, Op, RoleCode, key, operands};
use crate::error::Result;
use crate::facts::{Capacity, KnowledgeBase};
use crate::memory::kernel::Kernel;
use crate::memory::{Workspace, bits};

type Quantify = fn(&mut Evaluator<'_>, &KnowledgeBase<'_>, Node, usize, usize);

/// An arena of scratch concepts with a cache of their extensions.
///
/// Nothing in it lasts: when the arena is full, both are emptied.
pub struct Evaluator<'a> {
    pub arena: Arena<'a>,
    pub kernel: Kernel,
    pub(super) cache: Cache<'a>,
    pub(super) quantify: Option<Quantify>,
    /// How many links of one role lead from each subject into one filler. Refinements ask for several bounds
    /// on the same count in a row.
    pub(super) degrees: &'a mut [u32],
    pub(super) counted: Option<(RoleCode, Id)>,
}

impl<'a> Evaluator<'a> {
    /// The bytes that one more node takes.
    pub const NODE_BYTES: usize = Arena::NODE_BYTES + 4;

    /// An evaluator for any concept of the knowledge base, with more nodes, stack and cache slots on top of that.
    /// Call [`Self::clear`] before its first use.
    pub fn carve(workspace: &mut Workspace<'a>, of: &Capacity, nodes: usize, stack: usize, slots: usize) -> Self {
        let (individuals, concepts) = (of.individuals as usize, of.concepts as usize);
        let nodes = nodes.saturating_add(concepts);
        Self {
            arena: Arena::carve(workspace, nodes, stack.saturating_add(concepts)),
            kernel: Kernel::best(),
            cache: Cache::carve(
                workspace,
                nodes.saturating_add(2),
                Cache::LEAST_SLOTS + slots,
                bits::words_for(individuals),
            ),
            degrees: workspace.take(if of.roles > 0 { individuals } else { 0 }),
            counted: None,
            quantify: None,
        }
    }

    pub fn clear(&mut self) {
        self.arena.clear();
        self.forget_extensions();
    }

    /// Empties the cache, after the facts have changed.
    pub fn forget_extensions(&mut self) {
        self.cache.clear();
        self.counted = None;
    }

    pub fn untouched_bytes(&self) -> usize {
        self.arena.untouched_bytes() + self.arena.untouched_nodes() * 4 + self.cache.untouched_bytes()
    }

    /// The extension of a concept from another arena.
    pub fn extension_of(&mut self, base: &KnowledgeBase<'_>, source: &[Node], concept: Id) -> Result<&[u64]> {
        let copy = self.arena.import(source, concept).or_else(|_| {
            self.clear();
            self.arena.import(source, concept)
        })?;
        Ok(self.extension(base, copy))
    }

    /// Narrows `row` to the individuals that a concept from another arena covers.
    pub fn restrict(&mut self, base: &KnowledgeBase<'_>, source: &[Node], concept: Id, row: &mut [u64]) -> Result<()> {
        // Conjuncts and exceptions recur in many concepts, while a whole rule seldom does: only they are cached.
        for conjunct in operands(source, Op::AND, concept) {
            let node = source[conjunct.index()];
            if node.op == Op::NOT {
                for exception in operands(source, Op::OR, node.first()) {
                    bits::remove(row, self.extension_of(base, source, exception)?);
                }
            } else {
                bits::and(row, self.extension_of(base, source, conjunct)?);
            }
        }
        Ok(())
    }

    /// The extension of a concept in this evaluator's own arena.
    #[inline]
    pub fn extension(&mut self, base: &KnowledgeBase<'_>, concept: Id) -> &[u64] {
        let slot = self.slot(base, concept);
        self.cache.rows.row(slot)
    }

    #[inline]
    fn slot(&mut self, base: &KnowledgeBase<'_>, concept: Id) -> usize {
        self.cache.find(concept).unwrap_or_else(|| self.compute(base, concept))
    }

    fn compute(&mut self, base: &KnowledgeBase<'_>, concept: Id) -> usize {
        let node = self.arena.node(concept);
        let slot = if node.op.is_chain() {
            let slot = self.cache.claim(None);
            bits::fill(self.cache.rows.row_mut(slot), if node.op == Op::AND { base.individuals } else { 0 });
            let mut rest = Cursor::new(node.op, concept);
            while let Some(operand) = rest.next(self.arena.nodes()) {
                let operand = self.slot(base, operand);
                self.cache.rows.apply(slot, if node.op == Op::AND { bits::and } else { bits::or }, operand);
            }
            slot
        } else if node.op >= Op::NOT {
            let inner = self.slot(base, node.first());
            let slot = self.cache.claim(Some(inner));
            match self.quantify {
                Some(quantify) if node.op != Op::NOT => quantify(self, base, node, slot, inner),
                _ => {
                    debug_assert!(node.op == Op::NOT, "a knowledge base with roles needs them enabled");
                    bits::fill(self.cache.rows.row_mut(slot), base.individuals);
                    self.cache.rows.apply(slot, bits::remove, inner);
                }
            }
            slot
        } else {
            let slot = self.cache.claim(None);
            test(base, node, self.arena.range(node), self.cache.rows.row_mut(slot));
            slot
        };
        self.cache.publish(slot, concept);
        slot
    }
}

/// Fills `row` with the extension of ⊤, ⊥, a class or a data restriction.
#[inline(never)]
fn test(base: &KnowledgeBase<'_>, node: Node, (low, high): (u64, u64), row: &mut [u64]) {
    bits::fill(row, if node.op == Op::TOP { base.individuals } else { 0 });
    if !node.op.is_test() {
        return;
    }
    if base.kind(node.predicate) == Kind::Boolean {
        for truth in [key::FALSE, key::TRUE].into_iter().filter(|&truth| key::within(truth, low, high)) {
            bits::or(row, base.row(node.predicate, truth == key::TRUE));
        }
    } else if matches!(node.op, Op::CLASS | Op::HAS) {
        bits::copy(row, base.row(node.predicate, false));
    } else {
        let values = base.values_of(node.predicate);
        let start = values.partition_point(|datum| datum.key < low);
        let end = values.partition_point(|datum| datum.key <= high);
        let runs = if low <= high { [&values[start..end], &[]] } else { [&values[start..], &values[..end]] };
        runs.into_iter().flatten().for_each(|datum| bits::set(row, datum.subject as usize));
    }
}

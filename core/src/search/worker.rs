//! Refines one node and evaluates its refinements.

use super::{Counts, Goal, Pending};
use crate::concept::{Id, Node, Op};
use crate::cover::Evaluator;
use crate::error::{Pool, Result};
use crate::facts::{Capacity, KnowledgeBase};
use crate::memory::bits::{self, Rows};
use crate::memory::{List, Workspace, mix, plain};
use crate::refine::{ADDED, Operator, Vocabulary};
use crate::tuning::search::FIRST_GROWTH;

/// A refinement, as an edit of its parent.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Child {
    pub conjunct: Id,
    pub counts: Counts,
    /// A hash of the examples covered.
    pub coverage: u32,
    /// The position of the parent's conjunct that gives way, or `ADDED`.
    pub replaces: u16,
    pub length: u16,
}

plain!(Child { conjunct: Id, counts: Counts, coverage: u32, replaces: u16, length: u16 });

/// A batch of nodes and all that workers read to refine them. None of it changes until the batch is merged.
#[derive(Clone, Copy)]
pub struct Batch<'r> {
    pub base: &'r KnowledgeBase<'r>,
    pub vocabulary: &'r Vocabulary<'r>,
    pub nodes: &'r [Node],
    /// The examples, in the order of the fields of `Counts`.
    pub sets: [&'r [u64]; 4],
    pub goal: &'r Goal,
    pub tasks: &'r [Pending],
}

/// A way to make a node's children other than refining it. They need not be narrower than it.
pub struct Editor {
    /// Fills the worker's list with the children of a concept in its arena, and counts those that it tests.
    pub expand: fn(&mut Worker<'_>, &Batch<'_>, Id, &mut u32) -> Result<()>,
    /// How soon to expand a node, from the counts of ⊤ and its own counts and length.
    pub priority: fn(Counts, Counts, u16) -> f32,
}

pub struct Worker<'a> {
    pub evaluator: Evaluator<'a>,
    /// The examples of each set that the parent covers.
    masks: Rows<'a>,
    /// The refinements worth merging. Their conjuncts are in the evaluator's arena.
    pub children: List<'a, Child>,
}

impl<'a> Worker<'a> {
    /// A worker for lists of up to `breadth` refinements, with `nodes` nodes and `slots` spare cache slots.
    pub fn carve(workspace: &mut Workspace<'a>, of: &Capacity, breadth: usize, nodes: usize, slots: usize) -> Self {
        Self {
            evaluator: Evaluator::carve(workspace, of, nodes, breadth, slots),
            masks: Rows::carve(workspace, 4, bits::words_for(of.individuals as usize)),
            children: List::carve(workspace, breadth, Pool::Concepts),
        }
    }

    pub fn untouched_bytes(&self) -> usize {
        self.evaluator.untouched_bytes() + self.children.untouched_bytes()
    }

    /// Fills `children` for one task of the batch, and returns how many refinements it evaluated.
    pub fn expand(&mut self, batch: &Batch<'_>, task: usize) -> u32 {
        let mut tested = 0;
        if self.try_expand(batch, &batch.tasks[task], &mut tested).is_err() {
            // What fits an empty arena does not depend on earlier tasks, so a second failure can keep its part.
            self.evaluator.clear();
            let _ = self.try_expand(batch, &batch.tasks[task], &mut tested);
        }
        tested
    }

    fn try_expand(&mut self, batch: &Batch<'_>, task: &Pending, tested: &mut u32) -> Result<()> {
        *tested = 0;
        self.children.clear();
        let parent = self.evaluator.arena.import(batch.nodes, task.parent)?;
        if let Some(editor) = batch.goal.editor {
            return (editor.expand)(self, batch, parent, tested);
        }
        let count = self.evaluator.arena.operands(Op::AND, parent).count();
        let first = if task.growth == FIRST_GROWTH { 0 } else { task.growth };
        let last = if batch.goal.is_atomic && parent != Id::TOP { 0 } else { task.growth };
        for growth in first..=last {
            for position in (0..count).chain([ADDED]) {
                let Batch { base, vocabulary, goal, .. } = *batch;
                let arena = &mut self.evaluator.arena;
                arena.stack.clear();
                Operator { base, vocabulary, language: goal.language, arena }.conjuncts(
                    parent,
                    position,
                    growth.into(),
                )?;
                if self.evaluator.arena.stack.is_empty() {
                    continue;
                }
                if *tested == 0 {
                    self.cover_parent(batch, parent);
                }
                *tested += self.evaluator.arena.stack.len() as u32;
                self.evaluate(batch, task.child.counts, position as u16, task.child.length + growth);
            }
        }
        self.evaluator.arena.stack.clear();
        Ok(())
    }

    fn cover_parent(&mut self, batch: &Batch<'_>, parent: Id) {
        for (index, set) in batch.sets.into_iter().enumerate() {
            bits::copy(self.masks.row_mut(index), set);
        }
        let mut rest = crate::concept::Cursor::new(Op::AND, parent);
        while let Some(conjunct) = rest.next(self.evaluator.arena.nodes()) {
            let extension = &self.evaluator.extension(batch.base, conjunct)[..batch.sets[0].len()];
            (0..4).for_each(|index| bits::and(self.masks.row_mut(index), extension));
        }
    }

    /// Counts each conjunct on the stack against the parent. One that replaces another is narrower than it, so
    /// the old one can stay in the masks.
    fn evaluate(&mut self, batch: &Batch<'_>, parent: Counts, replaces: u16, length: u16) {
        let (kernel, width) = (self.evaluator.kernel, batch.sets[0].len());
        let masks = [0, 1, 2, 3].map(|index| &self.masks.row(index)[..width]);
        // A search for positives alone has no use for the other two counts.
        let is_one_way = batch.goal.is_one_way();
        let own = masks[if is_one_way { 2 } else { 0 }];
        for index in 0..self.evaluator.arena.stack.len() {
            let conjunct = self.evaluator.arena.stack[index];
            let extension = self.evaluator.extension(batch.base, conjunct);
            let counts = Counts::from(if is_one_way {
                let [negative, open] = kernel.and_count(extension, [masks[1], masks[2]]);
                [open, negative, open, negative]
            } else {
                kernel.and_count(extension, masks)
            });
            if !batch.goal.wants(counts, length) {
                continue;
            }
            // The counts tell most sets apart, so a sample of the words does for the rest.
            let words = extension.iter().zip(own).zip(masks[1]).take(8);
            let seed = u64::from(counts.positive) << 32 | u64::from(counts.negative);
            let coverage = mix(words.fold(seed, |hash, ((word, a), b)| {
                (hash ^ word & (a | b)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
            })) as u32;
            if counts != parent || !self.is_final(conjunct) {
                // A full list loses the last refinements, the same ones in every worker.
                let _ = self.children.push(Child { conjunct, counts, coverage, replaces, length });
            }
        }
    }

    /// Whether a conjunct has no refinements in place. Only then is it safe to drop it for changing nothing:
    /// `∃r.⊤` may cover every example and still lead to the answer.
    fn is_final(&self, conjunct: Id) -> bool {
        let arena = &self.evaluator.arena;
        let node = arena.node(conjunct);
        matches!(if node.op == Op::NOT { arena.node(node.first()).op } else { node.op }, Op::HAS | Op::EQUALS)
    }
}

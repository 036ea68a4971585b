//! Owns the search tree: hands out batches, merges what workers found, and keeps the best results.

use super::frontier::Frontier;
use super::seen::Seen;
use super::{Child, Counts, Goal, Measure, Pending, Side, Worker};
use crate::concept::{Arena, Id, Node, Op, Roots};
use crate::error::{Pool, Result};
use crate::memory::{List, Workspace, mix};
use crate::refine::{ADDED, Language};

/// No refinement is longer than this. It keeps every concept well within the depth limit.
const LONGEST: u32 = 32;
/// What a node loses if an earlier one covers the same examples. It may still lead elsewhere, so it stays.
const TWIN_PENALTY: f32 = 0.3;
pub const LARGEST_BATCH: usize = 32;

/// Nodes with these in place of a growth are errands. They go through the frontier so that the best come first.
const COMBINE: u32 = u32::MAX;
const HARVEST: u32 = u32::MAX - 1;

/// A concept that the learner must look at before the search goes on.
#[derive(Clone, Copy)]
pub enum Errand {
    /// A description, with this gain, whose negatives are all covered by counter-partial definitions.
    Combine(Id, u32),
    /// A candidate for fortification.
    Harvest(Id),
}

pub struct Reducer<'a> {
    /// The concepts of the tree, and of all definitions that the learner keeps.
    pub arena: Arena<'a>,
    frontier: Frontier<'a>,
    seen: Seen<'a>,
    pub goal: Goal,
    /// The goal as it stood when the batch was taken.
    pub batch_goal: Goal,
    pub tasks: List<'a, Pending>,
    /// How many tasks of the batch have been merged.
    pub merged: usize,
    pub best: [Option<Id>; 2],
    most_growth: u32,
    visits: u32,
    /// The concepts tested in this round, and how many that was when a best result last changed.
    pub tested: u64,
    pub improved_at: u64,
}

impl<'a> Reducer<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, nodes: usize, stack: usize, frontier: usize, seen: usize) -> Self {
        let goal = Goal::new(Measure::Accuracy, Language::default(), Counts::default());
        Self {
            arena: Arena::carve(workspace, nodes, stack),
            frontier: Frontier::carve(workspace, frontier),
            seen: Seen::carve(workspace, seen),
            goal,
            batch_goal: goal,
            tasks: List::carve(workspace, LARGEST_BATCH.min(frontier / 8), Pool::Concepts),
            merged: 0,
            best: [None; 2],
            most_growth: 0,
            visits: 0,
            tested: 0,
            improved_at: 0,
        }
    }

    pub fn untouched_bytes(&self) -> usize {
        self.arena.untouched_bytes() + self.frontier.heap.untouched_bytes() + self.seen.untouched_bytes()
    }

    /// Starts a new tree from ⊤.
    pub fn start(&mut self, goal: Goal, most_growth: u32) {
        self.abandon();
        self.seen.clear();
        (self.goal, self.most_growth, self.best) = (goal, most_growth, [None; 2]);
        (self.visits, self.tested, self.improved_at) = (0, 0, 0);
        let root = Child { conjunct: Id::TOP, counts: goal.totals, coverage: 0, replaces: ADDED as u16, length: 1 };
        self.judge(Id::TOP, root, goal.totals);
    }

    /// Drops the tree and keeps the best results.
    pub fn abandon(&mut self) {
        self.frontier.clear();
        self.tasks.clear();
        self.merged = 0;
    }

    pub fn has_tasks(&self) -> bool {
        self.merged < self.tasks.len()
    }

    pub fn is_exhausted(&self) -> bool {
        self.frontier.heap.is_empty()
    }

    /// Whether this round has dropped nodes for want of room.
    pub fn overflowed(&self) -> bool {
        self.frontier.overflowed
    }

    /// Takes the next errand off the frontier, if one is waiting.
    pub fn next_errand(&mut self) -> Option<Errand> {
        while self.frontier.heap.first()?.growth >= HARVEST {
            let node = self.frontier.pop()?;
            let Child { counts, length, .. } = node.child;
            if node.growth == COMBINE && !self.goal.has_hope(Side::Positive, counts, length + Goal::LEAST_EXCEPTION) {
                continue;
            }
            if let Ok(concept) = self.build(node.parent, node.child) {
                return Some(if node.growth == COMBINE {
                    Errand::Combine(concept, counts.open_positive)
                } else {
                    Errand::Harvest(concept)
                });
            }
        }
        None
    }

    /// Takes the best nodes off the frontier as the next batch, once no errand is waiting.
    ///
    /// Batches start at `least` nodes and grow with the round: small ones follow a lead soonest, and large ones
    /// keep threads busy.
    pub fn take_batch(&mut self, least: usize) {
        self.tasks.clear();
        (self.merged, self.batch_goal) = (0, self.goal);
        let size = (least + self.visits as usize / 16).min(self.tasks.capacity());
        while self.tasks.len() < size {
            let Some(node) = self.frontier.pop() else { break };
            let length = node.child.length + if node.growth > Worker::FIRST_GROWTH { node.growth as u16 } else { 0 };
            if !self.goal.wants(node.child.counts, length) {
                continue;
            }
            if let Ok(parent) = self.build(node.parent, node.child) {
                let child = Child { conjunct: Id::TOP, replaces: ADDED as u16, ..node.child };
                let _ = self.tasks.push(Pending { parent, child, ..node });
            }
        }
    }

    fn build(&mut self, parent: Id, child: Child) -> Result<Id> {
        if child.conjunct == Id::TOP {
            return Ok(parent);
        }
        let built = self.arena.with_operand(Op::AND, parent, child.replaces.into(), child.conjunct);
        self.frontier.overflowed |= built.is_err();
        built
    }

    /// Merges the next task's refinements, whose conjuncts are among `nodes`.
    pub fn merge(&mut self, nodes: &[Node], children: &[Child], tested: u32) {
        let task = self.tasks[self.merged];
        self.merged += 1;
        self.visits += 1;
        self.tested += u64::from(tested);
        // A sum does not depend on the order of the conjuncts, and follows an edit without building the concept.
        let print = |conjunct: Id| mix(conjunct.0.into());
        let whole = self.arena.operands(Op::AND, task.parent).map(print).fold(0, u64::wrapping_add);
        for run in children.chunk_by(|a, b| a.replaces == b.replaces) {
            let replaced = self.arena.operands(Op::AND, task.parent).nth(run[0].replaces.into());
            let rest = whole.wrapping_sub(replaced.map_or(0, print));
            for child in run {
                if !self.goal.wants(child.counts, child.length) {
                    continue;
                }
                let Ok(conjunct) = self.arena.import(nodes, child.conjunct) else {
                    self.frontier.overflowed = true;
                    continue;
                };
                if self.seen.insert(rest.wrapping_add(print(conjunct))) {
                    self.judge(task.parent, Child { conjunct, ..*child }, task.child.counts);
                }
            }
        }
        if task.growth < self.most_growth && u32::from(task.child.length) + task.growth < LONGEST {
            self.frontier.push(Pending {
                priority: task.priority - self.goal.length_price(),
                growth: task.growth + 1,
                ..task
            });
        }
    }

    #[inline]
    fn judge(&mut self, parent: Id, child: Child, inherited: Counts) {
        let Child { counts, length, .. } = child;
        for side in Side::BOTH {
            let value = self.goal.value(side, counts, length);
            if value > self.goal.bars[side as usize]
                && let Ok(concept) = self.build(parent, child)
            {
                self.improve(side, concept, value);
            }
        }
        let node = |priority, growth| Pending { priority, serial: 0, parent, child, growth };
        // Every errand outranks every node to refine, whose priorities stay below 2.
        let urgency = |examples: u32| 4.0 + examples as f32 / f32::from(length);
        if self.goal.is_harvest(counts) {
            self.frontier.push(node(urgency(counts.negative), HARVEST));
        }
        if self.goal.combine && counts.negative > 0 && counts.open_negative == 0 {
            self.frontier.push(node(urgency(counts.open_positive), COMBINE));
        }
        if let Some(priority) = self.goal.priority(counts, length, inherited)
            && u32::from(length) + Worker::FIRST_GROWTH <= LONGEST
        {
            let is_twin = !self.seen.insert(u64::from(child.coverage) << 32);
            self.frontier.push(node(priority - if is_twin { TWIN_PENALTY } else { 0.0 }, Worker::FIRST_GROWTH));
        }
    }

    /// Records a better result for the side.
    pub fn improve(&mut self, side: Side, concept: Id, value: f32) {
        self.goal.bars[side as usize] = value;
        self.best[side as usize] = Some(concept);
        if side == Side::Positive || self.best[Side::Positive as usize].is_none() {
            self.improved_at = self.tested;
        }
    }

    /// Reclaims concepts between batches, and drops the worst nodes until a quarter of the arena is free.
    /// `kept` shows the concepts that the learner holds.
    pub fn collect(&mut self, kept: &mut Roots<'_>) {
        loop {
            self.arena.collect(&mut |root| {
                kept(root);
                self.best.iter_mut().flatten().for_each(&mut *root);
                for node in self.frontier.heap.iter_mut() {
                    root(&mut node.parent);
                    root(&mut node.child.conjunct);
                }
            });
            if self.arena.room() * 4 >= self.arena.capacity() || self.is_exhausted() {
                break;
            }
            self.frontier.halve();
        }
        // Fingerprints are made from ids, which have just changed.
        self.seen.clear();
    }
}

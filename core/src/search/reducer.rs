//! Owns the search tree: hands out batches, merges what workers found, and keeps the best results.

use super::frontier::{Action, Frontier};
use super::seen::Seen;
use super::{Child, Counts, Goal, Measure, Pending, Side};
use crate::concept::{Arena, Id, Node, Op, Roots};
use crate::error::{Pool, Result};
use crate::memory::{List, Workspace, mix};
use crate::refine::{ADDED, Language};
use crate::tuning::search::{FIRST_GROWTH, LONGEST, TWIN_PENALTY, VISITS_A_TASK};
use crate::tuning::tree::REFINEMENT_PRICE;

pub const LARGEST_BATCH: usize = 32;
/// The least priority of a finding. Those of the nodes to refine stay below 2.
const URGENT: f32 = 4.0;
/// The priority of a node that has no more refinements, in a tree that is kept whole.
const SPENT: f32 = f32::MIN;

/// A concept that the learner must look at before the search goes on.
#[derive(Clone, Copy)]
pub enum Finding {
    /// A description of the positives alone.
    Partial(Id),
    /// A description, with this gain, whose negatives are all covered by counter-partial definitions.
    Combinable(Id, u32),
    /// A description of the negatives alone, and so a counter-partial definition or a candidate for fortification.
    Candidate(Id),
}

/// The tree's concepts lie in an arena that the caller lends to each call.
pub struct Reducer<'a> {
    frontier: Frontier<'a>,
    seen: Seen<'a>,
    pub goal: Goal,
    /// The goal as it stood when the batch was taken.
    pub batch_goal: Goal,
    pub tasks: List<'a, Pending>,
    /// How many tasks of the batch have been merged.
    pub merged: usize,
    /// The nodes that the batch has added have later serial numbers than this.
    batch_start: u32,
    pub best: [Option<Id>; 2],
    most_growth: u16,
    visits: u32,
    /// The concepts tested in this round, and how many that was when a best result last changed.
    pub tested: u64,
    pub improved_at: u64,
}

impl<'a> Reducer<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, frontier: usize, seen: usize) -> Self {
        let goal = Goal::new(Measure::Accuracy, Language::default(), Counts::default());
        Self {
            frontier: Frontier::carve(workspace, frontier),
            seen: Seen::carve(workspace, seen),
            goal,
            batch_goal: goal,
            tasks: List::carve(workspace, LARGEST_BATCH.min(frontier / 8), Pool::Concepts),
            merged: 0,
            batch_start: 0,
            best: [None; 2],
            most_growth: 0,
            visits: 0,
            tested: 0,
            improved_at: 0,
        }
    }

    pub fn untouched_bytes(&self) -> usize {
        self.frontier.heap.untouched_bytes() + self.seen.untouched_bytes()
    }

    /// Starts a new tree from ⊤.
    pub fn start(&mut self, arena: &mut Arena<'_>, goal: &Goal, most_growth: u16) {
        self.abandon();
        self.seen.clear();
        self.frontier.overflowed = false;
        (self.goal, self.most_growth, self.best) = (*goal, most_growth, [None; 2]);
        (self.visits, self.tested, self.improved_at) = (0, 0, 0);
        self.plant(arena, Id::TOP, goal.totals);
    }

    /// Adds a concept with these counts to the tree, as a root.
    pub fn plant(&mut self, arena: &mut Arena<'_>, root: Id, counts: Counts) {
        let child =
            Child { conjunct: Id::TOP, counts, coverage: 0, replaces: ADDED as u16, length: arena.length(root) };
        self.judge(arena, root, child, counts);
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
        self.frontier.heap.first().is_none_or(|best| best.priority == SPENT)
    }

    pub fn has_finding(&self) -> bool {
        self.frontier.heap.first().is_some_and(|best| best.action != Action::REFINE)
    }

    /// Whether the latest round has dropped nodes for want of room.
    pub fn overflowed(&self) -> bool {
        self.frontier.overflowed
    }

    /// Takes the next finding off the frontier, if one is waiting.
    pub fn next_finding(&mut self, arena: &mut Arena<'_>) -> Option<Finding> {
        while self.has_finding() {
            let node = self.frontier.pop()?;
            let Child { counts, length, .. } = node.child;
            if node.action == Action::COMBINABLE && !self.goal.wants_combined(counts, length) {
                continue;
            }
            if let Ok(concept) = self.build(arena, node.parent, node.child) {
                return Some(match node.action {
                    Action::COMBINABLE => Finding::Combinable(concept, counts.open_positive),
                    Action::PARTIAL => Finding::Partial(concept),
                    _ => Finding::Candidate(concept),
                });
            }
        }
        None
    }

    /// The first description from this place in the frontier on, with its place. The node stays. With `only_new`, it is
    /// one that the last batch has found.
    pub fn next_description(&mut self, arena: &mut Arena<'_>, from: usize, only_new: bool) -> Option<(usize, Id)> {
        (from..self.frontier.heap.len()).find_map(|place| {
            let Pending { serial, parent, child, action, .. } = self.frontier.heap[place];
            // A node that was visited has a new serial number too, and no conjunct left to add.
            let is_new = serial > self.batch_start && child.conjunct != Id::TOP;
            (action == Action::REFINE && (is_new || !only_new))
                .then(|| Some((place, self.build(arena, parent, child).ok()?)))?
        })
    }

    /// Takes the best nodes off the frontier as the next batch, once no finding is waiting.
    /// Batches start at `least` nodes and grow with the round.
    pub fn take_batch(&mut self, arena: &mut Arena<'_>, least: usize) {
        self.tasks.clear();
        (self.merged, self.batch_goal, self.batch_start) = (0, self.goal, self.frontier.serial);
        let size = (least + (self.visits / VISITS_A_TASK) as usize).min(self.tasks.capacity());
        while self.tasks.len() < size && !self.is_exhausted() {
            let Some(node) = self.frontier.pop() else { break };
            let length = node.child.length + if node.growth > FIRST_GROWTH { node.growth } else { 0 };
            if !self.goal.wants(node.child.counts, length) {
                continue;
            }
            if let Ok(parent) = self.build(arena, node.parent, node.child) {
                let child = Child { conjunct: Id::TOP, replaces: ADDED as u16, ..node.child };
                let _ = self.tasks.push(Pending { parent, child, ..node });
            }
        }
    }

    fn build(&mut self, arena: &mut Arena<'_>, parent: Id, child: Child) -> Result<Id> {
        if child.conjunct == Id::TOP {
            return Ok(parent);
        }
        let built = arena.with_operand(Op::AND, parent, child.replaces.into(), child.conjunct);
        self.frontier.overflowed |= built.is_err();
        built
    }

    /// Merges the next task's refinements, whose conjuncts are among `nodes`.
    pub fn merge(&mut self, arena: &mut Arena<'_>, nodes: &[Node], children: &[Child], tested: u32) {
        let task = self.tasks[self.merged];
        self.merged += 1;
        self.visits += 1;
        self.tested += u64::from(tested);
        // A sum does not depend on the order of the conjuncts, and follows an edit without building the concept.
        let print = |conjunct: Id| mix(conjunct.0.into());
        let whole = arena.operands(Op::AND, task.parent).map(print).fold(0, u64::wrapping_add);
        for run in children.chunk_by(|a, b| a.replaces == b.replaces) {
            let replaced = arena.operands(Op::AND, task.parent).nth(run[0].replaces.into());
            let rest = whole.wrapping_sub(replaced.map_or(0, print));
            for child in run {
                if !self.goal.wants(child.counts, child.length) {
                    continue;
                }
                let Ok(conjunct) = arena.import(nodes, child.conjunct) else {
                    self.frontier.overflowed = true;
                    continue;
                };
                if self.seen.insert(rest.wrapping_add(print(conjunct))) {
                    self.judge(arena, task.parent, Child { conjunct, ..*child }, task.child.counts);
                }
            }
        }
        if task.growth < self.most_growth && task.child.length + task.growth < LONGEST {
            let wear = if self.goal.is_exhaustive() { REFINEMENT_PRICE * tested as f32 } else { 0.0 };
            let priority = task.priority - self.goal.length_price() - wear;
            self.frontier.push(Pending { priority, growth: task.growth + 1, ..task });
        } else if self.goal.is_exhaustive() {
            self.frontier.push(Pending { priority: SPENT, ..task });
        }
    }

    #[inline]
    fn judge(&mut self, arena: &mut Arena<'_>, parent: Id, child: Child, inherited: Counts) {
        let Child { counts, length, .. } = child;
        for side in Side::BOTH {
            let value = self.goal.value(side, counts, length);
            if value > self.goal.to_beat[side as usize]
                && let Ok(concept) = self.build(arena, parent, child)
            {
                self.improve(side, concept, value);
            }
        }
        let node = |priority, action| Pending { priority, serial: 0, parent, child, growth: FIRST_GROWTH, action };
        let urgency = |examples: u32| URGENT + examples as f32 / f32::from(length);
        if self.goal.is_candidate(counts) {
            self.frontier.push(node(urgency(counts.negative), Action::CANDIDATE));
        }
        if self.goal.is_exhaustive() && counts.negative == 0 {
            self.frontier.push(node(urgency(counts.positive), Action::PARTIAL));
        }
        if self.goal.combine && counts.negative > 0 && counts.open_negative == 0 {
            self.frontier.push(node(urgency(counts.open_positive), Action::COMBINABLE));
            // It becomes a partial definition, and Algorithm 1 refines none of those.
            if self.goal.is_exhaustive() {
                return;
            }
        }
        if let Some(priority) = self.goal.priority(counts, length, inherited)
            && length <= LONGEST - FIRST_GROWTH
        {
            let is_twin = !self.seen.insert(u64::from(child.coverage) << 32);
            self.frontier.push(node(priority - if is_twin { TWIN_PENALTY } else { 0.0 }, Action::REFINE));
        }
    }

    /// Records a better result for the side.
    pub fn improve(&mut self, side: Side, concept: Id, value: f32) {
        self.goal.to_beat[side as usize] = value;
        self.best[side as usize] = Some(concept);
        if side == Side::Positive || self.best[Side::Positive as usize].is_none() {
            self.improved_at = self.tested;
        }
    }

    /// Reclaims concepts between batches, and drops the worst nodes until a quarter of the arena is free.
    /// `kept` shows the concepts that the learner holds.
    pub fn collect(&mut self, arena: &mut Arena<'_>, kept: &mut Roots<'_>) {
        loop {
            arena.collect(&mut |root| {
                kept(root);
                self.best.iter_mut().flatten().for_each(&mut *root);
                for node in self.frontier.heap.iter_mut() {
                    root(&mut node.parent);
                    root(&mut node.child.conjunct);
                }
            });
            if arena.room() * 4 >= arena.capacity() || self.frontier.heap.is_empty() {
                break;
            }
            self.frontier.halve();
        }
        // Fingerprints are made from ids, which have just changed.
        self.seen.clear();
    }
}

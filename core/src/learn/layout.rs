//! Divides the learner's buffer among its stores.

use crate::Kind;
use crate::concept::Arena;
use crate::cover::Evaluator;
use crate::facts::{Capacity, Entry, KnowledgeBase, Record};
use crate::memory::Workspace;
use crate::memory::bits::{self, Rows};
use crate::refine::{Operator, Vocabulary};
use crate::rules::{Method, Pool, RuleSet};
use crate::search::{Child, Pending, Reducer, Worker};

/// Rows of individuals that the learner keeps.
pub mod set {
    pub const POSITIVE: usize = 0;
    pub const NEGATIVE: usize = 1;
    pub const OPEN_POSITIVE: usize = 2;
    pub const OPEN_NEGATIVE: usize = 3;
    /// Those four, in the order of [`crate::search::Counts`].
    pub const COUNTED: [usize; 4] = [POSITIVE, NEGATIVE, OPEN_POSITIVE, OPEN_NEGATIVE];
    /// The examples that are learned from.
    pub const TRAINING: usize = 4;
    /// The last two are working space that no step leaves anything in.
    pub const SCRATCH: usize = 5;
    pub const SPARE: usize = 6;
    pub const COUNT: usize = 7;
}

/// The size of everything that the learner carves.
#[derive(Clone, Copy)]
pub struct Layout {
    of: Capacity,
    /// The words of a row that reach the last example.
    width: usize,
    /// About the longest list that the operator makes.
    breadth: usize,
    /// How many rules are given.
    given: usize,
    /// The bytes beyond the least that works.
    spare: usize,
}

pub struct Stores<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub rules: RuleSet<'a>,
    pub reducer: Reducer<'a>,
    pub worker: Worker<'a>,
    pub sets: Rows<'a>,
    pub marks: &'a mut [u32],
    pub odds: &'a mut [f32],
}

impl Layout {
    /// The least layout that serves every knowledge base of this capacity.
    pub fn for_capacity(of: &Capacity) -> Self {
        let counts = [(of.classes, Kind::Class), (of.roles, Kind::Role), (of.properties, Kind::Time)];
        let starts = counts.map(|(count, kind)| count.saturating_mul(Operator::most_starts(kind)));
        let breadth = Self::breadth(of, starts.into_iter().fold(0, u32::saturating_add));
        Self { of: *of, width: bits::words_for(of.individuals as usize), breadth, given: of.axioms as usize, spare: 0 }
    }

    /// The least layout for one knowledge base, whose examples are among its first `64 * width` individuals.
    pub fn for_base(base: &KnowledgeBase<'_>, width: usize) -> Self {
        let is_idle = |entry: &&Entry| entry.kind() > Kind::Boolean && entry.marks & Entry::VALUED == 0;
        let inherits = base.axioms.iter().any(|axiom| axiom.kind == Record::SUB_PROPERTY);
        let starts = base
            .predicates
            .iter()
            .filter(|entry| inherits || !is_idle(entry))
            .map(|entry| Operator::most_starts(entry.kind()));
        let (of, given) = (base.contents(), base.axioms.iter().filter(|axiom| axiom.kind == Record::RULE).count());
        Self { of, width, breadth: Self::breadth(&of, starts.sum()), given, spare: 0 }
    }

    /// The layout for a routine over one time and one number, with room for `given` rules and fortifiers.
    pub fn for_routine(of: &Capacity, given: usize) -> Self {
        let breadth = (Operator::most_starts(Kind::Time) + Operator::most_starts(Kind::Number)) as usize;
        Self { of: *of, width: bits::words_for(of.individuals as usize), breadth, given, spare: 0 }
    }

    fn breadth(of: &Capacity, starts: u32) -> usize {
        starts.saturating_add(of.texts).min(1 << 16) as usize + 40
    }

    /// The largest layout that fits a buffer of this size.
    pub fn fitted_to(self, bytes: usize) -> Self {
        // Rounding each slice up to 8 bytes may take a little of the spare room.
        Self { spare: bytes.saturating_sub(self.bytes().saturating_add(256)), ..self }
    }

    pub fn bytes(&self) -> usize {
        Workspace::measure(|workspace| _ = self.carve(workspace))
    }

    /// How many items of a size fit in `sixteenths` of the spare room, up to the most that can be of use.
    fn spare(&self, sixteenths: usize, item_bytes: usize, most: usize) -> usize {
        (self.spare / 16 * sixteenths / item_bytes).min(most)
    }

    pub fn worker<'a>(&self, workspace: &mut Workspace<'a>) -> Worker<'a> {
        let row_bytes = bits::words_for(self.of.individuals as usize) * 8 + 4;
        let breadth = self.breadth + self.spare(1, size_of::<Child>() + 4, 1 << 17);
        let nodes = 2 * self.breadth + self.spare(2, Evaluator::NODE_BYTES, 1 << 19);
        Worker::carve(workspace, &self.of, breadth, nodes, self.spare(4, row_bytes, 1 << 17))
    }

    pub fn carve<'a>(&self, workspace: &mut Workspace<'a>) -> Stores<'a> {
        let Capacity { individuals, labels, concepts, .. } = self.of;
        let (individuals, labels) = (individuals as usize, labels as usize);
        let nodes = (if self.given > 0 { concepts as usize } else { 0 })
            .saturating_add(192 + self.spare(2, Arena::NODE_BYTES + 1, 1 << 22));
        let frontier = 48 + self.spare(3, size_of::<Pending>() + 5, 1 << 20);
        let definitions = 8 + (2 * labels + self.given + self.spare(3, self.width * 8 + 16, 1 << 13)).min(16_000);
        Stores {
            vocabulary: Vocabulary::carve(workspace, &self.of),
            rules: RuleSet {
                arena: Arena::carve(workspace, nodes, 64 + nodes / 4),
                pool: Pool::carve(workspace, definitions, self.width),
                biases: workspace.take(labels),
                method: Method::Definition,
            },
            reducer: Reducer::carve(workspace, frontier, 128 + self.spare(1, 4, 1 << 22)),
            worker: self.worker(workspace),
            sets: Rows::carve(workspace, set::COUNT, bits::words_for(individuals)),
            marks: workspace.take(individuals),
            odds: workspace.take_table(individuals.min(self.width * 64), labels + 1),
        }
    }
}

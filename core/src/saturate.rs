//! Adds the facts that the axioms imply, and answers queries.

use crate::Individual;
use crate::concept::{Concept, Op};
use crate::cover::Evaluator;
use crate::error::Result;
use crate::facts::{Capacity, KnowledgeBase, Record, Schedule};
use crate::memory::{Workspace, bits};

/// Applies the axioms on properties and classes to indexed facts, in bounded pieces: one sort or one axiom a call.
#[derive(Clone, Copy, Default)]
pub enum Saturation {
    #[default]
    Values,
    Strata,
    Classes(Schedule),
}

impl Saturation {
    /// Does the next piece, and says whether saturation is complete.
    pub fn advance(&mut self, base: &mut KnowledgeBase<'_>, evaluator: &mut Evaluator<'_>) -> Result<bool> {
        match self {
            Self::Values => {
                base.close_values()?;
                *self = Self::Strata;
            }
            Self::Strata => {
                if base.stratify() {
                    base.sealed = base.individuals;
                }
                *self = Self::Classes(Schedule::default());
            }
            Self::Classes(schedule) => {
                let axioms = base.axioms_of(Record::SUB_CLASS);
                let Some(index) = schedule.next(|index| Some(axioms.get(index)?.level)) else { return Ok(true) };
                let (axiom, body) = (axioms[index], base.arena.node(axioms[index].concept()));
                let head = base.predicates[axiom.head as usize].row as usize;
                let (members, implied) = if body.op == Op::CLASS {
                    base.rows.pair(head, base.predicates[usize::from(body.predicate)].row as usize)
                } else {
                    let implied = evaluator.extension_of(base, base.arena.nodes(), axiom.concept())?;
                    (base.rows.row_mut(head), implied)
                };
                if !bits::is_subset(implied, members) {
                    bits::or(members, implied);
                    schedule.changed = true;
                    evaluator.forget_extensions();
                }
            }
        }
        Ok(false)
    }
}

/// Finds the instances of concepts in a saturated knowledge base.
pub struct Reasoner<'a, 'k> {
    pub(crate) base: &'a KnowledgeBase<'k>,
    evaluator: Evaluator<'a>,
}

impl<'a, 'k> Reasoner<'a, 'k> {
    /// The size of buffer that [`Self::new`] needs.
    pub fn bytes(capacity: &Capacity) -> usize {
        Workspace::measure(|workspace| _ = Evaluator::carve(workspace, capacity, 0, 0, 0))
    }

    /// Saturates the knowledge base, working in `buffer`.
    pub fn new(base: &'a mut KnowledgeBase<'k>, buffer: &'a mut [u8]) -> Result<Self> {
        let mut workspace = Workspace::new(buffer);
        let mut evaluator = Evaluator::carve(&mut workspace, &base.contents(), 0, 0, 0);
        workspace.check()?;
        evaluator.clear();
        evaluator.enable_roles();
        base.index_values();
        base.index_links()?;
        let mut saturation = Saturation::default();
        while !saturation.advance(base, &mut evaluator)? {}
        Ok(Self { base, evaluator })
    }

    /// The individuals that satisfy a concept of the knowledge base, in ascending order.
    pub fn instances(&mut self, concept: Concept) -> Result<impl Iterator<Item = Individual> + '_> {
        self.base.check_concept(concept)?;
        let row = self.evaluator.extension_of(self.base, self.base.arena.nodes(), concept.id())?;
        Ok(bits::ones(row).map(|index| Individual(index as u32)))
    }
}

//! Makes the facts ready for a search: closes them under the axioms, and surveys them for a vocabulary.

use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::learn::layout::set;
use crate::learn::session::{Flow, Session, Task};
use crate::saturate::Saturation;

/// About what one sort of the facts, or one axiom, takes in concepts.
pub fn sorting_effort(base: &KnowledgeBase<'_>) -> u32 {
    base.individuals as u32 / 16
}

/// Sorts the links, and lets the search follow them.
#[derive(Default)]
pub struct Links;

impl Task for Links {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.worker.evaluator.enable_roles();
        session.vocabulary.enable_roles();
        session.effort += sorting_effort(session.base);
        session.base.index_links().map(|()| Flow::Done)
    }
}

/// Applies the axioms on properties and classes, and lets the search follow the hierarchy.
#[derive(Default)]
pub struct Axioms(Saturation);

impl Task for Axioms {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.vocabulary.enable_hierarchy();
        session.entailment = Some(super::entailment::by_axioms);
        session.effort += sorting_effort(session.base);
        Ok(if self.0.advance(session.base, &mut session.worker.evaluator)? { Flow::Done } else { Flow::Busy })
    }
}

#[derive(Default)]
pub struct Survey {
    piece: usize,
}

impl Task for Survey {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.effort += sorting_effort(session.base) / 4;
        let training = session.sets.row(set::TRAINING);
        let is_last = session.vocabulary.survey(self.piece, session.base, training, session.scratch)?;
        self.piece += 1;
        Ok(if is_last { Flow::Done } else { Flow::Busy })
    }
}

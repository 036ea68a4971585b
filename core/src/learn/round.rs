//! The search loop that all top-down strategies share. A round grows one tree from ⊤.
//!
//! A task calls [`start`], and then [`turn`] once a step until the round is over.

use super::layout::set;
use super::session::{Session, StopReason};
use super::{Options, Reduction};
use crate::concept::Id;
use crate::memory::bits;
use crate::refine::{Language, Operator};
use crate::rules::Purpose;
use crate::search::{Batch, Finding, Goal, Measure, Side};
use crate::tuning::round::{FEWEST_OVERHEAD, PATIENCE, SHORTEST_OVERHEAD};
use crate::tuning::search::{LEAST_SLOW_BATCH, MANY_INDIVIDUALS};

/// The arena is collected during a round when less than one part in this many is free.
const LEAST_ROOM: usize = 8;

pub enum Turn {
    /// A batch waits for the workers.
    Searching,
    Found(Finding),
    /// The reducer's best results are final.
    Over,
}

/// A goal that seeks nothing yet, in the language of the present strategy.
pub fn goal(session: &Session<'_, '_>, measure: Measure) -> Goal {
    let Options { negation, cardinalities, inverse_roles, .. } = session.options;
    let negation = negation && session.profile.negation;
    let language = Language { negation, unions: None, cardinality: cardinalities, inverse: inverse_roles };
    Goal { relational: session.vocabulary.has_roles(), ..Goal::new(measure, language, session.totals()) }
}

/// Such a goal for partial definitions, which make no error.
pub fn partial_goal(session: &Session<'_, '_>) -> Goal {
    let is_fewest = session.options.reduction == Reduction::Fewest;
    goal(session, Measure::Gain { overhead: if is_fewest { FEWEST_OVERHEAD } else { SHORTEST_OVERHEAD } })
}

pub fn start(session: &mut Session<'_, '_>, goal: &Goal) {
    (session.reducer.best, session.best_is_rule) = ([None; 2], true);
    session.collect_if_due();
    let most_growth = Operator::most_growth(&session.vocabulary, goal.language) as u16;
    session.reducer.start(&mut session.rules.arena, goal, most_growth);
}

/// The usual patience. A search for one whole definition has no end to it until that makes no error.
pub fn patience(session: &Session<'_, '_>, side: Side) -> u64 {
    let goal = &session.reducer.goal;
    let is_perfect = goal.to_beat[side as usize] > goal.totals.gain(side) as f32 - 1.0;
    if matches!(goal.measure, Measure::Accuracy) && !is_perfect { u64::MAX } else { PATIENCE }
}

/// Between batches: gives a finding, takes the next batch, or ends the round. It ends once it has tested more than
/// `patience` concepts without a better result.
pub fn turn(session: &mut Session<'_, '_>, patience: u64) -> Turn {
    make_room(session);
    if let Some(finding) = session.reducer.next_finding(&mut session.rules.arena).filter(|_| !session.is_stopped()) {
        return Turn::Found(finding);
    }
    let reducer = &session.reducer;
    if session.must_end() || reducer.is_exhausted() || reducer.tested - reducer.improved_at > patience {
        return Turn::Over;
    }
    let least = if session.base.individuals > MANY_INDIVIDUALS { LEAST_SLOW_BATCH } else { 1 };
    session.reducer.take_batch(&mut session.rules.arena, least);
    Turn::Searching
}

pub fn make_room(session: &mut Session<'_, '_>) {
    if session.rules.arena.room() * LEAST_ROOM < session.rules.arena.capacity() {
        session.collect();
    }
}

/// Drops the tree of a round that is over, and takes its best result for one side.
pub fn take_best(session: &mut Session<'_, '_>, side: Side) -> Option<Id> {
    session.reducer.abandon();
    session.collect_if_due();
    session.reducer.best[side as usize].take()
}

/// Keeps a result, and closes the examples of its side that it covers. Says whether there was room.
pub fn accept(session: &mut Session<'_, '_>, concept: Id, purpose: Purpose) -> bool {
    let is_kept = session.keep(concept, purpose).is_ok();
    if is_kept {
        let open = set::open(purpose.side());
        bits::remove(session.sets.row_mut(open), session.rules.pool.row(session.rules.pool.len() - 1));
    } else if purpose != Purpose::Candidate {
        session.note(StopReason::Memory);
    }
    is_kept
}

/// The reducer's present batch. It borrows each store by itself, so that the session's own worker stays free.
macro_rules! batch {
    ($session:ident) => {
        Batch {
            base: $session.base,
            vocabulary: &$session.vocabulary,
            nodes: $session.rules.arena.nodes(),
            sets: set::COUNTED.map(|index| &$session.sets.row(index)[..$session.rules.pool.width()]),
            goal: &$session.reducer.batch_goal,
            tasks: &$session.reducer.tasks,
        }
    };
}

/// The batch that waits for workers, if there is one.
#[cfg(feature = "internals")]
pub fn waiting<'r>(session: &'r Session<'_, '_>) -> Option<Batch<'r>> {
    session.reducer.has_tasks().then(|| batch!(session))
}

/// Refines the batch's next node with the session's own worker, and returns how many concepts that tested.
pub fn expand_next(session: &mut Session<'_, '_>) -> u32 {
    let tested = session.worker.expand(&batch!(session), session.reducer.merged);
    let (nodes, children) = (session.worker.evaluator.arena.nodes(), &session.worker.children);
    session.reducer.merge(&mut session.rules.arena, nodes, children, tested);
    count_tested(session, tested);
    tested
}

/// Merges what another worker found for the batch's next node.
#[cfg(feature = "internals")]
pub fn merge(
    session: &mut Session<'_, '_>,
    nodes: &[crate::concept::Node],
    children: &[crate::search::Child],
    tested: u32,
) {
    session.reducer.merge(&mut session.rules.arena, nodes, children, tested);
    count_tested(session, tested);
}

/// Counts a merged task, and drops the rest of its batch if that was the last allowed.
fn count_tested(session: &mut Session<'_, '_>, tested: u32) {
    session.tested += u64::from(tested);
    if session.must_end() {
        session.reducer.merged = session.reducer.tasks.len();
    }
}

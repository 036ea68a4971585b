//! ParCEL in rounds: partial definitions, with ¬ in the search, until the positives are covered.
//!
//! The paper accepts every partial definition at once, in one tree. A round accepts only its best, once that has
//! stood for a while. Knowing the best lets the search drop every node that cannot beat it, and the definitions come
//! out fewer and shorter.

use super::{EXACT, Strategy};
use crate::error::Result;
use crate::learn::pass;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Profile, Session, StopReason, Task};
use crate::rules::Purpose;
use crate::search::Side;
use crate::tuning::round::{DOUBTFUL_PATIENCE, DOUBTFUL_VALUE, FRUITLESS_PATIENCE, PATIENCE};

#[derive(Default)]
pub enum Parcel {
    #[default]
    Begin,
    Searching,
    Reducing,
}

impl Strategy for Parcel {
    const PROFILE: &Profile = &EXACT;
}

impl Task for Parcel {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        *self = match self {
            Self::Begin => seek(session),
            Self::Searching => match round::turn(session, patience(session, FRUITLESS_PATIENCE)) {
                Turn::Over => review(session),
                _ => Self::Searching,
            },
            Self::Reducing if pass::remove_idle(session, Purpose::Rule) => Self::Reducing,
            Self::Reducing => return Ok(Flow::Done),
        };
        Ok(Flow::Busy)
    }
}

fn seek(session: &mut Session<'_, '_>) -> Parcel {
    let mut goal = round::partial_goal(session);
    goal.least[Side::Positive as usize] = 1;
    round::start(session, &goal);
    Parcel::Searching
}

fn review(session: &mut Session<'_, '_>) -> Parcel {
    note_overflow(session);
    let is_added = pass::accept_best(session, Purpose::Rule);
    if session.is_covered() {
        return Parcel::Reducing;
    }
    if can_go_on(session, is_added) {
        return seek(session);
    }
    note_uncovered(session);
    Parcel::Reducing
}

/// The patience of a round that covers, which is `fruitless` until it has a result.
pub(super) fn patience(session: &Session<'_, '_>, fruitless: u64) -> u64 {
    let goal = &session.reducer.goal;
    match session.reducer.best {
        [None, None] => fruitless,
        _ if goal.relational && goal.to_beat[Side::Positive as usize] < DOUBTFUL_VALUE => DOUBTFUL_PATIENCE,
        _ => PATIENCE,
    }
}

/// Blames the buffer if a round that is over dropped nodes and found nothing.
pub(super) fn note_overflow(session: &mut Session<'_, '_>) {
    if session.reducer.overflowed() && session.reducer.best == [None; 2] {
        session.note(StopReason::Memory);
    }
}

/// Whether another round could add anything, after one that did or did not.
pub(super) fn can_go_on(session: &Session<'_, '_>, has_added: bool) -> bool {
    has_added && !session.must_end() && session.rules.pool.room() > 0
}

/// Records why positives are left uncovered.
pub(super) fn note_uncovered(session: &mut Session<'_, '_>) {
    if session.rules.pool.room() == 0 {
        session.note(StopReason::Memory);
    }
    session.note_shortfall();
}

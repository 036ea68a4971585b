//! Rules that allow for noise: covers a label by the m-estimate, in one pass or two.

use super::{EXACT, Strategy};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Errors, Flow, Profile, Session, StopReason, Task};
use crate::learn::{Multiclass, pass};
use crate::memory::bits;
use crate::rules::{Method, Purpose};
use crate::search::{Measure, Side};
use crate::tuning::noisy::{
    LEAST_SHARE, LEAST_SUPPORT, MOST_ERRORS, PASSES, PATIENCE, PURE_ESTIMATE, PURE_PASS, RELATIONAL_PATIENCE,
};

#[derive(Default)]
pub struct Noisy {
    pass: usize,
    is_searching: bool,
}

impl Strategy for Noisy {
    const PROFILE: &Profile = &Profile { methods: [Method::Points; 2], errors: Errors::Outvoted, ..EXACT };
}

impl Task for Noisy {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        if !self.is_searching {
            return Ok(self.seek(session));
        }
        let patience = if session.vocabulary.has_roles() { RELATIONAL_PATIENCE } else { PATIENCE };
        if let Turn::Over = round::turn(session, patience) {
            self.is_searching = false;
            if pass::accept_best(session, Purpose::Rule) {
                drop_if_useless(session);
            } else {
                self.next_pass(session);
            }
        }
        Ok(Flow::Busy)
    }
}

impl Noisy {
    fn seek(&mut self, session: &mut Session<'_, '_>) -> Flow {
        let passes = match session.options.multiclass {
            Multiclass::Auto => &PASSES[..],
            // The more rules there are, the more often MRSI meets a combination that it has never seen.
            Multiclass::Mrsi => &PASSES[..1],
            _ => &[PURE_PASS],
        };
        let Some(&m) = passes.get(self.pass) else { return Flow::Done };
        // Each label may fill its share of the pool.
        let kept = session.own(Purpose::Rule).count();
        let labels_left = usize::from(session.labels_to_learn() - session.label);
        if session.must_end() || kept * labels_left >= kept + session.rules.pool.room() {
            session.note(if session.must_end() { StopReason::ConceptLimit } else { StopReason::Memory });
            return Flow::Done;
        }
        let mut goal = round::goal(session, Measure::MEstimate { m });
        let positives = goal.totals.positive;
        let least = (positives / LEAST_SHARE).max((positives / LEAST_SUPPORT).clamp(1, LEAST_SUPPORT));
        if goal.totals.open_positive < least || session.is_covered() {
            self.next_pass(session);
            return Flow::Busy;
        }
        goal.least[Side::Positive as usize] = least;
        goal.to_beat[Side::Positive as usize] =
            goal.prior(Side::Positive).max(if m == PURE_PASS { PURE_ESTIMATE } else { 0.0 });
        round::start(session, &goal);
        self.is_searching = true;
        Flow::Busy
    }

    fn next_pass(&mut self, session: &mut Session<'_, '_>) {
        session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
        self.pass += 1;
    }
}

/// Drops the last rule if it is mostly wrong, or covers the same as another. Its examples stay closed.
fn drop_if_useless(session: &mut Session<'_, '_>) {
    let (pool, training) = (&session.rules.pool, session.sets.row(set::TRAINING));
    let last = pool.len() - 1;
    let counts = session.count(pool.row(last));
    if counts.negative > MOST_ERRORS * counts.positive
        || session.own(Purpose::Rule).any(|(other, _)| other != last && pool.is_twin(other, last, training))
    {
        session.rules.pool.retain(&|index, _| index != last);
    }
}

//! Fortifies a label's rules as `C ⊓ ¬(D1 ⊔ … ⊔ Dk)`, seeking each D for the negatives that they still cover.

use super::{accept_best, least_candidate};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Errors, Flow, Session, Task};
use crate::learn::{Fortification, evidence};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::search::Side;
use crate::tuning::fortify::LEAST_SUPPORT;
use crate::tuning::round::PATIENCE;

#[derive(Default)]
pub struct Fortify {
    /// The fewest open negatives that a fortifier covers, once the search has begun.
    least: Option<u32>,
}

impl Task for Fortify {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        if self.least.is_some() {
            return Ok(self.search(session, accept));
        }
        if session.options.fortification == Fortification::None || session.profile.errors == Errors::Outvoted {
            return Ok(Flow::Done);
        }
        session.set_deadline();
        session.cover_of_rules(set::OPEN_NEGATIVE);
        session.sets.apply(set::OPEN_NEGATIVE, bits::and, set::NEGATIVE);
        // Beside normal examples, an abnormal one was marked on purpose.
        let least = if session.profile.is_one_class { 1 } else { least_candidate(session).max(LEAST_SUPPORT) };
        Ok(self.seek(session, least))
    }
}

impl Fortify {
    /// Starts a round for the description that covers most of the open negatives, if `least` are left.
    pub fn seek(&mut self, session: &mut Session<'_, '_>, least: u32) -> Flow {
        let mut goal = round::partial_goal(session);
        if goal.totals.open_negative < least || session.must_end() {
            return Flow::Done;
        }
        (self.least, goal.least[Side::Negative as usize]) = (Some(least), least);
        round::start(session, &goal);
        Flow::Busy
    }

    /// Takes one turn of that round. At its end, seeks another fortifier if `accept` takes the round's best.
    pub fn search(&mut self, session: &mut Session<'_, '_>, accept: fn(&mut Session<'_, '_>) -> bool) -> Flow {
        let Turn::Over = round::turn(session, PATIENCE) else { return Flow::Busy };
        match self.least {
            Some(least) if accept(session) => self.seek(session, least),
            _ => Flow::Done,
        }
    }
}

fn accept(session: &mut Session<'_, '_>) -> bool {
    accept_best(session, Purpose::Fortifier)
        && (session.profile.errors == Errors::Avoided || evidence::keep_last_if_it_pays(session))
}

//! Fortifies a label's rules as `C ⊓ ¬(D1 ⊔ … ⊔ Dk)`, seeking each D for the negatives that they still cover.

use super::{least_candidate, polish};
use crate::concept::Id;
use crate::error::Result;
use crate::learn::Fortification;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Session, Task};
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
            return Ok(self.search(session, polish));
        }
        if session.options.fortification == Fortification::None || session.profile.is_noisy {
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

    /// Takes one turn of that round. At its end, keeps the result and seeks another.
    pub fn search(&mut self, session: &mut Session<'_, '_>, polish: fn(&mut Session<'_, '_>, Id, Side) -> Id) -> Flow {
        let Turn::Over = round::turn(session, PATIENCE) else { return Flow::Busy };
        let found = round::take_best(session, Side::Negative).map(|found| polish(session, found, Side::Negative));
        match found.zip(self.least) {
            Some((found, least)) if round::accept(session, found, Purpose::Fortifier) => self.seek(session, least),
            _ => Flow::Done,
        }
    }
}

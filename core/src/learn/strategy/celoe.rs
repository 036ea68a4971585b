//! CELOE: one concept, with ¬ and ⊔, that covers the positives and is as accurate as can be found.

use super::{EXACT, Strategy};
use crate::error::Result;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Profile, Session, Task};
use crate::learn::{Fortification, pass};
use crate::refine::UNIONS;
use crate::rules::Purpose;
use crate::search::{Goal, Measure, Side};
use crate::tuning::celoe::FORTIFIER_SHARE;

#[derive(Default)]
pub enum Celoe {
    #[default]
    Begin,
    Searching,
}

impl Strategy for Celoe {
    const PROFILE: &Profile = &Profile { factors: false, candidates: Some(goal), ..EXACT };
}

fn goal(session: &Session<'_, '_>) -> Goal {
    let mut goal = round::goal(session, Measure::Accuracy);
    goal.language.unions = Some(&UNIONS);
    goal
}

impl Task for Celoe {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        if let Self::Begin = self {
            if session.options.fortification == Fortification::Auto {
                session.reserve(FORTIFIER_SHARE);
            }
            let mut goal = goal(session);
            goal.least[Side::Positive as usize] = session.quota().max(1);
            round::start(session, &goal);
            *self = Self::Searching;
        }
        let Turn::Over = round::turn(session, round::patience(session, Side::Positive)) else { return Ok(Flow::Busy) };
        if let Some(found) = round::take_best(session, Side::Positive) {
            let rule = pass::polish(session, found, Side::Positive);
            round::accept(session, rule, Purpose::Rule);
        }
        let rule = session.own(Purpose::Rule).next();
        if rule.is_none_or(|(index, _)| session.count(session.rules.pool.row(index)).negative > 0) {
            session.note_shortfall();
        }
        Ok(Flow::Done)
    }
}

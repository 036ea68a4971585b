//! CELOE: one concept, with ¬ and ⊔, that covers the positives and is as accurate as can be found.
//!
//! In CELOE's operator, every union of members of ρ(⊤) is itself one. They are too many to list, and the search
//! reaches them through `D ⊔ ⊤`, whose accuracy does not show which D is good. So the most promising one is put
//! together first, a disjunct at a time, and the tree grows from both it and ⊤.

use super::{EXACT, Strategy};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Profile, Session, Task};
use crate::learn::{Fortification, pass};
use crate::memory::bits;
use crate::refine::UNIONS;
use crate::rules::Purpose;
use crate::search::{Goal, Measure, Side};
use crate::tuning::celoe::{DISJUNCT_M, FORTIFIER_SHARE};
use crate::tuning::round::PATIENCE;
use crate::tuning::search::LONGEST;

#[derive(Default)]
pub enum Celoe {
    #[default]
    Begin,
    /// Seeks the next disjunct. Those so far wait in the pool.
    Uniting,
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
        *self = match self {
            Self::Begin => {
                if session.options.fortification == Fortification::Auto {
                    session.reserve(FORTIFIER_SHARE);
                }
                seek_disjunct(session)
            }
            Self::Uniting if !matches!(round::turn(session, PATIENCE), Turn::Over) => Self::Uniting,
            Self::Uniting => match round::take_best(session, Side::Positive) {
                Some(disjunct) if round::accept(session, disjunct, Purpose::Rule) => seek_disjunct(session),
                _ => seek_whole(session),
            },
            Self::Searching => return Ok(search(session)),
        };
        Ok(Flow::Busy)
    }
}

fn seek_disjunct(session: &mut Session<'_, '_>) -> Celoe {
    let (_, length) = session.rules.pool.size_of(Purpose::Rule, session.label);
    if session.is_covered() || length >= LONGEST.into() || session.rules.pool.room() == 0 || session.must_end() {
        return seek_whole(session);
    }
    let mut goal = round::goal(session, Measure::MEstimate { m: DISJUNCT_M });
    goal.least[Side::Positive as usize] = 1;
    goal.is_atomic = true;
    // A disjunct must do better than ⊤.
    goal.to_beat[Side::Positive as usize] = goal.prior(Side::Positive);
    round::start(session, &goal);
    Celoe::Uniting
}

fn seek_whole(session: &mut Session<'_, '_>) -> Celoe {
    let (label, has_union) = (session.label, session.is_covered());
    session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
    let mut goal = goal(session);
    goal.least[Side::Positive as usize] = session.quota().max(1);
    round::start(session, &goal);
    if has_union
        && let Ok(union) = session.rules.union_of(Purpose::Rule, label)
        && let Ok(counts) = session.evaluate(union)
    {
        session.reducer.plant(&mut session.rules.arena, union, counts);
    }
    session.rules.pool.retain(&|_, definition| definition.label != label);
    Celoe::Searching
}

fn search(session: &mut Session<'_, '_>) -> Flow {
    let Turn::Over = round::turn(session, round::patience(session, Side::Positive)) else { return Flow::Busy };
    pass::accept_best(session, Purpose::Rule);
    let rule = session.own(Purpose::Rule).next();
    if rule.is_none_or(|(index, _)| session.count(session.rules.pool.row(index)).negative > 0) {
        session.note_shortfall();
    }
    Flow::Done
}

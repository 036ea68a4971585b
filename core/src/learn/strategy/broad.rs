//! A few broad rules for one of two labels, each of which saves more nats than it costs. They may make errors, and
//! fortification then takes away those that have a pattern.

use super::grow::Grower;
use super::{EXACT, Strategy};
use crate::concept::Id;
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Errors, Flow, Profile, Session, Task};
use crate::learn::{evidence, pass};
use crate::memory::{as_floats, bits};
use crate::rules::{Method, Purpose};
use crate::search::{Measure, Side};
use crate::tuning::noisy::{PASSES, RELATIONAL_PATIENCE};

/// The same for the second label. A definition is always of the first, so its rules make a list.
pub const SECOND_LABEL: &Profile = &Profile { methods: [Method::List; 2], ..*Broad::PROFILE };

#[derive(Default)]
pub enum Broad {
    #[default]
    Begin,
    Growing(Grower),
    /// A sweep does not follow links, so with roles the shared search finds each rule.
    Searching,
}

impl Strategy for Broad {
    const PROFILE: &Profile = &Profile { errors: Errors::Fortified, ..EXACT };
}

impl Task for Broad {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        let found = match self {
            Self::Begin if session.label + 1 < session.labels_to_learn() => return Ok(Flow::Done),
            Self::Begin => {
                *self = seek(session);
                return Ok(Flow::Busy);
            }
            Self::Growing(grower) => grower.advance(session).map(|(rule, _)| rule),
            Self::Searching => matches!(round::turn(session, RELATIONAL_PATIENCE), Turn::Over).then(|| {
                let best = round::take_best(session, Side::Positive);
                best.map_or(Id::TOP, |best| pass::polish(session, best, Side::Positive))
            }),
        };
        let Some(rule) = found else { return Ok(Flow::Busy) };
        *self = Self::Begin;
        let is_added = accept(session, rule);
        Ok(if evidence::cost_of_rules(session) > session.to_beat || session.rules.pool.rule_count() == 0 {
            Flow::GiveUp
        } else if is_added && !session.must_end() && session.options.allows_rules(session.rules.pool.rule_count() + 1) {
            Flow::Busy
        } else if is_mostly_right(session) {
            Flow::Done
        } else {
            Flow::GiveUp
        })
    }
}

fn seek(session: &mut Session<'_, '_>) -> Broad {
    if session.vocabulary.has_roles() {
        let mut goal = round::goal(session, Measure::MEstimate { m: PASSES[0] });
        goal.least[Side::Positive as usize] = 1;
        round::start(session, &goal);
        return Broad::Searching;
    }
    // The examples that no rule covers yet are fitted, each with the probability of the label among them.
    session.cover_of_rules(set::SCRATCH);
    session.sets.apply(set::FITTED, bits::copy, set::TRAINING);
    session.sets.apply(set::FITTED, bits::remove, set::SCRATCH);
    let open = session.count(session.sets.row(set::FITTED));
    as_floats(session.scratch).fill(open.positive as f32 / (open.positive + open.negative).max(1) as f32);
    Broad::Growing(Grower::new(session, 1.0))
}

fn accept(session: &mut Session<'_, '_>, rule: Id) -> bool {
    rule != Id::TOP && round::accept(session, rule, Purpose::Rule) && evidence::keep_last_if_it_pays(session)
}

/// Whether the label is the commoner where its rules fire, and the rarer elsewhere. Only then are they its definition.
fn is_mostly_right(session: &mut Session<'_, '_>) -> bool {
    session.cover_of_rules(set::SCRATCH);
    let (covered, all) = (session.count(session.sets.row(set::SCRATCH)), session.totals());
    covered.positive > covered.negative && all.positive - covered.positive < all.negative - covered.negative
}

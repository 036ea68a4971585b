//! ParCEL-Ex as one of the default learner's rivals. It gives up once its definition would be too long to win.

use super::{ParcelEx, Strategy};
use crate::error::Result;
use crate::learn::evidence;
use crate::learn::layout::set;
use crate::learn::session::{Flow, Profile, Session, Task, divide};
use crate::rules::{Method, Purpose};
use crate::search::Side;
use crate::tuning::choice::{
    EXACT_CREDIT, FEW_PARTS, FRUITLESS_PATIENCE, LINKS_A_CONCEPT, SOLVED_SHARE, UNEVENNESS, WORDS_A_CONCEPT,
};

#[derive(Default)]
pub struct Exact {
    search: ParcelEx,
    /// The nats that the present label's definition may cost, once it has begun.
    allowance: Option<f32>,
}

impl Strategy for Exact {
    const PROFILE: &Profile = &Profile { methods: [Method::Definition, Method::List], ..*ParcelEx::PROFILE };
}

impl Task for Exact {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        let allowance = *self.allowance.get_or_insert_with(|| begin(session));
        let is_hopeless = |can_go_on: bool| session.must_end() || can_go_on && !may_cost_less(session, allowance);
        // After a stop there is no time for other rules.
        if self.search.prospect(session).is_some_and(is_hopeless) && !session.is_stopped() {
            return Ok(Flow::GiveUp);
        }
        Ok(self.search.advance_with(session, FRUITLESS_PATIENCE))
    }
}

fn begin(session: &mut Session<'_, '_>) -> f32 {
    if !session.options.needs_covering() {
        // The rivals allow for noise, and a definition that stopped short would only lose to them.
        session.options.noise = 0.0;
    }
    // Most of the concepts are for the rivals, the more so where many examples or links make each slow to test.
    let slowness = 2 + session.rules.pool.width() / WORDS_A_CONCEPT + session.base.links.list.len() / LINKS_A_CONCEPT;
    session.deadline = session.tested + divide(session.deadline - session.tested, slowness.min(u8::MAX.into()) as u8);
    let labels_left = f32::from(session.labels_to_learn() - session.label);
    if session.run == 0 {
        let labels = evidence::loss_within(session, set::TRAINING);
        return SOLVED_SHARE * labels / f32::from(session.labels_to_learn()) + EXACT_CREDIT;
    }
    // Some labels take more than others, so each may have more than an even share of what is left.
    let share = (UNEVENNESS / labels_left).min(1.0);
    share * (session.to_beat + EXACT_CREDIT - evidence::cost_of_rules(session))
}

/// Whether either side can still be covered within the allowance, if the rest goes twice as well as the last round.
fn may_cost_less(session: &Session<'_, '_>, allowance: f32) -> bool {
    let (before, now) = (session.reducer.goal.totals, session.totals());
    [(Side::Positive, Purpose::Rule), (Side::Negative, Purpose::Counter)].into_iter().any(|(side, purpose)| {
        let (mut parts, mut sum, mut last) = (0, 0.0, 0.0);
        for (_, part) in session.own(purpose) {
            last = evidence::cost(session, part.concept);
            (parts, sum) = (parts + 1, sum + last);
        }
        let rounds = now.gain(side).div_ceil(2 * (before.gain(side) - now.gain(side)).max(1));
        parts > 0 && (parts < FEW_PARTS || sum + rounds as f32 * last <= allowance)
    })
}

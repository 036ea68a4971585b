//! The default: ParCEL-Ex for as long as a short exact definition is in sight. It gives up for noisy rules.

use super::{ParcelEx, Strategy};
use crate::concept::Op;
use crate::error::Result;
use crate::learn::session::{Flow, Profile, Session, Task};
use crate::rules::{Method, Purpose};
use crate::search::Side;
use crate::tuning::auto::{
    FEW_PARTS, FEW_PARTS_SYMBOLS_AN_EXAMPLE, FREE_SYMBOLS, FRUITLESS_PATIENCE, SYMBOLS_AN_EXAMPLE,
};

#[derive(Default)]
pub struct Auto {
    exact: ParcelEx,
    has_begun: bool,
}

impl Strategy for Auto {
    const PROFILE: &Profile = &Profile { methods: [Method::Definition, Method::List], ..*ParcelEx::PROFILE };
}

impl Task for Auto {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        if !core::mem::replace(&mut self.has_begun, true) {
            // Half of the concepts are for the rules that allow noise.
            session.reserve(2);
        }
        // After a stop there is no time for other rules.
        let may_give_up = !session.is_stopped();
        if may_give_up && self.exact.prospect(session).is_some_and(|can_go_on| !can_go_on || !may_be_short(session)) {
            return Ok(Flow::GiveUp);
        }
        Ok(match self.exact.advance_with(session, FRUITLESS_PATIENCE) {
            Flow::Done if may_give_up && !is_short(session, size_with_exceptions(session)) => Flow::GiveUp,
            flow => flow,
        })
    }
}

/// The size of the label's rules, with each exception counted as a part.
fn size_with_exceptions(session: &Session<'_, '_>) -> (u32, u32) {
    let (arena, (rules, length)) = (&session.rules.arena, session.rules.pool.size_of(Purpose::Rule, session.label));
    let conjuncts = session.own(Purpose::Rule).flat_map(|(_, rule)| arena.operands(Op::AND, rule.concept));
    let negations = conjuncts.map(|conjunct| arena.node(conjunct)).filter(|node| node.op == Op::NOT);
    (rules + negations.map(|node| arena.operands(Op::OR, node.first()).count() as u32).sum::<u32>(), length)
}

/// Whether a definition of this many parts and symbols is short enough for the examples that support it.
fn is_short(session: &Session<'_, '_>, (parts, length): (u32, u32)) -> bool {
    let totals = session.totals();
    // With many labels, each definition gets its share of the examples.
    let examples = (totals.positive + totals.negative) as f32 / (session.base.labels.len() - 1) as f32;
    length as f32 <= examples * SYMBOLS_AN_EXAMPLE
        || parts <= FEW_PARTS && length as f32 <= examples * FEW_PARTS_SYMBOLS_AN_EXAMPLE + FREE_SYMBOLS
}

/// Whether either side can still be covered by a short definition, if the rest goes twice as well as the last round.
fn may_be_short(session: &Session<'_, '_>) -> bool {
    let (before, now) = (session.reducer.goal.totals, session.totals());
    [(Side::Positive, Purpose::Rule), (Side::Negative, Purpose::Counter)].into_iter().any(|(side, purpose)| {
        let (parts, length) = session.rules.pool.size_of(purpose, session.label);
        let last = session.own(purpose).last().map_or(0, |(_, last)| u32::from(last.length));
        let rounds = now.gain(side).div_ceil(2 * (before.gain(side) - now.gain(side)).max(1));
        // One or two rounds say little: a better definition may need the exceptions found in them.
        (1..FEW_PARTS).contains(&parts)
            || is_short(session, (parts + rounds, length.saturating_add(rounds.saturating_mul(last))))
    })
}

//! A few broad rules for one of two labels, each of which saves more nats than it costs. They may make errors, and
//! fortification then takes away those that have a pattern.

use super::grow::Grower;
use super::{EXACT, Strategy};
use crate::concept::Id;
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::session::{Errors, Flow, Profile, Session, Task};
use crate::learn::{evidence, round};
use crate::memory::{as_floats, bits};
use crate::rules::{Method, Purpose};
use crate::tuning::choice::MOST_UNPAID;

/// The same for the second label. A definition is always of the first, so its rules make a list.
pub const SECOND_LABEL: &Profile = &Profile { methods: [Method::List; 2], ..*Broad::PROFILE };

#[derive(Default)]
pub struct Broad {
    grower: Option<Grower>,
    /// Whether a sweep has failed to find a rule that pays, so that the shared search has taken over.
    is_searched: bool,
    /// How many of the latest rules do not pay. They stay for now, since the parts of a parity only pay together.
    unpaid: u8,
}

impl Strategy for Broad {
    const PROFILE: &Profile = &Profile { errors: Errors::Fortified, ..EXACT };
}

impl Task for Broad {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        if session.label + 1 < session.labels_to_learn() {
            return Ok(Flow::Done);
        }
        self.is_searched |= session.vocabulary.has_roles();
        let grower = self.grower.get_or_insert_with(|| seek(session, self.is_searched));
        let Some((rule, _)) = grower.advance(session) else { return Ok(Flow::Busy) };
        self.grower = None;
        session.split_label();
        let mut goes_on = rule != Id::TOP && round::accept(session, rule, Purpose::Rule);
        if !self.is_searched {
            self.is_searched = !goes_on || !evidence::keep_last_if_it_pays(session);
            goes_on = true;
        } else if goes_on {
            self.unpaid = if evidence::last_pays(session) { 0 } else { self.unpaid + 1 };
        }
        let has_room = session.may_add_rule();
        let may_win = evidence::cost_of_rules(session) < session.to_beat;
        if goes_on && has_room && may_win && self.unpaid <= MOST_UNPAID && !session.must_end() {
            return Ok(Flow::Busy);
        }
        let paid = session.rules.pool.len() - usize::from(self.unpaid);
        session.rules.pool.retain(&|index, _| index < paid);
        Ok(if is_mostly_right(session) { Flow::Done } else { Flow::GiveUp })
    }
}

/// Fits the examples that no rule covers yet, each with the probability of the label among them.
fn seek(session: &mut Session<'_, '_>, is_searched: bool) -> Grower {
    session.cover_of_rules(set::SCRATCH);
    session.sets.apply(set::FITTED, bits::copy, set::TRAINING);
    session.sets.apply(set::FITTED, bits::remove, set::SCRATCH);
    let open = session.count(session.sets.row(set::FITTED));
    as_floats(session.scratch).fill(open.positive as f32 / (open.positive + open.negative).max(1) as f32);
    Grower::new(session, 1.0, is_searched)
}

/// Whether the label is the commoner where its rules fire, and the rarer elsewhere. Only then are they its definition.
fn is_mostly_right(session: &mut Session<'_, '_>) -> bool {
    session.cover_of_rules(set::SCRATCH);
    let (covered, all) = (session.count(session.sets.row(set::SCRATCH)), session.totals());
    covered.positive > covered.negative && all.positive - covered.positive < all.negative - covered.negative
}

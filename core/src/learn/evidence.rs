//! Description length: the nats that it takes to state some rules, and then the labels that they leave in doubt.
//!
//! Rules that are shorter than the labels that they explain are unlikely to be chance.

use super::layout::set;
use super::session::{Errors, Session};
use crate::concept::{Id, Op};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::tuning::evidence::{CUT_WEIGHT, EXACT_SHARE, TEST_NATS};

/// The nats that name a predicate, and those that name one of its values or bounds.
pub fn costs_of_test(session: &Session<'_, '_>, predicate: u16) -> [f32; 2] {
    let cuts = session.vocabulary.cuts(session.base, predicate).count().max(1);
    [TEST_NATS + libm::logf(session.base.predicates.len() as f32), CUT_WEIGHT * libm::logf(cuts as f32)]
}

/// The nats that state a concept. That of an exact definition is charged less, except for its bounds.
pub fn cost(session: &Session<'_, '_>, concept: Id) -> f32 {
    let share = if session.profile.errors == Errors::Avoided { EXACT_SHARE } else { 1.0 };
    let (mut sum, mut previous) = (0.0, None);
    session.rules.arena.walk(concept, false, &mut |node, _| {
        let Some(predicate) = node.mentions() else { return };
        let [name, value] = costs_of_test(session, predicate);
        // A list of values names its property once.
        let is_listed = previous.replace((predicate, node.op)) == Some((predicate, Op::EQUALS));
        sum += match node.op {
            Op::FROM | Op::UP_TO => name + value,
            Op::BETWEEN => name + TEST_NATS + 2.0 * value,
            Op::AT_LEAST | Op::AT_MOST => share * (name + TEST_NATS),
            _ => share * if is_listed { value } else { name + value },
        };
    });
    sum
}

/// The nats that state the rules at hand, with their fortifiers.
pub fn cost_of_rules(session: &Session<'_, '_>) -> f32 {
    let lasting = session.rules.pool.iter().filter(|definition| definition.lasts());
    lasting.fold(0.0, |sum, definition| sum + cost(session, definition.concept))
}

/// The nats that state the labels of some examples, from how often each occurs among them.
pub fn loss_within(session: &Session<'_, '_>, examples: usize) -> f32 {
    let (kernel, examples) = (session.kernel(), session.sets.row(examples));
    let all = kernel.shared(examples, examples);
    let counts = (0..session.base.labels.len()).map(|label| kernel.shared(examples, session.base.examples(label)));
    counts.fold(0.0, |sum, own| sum + loss_of_label(own, all))
}

/// The nats of that for a label that `own` of `all` examples have.
pub fn loss_of_label(own: u32, all: u32) -> f32 {
    own as f32 * libm::logf(all.max(1) as f32 / own.max(1) as f32)
}

/// The nats that state the training labels, given which label's rules cover each example, if any do.
pub fn loss_of_rules(session: &mut Session<'_, '_>) -> f32 {
    let (present, mut loss) = (session.label, 0.0);
    session.sets.apply(set::SPARE, bits::copy, set::TRAINING);
    for label in 0..session.labels_to_learn() {
        session.label = label;
        session.cover_of_rules(set::SCRATCH);
        for (fortifier, _) in session.rules.pool.of(Purpose::Fortifier, label) {
            bits::remove(session.sets.row_mut(set::SCRATCH), session.rules.pool.row(fortifier));
        }
        session.sets.apply(set::SCRATCH, bits::and, set::SPARE);
        session.sets.apply(set::SPARE, bits::remove, set::SCRATCH);
        loss += loss_within(session, set::SCRATCH);
    }
    session.label = present;
    loss + loss_within(session, set::SPARE)
}

/// Whether the pool's last definition saves more nats than it costs.
pub fn last_pays(session: &mut Session<'_, '_>) -> bool {
    let last = session.rules.pool.len() - 1;
    let with = loss_of_rules(session) + cost(session, session.rules.pool[last].concept);
    let purpose = core::mem::replace(&mut session.rules.pool[last].purpose, Purpose::Candidate as u8);
    let without = loss_of_rules(session);
    session.rules.pool[last].purpose = purpose;
    with < without
}

/// Drops it unless it does, and says whether it stays.
pub fn keep_last_if_it_pays(session: &mut Session<'_, '_>) -> bool {
    let (pays, last) = (last_pays(session), session.rules.pool.len() - 1);
    session.rules.pool.retain(&|index, _| pays || index != last);
    pays
}

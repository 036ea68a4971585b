//! ParCEL-Ex in rounds: one search, without ¬, for partial and counter-partial definitions, which are combined into
//! rules with exceptions.

use super::parcel::{can_go_on, note_overflow, note_uncovered, patience};
use super::{EXACT, Strategy, exceptions};
use crate::concept::Id;
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Profile, Session, Task};
use crate::learn::{Combination, Reduction, pass};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::search::{Finding, Goal, Side};
use crate::tuning::round::{FRUITLESS_PATIENCE, LAZY_SHARE, PATIENCE};

/// What a round is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// Partial and counter-partial definitions.
    Cover,
    /// Counter-partial definitions alone, after the positives are covered.
    Counter,
    /// One description with exceptions, to replace all partial definitions.
    Closing,
}

#[derive(Clone, Copy, Default)]
enum Phase {
    #[default]
    Begin,
    Searching(Aim),
    /// Accepts the round's counter-partial definition. The flag says whether it has added a rule.
    Accepting(Aim, bool),
    /// Decides what follows a round. The flag says whether it has added anything.
    Reviewing(Aim, bool),
    /// Chooses the exceptions of the delayed definitions from this place in the pool on.
    Recombining(usize),
    Reducing,
}

#[derive(Default)]
pub struct ParcelEx {
    phase: Phase,
    /// Whether descriptions are given exceptions yet.
    is_combining: bool,
}

impl Strategy for ParcelEx {
    const PROFILE: &Profile = &Profile { negation: false, candidates: None, ..EXACT };
}

impl Task for ParcelEx {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        Ok(self.advance_with(session, FRUITLESS_PATIENCE))
    }
}

impl ParcelEx {
    /// Advances with this patience for a round that has no result yet.
    pub(super) fn advance_with(&mut self, session: &mut Session<'_, '_>, fruitless: u64) -> Flow {
        self.phase = match self.phase {
            Phase::Begin => self.seek_cover(session),
            Phase::Searching(aim) => search(session, aim, fruitless),
            Phase::Accepting(aim, has_rule) => {
                let has_counter = pass::accept_best(session, Purpose::Counter);
                Phase::Reviewing(aim, has_rule || has_counter)
            }
            Phase::Reviewing(Aim::Cover, has_added) => self.review_cover(session, has_added),
            Phase::Reviewing(Aim::Counter, true) => seek_counters(session),
            Phase::Reviewing(Aim::Closing, true) => review_closing(session),
            Phase::Reviewing(_, false) => Phase::Reducing,
            Phase::Recombining(from) => match session.delayed.and_then(|delayed| (delayed.recombine)(session, from)) {
                Some(place) => Phase::Recombining(place + 1),
                None => seek_counters(session),
            },
            Phase::Reducing if pass::remove_idle(session, Purpose::Rule) => Phase::Reducing,
            Phase::Reducing => return Flow::Done,
        };
        Flow::Busy
    }

    /// After a round that has left positives to cover: whether another could add anything.
    pub(super) fn prospect(&self, session: &Session<'_, '_>) -> Option<bool> {
        let Phase::Reviewing(Aim::Cover, has_added) = self.phase else { return None };
        (!session.is_covered()).then(|| can_go_on(session, has_added))
    }

    fn seek_cover(&mut self, session: &mut Session<'_, '_>) -> Phase {
        let mut goal = round::partial_goal(session);
        self.is_combining |= session.options.combination != Combination::Lazy || goal.totals.open_negative == 0;
        (goal.least, goal.combine) = ([1; 2], self.is_combining);
        if session.keep_candidate.is_some() {
            goal.least_candidate = pass::least_candidate(session);
        }
        start(session, Aim::Cover, &goal)
    }

    fn review_cover(&mut self, session: &mut Session<'_, '_>, has_added: bool) -> Phase {
        if !session.is_covered() {
            if can_go_on(session, has_added) {
                return self.seek_cover(session);
            }
            if !self.is_combining && !session.is_stopped() {
                // Lazy combination happens when the search ends, whatever ends it.
                self.is_combining = true;
                let extended = session.tested.saturating_add(session.options.max_concepts / LAZY_SHARE);
                session.deadline = session.deadline.max(extended);
                return self.seek_cover(session);
            }
            note_uncovered(session);
        }
        if is_delayed(session) { Phase::Recombining(0) } else { seek_counters(session) }
    }
}

fn is_delayed(session: &Session<'_, '_>) -> bool {
    session.delayed.is_some()
}

fn start(session: &mut Session<'_, '_>, aim: Aim, goal: &Goal) -> Phase {
    round::start(session, goal);
    // A delayed description is no rule until it has its exceptions, and a closing one is a rival to the others.
    session.best_is_rule = aim != Aim::Closing && !is_delayed(session);
    Phase::Searching(aim)
}

fn search(session: &mut Session<'_, '_>, aim: Aim, fruitless: u64) -> Phase {
    match round::turn(session, if aim == Aim::Cover { patience(session, fruitless) } else { PATIENCE }) {
        Turn::Searching | Turn::Found(Finding::Partial(_)) => {}
        Turn::Found(Finding::Candidate(concept)) => _ = session.keep_candidate.map(|keep| keep(session, concept)),
        Turn::Found(Finding::Combinable(description, gain)) => exceptions::offer(session, description, gain),
        Turn::Over => {
            if aim == Aim::Cover {
                note_overflow(session);
            }
            let found = round::take_best(session, Side::Positive).map(|found| finish_rule(session, aim, found));
            return Phase::Accepting(aim, found.is_some_and(|rule| round::accept(session, rule, Purpose::Rule)));
        }
    }
    Phase::Searching(aim)
}

fn finish_rule(session: &mut Session<'_, '_>, aim: Aim, found: Id) -> Id {
    if aim == Aim::Cover && is_delayed(session) {
        // These exceptions only keep the rule correct until the end, when they are chosen afresh.
        exceptions::combine(session, found, u16::MAX).unwrap_or(found)
    } else {
        pass::polish(session, found, Side::Positive)
    }
}

/// Once the positives are covered: goes on covering the negatives while a rule with exceptions could still be the
/// better answer, and then seeks that rule.
fn seek_counters(session: &mut Session<'_, '_>) -> Phase {
    let [(rules, length), (_, exceptions)] =
        [Purpose::Rule, Purpose::Counter].map(|purpose| session.rules.pool.size_of(purpose, session.label));
    let could_win = exceptions < length || session.options.reduction == Reduction::Fewest;
    if rules < 2 || !could_win || session.must_end() || !session.is_covered() {
        return Phase::Reducing;
    }
    let mut goal = round::partial_goal(session);
    if goal.totals.open_negative > 0 {
        goal.least[Side::Negative as usize] = 1;
        return start(session, Aim::Counter, &goal);
    }
    session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
    (goal.totals, goal.least[Side::Positive as usize], goal.combine) = (session.totals(), session.quota(), true);
    start(session, Aim::Closing, &goal)
}

/// Keeps either the closing round's rule or all the earlier ones.
fn review_closing(session: &mut Session<'_, '_>) -> Phase {
    let (pool, label) = (&mut session.rules.pool, session.label);
    let last = pool.len() - 1;
    let own = u32::from(pool[last].length);
    let others = pool.size_of(Purpose::Rule, label).1 - own - 1;
    let wins = own <= others || session.options.reduction == Reduction::Fewest;
    pool.retain(&|index, other| !other.is(Purpose::Rule) || other.label != label || (index == last) == wins);
    Phase::Reducing
}

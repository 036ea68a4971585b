//! ParCEL and ParCEL-Ex as the paper's Algorithm 1 gives them: one tree, in which every partial definition is
//! accepted as it is found, and a reduction at the end.

use super::{Parcel, ParcelEx, Strategy, exceptions};
use crate::concept::Id;
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Profile, Session, StopReason, Task};
use crate::learn::{Combination, pass};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::search::{Counts, Finding, Goal, Measure};
use crate::tuning::search::MOMENTUM;
use crate::tuning::tree::{ACCURACY_WEIGHT, LENGTH_PRICE, MOST_SPARE};

pub type ParcelTree = Tree<false>;
pub type ParcelExTree = Tree<true>;

/// With `TWO_WAY` it also collects counter-partial definitions, and combines descriptions with them.
#[derive(Default)]
pub struct Tree<const TWO_WAY: bool>(Phase);

#[derive(Clone, Copy, Default)]
enum Phase {
    #[default]
    Begin,
    /// The flag says whether the last batch has covered new negatives.
    Searching(bool),
    /// Tries the last batch's descriptions, from this one on, with the negatives that it has covered.
    Retrying(usize),
    /// Tries all the descriptions of the tree, from this one on.
    Sweeping(usize),
    /// Gives each description that was kept its exceptions.
    Combining,
    /// Picks the rule for this place in the cover.
    Covering(usize),
    Reducing,
}

impl<const TWO_WAY: bool> Strategy for Tree<TWO_WAY> {
    const PROFILE: &Profile = if TWO_WAY { ParcelEx::PROFILE } else { Parcel::PROFILE };
}

impl<const TWO_WAY: bool> Task for Tree<TWO_WAY> {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        Ok(advance(&mut self.0, session, TWO_WAY.then_some(session.options.combination)))
    }
}

fn advance(phase: &mut Phase, session: &mut Session<'_, '_>, combination: Option<Combination>) -> Flow {
    *phase = match *phase {
        Phase::Begin => {
            let mut goal = round::goal(session, Measure::Exhaustive { priority });
            if let Some(combination) = combination {
                (goal.least_candidate, goal.combine) = (1, combination != Combination::Lazy);
            }
            round::start(session, &goal);
            Phase::Searching(false)
        }
        Phase::Searching(has_new_negatives) => search(session, combination, has_new_negatives),
        Phase::Retrying(from) => try_next(session, from, true).map_or(Phase::Searching(false), Phase::Retrying),
        Phase::Sweeping(from) => try_next(session, from, false).map_or(Phase::Combining, Phase::Sweeping),
        Phase::Combining if combine_next(session) => Phase::Combining,
        Phase::Combining => begin_cover(session),
        Phase::Covering(place) if pass::pick_for_cover(session, place) => Phase::Covering(place + 1),
        Phase::Covering(_) | Phase::Reducing if pass::remove_idle(session, Purpose::Rule) => Phase::Reducing,
        Phase::Covering(_) | Phase::Reducing => return Flow::Done,
    };
    Flow::Busy
}

/// Correctness leads. Only a description, which covers examples of both sides, is refined.
fn priority(totals: Counts, own: Counts, length: u16, parent: Counts) -> Option<f32> {
    let accuracy =
        |of: Counts| (of.positive + totals.negative - of.negative) as f32 / (totals.positive + totals.negative) as f32;
    let correctness = 1.0 - own.negative as f32 / totals.negative as f32;
    let score = correctness + ACCURACY_WEIGHT * accuracy(own) + MOMENTUM * (accuracy(own) - accuracy(parent));
    (own.positive > 0 && own.negative > 0).then_some(score - LENGTH_PRICE * f32::from(length))
}

fn search(session: &mut Session<'_, '_>, combination: Option<Combination>, has_new_negatives: bool) -> Phase {
    let defers = combination.is_some_and(|combination| combination != Combination::OnTheFly);
    // All that a batch has found is taken in before the algorithm asks whether it is done.
    if !session.reducer.has_finding() {
        if has_new_negatives && session.reducer.goal.combine {
            return Phase::Retrying(0);
        }
        if session.is_covered() || defers && session.totals().open_negative == 0 {
            return end_search(session, combination);
        }
    }
    match round::turn(session, u64::MAX) {
        Turn::Searching => return Phase::Searching(false),
        Turn::Found(Finding::Partial(concept)) => _ = collect(session, concept, Purpose::Rule),
        Turn::Found(Finding::Combinable(description, _)) => take_description(session, description),
        Turn::Found(Finding::Candidate(concept)) => {
            return Phase::Searching(collect(session, concept, Purpose::Counter) || has_new_negatives);
        }
        Turn::Over => return end_search(session, combination),
    }
    Phase::Searching(has_new_negatives)
}

fn end_search(session: &mut Session<'_, '_>, combination: Option<Combination>) -> Phase {
    match combination {
        Some(Combination::Delayed) if session.is_covered() => Phase::Combining,
        Some(Combination::Delayed | Combination::Lazy) => {
            // A full frontier may have dropped the root.
            if session.totals().open_negative == 0 {
                take_description(session, Id::TOP);
            }
            Phase::Sweeping(0)
        }
        _ => Phase::Combining,
    }
}

/// Takes the next description from this place in the tree on, if all its negatives are covered by now.
/// Gives the place after it.
fn try_next(session: &mut Session<'_, '_>, from: usize, only_new: bool) -> Option<usize> {
    round::make_room(session);
    let next = session.reducer.next_description(&mut session.rules.arena, from, only_new);
    let (place, description) = next.filter(|_| !session.is_stopped())?;
    if session.evaluate(description).is_ok_and(|counts| counts.open_negative == 0) {
        take_description(session, description);
    }
    Some(place + 1)
}

/// Combines a description at once, or keeps it for the end.
fn take_description(session: &mut Session<'_, '_>, description: Id) {
    if session.options.combination != Combination::OnTheFly {
        collect(session, description, Purpose::Description);
        return;
    }
    let shortest = session.rules.arena.length(description) + Goal::LEAST_EXCEPTION;
    if session.evaluate(description).is_ok_and(|counts| is_of_use(session, Purpose::Rule, counts, shortest))
        && let Some(rule) = exceptions::combine(session, description, u16::MAX)
    {
        collect(session, rule, Purpose::Rule);
    }
}

/// Turns one description that was kept into a rule, and says whether there was one.
fn combine_next(session: &mut Session<'_, '_>) -> bool {
    session.reducer.abandon();
    session.collect_if_due();
    let Some((index, &description)) = session.own(Purpose::Description).next() else { return false };
    session.rules.pool.retain(&|other, _| other != index);
    let rule = exceptions::combine(session, description.concept, u16::MAX);
    if rule.is_none_or(|rule| session.keep(rule, Purpose::Rule).is_err()) {
        session.note(StopReason::Memory);
    }
    true
}

fn begin_cover(session: &mut Session<'_, '_>) -> Phase {
    session.cover_of_rules(set::SCRATCH);
    session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
    session.sets.apply(set::OPEN_POSITIVE, bits::remove, set::SCRATCH);
    if !session.is_covered() {
        session.note_shortfall();
    }
    session.sets.apply(set::OPEN_POSITIVE, bits::copy, set::POSITIVE);
    Phase::Covering(0)
}

/// Whether the concept that was last evaluated could serve a reduction or a combination. One that covers nothing new
/// is of no use if a single other covers as much and is no longer, or if room is scarce.
fn is_of_use(session: &mut Session<'_, '_>, purpose: Purpose, counts: Counts, length: u16) -> bool {
    let (arena, pool, side) = (&session.rules.arena, &session.rules.pool, purpose.side());
    let examples = session.sets.row(set::all(side));
    session.effort += pool.len() as u32 / 4;
    counts.gain(side) > 0
        || pool.len() < MOST_SPARE.min(pool.room())
            && arena.room() * 2 > arena.capacity()
            && !session
                .own(purpose)
                .any(|(other, kept)| kept.length <= length && pool.is_within(pool.len(), other, examples))
}

/// Accepts a definition in place of those that it outdoes, and says whether it covers new examples.
fn collect(session: &mut Session<'_, '_>, concept: Id, purpose: Purpose) -> bool {
    let (Ok(counts), length) = (session.evaluate(concept), session.rules.arena.length(concept)) else { return false };
    if !is_of_use(session, purpose, counts, length) {
        return false;
    }
    // The paper leaves bounds to the implementation. Its authors' operator too puts them midway between examples.
    let side = purpose.side();
    let concept = if purpose == Purpose::Description { concept } else { pass::centre_bounds(session, concept, side) };
    if session.rules.pool.room() == 0 {
        let _ = [Purpose::Rule, Purpose::Description, Purpose::Counter]
            .iter()
            .any(|&idle| pass::remove_idle(session, idle));
    }
    if !round::accept(session, concept, purpose) {
        // Nothing that the search could still find would fit.
        session.deadline = session.tested;
        return false;
    }
    let (pool, label, examples) = (&mut session.rules.pool, session.label, session.sets.row(set::all(side)));
    for other in (0..pool.len() - 1).rev() {
        let kept = pool[other];
        if kept.is(purpose)
            && kept.label == label
            && kept.length >= length
            && pool.is_within(other, pool.len() - 1, examples)
        {
            pool.retain(&|index, _| index != other);
        }
    }
    counts.gain(side) > 0
}

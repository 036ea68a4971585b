//! The paper's fortification: collects candidates, ranks them, and sets a cut-off on validation examples.

use super::accept_best;
use crate::concept::Id;
use crate::error::Result;
use crate::learn::Fortification;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Session, Task, divide};
use crate::memory::{bits, mix};
use crate::rules::{Definition, Purpose, RuleSet};
use crate::search::{Finding, Measure, Side};
use crate::tuning::fortify::{BREVITY_WEIGHT, HARM_WEIGHT, MOST_CANDIDATES, VALIDATION_RUN};

/// Whether a label's example of this rank is the one in its run that validates. The first never is, so that a rare
/// label can still be learned.
pub fn is_for_validation(seed: u64, label: usize, rank: usize) -> bool {
    let (run, place) = (rank / VALIDATION_RUN, rank % VALIDATION_RUN);
    rank > 0 && mix(mix(seed) ^ ((label as u64) << 32 | run as u64)) as u32 % VALIDATION_RUN as u32 == place as u32
}

/// Takes the validation examples out of the training set: those set aside, or else one in each run of a label's.
#[derive(Default)]
pub struct HoldOut;

impl Task for HoldOut {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.keep_candidate = Some(keep_candidate);
        hold_out(session);
        Ok(Flow::Done)
    }
}

fn hold_out(session: &mut Session<'_, '_>) {
    let (base, training) = (&*session.base, session.sets.row_mut(set::TRAINING));
    if bits::intersects(base.aside(), base.aside()) && !session.profile.is_one_class {
        return bits::remove(training, base.aside());
    }
    training.fill(0);
    for label in 0..base.labels.len() {
        for (rank, example) in bits::ones(base.examples(label)).enumerate() {
            if !is_for_validation(session.options.seed, label, rank) {
                bits::set(training, example);
            }
        }
    }
}

/// The fewest training negatives that a candidate covers.
pub fn least_candidate(session: &Session<'_, '_>) -> u32 {
    // The small shortfall keeps 2% of 100 from coming out as 3.
    (session.totals().negative as f32 * session.options.candidate_share * 0.999_999) as u32 + 1
}

#[derive(Default)]
pub enum Rank {
    #[default]
    Begin,
    Searching,
    Ranking,
}

impl Task for Rank {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        *self = match self {
            Self::Begin => {
                let share = divide(session.options.max_concepts, session.labels_to_learn());
                session.deadline = session.tested.saturating_add(share);
                session.sets.apply(set::OPEN_NEGATIVE, bits::copy, set::NEGATIVE);
                seek(session)
            }
            Self::Searching => search(session),
            Self::Ranking => {
                choose(session);
                return Ok(Flow::Done);
            }
        };
        Ok(Flow::Busy)
    }
}

/// Runs the strategy's search with the sides swapped, to keep every correct description that it meets.
fn seek(session: &mut Session<'_, '_>) -> Rank {
    let Some(mut goal) = session.profile.candidates.map(|goal| goal(session)) else {
        adopt_unused_counters(session);
        return Rank::Ranking;
    };
    goal.least_candidate = least_candidate(session);
    goal.least[Side::Negative as usize] = goal.least_candidate;
    if session.must_end() || goal.totals.open_negative < goal.least_candidate {
        return Rank::Ranking;
    }
    round::start(session, &goal);
    Rank::Searching
}

fn search(session: &mut Session<'_, '_>) -> Rank {
    match round::turn(session, round::patience(session, Side::Negative)) {
        Turn::Found(Finding::Candidate(concept)) => keep_candidate(session, concept),
        Turn::Over => {
            let is_added = accept_best(session, Purpose::Candidate);
            // A search for one whole definition leaves nothing for another.
            let goes_on = is_added && !matches!(session.reducer.goal.measure, Measure::Accuracy);
            return if goes_on { seek(session) } else { Rank::Ranking };
        }
        _ => {}
    }
    Rank::Searching
}

fn adopt_unused_counters(session: &mut Session<'_, '_>) {
    let RuleSet { arena, pool, .. } = &mut session.rules;
    for index in 0..pool.len() {
        let (counter, mut used) = (arena.node(pool[index].concept), false);
        for (_, rule) in pool.of(Purpose::Rule, session.label) {
            arena.walk(rule.concept, false, &mut |node, negated| used |= negated && node == counter);
        }
        if pool[index].is(Purpose::Counter) && !used {
            pool[index].purpose = Purpose::Candidate as u8;
        }
    }
}

/// Keeps a concept as a candidate, unless another covers all its training examples and is no worse. Without that,
/// the best ranks would all go to variants of one description.
fn keep_candidate(session: &mut Session<'_, '_>, concept: Id) {
    let Ok(counts) = session.evaluate(concept) else { return };
    let (label, pool, training) = (session.label, &mut session.rules.pool, session.sets.row(set::TRAINING));
    let merit = |covered: u32, length: u16| (covered, u16::MAX - length);
    let (new, own) = (pool.len(), merit(counts.negative, session.rules.arena.length(concept)));
    let is_better = |other: &Definition| merit(other.covered, other.length) >= own;
    session.effort += new as u32 / 4;
    if pool.of(Purpose::Candidate, label).any(|(index, other)| is_better(other) && pool.is_within(new, index, training))
    {
        return;
    }
    for index in 0..new {
        if pool[index].is(Purpose::Candidate) && pool.is_within(index, new, training) {
            pool[index].covered = 0;
        }
    }
    pool.retain(&|_, other| !other.is(Purpose::Candidate) || other.covered > 0);
    // Rules and exceptions need room too.
    let is_full = pool.of(Purpose::Candidate, label).count() >= MOST_CANDIDATES.min(pool.room());
    match pool.of(Purpose::Candidate, label).min_by_key(|(_, other)| merit(other.covered, other.length)) {
        _ if !is_full => _ = session.keep(concept, Purpose::Candidate),
        Some((weakest, other)) if !is_better(other) => session.replace(weakest, concept),
        _ => {}
    }
}

/// Scores the candidates, finds the cut-off on the validation examples, and makes that many fortifiers.
fn choose(session: &mut Session<'_, '_>) {
    session.collect_if_due();
    drop_unfit(session);
    let longest = f32::from(session.own(Purpose::Candidate).map(|(_, candidate)| candidate.length).max().unwrap_or(1));
    let mut cut_off = 0;
    for index in 0..session.rules.pool.len() {
        let candidate = session.rules.pool[index];
        if !candidate.is(Purpose::Candidate) {
            continue;
        }
        let (mended, broken) = effect_on_validation(session, index);
        cut_off += usize::from(mended > broken);
        let brevity = 1.0 - f32::from(candidate.length) / longest;
        session.rules.pool[index].weight = match session.options.fortification {
            Fortification::Validation => mended - HARM_WEIGHT * broken + BREVITY_WEIGHT * brevity,
            Fortification::Overlap => overlap(session, candidate.concept),
            Fortification::Random => (mix(mix(session.options.seed) ^ index as u64) >> 40) as f32,
            // The paper divides by 1 + |E−|, which changes no rank.
            _ => candidate.covered as f32 + brevity,
        };
    }
    for _ in 0..cut_off {
        let candidates = session.own(Purpose::Candidate);
        let best = candidates.reduce(|best, other| if other.1.weight > best.1.weight { other } else { best });
        let Some((index, _)) = best else { break };
        session.rules.pool[index].purpose = Purpose::Fortifier as u8;
    }
}

/// Drops candidates that cover a training positive, too few negatives, or the same as an earlier one.
fn drop_unfit(session: &mut Session<'_, '_>) {
    let least = least_candidate(session);
    for index in 0..session.rules.pool.len() {
        let (pool, training) = (&session.rules.pool, session.sets.row(set::TRAINING));
        let counts = session.count(pool.row(index));
        let has_twin =
            || session.own(Purpose::Candidate).any(|(other, _)| other < index && pool.is_twin(index, other, training));
        if pool[index].is(Purpose::Candidate) && (counts.positive > 0 || counts.negative < least || has_twin()) {
            session.rules.pool[index].purpose = Purpose::Counter as u8;
        }
    }
}

/// The shares of validation negatives and of validation positives that both the rules and a candidate cover.
fn effect_on_validation(session: &mut Session<'_, '_>, candidate: usize) -> (f32, f32) {
    session.cover_of_rules(set::SCRATCH);
    let (kernel, sets) = (session.kernel(), &mut session.sets);
    bits::and(sets.row_mut(set::SCRATCH), session.rules.pool.row(candidate));
    let (mut hit, mut all) = ([0; 2], [0; 2]);
    for label in 0..session.base.labels.len() {
        bits::copy(sets.row_mut(set::SPARE), session.base.examples(label));
        sets.apply(set::SPARE, bits::remove, set::TRAINING);
        let validation = sets.row(set::SPARE);
        let [shared, size] = kernel.and_count(validation, [sets.row(set::SCRATCH), validation]);
        let side = usize::from(label == usize::from(session.label));
        (hit[side], all[side]) = (hit[side] + shared, all[side] + size);
    }
    session.effort += session.rules.pool.len() as u32;
    (hit[0] as f32 / all[0].max(1) as f32, hit[1] as f32 / all[1].max(1) as f32)
}

/// Of the individuals in the rules or the candidate, labelled or not, the share that is in both.
fn overlap(session: &mut Session<'_, '_>, candidate: Id) -> f32 {
    let Session { base, rules, sets, worker, label, .. } = session;
    let mut extend = |sets: &mut bits::Rows<'_>, concept| {
        bits::fill(sets.row_mut(set::SPARE), base.individuals);
        if worker.evaluator.restrict(base, rules.arena.nodes(), concept, sets.row_mut(set::SPARE)).is_err() {
            sets.row_mut(set::SPARE).fill(0);
        }
    };
    sets.row_mut(set::SCRATCH).fill(0);
    for (_, rule) in rules.pool.of(Purpose::Rule, *label) {
        extend(sets, rule.concept);
        sets.apply(set::SCRATCH, bits::or, set::SPARE);
    }
    extend(sets, candidate);
    let (kernel, covered, own) = (worker.evaluator.kernel, sets.row(set::SCRATCH), sets.row(set::SPARE));
    let both = kernel.shared(covered, own);
    both as f32 / (kernel.count(covered) + kernel.count(own) - both).max(1) as f32
}

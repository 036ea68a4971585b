//! The default learner: runs rival strategies in turn, and keeps the rules with the least description length.
//!
//! The best so far wait on the rule set's shelf. Each rival knows their length, and gives up once it cannot win.

use super::evidence;
use super::layout::set;
use super::session::{Errors, Flow, Session, StopReason};
use crate::Kind;
use crate::refine::Context;
use crate::rules::Method;
use crate::tuning::choice::{
    BROAD_SHARE, CLEAR_SHARE, CUT_SHORT_PARTS, DISPLACING_SHARE, EXACT_CREDIT, FEW_EXAMPLES, FEW_SYMBOLS,
    LISTING_SHARE, SECOND_LOOK, SOLVED_SHARE, STAND_IN_SHARE, STRONG_SHARE, TINY_SHARE,
};
use crate::tuning::evidence::EXACT_SHARE;

/// The rivals, in the order that they run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Rival {
    /// An exact definition that is far shorter than the labels. Easy problems end here.
    #[default]
    ShortExact,
    /// Boosted rules that each pay for themselves.
    Boosted,
    /// Rules with points that follow roles.
    Noisy,
    BroadFirst,
    BroadSecond,
    /// An exact definition of any length that could still win.
    LongExact,
    /// As many boosted rules as validation supports.
    Validated,
    /// A definition with fillers from the bottom up, in an ever wider search.
    BottomUp,
    /// Noisy rules that cover each label, for the papers' ways to combine labels.
    Covering,
}

impl Rival {
    fn next(self) -> Option<Self> {
        Some(match self {
            Self::ShortExact => Self::Boosted,
            Self::Boosted => Self::Noisy,
            Self::Noisy => Self::BroadFirst,
            Self::BroadFirst => Self::BroadSecond,
            Self::BroadSecond => Self::LongExact,
            Self::LongExact => Self::Validated,
            Self::Validated => Self::BottomUp,
            Self::BottomUp => Self::Covering,
            Self::Covering => return None,
        })
    }
}

/// What is known of the rules on the shelf.
#[derive(Clone, Copy)]
struct Best {
    length: f32,
    is_exact: bool,
    reason: StopReason,
    /// Their number and their symbols before simplifying, and what that saved.
    size: (u32, u32),
    saved: (u32, u32),
}

#[derive(Default)]
pub struct Choice {
    rival: Rival,
    best: Option<Best>,
    /// Whether the first search for an exact definition has run to its end.
    has_exact: bool,
    /// The limit that has cut a search for one short.
    shortfall: Option<StopReason>,
}

impl Choice {
    /// The number of the rules on the shelf and of their symbols, if a rival has left any there.
    pub fn shelved(&self) -> Option<(u32, u32)> {
        self.best.map(|best| best.size)
    }

    /// Judges the rival that has ended, and gives the next. After the last, the best rules are those at hand.
    pub fn next(&mut self, session: &mut Session<'_, '_>, flow: Flow) -> Option<Rival> {
        let (is_exact, is_stopped) = (session.profile.errors == Errors::Avoided, session.is_stopped());
        // Leaving rules out of an exact definition would leave their examples to the wrong label.
        let is_whole = !is_exact || session.reason != StopReason::RuleLimit;
        if flow == Flow::Done && is_whole && session.options.allows_rules(session.rules.pool.rule_count()) {
            self.judge(session, is_exact);
        }
        if is_exact && session.reason == StopReason::Memory {
            self.shortfall = Some(StopReason::Memory);
        } else if is_exact
            && flow == Flow::GiveUp
            && session.must_end()
            && session.tested > session.options.max_concepts / CUT_SHORT_PARTS
        {
            self.shortfall = Some(StopReason::ConceptLimit);
        }
        if self.rival == Rival::ShortExact && session.options.needs_covering() {
            // The other half is for the last rival.
            session.options.max_concepts = session.options.max_concepts.div_ceil(2);
        }
        session.reducer.abandon();
        session.reducer.best = [None; 2];
        session.rules.clear();
        let runs_again = core::mem::take(&mut session.may_widen);
        let mut rival = if runs_again { Some(self.rival) } else { self.rival.next() };
        while let Some(next) = rival.filter(|_| !is_stopped || self.best.is_none()) {
            if self.enter(next, session) {
                self.rival = next;
                session.reason = if is_stopped { StopReason::Stopped } else { StopReason::Complete };
                session.collect();
                return rival;
            }
            rival = next.next();
        }
        let best = self.best.take()?;
        session.rules.swap_with_shelf();
        (session.reason, session.saved) = (if is_stopped { StopReason::Stopped } else { best.reason }, best.saved);
        if best.size.0 == 0 {
            session.note(StopReason::Exhausted);
        }
        // With so little room, it may be the buffer and not the examples that an exact definition did not suit.
        let shortfall = if session.is_cramped { Some(StopReason::Memory) } else { self.shortfall };
        shortfall.filter(|_| !best.is_exact).inspect(|&reason| session.note(reason));
        None
    }

    fn judge(&mut self, session: &mut Session<'_, '_>, is_exact: bool) {
        let length = match (self.rival, session.estimate) {
            (Rival::Covering, _) => f32::MIN,
            (Rival::Validated, Some(estimate)) if self.is_hard_to_displace(session) => {
                estimate + DISPLACING_SHARE * evidence::cost_of_rules(session)
            }
            (_, Some(estimate)) if session.options.needs_covering() => STAND_IN_SHARE * estimate,
            (_, Some(estimate)) => estimate,
            _ => {
                let (loss, cost) = (evidence::loss_of_rules(session), evidence::cost_of_rules(session));
                // In a list, one label's rules only say what the others leave.
                let needed = (session.base.labels.len() - 1) as f32 / f32::from(session.labels_to_learn());
                match is_exact {
                    // It has left examples uncovered, so the labels are not presumed to be right.
                    true if loss > 0.0 => loss + cost / EXACT_SHARE,
                    true => (cost * needed).min(cost_of_listing(session)) - EXACT_CREDIT,
                    false => BROAD_SHARE * (loss + cost),
                }
            }
        };
        self.has_exact |= self.rival == Rival::ShortExact && session.reason == StopReason::Complete;
        if self.rival == Rival::Boosted {
            session.boosted = Some(length);
        }
        if self.best.is_none_or(|best| length < best.length) {
            let (reason, size, saved) = (session.reason, session.size_of_rules(), session.saved);
            self.best = Some(Best { length, is_exact, reason, size, saved });
            session.rules.swap_with_shelf();
        }
    }

    /// Whether the rules on the shelf are plain and explain much of the labels, so that many more must do clearly better.
    fn is_hard_to_displace(&self, session: &Session<'_, '_>) -> bool {
        let is_strong = |best: Best| best.length < STRONG_SHARE * evidence::loss_within(session, set::TRAINING);
        session.rules.shelved_method != Method::Points && self.best.is_some_and(is_strong)
    }

    /// Prepares the session for a rival, and says whether that has a chance.
    fn enter(&self, rival: Rival, session: &mut Session<'_, '_>) -> bool {
        let (to_beat, is_exact) = self.best.map_or((f32::MAX, false), |best| (best.length, best.is_exact));
        let (has_roles, is_free) = (session.vocabulary.has_roles(), !session.options.needs_covering());
        let labels = evidence::loss_within(session, set::TRAINING);
        let is_solved = is_exact && to_beat < SOLVED_SHARE * labels;
        let is_short = is_exact && self.best.is_some_and(|best| best.size.1.wrapping_sub(best.saved.1) <= FEW_SYMBOLS);
        let may_be_broad = session.base.labels.len() == 2 && session.options.allows_broad_rules();
        let is_again = rival == self.rival;
        session.to_beat = to_beat;
        session.run =
            if is_again { session.run + 1 } else { matches!(rival, Rival::LongExact | Rival::Validated).into() };
        let most = &mut session.options.max_concepts;
        match rival {
            Rival::Covering => {
                *most = most.saturating_mul(2);
                !is_exact && !is_free
            }
            _ if to_beat <= 0.0 || self.best.is_some() && session.tested >= *most => false,
            Rival::BottomUp => {
                // A short definition gets only a second look: if it solves the problem, as long as the first.
                if is_short && !is_again {
                    *most = (session.tested + if is_solved { session.tested } else { SECOND_LOOK }).min(*most);
                }
                has_roles && !(is_again && is_solved && is_short)
            }
            _ if is_solved && is_short && has_roles => false,
            // One kind of rival is enough to show whether a solution fences in a few wrong labels.
            Rival::ShortExact | Rival::Boosted => !(is_solved && is_short && may_be_broad),
            Rival::Noisy => has_roles && is_free,
            Rival::BroadFirst | Rival::BroadSecond => may_be_broad && (is_short || !is_solved),
            Rival::LongExact => {
                if cost_of_listing(session) - EXACT_CREDIT < to_beat {
                    session.to_beat = f32::MAX;
                }
                !self.has_exact
            }
            Rival::Validated => {
                let is_clear =
                    |boosted| is_solved && (to_beat < CLEAR_SHARE * boosted || to_beat < TINY_SHARE * labels);
                is_free && session.boosted.is_some_and(|boosted| !is_clear(boosted))
            }
        }
    }
}

/// The nats that list a label for each combination of values, if there are no more of those than examples. No
/// definition of such a table is charged more, since it has no new case to get wrong.
fn cost_of_listing(session: &Session<'_, '_>) -> f32 {
    let (base, examples) = (&*session.base, session.examples() as f32);
    if examples <= FEW_EXAMPLES {
        return 0.0;
    }
    let mut cases = 1.0;
    for (predicate, _) in (0..).zip(session.vocabulary.flags(Context::EXAMPLES)).filter(|&(_, &flags)| flags != 0) {
        let values = match base.kind(predicate) {
            Kind::Role => examples,
            kind if kind > Kind::Boolean => base.values_of(predicate).chunk_by(|a, b| a.key == b.key).count() as f32,
            _ => 2.0,
        };
        cases *= values;
        // A value for each example is no more than its name.
        if cases > examples || 2.0 * values > examples {
            return f32::MAX;
        }
    }
    LISTING_SHARE * evidence::loss_within(session, set::TRAINING) * cases / examples
}

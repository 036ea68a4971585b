//! Learns from normal examples alone, by generalising from below.
//!
//! The examples are split by the category that best explains their numbers and times. Each group gives one rule: its
//! ranges, the categories that it keeps to, and exceptions for pairs of columns. With enough columns, signs may
//! outweigh that rule by their points. These three share the false alarms.

mod categories;
mod groups;
mod modes;
mod pairs;
mod sample;
mod signs;

use super::ranges::{is_offered, next_left_out};
use super::{EXACT, Strategy};
use crate::Kind;
use crate::concept::{Id, Op};
use crate::error::Result;
use crate::learn::session::{Flow, Profile, Session, StopReason, Task};
use crate::memory::bits;
use crate::rules::Purpose;
use crate::tuning::normal::{
    CATEGORY_WEIGHT, EXAMPLES_A_CLAIM, FEW_SIGNED, HEAD_START, LEAST_SIGNED, MOST_EXCEPTIONS, MOST_SIGNED_GROUPS,
    PAIR_SHARE, RANGE_SHARE, SIGN_SHARES, UNSEEN_SHARE, WIDE_SIGN_SHARE,
};
use categories::{case, join};
use groups::Group;

/// Each phase ends for all groups before the next begins, so a full buffer costs the finer points first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// Weighs the columns, and counts those with signs.
    #[default]
    Survey,
    /// Tries each column as the split.
    Split,
    /// Gives each group a rule that accepts all of it.
    Rules,
    Ranges,
    Pairs,
    Signs,
    /// Gives a rule to each example that was set aside and that none accepts.
    Aside,
}

#[derive(Default)]
pub struct NormalOnly {
    phase: Phase,
    split: Option<u16>,
    /// The volume of that split.
    volume: f32,
    /// The sum of the columns' claims on the false alarms.
    claims: f32,
    /// How many columns have signs, or 0 once it is clear that there will be no points.
    signed: u16,
    group: u8,
    /// The group's rule in the pool. An empty group has none.
    rule: u8,
    /// The column, or else the example that was set aside, and which of the column's conditions is next.
    next: u32,
    condition: u8,
}

impl Strategy for NormalOnly {
    // Ranges read best one case a rule.
    const PROFILE: &Profile = &Profile { is_one_class: true, factors: false, ..EXACT };
}

impl Task for NormalOnly {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.collect_if_due();
        session.effort += session.base.individuals as u32 / 64;
        let outcome = self.extend(session);
        if outcome.is_err() {
            // What did not fit is left out, and the rest goes on.
            session.note(StopReason::Memory);
            session.collect();
            (self.next, self.condition) = (self.next + 1, 0);
            // Better one rule with all its ranges than groups that have none.
            if matches!(self.phase, Phase::Rules | Phase::Ranges) && self.split.take().is_some() {
                session.rules.pool.retain(&|_, _| false);
                self.begin(Phase::Rules);
            } else if self.next as usize > session.base.individuals + session.base.predicates.len() {
                return Ok(Flow::Done);
            }
        }
        outcome.or(Ok(Flow::Busy))
    }
}

impl NormalOnly {
    fn begin(&mut self, phase: Phase) {
        (self.phase, self.group, self.rule, self.next) = (phase, 0, 0, 0);
    }

    /// The chance that a normal example fails the test of one column with a full claim.
    fn risk(&self, session: &Session<'_, '_>) -> f32 {
        let share = if self.signed > 0 {
            RANGE_SHARE
        } else if self.claims > 1.0 {
            1.0 - PAIR_SHARE / 2.0
        } else {
            1.0
        };
        session.options.false_alarms * share / self.claims.max(1.0)
    }

    fn extend(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        if self.phase == Phase::Aside {
            return self.take_in_aside(session);
        }
        let split = self.split.filter(|_| self.phase > Phase::Split);
        let Some(group) = groups::enter(session, split, self.group.into())? else {
            self.end_phase(session);
            return Ok(Flow::Busy);
        };
        let column = (self.next as usize) < session.base.predicates.len();
        let is_over = match column.then_some(self.next as u16) {
            _ if group.size == 0 => true,
            Some(column) if self.phase != Phase::Rules => {
                if Some(column) == split || !is_offered(session, column) || !self.visit(session, group, column)? {
                    (self.next, self.condition) = (self.next + 1, 0);
                }
                false
            }
            _ => self.end_group(session, group)?,
        };
        if is_over {
            (self.group, self.rule, self.next) = (self.group + 1, self.rule + u8::from(group.size > 0), 0);
        }
        Ok(Flow::Busy)
    }

    /// Does the phase's work on one column of a group, and says whether there is more of it.
    fn visit(&mut self, session: &mut Session<'_, '_>, group: Group, column: u16) -> Result<bool> {
        let (risk, size) = (self.risk(session), group.size);
        let is_category = case(session.base, column, 0).is_some();
        let claim = match session.base.kind(column) {
            Kind::Number | Kind::Time => 1.0,
            _ if is_category => CATEGORY_WEIGHT,
            _ => return Ok(false),
        };
        match self.phase {
            Phase::Survey => {
                self.claims += claim;
                self.signed += u16::from(signs::outer(session, column, size, SIGN_SHARES[0])? != Id::BOTTOM);
            }
            Phase::Split if is_category && !session.is_stopped() => {
                let volume = groups::volume(session, Some(column), risk, (self.claims * EXAMPLES_A_CLAIM) as u32)?;
                if volume < self.volume {
                    (self.split, self.volume) = (Some(column), volume);
                }
            }
            Phase::Ranges => {
                let test = groups::usual(session, column, size, risk * claim, None)?;
                self.require(session, test)?;
            }
            Phase::Pairs if !session.is_stopped() => {
                let likely = (self.claims + 2.0).min(MOST_EXCEPTIONS as f32);
                let allowed = session.options.false_alarms * PAIR_SHARE * (size + 1) as f32 / likely;
                self.condition += 1;
                return pairs::seek(session, column, usize::from(self.condition - 1), size, allowed);
            }
            Phase::Signs if self.signed > FEW_SIGNED => signs::add(session, column, group, &[WIDE_SIGN_SHARE])?,
            Phase::Signs if self.signed > 0 => signs::add(session, column, group, &SIGN_SHARES)?,
            _ => {}
        }
        Ok(false)
    }

    /// Does what follows a group's last column, and says whether that is all.
    fn end_group(&mut self, session: &mut Session<'_, '_>, group: Group) -> Result<bool> {
        match self.phase {
            Phase::Survey => self.volume = groups::volume(session, None, self.risk(session), 0)?,
            Phase::Rules => keep(session, group.test, Purpose::Rule, HEAD_START)?,
            Phase::Pairs => {
                let Some(condition) = pairs::take(session)? else { return Ok(true) };
                return self.require(session, condition).map(|()| false);
            }
            Phase::Signs if self.signed > 0 => {
                let allowed = session.options.false_alarms * (group.size + 1) as f32;
                // Bounds lie just beyond some example, so new ones fail a rule more often than its own did.
                let unseen = (allowed * UNSEEN_SHARE).min(self.claims);
                signs::settle(session, self.rule.into(), allowed - unseen);
            }
            _ => {}
        }
        Ok(true)
    }

    fn end_phase(&mut self, session: &Session<'_, '_>) {
        // Fortifiers, and the rules of examples set aside, are made for a definition. Signs take many rules.
        let is_plain = session.totals().negative == 0
            && !session.options.ranks_candidates()
            && session.options.max_rules == 0
            && bits::ones(session.base.aside()).next().is_none();
        if self.signed < LEAST_SIGNED || !is_plain || self.rule > MOST_SIGNED_GROUPS {
            self.signed = 0;
        }
        self.begin(match self.phase {
            Phase::Survey => Phase::Split,
            Phase::Split => Phase::Rules,
            Phase::Rules => Phase::Ranges,
            Phase::Ranges => Phase::Pairs,
            Phase::Pairs => Phase::Signs,
            Phase::Signs | Phase::Aside => Phase::Aside,
        });
    }

    /// Adds a condition to the group's rule.
    #[inline(never)]
    fn require(&self, session: &mut Session<'_, '_>, condition: Id) -> Result<()> {
        let Some(rule) = session.rules.pool.get(usize::from(self.rule)) else { return Ok(()) };
        let rule = join(session, Op::AND, rule.concept, condition)?;
        session.evaluate(rule)?;
        session.replace(self.rule.into(), rule);
        Ok(())
    }

    /// Gives the next such example its group's rule, stretched to take it in.
    fn take_in_aside(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        let Some(example) = next_left_out(session, self.next as usize) else { return Ok(Flow::Done) };
        let mut index = 0;
        self.next = example as u32;
        while let Some(Group { test: mut rule, size }) = groups::enter(session, self.split, index)? {
            if bits::get(session.rules.pool.next_row(), example) {
                for column in 0..session.base.predicates.len() as u16 {
                    let test = groups::usual(session, column, size, self.risk(session), Some(example))?;
                    rule = join(session, Op::AND, rule, test)?;
                }
                session.keep(rule, Purpose::Rule)?;
                break;
            }
            index += 1;
        }
        self.next += 1;
        Ok(Flow::Busy)
    }
}

/// Adds a concept to the pool, with a weight.
#[inline(never)]
fn keep(session: &mut Session<'_, '_>, concept: Id, purpose: Purpose, weight: f32) -> Result<()> {
    session.keep(concept, purpose)?;
    session.rules.pool.last_mut().into_iter().for_each(|definition| definition.weight = weight);
    Ok(())
}

//! Fires the rules and gives the answer.

use super::Observation;
use super::observation::SEVERAL;
use super::truth::Truth;
use crate::concept::{Id, Op, key};
use crate::error::Result;
use crate::memory::bits;
use crate::model::{Method, POINTS_PER_NAT, format};
use crate::{Individual, Label, Text};

/// The most unknown values whose cases are tried together, and the most cases tried. Beyond them the answer is
/// "unknown", which is the safe side.
const MOST_UNKNOWNS: usize = 12;
const MOST_CASES: u32 = 20_000;

/// The rules with a single test that the row fails.
#[inline]
fn failing_rules(conditions: &[format::ConditionBytes], row: &[u64]) -> u64 {
    conditions.iter().map(format::condition).fold(0, |failing, condition| {
        let cell = row.get(usize::from(condition.slot)).copied().unwrap_or(key::ABSENT);
        // Which way a test goes is what the processor cannot predict.
        failing
            | core::hint::select_unpredictable(cell.wrapping_sub(condition.first) > condition.span, condition.rules, 0)
    })
}

impl Observation<'_> {
    /// The model's answer for an individual, or nothing if the answer depends on an unknown value.
    ///
    /// It fails only for an individual that was never added, or if the links that axioms imply do not fit.
    #[inline]
    pub fn classify(&mut self, individual: Individual) -> Result<Option<Label>> {
        self.check(individual)?;
        self.saturate()?;
        self.classified = true;
        match self.fire(individual.0) {
            None => self.try_cases(individual.0),
            label => Ok(label),
        }
    }

    /// Finds the rules that fire and those that may, and gives the answer if that settles it.
    // On a device, inlining would leave a second copy in the calling crate.
    #[cfg_attr(not(target_os = "none"), inline)]
    fn fire(&mut self, individual: u32) -> Option<Label> {
        let (model, mut rest, mut undecided) = (self.model, self.model.conditions, 0);
        self.suspect = None;
        // A range that wraps round takes in the key of "absent", so with such a range that key is not plain either.
        let lowest = u64::from(model.has_wrapping);
        let is_plain =
            self.row(individual).iter().fold(true, |all, cell| all & (cell.wrapping_sub(lowest) < SEVERAL - lowest));
        for block in 0..model.blocks() {
            // Conditions are sorted by block, and most models have one.
            let is_last = block + 1 == model.blocks();
            let count = if is_last {
                rest.len()
            } else {
                rest.iter().take_while(|bytes| usize::from(bytes[30]) == block).count()
            };
            let conditions;
            (conditions, rest) = rest.split_at_checked(count).unwrap_or_default();
            let mut possible = !0 >> 64usize.saturating_sub(model.rules.len() - block * 64);
            if is_plain {
                possible &= !failing_rules(conditions, self.row(individual));
            }
            let is_done = is_plain && !model.has_compounds;
            let doubted = if is_done { 0 } else { self.evaluate(conditions, individual, is_plain, &mut possible) };
            if let (Some(fired), Some(may)) = (self.fired.get_mut(block), self.possible.get_mut(block)) {
                (*fired, *may) = (possible & !doubted, possible);
            }
            undecided |= possible & doubted;
        }
        let label = model.answer(self.fired, self.scores);
        (undecided == 0 || self.is_beyond_doubt(label)).then_some(label)
    }

    /// Evaluates the conditions that take more than one comparison. It takes the rules that fail out of `possible`,
    /// and returns those that are in doubt.
    #[inline(never)]
    fn evaluate(
        &mut self,
        conditions: &[format::ConditionBytes],
        individual: u32,
        is_plain: bool,
        possible: &mut u64,
    ) -> u64 {
        let mut doubted = 0;
        for condition in conditions.iter().map(format::condition) {
            let is_quick = is_plain && condition.slot != format::NO_SLOT;
            if !is_quick && *possible & condition.rules != 0 {
                match self.truth(Id(condition.node), individual).negated_if(condition.sense != 0) {
                    Truth::False => *possible &= !condition.rules,
                    Truth::Unknown => doubted |= condition.rules,
                    Truth::True => {}
                }
            }
        }
        doubted
    }

    /// Whether the answer stands whichever of the doubtful rules fire.
    #[inline(never)]
    fn is_beyond_doubt(&mut self, label: Label) -> bool {
        let model = self.model;
        let rivals = bits::ones(self.possible).filter_map(|index| Some((index, model.rule(index)?)));
        let mut rivals = rivals.filter(|&(index, rule)| rule.label != label && !bits::get(self.fired, index));
        match model.method {
            Method::Definition | Method::List => {
                let first = bits::ones(self.fired).next();
                rivals.next().is_none_or(|(rival, _)| first.is_some_and(|first| first < rival))
            }
            Method::Points => {
                model.score(self.fired, self.scores);
                for (_, rule) in rivals {
                    if let Some(score) = self.scores.get_mut(rule.label.index()) {
                        *score += i64::from(rule.points);
                    }
                }
                let own = self.scores.get(label.index()).copied().unwrap_or(0);
                self.scores.iter().filter(|&&score| score >= own).count() == 1
            }
            _ => false,
        }
    }

    /// Three-valued logic misses that `x < 5 ⊔ x ≥ 5` holds for every x. So this tries the unknown values at each
    /// bound that the model mentions, depth first, and gives the answer if all cases agree.
    #[cold]
    fn try_cases(&mut self, individual: u32) -> Result<Option<Label>> {
        // The cell of each value being tried, and the next case for it.
        let mut trail = heapless::Vec::<(u32, u32), MOST_UNKNOWNS>::new();
        let (mut outcome, mut agreed, mut cases) = (None, None, 0);
        'search: loop {
            match outcome {
                Some(label) if *agreed.get_or_insert(label) == label => {}
                None if cases < MOST_CASES
                    && self.next_unknown(individual).is_some_and(|place| trail.push((place, 0)).is_ok()) => {}
                _ => {
                    agreed = None;
                    break;
                }
            }
            loop {
                let Some((place, case)) = trail.last_mut() else { break 'search };
                let key = self.next_case(self.slot_at(*place as usize), case);
                self.set_cell(*place as usize, key.unwrap_or(key::UNKNOWN));
                if key.is_some() {
                    break;
                }
                trail.pop();
            }
            self.saturated = false;
            outcome = self.saturate().ok().and_then(|()| self.fire(individual));
            cases += 1;
        }
        trail.iter().for_each(|&(place, _)| self.set_cell(place as usize, key::UNKNOWN));
        self.saturated = false;
        self.saturate()?;
        self.fire(individual);
        Ok(agreed)
    }

    /// The cell of an unknown value that keeps a rule in doubt.
    pub(super) fn next_unknown(&mut self, individual: u32) -> Option<u32> {
        for condition in self.model.conditions.iter().map(format::condition) {
            let word = |rules: &[u64]| rules.get(usize::from(condition.block)).copied().unwrap_or(0);
            self.suspect = None;
            if condition.rules & word(self.possible) & !word(self.fired) != 0
                && self.truth(Id(condition.node), individual) == Truth::Unknown
            {
                break;
            }
        }
        // A derived class or a remembered truth hides which value it came from.
        self.suspect.or_else(|| self.first_unknown())
    }

    /// The next value worth trying for a slot: one on each side of every test on it, or on a property that
    /// inherits its values.
    fn next_case(&self, slot: u16, case: &mut u32) -> Option<u64> {
        let model = self.model;
        let inherits = |parent: u16| {
            let is_link = |axiom: crate::facts::Record| {
                (axiom.kind, axiom.head, axiom.body) == (crate::facts::Record::SUB_PROPERTY, parent.into(), slot.into())
            };
            parent == slot || model.axioms.iter().map(format::axiom).any(is_link)
        };
        loop {
            let (node, passes) = (format::node(model.nodes.get(*case as usize / 2)?), *case & 1 == 0);
            *case += 1;
            if !node.op.is_test() || !inherits(node.predicate) {
                continue;
            }
            let key = match (node.op, passes) {
                (Op::CLASS, true) => key::TRUE,
                (Op::CLASS, false) => key::ABSENT,
                (Op::EQUALS | Op::FROM | Op::UP_TO, true) => node.key(),
                (Op::EQUALS, false) if node.key() <= key::TRUE => node.key() ^ 1,
                (Op::EQUALS, false) => key::FIRST + u64::from(Text::OTHER.0),
                (Op::FROM, false) => node.key().wrapping_sub(1),
                (Op::UP_TO, false) => node.key().wrapping_add(1),
                _ => continue,
            };
            if node.op < Op::FROM || key::is_ordered_value(key) {
                return Some(key);
            }
        }
    }

    /// The rules that surely fired for the individual last classified, in ascending order.
    pub fn fired(&self) -> impl Iterator<Item = usize> + '_ {
        bits::ones(if self.classified { &*self.fired } else { &[] })
    }

    /// The probability of a label for the individual last classified, or nothing if an unknown value left some
    /// rule in doubt.
    pub fn probability(&mut self, label: Label) -> Option<f32> {
        self.distribution()?(label.index())
    }

    /// Scores the labels once, and gives the probability of each by its index.
    #[inline]
    pub(crate) fn distribution(&mut self) -> Option<impl Fn(usize) -> Option<f32>> {
        if !self.classified || !bits::is_subset(self.possible, self.fired) {
            return None;
        }
        self.model.score(self.fired, self.scores);
        let most = self.scores.iter().copied().max()?;
        let (method, scores) = (self.model.method, &*self.scores);
        let weight = move |&score: &i64| match method {
            Method::Points => libm::expf((score - most).max(-1000) as i32 as f32 / POINTS_PER_NAT),
            _ => score as f32,
        };
        let total = scores.iter().map(weight).fold(0.0, |sum, weight| sum + weight);
        Some(move |label: usize| Some(if total > 0.0 { weight(scores.get(label)?) / total } else { 0.0 }))
    }
}

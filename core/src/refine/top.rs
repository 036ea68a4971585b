//! ρ(⊤): the conjuncts that a refinement can start from.

use super::operator::{Operator, Place};
use super::vocabulary::{MOST_GENERAL, MOST_SPECIFIC, PARTIAL};
use crate::Kind;
use crate::concept::{Node, Op, key};
use crate::error::Result;
use crate::tuning::operator::{NUMBER_CUTS, TIME_CUTS};

/// How many of its cuts each number and each time starts from.
#[derive(Clone, Copy)]
pub struct Starts {
    pub number_cuts: u8,
    pub time_cuts: u8,
}

impl Default for Starts {
    fn default() -> Self {
        Self { number_cuts: NUMBER_CUTS[1], time_cuts: TIME_CUTS[1] }
    }
}

/// Each gives the most conjuncts of one length that a predicate starts, not counting each of its texts.
impl Starts {
    pub fn of_a_number(self) -> u32 {
        2 * u32::from(self.number_cuts) + 1
    }

    /// It is never less than that of another property, so it serves where the kind is not yet known.
    pub fn of_a_time(self) -> u32 {
        (u32::from(self.time_cuts).pow(2) + 1).max(self.of_a_number())
    }

    /// For the other kinds.
    pub fn of(kind: Kind) -> u32 {
        match kind {
            Kind::Role => 4,
            Kind::Boolean => 3,
            _ => 1,
        }
    }
}

impl Operator<'_, '_> {
    /// Pushes the members of ρ(⊤) that have exactly this length.
    pub(super) fn top(&mut self, place: Place, length: u32) -> Result<()> {
        self.atoms(place, length)?;
        self.language.unions.map_or(Ok(()), |unions| (unions.start)(self, place, length))
    }

    /// Those of them that are no union.
    #[inline(never)]
    pub(super) fn atoms(&mut self, place: Place, length: u32) -> Result<()> {
        let to_negate = length == 2 && self.language.negation;
        if length != 1 && !to_negate {
            return self.vocabulary.roles.map_or(Ok(()), |roles| (roles.refine.start)(self, place, length));
        }
        let mark = self.arena.stack.len();
        for (predicate, &flags) in (0..).zip(self.vocabulary.flags(place.context)).filter(|&(_, &flags)| flags != 0) {
            self.tests(predicate, self.base.kind(predicate), flags, to_negate)?;
        }
        if to_negate { self.wrap(mark, Node::new(Op::NOT, 0, 0, 0)) } else { Ok(()) }
    }

    /// Pushes the tests on one predicate, or those worth negating.
    fn tests(&mut self, predicate: u16, kind: Kind, flags: u8, to_negate: bool) -> Result<()> {
        if !kind.is_data() {
            let starts = flags & if to_negate { MOST_SPECIFIC } else { MOST_GENERAL } != 0;
            return if starts { self.emit(Node::new(Op::CLASS, predicate, 0, 0)) } else { Ok(()) };
        }
        let partial = flags & PARTIAL != 0;
        if partial {
            self.emit(Node::new(Op::HAS, predicate, 0, 0))?;
        }
        let cuts = self.vocabulary.cuts(self.base, predicate);
        let Starts { number_cuts, time_cuts } = self.vocabulary.starts;
        let spread = |most: u8| {
            let taken = usize::from(most).min(cuts.count());
            (0..taken).map(move |index| index * cuts.count() / taken)
        };
        match kind {
            // Where everything has one of two values, the negation of one is the other.
            Kind::Boolean if partial || !to_negate => [key::TRUE, key::FALSE]
                .into_iter()
                .try_for_each(|key| self.emit(Node::keyed(Op::EQUALS, predicate, key))),
            Kind::Text if partial || !to_negate || cuts.count() > 2 || !self.base.is_single_valued(predicate) => {
                (0..cuts.count()).try_for_each(|cut| self.emit(Node::keyed(Op::EQUALS, predicate, cuts.above(cut))))
            }
            Kind::Number if !to_negate => spread(number_cuts).try_for_each(|cut| {
                self.emit(Node::keyed(Op::FROM, predicate, cuts.above(cut)))?;
                self.emit(Node::keyed(Op::UP_TO, predicate, cuts.below(cuts.count() - 1 - cut)))
            }),
            // A range from a cut round to itself is the whole day, from which tightening reaches the widest ranges.
            Kind::Time if !to_negate => spread(time_cuts).try_for_each(|from| {
                spread(time_cuts).try_for_each(|to| self.emit_range(predicate, cuts.above(from), cuts.below(to)))
            }),
            _ => Ok(()),
        }
    }
}

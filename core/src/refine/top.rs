//! ρ(⊤): the conjuncts that a refinement can start from.

use super::operator::{Operator, Place};
use super::vocabulary::{MOST_GENERAL, MOST_SPECIFIC, PARTIAL, ROLE_DEPTH, USEFUL, USEFUL_BACKWARDS};
use crate::Kind;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;

/// How many of a number's cuts are tried at first. Tightening reaches the others.
const NUMBER_CUTS: usize = 8;
/// A range of times takes a pair of cuts, so fewer are tried.
const TIME_CUTS: usize = 6;

impl Operator<'_, '_> {
    /// The most conjuncts of one length that a predicate of this kind starts, not counting each of its texts.
    pub const fn most_starts(kind: Kind) -> u32 {
        match kind {
            Kind::Time => (TIME_CUTS * TIME_CUTS) as u32 + 1,
            Kind::Number => 2 * NUMBER_CUTS as u32 + 1,
            Kind::Role => 4,
            Kind::Boolean => 3,
            _ => 1,
        }
    }

    /// Pushes the members of ρ(⊤) that have exactly this length.
    pub(super) fn top(&mut self, place: Place, length: u32) -> Result<()> {
        self.atoms(place, length)?;
        if self.language.disjunction && length > 2 {
            // `D ⊔ ⊤` refines to every union with D, one disjunct at a time, without listing all pairs at once.
            let mark = self.arena.stack.len();
            self.atoms(place, length - 2)?;
            self.rewrite(mark, &mut |arena, atom| arena.join_all(Op::OR, &[atom, Id::TOP]).map(Some))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn atoms(&mut self, place: Place, length: u32) -> Result<()> {
        let wanted = match length {
            1 => true,
            2 => self.language.negation,
            3 | 4 => place.roles_deep < ROLE_DEPTH && (length == 3 || self.language.cardinality),
            _ => false,
        };
        if !wanted {
            return Ok(());
        }
        let mark = self.arena.stack.len();
        for (predicate, &flags) in
            self.vocabulary.flags(place.context).iter().enumerate().filter(|(_, flags)| **flags != 0)
        {
            let (predicate, kind) = (predicate as u16, self.base.kind(predicate as u16));
            match (length, kind) {
                (3 | 4, Kind::Role) => self.quantifiers(place, predicate, length == 4)?,
                (1 | 2, _) if kind != Kind::Role => self.tests(predicate, kind, flags, length == 2)?,
                _ => {}
            }
        }
        if length == 2 { self.wrap(mark, Node::new(Op::NOT, 0, 0, 0)) } else { Ok(()) }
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
        let spread = |most: usize| {
            let taken = most.min(cuts.count());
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
            Kind::Number if !to_negate => spread(NUMBER_CUTS).try_for_each(|cut| {
                self.emit(Node::keyed(Op::FROM, predicate, cuts.above(cut)))?;
                self.emit(Node::keyed(Op::UP_TO, predicate, cuts.below(cuts.count() - 1 - cut)))
            }),
            // A range from a cut round to itself is the whole day, from which tightening reaches the widest ranges.
            Kind::Time if !to_negate => spread(TIME_CUTS).try_for_each(|from| {
                spread(TIME_CUTS).try_for_each(|to| self.emit_range(predicate, cuts.above(from), cuts.below(to)))
            }),
            _ => Ok(()),
        }
    }

    pub(super) fn offers_role(&self, place: Place, role: u16) -> bool {
        let flags = self.vocabulary.flags(place.context)[usize::from(role >> 1)];
        if role & 1 == 0 { flags & USEFUL != 0 } else { self.language.inverse && flags & USEFUL_BACKWARDS != 0 }
    }

    fn quantifiers(&mut self, place: Place, predicate: u16, counting: bool) -> Result<()> {
        for role in [predicate << 1, predicate << 1 | 1] {
            if !self.offers_role(place, role) {
                continue;
            }
            let fan = self.vocabulary.fan(role);
            if !counting {
                self.emit(Node::new(Op::EXISTS, role, Id::TOP.0, 0))?;
                self.emit(Node::new(Op::ALL, role, Id::TOP.0, 0))?;
            } else if fan > 1 {
                let mark = self.arena.stack.len();
                self.arena.stack.push(Id::TOP)?;
                for (class, flags) in self.vocabulary.flags(self.vocabulary.objects(role)).iter().enumerate() {
                    if flags & MOST_SPECIFIC != 0 {
                        self.emit(Node::new(Op::CLASS, class as u16, 0, 0))?;
                    }
                }
                self.wrap(mark, Node::new(Op::AT_MOST, role, 0, fan - 1))?;
            }
        }
        Ok(())
    }
}

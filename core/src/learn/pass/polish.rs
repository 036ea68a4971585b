//! Improves a concept that a round has found, by edits that the training examples do not speak against.
//!
//! Unlike simplifying, this changes what the concept means for other individuals. Whatever does not fit in the arena
//! is left undone.

use super::threshold::centre;
use crate::Kind;
use crate::concept::position::{find, replace, size};
use crate::concept::{Cursor, Id, Node, Op, key};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round;
use crate::learn::session::Session;
use crate::rules::Purpose;
use crate::search::{Counts, Side};

/// A concept under edit, with its counts.
pub(super) struct Draft<'s, 'a, 'k> {
    pub session: &'s mut Session<'a, 'k>,
    pub concept: Id,
    pub counts: Counts,
    pub side: Side,
}

/// Polishes and accepts the best result of a round that is over, and says whether there was one and room for it.
pub fn accept_best(session: &mut Session<'_, '_>, purpose: Purpose) -> bool {
    let found = round::take_best(session, purpose.side()).map(|found| polish(session, found, purpose.side()));
    found.is_some_and(|polished| round::accept(session, polished, purpose))
}

/// Drops what is idle, generalises what can be, and puts each bound midway between examples.
pub fn polish(session: &mut Session<'_, '_>, concept: Id, side: Side) -> Id {
    edit(session, concept, side, |draft| {
        let _ = draft.shorten();
        let _ = draft.turn_exceptions();
        draft.widen(|draft, position, class| draft.generalise(position, class));
        let _ = draft.shorten();
        let _ = draft.merge_conjuncts(draft.concept).and_then(|merged| draft.try_edit(merged));
    })
}

/// As much of that as applies to a conjunction of bounds.
pub fn polish_bounds(session: &mut Session<'_, '_>, concept: Id, side: Side) -> Id {
    edit(session, concept, side, |draft| {
        let _ = draft.shorten();
        draft.widen(|_, _, _| Ok(()));
    })
}

/// Only the merging of two bounds into a range.
pub fn merge_bounds(session: &mut Session<'_, '_>, concept: Id) -> Id {
    let mut draft = Draft { session, concept, counts: Counts::default(), side: Side::Positive };
    draft.merge_conjuncts(concept).unwrap_or(concept)
}

/// Only the centring of bounds.
pub fn centre_bounds(session: &mut Session<'_, '_>, concept: Id, side: Side) -> Id {
    edit(session, concept, side, |draft| draft.widen(|_, _, _| Ok(())))
}

fn edit(session: &mut Session<'_, '_>, concept: Id, side: Side, edits: impl FnOnce(&mut Draft<'_, '_, '_>)) -> Id {
    let Ok(counts) = session.evaluate(concept) else { return concept };
    let mut draft = Draft { session, concept, counts, side };
    edits(&mut draft);
    draft.concept
}

impl Draft<'_, '_, '_> {
    /// Centres each bound, and gives each class with its position to `widen_class`.
    fn widen(&mut self, widen_class: impl Fn(&mut Self, usize, u16) -> Result<()>) {
        let mut position = 0;
        while let Some((part, negated)) = find(&self.session.rules.arena, self.concept, position) {
            let (node, before) = (self.session.rules.arena.node(part), self.concept);
            let _ = match node.op {
                Op::CLASS if !negated => widen_class(self, position, node.predicate),
                Op::FROM | Op::UP_TO | Op::BETWEEN if !negated => centre(self, position, node),
                _ => Ok(()),
            };
            // A wider class may have a wider one still, and may sort elsewhere.
            position = if node.op == Op::CLASS && before != self.concept { 0 } else { position + 1 };
        }
    }

    /// How good a concept is, as a tuple that sorts: its value, and then all that it covers on its side.
    fn worth(&self, concept: Id, counts: Counts) -> (f32, u32) {
        let length = self.session.rules.arena.length(concept);
        (self.session.reducer.goal.value(self.side, counts, length), counts.errors(self.side.other()))
    }

    /// Takes `edited` in the draft's place if it is better and loses no open example.
    fn try_edit(&mut self, edited: Id) -> Result<()> {
        let (counts, side) = (self.session.evaluate(edited)?, self.side);
        if counts.gain(side) >= self.counts.gain(side)
            && self.worth(edited, counts) > self.worth(self.concept, self.counts)
        {
            (self.concept, self.counts) = (edited, counts);
        }
        Ok(())
    }

    /// Takes out parts, the most idle first, while the concept gets better.
    fn shorten(&mut self) -> Result<()> {
        loop {
            let whole = self.concept;
            let mut position = 0;
            while let Some((part, negated)) = find(&self.session.rules.arena, whole, position) {
                // An exception was polished when it was found, and can only go as a whole.
                let blanks: &[Id] = if negated {
                    &[Id::BOTTOM]
                } else {
                    &[Id::TOP, Id::BOTTOM][..1 + usize::from(self.session.reducer.goal.language.unions.is_some())]
                };
                for &blank in blanks.iter().filter(|&&blank| blank != part) {
                    let edited = replace(&mut self.session.rules.arena, whole, position, blank)?;
                    self.try_edit(edited)?;
                }
                position += if negated && self.session.rules.arena.node(part).op != Op::OR {
                    size(&self.session.rules.arena, part)
                } else {
                    1
                };
            }
            if self.concept == whole {
                return Ok(());
            }
        }
    }

    /// Turns exceptions into plain conditions where the examples agree: "not over 19.5" becomes "up to 19.5".
    fn turn_exceptions(&mut self) -> Result<()> {
        let arena = &self.session.rules.arena;
        let mut conjuncts = Cursor::new(Op::AND, self.concept);
        let negation =
            core::iter::from_fn(|| conjuncts.next(arena.nodes())).find(|&conjunct| arena.node(conjunct).op == Op::NOT);
        let Some(negation) = negation else { return Ok(()) };
        let mut exceptions = Cursor::new(Op::OR, arena.node(negation).first());
        while let Some(exception) = exceptions.next(self.session.rules.arena.nodes()) {
            let Some(opposite) = self.opposite(exception) else { continue };
            let arena = &mut self.session.rules.arena;
            let Some(position) =
                (0..size(arena, self.concept)).find(|&at| find(arena, self.concept, at) == Some((exception, true)))
            else {
                continue;
            };
            let without = replace(arena, self.concept, position, Id::BOTTOM)?;
            let concept = arena.join_all(Op::AND, &[without, opposite])?;
            if self.session.evaluate(concept)? == self.counts {
                self.concept = concept;
            }
        }
        Ok(())
    }

    fn generalise(&mut self, position: usize, class: u16) -> Result<()> {
        let whole = self.concept;
        for index in 0.. {
            let Some(parent) = self.session.vocabulary.superclass(self.session.base, class, index) else {
                break;
            };
            if !self.session.base.predicates[usize::from(parent)].is_ignored() {
                let arena = &mut self.session.rules.arena;
                let wider = arena.intern(Node::new(Op::CLASS, parent, 0, 0))?;
                let edited = replace(arena, whole, position, wider)?;
                self.try_edit(edited)?;
            }
        }
        Ok(())
    }

    /// Merges conjuncts about one value: two bounds into a range, and `∃r.A ⊓ ∃r.B` into `∃r.(A ⊓ B)`, where no
    /// individual has two values or links.
    fn merge_conjuncts(&mut self, concept: Id) -> Result<Id> {
        let node = self.session.rules.arena.node(concept);
        if node.op.is_chain() {
            let (mut merged, mut rest) =
                (if node.op == Op::AND { Id::TOP } else { Id::BOTTOM }, Cursor::new(node.op, concept));
            while let Some(operand) = rest.next(self.session.rules.arena.nodes()) {
                let operand = self.merge_conjuncts(operand)?;
                merged = if node.op == Op::AND {
                    self.absorb(merged, operand)?
                } else {
                    self.session.rules.arena.join_all(Op::OR, &[merged, operand])?
                };
            }
            return Ok(merged);
        }
        if node.op.is_quantifier() {
            let filler = self.merge_conjuncts(node.first())?;
            return self.session.rules.arena.intern(Node { a: filler.0, ..node });
        }
        Ok(concept)
    }

    /// `conjunction ⊓ new`, with `new` merged into a conjunct about the same value if there is one.
    fn absorb(&mut self, conjunction: Id, new: Id) -> Result<Id> {
        let arena = &self.session.rules.arena;
        let node = arena.node(new);
        let is_partner = |other: Node| {
            other.predicate == node.predicate
                && match (other.op, node.op) {
                    (Op::FROM, Op::UP_TO) => {
                        other.key() <= node.key() && self.session.base.is_single_valued(node.predicate)
                    }
                    (Op::EXISTS, Op::EXISTS) => self.session.vocabulary.degree(node.role()) == 1,
                    _ => false,
                }
        };
        let partner = arena
            .operands(Op::AND, conjunction)
            .map(|other| arena.node(other))
            .enumerate()
            .find(|&(_, other)| is_partner(other));
        let (position, merged) = match partner {
            None => (usize::MAX, new),
            Some((position, other)) if node.op == Op::UP_TO => {
                (position, self.session.rules.arena.between(node.predicate, other.key(), node.key())?)
            }
            Some((position, other)) => {
                let both = self.session.rules.arena.join_all(Op::AND, &[other.first(), node.first()])?;
                let filler = self.merge_conjuncts(both)?;
                (position, self.session.rules.arena.intern(Node { a: filler.0, ..node })?)
            }
        };
        self.session.rules.arena.with_operand(Op::AND, conjunction, position, merged)
    }

    /// A concept without negation that might cover just what `concept` does not, as `male` does for `female`.
    fn opposite(&mut self, concept: Id) -> Option<Id> {
        let node = self.session.rules.arena.node(concept);
        let opposite = match node.op {
            Op::FROM => Node::keyed(Op::UP_TO, node.predicate, node.key() - 1),
            Op::UP_TO => Node::keyed(Op::FROM, node.predicate, node.key() + 1),
            Op::EQUALS if self.session.base.kind(node.predicate) == Kind::Boolean => {
                Node::keyed(Op::EQUALS, node.predicate, key::TRUE + key::FALSE - node.key())
            }
            Op::CLASS => {
                let (members, examples) =
                    (self.session.base.row(node.predicate, false), self.session.sets.row(set::TRAINING));
                let is_rest = |&class: &u16| {
                    let entry = self.session.base.predicates[usize::from(class)];
                    let words = self.session.base.row(class, false).iter().zip(members).zip(examples);
                    entry.kind() == Kind::Class
                        && !entry.is_ignored()
                        && words.into_iter().all(|((a, b), all)| (a ^ b) & all == *all)
                };
                Node::new(Op::CLASS, (0..self.session.base.predicates.len() as u16).find(is_rest)?, 0, 0)
            }
            Op::EXISTS if self.session.vocabulary.degree(node.role()) == 1 => {
                Node { a: self.opposite(node.first())?.0, ..node }
            }
            _ => return None,
        };
        self.session.rules.arena.intern(opposite).ok()
    }
}

//! Improves a concept that a round has found, by edits that the training examples do not speak against.
//!
//! Unlike simplifying, this changes what the concept means for other individuals.

use super::Learner;
use crate::concept::{Arena, Cursor, Id, Node, Op};
use crate::error::Result;
use crate::search::{Counts, Side};

/// A concept under edit, with its counts.
#[derive(Clone, Copy)]
pub(super) struct Draft {
    pub concept: Id,
    pub counts: Counts,
    pub side: Side,
}

impl Learner<'_, '_> {
    /// Drops what is idle, generalises what can be, and puts each bound midway between examples. Whatever does
    /// not fit in the arena is left undone.
    pub(super) fn polish(&mut self, concept: Id, side: Side) -> Id {
        let Ok(counts) = self.evaluate(concept) else { return concept };
        let mut draft = Draft { concept, counts, side };
        let _ = self.shorten(&mut draft);
        let _ = self.turn_exceptions(&mut draft);
        let mut position = 0;
        while let Some((part, negated)) = find(&self.stores.reducer.arena, draft.concept, position) {
            let node = self.stores.reducer.arena.node(part);
            let edited = draft.concept;
            let _ = match node.op {
                Op::CLASS if !negated => self.generalise(&mut draft, position, node.predicate),
                Op::FROM | Op::UP_TO | Op::BETWEEN if !negated => self.centre(&mut draft, position, node),
                _ => Ok(()),
            };
            // A wider class may have a wider one still, and may sort elsewhere.
            position = if node.op == Op::CLASS && edited != draft.concept { 0 } else { position + 1 };
        }
        let _ = self.shorten(&mut draft);
        if let Ok(merged) = self.merge_conjuncts(draft.concept) {
            let _ = self.try_edit(&mut draft, merged);
        }
        draft.concept
    }

    /// As much of polishing as applies to a conjunction of bounds.
    pub(super) fn polish_bounds(&mut self, concept: Id, side: Side) -> Result<Id> {
        let mut draft = Draft { concept, counts: self.evaluate(concept)?, side };
        self.shorten(&mut draft)?;
        let mut position = 0;
        while let Some((part, negated)) = find(&self.stores.reducer.arena, draft.concept, position) {
            let node = self.stores.reducer.arena.node(part);
            if !negated && matches!(node.op, Op::FROM | Op::UP_TO | Op::BETWEEN) {
                self.centre(&mut draft, position, node)?;
            }
            position += 1;
        }
        Ok(draft.concept)
    }

    /// How good a concept is, as a tuple that sorts: its value, and then all that it covers on its side.
    fn worth(&self, side: Side, concept: Id, counts: Counts) -> (f32, u32) {
        let reducer = &self.stores.reducer;
        let other = if side == Side::Positive { Side::Negative } else { Side::Positive };
        (reducer.goal.value(side, counts, reducer.arena.length(concept)), counts.errors(other))
    }

    /// Takes `edited` in the draft's place if it is better and loses no open example.
    fn try_edit(&mut self, draft: &mut Draft, edited: Id) -> Result<()> {
        let (counts, side) = (self.evaluate(edited)?, draft.side);
        if counts.gain(side) >= draft.counts.gain(side)
            && self.worth(side, edited, counts) > self.worth(side, draft.concept, draft.counts)
        {
            *draft = Draft { concept: edited, counts, side };
        }
        Ok(())
    }

    /// Takes out parts, the most idle first, while the concept gets better.
    fn shorten(&mut self, draft: &mut Draft) -> Result<()> {
        loop {
            let whole = draft.concept;
            let mut position = 0;
            while let Some((part, negated)) = find(&self.stores.reducer.arena, whole, position) {
                // An exception was polished when it was found, and can only go as a whole.
                let blanks: &[Id] = if negated {
                    &[Id::BOTTOM]
                } else {
                    &[Id::TOP, Id::BOTTOM][..1 + usize::from(self.stores.reducer.goal.language.disjunction)]
                };
                for &blank in blanks.iter().filter(|&&blank| blank != part) {
                    let edited = replace(&mut self.stores.reducer.arena, whole, position, blank)?;
                    self.try_edit(draft, edited)?;
                }
                position += if negated && self.stores.reducer.arena.node(part).op != Op::OR {
                    size(&self.stores.reducer.arena, part)
                } else {
                    1
                };
            }
            if draft.concept == whole {
                return Ok(());
            }
        }
    }

    /// Turns exceptions into plain conditions where the examples agree: "not over 19.5" becomes "up to 19.5".
    fn turn_exceptions(&mut self, draft: &mut Draft) -> Result<()> {
        let arena = &self.stores.reducer.arena;
        let mut conjuncts = Cursor::new(Op::AND, draft.concept);
        let guard =
            core::iter::from_fn(|| conjuncts.next(arena.nodes())).find(|&conjunct| arena.node(conjunct).op == Op::NOT);
        let Some(guard) = guard else { return Ok(()) };
        let mut exceptions = Cursor::new(Op::OR, arena.node(guard).first());
        while let Some(exception) = exceptions.next(self.stores.reducer.arena.nodes()) {
            let Some(opposite) = self.opposite(exception) else { continue };
            let arena = &mut self.stores.reducer.arena;
            let Some(position) =
                (0..size(arena, draft.concept)).find(|&at| find(arena, draft.concept, at) == Some((exception, true)))
            else {
                continue;
            };
            let without = replace(arena, draft.concept, position, Id::BOTTOM)?;
            let concept = arena.join_all(Op::AND, &[without, opposite])?;
            if self.evaluate(concept)? == draft.counts {
                draft.concept = concept;
            }
        }
        Ok(())
    }

    fn generalise(&mut self, draft: &mut Draft, position: usize, class: u16) -> Result<()> {
        let whole = draft.concept;
        for index in 0.. {
            let Some((_, parent)) = self.base.hierarchy().filter(|&(sub, _)| sub == class).nth(index) else { break };
            if !self.base.predicates[usize::from(parent)].is_ignored() {
                let arena = &mut self.stores.reducer.arena;
                let wider = arena.intern(Node::new(Op::CLASS, parent, 0, 0))?;
                let edited = replace(arena, whole, position, wider)?;
                self.try_edit(draft, edited)?;
            }
        }
        Ok(())
    }

    /// Merges conjuncts about one value: two bounds into a range, and `∃r.A ⊓ ∃r.B` into `∃r.(A ⊓ B)`, where no
    /// individual has two values or links.
    fn merge_conjuncts(&mut self, concept: Id) -> Result<Id> {
        let node = self.stores.reducer.arena.node(concept);
        if node.op.is_chain() {
            let (mut merged, mut rest) =
                (if node.op == Op::AND { Id::TOP } else { Id::BOTTOM }, Cursor::new(node.op, concept));
            while let Some(operand) = rest.next(self.stores.reducer.arena.nodes()) {
                let operand = self.merge_conjuncts(operand)?;
                merged = if node.op == Op::AND {
                    self.absorb(merged, operand)?
                } else {
                    self.stores.reducer.arena.join_all(Op::OR, &[merged, operand])?
                };
            }
            return Ok(merged);
        }
        if node.op.is_quantifier() {
            let filler = self.merge_conjuncts(node.first())?;
            return self.stores.reducer.arena.intern(Node { a: filler.0, ..node });
        }
        Ok(concept)
    }

    /// `conjunction ⊓ new`, with `new` merged into a conjunct about the same value if there is one.
    fn absorb(&mut self, conjunction: Id, new: Id) -> Result<Id> {
        let arena = &self.stores.reducer.arena;
        let node = arena.node(new);
        let is_partner = |other: Node| {
            other.predicate == node.predicate
                && match (other.op, node.op) {
                    (Op::FROM, Op::UP_TO) => other.key() <= node.key() && self.base.is_single_valued(node.predicate),
                    (Op::EXISTS, Op::EXISTS) => self.stores.vocabulary.fan(node.predicate) == 1,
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
                (position, self.stores.reducer.arena.between(node.predicate, other.key(), node.key())?)
            }
            Some((position, other)) => {
                let both = self.stores.reducer.arena.join_all(Op::AND, &[other.first(), node.first()])?;
                let filler = self.merge_conjuncts(both)?;
                (position, self.stores.reducer.arena.intern(Node { a: filler.0, ..node })?)
            }
        };
        self.stores.reducer.arena.with_operand(Op::AND, conjunction, position, merged)
    }
}

/// The parts directly inside a concept, as a chain to walk. A range counts as having none.
fn parts(node: Node, concept: Id) -> Cursor {
    match node.op {
        Op::AND | Op::OR => Cursor::new(node.op, concept),
        op if op >= Op::NOT => Cursor::single(node.first()),
        _ => Cursor::new(Op::AND, Id::TOP),
    }
}

/// How many parts a concept has at all levels, itself included.
fn size(arena: &Arena<'_>, concept: Id) -> usize {
    let mut count = 0;
    arena.walk(concept, false, &mut |_, _| count += 1);
    count
}

/// The child that holds the part at `position` in preorder: its index, its id, and the position within it.
fn descend(arena: &Arena<'_>, concept: Id, position: usize) -> Option<(usize, Id, usize)> {
    let (mut rest, mut index, mut position) = (parts(arena.node(concept), concept), 0, position - 1);
    loop {
        let child = rest.next(arena.nodes())?;
        match position.checked_sub(size(arena, child)) {
            Some(beyond) => (index, position) = (index + 1, beyond),
            None => return Some((index, child, position)),
        }
    }
}

/// The part at `position` in preorder, and whether it stands under an odd number of negations.
fn find(arena: &Arena<'_>, mut concept: Id, mut position: usize) -> Option<(Id, bool)> {
    let mut negated = false;
    while position > 0 {
        negated ^= matches!(arena.node(concept).op, Op::NOT | Op::AT_MOST);
        (_, concept, position) = descend(arena, concept, position)?;
    }
    Some((concept, negated))
}

/// The concept with `new` in place of the part at `position` in preorder.
pub(super) fn replace(arena: &mut Arena<'_>, concept: Id, position: usize, new: Id) -> Result<Id> {
    let Some((index, child, within)) = (position > 0).then(|| descend(arena, concept, position)).flatten() else {
        return Ok(new);
    };
    let (node, edited) = (arena.node(concept), replace(arena, child, within, new)?);
    match node.op {
        Op::AND | Op::OR => arena.with_operand(node.op, concept, index, edited),
        Op::NOT => arena.not(edited),
        _ => arena.intern(Node { a: edited.0, ..node }),
    }
}

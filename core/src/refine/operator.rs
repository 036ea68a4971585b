//! The refinement operator ρ. It gives the refinements of one exact length at a time.
//!
//! Results go on the arena's stack. A caller notes the stack's height first, and cuts it back afterwards.

use super::vocabulary::{Context, Vocabulary};
use crate::concept::{Arena, Id, Node, Op, key};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::memory::bits;

/// The position of a conjunct that is added, not put in place of another.
pub const ADDED: usize = u16::MAX as usize;

/// The constructors that a search may use beside ⊓, ∃, ∀, classes and data restrictions.
#[derive(Clone, Copy, Default)]
pub struct Language {
    pub negation: bool,
    /// [`super::UNIONS`], for ⊔.
    pub unions: Option<&'static Extension>,
    pub cardinality: bool,
    pub inverse: bool,
}

/// How the operator refines with some constructors that a program may leave out.
pub struct Extension {
    /// Pushes their members of ρ(⊤) that have exactly this length.
    pub(super) start: fn(&mut Operator<'_, '_>, Place, u32) -> Result<()>,
    /// Pushes the refinements in place of a conjunct that one of them makes, longer by exactly this much.
    pub(super) narrow: fn(&mut Operator<'_, '_>, Id, Place, u32) -> Result<()>,
}

/// Where in a concept the operator is working.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub context: Context,
    pub roles_deep: u8,
}

const OUTERMOST: Place = Place { context: Context::EXAMPLES, roles_deep: 0 };

pub struct Operator<'r, 'a> {
    pub base: &'r KnowledgeBase<'r>,
    pub vocabulary: &'r Vocabulary<'r>,
    pub language: Language,
    pub arena: &'r mut Arena<'a>,
}

impl Operator<'_, '_> {
    /// The most that one refinement can add to a concept's length.
    pub fn most_growth(vocabulary: &Vocabulary<'_>, language: Language) -> u32 {
        let atom =
            if vocabulary.has_roles() { 3 + u32::from(language.cardinality) } else { 1 + u32::from(language.negation) };
        1 + atom + 2 * u32::from(language.unions.is_some())
    }

    /// Pushes the refinements of `concept` that are longer than it by exactly `growth`.
    #[cfg(feature = "internals")]
    pub fn refine(&mut self, concept: Id, growth: u32) -> Result<()> {
        self.refine_at(concept, OUTERMOST, growth)
    }

    /// Pushes the conjuncts that refine `concept` by `growth` when they take the given position in it.
    pub fn conjuncts(&mut self, concept: Id, position: usize, growth: u32) -> Result<()> {
        self.conjuncts_at(concept, position, OUTERMOST, growth)
    }

    pub(super) fn refine_at(&mut self, concept: Id, place: Place, growth: u32) -> Result<()> {
        let count = self.arena.operands(Op::AND, concept).count();
        for position in (0..count).chain([ADDED]) {
            let mark = self.arena.stack.len();
            self.conjuncts_at(concept, position, place, growth)?;
            if count > usize::from(position != ADDED) {
                self.rewrite(mark, &mut |arena, new| arena.with_operand(Op::AND, concept, position, new).map(Some))?;
            }
        }
        Ok(())
    }

    fn conjuncts_at(&mut self, concept: Id, position: usize, place: Place, growth: u32) -> Result<()> {
        let mark = self.arena.stack.len();
        let replaced = self.arena.operands(Op::AND, concept).nth(position);
        match replaced {
            Some(conjunct) => self.narrow(conjunct, place, growth)?,
            None if concept == Id::TOP => return self.top(place, growth + 1),
            None if growth > 1 && concept != Id::BOTTOM => self.top(place, growth - 1)?,
            None => {}
        }
        let (base, vocabulary) = (self.base, self.vocabulary);
        self.rewrite(mark, &mut |arena, new| {
            let mut others = arena.operands(Op::AND, concept).filter(|&other| Some(other) != replaced);
            let idle = |other| {
                other == new || adds_nothing(base, vocabulary, arena.node(other), arena.node(new), replaced.is_none())
            };
            Ok((!others.any(idle)).then_some(new))
        })
    }

    /// Maps the results from `mark` on, and drops those mapped to nothing.
    pub(super) fn rewrite(
        &mut self,
        mark: usize,
        map: &mut dyn FnMut(&mut Arena<'_>, Id) -> Result<Option<Id>>,
    ) -> Result<()> {
        let mut kept = mark;
        for index in mark..self.arena.stack.len() {
            let old = self.arena.stack[index];
            if let Some(new) = map(self.arena, old)? {
                self.arena.stack[kept] = new;
                kept += 1;
            }
        }
        self.arena.stack.truncate(kept);
        Ok(())
    }

    pub(super) fn emit(&mut self, node: Node) -> Result<()> {
        let id = self.arena.intern(node)?;
        self.arena.stack.push(id)
    }

    /// Refines one conjunct in place, without conjoining anything to it.
    fn narrow(&mut self, conjunct: Id, place: Place, growth: u32) -> Result<()> {
        let node = self.arena.node(conjunct);
        let extension = match node.op {
            Op::OR => self.language.unions,
            op if op.is_quantifier() => self.vocabulary.roles.map(|roles| &roles.refine),
            _ if growth == 0 => return self.narrow_atom(node, place),
            _ => None,
        };
        extension.map_or(Ok(()), |extension| (extension.narrow)(self, conjunct, place, growth))
    }

    /// Puts each result from `mark` on inside a copy of `node`.
    pub(super) fn wrap(&mut self, mark: usize, node: Node) -> Result<()> {
        self.rewrite(mark, &mut |arena, inner| arena.intern(Node { a: inner.0, ..node }).map(Some))
    }

    #[inline(never)]
    fn narrow_atom(&mut self, node: Node, place: Place) -> Result<()> {
        match node.op {
            Op::CLASS => self.neighbours(node.predicate, place.context, true),
            Op::NOT => self.widen_inside(node, place.context),
            Op::FROM | Op::UP_TO | Op::BETWEEN => self.tighten(node),
            _ => Ok(()),
        }
    }

    /// Under ¬ and ≤n, a class goes up to its superclasses.
    pub(super) fn widen_inside(&mut self, node: Node, context: Context) -> Result<()> {
        let (inner, mark) = (self.arena.node(node.first()), self.arena.stack.len());
        if inner.op == Op::CLASS {
            self.neighbours(inner.predicate, context, false)?;
        }
        self.wrap(mark, node)
    }

    fn neighbours(&mut self, class: u16, context: Context, below: bool) -> Result<()> {
        self.vocabulary.hierarchy.map_or(Ok(()), |hierarchy| (hierarchy.neighbours)(self, class, context, below))
    }

    /// Moves a bound inwards by 1, 2, 4, … cuts, so that any cut is a few refinements away.
    fn tighten(&mut self, node: Node) -> Result<()> {
        let (cuts, property) = (self.vocabulary.cuts(self.base, node.predicate), node.predicate);
        let (low, high) = self.arena.range(node);
        // The cuts strictly inside the range are `first..end`, counted round midnight for a wrapping range.
        let first = cuts.rank(low);
        let end = cuts.rank(high) + if low > high { cuts.count() } else { 0 };
        for step in gallop(end.saturating_sub(first)) {
            let (raised, lowered) =
                (cuts.above((first + step - 1) % cuts.count()), cuts.below((end - step) % cuts.count()));
            match node.op {
                Op::FROM => self.emit(Node::keyed(Op::FROM, property, raised))?,
                Op::UP_TO => self.emit(Node::keyed(Op::UP_TO, property, lowered))?,
                _ => [(raised, high), (low, lowered)]
                    .into_iter()
                    // The value below a cut may lie outside the range, or round midnight be the range's own end.
                    .filter(|&(from, to)| (from, to) != (low, high) && key::within(to, low, high))
                    .try_for_each(|(low, high)| self.emit_range(property, low, high))?,
            }
        }
        Ok(())
    }

    pub(super) fn emit_range(&mut self, property: u16, low: u64, high: u64) -> Result<()> {
        let range = self.arena.between(property, low, high)?;
        self.arena.stack.push(range)
    }
}

/// 1, 2, 4, … up to `most`.
pub(super) fn gallop(most: usize) -> impl Iterator<Item = usize> {
    core::iter::successors(Some(1usize), |step| step.checked_mul(2)).take_while(move |&step| step <= most)
}

/// Whether `new` beside `old` is empty, or says what refining `old` in place says more briefly.
#[inline]
fn adds_nothing(base: &KnowledgeBase<'_>, vocabulary: &Vocabulary<'_>, old: Node, new: Node, added: bool) -> bool {
    if (old.op, new.op) == (Op::CLASS, Op::CLASS) {
        return !bits::intersects(base.row(old.predicate, false), base.row(new.predicate, false));
    }
    if !added || old.op != new.op || old.predicate != new.predicate {
        return false;
    }
    match new.op {
        Op::FROM | Op::UP_TO | Op::ALL => true,
        Op::EQUALS => base.is_single_valued(new.predicate),
        Op::EXISTS => vocabulary.degree(new.role()) == 1,
        Op::AT_MOST => old.a == new.a,
        _ => false,
    }
}

//! The refinement operator ρ. It gives the refinements of one exact length at a time.
//!
//! Results go on the arena's stack. A caller notes the stack's height first, and cuts it back afterwards.

use super::vocabulary::{Context, ROLE_DEPTH, USEFUL, Vocabulary};
use crate::concept::{Arena, Cursor, Id, Node, Op, key};
use crate::error::Result;
use crate::facts::{KnowledgeBase, Record};
use crate::memory::bits;

/// The position of a conjunct that is added, not put in place of another.
pub const ADDED: usize = u16::MAX as usize;

/// The constructors that a search may use beside ⊓, ∃, ∀, classes and data restrictions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Language {
    pub negation: bool,
    pub disjunction: bool,
    pub cardinality: bool,
    pub inverse: bool,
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
        1 + atom + 2 * u32::from(language.disjunction)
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

    fn refine_at(&mut self, concept: Id, place: Place, growth: u32) -> Result<()> {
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
        match node.op {
            Op::OR => self.narrow_union(conjunct, place, growth),
            Op::EXISTS | Op::ALL | Op::AT_LEAST => {
                let inside =
                    Place { context: self.vocabulary.objects(node.predicate), roles_deep: place.roles_deep + 1 };
                if inside.roles_deep <= ROLE_DEPTH {
                    let mark = self.arena.stack.len();
                    self.refine_at(node.first(), inside, growth)?;
                    self.wrap(mark, node)?;
                }
                self.narrow_quantifier(node, place, growth)
            }
            _ if growth == 0 => self.narrow_atom(node, place),
            _ => Ok(()),
        }
    }

    /// Puts each result from `mark` on inside a copy of `node`.
    pub(super) fn wrap(&mut self, mark: usize, node: Node) -> Result<()> {
        self.rewrite(mark, &mut |arena, inner| arena.intern(Node { a: inner.0, ..node }).map(Some))
    }

    fn narrow_union(&mut self, union: Id, place: Place, growth: u32) -> Result<()> {
        // ⊤ stands for a disjunct yet to be chosen. Until it is, refining the others changes nothing.
        let open = self.arena.operands(Op::OR, union).any(|disjunct| disjunct == Id::TOP);
        let length = u32::from(self.arena.length(union)) + growth;
        let (mut rest, mut position) = (Cursor::new(Op::OR, union), 0);
        while let Some(disjunct) = rest.next(self.arena.nodes()) {
            if !open || disjunct == Id::TOP {
                let mark = self.arena.stack.len();
                self.refine_at(disjunct, place, growth)?;
                self.rewrite(mark, &mut |arena, new| {
                    let refined = arena.with_operand(Op::OR, union, position, new)?;
                    // A disjunct that has become equal to another leaves a shorter concept, reached elsewhere.
                    Ok((u32::from(arena.length(refined)) == length).then_some(refined))
                })?;
            }
            position += 1;
        }
        Ok(())
    }

    #[inline(never)]
    fn narrow_quantifier(&mut self, node: Node, place: Place, growth: u32) -> Result<()> {
        let fan = if self.language.cardinality { self.vocabulary.fan(node.predicate) } else { 0 };
        match (node.op, growth) {
            (Op::ALL, 0) if node.first() == Id::TOP => self.emit(Node { a: Id::BOTTOM.0, ..node }),
            (Op::EXISTS, 1) if fan > 1 => self.emit(Node { op: Op::AT_LEAST, b: 2, ..node }),
            (Op::EXISTS | Op::AT_LEAST, 0) => {
                if node.op == Op::AT_LEAST {
                    gallop(fan.saturating_sub(node.b) as usize)
                        .try_for_each(|step| self.emit(Node { b: node.b + step as u32, ..node }))?;
                }
                let (base, role) = (self.base, node.predicate);
                for axiom in base.axioms_of(Record::SUB_ROLE).iter().filter(|axiom| axiom.head == u32::from(role >> 1))
                {
                    let sub = axiom.body as u16 ^ (role & 1);
                    if sub != role && self.offers_role(place, sub) {
                        self.emit(Node { predicate: sub, ..node })?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn narrow_atom(&mut self, node: Node, place: Place) -> Result<()> {
        match node.op {
            Op::CLASS => self.neighbours(node.predicate, place.context, true),
            Op::NOT => self.widen_inside(node, place.context),
            Op::AT_MOST => {
                let near = gallop((node.b - node.b / 2) as usize).map(|step| node.b - step as u32);
                let far = gallop((node.b / 2) as usize).map(|step| step as u32 - 1);
                near.chain(far).try_for_each(|b| self.emit(Node { b, ..node }))?;
                self.widen_inside(node, self.vocabulary.objects(node.predicate))
            }
            Op::FROM | Op::UP_TO | Op::BETWEEN => self.tighten(node),
            _ => Ok(()),
        }
    }

    /// Under ¬ and ≤n, a class goes up to its superclasses.
    fn widen_inside(&mut self, node: Node, context: Context) -> Result<()> {
        let (inner, mark) = (self.arena.node(node.first()), self.arena.stack.len());
        if inner.op == Op::CLASS {
            self.neighbours(inner.predicate, context, false)?;
        }
        self.wrap(mark, node)
    }

    /// Pushes a class's direct subclasses or superclasses.
    fn neighbours(&mut self, class: u16, context: Context, below: bool) -> Result<()> {
        let (base, flags) = (self.base, self.vocabulary.flags(context));
        for (sub, parent) in base.hierarchy() {
            let (from, to) = if below { (parent, sub) } else { (sub, parent) };
            if from == class && flags[usize::from(to)] & USEFUL != 0 && Vocabulary::is_proper(base, sub, parent) {
                self.emit(Node::new(Op::CLASS, to, 0, 0))?;
            }
        }
        Ok(())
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
fn gallop(most: usize) -> impl Iterator<Item = usize> {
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
        Op::EXISTS => vocabulary.fan(new.predicate) == 1,
        Op::AT_MOST => old.a == new.a,
        _ => false,
    }
}

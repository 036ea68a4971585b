//! The optimiser: rewrites that shorten rules and keep their meaning for every individual.

use crate::concept::{Arena, Cursor, Id, Node, Op};
use crate::error::Result;
use crate::facts::KnowledgeBase;
use crate::learn::session::Entailment;

pub struct Optimiser<'r, 'a> {
    pub base: &'r KnowledgeBase<'r>,
    pub entailment: Option<Entailment>,
    pub arena: &'r mut Arena<'a>,
}

impl Optimiser<'_, '_> {
    /// Folds ⊤ and ⊥, and drops each operand that another makes idle: the looser of two bounds, or a conjunct that
    /// the schema implies.
    pub fn simplify(&mut self, concept: Id) -> Result<Id> {
        let node = self.arena.node(concept);
        if node.op < Op::NOT {
            return Ok(concept);
        }
        if !node.op.is_chain() {
            let inner = self.simplify(node.first())?;
            return match (node.op, inner) {
                (Op::NOT, _) => self.arena.not(inner),
                (Op::EXISTS, Id::BOTTOM) => Ok(Id::BOTTOM),
                (Op::ALL, Id::TOP) | (Op::AT_MOST, Id::BOTTOM) => Ok(Id::TOP),
                _ => self.arena.intern(Node { a: inner.0, ..node }),
            };
        }
        let (op, base, entailment) = (node.op, self.base, self.entailment);
        let chain = self.arena.join(op, |arena| {
            let mut rest = Cursor::new(op, concept);
            while let Some(operand) = rest.next(arena.nodes()) {
                let simple = Optimiser { base, entailment, arena }.simplify(operand)?;
                arena.push_operand(op, simple)?;
            }
            Ok(())
        })?;
        self.drop_idle(op, chain)
    }

    pub fn drop_idle(&mut self, op: Op, mut chain: Id) -> Result<Id> {
        loop {
            let operands = || self.arena.operands(op, chain);
            let covers =
                |kept: Id, idle: Id| if op == Op::AND { self.implies(kept, idle) } else { self.implies(idle, kept) };
            // The last idle operand is the longest.
            let idle = operands()
                .enumerate()
                .filter(|&(_, idle)| operands().any(|kept| kept != idle && covers(kept, idle)))
                .last();
            let Some((position, _)) = idle else { return Ok(chain) };
            chain = self.arena.with_operand(op, chain, position, if op == Op::AND { Id::TOP } else { Id::BOTTOM })?;
        }
    }

    /// Whether every instance of `a` is one of `b`. It may miss an implication, but never invents one.
    fn implies(&self, a: Id, b: Id) -> bool {
        if a == b || a == Id::BOTTOM || b == Id::TOP {
            return true;
        }
        let (arena, left, right) = (&*self.arena, self.arena.node(a), self.arena.node(b));
        let entails = |class: Node, inside| {
            class.op == Op::CLASS
                && self.entailment.is_some_and(|entails| entails(self.base, left, class.predicate, inside))
        };
        match (left.op, right.op) {
            (_, Op::AND) => arena.operands(Op::AND, b).all(|part| self.implies(a, part)),
            (Op::OR, _) => arena.operands(Op::OR, a).all(|part| self.implies(part, b)),
            (Op::AND, _) => arena.operands(Op::AND, a).any(|part| self.implies(part, b)),
            (_, Op::OR) => arena.operands(Op::OR, b).any(|part| self.implies(a, part)),
            (Op::NOT, Op::NOT) => self.implies(right.first(), left.first()),
            (Op::CLASS, Op::NOT) => entails(arena.node(right.first()), false),
            (_, Op::CLASS) => entails(right, true),
            _ if left.predicate != right.predicate => false,
            (Op::ALL, Op::ALL) | (Op::EXISTS, Op::EXISTS) => self.implies(left.first(), right.first()),
            (Op::AT_LEAST, Op::EXISTS | Op::AT_LEAST) => {
                left.b >= right.b.max(1) && self.implies(left.first(), right.first())
            }
            (Op::AT_MOST, Op::AT_MOST) => left.b <= right.b && self.implies(right.first(), left.first()),
            _ if left.op.is_test() && right.op.is_test() => {
                let ((low, high), (outer_low, outer_high)) = (arena.range(left), arena.range(right));
                let offset = |key: u64| key.wrapping_sub(outer_low);
                right.op == Op::HAS || offset(low) <= offset(high) && offset(high) <= offset(outer_high)
            }
            _ => false,
        }
    }

    /// Rewrites `(A ⊓ B) ⊔ (A ⊓ C)` as `A ⊓ (B ⊔ C)` and `∃r.B ⊔ ∃r.C` as `∃r.(B ⊔ C)`, the greatest saving first.
    pub fn factor(&mut self, mut union: Id, depth: u8) -> Result<Id> {
        while depth > 0
            && let Some(shared) = self.most_shared(union, false)
        {
            let has =
                |arena: &Arena<'_>, disjunct| arena.operands(Op::AND, disjunct).any(|conjunct| conjunct == shared);
            let mut inside =
                self.map_disjuncts(union, &|arena, id| Ok(if has(arena, id) { id } else { Id::BOTTOM }))?;
            let outside = self.map_disjuncts(union, &|arena, id| Ok(if has(arena, id) { Id::BOTTOM } else { id }))?;
            // All that the group shares comes out together, which adds one level.
            let mut common = Id::TOP;
            while let Some(conjunct) = self.most_shared(inside, true) {
                common = self.arena.join_all(Op::AND, &[common, conjunct])?;
                inside = self.map_disjuncts(inside, &|arena, id| {
                    let position = arena.operands(Op::AND, id).position(|other| other == conjunct);
                    arena.with_operand(Op::AND, id, position.unwrap_or(usize::MAX), Id::TOP)
                })?;
            }
            let inside = self.drop_idle(Op::OR, inside)?;
            let inside = self.factor(inside, depth - 1)?;
            let group = self.arena.join_all(Op::AND, &[common, inside])?;
            union = self.arena.join_all(Op::OR, &[outside, group])?;
        }
        self.join_fillers(union)
    }

    fn map_disjuncts(&mut self, union: Id, map: &dyn Fn(&mut Arena<'_>, Id) -> Result<Id>) -> Result<Id> {
        self.arena.join(Op::OR, |arena| {
            let mut rest = Cursor::new(Op::OR, union);
            while let Some(disjunct) = rest.next(arena.nodes()) {
                let mapped = map(arena, disjunct)?;
                arena.push_operand(Op::OR, mapped)?;
            }
            Ok(())
        })
    }

    fn sharers(&self, union: Id, conjunct: Id) -> usize {
        self.arena
            .operands(Op::OR, union)
            .filter(|&disjunct| self.arena.operands(Op::AND, disjunct).any(|other| other == conjunct))
            .count()
    }

    /// The conjunct that saves most when factored out, among those that several disjuncts share, or all.
    fn most_shared(&self, union: Id, by_all: bool) -> Option<Id> {
        let least = if by_all { self.arena.operands(Op::OR, union).count().max(2) } else { 2 };
        let conjuncts = self.arena.operands(Op::OR, union).flat_map(|disjunct| self.arena.operands(Op::AND, disjunct));
        let shared = conjuncts
            .map(|conjunct| (self.sharers(union, conjunct), conjunct))
            .filter(|&(sharers, _)| sharers >= least);
        let best =
            shared.max_by_key(|&(sharers, conjunct)| (sharers - 1) * (usize::from(self.arena.length(conjunct)) + 1));
        best.map(|(_, conjunct)| conjunct)
    }

    fn join_fillers(&mut self, mut union: Id) -> Result<Id> {
        loop {
            let disjuncts = || self.arena.operands(Op::OR, union).map(|disjunct| self.arena.node(disjunct));
            let is_like = |a: Node, b: Node| a.op == Op::EXISTS && b.op == Op::EXISTS && a.predicate == b.predicate;
            let Some(first) = disjuncts().find(|&a| disjuncts().filter(|&b| is_like(a, b)).count() > 1) else {
                return Ok(union);
            };
            let fillers = self.map_disjuncts(union, &|arena, id| {
                Ok(if is_like(first, arena.node(id)) { arena.node(id).first() } else { Id::BOTTOM })
            })?;
            let others = self
                .map_disjuncts(union, &|arena, id| Ok(if is_like(first, arena.node(id)) { Id::BOTTOM } else { id }))?;
            let joined = self.arena.intern(Node { a: fillers.0, ..first })?;
            union = self.arena.join_all(Op::OR, &[others, joined])?;
        }
    }
}

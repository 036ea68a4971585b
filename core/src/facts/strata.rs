//! Orders subclass axioms so that a class is complete before any axiom asks for its absence.

use super::{Entry, KnowledgeBase, Record};
use crate::concept::Op;

impl KnowledgeBase<'_> {
    /// Gives each subclass axiom its level, sets aside those on a cycle through negation, and sorts all axioms.
    /// Says whether more facts about an individual could take a class away from it.
    pub(crate) fn stratify(&mut self) -> bool {
        let mut retractable = false;
        for axiom in self.axioms.iter_mut().filter(|axiom| matches!(axiom.kind, Record::SUB_CLASS | Record::CYCLIC)) {
            (axiom.kind, axiom.level) = (Record::SUB_CLASS, 0);
            self.arena.walk(axiom.concept(), false, &mut |node, negated| {
                axiom.level |= u16::from(negated && node.op == Op::CLASS);
                retractable |= matches!(node.op, Op::NOT | Op::ALL | Op::AT_MOST);
            });
        }
        if self.axioms.iter().any(|axiom| axiom.level > 0) {
            self.mark_redundant();
            for index in 0..self.axioms.len() {
                if self.axioms[index].level > 0 && self.negates_itself(self.axioms[index]) {
                    self.axioms[index].kind = Record::CYCLIC;
                }
            }
            self.assign_levels();
        }
        self.axioms.sort_distinct(|axiom| (axiom.kind, axiom.level, axiom.head, axiom.body));
        retractable
    }

    /// `Woman ≡ Person ⊓ ¬Man` also says `Woman ⊑ Person`. Counting that as a dependency would put the definition
    /// on a cycle whenever Man is defined from Person, although it can add no person.
    fn mark_redundant(&mut self) {
        for index in 0..self.axioms.len() {
            let axiom = self.axioms[index];
            if axiom.kind != Record::SUB_CLASS || self.arena.node(axiom.concept()).op != Op::CLASS {
                continue;
            }
            let is_head =
                |id| self.arena.node(id).op == Op::CLASS && u32::from(self.arena.node(id).predicate) == axiom.head;
            let class = u32::from(self.arena.node(axiom.concept()).predicate);
            let repeats = |other: &Record| {
                other.kind == Record::SUB_CLASS
                    && other.head == class
                    && self.arena.node(other.concept()).op == Op::AND
                    && self.arena.operands(Op::AND, other.concept()).any(is_head)
            };
            self.axioms[index].is_redundant = self.axioms.iter().any(repeats).into();
        }
    }

    /// The greatest `weigh(class, negated)` over the classes in an axiom's body.
    fn heaviest(&self, axiom: Record, weigh: fn(&Entry, bool) -> u16) -> u16 {
        let mut most = 0;
        self.arena.walk(axiom.concept(), false, &mut |node, negated| {
            if node.op == Op::CLASS {
                most = most.max(weigh(&self.predicates[usize::from(node.predicate)], negated));
            }
        });
        most
    }

    /// Offers each head the weight of its bodies, until `raise` says of none that it rose.
    fn propagate(&mut self, through_cycles: bool, weigh: fn(&Entry, bool) -> u16, raise: fn(&mut Entry, u16) -> bool) {
        let mut rising = true;
        while core::mem::take(&mut rising) {
            for index in 0..self.axioms.len() {
                let axiom = self.axioms[index];
                if axiom.is_redundant == 0
                    && (axiom.kind == Record::SUB_CLASS || through_cycles && axiom.kind == Record::CYCLIC)
                {
                    let weight = self.heaviest(axiom, weigh);
                    rising |= raise(&mut self.predicates[axiom.head as usize], weight);
                }
            }
        }
    }

    /// Whether the axiom's body negates a class that depends on its head.
    fn negates_itself(&mut self, axiom: Record) -> bool {
        self.predicates[axiom.head as usize].reach();
        self.propagate(true, |class, _| class.is_reached().into(), |head, weight| weight > 0 && head.reach());
        let is_cyclic = self.heaviest(axiom, |class, negated| (class.is_reached() && negated).into()) != 0;
        self.predicates.iter_mut().for_each(Entry::unreach);
        is_cyclic
    }

    fn assign_levels(&mut self) {
        let above_negated = |class: &Entry, negated: bool| class.level.saturating_add(negated.into());
        self.predicates.iter_mut().for_each(|entry| entry.level = 0);
        self.propagate(false, above_negated, |head, level| {
            let rises = level > head.level;
            head.level = head.level.max(level);
            rises
        });
        for index in 0..self.axioms.len() {
            if self.axioms[index].level > 0 {
                self.axioms[index].level = self.heaviest(self.axioms[index], above_negated);
            }
        }
    }
}

/// The order in which sorted subclass axioms apply: those up to one level until they add nothing, then one
/// level more.
#[derive(Clone, Copy, Default)]
pub struct Schedule {
    cursor: usize,
    end: usize,
    /// The caller sets this when an axiom adds something.
    pub changed: bool,
}

impl Schedule {
    /// The next axiom to apply. `level` gives an axiom's level, or nothing past the last one.
    pub fn next(&mut self, level: impl Fn(usize) -> Option<u16>) -> Option<usize> {
        if self.cursor == self.end {
            if !core::mem::take(&mut self.changed) {
                let next = level(self.end)?;
                while level(self.end) == Some(next) {
                    self.end += 1;
                }
            }
            self.cursor = 0;
        }
        self.cursor += 1;
        Some(self.cursor - 1)
    }
}

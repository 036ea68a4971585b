//! Orders subclass axioms so that a class is complete before any axiom asks for its absence.

use super::{KnowledgeBase, Record};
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
            self.find_echoes();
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
    fn find_echoes(&mut self) {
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
            self.axioms[index].echo = self.axioms.iter().any(repeats).into();
        }
    }

    /// The greatest `weigh(mark, negated)` over the classes in an axiom's body, where `mark` is a class's scratch.
    fn heaviest(&self, axiom: Record, weigh: fn(u16, bool) -> u16) -> u16 {
        let mut most = 0;
        self.arena.walk(axiom.concept(), false, &mut |node, negated| {
            if node.op == Op::CLASS {
                most = most.max(weigh(self.predicates[usize::from(node.predicate)].scratch, negated));
            }
        });
        most
    }

    /// Raises each head's scratch to the weight of its bodies, until nothing rises.
    fn propagate(&mut self, through_cycles: bool, weigh: fn(u16, bool) -> u16) {
        let mut rising = true;
        while core::mem::take(&mut rising) {
            for index in 0..self.axioms.len() {
                let axiom = self.axioms[index];
                if axiom.echo == 0
                    && (axiom.kind == Record::SUB_CLASS || through_cycles && axiom.kind == Record::CYCLIC)
                {
                    let weight = self.heaviest(axiom, weigh);
                    let head = &mut self.predicates[axiom.head as usize].scratch;
                    rising |= weight > *head;
                    *head = weight.max(*head);
                }
            }
        }
    }

    fn negates_itself(&mut self, axiom: Record) -> bool {
        self.predicates.iter_mut().for_each(|entry| entry.scratch = 0);
        self.predicates[axiom.head as usize].scratch = 1;
        self.propagate(true, |depends, _| depends);
        self.heaviest(axiom, |depends, negated| depends & u16::from(negated)) != 0
    }

    fn assign_levels(&mut self) {
        let above_negated = |level: u16, negated: bool| level.saturating_add(negated.into());
        self.predicates.iter_mut().for_each(|entry| entry.scratch = 0);
        self.propagate(false, above_negated);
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

//! Writes the nodes of concepts, and the rules' conditions.

use super::{Output, rule_places};
use crate::concept::{Id, Node, Op, operands};
use crate::facts::{Entry, Record};
use crate::model::format::{self, Sense};
use crate::rules::{Pool, Purpose};

/// What [`crate::concept::Arena::with_numbers`] starts each node with.
const UNWRITTEN: u32 = u32::MAX;

/// Copies concepts from one arena into the model, each node once, with slots in place of predicates.
pub(super) struct Copier<'r, 'o> {
    pub output: &'r mut Output<'o>,
    pub predicates: &'r [Entry],
    pub nodes: &'r [Node],
    pub lengths: &'r [u16],
    pub numbers: &'r mut [u32],
}

impl Copier<'_, '_> {
    pub fn copy(&mut self, concept: Id) -> u32 {
        // A chain is written from its end, without recursing along it.
        while self.numbers[concept.index()] == UNWRITTEN {
            let (mut id, op) = (concept, self.nodes[concept.index()].op);
            let mut node = self.nodes[id.index()];
            while op.is_chain() && self.nodes[node.b as usize].op == op && self.numbers[node.b as usize] == UNWRITTEN {
                (id, node) = (node.second(), self.nodes[node.b as usize]);
            }
            if op.has_first() {
                node.a = self.copy(node.first());
            }
            if op.has_second() {
                node.b = self.copy(node.second());
            }
            let predicate = self.slot_field(node);
            self.output.follows_links |= op.is_quantifier();
            self.output.put_words(
                format::NODES,
                &[u32::from_le_bytes([op.0, node.depth, 0, 0]) | u32::from(predicate) << 16, node.a, node.b],
            );
            self.output.put(format::NODES, &self.lengths[id.index()].to_le_bytes());
            self.numbers[id.index()] = self.output.nodes;
            self.output.nodes += 1;
        }
        self.numbers[concept.index()]
    }

    fn slot_field(&self, node: Node) -> u16 {
        let slot = node.mentions().map_or(0, |predicate| self.predicates[usize::from(predicate)].slot);
        if node.op.is_quantifier() { node.role().with_predicate(slot).stored() as u16 } else { slot }
    }

    /// Writes each distinct condition of each block of 64 rules once, with the rules that have it.
    pub fn put_conditions(&mut self, pool: &Pool<'_>, axioms: &[Record]) {
        let nodes = self.nodes;
        let inherits = |property: u16| {
            axioms.iter().any(|axiom| (axiom.kind, axiom.head) == (Record::SUB_PROPERTY, property.into()))
        };
        for (place, rule) in rule_places(pool).enumerate() {
            for index in 0usize.. {
                let mut earlier = 0..index;
                let is_next = &mut |_| earlier.next().is_none();
                let Some((concept, sense)) = condition(pool, nodes, rule, is_next) else { break };
                let has_it = |other| condition(pool, nodes, other, &mut |found| found == (concept, sense)).is_some();
                let block = rule_places(pool).skip(place & !63).take(64).enumerate();
                let sharers = block.fold(0u64, |sharers, (bit, other)| sharers | u64::from(has_it(other)) << bit);
                if sharers.trailing_zeros() as usize != place % 64 {
                    continue;
                }
                let (number, node) = (self.copy(concept), nodes[concept.index()]);
                // A property that inherits values has them in several slots.
                let range = (node.op.is_test() && !inherits(node.predicate))
                    .then(|| node.range(|bound| nodes[bound.index()].key()));
                let keys = range.and_then(|range| format::meeting_keys(range, sense != Sense::Required));
                let ((first, span), slot) =
                    keys.map_or(((0, u64::MAX), format::NO_SLOT), |keys| (keys, self.slot_field(node)));
                [sharers, first, span].iter().for_each(|word| self.output.put(format::CONDITIONS, &word.to_le_bytes()));
                self.output.put_words(
                    format::CONDITIONS,
                    &[number, u32::from(slot) | ((place / 64) as u32) << 16 | (sense as u32) << 24],
                );
            }
        }
    }
}

/// The first wanted one of a rule's conditions: its conjuncts, with each negated union split up, and then its label's
/// fortifiers.
#[inline(never)]
fn condition(
    pool: &Pool<'_>,
    nodes: &[Node],
    rule: usize,
    wanted: &mut dyn FnMut((Id, Sense)) -> bool,
) -> Option<(Id, Sense)> {
    for conjunct in operands(nodes, Op::AND, pool[rule].concept) {
        let node = nodes[conjunct.index()];
        let (op, whole, sense) = if node.op == Op::NOT {
            (Op::OR, node.first(), Sense::Exception)
        } else {
            (Op::AND, conjunct, Sense::Required)
        };
        for part in operands(nodes, op, whole) {
            if wanted((part, sense)) {
                return Some((part, sense));
            }
        }
    }
    pool.of(Purpose::Fortifier, pool[rule].label)
        .map(|(_, fortifier)| (fortifier.concept, Sense::Fortifier))
        .find(|&found| wanted(found))
}

//! Evaluates a concept for one individual, in Kleene's three-valued logic.

use super::Observation;
use super::observation::DERIVED_UNKNOWN;
use crate::concept::{Id, Op, key};

/// In this order, ⊓ is the minimum and ⊔ the maximum. Zero is left for "not yet evaluated".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False = 1,
    Unknown = 2,
    True = 3,
}

impl Truth {
    pub fn of(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate && self != Self::Unknown { Self::of(self == Self::False) } else { self }
    }
}

impl Observation<'_> {
    /// Each level of nesting takes one call, so the depth limit bounds the stack.
    pub(super) fn truth(&mut self, concept: Id, individual: u32) -> Truth {
        let node = self.model.node(concept);
        match node.op {
            Op::NOT => self.truth(node.first(), individual).negated_if(true),
            Op::AND | Op::OR => {
                let settled = Truth::of(node.op == Op::OR);
                let (mut whole, mut rest) = (settled.negated_if(true), Some(concept));
                while let Some(id) = rest {
                    let link = self.model.node(id);
                    rest = (link.op == node.op).then_some(link.second());
                    match self.truth(if rest.is_some() { link.first() } else { id }, individual) {
                        Truth::Unknown => whole = Truth::Unknown,
                        truth if truth == settled => return settled,
                        _ => {}
                    }
                }
                whole
            }
            Op::TOP | Op::BOTTOM => Truth::of(node.op == Op::TOP),
            _ => match self.graph {
                Some(graph) => (graph.truth)(self, concept, individual),
                None => {
                    self.test_cell(node.op, self.model.range(concept), self.place(individual, node.predicate.into()))
                }
            },
        }
    }

    pub(super) fn test_cell(&mut self, op: Op, (low, high): (u64, u64), place: usize) -> Truth {
        match self.cell(place) {
            key::UNKNOWN if op == Op::HAS => Truth::True,
            key::UNKNOWN => {
                self.suspect = Some(place as u32);
                Truth::Unknown
            }
            DERIVED_UNKNOWN => Truth::Unknown,
            key => Truth::of(key::within(key, low, high)),
        }
    }
}

//! Evaluates a concept for one individual, in Kleene's three-valued logic.

use super::Observation;
use super::observation::{DERIVED_UNKNOWN, SEVERAL};
use crate::concept::{Id, Op, RoleCode, key};
use crate::facts::Record;
use crate::model::format;

/// In this order, ⊓ is the minimum and ⊔ the maximum. Zero is left for "not yet evaluated".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False = 1,
    Unknown = 2,
    True = 3,
}

impl Truth {
    fn of(holds: bool) -> Self {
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
            op if op.is_quantifier() => self.quantify(concept, individual),
            op if op.is_test() => self.test(concept, individual),
            op => Truth::of(op == Op::TOP),
        }
    }

    #[inline(never)]
    fn quantify(&mut self, concept: Id, individual: u32) -> Truth {
        let (place, shift) =
            (self.place(individual, usize::from(self.model.slots) + concept.index() / 32), concept.0 % 32 * 2);
        match self.cell(place) >> shift & 3 {
            1 => return Truth::False,
            2 => return Truth::Unknown,
            3 => return Truth::True,
            _ => {}
        }
        // All four are "at least n links lead into the filler", with ∀ counting those that lead out of it.
        let node = self.model.node(concept);
        let needed = match node.op {
            Op::AT_LEAST => node.b,
            Op::AT_MOST => node.b.saturating_add(1),
            _ => 1,
        };
        let (mut sure, mut possible) = (0, 0);
        for index in self.links.span(self.links.list.len(), node.role(), individual, individual) {
            let Some(link) = self.links.list.get(index).filter(|_| sure < needed) else { break };
            let truth = self.truth(node.first(), link.to).negated_if(node.op == Op::ALL);
            sure += u32::from(truth == Truth::True);
            possible += u32::from(truth != Truth::False);
        }
        let enough = if sure < needed && possible >= needed { Truth::Unknown } else { Truth::of(sure >= needed) };
        let truth = enough.negated_if(matches!(node.op, Op::ALL | Op::AT_MOST));
        self.set_cell(place, self.cell(place) | (truth as u64) << shift);
        truth
    }

    #[inline(never)]
    fn test(&mut self, concept: Id, individual: u32) -> Truth {
        let node = self.model.node(concept);
        let range = node.range(|bound| self.model.node(bound).key());
        let mut truth = self.test_slot(node.op, range, node.predicate, individual);
        // A model lists every property whose values this one inherits, at any remove.
        for axiom in
            self.model.axioms.iter().rev().map(format::axiom).take_while(|axiom| axiom.kind == Record::SUB_PROPERTY)
        {
            if axiom.head == u32::from(node.predicate) {
                truth = truth.max(self.test_slot(node.op, range, axiom.body as u16, individual));
            }
        }
        truth
    }

    fn test_slot(&mut self, op: Op, range: (u64, u64), slot: u16, individual: u32) -> Truth {
        let place = self.place(individual, slot.into());
        if self.cell(place) != SEVERAL {
            return self.test_cell(op, range, place);
        }
        let mut truth = Truth::False;
        for index in self.links.span(self.links.list.len(), RoleCode::forwards(slot), individual, individual) {
            let Some(link) = self.links.list.get(index) else { break };
            truth = truth.max(self.test_cell(op, range, self.place(link.to, slot.into())));
        }
        truth
    }

    fn test_cell(&mut self, op: Op, (low, high): (u64, u64), place: usize) -> Truth {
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

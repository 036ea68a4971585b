//! What an observation needs beyond one row of a table: links, axioms, several values for a property, and
//! the methods that count training examples.

use super::Observation;
use super::observation::{DERIVED_UNKNOWN, SEVERAL};
use super::truth::Truth;
use crate::concept::{Id, Op, RoleCode, key};
use crate::error::{Error, Pool, Result};
use crate::facts::{Link, Record, Schedule};
use crate::model::{Model, format};

/// A class that saturation gave the individual.
const DERIVED: u64 = 4;

/// An observation reaches this file only through here, so that a program which classifies rows links none of it.
pub struct Graph {
    pub add_further_key: fn(&mut Observation<'_>, u32, u16, [u64; 2]) -> Result<()>,
    pub apply_axioms: fn(&mut Observation<'_>) -> Result<()>,
    /// The truth of a quantifier or a test.
    pub truth: fn(&mut Observation<'_>, Id, u32) -> Truth,
    pub count_examples: fn(&Model<'_>, &[u64], &mut [i64]),
    /// Whether the property in one slot has the values of that in another.
    pub inherits: fn(&Model<'_>, u16, u16) -> bool,
    /// The cell of the first value that the caller marked unknown.
    pub first_unknown: fn(&Observation<'_>) -> Option<u32>,
}

pub static GRAPH: Graph = Graph {
    add_further_key: |observation, individual, slot, keys| observation.add_further_key(individual, slot, keys),
    apply_axioms: |observation| observation.apply_axioms(),
    truth: |observation, concept, individual| match observation.model.node(concept).op.is_test() {
        true => observation.test(concept, individual),
        false => observation.quantify(concept, individual),
    },
    count_examples: |model, fired, scores| model.count_examples(fired, scores),
    inherits: |model, parent, slot| {
        let wanted = (Record::SUB_PROPERTY, parent.into(), slot.into());
        model.axioms.iter().map(format::axiom).any(|axiom| (axiom.kind, axiom.head, axiom.body) == wanted)
    },
    first_unknown: |observation| {
        let is_unknown = |&place: &usize| {
            observation.cell(place) == key::UNKNOWN && observation.slot_at(place) < observation.model.slots
        };
        (0..observation.individuals * observation.width).find(is_unknown).map(|place| place as u32)
    },
};

impl Observation<'_> {
    #[cold]
    fn add_further_key(&mut self, individual: u32, slot: u16, [old, new]: [u64; 2]) -> Result<()> {
        let role = RoleCode::forwards(slot);
        let holders = if old == SEVERAL { 1 } else { 2 };
        self.links.list.reserve(2 * holders)?;
        if (self.individuals + holders) * self.width > self.cells.len() {
            return Err(Error::Full(Pool::Individuals));
        }
        for key in [new, old].into_iter().take(holders) {
            let holder = self.add_individual()?.0;
            self.set_cell(self.place(holder, slot.into()), key);
            self.links.add(Link { role, from: individual, to: holder })?;
        }
        self.set_cell(self.place(individual, slot.into()), SEVERAL);
        Ok(())
    }

    #[inline(never)]
    fn apply_axioms(&mut self) -> Result<()> {
        let stored = self.model.axioms;
        if !self.model.follows_links && stored.is_empty() && self.links.list.is_empty() {
            return Ok(());
        }
        let axioms = stored.iter().map(format::axiom);
        self.links.close(axioms.clone())?;
        let classes = axioms.take_while(|axiom| axiom.kind == Record::SUB_CLASS);
        for axiom in classes {
            for place in
                (0..self.individuals as u32).map(|individual| individual as usize * self.width + axiom.head as usize)
            {
                if let Some(cell @ (&mut DERIVED | &mut DERIVED_UNKNOWN)) = self.cells.get_mut(place) {
                    *cell = key::ABSENT;
                }
            }
        }
        let class_axiom =
            |index: usize| stored.get(index).map(format::axiom).filter(|axiom| axiom.kind == Record::SUB_CLASS);
        let mut schedule = Schedule::default();
        self.forget_truths();
        while let Some(axiom) = schedule.next(|index| Some(class_axiom(index)?.level)).and_then(class_axiom) {
            if self.derive(axiom) {
                schedule.changed = true;
                self.forget_truths();
            }
        }
        Ok(())
    }

    /// Applies one subclass axiom to every individual, and says whether that added anything.
    fn derive(&mut self, axiom: Record) -> bool {
        let mut changed = false;
        for individual in 0..self.individuals as u32 {
            let place = self.place(individual, axiom.head as usize);
            let old = self.cell(place);
            // A class that the caller marked unknown keeps its mark, and is settled when its cases are tried.
            let new = match old {
                key::ABSENT | DERIVED_UNKNOWN => match self.truth(Id(axiom.body), individual) {
                    Truth::True => DERIVED,
                    Truth::Unknown => DERIVED_UNKNOWN,
                    Truth::False => old,
                },
                _ => old,
            };
            changed |= new != old;
            self.set_cell(place, new);
        }
        changed
    }

    fn forget_truths(&mut self) {
        for individual in 0..self.individuals as u32 {
            let truths = self.place(individual, self.model.slots.into())..self.place(individual + 1, 0);
            self.cells.get_mut(truths).unwrap_or_default().fill(0);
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
        let range = self.model.range(concept);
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
}

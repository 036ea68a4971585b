//! Writes the texts and the axioms that the rules depend on.

use super::concepts::Copier;
use super::{Writer, need};
use crate::Kind;
use crate::concept::{Node, Op, key};
use crate::facts::{Entry, KnowledgeBase, Record, Span};
use crate::model::format;

/// Whether the model needs an axiom, once the needed predicates have slots.
fn is_needed(predicates: &[Entry], axiom: &Record) -> bool {
    axiom.kind <= Record::SUB_PROPERTY && predicates[axiom.head as usize].slot != format::NO_SLOT
}

/// Marks as needed every predicate from which axioms lead to a needed one.
pub(super) fn need_premises(base: &mut KnowledgeBase<'_>) {
    let KnowledgeBase { predicates, axioms, arena, .. } = base;
    let mut growing = true;
    while core::mem::take(&mut growing) {
        for axiom in axioms.iter() {
            match axiom.kind {
                _ if !is_needed(predicates, axiom) => {}
                Record::SUB_CLASS => {
                    arena.walk(axiom.concept(), false, &mut |node, _| growing |= need(predicates, node.mentions()))
                }
                Record::SUB_ROLE => growing |= need(predicates, Some(axiom.role().predicate())),
                Record::SUB_PROPERTY => growing |= need(predicates, Some(axiom.body as u16)),
                _ => {}
            }
        }
    }
}

impl Writer<'_, '_, '_> {
    /// Writes the texts that the rules and axioms mention, in ascending order.
    pub(super) fn put_texts(&mut self) {
        let (base, mut written) = (&*self.base, 0);
        loop {
            let mut next = u64::MAX;
            let mut find = |node: Node, _| {
                if node.op == Op::EQUALS && base.kind(node.predicate) == Kind::Text && node.key() > written {
                    next = next.min(node.key());
                }
            };
            for definition in self.rules.pool.iter().filter(|definition| definition.lasts()) {
                self.rules.arena.walk(definition.concept, false, &mut find);
            }
            for axiom in
                base.axioms.iter().filter(|axiom| axiom.kind == Record::SUB_CLASS && is_needed(&base.predicates, axiom))
            {
                base.arena.walk(axiom.concept(), false, &mut find);
            }
            if next == u64::MAX {
                return;
            }
            let text = (next - key::FIRST) as usize;
            self.output.put_named(
                format::TEXTS,
                base.name(base.texts.get(text).copied().unwrap_or(Span::default())),
                text as u32,
            );
            written = next;
        }
    }

    pub(super) fn put_axioms(&mut self) {
        let KnowledgeBase { predicates, axioms, arena, .. } = &mut *self.base;
        arena.with_numbers(|nodes, lengths, numbers| {
            let mut copier = Copier { output: &mut self.output, predicates, nodes, lengths, numbers };
            let slot = |predicate: u32| u32::from(predicates[predicate as usize].slot);
            for axiom in
                axioms.iter().filter(|axiom| is_needed(predicates, axiom) && axiom.kind != Record::SUB_PROPERTY)
            {
                let body = match axiom.kind {
                    Record::SUB_CLASS => copier.copy(axiom.concept()),
                    Record::SUB_ROLE => {
                        axiom.role().with_predicate(slot(axiom.role().predicate().into()) as u16).stored()
                    }
                    _ => 0,
                };
                copier.output.put_words(
                    format::AXIOMS,
                    &[u32::from(axiom.level) | slot(axiom.head) << 16, body | u32::from(axiom.kind) << 30],
                );
            }
        });
        self.put_subproperties();
    }

    /// Writes each needed property's subproperties at any remove, so that the classifier need not follow chains.
    fn put_subproperties(&mut self) {
        let KnowledgeBase { predicates, axioms, .. } = &mut *self.base;
        let pairs = || axioms.iter().filter(|axiom| axiom.kind == Record::SUB_PROPERTY);
        for parent in 0..predicates.len() {
            let slot = u32::from(predicates[parent].slot);
            if slot == u32::from(format::NO_SLOT) || !pairs().any(|axiom| axiom.head as usize == parent) {
                continue;
            }
            predicates[parent].reach();
            let is_reached = |predicates: &[Entry], property: u32| predicates[property as usize].is_reached();
            while let Some(axiom) =
                pairs().find(|axiom| is_reached(predicates, axiom.head) && !is_reached(predicates, axiom.body))
            {
                let child = &mut predicates[axiom.body as usize];
                child.reach();
                self.output
                    .put_words(format::AXIOMS, &[slot << 16, u32::from(child.slot) | u32::from(axiom.kind) << 30]);
            }
            predicates.iter_mut().for_each(Entry::unreach);
        }
    }
}

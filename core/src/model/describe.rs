//! Tells what is in a model: its names, rules and axioms.

use super::Model;
use super::format::{self, Method, NamedBytes, Sense, u16_at, u32_at};
use crate::concept::{Concept, Role, Term};
use crate::facts::{Axiom, Record};
use crate::{Kind, Label, Predicate, Text};

/// One predicate of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature<'m> {
    /// Its id, the same as in the knowledge base that the model was learned from.
    pub predicate: Predicate,
    /// Its name.
    pub name: &'m str,
    /// Its kind.
    pub kind: Kind,
    /// Whether any rule depends on it. Facts about the others are accepted and have no effect.
    pub needed: bool,
}

/// One rule of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The label that it speaks for.
    pub label: Label,
    /// What it adds to its label under [`Method::Points`].
    pub points: u16,
}

/// One condition of a rule. The rule fires when all its conditions are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// What is tested; [`Model::term`] takes it apart.
    pub concept: Concept,
    /// Whether it must hold or must not.
    pub sense: Sense,
}

impl<'m> Model<'m> {
    /// How the rules that fire give an answer.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The answer when no rule fires.
    pub fn default_label(&self) -> Label {
        self.default
    }

    fn text_of(&self, named: &NamedBytes) -> &'m str {
        self.name(named).and_then(crate::memory::as_str).unwrap_or_default()
    }

    /// All labels with their names, in the order of their ids.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = (Label, &'m str)> + '_ {
        self.labels.iter().enumerate().map(|(index, named)| (Label(index as u8), self.text_of(named)))
    }

    /// A label's name.
    pub fn label_name(&self, label: Label) -> Option<&'m str> {
        self.labels.get(label.index()).map(|named| self.text_of(named))
    }

    /// The points that a label starts with under [`Method::Points`].
    pub fn base_points(&self, label: Label) -> i32 {
        self.labels.get(label.index()).map_or(0, |named| format::detail(named) as i32)
    }

    /// A predicate's name and kind.
    pub fn signature(&self, predicate: Predicate) -> Option<Signature<'m>> {
        let ((slot, kind), name) = (self.placement(predicate)?, self.text_of(self.predicates.get(predicate.index())?));
        Some(Signature { predicate, name, kind: Kind::from_code(kind)?, needed: slot != format::NO_SLOT })
    }

    /// All predicates, in the order of their ids.
    pub fn signatures(&self) -> impl Iterator<Item = Signature<'m>> + '_ {
        (0..self.predicates.len()).filter_map(|index| self.signature(Predicate(index as u16)))
    }

    /// The id of a text value. A text that no rule mentions gets [`Text::OTHER`].
    pub fn text(&self, text: &str) -> Text {
        let found = self.texts().iter().find(|named| self.name(named) == Some(text.as_bytes()));
        found.map_or(Text::OTHER, |named| Text(format::detail(named)))
    }

    /// The text values that rules mention, with their ids.
    pub fn mentioned_texts(&self) -> impl Iterator<Item = (Text, &'m str)> + '_ {
        self.texts().iter().map(|named| (Text(format::detail(named)), self.text_of(named)))
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// The rule at this place, counting from 0.
    pub fn rule(&self, rule: usize) -> Option<Rule> {
        self.rules.get(rule).map(|bytes| Rule { label: Label(bytes[0]), points: u16_at(bytes, 2) })
    }

    /// A rule's conditions.
    pub fn conditions(&self, rule: usize) -> impl Iterator<Item = Condition> + 'm {
        let all = self.conditions.iter().map(format::condition);
        all.filter(move |stored| usize::from(stored.block) == rule / 64 && stored.rules >> (rule % 64) & 1 != 0).map(
            |stored| {
                let sense = match stored.sense {
                    0 => Sense::Required,
                    1 => Sense::Exception,
                    _ => Sense::Fortifier,
                };
                Condition { concept: Concept(stored.node), sense }
            },
        )
    }

    /// How many training examples of a label fired a rule; or, for no rule, fired none. In a rule list, only
    /// those count that no earlier rule took.
    pub fn coverage(&self, rule: Option<usize>, label: Label) -> u32 {
        let row = rule.unwrap_or(self.rules.len());
        let known = label.index() < self.labels.len() && rule.is_none_or(|rule| rule < self.rules.len());
        if known { u32_at(self.counts(row), label.index() * 4) } else { 0 }
    }

    /// How many training examples had this label.
    pub fn examples(&self, label: Label) -> u32 {
        u32_at(self.counts(self.rules.len() + 1), label.index() * 4)
    }

    /// One count for each label. The rules' rows come first, then the uncovered examples, then all examples.
    pub(crate) fn counts(&self, row: usize) -> &'m [u8] {
        let size = self.labels.len() * 4;
        self.section(format::COUNTS).get(row * size..(row + 1) * size).unwrap_or_default()
    }

    /// The predicate that has this slot.
    pub(crate) fn in_slot(&self, slot: u32) -> Option<Predicate> {
        self.predicates
            .iter()
            .position(|named| u32::from(u16_at(named, 8)) == slot)
            .map(|index| Predicate(index as u16))
    }

    /// The outermost constructor of one of the model's concepts.
    pub fn term(&self, concept: Concept) -> Option<Term> {
        let node = format::node(self.nodes.get(concept.id().index())?);
        let predicate = node.mentions().and_then(|slot| self.in_slot(slot.into())).unwrap_or(Predicate(0));
        let kind = self.placement(predicate).and_then(|(_, kind)| Kind::from_code(kind)).unwrap_or(Kind::Class);
        Some(Term::read(node, predicate, kind, self.range(concept.id())))
    }

    /// The axioms that the rules depend on, which are applied to each observation.
    pub fn axioms(&self) -> impl Iterator<Item = Axiom> + '_ {
        self.axioms.iter().map(format::axiom).filter_map(|axiom @ Record { kind, head, body, .. }| {
            let head = self.in_slot(head)?;
            Some(match kind {
                Record::SUB_CLASS => Axiom::SubClass(Concept(body), head),
                Record::SUB_ROLE => {
                    let predicate = self.in_slot(axiom.role().predicate().into())?;
                    Axiom::SubRole(Role { predicate, ..axiom.role().into() }, head)
                }
                Record::TRANSITIVE => Axiom::Transitive(head),
                _ => Axiom::SubProperty(self.in_slot(body)?, head),
            })
        })
    }

    /// The bytes that a host stored under this tag, such as how it read a table's columns. Classifying skips them.
    pub fn attachment(&self, tag: [u8; 4]) -> Option<&'m [u8]> {
        let mut rest = self.section(format::ATTACHMENTS);
        loop {
            let (content, after) = rest.get(8..)?.split_at_checked(u32_at(rest, 4) as usize)?;
            if format::field(rest, 0) == tag {
                return Some(content);
            }
            rest = after;
        }
    }
}

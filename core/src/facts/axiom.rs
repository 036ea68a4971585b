//! What a schema can say, and how it is stored.

use super::KnowledgeBase;
use crate::concept::{Concept, Id, Op, Role, RoleCode};
use crate::error::{Error, Result};
use crate::memory::plain;
use crate::{Kind, Label, Predicate};

/// A statement of the schema. Saturation adds the facts that follow from it, in learning and in classifying.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axiom {
    /// Whatever satisfies the concept belongs to the class.
    ///
    /// This also states a domain (`∃r.⊤`), a range (`∃r⁻.⊤`) and the sufficient half of a definition. One that
    /// makes a class depend on its own absence is not applied.
    SubClass(Concept, Predicate),
    /// No individual belongs to both classes.
    Disjoint(Predicate, Predicate),
    /// Each link of the first role is a link of the second. With an inverse, this states inverse and symmetric roles.
    SubRole(Role, Predicate),
    /// Each value of the first data property is a value of the second.
    SubProperty(Predicate, Predicate),
    /// The role is transitive.
    Transitive(Predicate),
    /// A rule for the label, made elsewhere, that [`crate::Algorithm::Given`] turns into a model.
    Rule(Concept, Label),
}

/// A stored axiom. Sorting groups the kinds, and puts subclass axioms in the order in which they apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Record {
    pub kind: u8,
    /// 1 for `A ⊑ B` where a definition of A has the conjunct B, so that the axiom only repeats it.
    pub is_redundant: u8,
    /// The stratum: 0 without negation, and otherwise above that of every class that is negated.
    pub level: u16,
    pub head: u32,
    pub body: u32,
}

plain!(Record { kind: u8, is_redundant: u8, level: u16, head: u32, body: u32 });

impl Record {
    // The first four numbers are part of the model format.
    pub const SUB_CLASS: u8 = 0;
    pub const SUB_ROLE: u8 = 1;
    pub const TRANSITIVE: u8 = 2;
    pub const SUB_PROPERTY: u8 = 3;
    pub const DISJOINT: u8 = 4;
    pub const RULE: u8 = 5;
    /// A subclass axiom on a cycle through negation.
    pub const CYCLIC: u8 = 6;

    /// The body of a subclass axiom or a rule.
    pub fn concept(&self) -> Id {
        Id(self.body)
    }

    /// The body of a subrole axiom.
    pub fn role(&self) -> RoleCode {
        RoleCode::from_stored(self.body)
    }
}

impl KnowledgeBase<'_> {
    /// Adds an axiom.
    pub fn add_axiom(&mut self, axiom: Axiom) -> Result<()> {
        let kind_of = |predicate: Predicate| self.predicates.get(predicate.index()).map(|entry| entry.kind());
        let expect = |predicate: Predicate, kind| match kind_of(predicate) {
            Some(found) if found == kind => Ok(u32::from(predicate.0)),
            Some(_) => Err(Error::WrongKind),
            None => Err(Error::UnknownId),
        };
        let (kind, head, body) = match axiom {
            Axiom::SubClass(body, class) => {
                self.check_concept(body)?;
                (Record::SUB_CLASS, expect(class, Kind::Class)?, body.0)
            }
            Axiom::Disjoint(a, b) => (Record::DISJOINT, expect(a, Kind::Class)?, expect(b, Kind::Class)?),
            Axiom::SubRole(role, parent) => {
                expect(role.predicate, Kind::Role)?;
                (Record::SUB_ROLE, expect(parent, Kind::Role)?, RoleCode::from(role).stored())
            }
            Axiom::SubProperty(property, parent) => {
                let kind = kind_of(property).ok_or(Error::UnknownId)?;
                let kind = Some(kind).filter(|kind| kind.is_data()).ok_or(Error::WrongKind)?;
                (Record::SUB_PROPERTY, expect(parent, kind)?, property.0.into())
            }
            Axiom::Transitive(role) => (Record::TRANSITIVE, expect(role, Kind::Role)?, 0),
            Axiom::Rule(_, label) if label.index() >= self.labels.len() => return Err(Error::UnknownId),
            Axiom::Rule(body, label) => {
                self.check_concept(body)?;
                (Record::RULE, label.0.into(), body.0)
            }
        };
        if self.sealed > 0 && kind != Record::RULE {
            return Err(Error::Sealed);
        }
        self.axioms.push(Record { kind, is_redundant: 0, level: 0, head, body })
    }

    /// The classes with a definition that the last saturation left out, because it lies on a cycle through negation.
    pub fn cyclic_definitions(&self) -> impl Iterator<Item = Predicate> + '_ {
        self.axioms.iter().filter(|axiom| axiom.kind == Record::CYCLIC).map(|axiom| Predicate(axiom.head as u16))
    }

    /// The axioms of one kind, once they are sorted.
    pub(crate) fn axioms_of(&self, kind: u8) -> &[Record] {
        let start = self.axioms.partition_point(|axiom| axiom.kind < kind);
        let end = self.axioms.partition_point(|axiom| axiom.kind <= kind);
        self.axioms.get(start..end).unwrap_or_default()
    }

    /// Each stated pair of a named subclass and its superclass.
    pub(crate) fn hierarchy(&self) -> impl Iterator<Item = (u16, u16)> + '_ {
        self.axioms_of(Record::SUB_CLASS).iter().filter_map(|axiom| {
            let body = self.arena.node(axiom.concept());
            (body.op == Op::CLASS).then_some((body.predicate, axiom.head as u16))
        })
    }
}

//! Declares names and stores facts.

use core::ops::Range;

use super::{Capacity, Link, Links, Record};
use crate::concept::{Arena, Concept, Op, RoleCode, Term, key};
use crate::error::{Error, Pool, Result};
use crate::memory::bits::{self, Rows};
use crate::memory::{List, Workspace, plain};
use crate::{Individual, Kind, Label, Predicate, Text, Value};

/// A run of items in some list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

plain!(Span { start: u32, end: u32 });

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn of<T>(self, items: &[T]) -> &[T] {
        items.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

/// One predicate.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Entry {
    pub name: Span,
    /// The property's values or the role's links, once they are sorted.
    pub forward: Span,
    /// The links of the role's inverse.
    pub backward: Span,
    /// A class has one row, its members. A boolean has false and true; a role its subjects and its objects; any
    /// other property the individuals with a value.
    pub row: u16,
    /// A class's stratum, once the axioms are stratified.
    pub level: u16,
    /// The predicate's slot in the model that was last written.
    pub slot: u16,
    pub kind: u8,
    pub marks: u8,
}

plain!(Entry { name: Span, forward: Span, backward: Span, row: u16, level: u16, slot: u16, kind: u8, marks: u8 });

impl Entry {
    pub const IGNORED: u8 = 1;
    /// The walk through the schema that is under way has come here. It is clear between calls.
    const REACHED: u8 = 2;
    /// Some individual has a value of the property.
    pub const VALUED: u8 = 4;
    /// Some individual has two, once the values are sorted.
    pub const MANY_VALUED: u8 = 8;
    /// One of its numbers is not whole, once the values are sorted.
    pub const FRACTIONAL: u8 = 16;

    pub fn is_ignored(&self) -> bool {
        self.marks & Self::IGNORED != 0
    }

    pub fn is_reached(&self) -> bool {
        self.marks & Self::REACHED != 0
    }

    /// Marks the predicate as reached, and says whether that is new.
    pub fn reach(&mut self) -> bool {
        let is_new = !self.is_reached();
        self.marks |= Self::REACHED;
        is_new
    }

    pub fn unreach(&mut self) {
        self.marks &= !Self::REACHED;
    }

    pub fn kind(&self) -> Kind {
        Kind::from_code(self.kind).unwrap_or(Kind::Class)
    }
}

/// One number, time or text of one individual.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Datum {
    pub key: u64,
    pub subject: u32,
    pub predicate: u32,
}

plain!(Datum { key: u64, subject: u32, predicate: u32 });

// No predicate has more than two rows.
const _: () = assert!(2 * Predicate::LIMIT + Label::LIMIT < u16::MAX as usize);

/// The row of examples set apart by [`KnowledgeBase::set_aside`]. The labels' rows follow it.
const ASIDE: usize = 0;

/// A schema, facts about individuals, and the labels of those that are examples, all in the caller's buffer.
///
/// The world is closed: what is neither asserted nor implied by an axiom is false.
pub struct KnowledgeBase<'a> {
    pub(crate) capacity: Capacity,
    /// How much of each capacity is taken, for those that no list tracks.
    taken: [u32; 3],
    pub(crate) individuals: usize,
    /// Individuals below this number have been saturated under negation.
    pub(crate) sealed: usize,
    pub(crate) predicates: List<'a, Entry>,
    pub(crate) labels: List<'a, Span>,
    pub(crate) texts: List<'a, Span>,
    names: List<'a, u8>,
    pub(crate) rows: Rows<'a>,
    rows_taken: usize,
    pub(crate) values: List<'a, Datum>,
    pub(crate) links: Links<'a>,
    pub(crate) axioms: List<'a, Record>,
    pub(crate) arena: Arena<'a>,
}

impl<'a> KnowledgeBase<'a> {
    /// The size of buffer that [`Self::new`] needs.
    pub fn bytes(capacity: &Capacity) -> usize {
        Workspace::measure(|workspace| _ = KnowledgeBase::carve(workspace, capacity))
    }

    /// An empty knowledge base in `buffer`, which may have any alignment and content.
    pub fn new(buffer: &'a mut [u8], capacity: &Capacity) -> Result<Self> {
        capacity.check()?;
        let mut workspace = Workspace::new(buffer);
        let mut base = Self::carve(&mut workspace, capacity);
        workspace.check()?;
        base.arena.clear();
        (0..base.rows_taken).for_each(|row| base.rows.row_mut(row).fill(0));
        Ok(base)
    }

    fn carve(workspace: &mut Workspace<'a>, capacity: &Capacity) -> Self {
        let label_rows = (capacity.labels as usize).saturating_add(1);
        let rows = capacity.predicates().saturating_mul(2) - capacity.classes as usize;
        Self {
            capacity: *capacity,
            taken: [0; 3],
            individuals: 0,
            sealed: 0,
            predicates: List::carve(workspace, capacity.predicates(), Pool::Classes),
            labels: List::carve(workspace, capacity.labels as usize, Pool::Labels),
            texts: List::carve(workspace, capacity.texts as usize, Pool::Texts),
            names: List::carve(workspace, capacity.name_bytes as usize, Pool::Names),
            rows: Rows::carve(
                workspace,
                rows.saturating_add(label_rows),
                bits::words_for(capacity.individuals as usize),
            ),
            rows_taken: label_rows,
            values: List::carve(workspace, capacity.values as usize, Pool::Values),
            links: Links::carve(workspace, capacity.links as usize),
            axioms: List::carve(workspace, capacity.axioms as usize, Pool::Axioms),
            arena: Arena::carve(workspace, capacity.concepts as usize, capacity.concepts as usize),
        }
    }

    /// The predicate of this name and kind, declared if it is new.
    pub fn declare(&mut self, name: &str, kind: Kind) -> Result<Predicate> {
        let same = |entry: &Entry| entry.kind() == kind && self.name(entry.name) == name.as_bytes();
        if let Some(index) = self.predicates.iter().position(same) {
            return Ok(Predicate(index as u16));
        }
        let (group, limit, pool, rows) = match kind {
            Kind::Class | Kind::Nominal => (0, self.capacity.classes, Pool::Classes, 1),
            Kind::Role => (1, self.capacity.roles, Pool::Roles, 2),
            _ => (2, self.capacity.properties, Pool::Properties, 1 + usize::from(kind == Kind::Boolean)),
        };
        if self.taken[group] == limit {
            return Err(Error::Full(pool));
        }
        let name = self.add_name(name)?;
        self.predicates.push(Entry { name, row: self.rows_taken as u16, kind: kind as u8, ..Entry::default() })?;
        self.taken[group] += 1;
        for _ in 0..rows {
            self.rows.row_mut(self.rows_taken).fill(0);
            self.rows_taken += 1;
        }
        Ok(Predicate(self.predicates.len() as u16 - 1))
    }

    /// The label of this name, declared if it is new. Of two labels, the first is the positive one.
    pub fn label(&mut self, name: &str) -> Result<Label> {
        if let Some(index) = self.labels.iter().position(|&span| self.name(span) == name.as_bytes()) {
            return Ok(Label(index as u8));
        }
        self.labels.reserve(1)?;
        let name = self.add_name(name)?;
        self.labels.push(name)?;
        Ok(Label(self.labels.len() as u8 - 1))
    }

    /// The id of this text value, declared if it is new. It takes time in proportion to the number of texts.
    pub fn text(&mut self, text: &str) -> Result<Text> {
        match self.texts.iter().position(|&span| self.name(span) == text.as_bytes()) {
            Some(index) => Ok(Text(index as u32)),
            None => self.add_text(text),
        }
    }

    pub(crate) fn add_text(&mut self, text: &str) -> Result<Text> {
        self.texts.reserve(1)?;
        let name = self.add_name(text)?;
        self.texts.push(name)?;
        Ok(Text(self.texts.len() as u32 - 1))
    }

    fn add_name(&mut self, name: &str) -> Result<Span> {
        self.names.reserve(name.len())?;
        let start = self.names.len();
        name.bytes().try_for_each(|byte| self.names.push(byte))?;
        Ok(Span::new(start..self.names.len()))
    }

    /// Keeps the predicate out of learned rules. Axioms still use it.
    pub fn ignore(&mut self, predicate: Predicate) -> Result<()> {
        self.predicates.get_mut(predicate.index()).ok_or(Error::UnknownId)?.marks |= Entry::IGNORED;
        Ok(())
    }

    /// A new individual, of which nothing is known.
    pub fn add_individual(&mut self) -> Result<Individual> {
        if self.individuals == self.capacity.individuals as usize {
            return Err(Error::Full(Pool::Individuals));
        }
        self.individuals += 1;
        Ok(Individual(self.individuals as u32 - 1))
    }

    /// Adds a fact. An individual can have several values for one predicate.
    pub fn assert(&mut self, subject: Individual, predicate: Predicate, value: Value) -> Result<()> {
        let entry = *self.predicates.get(predicate.index()).ok_or(Error::UnknownId)?;
        self.check_open(subject)?;
        if !value.suits(entry.kind()) {
            return Err(Error::WrongKind);
        }
        let row = entry.row as usize;
        match value {
            Value::Unknown => {}
            Value::Member | Value::Boolean(false) => bits::set(self.rows.row_mut(row), subject.index()),
            Value::Boolean(true) => bits::set(self.rows.row_mut(row + 1), subject.index()),
            Value::Link(object) => {
                self.check_open(object)?;
                self.links.add(Link { role: RoleCode::forwards(predicate.0), from: subject.0, to: object.0 })?;
            }
            Value::Text(text) if text.index() >= self.texts.len() => return Err(Error::UnknownId),
            _ => {
                self.values.push(Datum { key: key::of(value), subject: subject.0, predicate: predicate.0.into() })?;
                self.predicates[predicate.index()].marks |= Entry::VALUED;
            }
        }
        Ok(())
    }

    fn check_known(&self, individual: Individual) -> Result<()> {
        if individual.index() < self.individuals { Ok(()) } else { Err(Error::UnknownId) }
    }

    fn check_open(&self, individual: Individual) -> Result<()> {
        self.check_known(individual)?;
        if individual.index() < self.sealed { Err(Error::Sealed) } else { Ok(()) }
    }

    /// Makes the individual an example of the label.
    pub fn add_example(&mut self, individual: Individual, label: Label) -> Result<()> {
        self.check_known(individual)?;
        if label.index() >= self.labels.len() {
            return Err(Error::UnknownId);
        }
        let other = |other: usize| other != label.index() && bits::get(self.examples(other), individual.index());
        if (0..self.labels.len()).any(other) {
            return Err(Error::Relabelled);
        }
        bits::set(self.rows.row_mut(ASIDE + 1 + label.index()), individual.index());
        Ok(())
    }

    /// Sets an example apart from the ordinary ones.
    ///
    /// Fortification validates on these examples instead of choosing its own. The normal-only learner keeps them
    /// from stretching its ranges, and gives each one that falls outside a narrow rule of its own.
    pub fn set_aside(&mut self, example: Individual) -> Result<()> {
        self.check_known(example)?;
        bits::set(self.rows.row_mut(ASIDE), example.index());
        Ok(())
    }

    /// The concept with this outermost constructor, for an axiom or a query.
    pub fn concept(&mut self, term: Term) -> Result<Concept> {
        if matches!(term, Term::Equals(_, Value::Text(text)) if text.index() >= self.texts.len()) {
            return Err(Error::UnknownId);
        }
        let kind_of =
            |predicate: Predicate| self.predicates.get(predicate.index()).map(Entry::kind).ok_or(Error::UnknownId);
        term.build(&mut self.arena, &kind_of).map(|id| Concept(id.0))
    }

    /// The intersection of many concepts. It takes less room than a nest of [`Term::And`].
    pub fn intersection(&mut self, operands: &[Concept]) -> Result<Concept> {
        self.chain(Op::AND, operands)
    }

    /// The union of many concepts. It takes less room than a nest of [`Term::Or`].
    pub fn union(&mut self, operands: &[Concept]) -> Result<Concept> {
        self.chain(Op::OR, operands)
    }

    fn chain(&mut self, op: Op, operands: &[Concept]) -> Result<Concept> {
        operands.iter().try_for_each(|&operand| self.check_concept(operand))?;
        let push = |arena: &mut Arena<'_>| operands.iter().try_for_each(|operand| arena.push_operand(op, operand.id()));
        self.arena.join(op, push).map(|id| Concept(id.0))
    }

    pub(crate) fn check_concept(&self, concept: Concept) -> Result<()> {
        if concept.id().index() < self.arena.nodes().len() { Ok(()) } else { Err(Error::UnknownId) }
    }

    /// The capacity that holds exactly what is here now.
    pub(crate) fn contents(&self) -> Capacity {
        let [classes, roles, properties] = self.taken;
        Capacity {
            individuals: self.individuals as u32,
            classes,
            roles,
            properties,
            labels: self.labels.len() as u32,
            texts: self.texts.len() as u32,
            concepts: self.arena.nodes().len() as u32 - 2,
            // Subproperty axioms may yet add values.
            ..self.capacity
        }
    }

    pub(crate) fn name(&self, span: Span) -> &[u8] {
        span.of(&self.names)
    }

    pub(crate) fn kind(&self, predicate: u16) -> Kind {
        self.predicates[usize::from(predicate)].kind()
    }

    /// A predicate's first or second row; see [`Entry::row`].
    #[inline]
    pub(crate) fn row(&self, predicate: u16, second: bool) -> &[u64] {
        self.rows.row(self.predicates[usize::from(predicate)].row as usize + usize::from(second))
    }

    /// The individuals that have a link of the role.
    pub(crate) fn subjects(&self, role: RoleCode) -> &[u64] {
        self.row(role.predicate(), role.is_inverse())
    }

    pub(crate) fn examples(&self, label: usize) -> &[u64] {
        self.rows.row(ASIDE + 1 + label)
    }

    /// Makes `row` the examples of all labels.
    pub(crate) fn all_examples(&self, row: &mut [u64]) {
        row.fill(0);
        (0..self.labels.len()).for_each(|label| bits::or(row, self.examples(label)));
    }

    pub(crate) fn aside(&self) -> &[u64] {
        self.rows.row(ASIDE)
    }
}

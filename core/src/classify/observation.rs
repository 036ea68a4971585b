//! The facts about one observation, and their saturation.

use super::truth::Truth;
use crate::concept::{Id, RoleCode, key};
use crate::error::{Error, Pool, Result};
use crate::facts::{Link, Links, Record, Schedule};
use crate::memory::Workspace;
use crate::model::{Model, format};
use crate::{Individual, Kind, Predicate, Value};

/// A class that saturation gave the individual.
const DERIVED: u64 = 4;
/// A class that the individual may have, depending on an unknown value.
pub(super) const DERIVED_UNKNOWN: u64 = key::UNKNOWN - 1;
/// A property with several values. Each is held by an individual of its own, at the end of a link.
/// Cells from here up need more than a comparison.
pub(super) const SEVERAL: u64 = key::UNKNOWN - 2;

/// The facts about something to classify, in the caller's buffer.
///
/// A table's row is one individual. An observation with parts has one for each part, joined by links.
pub struct Observation<'a> {
    pub(super) model: &'a Model<'a>,
    /// For each individual: one key for each slot; then, if the model follows links, two bits for each node, which
    /// remember its truth and so keep the time linear in the number of links.
    cells: &'a mut [u64],
    width: usize,
    individuals: usize,
    pub(super) links: Links<'a>,
    /// The rules that surely fire, and those that may.
    pub(super) fired: &'a mut [u64],
    pub(super) possible: &'a mut [u64],
    pub(super) scores: &'a mut [i64],
    pub(super) saturated: bool,
    /// Whether `fired` and `possible` belong to the present facts.
    pub(super) classified: bool,
    /// The cell of the unknown value that was last looked at.
    pub(super) suspect: Option<u32>,
}

impl<'a> Observation<'a> {
    /// The size of buffer for observations with this many individuals and links, implied links included.
    ///
    /// Where an individual has several values for one property, each takes one more individual and one more link.
    pub fn bytes(model: &Model<'_>, individuals: usize, links: usize) -> usize {
        Workspace::measure(|workspace| {
            Self::carve_slices(workspace, model, individuals, links);
        })
    }

    /// An empty observation in `buffer`, which may have any alignment and content.
    pub fn new(model: &'a Model<'a>, buffer: &'a mut [u8], individuals: usize, links: usize) -> Result<Self> {
        let mut workspace = Workspace::new(buffer);
        let (cells, links, [fired, possible], scores) = Self::carve_slices(&mut workspace, model, individuals, links);
        workspace.check()?;
        if individuals > Individual::LIMIT || u32::try_from(cells.len()).is_err() {
            return Err(Error::OutOfRange);
        }
        let width = Self::width(model);
        Ok(Self {
            model,
            cells,
            width,
            individuals: 0,
            links,
            fired,
            possible,
            scores,
            saturated: false,
            classified: false,
            suspect: None,
        })
    }

    fn width(model: &Model<'_>) -> usize {
        (usize::from(model.slots) + if model.follows_links { model.nodes.len().div_ceil(32) } else { 0 }).max(1)
    }

    fn carve_slices<'w>(
        workspace: &mut Workspace<'w>,
        model: &Model<'_>,
        individuals: usize,
        links: usize,
    ) -> Slices<'w> {
        (
            workspace.take_table(individuals, Self::width(model)),
            Links::carve(workspace, links),
            [workspace.take(model.blocks()), workspace.take(model.blocks())],
            workspace.take(model.labels.len()),
        )
    }

    /// Forgets all individuals and facts.
    #[inline]
    pub fn clear(&mut self) {
        self.individuals = 0;
        self.links.list.clear();
        self.touch();
    }

    #[inline]
    fn touch(&mut self) {
        (self.saturated, self.classified) = (false, false);
    }

    /// A new individual, of which nothing is known. Ids count from 0 after each [`Self::clear`].
    #[inline]
    pub fn add_individual(&mut self) -> Result<Individual> {
        let start = self.individuals * self.width;
        self.cells.get_mut(start..start + self.width).ok_or(Error::Full(Pool::Individuals))?.fill(key::ABSENT);
        self.individuals += 1;
        self.touch();
        Ok(Individual(self.individuals as u32 - 1))
    }

    /// Adds a fact. Predicates and texts have the ids that they had when the model was learned.
    #[inline]
    pub fn assert(&mut self, subject: Individual, predicate: Predicate, value: Value) -> Result<()> {
        let (slot, kind) = self.model.placement(predicate).ok_or(Error::UnknownId)?;
        self.check(subject)?;
        if !Kind::from_code(kind).is_some_and(|kind| value.suits(kind)) {
            return Err(Error::WrongKind);
        }
        self.touch();
        match value {
            Value::Link(object) => {
                self.check(object)?;
                let link = Link { role: RoleCode::forwards(slot), from: subject.0, to: object.0 };
                if slot == format::NO_SLOT { Ok(()) } else { self.links.add(link) }
            }
            _ if slot == format::NO_SLOT => Ok(()),
            _ => self.add_key(subject.0, slot, key::of(value), kind <= Kind::Nominal as u8),
        }
    }

    /// Makes the observation one row of a table, with a value or none for each predicate in the order of their ids.
    /// It is quicker than asserting them one by one. After a failure the observation is empty.
    #[inline]
    pub fn set_row(&mut self, row: impl IntoIterator<Item = Option<Value>>) -> Result<Individual> {
        self.clear();
        let cells = self.cells.get_mut(..self.width).ok_or(Error::Full(Pool::Individuals))?;
        cells.fill(key::ABSENT);
        let mut predicates = self.model.predicates.iter();
        for value in row {
            let predicate = predicates.next();
            let Some(value) = value else { continue };
            let (slot, kind) = format::placement(predicate.ok_or(Error::UnknownId)?);
            if kind == Kind::Role as u8 || !Kind::from_code(kind).is_some_and(|kind| value.suits(kind)) {
                return Err(Error::WrongKind);
            }
            if let Some(cell) = cells.get_mut(usize::from(slot)).filter(|_| slot != format::NO_SLOT) {
                *cell = key::of(value);
            }
        }
        self.individuals = 1;
        Ok(Individual(0))
    }

    /// An individual's cell for each slot.
    #[inline]
    pub(super) fn row(&self, individual: u32) -> &[u64] {
        self.cells.get(self.place(individual, 0)..self.place(individual, self.model.slots.into())).unwrap_or_default()
    }

    #[inline]
    pub(super) fn check(&self, individual: Individual) -> Result<()> {
        if individual.index() < self.individuals { Ok(()) } else { Err(Error::UnknownId) }
    }

    #[inline]
    pub(super) fn place(&self, individual: u32, slot: usize) -> usize {
        individual as usize * self.width + slot
    }

    #[inline]
    pub(super) fn cell(&self, place: usize) -> u64 {
        self.cells.get(place).copied().unwrap_or(key::ABSENT)
    }

    #[inline]
    pub(super) fn set_cell(&mut self, place: usize, key: u64) {
        if let Some(cell) = self.cells.get_mut(place) {
            *cell = key;
        }
    }

    /// The slot that a cell belongs to.
    pub(super) fn slot_at(&self, place: usize) -> u16 {
        place.checked_rem(self.width).unwrap_or(0) as u16
    }

    /// The first value that the caller marked unknown.
    pub(super) fn first_unknown(&self) -> Option<u32> {
        let is_unknown = |&place: &usize| self.cell(place) == key::UNKNOWN && self.slot_at(place) < self.model.slots;
        (0..self.individuals * self.width).find(is_unknown).map(|place| place as u32)
    }

    #[inline]
    fn add_key(&mut self, individual: u32, slot: u16, key: u64, is_class: bool) -> Result<()> {
        let place = self.place(individual, slot.into());
        match self.cell(place) {
            old if old == key::ABSENT || is_class && old != key::TRUE => self.set_cell(place, key),
            old if old == key || is_class => {}
            old => return self.add_further_key(individual, slot, [old, key]),
        }
        Ok(())
    }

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

    /// Applies the model's axioms, unless that has been done since the last change.
    #[inline]
    pub(super) fn saturate(&mut self) -> Result<()> {
        if !self.saturated && (self.model.follows_links || !self.model.axioms.is_empty() || !self.links.list.is_empty())
        {
            self.apply_axioms()?;
        }
        self.saturated = true;
        Ok(())
    }

    #[inline(never)]
    fn apply_axioms(&mut self) -> Result<()> {
        let stored = self.model.axioms;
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
}

type Slices<'w> = (&'w mut [u64], Links<'w>, [&'w mut [u64]; 2], &'w mut [i64]);

//! Terms in normal form, and the interactions between connectives that keep them so.

use alloc::vec::Vec;
use core::mem::take;

use fortalice_core::Kind;

use super::sorted::{has, is_subset, sort};
use super::values::Values;
use crate::heap::{Collect, Fallible, Grow, Name, OutOfMemory, TryClone, or_abort};

/// The `max` of a role that has no AT-MOST.
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// A term of C-CLASSICδε, always in normal form: two terms are equal exactly when each subsumes the other.
///
/// The default is ⊤. The order of terms is fixed but has no meaning.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Description {
    // Every list is sorted and has no repeats. ⊥ has nothing else set.
    pub(super) bottom: bool,
    pub(super) classes: Vec<Name>,
    pub(super) one_of: Option<Vec<Name>>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) links: Vec<Link>,
    /// Each A of an Aε.
    pub(super) exceptions: Vec<Description>,
    /// Each atom A of a δA that nothing else here implies. The fields above are the strict part.
    pub(super) defaults: Vec<Description>,
}

/// All that a term says of a data property, which has at most one value.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Attribute {
    pub(super) name: Name,
    pub(super) required: bool,
    pub(super) values: Values,
}

/// A role's name, and whether it is followed backwards.
pub(super) type Direction = (Name, bool);

/// All that a term says of a role: AT-LEAST, AT-MOST, FILLS and ALL.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub(super) role: Direction,
    pub(super) min: u32,
    pub(super) max: u32,
    pub(super) fills: Vec<Name>,
    pub(super) filler: Description,
}

impl Attribute {
    pub(super) fn says_nothing(&self) -> bool {
        !self.required && self.values == Values::Any
    }
}

impl Link {
    pub(super) fn free(role: Direction) -> Self {
        Self { role, min: 0, max: UNBOUNDED, fills: Vec::new(), filler: Description::default() }
    }

    pub(super) fn says_nothing(&self) -> bool {
        self.min == 0 && self.max == UNBOUNDED && self.filler.is_top()
    }

    /// Adds what the four connectives imply of each other. False if they contradict each other.
    fn settle(&mut self) -> Fallible<bool> {
        self.min = self.min.max(count(&self.fills));
        if self.filler.bottom {
            self.max = 0;
        }
        if let Some(allowed) = &self.filler.one_of {
            if !is_subset(&self.fills, allowed) {
                return Ok(false);
            }
            self.max = self.max.min(count(allowed));
            if self.min == count(allowed) {
                self.fills = allowed.try_clone()?;
            }
        }
        if self.max == 0 {
            self.filler = Description::bottom();
        } else if self.max == count(&self.fills) && self.filler.one_of.as_ref() != Some(&self.fills) {
            self.filler = take(&mut self.filler).and(Description::one_of(self.fills.try_clone()?))?;
        }
        Ok(self.min <= self.max)
    }
}

impl Description {
    /// The conjunction of the terms.
    pub fn all(terms: impl IntoIterator<Item = Self>) -> Self {
        or_abort(Self::conjunction(terms.into_iter().map(Ok)))
    }

    pub(super) fn and(self, other: Self) -> Fallible<Self> {
        Self::conjunction([Ok(self), Ok(other)])
    }

    /// The conjunction of the terms, or the first error.
    pub(super) fn conjunction<E: From<OutOfMemory>>(
        terms: impl IntoIterator<Item = Result<Self, E>>,
    ) -> Result<Self, E> {
        let mut sum = Self::default();
        for term in terms {
            sum.absorb(term?)?;
        }
        Ok(sum.normalised()?)
    }

    /// Adds the other's conjuncts, and leaves the lists to be normalised.
    fn absorb(&mut self, other: Self) -> Fallible {
        self.bottom |= other.bottom;
        match (&mut self.one_of, other.one_of) {
            (Some(own), Some(theirs)) => own.retain(|name| has(&theirs, name)),
            (own @ None, theirs) => *own = theirs,
            (Some(_), None) => {}
        }
        append(&mut self.classes, other.classes)?;
        append(&mut self.attributes, other.attributes)?;
        append(&mut self.links, other.links)?;
        append(&mut self.exceptions, other.exceptions)?;
        append(&mut self.defaults, other.defaults)
    }

    /// Whether the connectives contradict each other, so that the term is ⊥.
    pub fn is_incoherent(&self) -> bool {
        self.bottom
    }

    /// The normal form of a term whose lists are in any order, and whose nested terms are normal.
    pub(super) fn normalised(mut self) -> Fallible<Self> {
        if self.bottom || self.one_of.as_ref().is_some_and(Vec::is_empty) {
            return Ok(Self::bottom());
        }
        merge_attributes(&mut self.attributes)?;
        if self.attributes.iter().any(|attribute| attribute.required && attribute.values.is_empty()) {
            return Ok(Self::bottom());
        }
        merge_links(&mut self.links)?;
        for link in &mut self.links {
            sort(&mut link.fills);
            if !link.settle()? {
                return Ok(Self::bottom());
            }
        }
        self.attributes.retain(|attribute| !attribute.says_nothing());
        self.links.retain(|link| !link.says_nothing());
        sort(&mut self.classes);
        sort(&mut self.exceptions);
        self.reduce_defaults();
        Ok(self)
    }

    /// Drops each δA that the strict part or another default implies.
    pub(super) fn reduce_defaults(&mut self) {
        let mut atoms = take(&mut self.defaults);
        sort(&mut atoms);
        atoms.retain(|atom| !atom.strictly_subsumes(self));
        // What a dropped atom implies, the atom that it gave way to implies too.
        let mut kept = 0;
        for index in 0..atoms.len() {
            let (atom, mut others) = (&atoms[index], atoms[..kept].iter().chain(&atoms[index + 1..]));
            if !others.any(|other| atom.strictly_subsumes(other)) {
                atoms.swap(kept, index);
                kept += 1;
            }
        }
        atoms.truncate(kept);
        self.defaults = atoms;
    }

    pub(super) fn bottom() -> Self {
        Self { bottom: true, ..Self::default() }
    }

    pub(super) fn is_top(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn class(name: Name) -> Fallible<Self> {
        Ok(Self { classes: [name].try_vec()?, ..Self::default() })
    }

    pub(super) fn one_of(mut names: Vec<Name>) -> Self {
        sort(&mut names);
        if names.is_empty() { Self::bottom() } else { Self { one_of: Some(names), ..Self::default() } }
    }

    pub(super) fn attribute(name: Name, required: bool, values: Values) -> Fallible<Self> {
        Self { attributes: [Attribute { name, required, values }].try_vec()?, ..Self::default() }.normalised()
    }

    pub(super) fn link(link: Link) -> Fallible<Self> {
        Self { links: [link].try_vec()?, ..Self::default() }.normalised()
    }

    pub(super) fn find_attribute(&self, name: &Name) -> Option<&Attribute> {
        self.attributes.binary_search_by(|other| other.name.cmp(name)).ok().map(|index| &self.attributes[index])
    }

    pub(super) fn find_link(&self, role: &Direction) -> Option<&Link> {
        self.links.binary_search_by(|other| other.role.cmp(role)).ok().map(|index| &self.links[index])
    }

    /// Calls `visit` on this term and on every term inside it, until it fails.
    pub(super) fn walk<'a, E>(&'a self, visit: &mut dyn FnMut(&'a Self) -> Result<(), E>) -> Result<(), E> {
        visit(self)?;
        let fillers = self.links.iter().map(|link| &link.filler);
        fillers.chain(&self.exceptions).chain(&self.defaults).try_for_each(|inner| inner.walk(visit))
    }

    /// Every name in the terms, as they are met. Data properties are all given as numbers, and individuals as nominals.
    pub(super) fn vocabulary<'a>(terms: impl IntoIterator<Item = &'a Self>) -> Fallible<Vec<(&'a str, Kind)>> {
        let mut names = Vec::new();
        for outer in terms {
            outer.walk(&mut |term| {
                names.try_extend(term.classes.iter().map(|name| (&**name, Kind::Class)))?;
                names.try_extend(term.attributes.iter().map(|attribute| (&*attribute.name, Kind::Number)))?;
                names.try_extend(term.links.iter().map(|link| (&*link.role.0, Kind::Role)))?;
                let individuals = term.one_of.iter().flatten().chain(term.links.iter().flat_map(|link| &link.fills));
                names.try_extend(individuals.map(|name| (&**name, Kind::Nominal)))
            })?;
        }
        Ok(names)
    }

    /// Whether some range of times in the term, at any depth, crosses midnight.
    pub(super) fn crosses_midnight(&self) -> bool {
        let crosses = |term: &Self| term.attributes.iter().any(|attribute| attribute.values.crosses_midnight());
        self.walk(&mut |term| if crosses(term) { Err(()) } else { Ok(()) }).is_err()
    }

    /// The longest chain of roles in the strict part.
    pub(super) fn role_depth(&self) -> usize {
        self.links.iter().map(|link| 1 + link.filler.role_depth()).max().unwrap_or(0)
    }
}

impl Clone for Description {
    fn clone(&self) -> Self {
        or_abort(self.try_clone())
    }
}

impl TryClone for Description {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self {
            bottom: self.bottom,
            classes: self.classes.try_clone()?,
            one_of: self.one_of.as_ref().map(Vec::try_clone).transpose()?,
            attributes: self.attributes.try_clone()?,
            links: self.links.try_clone()?,
            exceptions: self.exceptions.try_clone()?,
            defaults: self.defaults.try_clone()?,
        })
    }
}

impl TryClone for Attribute {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self { name: self.name.try_clone()?, required: self.required, values: self.values.try_clone()? })
    }
}

impl TryClone for Direction {
    fn try_clone(&self) -> Fallible<Self> {
        Ok((self.0.try_clone()?, self.1))
    }
}

impl TryClone for Link {
    fn try_clone(&self) -> Fallible<Self> {
        Ok(Self {
            role: self.role.try_clone()?,
            fills: self.fills.try_clone()?,
            filler: self.filler.try_clone()?,
            ..*self
        })
    }
}

fn append<T>(list: &mut Vec<T>, more: Vec<T>) -> Fallible {
    if list.is_empty() {
        *list = more;
        return Ok(());
    }
    list.try_extend(more)
}

/// Leaves one attribute for each name, in order.
fn merge_attributes(attributes: &mut Vec<Attribute>) -> Fallible {
    attributes.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    for same in attributes.chunk_by_mut(|a, b| a.name == b.name) {
        let [first, rest @ ..] = same else { continue };
        for next in rest {
            first.required |= next.required;
            first.values = first.values.meet(&next.values)?;
        }
    }
    attributes.dedup_by(|next, kept| next.name == kept.name);
    Ok(())
}

/// Leaves one link for each role, in order.
fn merge_links(links: &mut Vec<Link>) -> Fallible {
    links.sort_unstable_by(|a, b| a.role.cmp(&b.role));
    for same in links.chunk_by_mut(|a, b| a.role == b.role).filter(|same| same.len() > 1) {
        let filler =
            Description::conjunction(same.iter_mut().map(|link| Ok::<_, OutOfMemory>(take(&mut link.filler))))?;
        let [first, rest @ ..] = same else { continue };
        first.filler = filler;
        for next in rest {
            (first.min, first.max) = (first.min.max(next.min), first.max.min(next.max));
            append(&mut first.fills, take(&mut next.fills))?;
        }
    }
    links.dedup_by(|next, kept| next.role == kept.role);
    Ok(())
}

pub(super) fn count<T>(items: &[T]) -> u32 {
    u32::try_from(items.len()).unwrap_or(UNBOUNDED)
}

//! Terms in normal form, and the interactions between connectives that keep them so.

use alloc::{vec, vec::Vec};

use fortalice_core::Kind;

use super::values::Values;

#[cfg(target_has_atomic = "ptr")]
pub(super) type Name = alloc::sync::Arc<str>;
#[cfg(not(target_has_atomic = "ptr"))]
pub(super) type Name = alloc::rc::Rc<str>;

/// The `max` of a role that has no AT-MOST.
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// A term of C-CLASSICδε, always in normal form: two terms are equal exactly when each subsumes the other.
///
/// The default is ⊤. The order of terms is fixed but has no meaning.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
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
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Attribute {
    pub(super) name: Name,
    pub(super) required: bool,
    pub(super) values: Values,
}

/// A role's name, and whether it is followed backwards.
pub(super) type Direction = (Name, bool);

/// All that a term says of a role: AT-LEAST, AT-MOST, FILLS and ALL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    pub(super) fn free(role: &Direction) -> Self {
        Self { role: role.clone(), min: 0, max: UNBOUNDED, fills: Vec::new(), filler: Description::default() }
    }

    pub(super) fn says_nothing(&self) -> bool {
        self.min == 0 && self.max == UNBOUNDED && self.filler.is_top()
    }

    /// Adds what the four connectives imply of each other. False if they contradict each other.
    fn settle(&mut self) -> bool {
        self.min = self.min.max(count(&self.fills));
        if self.filler.bottom {
            self.max = 0;
        }
        if let Some(allowed) = &self.filler.one_of {
            if !is_subset(&self.fills, allowed) {
                return false;
            }
            self.max = self.max.min(count(allowed));
            if self.min == count(allowed) {
                self.fills.clone_from(allowed);
            }
        }
        if self.max == 0 {
            self.filler = Description::bottom();
        } else if self.max == count(&self.fills) && self.filler.one_of.as_ref() != Some(&self.fills) {
            self.filler =
                Description::all([core::mem::take(&mut self.filler), Description::one_of(self.fills.clone())]);
        }
        self.min <= self.max
    }
}

impl Description {
    /// The conjunction of the terms.
    pub fn all(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut sum = Self::default();
        for term in terms {
            sum.bottom |= term.bottom;
            sum.one_of = match (sum.one_of, term.one_of) {
                (Some(a), Some(b)) => Some(intersection(&a, &b)),
                (a, b) => a.or(b),
            };
            sum.classes.extend(term.classes);
            sum.attributes.extend(term.attributes);
            sum.links.extend(term.links);
            sum.exceptions.extend(term.exceptions);
            sum.defaults.extend(term.defaults);
        }
        sum.normalised()
    }

    /// Whether the connectives contradict each other, so that the term is ⊥.
    pub fn is_incoherent(&self) -> bool {
        self.bottom
    }

    /// The normal form of a term whose lists are in any order, and whose nested terms are normal.
    pub(super) fn normalised(mut self) -> Self {
        if self.bottom || self.one_of.as_ref().is_some_and(Vec::is_empty) {
            return Self::bottom();
        }
        self.attributes.sort_by(|a, b| a.name.cmp(&b.name));
        self.attributes.dedup_by(|next, kept| {
            let same = next.name == kept.name;
            if same {
                kept.required |= next.required;
                kept.values = kept.values.meet(&next.values);
            }
            same
        });
        self.attributes.retain(|attribute| !attribute.says_nothing());
        self.links = merged(core::mem::take(&mut self.links));
        if self.attributes.iter().any(|a| a.required && a.values.is_empty()) || !self.links.iter_mut().all(Link::settle)
        {
            return Self::bottom();
        }
        self.links.retain(|link| !link.says_nothing());
        sort(&mut self.classes);
        sort(&mut self.exceptions);
        self.reduce_defaults();
        self
    }

    /// Drops each δA that the strict part or another default implies.
    pub(super) fn reduce_defaults(&mut self) {
        let mut atoms = core::mem::take(&mut self.defaults);
        sort(&mut atoms);
        atoms.retain(|atom| !atom.strictly_subsumes(self));
        let implied = |i: usize| atoms.iter().enumerate().any(|(j, other)| i != j && atoms[i].strictly_subsumes(other));
        let implied: Vec<bool> = (0..atoms.len()).map(implied).collect();
        self.defaults =
            atoms.into_iter().zip(implied).filter_map(|(atom, implied)| (!implied).then_some(atom)).collect();
    }

    pub(super) fn bottom() -> Self {
        Self { bottom: true, ..Self::default() }
    }

    pub(super) fn is_top(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn class(name: Name) -> Self {
        Self { classes: vec![name], ..Self::default() }
    }

    pub(super) fn one_of(mut names: Vec<Name>) -> Self {
        sort(&mut names);
        Self { one_of: Some(names), ..Self::default() }.normalised()
    }

    pub(super) fn attribute(name: &Name, required: bool, values: Values) -> Self {
        Self { attributes: vec![Attribute { name: name.clone(), required, values }], ..Self::default() }.normalised()
    }

    pub(super) fn link(link: Link) -> Self {
        Self { links: vec![link], ..Self::default() }.normalised()
    }

    pub(super) fn only(role: &Direction, filler: Self) -> Self {
        Self::link(Link { filler, ..Link::free(role) })
    }

    pub(super) fn find_attribute(&self, name: &Name) -> Option<&Attribute> {
        self.attributes.binary_search_by(|other| other.name.cmp(name)).ok().map(|index| &self.attributes[index])
    }

    pub(super) fn find_link(&self, role: &Direction) -> Option<&Link> {
        self.links.binary_search_by(|other| other.role.cmp(role)).ok().map(|index| &self.links[index])
    }

    /// Calls `visit` on this term and on every term inside it.
    pub(super) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        let fillers = self.links.iter().map(|link| &link.filler);
        fillers.chain(&self.exceptions).chain(&self.defaults).for_each(|inner| inner.walk(visit));
    }

    /// Every name in the term. Data properties are all given as numbers, and individuals as nominals.
    pub(super) fn vocabulary(&self) -> Vec<(&str, Kind)> {
        let mut names = Vec::new();
        self.walk(&mut |term| {
            names.extend(term.classes.iter().map(|name| (&**name, Kind::Class)));
            names.extend(term.attributes.iter().map(|attribute| (&*attribute.name, Kind::Number)));
            names.extend(term.links.iter().map(|link| (&*link.role.0, Kind::Role)));
            let individuals = term.one_of.iter().flatten().chain(term.links.iter().flat_map(|link| &link.fills));
            names.extend(individuals.map(|name| (&**name, Kind::Nominal)));
        });
        names
    }

    /// The longest chain of roles in the strict part.
    pub(super) fn role_depth(&self) -> usize {
        self.links.iter().map(|link| 1 + link.filler.role_depth()).max().unwrap_or(0)
    }
}

/// One link for each role.
fn merged(mut links: Vec<Link>) -> Vec<Link> {
    links.sort_by(|a, b| a.role.cmp(&b.role));
    let mut result = Vec::with_capacity(links.len());
    let mut links = links.into_iter().peekable();
    while let Some(mut link) = links.next() {
        let mut fillers = Vec::new();
        while let Some(next) = links.next_if(|next| next.role == link.role) {
            (link.min, link.max) = (link.min.max(next.min), link.max.min(next.max));
            link.fills.extend(next.fills);
            fillers.push(next.filler);
        }
        if !fillers.is_empty() {
            link.filler = Description::all(fillers.into_iter().chain([link.filler]));
        }
        sort(&mut link.fills);
        result.push(link);
    }
    result
}

pub(super) fn count<T>(items: &[T]) -> u32 {
    u32::try_from(items.len()).unwrap_or(UNBOUNDED)
}

pub(super) fn sort<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

pub(super) fn is_subset<T: Ord>(inner: &[T], outer: &[T]) -> bool {
    let mut rest = outer.iter();
    inner.len() <= outer.len() && inner.iter().all(|item| rest.any(|other| other == item))
}

pub(super) fn intersection<T: Ord + Clone>(a: &[T], b: &[T]) -> Vec<T> {
    a.iter().filter(|item| b.binary_search(item).is_ok()).cloned().collect()
}

pub(super) fn union<T: Ord + Clone>(a: &[T], b: &[T]) -> Vec<T> {
    let mut both = [a, b].concat();
    sort(&mut both);
    both
}

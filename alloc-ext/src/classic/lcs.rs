//! Least common subsumers.

use alloc::vec::Vec;

use super::description::{Attribute, Description, Link, intersection, union};

impl Description {
    /// The most specific term that subsumes both.
    pub fn least_common_subsumer(&self, other: &Self) -> Self {
        self.join(other, false)
    }

    /// A common subsumer that is least except that, with `widen`, it spans numbers and times by MIN and MAX. The least
    /// one lists them in a ONE-OF, from which nothing is learned.
    pub(super) fn join(&self, other: &Self, widen: bool) -> Self {
        if self.bottom || other.bottom {
            return if self.bottom { other } else { self }.clone();
        }
        let mut result = self.strict_join(other, widen);
        // A default is shared if each side has it, strictly or as one of its own defaults.
        let mut unshared = [Vec::new(), Vec::new()];
        for (side, (own, far)) in [(self, other), (other, self)].into_iter().enumerate() {
            for atom in &own.defaults {
                if far.has_default(atom) {
                    result.defaults.push(atom.clone());
                } else {
                    result.defaults.extend(atom.strict_join(far, widen).strict_atoms());
                    unshared[side].push(atom);
                }
            }
        }
        for a in &unshared[0] {
            for b in &unshared[1] {
                result.defaults.extend(a.strict_join(b, widen).strict_atoms());
            }
        }
        result.reduce_defaults();
        result
    }

    /// The join of the strict parts. Normal forms hold all that they imply, so it is taken field by field.
    fn strict_join(&self, other: &Self, widen: bool) -> Self {
        if self.bottom || other.bottom {
            return Self { defaults: Vec::new(), ..if self.bottom { other } else { self }.clone() };
        }
        let attributes = self.attributes.iter().filter_map(|a| {
            let b = other.find_attribute(&a.name)?;
            let values = a.values.join(&b.values, widen);
            Some(Attribute { name: a.name.clone(), required: a.required && b.required, values })
        });
        let links = self.links.iter().filter_map(|a| {
            let b = other.find_link(&a.role)?;
            Some(Link {
                role: a.role.clone(),
                min: a.min.min(b.min),
                max: a.max.max(b.max),
                fills: intersection(&a.fills, &b.fills),
                filler: a.filler.join(&b.filler, widen),
            })
        });
        Self {
            classes: intersection(&self.classes, &other.classes),
            one_of: self.one_of.as_ref().zip(other.one_of.as_ref()).map(|(a, b)| union(a, b)),
            attributes: attributes.filter(|attribute| !attribute.says_nothing()).collect(),
            links: links.filter(|link| !link.says_nothing()).collect(),
            exceptions: intersection(&self.exceptions, &other.exceptions),
            ..Self::default()
        }
    }
}

//! Least common subsumers.

use alloc::vec::Vec;

use super::description::{Attribute, Description, Link};
use super::sorted::{intersection, union};
use super::values::Widen;
use crate::heap::{Collect, Fallible, Grow, TryClone, or_abort};

impl Description {
    /// The most specific term that subsumes both.
    pub fn least_common_subsumer(&self, other: &Self) -> Self {
        or_abort(self.join(other, Widen::Never))
    }

    /// A common subsumer that is least except in the numbers and times that `widen` spans.
    pub(super) fn join(&self, other: &Self, widen: Widen) -> Fallible<Self> {
        if self.bottom || other.bottom {
            return if self.bottom { other } else { self }.try_clone();
        }
        let mut result = self.strict_join(other, widen)?;
        // A default is shared if each side has it, strictly or as one of its own defaults.
        let mut unshared = [Vec::new(), Vec::new()];
        for (side, (own, far)) in [(self, other), (other, self)].into_iter().enumerate() {
            for atom in &own.defaults {
                if far.has_default(atom) {
                    result.defaults.try_push(atom.try_clone()?)?;
                } else {
                    result.defaults.try_extend(atom.strict_join(far, widen)?.strict_atoms()?)?;
                    unshared[side].try_push(atom)?;
                }
            }
        }
        for a in &unshared[0] {
            for b in &unshared[1] {
                result.defaults.try_extend(a.strict_join(b, widen)?.strict_atoms()?)?;
            }
        }
        result.reduce_defaults();
        Ok(result)
    }

    /// The join of the strict parts. Normal forms hold all that they imply, so it is taken field by field.
    fn strict_join(&self, other: &Self, widen: Widen) -> Fallible<Self> {
        if self.bottom || other.bottom {
            return Ok(Self { defaults: Vec::new(), ..if self.bottom { other } else { self }.try_clone()? });
        }
        let mut result = Self {
            classes: intersection(&self.classes, &other.classes).try_cloned()?,
            exceptions: intersection(&self.exceptions, &other.exceptions).try_cloned()?,
            ..Self::default()
        };
        if let (Some(a), Some(b)) = (&self.one_of, &other.one_of) {
            result.one_of = Some(union(a, b).try_cloned()?);
        }
        for a in &self.attributes {
            let Some(b) = other.find_attribute(&a.name) else { continue };
            let values = a.values.join(&b.values, widen)?;
            result.attributes.try_push(Attribute {
                name: a.name.try_clone()?,
                required: a.required && b.required,
                values,
            })?;
        }
        for a in &self.links {
            let Some(b) = other.find_link(&a.role) else { continue };
            result.links.try_push(Link {
                role: a.role.try_clone()?,
                min: a.min.min(b.min),
                max: a.max.max(b.max),
                fills: intersection(&a.fills, &b.fills).try_cloned()?,
                filler: a.filler.join(&b.filler, widen)?,
            })?;
        }
        result.attributes.retain(|attribute| !attribute.says_nothing());
        result.links.retain(|link| !link.says_nothing());
        Ok(result)
    }
}

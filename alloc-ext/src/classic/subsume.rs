//! Structural subsumption. Each pair of nested terms is compared at most once, so it takes quadratic time at worst.

use super::Description;
use super::sorted::is_subset;

impl Description {
    /// Whether everything that `specific` describes is also described by this term.
    pub fn subsumes(&self, specific: &Self) -> bool {
        self.strictly_subsumes(specific) && self.defaults.iter().all(|atom| specific.has_default(atom))
    }

    /// Whether δ of the atom subsumes this term.
    pub(super) fn has_default(&self, atom: &Self) -> bool {
        atom.strictly_subsumes(self) || self.defaults.iter().any(|own| atom.strictly_subsumes(own))
    }

    /// Subsumption with the outermost defaults of both terms left out.
    pub(super) fn strictly_subsumes(&self, specific: &Self) -> bool {
        if self.bottom || specific.bottom {
            return specific.bottom;
        }
        // Both sides are sorted, so each search resumes where the last one ended.
        let (mut attributes, mut links) = (specific.attributes.iter(), specific.links.iter());
        is_subset(&self.classes, &specific.classes)
            && self
                .one_of
                .as_ref()
                .is_none_or(|outer| specific.one_of.as_ref().is_some_and(|own| is_subset(own, outer)))
            && self.attributes.iter().all(|general| {
                let own = attributes.find(|own| own.name == general.name);
                own.is_some_and(|own| (own.required || !general.required) && general.values.contains(&own.values))
            })
            && self.links.iter().all(|general| {
                links.find(|own| own.role == general.role).is_some_and(|own| {
                    general.min <= own.min
                        && own.max <= general.max
                        && is_subset(&general.fills, &own.fills)
                        && general.filler.subsumes(&own.filler)
                })
            })
            && is_subset(&self.exceptions, &specific.exceptions)
    }
}

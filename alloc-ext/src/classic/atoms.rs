//! Atoms, the conjuncts that cannot be split, and the connectives δ and ε, which are defined on them.
//!
//! δ applies to each atom of a normal form, so equal terms have equal defaults. Separate defaults never combine. If they
//! did, an instance that leaves at 11:00 and is an exception to "by 10:00" would hold δ⊥, and with it every default.

use alloc::{vec, vec::Vec};

use super::description::{Description, Link, UNBOUNDED};
use super::values::Values;

impl Description {
    /// Atoms whose conjunction is this term. Any atom that subsumes the term subsumes one of these.
    pub(super) fn atoms(&self) -> Vec<Self> {
        let mut atoms = self.strict_atoms();
        atoms.extend(self.defaults.iter().cloned().map(Self::usually));
        atoms
    }

    pub(super) fn strict_atoms(&self) -> Vec<Self> {
        if self.bottom {
            return vec![Self::bottom()];
        }
        let mut atoms: Vec<_> = self.classes.iter().cloned().map(Self::class).collect();
        atoms.extend(self.one_of.clone().map(Self::one_of));
        for attribute in &self.attributes {
            let name = &attribute.name;
            atoms.extend(attribute.values.atoms().into_iter().map(|values| Self::attribute(name, false, values)));
            atoms.extend(attribute.required.then(|| Self::attribute(name, true, Values::Any)));
        }
        for link in &self.links {
            let free = || Link::free(&link.role);
            atoms.extend((link.min > 0).then(|| Self::link(Link { min: link.min, ..free() })));
            atoms.extend((link.max < UNBOUNDED).then(|| Self::link(Link { max: link.max, ..free() })));
            atoms.extend(link.fills.iter().map(|name| Self::link(Link { fills: vec![name.clone()], ..free() })));
            if link.max > 0 {
                atoms.extend(link.filler.atoms().into_iter().map(|atom| Self::only(&link.role, atom)));
            }
        }
        atoms.extend(self.exceptions.iter().cloned().map(Self::excepted));
        atoms
    }

    /// δ of an atom. An atom that is already a default has an empty strict part, so δδA = δA.
    pub(super) fn usually(atom: Self) -> Self {
        let mut defaults = atom.defaults.clone();
        defaults.push(atom);
        Self { defaults, ..Self::default() }.normalised()
    }

    /// δ of each atom of the term.
    pub(super) fn weakened(&self) -> Self {
        Self::all(self.atoms().into_iter().map(Self::usually))
    }

    /// The term without its outermost δs. It depends only on δ of the term, so that (δA)ε = Aε.
    pub(super) fn undefaulted(&self) -> Self {
        let atoms = self.weakened().defaults;
        // Only an atom Bε has defaults of its own. They come with it, and do not stand for B itself.
        let excused =
            |atom: &Self| atoms.iter().flat_map(|other| &other.defaults).any(|own| atom.strictly_subsumes(own));
        Self::all(atoms.iter().filter(|atom| !excused(atom)).cloned())
    }

    /// Aε, which implies δA. A is strict, or [`undefaulted`](Self::undefaulted).
    pub(super) fn excepted(term: Self) -> Self {
        Self { defaults: term.weakened().defaults, exceptions: vec![term], ..Self::default() }.normalised()
    }

    /// The defaults that the term's own exceptions do not imply.
    pub(super) fn stated_defaults(&self) -> Vec<&Self> {
        let implied: Vec<_> = self.exceptions.iter().map(Self::weakened).collect();
        self.defaults.iter().filter(|atom| !implied.iter().any(|term| term.has_default(atom))).collect()
    }
}

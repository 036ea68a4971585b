//! Atoms, the conjuncts that cannot be split, and the connectives δ and ε, which are defined on them.
//!
//! δ applies to each atom of a normal form, so equal terms have equal defaults. Separate defaults never combine. If they
//! did, an instance that leaves at 11:00 and is an exception to "by 10:00" would hold δ⊥, and with it every default.

use alloc::vec::Vec;

use super::description::{Description, Link, UNBOUNDED};
use super::values::Values;
use crate::heap::{Collect, Fallible, Grow, TryClone};

impl Description {
    /// Atoms whose conjunction is this term. Any atom that subsumes the term subsumes one of these.
    pub(super) fn atoms(&self) -> Fallible<Vec<Self>> {
        let mut atoms = self.strict_atoms()?;
        for atom in &self.defaults {
            atoms.try_push(Self::usually(atom.try_clone()?)?)?;
        }
        Ok(atoms)
    }

    pub(super) fn strict_atoms(&self) -> Fallible<Vec<Self>> {
        if self.bottom {
            return [Self::bottom()].try_vec();
        }
        let mut atoms = self.classes.iter().map(|name| Self::class(name.try_clone()?)).try_results()?;
        if let Some(names) = &self.one_of {
            atoms.try_push(Self::one_of(names.try_clone()?))?;
        }
        for attribute in &self.attributes {
            let bounds = attribute.values.atoms()?.into_iter().map(|values| (false, values));
            for (required, values) in bounds.chain(attribute.required.then_some((true, Values::Any))) {
                atoms.try_push(Self::attribute(attribute.name.try_clone()?, required, values)?)?;
            }
        }
        for link in &self.links {
            link.add_atoms(&mut atoms)?;
        }
        for term in &self.exceptions {
            atoms.try_push(Self::excepted(term.try_clone()?)?)?;
        }
        Ok(atoms)
    }

    /// δ of an atom. An atom that is already a default has an empty strict part, so δδA = δA.
    fn usually(atom: Self) -> Fallible<Self> {
        let defaults = atom.defaults.try_clone()?.into_iter().chain([atom]).try_vec()?;
        Self { defaults, ..Self::default() }.normalised()
    }

    /// δ of each atom of the term.
    pub(super) fn weakened(&self) -> Fallible<Self> {
        Self::conjunction(self.atoms()?.into_iter().map(Self::usually))
    }

    /// The term without its outermost δs. It depends only on δ of the term, so that (δA)ε = Aε.
    pub(super) fn undefaulted(&self) -> Fallible<Self> {
        let atoms = self.weakened()?.defaults;
        // Only an atom Bε has defaults of its own. They come with it, and do not stand for B itself.
        let excuses = atoms.iter().flat_map(|atom| &atom.defaults).try_vec()?;
        let stated = atoms.iter().filter(|atom| !excuses.iter().any(|excuse| atom.strictly_subsumes(excuse)));
        Self::conjunction(stated.map(Self::try_clone))
    }

    /// Aε, which implies δA. A is strict, or [`undefaulted`](Self::undefaulted).
    pub(super) fn excepted(term: Self) -> Fallible<Self> {
        Self { defaults: term.weakened()?.defaults, exceptions: [term].try_vec()?, ..Self::default() }.normalised()
    }

    /// The defaults that the term's own exceptions do not imply.
    pub(super) fn stated_defaults(&self) -> Fallible<Vec<&Self>> {
        let implied = self.exceptions.iter().map(Self::weakened).try_results()?;
        self.defaults.iter().filter(|atom| !implied.iter().any(|term| term.has_default(atom))).try_vec()
    }
}

impl Link {
    fn add_atoms(&self, atoms: &mut Vec<Description>) -> Fallible {
        let free = || self.role.try_clone().map(Self::free);
        let mut add = |link| atoms.try_push(Description::link(link)?);
        if self.min > 0 {
            add(Self { min: self.min, ..free()? })?;
        }
        if self.max < UNBOUNDED {
            add(Self { max: self.max, ..free()? })?;
        }
        for name in &self.fills {
            add(Self { fills: [name.try_clone()?].try_vec()?, ..free()? })?;
        }
        if self.max > 0 {
            self.filler.atoms()?.into_iter().try_for_each(|filler| add(Self { filler, ..free()? }))?;
        }
        Ok(())
    }
}

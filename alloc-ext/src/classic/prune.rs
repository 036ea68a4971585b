//! Drops the conjuncts of a learned term that exclude no further negative.
//!
//! An observation is described in full, so a common subsumer of a few has hundreds of conjuncts that hold by chance.

use alloc::vec::Vec;

use bitvec::vec::BitVec;

use super::{Description, Theory};
use crate::heap::{Collect, Fallible, Grow, TryClone, bits};

/// A term that subsumes `prototype` and covers the same negatives, with few of its atoms.
pub(super) fn prune(prototype: Description, negatives: &[Description], theory: &Theory) -> Fallible<Description> {
    if negatives.is_empty() {
        return Ok(prototype);
    }
    // A default comes before a strict atom that does no better, since it is the more general.
    let mut atoms = prototype.atoms()?;
    atoms.rotate_right(prototype.defaults.len());
    let excluded = atoms.iter().map(|atom| excluded_by(atom, negatives)).try_results()?;
    let chosen = select(&excluded, negatives.len())?;
    let mut term = Description::conjunction(chosen.into_iter().map(|index| atoms[index].try_clone()))?;
    restore_presence(&mut term, &prototype);
    // Part of a default is completed to the whole, which has a name that the theory's author knows.
    let whole = theory.conclusions.iter().map(|conclusion| &conclusion.usual);
    let whole = whole.filter(|usual| usual.subsumes(&prototype) && term.defaults.iter().any(|a| usual.has_default(a)));
    Description::conjunction(whole.chain([&term]).map(Description::try_clone))
}

/// A bit for each negative that the atom does not cover.
fn excluded_by(atom: &Description, negatives: &[Description]) -> Fallible<BitVec> {
    let mut excluded = bits(negatives.len())?;
    excluded.fill_with(|index| !atom.subsumes(&negatives[index]));
    Ok(excluded)
}

/// A small choice of the sets with the same union: greedy, and then without those that later ones made redundant.
fn select(sets: &[BitVec], width: usize) -> Fallible<Vec<usize>> {
    let gain = |index: usize, have: &BitVec| {
        let words = sets[index].as_raw_slice().iter().zip(have.as_raw_slice());
        words.map(|(new, old)| (new & !old).count_ones()).sum::<u32>()
    };
    let (mut chosen, mut have) = (Vec::new(), bits(width)?);
    while let Some(best) = (0..sets.len()).rev().max_by_key(|&index| gain(index, &have))
        && gain(best, &have) > 0
    {
        chosen.try_push(best)?;
        have |= &sets[best];
    }
    let mut place = 0;
    while let Some(&index) = chosen.get(place) {
        have.fill(false);
        chosen.iter().filter(|&&other| other != index).for_each(|&other| have |= &sets[other]);
        if gain(index, &have) == 0 {
            chosen.remove(place);
        } else {
            place += 1;
        }
    }
    Ok(chosen)
}

/// Keeps "has a value" wherever a bound on that value was kept, so that the bound does not also admit its absence.
fn restore_presence(term: &mut Description, prototype: &Description) {
    for attribute in &mut term.attributes {
        attribute.required |= prototype.find_attribute(&attribute.name).is_some_and(|own| own.required);
    }
    for link in &mut term.links {
        if let Some(own) = prototype.find_link(&link.role) {
            restore_presence(&mut link.filler, &own.filler);
        }
    }
    term.reduce_defaults();
}

//! Drops the conjuncts of a learned term that exclude no further negative.
//!
//! An observation is described in full, so a common subsumer of a few has hundreds of conjuncts that hold by chance.

use alloc::{vec, vec::Vec};

use super::{Description, Theory};

/// A term that subsumes `prototype` and covers the same negatives, with few of its atoms.
pub(super) fn prune(prototype: Description, negatives: &[Description], theory: &Theory) -> Description {
    if negatives.is_empty() {
        return prototype;
    }
    // A default comes before a strict atom that does no better, since it is the more general.
    let mut atoms = prototype.atoms();
    atoms.rotate_right(prototype.defaults.len());
    let excluded: Vec<_> = atoms.iter().map(|atom| excluded_by(atom, negatives)).collect();
    let mut term = Description::all(select(&excluded).into_iter().map(|index| atoms[index].clone()));
    restore_presence(&mut term, &prototype);
    // Part of a default is completed to the whole, which has a name that the theory's author knows.
    let whole = theory.conclusions.iter().map(|conclusion| &conclusion.usual);
    let whole = whole.filter(|usual| usual.subsumes(&prototype) && term.defaults.iter().any(|a| usual.has_default(a)));
    Description::all(whole.cloned().chain([term.clone()]))
}

/// A bit for each negative that the atom does not cover.
fn excluded_by(atom: &Description, negatives: &[Description]) -> Vec<u64> {
    let word =
        |chunk: &[Description]| chunk.iter().fold(0, |bits, negative| bits << 1 | u64::from(!atom.subsumes(negative)));
    negatives.chunks(64).map(word).collect()
}

/// A small choice of the sets with the same union: greedy, and then without those that later ones made redundant.
fn select(sets: &[Vec<u64>]) -> Vec<usize> {
    let union = |chosen: &mut dyn Iterator<Item = &usize>| {
        let mut bits = vec![0; sets.first().map_or(0, Vec::len)];
        chosen.for_each(|&index| bits.iter_mut().zip(&sets[index]).for_each(|(sum, word)| *sum |= word));
        bits
    };
    let gain = |index: usize, have: &[u64]| {
        sets[index].iter().zip(have).map(|(new, old)| (new & !old).count_ones()).sum::<u32>()
    };
    let mut chosen = Vec::new();
    loop {
        let have = union(&mut chosen.iter());
        match (0..sets.len()).rev().max_by_key(|&index| gain(index, &have)) {
            Some(best) if gain(best, &have) > 0 => chosen.push(best),
            _ => break,
        }
    }
    for index in chosen.clone() {
        if gain(index, &union(&mut chosen.iter().filter(|&&other| other != index))) == 0 {
            chosen.retain(|&other| other != index);
        }
    }
    chosen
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

//! Orders terms by subsumption.

use alloc::{format, string::String, vec, vec::Vec};

use bitvec::{bitvec, vec::BitVec};

use super::values::Widen;
use super::{Description, Theory};
use crate::heap::or_abort;
use crate::syntax::Names;

/// Terms under ⊤, each linked to its most specific subsumers.
#[derive(Clone, Debug, PartialEq)]
pub struct Taxonomy {
    /// Each term with the indices of its parents. The first is ⊤.
    nodes: Vec<(Description, Vec<usize>)>,
}

impl Default for Taxonomy {
    fn default() -> Self {
        Self { nodes: vec![(Description::default(), Vec::new())] }
    }
}

impl Taxonomy {
    /// The learned terms, among what they all share and the theory's defaults that they use.
    pub fn new(theory: &Theory, terms: &[Description]) -> Self {
        let mut taxonomy = Self::default();
        let shared = terms.iter().cloned().reduce(|all, term| or_abort(all.join(&term, Widen::Shortest)));
        let defaults = theory.conclusions.iter().map(|conclusion| &conclusion.usual);
        let used = defaults.filter(|usual| terms.iter().any(|term| usual.subsumes(term)));
        shared.iter().chain(used).chain(terms).for_each(|term| taxonomy.insert(term.clone()));
        taxonomy
    }

    /// Classifies a term: below its most specific subsumers and above the most general terms that it subsumes.
    pub fn insert(&mut self, term: Description) {
        if self.nodes.iter().any(|node| node.0 == term) {
            return;
        }
        let above: BitVec = self.nodes.iter().map(|node| node.0.subsumes(&term)).collect();
        let below: BitVec = self.nodes.iter().map(|node| term.subsumes(&node.0)).collect();
        let mut nearest = above.clone();
        let new = self.nodes.len();
        for (index, (_, parents)) in self.nodes.iter_mut().enumerate() {
            if above[index] {
                parents.iter().for_each(|&parent| nearest.set(parent, false));
            } else if below[index] && !parents.iter().any(|&parent| below[parent]) {
                parents.retain(|&parent| !above[parent]);
                parents.push(new);
            }
        }
        self.nodes.push((term, nearest.iter_ones().collect()));
    }

    /// The most specific subsumers of a term that was inserted.
    pub fn parents(&self, term: &Description) -> impl Iterator<Item = &Description> {
        let parents = self.nodes.iter().find(|node| node.0 == *term).map_or(&[][..], |node| &node.1);
        parents.iter().map(|&parent| &self.nodes[parent].0)
    }

    /// An indented tree, one term a line. A term appears under each of its parents, but its children only once.
    pub fn to_text(&self, names: &Names) -> String {
        let mut text = String::new();
        let mut seen = bitvec![0; self.nodes.len()];
        let mut stack = vec![(0, 0)];
        while let Some((index, depth)) = stack.pop() {
            let again = seen.replace(index, true);
            let note = if again { "  (also above)" } else { "" };
            text += &format!("{}{}{note}\n", "  ".repeat(depth), self.nodes[index].0.to_text(names));
            let children = (0..self.nodes.len()).rev().filter(|&child| !again && self.nodes[child].1.contains(&index));
            stack.extend(children.map(|child| (child, depth + 1)));
        }
        text
    }
}

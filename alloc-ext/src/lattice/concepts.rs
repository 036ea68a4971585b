//! Finds the formal concepts, the largest first, so that a lattice can be cut without being built.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::cmp::Reverse;

use super::context::{Context, Group, ascending};

/// A set of rules and the examples that fire them all, such that neither can grow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormalConcept {
    /// The rules, in ascending order.
    pub intent: Vec<usize>,
    /// The examples of each label that fire all these rules.
    pub extent: Vec<u32>,
    /// Those of them that fire no other rule: the leaf of the MRSI tree.
    pub own: Vec<u32>,
    /// The places in [`Lattice::concepts`] of the concepts directly above.
    pub parents: Vec<usize>,
}

/// The concept lattice of a [`Context`], or its upper part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lattice {
    /// The concepts by descending size of extent. The first holds all examples.
    pub concepts: Vec<FormalConcept>,
    /// Whether smaller concepts were left out.
    pub is_cut: bool,
}

impl Lattice {
    /// The `limit` concepts with most examples, and at least the top one. A lattice can have 2ⁿ concepts for n
    /// rules; the work here grows only with the limit.
    pub fn new(context: &Context, limit: usize) -> Self {
        let (groups, rules) = (context.groups(), context.rules.len());
        let size = |extent: &[Group<'_>]| extent.iter().flat_map(|group| group.counts).sum::<u32>();
        // The concepts found but not yet taken, by size and intent, with their parents.
        let mut waiting = BTreeMap::from([((Reverse(size(&groups)), shared(&groups, rules)), Vec::new())]);
        let mut concepts = Vec::new();
        while concepts.len() < limit.max(1) {
            let Some(((_, intent), parents)) = waiting.pop_first() else { break };
            let mut extent = groups.clone();
            extent.retain(|group| intent.iter().all(|&rule| group.fires(rule)));
            let mut narrowed = vec![Vec::new(); rules];
            extent.iter().for_each(|group| group.fired.iter().for_each(|&rule| narrowed[rule].push(*group)));
            // Lindig's test: a closure is directly below if each rule that it adds leads to it.
            let mut ways = BTreeMap::<_, usize>::new();
            for rule in (0..rules).filter(|rule| intent.binary_search(rule).is_err()) {
                *ways.entry((Reverse(size(&narrowed[rule])), shared(&narrowed[rule], rules))).or_default() += 1;
            }
            for (child, _) in ways.into_iter().filter(|((_, below), ways)| below.len() == intent.len() + ways) {
                waiting.entry(child).or_default().push(concepts.len());
            }
            let own = context.counts(extent.iter().filter(|group| group.fired == intent));
            concepts.push(FormalConcept { extent: context.counts(&extent), own, intent, parents });
        }
        Self { concepts, is_cut: !waiting.is_empty() }
    }

    /// Each label's probability when exactly these rules fire, as MRSI gives it: by the examples that fired the
    /// same rules, or by all if there are none. It is nothing if the answer may have been cut off, or the context
    /// has no examples.
    pub fn probabilities(&self, fired: &[usize]) -> Option<Vec<f32>> {
        let fired = ascending(fired);
        match self.concepts.iter().find(|concept| concept.intent == fired) {
            None if self.is_cut => None,
            found => found.and_then(|found| shares(&found.own)).or_else(|| shares(&self.concepts.first()?.extent)),
        }
    }
}

/// The rules that all groups fire.
fn shared(groups: &[Group<'_>], rules: usize) -> Vec<usize> {
    let Some((first, rest)) = groups.split_first() else { return (0..rules).collect() };
    first.fired.iter().copied().filter(|&rule| rest.iter().all(|group| group.fires(rule))).collect()
}

pub(super) fn shares(counts: &[u32]) -> Option<Vec<f32>> {
    let total: u32 = counts.iter().sum();
    (total > 0).then(|| counts.iter().map(|&count| count as f32 / total as f32).collect())
}

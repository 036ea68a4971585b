//! The lattice of random problems, against MRSI and against the definitions.

use std::collections::BTreeSet;

use fortalice_alloc::lattice::Lattice;
use fortalice_core::internals::mix;
use fortalice_core::{Model, Multiclass};

use crate::Problem;

fn problem(seed: u64) -> Problem {
    let mut state = mix(seed);
    let mut below = |bound: usize| {
        state = mix(state.wrapping_add(1));
        (state % bound as u64) as usize
    };
    let (labels, count, density) = (2 + below(3), 1 + below(6), 1 + below(4));
    let mut rules: Vec<_> = (0..count).map(|_| below(labels)).collect();
    // A model keeps its rules in the order of their labels.
    rules.sort();
    let examples = (0..4 + below(30)).map(|index| {
        let own = if index < 2 { index } else { below(labels) };
        (own, (0..count).filter(|_| below(5) < density).collect())
    });
    Problem { labels, rules, examples: examples.collect() }
}

fn subsets(rules: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << rules).map(move |bits| (0..rules).filter(|rule| bits >> rule & 1 == 1).collect())
}

fn includes(all: &[usize], some: &[usize]) -> bool {
    some.iter().all(|rule| all.contains(rule))
}

#[test]
fn probabilities_equal_those_of_mrsi() {
    for seed in 0..200 {
        let problem = problem(seed);
        let bytes = problem.model(Multiclass::Mrsi);
        let model = Model::load(&bytes).unwrap();
        let lattice = Lattice::new(&problem.context(&model), usize::MAX);
        let probes: Vec<_> = subsets(problem.rules.len()).map(|fired| (0, fired)).collect();
        for verdict in problem.verdicts(&model, &probes) {
            assert_eq!(lattice.probabilities(&verdict.fired), Some(verdict.probabilities), "seed {seed}");
        }
    }
}

#[test]
fn concepts_are_the_closed_sets_and_a_cut_keeps_the_largest() {
    for seed in 0..200 {
        let problem = problem(seed);
        let bytes = problem.model(Multiclass::Mrsi);
        let context = problem.context(&Model::load(&bytes).unwrap());
        let Lattice { concepts, .. } = Lattice::new(&context, usize::MAX);
        let closure = |rules: Vec<usize>| {
            let extent = || problem.examples.iter().filter(|(_, fired)| includes(fired, &rules));
            (0..problem.rules.len()).filter(|rule| extent().all(|(_, fired)| fired.contains(rule))).collect()
        };
        let closed: BTreeSet<Vec<usize>> = subsets(problem.rules.len()).map(closure).collect();
        assert_eq!(concepts.len(), closed.len(), "seed {seed}");
        let above = |a: usize, b: usize| a != b && includes(&concepts[b].intent, &concepts[a].intent);
        for (index, concept) in concepts.iter().enumerate() {
            let all = || 0..concepts.len();
            let direct =
                all().filter(|&top| above(top, index) && !all().any(|mid| above(top, mid) && above(mid, index)));
            assert!(closed.contains(&concept.intent) && direct.eq(concept.parents.iter().copied()), "seed {seed}");
        }
        assert!(concepts.iter().rev().map(|concept| concept.extent.iter().sum::<u32>()).is_sorted());
        let cut = Lattice::new(&context, 3);
        assert_eq!((&cut.concepts[..], cut.is_cut), (&concepts[..concepts.len().min(3)], concepts.len() > 3));
    }
}

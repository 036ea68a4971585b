//! Runs the refinement operator and the optimiser on a data set, and checks what the operator promises.

use std::collections::BTreeSet;

use fortalice_alloc::internals::{Lexicon, with_reasoner};
use fortalice_alloc::{Dataset, Expression};
use fortalice_core::internals::{
    Arena, Id, Language, Op, Operator, Optimiser, UNIONS, Vocabulary, Workspace, by_axioms, probe,
};
use fortalice_core::{Concept, Error, KnowledgeBase, Pool};

use crate::dice::Dice;
use crate::generate;
use crate::naive::World;

/// An arena beside a saturated knowledge base in which every individual is an example of one of two labels.
pub struct Bench<'r, 'a> {
    base: &'r KnowledgeBase<'r>,
    symbols: &'r Dataset,
    vocabulary: &'r Vocabulary<'r>,
    /// The concepts under test.
    pub arena: Arena<'a>,
    /// The expressions that the bench was set up with.
    pub given: Vec<Id>,
}

impl Bench<'_, '_> {
    /// Runs `task` on a bench whose arena has room for `nodes` nodes, or says that `given` does not fit.
    pub fn run<T>(
        dataset: &Dataset,
        given: &[&Expression],
        nodes: usize,
        mut task: impl FnMut(&mut Bench<'_, '_>) -> T,
    ) -> Result<T, Error> {
        let mut dataset = dataset.clone();
        let labels = [dataset.label("even").unwrap(), dataset.label("odd").unwrap()];
        let individuals: Vec<_> = dataset.named_individuals().map(|(individual, _)| individual).collect();
        individuals
            .iter()
            .for_each(|&individual| dataset.add_example(individual, labels[individual.index() % 2]).unwrap());
        let outcome = with_reasoner(&dataset, given, &mut |reasoner, symbols, concepts| {
            let base = probe::base(reasoner);
            let mut buffer = vec![0; (1 << 16) + nodes * 32];
            let mut workspace = Workspace::new(&mut buffer);
            let mut vocabulary = Vocabulary::carve(&mut workspace, &probe::contents(base), Default::default());
            let mut arena = Arena::carve(&mut workspace, nodes, nodes);
            workspace.check().unwrap();
            arena.clear();
            vocabulary.enable_roles();
            vocabulary.enable_hierarchy();
            let mut everyone = vec![0u64; individuals.len().div_ceil(64)];
            (0..individuals.len()).for_each(|index| everyone[index / 64] |= 1 << (index % 64));
            let mut reach = vec![0; individuals.len()];
            (0..).find(|&piece| vocabulary.survey(piece, base, &everyone, &mut reach).unwrap());
            let given =
                concepts.iter().map(|&concept| probe::import(base, concept, &mut arena)).collect::<Result<_, _>>()?;
            Ok(task(&mut Bench { base, symbols, vocabulary: &vocabulary, arena, given }))
        });
        outcome.unwrap()
    }

    /// The refinements that are longer than `concept` by exactly `growth`.
    pub fn refine(&mut self, concept: Id, language: Language, growth: u32) -> Result<Vec<Id>, Error> {
        self.arena.stack.clear();
        Operator { base: self.base, vocabulary: self.vocabulary, language, arena: &mut self.arena }
            .refine(concept, growth)?;
        Ok(self.arena.stack.to_vec())
    }

    /// The concept after all of the optimiser's rewrites.
    pub fn optimise(&mut self, concept: Id) -> Id {
        let mut optimiser = Optimiser { base: self.base, entailment: Some(by_axioms), arena: &mut self.arena };
        let simple = optimiser.simplify(concept).unwrap();
        optimiser.factor(simple, 2).unwrap()
    }

    /// A concept as a tree of names.
    pub fn expression(&self, concept: Id) -> Expression {
        let lexicon = Lexicon {
            term: &|concept| probe::term(self.base, &self.arena, Id(concept.index())),
            predicate: &|predicate| self.symbols.predicate(predicate),
            text: &|text| self.symbols.text_of(text),
        };
        lexicon.expression(Concept::new(concept.0))
    }

    /// Whether building the concept afresh, with every chain's operands in reverse, gives the same id.
    fn is_canonical(&mut self, concept: Id) -> Result<bool, Error> {
        let node = self.arena.node(concept);
        if !node.op.is_chain() {
            return if node.op >= Op::NOT { self.is_canonical(node.first()) } else { Ok(true) };
        }
        let mut operands: Vec<_> = self.arena.operands(node.op, concept).collect();
        operands.reverse();
        for &operand in &operands {
            if !self.is_canonical(operand)? {
                return Ok(false);
            }
        }
        Ok(self.arena.join_all(node.op, &operands)? == concept)
    }
}

/// Walks down from ⊤ or from any concept. Each refinement must be downward, canonical, unique and of the length
/// asked for, and a full arena must be an error that harms nothing. Returns how many refinements were checked.
pub fn check_refinements(dice: &mut Dice<'_>) -> usize {
    let dataset = generate::dataset(dice, 12);
    let world = World::new(&dataset);
    let start = if dice.one_in(2) { Expression::Top } else { generate::concept(dice, &generate::CLASSES, 2) };
    let language = Language {
        negation: dice.one_in(2),
        unions: dice.one_in(2).then_some(&UNIONS),
        cardinality: dice.one_in(2),
        inverse: dice.one_in(2),
    };
    let nodes = if dice.one_in(4) { dice.below(200) } else { 50_000 };
    let outcome = Bench::run(&dataset, &[&start], nodes, |bench| {
        let (mut parent, mut checked) = (bench.given[0], 0);
        for _ in 0..8 {
            let (growth, before) = (dice.pick(&[0, 0, 1, 2, 2, 3, 4, 4, 5, 6, 7]), bench.expression(parent));
            let children = match bench.refine(parent, language, growth) {
                Ok(children) => children,
                Err(error) => {
                    assert_eq!(error, Error::Full(Pool::Concepts));
                    assert_eq!(bench.expression(parent), before, "a full arena changed a concept");
                    continue;
                }
            };
            assert_eq!(children.iter().collect::<BTreeSet<_>>().len(), children.len(), "duplicates below {before:?}");
            let covered = world.instances(&before);
            for &child in children.iter().step_by(children.len() / 40 + 1) {
                let refined = bench.expression(child);
                assert_eq!(refined.length(), before.length() + growth as usize, "{refined:?} below {before:?}");
                assert!(world.instances(&refined).is_subset(&covered), "{refined:?} is not below {before:?}");
                assert_ne!(bench.is_canonical(child), Ok(false), "{refined:?} is not canonical");
                checked += 1;
            }
            if !children.is_empty() {
                parent = children[dice.below(children.len())];
            }
        }
        checked
    });
    outcome.unwrap_or_else(|error| {
        assert_eq!(error, Error::Full(Pool::Concepts));
        0
    })
}

//! Saturation and queries over a data set.

use alloc::{string::String, vec::Vec};

use fortalice_core::{Concept, Individual, Reasoner, Value, internals};

use super::lower::{Plan, allocate};
use crate::heap::{Collect, Fallible, Grow, string};
use crate::{Assertion, Dataset, Error, Expression};

/// A data set with all that its axioms imply.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saturated {
    /// The same names, axioms and examples, with the implied facts added.
    pub dataset: Dataset,
    /// The classes with a definition that was not applied, because it lies on a cycle through negation.
    pub cyclic: Vec<String>,
}

/// The individuals that satisfy an expression in the closed world of the saturated data set, in ascending order.
pub fn query(dataset: &Dataset, expression: &Expression) -> Result<Vec<Individual>, Error> {
    with_reasoner(dataset, &[expression], &mut |reasoner, _, concepts| Ok(reasoner.instances(concepts[0])?.collect()))?
        .map_err(Error::Core)
}

type Task<'t, T> = dyn FnMut(&mut Reasoner<'_, '_>, &Dataset, &[Concept]) -> T + 't;

/// Runs `task` on the saturated data set, with its names and with `expressions` as concepts. Individuals keep their ids.
pub fn with_reasoner<T>(dataset: &Dataset, expressions: &[&Expression], task: &mut Task<'_, T>) -> Result<T, Error> {
    Plan::new(dataset, &[], expressions)?.run(&mut |plan, base| {
        dataset.examples().iter().try_for_each(|&(example, label)| base.add_example(example, label))?;
        let concepts =
            expressions.iter().map(|expression| plan.concept(base, expression)).collect::<Result<Vec<_>, _>>()?;
        let mut buffer = allocate(Reasoner::bytes(&plan.capacity))?;
        Ok(task(&mut Reasoner::new(base, &mut buffer)?, &plan.symbols, &concepts))
    })
}

/// Applies a data set's axioms to its facts.
pub fn saturate(dataset: &Dataset) -> Result<Saturated, Error> {
    let mut saturated = saturate_facts(dataset)?;
    dataset.axioms().iter().try_for_each(|axiom| saturated.dataset.try_add_axiom(axiom.clone()))?;
    Ok(saturated)
}

/// Leaves the axioms out of the result, because cloning one cannot report a full heap.
pub(super) fn saturate_facts(dataset: &Dataset) -> Result<Saturated, Error> {
    Plan::new(dataset, &[], &[])?.run(&mut |plan, base| {
        let mut facts = dataset.assertions().iter().filter(|fact| fact.value == Value::Unknown).copied().try_vec()?;
        let (mut buffer, mut room) = (allocate(Reasoner::bytes(&plan.capacity))?, Ok(()));
        internals::each_fact(&Reasoner::new(base, &mut buffer)?, &mut |subject, predicate, value| {
            room = room.and_then(|()| facts.try_push(Assertion { subject, predicate, value }));
        });
        room?;
        Ok(Saturated { cyclic: plan.cyclic(base)?, dataset: dataset.with_facts(plan.symbols.symbols()?, facts)? })
    })
}

impl Plan<'_> {
    pub fn cyclic(&self, base: &fortalice_core::KnowledgeBase<'_>) -> Fallible<Vec<String>> {
        let names = base.cyclic_definitions().filter_map(|class| self.symbols.predicate(class));
        let mut names = names.map(|(name, _)| string(name)).try_results()?;
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }
}

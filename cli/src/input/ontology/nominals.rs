//! Picks the individuals that serve as values, so that a rule can say `room value kitchen`.

use std::collections::{BTreeSet, HashMap, HashSet};

use fortalice_alloc::{Axiom, Dataset, Expression};
use fortalice_core::{Individual, Kind, Predicate, Value};

use crate::input::error::Result;

/// A value has at least this many links of one role, and at least one in `SHARE` of that role's links.
const LEAST_LINKS: usize = 3;
const SHARE: usize = 20;
const INVERSE_SHARE: usize = 4;

/// Declares the role values. The other individuals that axioms name are declared too, but kept out of rules.
pub(super) fn declare(dataset: &mut Dataset, axioms: &[Axiom]) -> Result<()> {
    let mut values = role_values(dataset, false);
    values.extend(role_values(dataset, true));
    let mut names = values.clone();
    for axiom in axioms {
        if let Axiom::SubClass(expression, _) = axiom {
            collect(expression, &mut names);
        }
    }
    for name in &names {
        let (individual, nominal) = (dataset.individual(name)?, dataset.declare(name, Kind::Nominal)?);
        dataset.assert(individual, nominal, Value::Member)?;
        if !values.contains(name) {
            dataset.ignore(nominal);
        }
    }
    Ok(())
}

fn collect(expression: &Expression, names: &mut BTreeSet<String>) {
    if let Expression::Nominal(name) = expression {
        names.insert(name.clone());
    }
    expression.operands().iter().for_each(|operand| collect(operand, names));
}

/// A class of its own already says what a value would. A class shared with the role's subjects makes it one of
/// them, such as a parent of many, and a rule that names it would only memorise the examples.
fn role_values(dataset: &Dataset, inverse: bool) -> BTreeSet<String> {
    let mut classes = vec![Vec::new(); dataset.individual_count()];
    let mut members = HashMap::<Predicate, usize>::new();
    let mut links = HashMap::<Predicate, usize>::new();
    let mut incoming = HashMap::<(Predicate, Individual), usize>::new();
    let mut subjects = HashSet::new();
    for fact in dataset.assertions() {
        match fact.value {
            Value::Member => {
                classes[fact.subject.index()].push(fact.predicate);
                *members.entry(fact.predicate).or_default() += 1;
            }
            Value::Link(other) => {
                let (subject, object) = if inverse { (other, fact.subject) } else { (fact.subject, other) };
                *links.entry(fact.predicate).or_default() += 1;
                *incoming.entry((fact.predicate, object)).or_default() += 1;
                subjects.insert((fact.predicate, subject));
            }
            _ => {}
        }
    }
    let classes_of = |individual: Individual| classes[individual.index()].iter().copied();
    let subject_classes: HashSet<_> =
        subjects.into_iter().flat_map(|(role, subject)| classes_of(subject).map(move |class| (role, class))).collect();

    incoming.retain(|&(role, object), &mut number| {
        number >= LEAST_LINKS
            && number * SHARE >= links[&role]
            // An example with a few parts looks like a value of the inverse role, so that takes more evidence.
            && (!inverse || number * INVERSE_SHARE >= links[&role] && classes_of(object).next().is_some())
            && classes_of(object).all(|class| members[&class] > 1 && !subject_classes.contains(&(role, class)))
    });
    incoming.into_keys().filter_map(|(_, object)| dataset.individual_name(object).map(String::from)).collect()
}

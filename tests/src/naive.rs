//! Saturation and coverage written straight from their definitions, one individual at a time.

use std::collections::{BTreeMap, BTreeSet};

use fortalice_alloc::{Axiom, DataRange, Dataset, Expression, Role};
use fortalice_core::Value;

/// A data value, compared as itself and not by a key.
#[derive(Clone, Debug, PartialEq)]
enum Literal {
    Boolean(bool),
    Number(f64),
    Time(u32),
    Text(String),
}

/// A saturated interpretation.
pub struct World {
    names: Vec<Option<String>>,
    classes: BTreeSet<(String, usize)>,
    links: BTreeSet<(String, usize, usize)>,
    values: BTreeMap<(String, usize), Vec<Literal>>,
}

impl World {
    /// Saturates a data set. A class that an axiom negates must be complete once the axioms before it are applied.
    pub fn new(dataset: &Dataset) -> Self {
        let mut names = vec![None; dataset.individual_count()];
        dataset.named_individuals().for_each(|(individual, name)| names[individual.index()] = Some(name.to_owned()));
        let mut world = Self { names, classes: BTreeSet::new(), links: BTreeSet::new(), values: BTreeMap::new() };
        for fact in dataset.assertions() {
            let (name, subject) = (dataset.predicate(fact.predicate).unwrap().0.to_owned(), fact.subject.index());
            match fact.value {
                Value::Member => _ = world.classes.insert((name, subject)),
                Value::Link(object) => _ = world.links.insert((name, subject, object.index())),
                Value::Boolean(truth) => world.add_value(name, subject, Literal::Boolean(truth)),
                Value::Number(number) => world.add_value(name, subject, Literal::Number(number)),
                Value::Time(seconds) => world.add_value(name, subject, Literal::Time(seconds)),
                Value::Text(text) => {
                    world.add_value(name, subject, Literal::Text(dataset.text_of(text).unwrap().into()))
                }
                _ => {}
            }
        }
        let (classes, others): (Vec<_>, Vec<_>) =
            dataset.axioms().iter().partition(|axiom| matches!(axiom, Axiom::SubClass(..)));
        world.close(&others);
        (1..=classes.len()).for_each(|count| world.close(&classes[..count]));
        world
    }

    fn add_value(&mut self, property: String, subject: usize, value: Literal) {
        let values = self.values.entry((property, subject)).or_default();
        if !values.contains(&value) {
            values.push(value);
        }
    }

    fn close(&mut self, axioms: &[&Axiom]) {
        let size =
            |world: &Self| world.classes.len() + world.links.len() + world.values.values().map(Vec::len).sum::<usize>();
        loop {
            let before = size(self);
            for axiom in axioms {
                (0..self.names.len()).for_each(|individual| self.apply(axiom, individual));
            }
            if size(self) == before {
                return;
            }
        }
    }

    fn apply(&mut self, axiom: &Axiom, individual: usize) {
        match axiom {
            Axiom::SubClass(body, class) if self.holds(body, individual) => {
                _ = self.classes.insert((class.clone(), individual))
            }
            Axiom::SubRole(role, parent) => {
                self.links.extend(
                    self.neighbours(role, individual).into_iter().map(|other| (parent.clone(), individual, other)),
                );
            }
            Axiom::Transitive(name) => {
                let role = Role::named(name);
                let far: Vec<_> = self
                    .neighbours(&role, individual)
                    .into_iter()
                    .flat_map(|near| self.neighbours(&role, near))
                    .collect();
                self.links.extend(far.into_iter().map(|other| (name.clone(), individual, other)));
            }
            Axiom::SubProperty(property, parent) => {
                for value in self.values.get(&(property.clone(), individual)).cloned().unwrap_or_default() {
                    self.add_value(parent.clone(), individual, value);
                }
            }
            _ => {}
        }
    }

    fn neighbours(&self, role: &Role, individual: usize) -> Vec<usize> {
        let (first, last) = if role.inverse { (0, usize::MAX) } else { (individual, individual) };
        let links = self.links.range((role.name.clone(), first, 0)..=(role.name.clone(), last, usize::MAX));
        let directed = links.map(|&(_, from, to)| if role.inverse { (to, from) } else { (from, to) });
        directed.filter(|&(from, _)| from == individual).map(|(_, to)| to).collect()
    }

    /// Whether an individual satisfies an expression.
    pub fn holds(&self, expression: &Expression, individual: usize) -> bool {
        let count = |role, filler| {
            self.neighbours(role, individual).into_iter().filter(|&other| self.holds(filler, other)).count()
        };
        match expression {
            Expression::Top => true,
            Expression::Bottom => false,
            Expression::Class(class) => self.classes.contains(&(class.clone(), individual)),
            Expression::Nominal(name) => self.names[individual].as_ref() == Some(name),
            Expression::Not(inner) => !self.holds(inner, individual),
            Expression::And(operands) => operands.iter().all(|operand| self.holds(operand, individual)),
            Expression::Or(operands) => operands.iter().any(|operand| self.holds(operand, individual)),
            Expression::Exists(role, filler) => count(role, filler) > 0,
            Expression::All(role, filler) => count(role, filler) == self.neighbours(role, individual).len(),
            Expression::AtLeast(least, role, filler) => count(role, filler) >= *least as usize,
            Expression::AtMost(most, role, filler) => count(role, filler) <= *most as usize,
            Expression::Data(property, range) => self
                .values
                .get(&(property.clone(), individual))
                .is_some_and(|values| values.iter().any(|value| is_in(value, range))),
            other => panic!("no meaning is written down for {other:?}"),
        }
    }

    /// The individuals that satisfy an expression.
    pub fn instances(&self, expression: &Expression) -> BTreeSet<usize> {
        (0..self.names.len()).filter(|&individual| self.holds(expression, individual)).collect()
    }
}

fn is_in(value: &Literal, range: &DataRange) -> bool {
    match (value, range) {
        (_, DataRange::Any) => true,
        (Literal::Boolean(value), DataRange::Boolean(wanted)) => value == wanted,
        (Literal::Text(value), DataRange::Text(wanted)) => value == wanted,
        (Literal::Number(value), DataRange::Number { min, max }) => min <= value && value <= max,
        (Literal::Time(value), DataRange::Time { from, to }) if from <= to => from <= value && value <= to,
        (Literal::Time(value), DataRange::Time { from, to }) => from <= value || value <= to,
        _ => false,
    }
}

//! A data set's assertions, indexed by individual, and read under a closed world.

use alloc::vec::Vec;

use fortalice_core::{Individual, Kind, Predicate, Value};

use super::sorted::sort;
use crate::heap::{Fallible, Grow, blanks};
use crate::{DataRange, Dataset, Expression, Role};

pub(super) struct Facts<'a> {
    pub(super) dataset: &'a Dataset,
    /// Each individual's classes and known data values.
    values: Vec<Vec<(Predicate, Value)>>,
    /// Each individual's links, as sorted (role, backwards, other end).
    links: Vec<Vec<(Predicate, bool, Individual)>>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(dataset: &'a Dataset) -> Fallible<Self> {
        let count = dataset.individual_count();
        let (mut values, mut links) = (blanks::<Vec<_>>(count)?, blanks::<Vec<_>>(count)?);
        for fact in dataset.assertions() {
            match fact.value {
                Value::Unknown => {}
                Value::Link(object) => {
                    links[fact.subject.index()].try_push((fact.predicate, false, object))?;
                    links[object.index()].try_push((fact.predicate, true, fact.subject))?;
                }
                value => values[fact.subject.index()].try_push((fact.predicate, value))?,
            }
        }
        links.iter_mut().for_each(sort);
        Ok(Self { dataset, values, links })
    }

    pub(super) fn values(&self, subject: Individual) -> &[(Predicate, Value)] {
        &self.values[subject.index()]
    }

    pub(super) fn links(&self, subject: Individual) -> &[(Predicate, bool, Individual)] {
        &self.links[subject.index()]
    }

    pub(super) fn fillers(
        &self,
        subject: Individual,
        role: Predicate,
        inverse: bool,
    ) -> &[(Predicate, bool, Individual)] {
        let links = self.links(subject);
        let links = &links[links.partition_point(|link| (link.0, link.1) < (role, inverse))..];
        &links[..links.partition_point(|link| (link.0, link.1) == (role, inverse))]
    }

    pub(super) fn holds(&self, expression: &Expression, subject: Individual) -> bool {
        let count = |role: &Role, filler: &Expression, wanted: bool| {
            let predicate = self.dataset.find_predicate(&role.name, Kind::Role);
            let fillers = predicate.map_or(&[][..], |predicate| self.fillers(subject, predicate, role.inverse));
            fillers.iter().filter(|link| self.holds(filler, link.2) == wanted).count()
        };
        let values_of = |name: &str, test: &dyn Fn(Value) -> bool| {
            let named =
                |predicate| self.dataset.predicate(predicate).is_some_and(|p| p.0 == name && p.1 != Kind::Nominal);
            self.values(subject).iter().any(|&(predicate, value)| test(value) && named(predicate))
        };
        match expression {
            Expression::Top => true,
            Expression::Bottom => false,
            Expression::Class(name) => values_of(name, &|value| value == Value::Member),
            Expression::Nominal(name) => self.dataset.individual_name(subject) == Some(name),
            Expression::Not(inner) => !self.holds(inner, subject),
            Expression::And(operands) => operands.iter().all(|operand| self.holds(operand, subject)),
            Expression::Or(operands) => operands.iter().any(|operand| self.holds(operand, subject)),
            Expression::Exists(role, filler) => count(role, filler, true) > 0,
            Expression::All(role, filler) => count(role, filler, false) == 0,
            Expression::AtLeast(n, role, filler) => count(role, filler, true) >= *n as usize,
            Expression::AtMost(n, role, filler) => count(role, filler, true) <= *n as usize,
            Expression::Data(name, range) => values_of(name, &|value| self.is_within(value, range)),
        }
    }

    fn is_within(&self, value: Value, range: &DataRange) -> bool {
        match (range, value) {
            (DataRange::Any, _) => value != Value::Member,
            (DataRange::Boolean(wanted), Value::Boolean(value)) => *wanted == value,
            (DataRange::Text(wanted), Value::Text(text)) => self.dataset.text_of(text) == Some(wanted),
            (DataRange::Number { min, max }, Value::Number(number)) => (*min..=*max).contains(&number),
            (DataRange::Time { from, to }, Value::Time(second)) if from > to => *from <= second || second <= *to,
            (DataRange::Time { from, to }, Value::Time(second)) => (*from..=*to).contains(&second),
            _ => false,
        }
    }
}

//! Finds what a normal-only model accepts of each group, in the plane of time of day and duration.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use fortalice_alloc::{DataRange, Expression, definition};
use fortalice_core::{Individual, Kind, Model, Value};

use super::routine::{Alert, DAY, Point, Region, Routine};
use crate::job::Problem;
use crate::output::Explainer;

/// The properties that a chart shows, by name.
pub struct Axes<'a> {
    pub time: &'a str,
    pub duration: &'a str,
    /// A text property, and the value that it has throughout the chart.
    pub group: Option<(&'a str, &'a str)>,
}

/// Where the expression can hold. A test of any other property is taken to go whichever way makes it hold.
pub fn regions(expression: &Expression, axes: &Axes<'_>) -> Vec<Region> {
    areas(expression, true, axes)
}

fn areas(expression: &Expression, holds: bool, axes: &Axes<'_>) -> Vec<Region> {
    let all = Region::ALL;
    let all_if = |truth: bool| if truth == holds { vec![all] } else { Vec::new() };
    let found = match expression {
        Expression::Top => all_if(true),
        Expression::Bottom => all_if(false),
        Expression::Not(inner) => areas(inner, !holds, axes),
        Expression::And(operands) | Expression::Or(operands) => {
            let parts = operands.iter().map(|operand| areas(operand, holds, axes));
            match matches!(expression, Expression::And(_)) == holds {
                true => parts.fold(vec![all], |so_far, part| intersection(&so_far, &part)),
                false => parts.flatten().collect(),
            }
        }
        Expression::Data(name, range) => match (range, axes.group.filter(|(property, _)| property == name)) {
            (DataRange::Text(text), Some((_, value))) => all_if(text == value),
            (DataRange::Any, group) if group.is_some() || name == axes.time || name == axes.duration => all_if(true),
            (&DataRange::Number { min, max }, _) if name == axes.duration => match holds {
                true => vec![Region { min, max, ..all }],
                false => vec![Region { max: min.next_down(), ..all }, Region { min: max.next_up(), ..all }],
            },
            (&DataRange::Time { from, to }, _) if name == axes.time => match holds {
                true => Region { from, to, ..all }.unwrapped(),
                false if (to + 1) % DAY == from => Vec::new(),
                false => Region { from: (to + 1) % DAY, to: (from + DAY - 1) % DAY, ..all }.unwrapped(),
            },
            _ => vec![all],
        },
        _ => vec![all],
    };
    tidy(found)
}

fn intersection(these: &[Region], those: &[Region]) -> Vec<Region> {
    let both = |a: &Region, b: &Region| Region {
        from: a.from.max(b.from),
        to: a.to.min(b.to),
        min: a.min.max(b.min),
        max: a.max.min(b.max),
    };
    tidy(these.iter().flat_map(|a| those.iter().map(move |b| both(a, b))).collect())
}

/// Drops the empty regions and those inside another, which would multiply with each exception.
fn tidy(regions: Vec<Region>) -> Vec<Region> {
    let within = |a: &Region, b: &Region| a.from >= b.from && a.to <= b.to && a.min >= b.min && a.max <= b.max;
    let mut kept: Vec<Region> = Vec::new();
    for new in regions {
        let is_empty =
            new.from > new.to || new.min > new.max || new.min == Region::ALL.max || new.max == Region::ALL.min;
        if !is_empty && !kept.iter().any(|old| within(&new, old)) {
            kept.retain(|old| !within(old, &new));
            kept.push(new);
        }
    }
    kept
}

/// The charts of a normal-only table, with the name of its durations. It needs a time and a number.
pub(super) fn routines(problem: &Problem, model: &Model<'_>) -> Result<Option<(Vec<Routine>, String)>> {
    let dataset = &problem.dataset;
    let Some((normal, _)) = model.labels().next().filter(|_| problem.normal_only) else { return Ok(None) };
    let rule = definition(model, normal);
    // Of each kind, the first column that the rules test most; but a number that is named like a duration wins.
    let choose = |wanted: Kind| {
        let columns = dataset.predicates().filter(|&(id, _, kind)| kind == wanted && !dataset.ignored().contains(&id));
        columns.min_by_key(|&(_, name, _)| {
            let is_duration =
                ["duration", "minutes", "seconds", "hours"].iter().any(|word| name.to_lowercase().contains(word));
            std::cmp::Reverse((wanted == Kind::Number && is_duration, tests(&rule, name)))
        })
    };
    let (Some(time), Some(duration)) = (choose(Kind::Time), choose(Kind::Number)) else { return Ok(None) };
    let group = choose(Kind::Text).filter(|&(_, name, _)| tests(&rule, name) > 0);

    let mut rows = HashMap::<Individual, (Option<u32>, Option<f64>, Option<&str>)>::new();
    for fact in dataset.assertions() {
        let row = rows.entry(fact.subject).or_default();
        match fact.value {
            Value::Time(second) if fact.predicate == time.0 => row.0 = Some(second),
            Value::Number(number) if fact.predicate == duration.0 => row.1 = Some(number),
            Value::Text(text) if group.is_some_and(|group| group.0 == fact.predicate) => row.2 = dataset.text_of(text),
            _ => {}
        }
    }
    let examples: Vec<_> = dataset.examples().iter().map(|&(example, _)| example).collect();
    let (explainer, mut routines) = (Explainer::new(model), BTreeMap::new());
    for (&example, prediction) in examples.iter().zip(problem.predict(model, &examples)?) {
        let Some(&(Some(second), Some(number), value)) = rows.get(&example) else { continue };
        let routine = routines.entry(value).or_insert_with(|| {
            let axes =
                Axes { time: time.1, duration: duration.1, group: group.map(|group| (group.1, value.unwrap_or(""))) };
            let name =
                value.map_or_else(|| group.map_or("All rows".into(), |group| format!("No {}", group.1)), String::from);
            Routine { name, regions: regions(&rule, &axes), ..Routine::default() }
        });
        let point = Point { second, duration: number };
        if prediction.label.is_none_or(|label| label == normal) {
            routine.points.push(point);
        } else {
            let row = dataset.individual_name(example).unwrap_or_default();
            routine.alerts.push(Alert { point, text: format!("Row {row}: {}", explainer.sentence(&prediction)) });
        }
    }
    Ok(Some((routines.into_values().collect(), duration.1.into())))
}

/// How often an expression tests a property.
fn tests(expression: &Expression, property: &str) -> usize {
    let own = matches!(expression, Expression::Data(name, _) if name == property);
    usize::from(own) + expression.operands().iter().map(|operand| tests(operand, property)).sum::<usize>()
}

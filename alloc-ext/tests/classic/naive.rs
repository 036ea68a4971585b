//! Evaluates expressions under a closed world in the most obvious way.

use fortalice_alloc::{Axiom, DataRange, Dataset, Expression, Role};
use fortalice_core::{Individual, Value};

pub fn holds(data: &Dataset, axioms: &[Axiom], expression: &Expression, x: Individual) -> bool {
    let facts = |name: &str| -> Vec<_> {
        data.assertions().iter().filter(|fact| data.predicate(fact.predicate).unwrap().0 == name).collect()
    };
    let count = |role: &Role, filler: &Expression| {
        let linked = |y| {
            let (from, to) = if role.inverse { (y, x) } else { (x, y) };
            facts(&role.name).iter().any(|fact| fact.subject == from && fact.value == Value::Link(to))
        };
        let everyone = (0..data.individual_count()).filter_map(Individual::new);
        everyone.filter(|&y| linked(y) && holds(data, axioms, filler, y)).count() as u32
    };
    match expression {
        Expression::Top => true,
        Expression::Bottom => false,
        Expression::Class(name) => {
            let defines = |axiom: &Axiom| match axiom {
                Axiom::SubClass(body, head) => head == name && holds(data, axioms, body, x),
                _ => false,
            };
            facts(name).iter().any(|fact| fact.subject == x) || axioms.iter().any(defines)
        }
        Expression::Nominal(name) => data.individual_name(x) == Some(name),
        Expression::Not(inner) => !holds(data, axioms, inner, x),
        Expression::And(operands) => operands.iter().all(|operand| holds(data, axioms, operand, x)),
        Expression::Or(operands) => operands.iter().any(|operand| holds(data, axioms, operand, x)),
        Expression::Exists(role, filler) => count(role, filler) > 0,
        Expression::All(role, filler) => count(role, filler) == count(role, &Expression::Top),
        Expression::AtLeast(n, role, filler) => count(role, filler) >= *n,
        Expression::AtMost(n, role, filler) => count(role, filler) <= *n,
        Expression::Data(name, range) => facts(name).iter().any(|fact| {
            fact.subject == x
                && match (range, fact.value) {
                    (DataRange::Any, _) => true,
                    (DataRange::Boolean(wanted), Value::Boolean(value)) => *wanted == value,
                    (DataRange::Text(wanted), Value::Text(text)) => data.text_of(text) == Some(wanted),
                    (DataRange::Number { min, max }, Value::Number(number)) => (*min..=*max).contains(&number),
                    (DataRange::Time { from, to }, Value::Time(second)) if from > to => {
                        !(to + 1..*from).contains(&second)
                    }
                    (DataRange::Time { from, to }, Value::Time(second)) => (*from..=*to).contains(&second),
                    _ => false,
                }
        }),
        other => panic!("cannot evaluate {other:?}"),
    }
}

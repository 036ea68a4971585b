//! Turns terms and theories into ordinary expressions and axioms, which hold under a closed world.

use alloc::{boxed::Box, collections::BTreeMap, string::String, vec::Vec};

use super::description::{Attribute, Description, Link, Name};
use super::theory::{Conclusion, Theory};
use crate::{Axiom, DataRange, Expression};

impl Theory {
    /// An expression that holds of an observation exactly when the term subsumes its extended description.
    ///
    /// For a conclusion A of this theory, δA and Aε become the classes `usually A` and `excepted A`, which
    /// [`axioms`](Self::axioms) defines. Any other default is written out, and any other exception is ⊥.
    pub fn compile(&self, term: &Description) -> Expression {
        let mut parts = Vec::from([self.strict(term)]);
        let mut defaults = term.stated_defaults();
        for conclusion in self.conclusions.iter().filter(|conclusion| conclusion.usual.subsumes(term)) {
            let before = defaults.len();
            defaults.retain(|atom| !conclusion.usual.has_default(atom));
            parts.extend((defaults.len() < before).then(|| Expression::Class(conclusion.usual_class())));
        }
        parts.push(self.defaults(defaults));
        Expression::and(parts)
    }

    /// The definitions of `excepted A` and `usually A` for each conclusion A, each after those that it uses.
    ///
    /// No definition of an exception uses another of these classes, and none is negated anywhere.
    pub fn axioms(&self) -> Vec<Axiom> {
        let exceptions = self.conclusions.iter().map(|c| Axiom::SubClass(self.exception(c), c.exception_class()));
        let usual = |c: &Conclusion| Axiom::SubClass(self.defaults(c.usual.defaults.iter().collect()), c.usual_class());
        exceptions.chain(self.conclusions.iter().map(usual)).collect()
    }

    /// When an observation is an exception to the conclusion.
    pub(super) fn exception(&self, conclusion: &Conclusion) -> Expression {
        // An observation is complete but for primitives, so a conclusion that does not clash with it adds only those.
        let listed = self.incoherences.iter().map(|incoherence| {
            let missing = incoherence.atoms().into_iter().filter(|atom| !atom.subsumes(&conclusion.term));
            if incoherence.bottom { Expression::Bottom } else { self.compile(&Description::all(missing)) }
        });
        let premise = Expression::or(conclusion.premises.iter().map(|premise| self.compile(premise)));
        conjoin([premise, Expression::or([clash(&conclusion.term)].into_iter().chain(listed))])
    }

    /// δ of each atom: it holds, or some conclusion that implies it is excepted.
    fn defaults(&self, atoms: Vec<&Description>) -> Expression {
        let mut groups: BTreeMap<Vec<usize>, Vec<Description>> = BTreeMap::new();
        for atom in atoms {
            let excuses = (0..self.conclusions.len()).filter(|&i| self.conclusions[i].usual.has_default(atom));
            groups.entry(excuses.collect()).or_default().push(atom.clone());
        }
        Expression::and(groups.into_iter().map(|(excuses, atoms)| {
            let exceptions = excuses.into_iter().map(|i| Expression::Class(self.conclusions[i].exception_class()));
            Expression::or([self.strict(&Description::all(atoms))].into_iter().chain(exceptions))
        }))
    }

    fn strict(&self, term: &Description) -> Expression {
        if term.bottom {
            return Expression::Bottom;
        }
        let mut parts: Vec<_> = term.classes.iter().map(|name| Expression::Class(String::from(&**name))).collect();
        parts.extend(term.one_of.as_deref().map(individuals));
        parts.extend(term.attributes.iter().map(attribute));
        for link in &term.links {
            let (min, max) = link.stated_bounds();
            parts.extend(link.fills.iter().map(|name| fills(link, name)));
            parts.extend(min.map(|min| at_least(min, link)));
            parts.extend(max.map(|max| Expression::AtMost(max, link.as_role(), Box::new(Expression::Top))));
            if link.max > 0 && !link.filler.is_top() {
                parts.push(Expression::All(link.as_role(), Box::new(self.compile(&link.filler))));
            }
        }
        parts.extend(term.exceptions.iter().map(|excepted| {
            let conclusion = self.conclusions.iter().find(|conclusion| conclusion.term == *excepted);
            conclusion.map_or(Expression::Bottom, |conclusion| Expression::Class(conclusion.exception_class()))
        }));
        conjoin(parts)
    }
}

fn conjoin(parts: impl IntoIterator<Item = Expression>) -> Expression {
    let all = Expression::and(parts);
    if matches!(&all, Expression::And(parts) if parts.contains(&Expression::Bottom)) { Expression::Bottom } else { all }
}

/// When the connectives of a strict term contradict an observation. A missing primitive contradicts nothing.
fn clash(term: &Description) -> Expression {
    let mut causes: Vec<_> = term.one_of.iter().map(|names| !individuals(names)).collect();
    causes.extend(term.attributes.iter().map(|wanted| match attribute(wanted) {
        Expression::Not(present) => *present,
        holds => !holds,
    }));
    for link in &term.links {
        let (min, max) = link.stated_bounds();
        causes.extend(link.fills.iter().map(|name| !fills(link, name)));
        causes.extend(min.map(|min| !at_least(min, link)));
        causes.extend(max.map(|max| at_least(max + 1, link)));
        match clash(&link.filler) {
            Expression::Bottom => {}
            inner => causes.push(Expression::Exists(link.as_role(), Box::new(inner))),
        }
    }
    Expression::or(causes)
}

fn individuals(names: &[Name]) -> Expression {
    Expression::or(names.iter().map(|name| Expression::Nominal(String::from(&**name))))
}

fn fills(link: &Link, name: &Name) -> Expression {
    Expression::Exists(link.as_role(), Box::new(individuals(core::slice::from_ref(name))))
}

fn at_least(count: u32, link: &Link) -> Expression {
    let (role, anything) = (link.as_role(), Box::new(Expression::Top));
    if count == 1 { Expression::Exists(role, anything) } else { Expression::AtLeast(count, role, anything) }
}

fn attribute(attribute: &Attribute) -> Expression {
    let has = |range| Expression::Data(String::from(&*attribute.name), range);
    let absent = (!attribute.required).then(|| !has(DataRange::Any));
    Expression::or(attribute.values.ranges().into_iter().map(has).chain(absent))
}

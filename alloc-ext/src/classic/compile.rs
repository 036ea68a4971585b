//! Turns terms and theories into ordinary expressions and axioms, which hold under a closed world.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::description::{Attribute, Description, Link};
use super::theory::{Conclusion, Theory};
use crate::expression::{and, not, or};
use crate::heap::{Collect, Fallible, Grow, Name, TryClone, boxed, or_abort, string};
use crate::{Axiom, DataRange, Expression};

impl Theory {
    /// An expression that holds of an observation exactly when the term subsumes its extended description.
    ///
    /// For a conclusion A of this theory, δA and Aε become the classes `usually A` and `excepted A`, which
    /// [`axioms`](Self::axioms) defines. Any other default is written out, and any other exception is ⊥.
    pub fn compile(&self, term: &Description) -> Expression {
        or_abort(self.try_compile(term))
    }

    pub(crate) fn try_compile(&self, term: &Description) -> Fallible<Expression> {
        let (mut defaults, mut classes) = (term.stated_defaults()?, Vec::new());
        for conclusion in self.conclusions.iter().filter(|conclusion| conclusion.usual.subsumes(term)) {
            let before = defaults.len();
            defaults.retain(|atom| !conclusion.usual.has_default(atom));
            classes.try_extend((defaults.len() < before).then_some(&conclusion.usual_class))?;
        }
        let classes = classes.into_iter().map(|name| class(name));
        and([self.strict(term)].into_iter().chain(classes).chain([self.defaults(defaults)]))
    }

    /// The definitions of `excepted A` and `usually A` for each conclusion A, each after those that it uses.
    ///
    /// No definition of an exception uses another of these classes, and none is negated anywhere.
    pub fn axioms(&self) -> Vec<Axiom> {
        or_abort(self.try_axioms())
    }

    pub(crate) fn try_axioms(&self) -> Fallible<Vec<Axiom>> {
        let exceptions = self.conclusions.iter().map(|c| (self.exception(c), &c.exception_class));
        let usual = self.conclusions.iter().map(|c| (self.defaults(&c.usual.defaults), &c.usual_class));
        exceptions.chain(usual).map(|(body, class)| Ok(Axiom::SubClass(body?, string(class)?))).try_results()
    }

    /// When an observation is an exception to the conclusion.
    pub(super) fn exception(&self, conclusion: &Conclusion) -> Fallible<Expression> {
        // An observation is complete but for primitives, so a conclusion that does not clash with it adds only those.
        let listed = self.incoherences.iter().filter(|incoherence| !incoherence.bottom).map(|incoherence| {
            let missing = incoherence.atoms()?.into_iter().filter(|atom| !atom.subsumes(&conclusion.term));
            self.try_compile(&Description::conjunction(missing.map(Fallible::Ok))?)
        });
        let premise = or(conclusion.premises.iter().map(|premise| self.try_compile(premise)));
        conjoin([premise, or([clash(&conclusion.term)].into_iter().chain(listed))])
    }

    /// δ of each atom: it holds, or some conclusion that implies it is excepted.
    fn defaults<'a>(&self, atoms: impl IntoIterator<Item = &'a Description>) -> Fallible<Expression> {
        let excuses = |atom| -> Fallible<SmallVec<[usize; 2]>> {
            (0..self.conclusions.len()).filter(|&i| self.conclusions[i].usual.has_default(atom)).try_small()
        };
        let mut atoms = atoms.into_iter().map(|atom| excuses(atom).map(|excuses| (excuses, atom))).try_results()?;
        atoms.sort_unstable();
        and(atoms.chunk_by(|a, b| a.0 == b.0).map(|group| {
            let exceptions = group[0].0.iter().map(|&i| class(&self.conclusions[i].exception_class));
            let holds = self.strict(&Description::conjunction(group.iter().map(|(_, atom)| (*atom).try_clone()))?);
            or([holds].into_iter().chain(exceptions))
        }))
    }

    fn strict(&self, term: &Description) -> Fallible<Expression> {
        if term.bottom {
            return Ok(Expression::Bottom);
        }
        let exceptions = term.exceptions.iter().map(|excepted| {
            let conclusion = self.conclusions.iter().find(|conclusion| conclusion.term == *excepted);
            conclusion.map_or(Ok(Expression::Bottom), |conclusion| class(&conclusion.exception_class))
        });
        let own = term.classes.iter().map(|name| class(name)).chain(term.one_of.as_deref().map(individuals));
        let links = term.links.iter().map(|link| self.restrictions(link));
        conjoin(own.chain(term.attributes.iter().map(attribute)).chain(links).chain(exceptions))
    }

    fn restrictions(&self, link: &Link) -> Fallible<Expression> {
        let (min, max) = link.stated_bounds();
        let at_most = |max| Ok(Expression::AtMost(max, link.as_role()?, boxed(Expression::Top)?));
        let only = || Ok(Expression::All(link.as_role()?, boxed(self.try_compile(&link.filler)?)?));
        let bounds = min.map(|min| at_least(min, link)).into_iter().chain(max.map(at_most));
        let fillers = link.fills.iter().map(|name| fills(link, name));
        and(fillers.chain(bounds).chain((link.max > 0 && !link.filler.is_top()).then(only)))
    }
}

fn conjoin(parts: impl IntoIterator<Item = Fallible<Expression>>) -> Fallible<Expression> {
    Ok(match and(parts)? {
        Expression::And(parts) if parts.contains(&Expression::Bottom) => Expression::Bottom,
        all => all,
    })
}

/// When the connectives of a strict term contradict an observation. A missing primitive contradicts nothing.
fn clash(term: &Description) -> Fallible<Expression> {
    let attributes = term.attributes.iter().map(|wanted| match attribute(wanted)? {
        Expression::Not(present) => Ok(*present),
        holds => not(holds),
    });
    let others = term.one_of.iter().map(|names| not(individuals(names)?));
    or(others.chain(attributes).chain(term.links.iter().map(link_clash)))
}

fn link_clash(link: &Link) -> Fallible<Expression> {
    let (min, max) = link.stated_bounds();
    let missing = link.fills.iter().map(|name| fills(link, name)).chain(min.map(|min| at_least(min, link)));
    let in_filler = match clash(&link.filler)? {
        Expression::Bottom => Expression::Bottom,
        inner => Expression::Exists(link.as_role()?, boxed(inner)?),
    };
    or(missing.map(|wanted| not(wanted?)).chain(max.map(|max| at_least(max + 1, link))).chain([Ok(in_filler)]))
}

fn class(name: &str) -> Fallible<Expression> {
    string(name).map(Expression::Class)
}

fn individuals(names: &[Name]) -> Fallible<Expression> {
    or(names.iter().map(|name| string(name).map(Expression::Nominal)))
}

fn fills(link: &Link, name: &Name) -> Fallible<Expression> {
    Ok(Expression::Exists(link.as_role()?, boxed(Expression::Nominal(string(name)?))?))
}

fn at_least(count: u32, link: &Link) -> Fallible<Expression> {
    let (role, anything) = (link.as_role()?, boxed(Expression::Top)?);
    Ok(if count == 1 { Expression::Exists(role, anything) } else { Expression::AtLeast(count, role, anything) })
}

fn attribute(attribute: &Attribute) -> Fallible<Expression> {
    let has = |range| string(&attribute.name).map(|name| Expression::Data(name, range));
    let absent = (!attribute.required).then(|| not(has(DataRange::Any)?));
    or(attribute.values.ranges()?.into_iter().map(has).chain(absent))
}

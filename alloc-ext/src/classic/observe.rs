//! Describes the individuals of a data set as extended terms.

use alloc::{collections::BTreeSet, rc::Rc, string::String, vec, vec::Vec};

use fortalice_core::{Individual, Kind, Predicate, Value};
use hashbrown::HashMap;

use super::description::{Attribute, Description, Direction, Link, Name, count};
use super::facts::Facts;
use super::read::ROLE_DEPTH_LIMIT;
use super::theory::{Conclusion, Theory};
use super::values::{Datum, Scale, Values, point};
use crate::{Dataset, Expression};

/// A filler that this many individuals share through one role, such as a room, is worth naming in a term.
const SHARED: usize = 3;

pub(super) struct Observer<'a> {
    facts: Facts<'a>,
    /// The name of each predicate that descriptions may use.
    usable: Vec<Option<Name>>,
    attributes: BTreeSet<Name>,
    roles: Vec<(Predicate, Direction)>,
    /// The name of each individual that descriptions may mention.
    landmarks: HashMap<Individual, Name>,
    /// Each conclusion, with the condition for being an exception to it.
    exceptions: Vec<(&'a Conclusion, Expression)>,
    depth: usize,
    known: HashMap<(Individual, usize), Rc<Description>>,
    /// The data properties that have several values for one individual, and so are no attributes.
    pub(super) left_out: Vec<String>,
}

fn is_data(kind: Kind) -> bool {
    !matches!(kind, Kind::Class | Kind::Nominal | Kind::Role)
}

impl<'a> Observer<'a> {
    pub(super) fn new(dataset: &'a Dataset, theory: &'a Theory, depth: usize) -> Self {
        let facts = Facts::new(dataset);
        let mut usable: Vec<_> =
            dataset.predicates().map(|(_, name, kind)| (kind != Kind::Nominal).then(|| name.into())).collect();
        let derived = theory.conclusions.iter().flat_map(|c| [c.usual_class(), c.exception_class()]);
        let derived = derived.filter_map(|name| dataset.find_predicate(&name, Kind::Class));
        for predicate in derived.chain(dataset.ignored().iter().copied()) {
            usable.get_mut(predicate.index()).map(Option::take);
        }
        let many_valued = many_valued(&facts, &usable);
        let (mut attributes, mut roles, mut barred) = (BTreeSet::new(), Vec::new(), BTreeSet::new());
        let mut backwards = BTreeSet::new();
        for term in theory.terms() {
            term.walk(&mut |inner| backwards.extend(inner.links.iter().map(|link| &link.role).filter(|role| role.1)));
        }
        for (predicate, name, kind) in dataset.predicates() {
            let slot = &mut usable[predicate.index()];
            slot.take_if(|name| is_data(kind) && many_valued.contains(name));
            match slot {
                None if kind != Kind::Nominal => {
                    barred.insert((name, if is_data(kind) { Kind::Number } else { kind }));
                }
                Some(name) if is_data(kind) => {
                    attributes.insert(Name::clone(name));
                }
                Some(name) if kind == Kind::Role => {
                    let directions = [(name.clone(), false), (name.clone(), true)].into_iter();
                    roles.extend(
                        directions.filter(|role| !role.1 || backwards.contains(role)).map(|role| (predicate, role)),
                    );
                }
                _ => {}
            }
        }
        let allowed =
            theory.conclusions.iter().filter(|c| !c.term.vocabulary().iter().any(|name| barred.contains(name)));
        let exceptions: Vec<_> = allowed.map(|conclusion| (conclusion, theory.exception(conclusion))).collect();
        let depth = exceptions.iter().map(|(c, _)| c.term.role_depth()).fold(depth.min(ROLE_DEPTH_LIMIT), usize::max);
        let left_out = many_valued.iter().map(|name| String::from(&**name)).collect();
        let landmarks = landmarks(&facts, theory);
        Self { facts, usable, attributes, roles, landmarks, exceptions, depth, known: HashMap::new(), left_out }
    }

    /// The extended description. An individual that the data set lacks has none.
    pub(super) fn describe(&mut self, subject: Individual) -> Option<Description> {
        (subject.index() < self.facts.dataset.individual_count()).then(|| self.describe_to(subject, self.depth))
    }

    fn describe_to(&mut self, subject: Individual, depth: usize) -> Description {
        let mut term = self.own_facts(subject);
        for index in 0..if depth == 0 { 0 } else { self.roles.len() } {
            let (predicate, role) = self.roles[index].clone();
            let fillers: Vec<_> = self.facts.fillers(subject, predicate, role.1).iter().map(|link| link.2).collect();
            let mut filler = Description::bottom();
            for &other in &fillers {
                let description = self.filler(other, depth - 1);
                if !filler.subsumes(&description) {
                    filler = filler.join(&description, true);
                }
            }
            let fills = fillers.iter().filter_map(|other| self.landmarks.get(other).cloned()).collect();
            term.links.push(Link { role, min: count(&fillers), max: count(&fillers), fills, filler });
        }
        // Evaluating the compiled condition sees each filler, where the description has only what they share.
        for (conclusion, condition) in &self.exceptions {
            if conclusion.term.role_depth() <= depth && self.facts.holds(condition, subject) {
                term.exceptions.push(conclusion.term.clone());
                term.defaults.extend_from_slice(&conclusion.exception.defaults);
            }
        }
        term.normalised()
    }

    fn filler(&mut self, subject: Individual, depth: usize) -> Rc<Description> {
        if let Some(known) = self.known.get(&(subject, depth)) {
            return known.clone();
        }
        let term = Rc::new(self.describe_to(subject, depth));
        // Only an individual with several links can be reached again.
        if self.facts.links(subject).len() > 1 {
            self.known.insert((subject, depth), term.clone());
        }
        term
    }

    fn own_facts(&self, subject: Individual) -> Description {
        let absent = |name: &Name| Attribute { name: name.clone(), required: false, values: Values::NONE };
        let mut term = Description {
            one_of: self.landmarks.get(&subject).map(|name| vec![name.clone()]),
            attributes: self.attributes.iter().map(absent).collect(),
            ..Description::default()
        };
        for &(predicate, value) in self.facts.values(subject) {
            let Some(name) = &self.usable[predicate.index()] else { continue };
            let datum = match value {
                Value::Boolean(value) => Datum::Boolean(value),
                Value::Number(number) => Datum::Point(Scale::Number, point(number)),
                Value::Time(second) => Datum::Point(Scale::Time, second.into()),
                Value::Text(text) => Datum::Text(self.facts.dataset.text_of(text).unwrap_or_default().into()),
                _ => {
                    term.classes.push(name.clone());
                    continue;
                }
            };
            if let Ok(index) = term.attributes.binary_search_by(|attribute| attribute.name.cmp(name)) {
                let attribute = &mut term.attributes[index];
                (attribute.required, attribute.values) = (true, Values::Set(vec![datum]));
            }
        }
        term
    }
}

fn many_valued(facts: &Facts<'_>, usable: &[Option<Name>]) -> BTreeSet<Name> {
    let (mut found, mut seen) = (BTreeSet::new(), HashMap::new());
    for subject in (0..facts.dataset.individual_count()).filter_map(Individual::new) {
        seen.clear();
        for &(predicate, value) in facts.values(subject).iter().filter(|fact| fact.1 != Value::Member) {
            if let Some(name) = &usable[predicate.index()]
                && seen.insert(name, value).is_some_and(|other| other != value)
            {
                found.insert(name.clone());
            }
        }
    }
    found
}

/// The individuals that are nominals, that the theory names, or that are shared and are no examples. Naming any other
/// would let a term recognise an example by its parts.
fn landmarks(facts: &Facts<'_>, theory: &Theory) -> HashMap<Individual, Name> {
    let dataset = facts.dataset;
    let examples: BTreeSet<_> = dataset.examples().iter().map(|example| example.0).collect();
    let mentioned: BTreeSet<_> = theory.terms().flat_map(Description::vocabulary).collect();
    let worth_naming = |&(individual, name): &(Individual, &str)| {
        let mut by_role = facts.links(individual).chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        match dataset.find_predicate(name, Kind::Nominal) {
            Some(nominal) => !dataset.ignored().contains(&nominal),
            None => {
                mentioned.contains(&(name, Kind::Nominal))
                    || (!examples.contains(&individual) && by_role.any(|links| links[0].1 && links.len() >= SHARED))
            }
        }
    };
    dataset.named_individuals().filter(worth_naming).map(|(individual, name)| (individual, name.into())).collect()
}

//! Describes the individuals of a data set as extended terms.

use alloc::{string::String, vec::Vec};

use fortalice_core::{Individual, Kind, Predicate, Value};
use hashbrown::HashMap;
use smallvec::SmallVec;

use super::description::{Attribute, Description, Direction, Link, count};
use super::facts::Facts;
use super::read::ROLE_DEPTH_LIMIT;
use super::sorted::{has, set_of, sort};
use super::theory::{Conclusion, Theory};
use super::values::{Datum, Point, Values, Widen};
use crate::heap::{Collect, Fallible, Grow, Name, TryClone, insert, string};
use crate::{Dataset, Expression};

/// A filler that this many individuals share through one role, such as a room, is worth naming in a term.
const SHARED: usize = 3;
/// Most individuals have no more fillers of one role, and listing so many takes no allocation.
const FEW_FILLERS: usize = 8;

pub(super) struct Observer<'a> {
    facts: Facts<'a>,
    /// The name of each predicate that descriptions may use.
    usable: Vec<Option<Name>>,
    /// Sorted.
    attributes: Vec<Name>,
    roles: Vec<(Predicate, Direction)>,
    /// The name of each individual that descriptions may mention.
    landmarks: HashMap<Individual, Name>,
    /// Each conclusion, with the condition for being an exception to it.
    exceptions: Vec<(&'a Conclusion, Expression)>,
    depth: usize,
    known: HashMap<(Individual, usize), Description>,
    /// The data properties that have several values for one individual, and so are no attributes.
    pub(super) left_out: Vec<String>,
}

fn is_data(kind: Kind) -> bool {
    !matches!(kind, Kind::Class | Kind::Nominal | Kind::Role)
}

impl<'a> Observer<'a> {
    pub(super) fn new(dataset: &'a Dataset, theory: &'a Theory, depth: usize) -> Fallible<Self> {
        let facts = Facts::new(dataset)?;
        let mut usable = usable(dataset, theory)?;
        let many_valued = many_valued(&facts, &usable)?;
        let (mut attributes, mut roles, mut barred) = (Vec::new(), Vec::new(), Vec::new());
        let mut backwards = Vec::new();
        for term in theory.terms() {
            term.walk(&mut |inner| {
                backwards.try_extend(inner.links.iter().map(|link| &link.role).filter(|role| role.1))
            })?;
        }
        sort(&mut backwards);
        for (predicate, name, kind) in dataset.predicates() {
            let slot = &mut usable[predicate.index()];
            slot.take_if(|name| is_data(kind) && has(&many_valued, name));
            match slot {
                None if kind != Kind::Nominal => {
                    barred.try_push((name, if is_data(kind) { Kind::Number } else { kind }))?
                }
                Some(name) if is_data(kind) => attributes.try_push(name.try_clone()?)?,
                Some(name) if kind == Kind::Role => {
                    let directions = [(name.try_clone()?, false), (name.try_clone()?, true)].into_iter();
                    let followed = directions.filter(|role| !role.1 || has(&backwards, &role));
                    roles.try_extend(followed.map(|role| (predicate, role)))?;
                }
                _ => {}
            }
        }
        sort(&mut attributes);
        sort(&mut barred);
        let mut exceptions = Vec::new();
        for conclusion in &theory.conclusions {
            if !Description::vocabulary([&conclusion.term])?.iter().any(|name| has(&barred, name)) {
                exceptions.try_push((conclusion, theory.exception(conclusion)?))?;
            }
        }
        let depth = exceptions.iter().map(|(c, _)| c.term.role_depth()).fold(depth.min(ROLE_DEPTH_LIMIT), usize::max);
        let left_out = many_valued.iter().map(|name| string(name)).try_results()?;
        let landmarks = landmarks(&facts, theory)?;
        Ok(Self { facts, usable, attributes, roles, landmarks, exceptions, depth, known: HashMap::new(), left_out })
    }

    /// The extended description. An individual that the data set lacks has none.
    pub(super) fn describe(&mut self, subject: Individual) -> Fallible<Option<Description>> {
        (subject.index() < self.facts.dataset.individual_count())
            .then(|| self.describe_to(subject, self.depth))
            .transpose()
    }

    fn describe_to(&mut self, subject: Individual, depth: usize) -> Fallible<Description> {
        let mut term = self.own_facts(subject)?;
        for index in 0..if depth == 0 { 0 } else { self.roles.len() } {
            let (predicate, role) = (self.roles[index].0, self.roles[index].1.try_clone()?);
            let fillers: SmallVec<[_; FEW_FILLERS]> =
                self.facts.fillers(subject, predicate, role.1).iter().map(|link| link.2).try_small()?;
            let mut filler = Description::bottom();
            for &other in &fillers {
                self.include(&mut filler, other, depth - 1)?;
            }
            let fills = fillers.iter().filter_map(|other| self.landmarks.get(other)).try_cloned()?;
            term.links.try_push(Link { role, min: count(&fillers), max: count(&fillers), fills, filler })?;
        }
        // Evaluating the compiled condition sees each filler, where the description has only what they share.
        for (conclusion, condition) in &self.exceptions {
            if conclusion.term.role_depth() <= depth && self.facts.holds(condition, subject) {
                term.exceptions.try_push(conclusion.term.try_clone()?)?;
                term.defaults.try_extend(conclusion.exception.defaults.try_clone()?)?;
            }
        }
        term.normalised()
    }

    /// Makes what some fillers share hold of one more.
    fn include(&mut self, shared: &mut Description, filler: Individual, depth: usize) -> Fallible {
        let mut add = |own: &Description| -> Fallible {
            if !shared.subsumes(own) {
                *shared = shared.join(own, Widen::Numbers)?;
            }
            Ok(())
        };
        if let Some(known) = self.known.get(&(filler, depth)) {
            return add(known);
        }
        let own = self.describe_to(filler, depth)?;
        add(&own)?;
        // Only an individual with several links can be reached again.
        if self.facts.links(filler).len() > 1 {
            insert(&mut self.known, (filler, depth), own)?;
        }
        Ok(())
    }

    fn own_facts(&self, subject: Individual) -> Fallible<Description> {
        let absent =
            |name: &Name| name.try_clone().map(|name| Attribute { name, required: false, values: Values::none() });
        let mut term = Description {
            one_of: self.landmarks.get(&subject).map(|name| [name].try_cloned()).transpose()?,
            attributes: self.attributes.iter().map(absent).try_results()?,
            ..Description::default()
        };
        for &(predicate, value) in self.facts.values(subject) {
            let Some(name) = &self.usable[predicate.index()] else { continue };
            let datum = match value {
                Value::Boolean(value) => Datum::Boolean(value),
                Value::Number(number) => Datum::Number(Point::new(number)),
                Value::Time(second) => Datum::Time(second),
                Value::Text(text) => Datum::Text(Name::new(self.facts.dataset.text_of(text).unwrap_or_default())?),
                _ => {
                    term.classes.try_push(name.try_clone()?)?;
                    continue;
                }
            };
            if let Ok(index) = term.attributes.binary_search_by(|attribute| attribute.name.cmp(name)) {
                let attribute = &mut term.attributes[index];
                (attribute.required, attribute.values) = (true, Values::one(datum));
            }
        }
        Ok(term)
    }
}

/// The name of each predicate that is not a nominal, ignored, or one of the theory's own classes.
fn usable(dataset: &Dataset, theory: &Theory) -> Fallible<Vec<Option<Name>>> {
    let named =
        dataset.predicates().map(|(_, name, kind)| (kind != Kind::Nominal).then(|| Name::new(name)).transpose());
    let mut usable = named.try_results()?;
    let derived = theory.conclusions.iter().flat_map(|c| [&c.usual_class, &c.exception_class]);
    let derived = derived.filter_map(|name| dataset.find_predicate(name, Kind::Class));
    for predicate in derived.chain(dataset.ignored().iter().copied()) {
        usable.get_mut(predicate.index()).map(Option::take);
    }
    Ok(usable)
}

/// Sorted.
fn many_valued(facts: &Facts<'_>, usable: &[Option<Name>]) -> Fallible<Vec<Name>> {
    let (mut found, mut seen) = (Vec::new(), HashMap::new());
    for subject in (0..facts.dataset.individual_count()).filter_map(Individual::new) {
        seen.clear();
        for &(predicate, value) in facts.values(subject).iter().filter(|fact| fact.1 != Value::Member) {
            if let Some(name) = &usable[predicate.index()]
                && insert(&mut seen, &**name, value)?.is_some_and(|other| other != value)
                && !has(&found, name)
            {
                found.try_push(name.try_clone()?)?;
                found.sort_unstable();
            }
        }
    }
    Ok(found)
}

/// The individuals that are nominals, that the theory names, or that are shared and are no examples. Naming any other
/// would let a term recognise an example by its parts.
fn landmarks(facts: &Facts<'_>, theory: &Theory) -> Fallible<HashMap<Individual, Name>> {
    let dataset = facts.dataset;
    let examples = set_of(dataset.examples().iter().map(|example| example.0))?;
    let mentioned = set_of(Description::vocabulary(theory.terms())?)?;
    let worth_naming = |&(individual, name): &(Individual, &str)| {
        let mut by_role = facts.links(individual).chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        match dataset.find_predicate(name, Kind::Nominal) {
            Some(nominal) => !dataset.ignored().contains(&nominal),
            None => {
                has(&mentioned, &(name, Kind::Nominal))
                    || (!has(&examples, &individual) && by_role.any(|links| links[0].1 && links.len() >= SHARED))
            }
        }
    };
    let mut landmarks = HashMap::new();
    for (individual, name) in dataset.named_individuals().filter(worth_naming) {
        insert(&mut landmarks, individual, Name::new(name)?)?;
    }
    Ok(landmarks)
}

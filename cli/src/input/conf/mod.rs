//! DL-Learner's `.conf` files: an ontology, examples and settings.

mod settings;
mod syntax;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use fortalice_alloc::Dataset;
use fortalice_core::{Individual, Kind, Predicate};
use indexmap::IndexMap;

pub use self::settings::ConfSettings;
use self::settings::Problem;
use self::syntax::Entry;
use super::error::{Error, Result, count, list, quote};
use super::names::{Individuals, local_name};
use super::{Notes, ontology, read_text};

/// Reads a problem and its ontology. The labels are `positive` and `negative`, and examples keep their order.
pub fn read_conf(path: &Path, notes: &mut Notes) -> Result<(Dataset, ConfSettings)> {
    notes.within(path, |notes| {
        let text = read_text(path, notes)?;
        let entries = syntax::parse(&text)?;
        let problem = Problem::of(&entries, notes)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let paths: Vec<PathBuf> = problem.sources.iter().map(|source| source.locate(folder)).collect::<Result<_>>()?;
        let dataset = ontology::read_all(&paths, notes)?;
        pose(problem, dataset, notes)
    })
}

/// Reads a problem from memory. `ontology` stands for the files that it names, and none is opened.
pub fn parse_conf(text: &str, ontology: Dataset, notes: &mut Notes) -> Result<(Dataset, ConfSettings)> {
    let entries = syntax::parse(text)?;
    pose(Problem::of(&entries, notes)?, ontology, notes)
}

fn pose(mut problem: Problem, mut dataset: Dataset, notes: &mut Notes) -> Result<(Dataset, ConfSettings)> {
    let labels = [dataset.label("positive")?, dataset.label("negative")?];
    for predicate in ignored(&problem, &dataset, notes) {
        dataset.ignore(predicate);
    }
    if let Some(entry) = problem.class {
        problem.settings.class_to_describe = Some(class_to_describe(&problem, entry, &dataset)?);
        if let Some(unused) = problem.positives.or(problem.negatives) {
            notes.warn_at(unused.line, "the lists of examples are not used, because there is a classToDescribe");
        }
        return Ok((dataset, problem.settings));
    }

    if problem.positives.is_none_or(|entry| entry.items.is_empty()) {
        return Err(Error::new("there are no positive examples", "list them in lp.positiveExamples"));
    }
    if problem.settings.positive_only
        && let Some(unused) = problem.negatives.take()
    {
        notes.warn_at(unused.line, "the negative examples are not used, because the problem is positive-only");
    }
    let individuals = Individuals::of(&dataset);
    let positives = examples(&problem, problem.positives, &individuals, notes)?;
    let negatives = examples(&problem, problem.negatives, &individuals, notes)?;
    let both: Vec<_> = negatives.iter().filter(|(individual, _)| positives.contains_key(*individual)).collect();
    if let Some((_, (line, _))) = both.first() {
        let names = list(both.iter().map(|(_, (_, name))| quote(name)));
        return Err(
            Error::new(format!("listed as both positive and negative: {names}"), "keep each on one side").at(*line)
        );
    }
    if negatives.is_empty() && !problem.settings.positive_only {
        notes.warn("there are no negative examples, so the problem is taken for positive-only");
        problem.settings.positive_only = true;
    }
    for (side, label) in [&positives, &negatives].into_iter().zip(labels) {
        side.keys().try_for_each(|&individual| dataset.add_example(individual, label))?;
    }
    notes.summary(format!("{} positive and {}", positives.len(), count(negatives.len(), "negative example")));
    Ok((dataset, problem.settings))
}

/// The individuals of a list, each once, with the line and the name as written.
fn examples<'a>(
    problem: &Problem,
    entry: Option<&Entry<'a>>,
    individuals: &Individuals,
    notes: &mut Notes,
) -> Result<IndexMap<Individual, (usize, &'a str)>> {
    let (mut found, mut missing) = (IndexMap::new(), Vec::new());
    for &(line, name) in entry.into_iter().flat_map(|entry| &entry.items) {
        let iri = problem.expand(name);
        match individuals.find(&iri).map_err(|error| error.at(line))? {
            Some(individual) => _ = found.entry(individual).or_insert((line, name)),
            None => missing.push((line, quote(&iri))),
        }
    }
    if let Some(&(line, _)) = missing.first() {
        let names = list(missing.iter().map(|(_, name)| name));
        if found.is_empty() {
            let cause = format!("none of these examples is in the ontology: {names}");
            return Err(Error::new(cause, "check the prefixes against the ontology's IRIs").at(line));
        }
        notes.warn_at(line, format!("left out {} not in the ontology: {names}", count(missing.len(), "example")));
    }
    Ok(found)
}

fn ignored(problem: &Problem, dataset: &Dataset, notes: &mut Notes) -> Vec<Predicate> {
    let mut by_name = HashMap::<&str, Vec<(Predicate, Kind)>>::new();
    for (predicate, name, kind) in dataset.predicates().filter(|&(_, _, kind)| kind != Kind::Nominal) {
        for key in [name, local_name(name)] {
            by_name.entry(key).or_default().push((predicate, kind));
        }
    }
    let mut predicates = Vec::new();
    for entry in &problem.ignored {
        let wants_classes = entry.property().eq_ignore_ascii_case("ignoredConcepts");
        let mut missing = Vec::new();
        for (_, name) in &entry.items {
            let before = predicates.len();
            let named = by_name.get(problem.expand(name).as_str()).into_iter().flatten();
            predicates.extend(named.filter(|(_, kind)| (*kind == Kind::Class) == wants_classes).map(|(id, _)| *id));
            if predicates.len() == before {
                missing.push(quote(name));
            }
        }
        if !missing.is_empty() {
            notes.warn_at(entry.line, format!("{} names what the ontology lacks: {}", quote(entry.key), list(missing)));
        }
    }
    predicates
}

fn class_to_describe(problem: &Problem, entry: &Entry, dataset: &Dataset) -> Result<String> {
    let wanted = problem.expand(entry.single()?);
    if dataset.find_predicate(&wanted, Kind::Class).is_some() {
        return Ok(wanted);
    }
    let mut alike = dataset.predicates().filter(|&(_, name, kind)| kind == Kind::Class && local_name(name) == wanted);
    match (alike.next(), alike.next()) {
        (Some((_, name, _)), None) => Ok(name.into()),
        _ => {
            let cause = format!("{} does not name one class of the ontology", quote(&wanted));
            Err(Error::new(cause, "write its full IRI, or check the prefixes").at(entry.line))
        }
    }
}

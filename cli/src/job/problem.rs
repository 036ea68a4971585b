//! Reads any kind of input into one problem.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use fortalice_alloc::classic::{Document, Instance, Theory};
use fortalice_alloc::syntax::{Names, ParseError};
use fortalice_alloc::{Axiom, Dataset, Expression, query, saturate};
use fortalice_core::{Individual, Kind, Label, Model, Signature, Value};
use unicode_normalization::UnicodeNormalization;

use super::LAYOUT_TAG;
use crate::args::{ProblemArgs, Usage};
use crate::input::{self, ConfSettings, InputKind, Layout, Notes, TableOptions};
use crate::output::tell;

/// Facts, with examples if there are any.
pub struct Problem {
    pub path: PathBuf,
    pub kind: InputKind,
    pub dataset: Dataset,
    /// How a table's columns were read.
    pub layout: Option<Layout>,
    pub conf: ConfSettings,
    pub theory: Theory,
    /// The described instances of a .classic file.
    pub instances: Vec<Instance>,
    /// Whether this is a table of normal rows.
    pub normal_only: bool,
}

/// Runs a reader, and passes on its notes whether or not it succeeds.
pub(super) fn noted<T>(read: impl FnOnce(&mut Notes) -> Result<T>) -> Result<T> {
    let mut notes = Notes::new();
    let outcome = read(&mut notes);
    notes.iter().for_each(tell);
    outcome
}

fn located(path: &Path) -> impl Fn(ParseError) -> anyhow::Error {
    move |error| anyhow!("{}:{}:{}: {}", path.display(), error.line, error.column, error.message)
}

impl Problem {
    /// Reads a file of any kind, with `read_table` if it is a table.
    fn read(path: &Path, read_table: impl FnOnce(&mut Notes) -> Result<(Dataset, Layout)>) -> Result<Self> {
        let kind = input::kind_of(path)?;
        let (mut layout, mut conf, mut document) = (None, ConfSettings::default(), Document::default());
        let dataset = noted(|notes| match kind {
            InputKind::Table => {
                let (dataset, own) = read_table(notes)?;
                layout = Some(own);
                Ok(dataset)
            }
            InputKind::Ontology => Ok(input::read_ontology(path, notes)?),
            InputKind::Conf => {
                let dataset;
                (dataset, conf) = input::read_conf(path, notes)?;
                Ok(dataset)
            }
            InputKind::Classic => {
                document = Document::parse(&input::read_text(path, notes)?, None).map_err(located(path))?;
                document.to_dataset().with_context(|| path.display().to_string())
            }
        })?;
        let Document { theory, instances, .. } = document;
        Ok(Self { path: path.into(), kind, dataset, layout, conf, theory, instances, normal_only: false })
    }

    /// Reads facts to ask questions about. A table's columns are all properties.
    pub fn to_query(path: &Path, table: TableOptions, theory: Option<&Path>) -> Result<Self> {
        let options = TableOptions { unlabelled: true, ..table };
        let mut problem = Self::read(path, |notes| Ok(input::read_training(path, &options, notes)?))?;
        problem.apply_theory(theory)?;
        Ok(problem)
    }

    /// Reads facts for a model to classify.
    pub fn to_classify(path: &Path, table: &TableOptions, model: &Model<'_>) -> Result<Self> {
        let mut problem = Self::read(path, |notes| {
            let layout = match model.attachment(LAYOUT_TAG) {
                Some(stored) => Layout::from_bytes(stored)?,
                None => Layout::from_predicates(model.signatures().map(|signature| (signature.name, signature.kind))),
            };
            let needed: HashSet<_> =
                model.signatures().filter(|signature| signature.needed).map(|signature| signature.name).collect();
            Ok((input::read_observations(path, &layout, table, &|name| needed.contains(name), notes)?, layout))
        })?;
        // The input's own schema may go beyond the model's, as with a new subclass.
        if !problem.dataset.axioms().is_empty() {
            problem.dataset = saturate(&problem.dataset).with_context(|| path.display().to_string())?.dataset;
        }
        problem.check_vocabulary(model)?;
        problem.check_spellings(model);
        Ok(problem)
    }

    /// Names the values that miss one of the rules' own only by case, width or punctuation, and so match nothing.
    fn check_spellings(&self, model: &Model<'_>) {
        let bare = |text: &str| -> String {
            text.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
        };
        let exact: HashSet<_> = model.mentioned_texts().map(|(_, text)| text).collect();
        let wanted: HashMap<_, _> = model.mentioned_texts().map(|(_, text)| (bare(text), text)).collect();
        let others = self.dataset.texts().map(|(_, text)| text).filter(|text| !exact.contains(text));
        let near = others.filter_map(|text| Some((text, wanted.get(&bare(text)).filter(|_| !bare(text).is_empty())?)));
        for (text, known) in near.take(12) {
            let (file, text, known) = (self.path.display(), text.escape_debug(), known.escape_debug());
            tell(format_args!(
                "warning: {file}: `{text}` does not match the rules' `{known}`; if it should, spell it so"
            ));
        }
    }

    /// Names what the model needs and the input never mentions, which would otherwise pass for absent.
    fn check_vocabulary(&self, model: &Model<'_>) -> Result<()> {
        use fortalice_core::Axiom::{SubClass, SubProperty, SubRole};
        let implied = |wanted| {
            model.axioms().any(
                |axiom| matches!(axiom, SubClass(_, head) | SubRole(_, head) | SubProperty(_, head) if head == wanted),
            )
        };
        let needed = || model.signatures().filter(|signature| signature.needed && signature.kind != Kind::Nominal);
        let is_here = |signature: &Signature<'_>| self.dataset.find_predicate(signature.name, signature.kind).is_some();
        let missing = needed().filter(|signature| !is_here(signature) && !implied(signature.predicate));
        let missing: Vec<_> = missing.map(|signature| format!("`{}`", signature.name.escape_debug())).collect();
        // A description says only what is known, so it may leave anything out.
        if missing.is_empty() || self.kind == InputKind::Classic {
            return Ok(());
        }
        let (file, names) = (self.path.display(), missing[..missing.len().min(12)].join(", "));
        if self.kind == InputKind::Table || !needed().any(|signature| is_here(&signature)) {
            bail!(
                "{file}: the model needs {names}, which this input does not have; classify the kind of file that it was learned from"
            );
        }
        tell(format_args!("warning: {file}: the model uses {names}, which this input lacks or has with another type"));
        Ok(())
    }

    /// Reads facts and examples to learn from.
    pub fn to_learn(path: &Path, args: &ProblemArgs) -> Result<Self> {
        let (label, positive) = (args.label.clone(), args.positive.clone());
        let options = TableOptions { label, positive, normal_only: args.normal_only, ..args.table.options() };
        let mut problem = Self::read(path, |notes| Ok(input::read_training(path, &options, notes)?))?;
        problem.check_flags(args)?;
        if let Some(examples) = &args.examples {
            noted(|notes| Ok(input::read_examples(examples, &mut problem.dataset, notes)?))?;
        } else if problem.kind == InputKind::Ontology {
            bail!(
                "{}: an ontology has no examples; give --examples FILE, or a .conf file that lists them",
                path.display()
            );
        }
        if args.no_defaults {
            problem.theory = Theory::default();
        } else {
            problem.apply_theory(args.theory.as_deref())?;
        }
        if let Some(class) = problem.conf.class_to_describe.clone() {
            problem.describe_class(&class)?;
        }
        if problem.conf.positive_only || problem.conf.class_to_describe.is_some() {
            problem.add_negatives_by_failure()?;
        }
        if let Some(layout) = problem.layout.as_ref().filter(|_| args.normal_only) {
            problem.normal_only = true;
            // The months that a log happens to span are no part of a routine.
            let months: Vec<_> =
                layout.months().filter_map(|month| problem.dataset.find_predicate(month, Kind::Number)).collect();
            months.into_iter().for_each(|month| problem.dataset.ignore(month));
        }
        Ok(problem)
    }

    fn check_flags(&self, args: &ProblemArgs) -> Result<(), Usage> {
        let is_table = self.kind == InputKind::Table;
        let misplaced = [
            (args.label.is_some() && !is_table, "--label is for tables"),
            (args.positive.is_some() && !is_table, "--positive is for tables"),
            (!args.table.column.is_empty() && !is_table, "--column is for tables"),
            (
                args.normal_only && !is_table && !self.conf.positive_only,
                "--normal-only is for tables, and .conf files without negative examples",
            ),
            (args.examples.is_some() && self.kind != InputKind::Ontology, "--examples is for ontologies"),
        ];
        misplaced.iter().find(|(wrong, _)| *wrong).map_or(Ok(()), |(_, why)| Err(Usage(why.to_string())))
    }

    /// Adds a theory file's rules, and gives the facts the classes that all rules define.
    fn apply_theory(&mut self, path: Option<&Path>) -> Result<()> {
        if let Some(path) = path {
            let names = (self.kind != InputKind::Classic).then(|| Names::from(&self.dataset));
            let text = noted(|notes| Ok(input::read_text(path, notes)?))?;
            self.theory = self.theory.merged(&Theory::parse(&text, names.as_ref()).map_err(located(path))?);
        }
        Ok(self.dataset.add_theory(&self.theory)?)
    }

    /// Makes a class's members the positive examples, and hides the class and all below it from the search.
    fn describe_class(&mut self, class: &str) -> Result<()> {
        let positive = self.dataset.label("positive")?;
        let members = query(&self.dataset, &Expression::Class(class.into()))?;
        if members.is_empty() {
            bail!("{}: `{class}` has no members to learn from", self.path.display());
        }
        members.into_iter().try_for_each(|member| self.dataset.add_example(member, positive))?;
        let (mut below, mut next) = (vec![class.to_owned()], 0);
        while let Some(parent) = below.get(next).cloned() {
            for axiom in self.dataset.axioms() {
                if let Axiom::SubClass(Expression::Class(sub), head) = axiom
                    && *head == parent
                    && !below.contains(sub)
                {
                    below.push(sub.clone());
                }
            }
            next += 1;
        }
        let hidden: Vec<_> = below.iter().filter_map(|name| self.dataset.find_predicate(name, Kind::Class)).collect();
        hidden.into_iter().for_each(|class| self.dataset.ignore(class));
        Ok(())
    }

    /// Negation as failure: every other named individual that some fact mentions is a negative example.
    fn add_negatives_by_failure(&mut self) -> Result<()> {
        let negative: Label = self.dataset.label("negative")?;
        let mut described: HashSet<Individual> = self.dataset.assertions().iter().map(|fact| fact.subject).collect();
        described.extend(
            self.dataset
                .assertions()
                .iter()
                .filter_map(|fact| if let Value::Link(object) = fact.value { Some(object) } else { None }),
        );
        self.dataset.examples().iter().for_each(|(example, _)| _ = described.remove(example));
        let others: Vec<_> = self
            .dataset
            .named_individuals()
            .map(|(other, _)| other)
            .filter(|other| described.contains(other))
            .collect();
        tell(format_args!(
            "{}: the {} other individuals are taken for negative examples",
            self.path.display(),
            others.len()
        ));
        Ok(others.into_iter().try_for_each(|other| self.dataset.add_example(other, negative))?)
    }
}

//! Cross-validates several configurations on the same folds of one problem.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use fortalice_alloc::evaluation::{Confusion, Outcome, stratified_folds};
use fortalice_core::{Individual, Label, Model};

use super::problem::noted;
use super::{Measure, Problem, Stopwatch, Trained, Trainer};
use crate::input;
use crate::output::{plain, tell};

/// One configuration's model for one fold, and what it made of that fold's examples.
pub struct Fold {
    pub trained: Trained,
    pub length: usize,
    pub outcomes: Vec<Outcome>,
    pub confusion: Confusion,
}

/// One configuration's folds.
pub struct Trial {
    pub name: String,
    pub folds: Vec<Fold>,
}

impl Trial {
    /// The matrix of all folds together.
    pub fn confusion(&self, labels: usize) -> Confusion {
        Confusion::new(labels, &self.folds.iter().flat_map(|fold| fold.outcomes.clone()).collect::<Vec<_>>())
    }
}

/// All configurations on one problem. The first trial is the baseline.
pub struct Study {
    pub path: PathBuf,
    pub labels: Vec<(Label, String)>,
    pub measures: Vec<&'static Measure>,
    /// The folds that there are. After Ctrl-C the trials have fewer.
    pub folds: usize,
    /// Whether each fold follows the time that it learned from, and the examples are minutes.
    pub is_in_time: bool,
    pub trials: Vec<Trial>,
}

impl Study {
    /// Runs the named trainers fold by fold, so that Ctrl-C leaves them all with the same folds.
    pub fn run(problem: &Problem, trainers: &[(&str, &Problem, Trainer<'_>)], split: &Split<'_>) -> Result<Self> {
        let mut trials: Vec<_> =
            trainers.iter().map(|&(name, ..)| Trial { name: name.into(), folds: Vec::new() }).collect();
        'folds: for fold in 0..split.folds {
            let ((training, test), mut round) = (split.parts(fold), Vec::new());
            for (_, problem, trainer) in trainers {
                let trained = trainer.train(&training);
                // A search that was cut short would drag the means down.
                if Stopwatch::is_interrupted() {
                    break 'folds;
                }
                let trained = trained?;
                let model = Model::load(&trained.model)?;
                let (outcomes, length) = (problem.test(&model, &test)?, fortalice_alloc::length(&model));
                let confusion = Confusion::new(model.labels().len(), &outcomes);
                round.push(Fold { trained, length, outcomes, confusion });
            }
            trials.iter_mut().zip(round).for_each(|(trial, fold)| trial.folds.push(fold));
        }
        let labels: Vec<_> = problem.dataset.labels().map(|(label, name)| (label, name.to_owned())).collect();
        let measures = Measure::suiting(problem.normal_only);
        Ok(Self { path: problem.path.clone(), labels, measures, folds: split.folds, is_in_time: false, trials })
    }

    /// The folds that were run to their end.
    pub fn finished(&self) -> usize {
        self.trials[0].folds.len()
    }
}

impl Problem {
    /// What a model makes of some examples.
    pub fn test(&self, model: &Model<'_>, examples: &[(Individual, Label)]) -> Result<Vec<Outcome>> {
        let (individuals, labels): (Vec<_>, Vec<_>) = examples.iter().copied().unzip();
        let predictions = self.predict(model, &individuals)?.into_iter().zip(labels);
        Ok(predictions
            .map(|(own, label)| Outcome::new(model, label, own.label, &own.fired, &own.probabilities))
            .collect())
    }
}

type Examples = Vec<(Individual, Label)>;

/// A problem's examples, each in one fold.
pub struct Split<'p> {
    examples: &'p [(Individual, Label)],
    assigned: Vec<usize>,
    folds: usize,
}

impl<'p> Split<'p> {
    pub fn stratified(problem: &'p Problem, folds: usize, seed: u64) -> Result<Self> {
        let (file, examples) = (problem.path.display(), problem.dataset.examples());
        if examples.len() < 2 {
            bail!("{file}: cross-validation needs at least two examples");
        }
        if examples.len() < folds {
            tell(format_args!("warning: {file}: there are only {} examples, so each is a fold", examples.len()));
        }
        let folds = folds.min(examples.len());
        let rare = problem.dataset.labels().filter_map(|(label, name)| {
            let size = examples.iter().filter(|(_, own)| *own == label).count();
            (1..folds).contains(&size).then(|| format!("`{}` ({size})", plain(name)))
        });
        let rare: Vec<_> = rare.collect();
        if !rare.is_empty() {
            let (names, more) = (rare[..rare.len().min(8)].join(", "), if rare.len() > 8 { ", …" } else { "" });
            tell(format_args!("warning: {file}: too few examples to test in each of {folds} folds: {names}{more}"));
        }
        Self::checked(problem, stratified_folds(examples, folds, seed))
    }

    pub fn read(problem: &'p Problem, path: &Path) -> Result<Self> {
        Self::checked(problem, noted(|notes| Ok(input::read_folds(path, &problem.dataset, notes)?))?)
    }

    fn checked(problem: &'p Problem, assigned: Vec<usize>) -> Result<Self> {
        let folds = assigned.iter().max().map_or(0, |last| last + 1);
        let split = Self { examples: problem.dataset.examples(), assigned, folds };
        let is_mixed = |examples: &[(Individual, Label)]| examples.windows(2).any(|pair| pair[0].1 != pair[1].1);
        // A problem that has one label to begin with is for the learner to accept or refuse.
        if is_mixed(split.examples) && (0..folds).any(|fold| !is_mixed(&split.parts(fold).0)) {
            let file = problem.path.display();
            bail!(
                "{file}: without one of the folds only one label is left; two labels need examples in two folds each"
            );
        }
        Ok(split)
    }

    /// The training examples and the test examples of a fold.
    pub fn parts(&self, fold: usize) -> (Examples, Examples) {
        let part = |is_test| {
            let all = self.examples.iter().zip(&self.assigned);
            all.filter(|&(_, &own)| (own == fold) == is_test).map(|(&example, _)| example).collect()
        };
        (part(false), part(true))
    }
}

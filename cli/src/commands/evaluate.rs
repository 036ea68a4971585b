//! `fortalice evaluate`.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail};

use crate::args::{Configuration, EvaluateArgs, Usage};
use crate::job::{Curve, Problem, Split, Stopwatch, Study, Trainer, Trial};
use crate::output::report::{self, Portrait};
use crate::output::{Destination, plain, scores, tell};

const FOLDS: u32 = 10;

pub fn run(args: &EvaluateArgs, out: &mut dyn Write) -> Result<()> {
    if super::activities::are_asked_for(&args.inputs, &args.activity, &args.problem)? {
        return super::activities::evaluate(args, out);
    }
    if !args.fold_file.is_empty() && args.fold_file.len() != args.inputs.len() {
        return Err(Usage("give one --fold-file for each input, in the same order".into()).into());
    }
    // All is read and checked first, so that a mistake in the last input does not waste a long run.
    let inputs = args.inputs.iter().chain(&args.fold_file);
    let page = args.report.as_deref().map(|path| Destination::apart_from(path, inputs)).transpose()?;
    let configurations = args.configurations();
    let readings = args.inputs.iter().map(|input| Readings::new(input, args, &configurations));
    let readings = readings.collect::<Result<Vec<_>>>()?;
    let mut plans = Vec::new();
    for (index, readings) in readings.iter().enumerate() {
        super::copies::warn(&readings.common);
        let split = match args.fold_file.get(index) {
            Some(path) => Split::read(&readings.common, path)?,
            None => Split::stratified(
                &readings.common,
                args.folds.unwrap_or(FOLDS) as usize,
                args.learning.seed.unwrap_or(0),
            )?,
        };
        plans.push((&readings.common, readings.trainers(&configurations)?, split));
    }

    Stopwatch::catch_interrupts();
    let mut studies = Vec::new();
    for (problem, trainers, split) in plans.iter().take_while(|_| !Stopwatch::is_interrupted()) {
        let study = Study::run(problem, trainers, split)?;
        if study.finished() > 0 {
            warn(&study);
            studies.push(study);
        }
    }
    let interrupted = check_interruption(&studies)?;
    if let Some(page) = page {
        let portraits = studies.iter().zip(&plans).map(|(study, (_, trainers, split))| {
            let each = study.trials.iter().zip(trainers);
            each.map(|(trial, (_, problem, trainer))| portrait(problem, trainer, trial, split)).collect()
        });
        page.write(report::evaluated(&studies, &portraits.collect::<Result<Vec<_>>>()?)?.as_bytes())?;
    }
    print(args, &studies, interrupted, out)
}

/// Says whether Ctrl-C has cut the studies short, and fails if it left no fold.
pub(super) fn check_interruption(studies: &[Study]) -> Result<bool> {
    let interrupted = Stopwatch::is_interrupted();
    if studies.iter().all(|study| study.finished() == 0) {
        bail!("interrupted before the first fold was finished");
    } else if interrupted {
        tell("warning: interrupted; the figures are of the folds that were finished");
    }
    Ok(interrupted)
}

pub(super) fn print(args: &EvaluateArgs, studies: &[Study], interrupted: bool, out: &mut dyn Write) -> Result<()> {
    match args.json {
        true => writeln!(out, "{}", scores::json(studies, interrupted))?,
        false => out.write_all(scores::text(studies).as_bytes())?,
    }
    Ok(())
}

/// One input, and again for each configuration that reads it with another theory.
struct Readings {
    common: Problem,
    own: Vec<Option<Problem>>,
}

impl Readings {
    fn new(input: &Path, args: &EvaluateArgs, configurations: &[Configuration]) -> Result<Self> {
        let common = Problem::to_learn(input, &args.problem)?;
        let read = |own: &Configuration| own.problem.as_ref().map(|args| Problem::to_learn(input, args)).transpose();
        let own = configurations.iter().map(read).collect::<Result<Vec<_>>>()?;
        if own.iter().flatten().any(|own| own.dataset.examples() != common.dataset.examples()) {
            bail!("{}: the theories give different examples, so they cannot share folds", input.display());
        }
        Ok(Self { common, own })
    }

    fn trainers<'a>(&'a self, all: &'a [Configuration]) -> Result<Vec<(&'a str, &'a Problem, Trainer<'a>)>> {
        let problems = self.own.iter().map(|own| own.as_ref().unwrap_or(&self.common));
        let each = all.iter().zip(problems);
        each.map(|(own, problem)| Ok((own.name.as_str(), problem, Trainer::new(problem, &own.learning)?))).collect()
    }
}

fn portrait<'p>(problem: &'p Problem, trainer: &Trainer<'_>, trial: &Trial, split: &Split<'_>) -> Result<Portrait<'p>> {
    let trained = (!Stopwatch::is_interrupted()).then(|| trainer.train(problem.dataset.examples())).transpose()?;
    let model = trained.filter(|_| !Stopwatch::is_interrupted()).map(|trained| trained.model);
    Ok(Portrait { problem, model, curves: Curve::pooled(problem, trial, split)? })
}

pub(super) fn warn(study: &Study) {
    let limits = [
        ("concept-limit", "--max-concepts"),
        ("time-limit", "its time limit"),
        ("memory", "--memory"),
        ("rule-limit", "--max-rules"),
    ];
    for trial in &study.trials {
        // Activities are always learned to a budget of rules.
        for (reason, limit) in limits.into_iter().filter(|&(reason, _)| !study.is_in_time || reason != "rule-limit") {
            let folds = trial.folds.iter().filter(|fold| fold.trained.stop_reason == reason).count();
            if folds > 0 {
                let (file, name, all) = (study.path.display(), plain(&trial.name), trial.folds.len());
                tell(format_args!("warning: {file}: {name}: the search reached {limit} in {folds} of {all} folds"));
            }
        }
    }
}

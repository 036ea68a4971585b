//! Tests on later days what was learned from earlier ones.
//!
//! Neighbouring moments are nearly copies of each other, so shuffled folds would only test memory.

use anyhow::{Result, bail};
use fortalice_alloc::evaluation::{Confusion, Outcome};
use fortalice_core::Model;

use super::{Labels, Recognised, Recording, recognise, train};
use crate::args::Configuration;
use crate::job::{Fold, Measure, Stopwatch, Study, Trial};

/// What a model answered at each scored moment that its answers cover.
pub fn outcomes(model: &Model<'_>, labels: &Labels, found: &[Recognised]) -> Vec<Outcome> {
    let outcome = |(moment, actual)| {
        let span = found.get(found.partition_point(|span| span.end <= moment)).filter(|span| span.start <= moment)?;
        Some(Outcome::new(model, actual, span.activity.as_deref().and_then(|name| labels.find(name)), &[], &[]))
    };
    labels.scored().filter_map(outcome).collect()
}

/// Cuts the labelled time into one part more than `folds`. Each fold tests on one part, and learns from all before it.
///
/// It also gives each configuration's answers on its test parts.
pub fn validate(
    recording: &Recording,
    labels: &Labels,
    folds: usize,
    configurations: &[Configuration],
) -> Result<(Study, Vec<Vec<Recognised>>)> {
    let moments: Vec<_> = labels.scored().map(|(moment, _)| moment).collect();
    if moments.len() <= folds {
        bail!("{}: only {} minutes are labelled, which is too few for {folds} folds", recording.name(), moments.len());
    }
    let cut = |part: usize| moments.get(part * moments.len() / (folds + 1)).map_or(recording.last, |moment| moment - 1);
    let mut trials: Vec<_> =
        configurations.iter().map(|own| Trial { name: own.name.clone(), folds: Vec::new() }).collect();
    let mut answers: Vec<_> = configurations.iter().map(|_| Vec::new()).collect();
    'folds: for fold in 1..=folds {
        let mut round = Vec::new();
        for configuration in configurations {
            let trained = train(recording, labels, cut(fold), &configuration.learning, true);
            if Stopwatch::is_interrupted() {
                break 'folds;
            }
            let trained = trained
                .map_err(|error| error.context(format!("in fold {fold} of {folds}; fewer --folds learn from more")))?;
            let model = Model::load(&trained.model)?;
            let found = recognise(recording, &model, cut(fold) + 1, cut(fold + 1), &mut Vec::new())?;
            let (outcomes, length) = (outcomes(&model, labels, &found), fortalice_alloc::length(&model));
            round.push((
                Fold { confusion: Confusion::new(labels.names.len(), &outcomes), trained, length, outcomes },
                found,
            ));
        }
        for ((trial, answers), (fold, found)) in trials.iter_mut().zip(&mut answers).zip(round) {
            trial.folds.push(fold);
            answers.extend(found);
        }
    }
    let (path, measures) = (recording.paths[0].clone(), Measure::of_activities());
    Ok((Study { path, labels: labels.with_ids(), measures, folds, is_in_time: true, trials }, answers))
}

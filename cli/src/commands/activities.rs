//! `learn`, `classify` and `evaluate`, where the input is a home's history.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::slice;

use anyhow::Result;
use fortalice_alloc::evaluation::Confusion;
use fortalice_core::Model;
use jiff::Timestamp;
use serde_json::json;

use crate::args::{ActivityArgs, ClassifyArgs, EvaluateArgs, LearnArgs, ProblemArgs, Usage};
use crate::input::{HistoryKind, history_kind};
use crate::job::Stopwatch;
use crate::job::activities::{self, Labels, Recognised, Recording};
use crate::output::report::{self, Days};
use crate::output::{Destination, cell, home, plain, tell};

/// Each fold learns anew, and needs days of its own to test on.
const FOLDS: u32 = 4;
/// More than this share of unknown time is worth a warning. The start of any history has a little.
const UNKNOWN_SHARE: f64 = 0.01;
/// The same for time with no label. The moves from one activity to the next are seldom labelled.
const UNLABELLED_SHARE: f64 = 0.1;
/// The seconds for which a sensor is unavailable, in all, before it is named.
const LONG_LOSS: i64 = 3600;

/// Whether `learn` or `evaluate` is to learn activities from these inputs.
pub fn are_asked_for(inputs: &[PathBuf], args: &ActivityArgs, problem: &ProblemArgs) -> Result<bool, Usage> {
    let (kind, has_own) = (history_kind(&inputs[0]), problem.first_flag());
    match has_own {
        Some(flag) if args.is_given() => Err(Usage(format!("{flag} does not apply to a history of activities"))),
        Some(_) => Ok(false),
        None if args.activities.is_some() || kind == Some(HistoryKind::Casas) => Ok(true),
        None if args.is_given() => Err(Usage("--home and --timezone go with --activities LABELS.csv".into())),
        None => {
            let (what, labels) = if kind == Some(HistoryKind::Export) {
                ("history", "LABELS.csv")
            } else {
                ("log of events", "with this same file")
            };
            if kind.is_some() {
                let file = inputs[0].display();
                tell(format_args!(
                    "warning: {file}: this {what} is read as a table; to learn activities, give --activities {labels}"
                ));
            }
            Ok(false)
        }
    }
}

fn destination(path: Option<&Path>, inputs: &[PathBuf], args: &ActivityArgs) -> Result<Option<Destination>> {
    path.map(|path| Destination::apart_from(path, inputs.iter().chain(args.files()))).transpose()
}

pub fn learn(args: &LearnArgs, out: &mut dyn Write) -> Result<()> {
    args.learning.check_for_activities()?;
    if args.pictures.diagram.is_some() {
        return Err(Usage("--diagram does not apply to activities; --report shows them day by day".into()).into());
    }
    let file = destination(args.output.as_deref(), &args.inputs, &args.activity)?;
    let page = destination(args.pictures.report.as_deref(), &args.inputs, &args.activity)?;
    let recording = Recording::read(&args.inputs, &args.activity, None)?;
    let labels = Labels::read(args.activity.activities.as_deref(), &recording)?;
    Stopwatch::catch_interrupts();
    let trained = activities::train(&recording, &labels, recording.last, &args.learning, args.bare)?;
    file.map(|file| file.write(&trained.model)).transpose()?;

    let model = Model::load(&trained.model)?;
    super::learn::warn_of_stop(&trained, &model, true);
    let found = activities::recognise(&recording, &model, recording.first, recording.last, &mut Vec::new())?;
    let outcomes = activities::outcomes(&model, &labels, &found);
    let confusion = Confusion::new(labels.names.len(), &outcomes);
    warn_of_unknown(&found);
    warn_of_fit(&labels, &confusion);
    warn_of_unlabelled(&labels);
    if let Some(page) = page {
        let days = Days { recording: &recording, labels: Some(&labels), found: &found };
        page.write(report::learned_activities(&days, &model, &confusion).as_bytes())?;
    }
    let right = outcomes.iter().filter(|outcome| outcome.answer == Some(outcome.actual)).count();
    super::learn::print(args, &model, &trained, (right, outcomes.len(), "labelled minutes"), out)
}

/// Names the activities that the rules do not find even on the days that they were learned from.
fn warn_of_fit(labels: &Labels, confusion: &Confusion) {
    let missed = labels.with_ids().into_iter().filter(|&(label, _)| confusion.count(label, Some(label)) == 0);
    let missed: Vec<_> = missed.map(|(_, name)| plain(&name).into_owned()).collect();
    if !missed.is_empty() {
        tell(format_args!(
            "warning: these activities are never recognised, as they are too rare or look like others: {}",
            missed.join(", ")
        ));
    }
}

/// The rules know only the activities that they were shown, so they give one of those to any other.
fn warn_of_unlabelled(labels: &Labels) {
    let Some((first, last)) = labels.spans().next().zip(labels.spans().last()) else { return };
    let labelled: i64 = labels.spans().map(|(start, end, _)| end - start).sum();
    let share = 1.0 - labelled as f64 / (last.1 - first.0) as f64;
    if share > UNLABELLED_SHARE {
        tell(format_args!(
            "warning: {:.0}% of the time between the labels has none, and such time will be given the nearest activity; to tell it apart, label some of it as `other`",
            share * 100.0
        ));
    }
}

fn warn_of_unknown(found: &[Recognised]) {
    let mut causes = BTreeMap::<_, i64>::new();
    found
        .iter()
        .filter(|span| span.activity.is_none())
        .for_each(|span| *causes.entry(&span.reason).or_default() += span.end - span.start);
    let (unknown, all) = (causes.values().sum::<i64>(), found.iter().map(|span| span.end - span.start).sum::<i64>());
    let share = unknown as f64 / all as f64;
    if let Some((reason, _)) = causes.iter().max_by_key(|&(_, &seconds)| seconds).filter(|_| share > UNKNOWN_SHARE) {
        let (time, cause) = (home::duration(unknown as u32), plain(reason.trim_start_matches("unknown, ")));
        tell(format_args!(
            "warning: the activity is unknown for {time} ({:.0}% of the time), mostly {cause}",
            share * 100.0
        ));
    }
}

/// A model's answers for a whole recording, with warnings of what it could not see.
pub fn recognise(recording: &Recording, model: &Model<'_>) -> Result<Vec<Recognised>> {
    let mut missing = Vec::new();
    let found = activities::recognise(recording, model, recording.first, recording.last, &mut missing)?;
    if !missing.is_empty() {
        tell(format_args!("warning: the model was learned with sensors that have no row here: {}", missing.join(", ")));
    }
    let lost: Vec<_> = recording.unavailable_for(LONG_LOSS).map(|entity| plain(entity)).collect();
    if !lost.is_empty() {
        tell(format_args!(
            "warning: unavailable for over an hour, so activities that they show may be missed: {}",
            lost.join(", ")
        ));
    }
    if recording.is_log() && recording.history.events.iter().any(|event| event.first) {
        tell("warning: the history does not open with the sensors' states, so each counts as off until its first row");
    }
    warn_of_unknown(&found);
    Ok(found)
}

pub fn classify(args: &ClassifyArgs, model: &Model<'_>, out: &mut dyn Write) -> Result<()> {
    if let Some(flag) = args.table.first_flag() {
        return Err(Usage(format!("{flag} does not apply to a history of activities")).into());
    }
    let inputs: Vec<_> = args.inputs.iter().chain([&args.model]).cloned().collect();
    let page = destination(args.report.as_deref(), &inputs, &args.activity)?;
    let mut recording = Recording::read(&args.inputs, &args.activity, Some(model))?;
    if let Some(until) = args.until {
        recording.end_at(until.instant(&recording.zone)?)?;
    }
    let labels = args.activity.activities.as_deref().map(|path| Labels::read(Some(path), &recording)).transpose()?;
    let found = recognise(&recording, model)?;
    if let Some(page) = page {
        let days = Days { recording: &recording, labels: labels.as_ref(), found: &found };
        page.write(report::recognised_activities(&days, model).as_bytes())?;
    }
    for span in &found {
        let (label, reason) = (span.activity.as_deref().unwrap_or("unknown"), args.explain.then_some(&*span.reason));
        if args.json {
            let [start, end] =
                [span.start, span.end].map(|second| Timestamp::from_second(second).unwrap_or_default().to_string());
            let mut line = json!({ "start": start, "end": end, "label": label });
            line["fired"] = span.fired.iter().map(|rule| rule + 1).collect();
            reason.into_iter().for_each(|reason| line["explanation"] = reason.into());
            writeln!(out, "{line}")?;
        } else {
            let [start, end] =
                [span.start, span.end].map(|second| home::wall_clock(recording.local(second)).strftime("%F %T"));
            let cells: Vec<_> = [label].into_iter().chain(reason).map(cell).collect();
            writeln!(out, "{start}\t{end}\t{}", cells.join("\t"))?;
        }
    }
    out.flush()?;
    if let Some(labels) = &labels {
        let outcomes = activities::outcomes(model, labels, &found);
        let right = outcomes.iter().filter(|outcome| outcome.answer == Some(outcome.actual)).count();
        tell(format_args!("{right} of {} labelled minutes are right", outcomes.len()));
    }
    Ok(())
}

pub fn evaluate(args: &EvaluateArgs, out: &mut dyn Write) -> Result<()> {
    let configurations = args.configurations();
    configurations.iter().try_for_each(|configuration| configuration.learning.check_for_activities())?;
    if !args.fold_file.is_empty() || configurations.iter().any(|configuration| configuration.problem.is_some()) {
        return Err(Usage("activities are split in time, and take no --fold-file or --theory".into()).into());
    }
    let page = destination(args.report.as_deref(), &args.inputs, &args.activity)?;
    let recording = Recording::read(&args.inputs, &args.activity, None)?;
    let labels = Labels::read(args.activity.activities.as_deref(), &recording)?;
    Stopwatch::catch_interrupts();
    let (study, answers) =
        activities::validate(&recording, &labels, args.folds.unwrap_or(FOLDS) as usize, &configurations)?;
    let interrupted = super::evaluate::check_interruption(slice::from_ref(&study))?;
    super::evaluate::warn(&study);
    warn_of_unknown(&answers[0]);
    if let Some(page) = page {
        let days: Vec<_> =
            answers.iter().map(|found| Days { recording: &recording, labels: Some(&labels), found }).collect();
        page.write(report::evaluated_activities(&study, &days).as_bytes())?;
    }
    super::evaluate::print(args, &[study], interrupted, out)
}

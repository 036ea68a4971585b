//! `fortalice learn`.

use std::io::Write;

use anyhow::Result;
use fortalice_alloc::{length, statements, syntax};
use fortalice_core::{Algorithm, Model};
use serde_json::json;

use crate::args::{LearnArgs, Usage};
use crate::job::{Problem, Stopwatch, Trained, Trainer};
use crate::output::{self, Destination, DiagramFile, report, tell};

pub fn run(args: &LearnArgs, out: &mut dyn Write) -> Result<()> {
    let pictures = &args.pictures;
    let paths = [&args.output, &pictures.report, &pictures.diagram].into_iter().flatten();
    let paths = paths.map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
    if (1..paths.len()).any(|index| paths[..index].contains(&paths[index])) {
        return Err(Usage("the model, the report and the diagram each need a file of their own".into()).into());
    }
    if super::activities::are_asked_for(&args.inputs, &args.activity, &args.problem)? {
        return super::activities::learn(args, out);
    }
    let [input] = &args.inputs[..] else {
        return Err(Usage("give one input; only histories with --activities can be several".into()).into());
    };
    let destination = args.output.as_deref().map(|path| Destination::new(path, input)).transpose()?;
    let page = pictures.report.as_deref().map(|path| Destination::new(path, input)).transpose()?;
    let diagram = pictures.diagram.as_deref().map(|path| DiagramFile::new(path, input)).transpose()?;
    let problem = Problem::to_learn(input, &args.problem)?;
    super::copies::warn(&problem);
    let mut trainer = Trainer::new(&problem, &args.learning)?;
    trainer.bare = args.bare;
    Stopwatch::catch_interrupts();
    let trained = trainer.train(problem.dataset.examples())?;
    // The model is safe on disk before anything is printed, which may fail.
    destination.map(|destination| destination.write(&trained.model)).transpose()?;
    let model = Model::load(&trained.model)?;
    warn_of_cycles(&problem, &trained);
    warn_of_stop(&trained, &model, trainer.settings.options.algorithm == Algorithm::Auto);
    if let Some(page) = page {
        page.write(report::learned(&problem, &trained)?.as_bytes())?;
    }
    if let Some(diagram) = diagram {
        diagram.write(&problem.context(&model)?, pictures.view, pictures.max_boxes.into())?;
    }
    let (examples, labels): (Vec<_>, Vec<_>) = problem.dataset.examples().iter().copied().unzip();
    let predictions = problem.predict(&model, &examples)?;
    let answers: Vec<_> = labels.into_iter().zip(predictions.iter().map(|prediction| prediction.label)).collect();
    let is_cut_short = !matches!(trained.stop_reason, "complete" | "exhausted");
    super::fit::warn(&problem, &model, &trainer.settings.options, is_cut_short, &answers);
    let right = answers.iter().filter(|&&(label, answer)| answer == Some(label)).count();
    super::normal_only::warn(&problem, &model, trainer.settings.options.false_alarms, answers.len() - right);
    print(args, &model, &trained, (right, examples.len(), "training examples"), out)
}

/// Prints the rules and the figures. The score is how many of what are right, and of how many.
pub(super) fn print(
    args: &LearnArgs,
    model: &Model<'_>,
    trained: &Trained,
    score: (usize, usize, &str),
    out: &mut dyn Write,
) -> Result<()> {
    let (right, all, what) = score;
    if args.json {
        return Ok(writeln!(out, "{}", summary(model, trained, right as f64 / all as f64))?);
    }
    out.write_all(output::render(model, args.format)?.as_bytes())?;
    out.flush()?;
    tell(format_args!(
        "{right} of {all} {what} are right; length {}; {} concepts tested in {:.1} ms; the model takes {} bytes",
        length(model),
        trained.concepts_tested,
        trained.seconds * 1000.0,
        model.bytes().len(),
    ));
    Ok(())
}

fn warn_of_cycles(problem: &Problem, trained: &Trained) {
    let (file, cyclic) = (problem.path.display(), &trained.cyclic);
    if !cyclic.is_empty() {
        let names = output::plain(&cyclic.join(", ")).into_owned();
        tell(format_args!(
            "warning: {file}: {} definitions lie on a cycle through negation and are not applied: {names}",
            cyclic.len()
        ));
    }
}

pub(super) fn warn_of_stop(trained: &Trained, model: &Model<'_>, is_default_learner: bool) {
    let why = match trained.stop_reason {
        // A model with no rule gets a warning of its own.
        "exhausted" if model.rule_count() > 0 => {
            "some examples could not be told apart, as happens when they contradict each other"
        }
        "concept-limit" => "the search reached --max-concepts",
        // The default learner has made the best of its budget.
        "rule-limit" if !is_default_learner => "--max-rules left out rules that the learner had found",
        "memory" => "the workspace was full; a larger --memory may give better rules",
        "time-limit" => "the search reached its time limit",
        "interrupted" => "the search was interrupted",
        _ => return,
    };
    tell(format_args!("warning: {why}; this is the best model found"));
}

fn summary(model: &Model<'_>, trained: &Trained, accuracy: f64) -> serde_json::Value {
    let (names, statements) = (output::names(model), statements(model));
    json!({
        "rules": statements.iter().map(|(_, rule)| syntax::manchester(rule, &names)).collect::<Vec<_>>(),
        "rule_labels": statements.iter().map(|&(label, _)| model.label_name(label)).collect::<Vec<_>>(),
        "default_label": model.label_name(model.default_label()),
        "method": output::method_name(model.method()),
        "length": length(model),
        "partial_definitions": trained.progress.partial_definitions,
        "concepts_tested": trained.concepts_tested,
        "learn_seconds": trained.seconds,
        "peak_bytes": trained.peak_bytes,
        "model_bytes": model.bytes().len(),
        "stop_reason": trained.stop_reason,
        "training_accuracy": accuracy,
    })
}

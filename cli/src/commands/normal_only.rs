//! What `learn` warns of, once it has a normal-only model.

use fortalice_alloc::{Expression, rules};
use fortalice_core::{Model, Options};

use crate::job::Problem;
use crate::output::tell;

/// A model falls far short if it rejects less than this part of the rows that are due.
const FAR_SHORT: f64 = 0.25;
/// With fewer rejections due than this, margins alone explain a shortfall.
const LEAST_DUE: f64 = 10.0;

/// `share` is the share of false alarms that was asked for, and `rejected` counts the training rows that the model
/// gets wrong.
pub fn warn(problem: &Problem, model: &Model<'_>, share: f32, rejected: usize) {
    if !problem.normal_only {
        return;
    }
    let (file, rows) = (problem.path.display(), problem.dataset.examples().len());
    let rules = rules(model);
    let accepts_all = |rule: &fortalice_alloc::ReadableRule| rule.expression() == Expression::Top;
    if !rules.is_empty() && rules.iter().all(accepts_all) {
        tell(format_args!(
            "warning: {file}: the model accepts everything, because no column keeps to a range or to a few values; \
             add rows or a column that does, check the columns' types, or raise --false-alarms"
        ));
    } else {
        warn_of_shortfall(problem, share, rejected);
    }
    // The next of n rows is the most unusual of all with probability 1/(n + 1), and no rarer event can be measured.
    let needed = (1.0 / f64::from(share) - 1.001).ceil() as usize;
    if rows < needed {
        let percent = (100.0 / (rows + 1) as f64).ceil();
        let are = if rows == 1 { "row is" } else { "rows are" };
        tell(format_args!(
            "warning: {file}: {rows} {are} too few to keep to {}% of false alarms, so the margins are a guess; \
             give at least {needed} rows, or --false-alarms {percent}%",
            in_percent(share),
        ));
    }
}

fn warn_of_shortfall(problem: &Problem, share: f32, rejected: usize) {
    let (file, rows) = (problem.path.display(), problem.dataset.examples().len());
    // A routine leaves the default share to its drift, which no training row shows.
    let due = f64::from(share - Options::default().false_alarms) * rows as f64;
    if due >= LEAST_DUE && (rejected as f64) < FAR_SHORT * due {
        tell(format_args!(
            "warning: {file}: the model rejects {rejected} of {rows} training rows, far fewer than the {}% asked for, \
             because times of day keep wide margins and equal values cannot be parted; \
             a column of numbers that vary would let it reject more",
            in_percent(share),
        ));
    }
}

fn in_percent(share: f32) -> String {
    format!("{:.4}", share * 100.0).trim_end_matches('0').trim_end_matches('.').into()
}

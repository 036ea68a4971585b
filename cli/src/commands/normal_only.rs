//! What `learn` warns of, once it has a normal-only model.

use fortalice_alloc::{Expression, rules};
use fortalice_core::Model;

use crate::job::Problem;
use crate::output::tell;

/// `share` is the share of false alarms that was asked for.
pub fn warn(problem: &Problem, model: &Model<'_>, share: f32) {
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
    }
    // The next of n rows is the most unusual of all with probability 1/(n + 1), and no rarer event can be measured.
    let needed = (1.0 / f64::from(share) - 1.001).ceil() as usize;
    if rows < needed {
        let percent = (100.0 / (rows + 1) as f64).ceil();
        let (asked, are) = (format!("{:.4}", share * 100.0), if rows == 1 { "row is" } else { "rows are" });
        tell(format_args!(
            "warning: {file}: {rows} {are} too few to keep to {}% of false alarms, so the margins are a guess; \
             give at least {needed} rows, or --false-alarms {percent}%",
            asked.trim_end_matches('0').trim_end_matches('.'),
        ));
    }
}

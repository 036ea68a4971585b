//! Measures how well models predict, and tests whether two ways of learning differ.
//!
//! A measure is a share from 0 to 1, or nothing where the examples do not define it, as with the specificity of
//! a fold that has no negatives.
//!
//! ```
//! use fortalice_alloc::evaluation::{Summary, paired_t_test};
//!
//! let (plain, fortified) = ([0.80, 0.84, 0.79, 0.83], [0.86, 0.88, 0.86, 0.88]);
//! assert!((Summary::of(&fortified).unwrap().mean - 0.87).abs() < 1e-9);
//! assert!(paired_t_test(&fortified, &plain).unwrap().p < 0.05);
//! ```

mod confusion;
mod distributions;
mod folds;
mod outcome;
mod statistics;

pub use confusion::Confusion;
pub use folds::stratified_folds;
pub use outcome::{Outcome, auc, average_recall, multi_model_accuracy};
pub use statistics::{Friedman, Summary, TTest, critical_difference, friedman, paired_t_test};

fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

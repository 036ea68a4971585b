//! Warnings of a program that runs for years: a flood of one fault fills neither the log nor the memory.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::output::tell;

/// A subject is warned of once in this long, and shows in the status and the report for as long.
const PERIOD: Duration = Duration::from_secs(3600);

/// The latest warning on each subject. Callers draw their subjects from a bounded set.
#[derive(Default)]
pub struct Warnings(BTreeMap<String, (Instant, String)>);

impl Warnings {
    pub fn give(&mut self, subject: &str, text: impl Into<String>) {
        if self.0.get(subject).is_none_or(|(time, _)| time.elapsed() >= PERIOD) {
            let text = text.into();
            tell(format_args!("warning: {text}"));
            self.0.insert(subject.into(), (Instant::now(), text));
        }
    }

    /// Takes a warning back, as its cause has gone.
    pub fn withdraw(&mut self, subject: &str) {
        self.0.remove(subject);
    }

    pub fn current(&self) -> impl Iterator<Item = &String> {
        self.0.values().filter(|(time, _)| time.elapsed() < PERIOD).map(|(_, text)| text)
    }
}

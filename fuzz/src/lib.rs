//! What the targets of the file readers share.

use std::fmt::Display;

use fortalice_alloc::syntax::{self, Names, ParseError};
use fortalice_alloc::{Dataset, Settings, classify, learn, statements};
use fortalice_core::Model;

/// A small ontology, for the files that name its individuals.
pub const VISITS: &[u8] = include_bytes!("../../examples/visits.ttl");

/// A message goes to a terminal, so it must be one line, with nothing of the file's that a terminal would obey.
pub fn check_message(message: impl Display) {
    let text = message.to_string();
    assert!(!text.is_empty() && !text.contains(char::is_control), "{text:?}");
}

/// A syntax error must also point into its text.
pub fn check_position(error: &ParseError, text: &str) {
    check_message(error);
    assert!(error.line <= text.split(['\n', '\r']).count() && error.column <= text.len() + 1, "{error}");
}

/// Whatever a reader accepts must give a clear refusal, or a model that classifies it and whose rules parse back.
pub fn check_learnable(dataset: &Dataset) {
    let mut settings = Settings::default();
    (settings.options.max_concepts, settings.memory) = (100, Some(1 << 20));
    let learned = match learn(dataset, &settings, &mut |_| true) {
        Ok(learned) => learned,
        Err(error) => return check_message(error),
    };
    let model = Model::load(&learned.model).unwrap();
    let examples: Vec<_> = dataset.examples().iter().map(|&(example, _)| example).collect();
    assert_eq!(classify(&model, dataset, &examples).unwrap().len(), examples.len());
    let names = Names::from(dataset);
    for (_, rule) in statements(&model) {
        let text = syntax::manchester(&rule, &names);
        assert!(syntax::parse(&text, &names).is_ok(), "{text}");
    }
}

/// Runs a reader, and checks its notes and its refusal.
#[cfg(feature = "front-ends")]
pub fn read<T>(
    reader: impl FnOnce(&mut fortalice_cli::input::Notes) -> Result<T, fortalice_cli::input::Error>,
) -> Option<T> {
    let mut notes = fortalice_cli::input::Notes::new();
    let outcome = reader(&mut notes);
    notes.iter().for_each(check_message);
    outcome.map_err(check_message).ok()
}

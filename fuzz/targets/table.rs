//! Tables to learn from and to classify, stored layouts, examples files and fold files.

#![no_main]

use std::sync::LazyLock;

use fortalice_alloc::Dataset;
use fortalice_cli::input::*;
use fortalice_fuzz::{VISITS, check_learnable, check_message, read};

const TRAINING: &[u8] = include_bytes!("../seeds/table/types.csv");

static TRAINED: LazyLock<(Dataset, Layout)> =
    LazyLock::new(|| read(|notes| parse_training(TRAINING, &TableOptions::default(), notes)).unwrap());
static ONTOLOGY: LazyLock<Dataset> = LazyLock::new(|| read(|notes| parse_ontology(VISITS, notes)).unwrap());

fn observe(table: &[u8], layout: &Layout, options: &TableOptions) -> Option<Dataset> {
    read(|notes| parse_observations(table, layout, options, &|_| true, notes))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length picks the options, so that a seed is an ordinary file.
    let options = TableOptions {
        normal_only: bytes.len() % 5 == 1,
        date_order: (bytes.len() % 3 == 1).then_some(DateOrder::DayFirst),
        decimal: (bytes.len() % 7 == 1).then_some(DecimalMark::Comma),
        ..TableOptions::default()
    };
    if let Some((dataset, layout)) = read(|notes| parse_training(bytes, &options, notes)) {
        let stored = layout.to_bytes();
        if !stored.is_empty() {
            assert!(Layout::from_bytes(&stored).unwrap().predicates().eq(layout.predicates()));
        }
        observe(bytes, &layout, &options);
        check_learnable(&dataset);
    }
    observe(bytes, &TRAINED.1, &options);
    match Layout::from_bytes(bytes) {
        Ok(layout) => drop(observe(TRAINING, &layout, &options)),
        Err(error) => check_message(error),
    }
    if let Some(folds) = read(|notes| parse_folds(bytes, &TRAINED.0, notes)) {
        assert!(folds.len() == TRAINED.0.examples().len() && folds.contains(&0) && folds.contains(&1));
    }
    let mut ontology = ONTOLOGY.clone();
    if read(|notes| parse_examples(bytes, &mut ontology, notes)).is_some() {
        assert!(!ontology.examples().is_empty());
    }
});

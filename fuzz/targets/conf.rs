//! DL-Learner `.conf` files, posed on one ontology.

#![no_main]

use std::sync::LazyLock;

use fortalice_alloc::Dataset;
use fortalice_cli::input::{parse_conf, parse_ontology};
use fortalice_fuzz::{VISITS, check_learnable, read};

static ONTOLOGY: LazyLock<Dataset> = LazyLock::new(|| read(|notes| parse_ontology(VISITS, notes)).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some((dataset, settings)) = read(|notes| parse_conf(text, ONTOLOGY.clone(), notes)) {
        assert!(settings.noise.is_none_or(|noise| (0.0..=1.0).contains(&noise)));
        check_learnable(&dataset);
    }
});

//! Ontologies: what is read is saturated and learned from.

#![no_main]

use fortalice_cli::input::parse_ontology;
use fortalice_core::Individual;
use fortalice_fuzz::{check_learnable, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(mut dataset) = read(|notes| parse_ontology(bytes, notes)) else { return };
    let labels = ["even", "odd"].map(|name| dataset.label(name).unwrap());
    for index in 0..dataset.individual_count() {
        dataset.add_example(Individual::new(index).unwrap(), labels[index % 2]).unwrap();
    }
    check_learnable(&dataset);
});

//! `.classic` files: what is read prints, parses back to the same, and can be extended and compiled.

#![no_main]

use std::hint::black_box;

use fortalice_alloc::classic::Document;
use fortalice_fuzz::check_position;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let document = match Document::parse(text, None) {
        Ok(document) => document,
        Err(error) => return check_position(&error, text),
    };
    let printed = document.to_string();
    let again = Document::parse(&printed, None).unwrap_or_else(|error| panic!("{printed}: {error}"));
    assert!(again == document, "{printed}\nbecame\n{again}");
    for instance in document.instances.iter().take(4) {
        black_box(document.theory.classify(&document.terms, &instance.description));
        black_box(document.theory.compile(&instance.description));
    }
    black_box(document.theory.axioms());
});

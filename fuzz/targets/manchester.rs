//! The Manchester parser: what it reads prints in every syntax, parses back, and can be asked of facts.

#![no_main]

use std::sync::LazyLock;

use fortalice_alloc::syntax::{self, Names};
use fortalice_alloc::{Dataset, query};
use fortalice_fuzz::{check_message, check_position};
use fortalice_tests::dice::Dice;
use fortalice_tests::generate;

static FACTS: LazyLock<Dataset> = LazyLock::new(|| generate::facts(&mut Dice::seeded(1), 6, &[]));
static NAMES: LazyLock<Names> = LazyLock::new(|| Names::from(&*FACTS));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let expression = match syntax::parse(text, &NAMES) {
        Ok(expression) => expression,
        Err(error) => return check_position(&error, text),
    };
    let printed = syntax::manchester(&expression, &NAMES);
    let again = syntax::parse(&printed, &NAMES).unwrap_or_else(|error| panic!("{printed}: {error}"));
    assert_eq!(again, expression, "{printed}");
    let turtle = syntax::owl([("c", &expression)]).replace('\n', " ");
    [printed, syntax::dl(&expression, &NAMES), syntax::english(&expression, &NAMES), turtle]
        .iter()
        .for_each(check_message);
    match (query(&FACTS, &expression), query(&FACTS, &!expression)) {
        (Ok(inside), Ok(outside)) => assert_eq!(inside.len() + outside.len(), FACTS.individual_count()),
        (Err(error), _) | (_, Err(error)) => check_message(error),
    }
});

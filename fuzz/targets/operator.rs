//! The refinement operator, on arbitrary schemas, facts and concepts.

#![no_main]

use fortalice_tests::dice::Dice;
use fortalice_tests::operator::check_refinements;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_refinements(&mut Dice::from_bytes(bytes));
});

//! The whole learner, with any options and in small buffers, against the naive evaluator.

#![no_main]

use fortalice_tests::dice::Dice;
use fortalice_tests::learning::check_brief_learner;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_brief_learner(&mut Dice::from_bytes(bytes), 1000);
});

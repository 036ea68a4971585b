use fortalice_alloc::classic::{Document, Theory};

use crate::simulator::{THEORY, mornings};
use crate::{document, learn};

fn training(seed: u64) -> String {
    let note = "# Simulated mornings of someone who lives alone; no real home was observed.\n\
                # A morning is positive if each habit was kept, or broken for a reason that these rules know.";
    format!("{note}\n{THEORY}\n{}", mornings(seed, 60))
}

fn held_out() -> String {
    format!("# More simulated mornings, held out from mornings.classic.\n{}", mornings(0, 200))
}

/// The number of disjuncts, and of held-out mornings classified correctly.
fn score(theory: &Theory, training: &Document, test: &Document) -> (usize, usize) {
    let terms = learn(theory, training).terms;
    let right =
        test.instances.iter().filter(|day| day.label == Some(theory.classify(&terms, &day.description).is_some()));
    (terms.len(), right.count())
}

/// With `FORTALICE_REGENERATE` set, this first rewrites the files.
#[test]
fn the_example_files_are_the_simulators_output() {
    for (name, text) in [("mornings", training(1)), ("mornings-held-out", held_out())] {
        let path = format!("{}/../examples/{name}.classic", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("FORTALICE_REGENERATE").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(std::fs::read_to_string(&path).unwrap().lines().eq(text.lines()), "{path} differs");
    }
}

#[test]
fn defaults_give_fewer_disjuncts_and_better_held_out_accuracy() {
    let test = document(&held_out());
    for seed in 1..=20 {
        let file = document(&training(seed));
        let (with, without) = (score(&file.theory, &file, &test), score(&Theory::default(), &file, &test));
        println!("seed {seed}: (disjuncts, right of 200) is {with:?} with defaults and {without:?} without");
        assert!(with.0 < without.0 && with.1 > without.1);
    }
}

//! Outside answers, and floors of accuracy, on the public data in FORTALICE_DATA.

use std::path::{Path, PathBuf};

use fortalice_alloc::syntax::{self, Names};
use fortalice_cli::input::{Notes, read_ontology};

use crate::{Desk, data};

/// The files with this ending, in `folder` and below it.
fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { files(&path, ending) } else { vec![path] })
        .filter(|path| path.to_string_lossy().ends_with(ending))
        .collect()
}

#[test]
fn queries_give_the_counts_of_the_hermit_reasoner() {
    let Some(data) = data() else { return };
    let mut checked = 0;
    for answers in files(&data, ".realised.tsv") {
        let dataset =
            read_ontology(Path::new(&answers.to_string_lossy().replace(".realised.tsv", "")), &mut Notes::new())
                .unwrap();
        for (expression, count) in
            std::fs::read_to_string(&answers).unwrap().lines().map(|line| line.split_once('\t').unwrap())
        {
            let members =
                fortalice_alloc::query(&dataset, &syntax::parse(expression, &Names::from(&dataset)).unwrap()).unwrap();
            assert_eq!(members.len().to_string(), count, "{expression}");
            checked += 1;
        }
    }
    assert!(checked > 100);
}

#[test]
fn dl_learners_own_problems_are_learned_or_refused_for_their_source() {
    let Some(data) = data() else { return };
    let (desk, confs) = (Desk::new(), files(&data.join("dl-learner"), ".conf"));
    assert!(!confs.is_empty());
    for conf in confs {
        let path = conf.to_str().unwrap();
        if String::from_utf8_lossy(&std::fs::read(&conf).unwrap()).contains(".kb\"") {
            desk.refuses(&["learn", path], 1, ".kb file");
        } else {
            assert_eq!(desk.json(&["learn", path])[0]["training_accuracy"], 1.0, "{path}");
        }
    }
}

#[test]
fn cross_validation_reaches_its_floors() {
    let Some(data) = data() else { return };
    let desk = Desk::new();
    for (problem, options, floor) in [
        ("showering-duration/uca1.conf", "--learner parcel-ex --memory 64KiB", 0.97),
        ("family-benchmark/aunt.conf", "--learner parcel-ex --memory 128KiB", 0.97),
        ("mu-bus/mubus-1.conf", "--learner parcel-ex --memory 256KiB", 0.997),
        ("mu-bus/mubus-1.conf", "--learner parcel", 0.995),
        ("forte/forte-uncle.conf", "--learner celoe", 0.93),
        ("family-benchmark/cousin.conf", "--learner auto", 0.97),
        ("family-benchmark/uncle.conf", "--learner auto", 0.96),
        ("uci/car.csv", "--learner auto", 0.95),
        ("homes/activity-ordonez-b.csv", "--learner auto", 0.844),
        ("mammographic/mammographic.conf", "--learner auto", 0.789),
    ] {
        let (input, folds) = (data.join(problem), data.join(problem).with_extension("folds.tsv"));
        let args = ["evaluate", input.to_str().unwrap(), "--fold-file", folds.to_str().unwrap()];
        let results = desk.json(&[&args[..], &options.split(' ').collect::<Vec<_>>()].concat());
        let accuracy = results[0]["inputs"][0]["configurations"][0]["accuracy"]["mean"].as_f64();
        assert!(accuracy >= Some(floor), "{problem} {options}: {accuracy:?}");
    }
}

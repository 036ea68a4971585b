use std::io::Write;

use fortalice_alloc::Dataset;
use fortalice_alloc::classic::{Document, Elena, Learned, Taxonomy, Theory};
use fortalice_alloc::syntax::{self, Names};
use fortalice_core::{Kind, Label, Value};

use crate::generate::{theory, world};
use crate::naive::holds;
use crate::random::Random;
use crate::{document, learn, term};

/// The example of Ventos and others, section 3.1, with the animals named.
const ZOO: &str = "
    incoherent: Flies and Inapt-to-fly
    incoherent: Oviparous and Viviparous
    default: Wings and Animal     -> Flies
    default: Has-teats and Animal -> Viviparous
    negative fish:     Vertebrate and Animal and Scales and Lives-in-the-sea
    positive dog:      Vertebrate and Animal and Barks and Viviparous
    positive platypus: Vertebrate and Animal and Has-teats and Oviparous and With-beak
    positive duck:     Vertebrate and Animal and Quacks and Flies
    positive ostrich:  Vertebrate and Animal and Inapt-to-fly and Wings and Big-feet and Lives-in-Africa
    instance emu:      Vertebrate and Animal and Inapt-to-fly and Wings and Big-feet and Lives-in-Australia";

fn check_animals(file: &Document, new: &Document) {
    let emu = &new.instances.iter().find(|instance| instance.name == "emu").unwrap().description;
    let with = learn(&file.theory, file).terms;
    assert_eq!(with, ["Viviparous", "Flies"].map(|a| term(&format!("Animal and Vertebrate and usually {a}"))));
    assert_eq!(file.theory.classify(&with, emu), Some(1));
    let without = learn(&Theory::default(), file).terms;
    assert_eq!((without.len(), Theory::default().classify(&without, emu)), (4, None));
}

#[test]
fn defaults_halve_the_animal_definition_and_accept_the_emu() {
    check_animals(&document(ZOO), &document(ZOO));
}

#[test]
fn the_animal_files_give_the_same_result() {
    let Ok(root) = std::env::var("FORTALICE_DATA") else {
        return writeln!(std::io::stderr(), "skipped: the animal files need FORTALICE_DATA").unwrap();
    };
    let read = |name| document(&std::fs::read_to_string(format!("{root}/classic/{name}.classic")).unwrap());
    check_animals(&read("animals"), &read("new-animals"));
}

#[test]
fn the_taxonomy_prints_as_a_tree() {
    let file = document(ZOO);
    let text = Taxonomy::new(&file.theory, &learn(&file.theory, &file).terms).to_text(&Names::default());
    let expected = "Thing\n  Animal and Vertebrate\n    Animal and Vertebrate and usually Viviparous\n    \
                    Animal and Vertebrate and usually Flies\n  usually Flies\n";
    assert!(text.starts_with(expected), "{text}");
}

/// `x` from 0 to 99 is positive but for a mislabelled 50; from 100 to 199 it is negative but for 150.
fn mislabelled() -> Document {
    let line =
        |x| format!("{} i{x}: x value {x}\n", if (x < 100) != (x % 100 == 50) { "positive" } else { "negative" });
    document(&(0..200).map(line).collect::<String>())
}

#[test]
fn noise_tolerance_ignores_mislabelled_examples() {
    let (file, mut elena) = (mislabelled(), Elena::default());
    assert_eq!(learn(&file.theory, &file).terms.len(), 3);
    elena.noise = 0.02;
    let learned = elena.learn(&file.theory, &file.instances, &mut || false);
    assert_eq!((learned.terms, learned.uncovered), (vec![term("x >= 0 and x <= 99")], 1));
}

#[test]
fn a_positive_that_equals_a_negative_is_left_uncovered() {
    let file = document("positive a: A\nnegative b: A\npositive c: C");
    let learned = learn(&file.theory, &file);
    assert_eq!((learned.terms, learned.uncovered), (vec![term("C")], 1));
}

#[test]
fn stopping_keeps_the_terms_so_far() {
    let (file, mut polls) = (mislabelled(), 0..210);
    let learned = Elena::default().learn(&file.theory, &file.instances, &mut || polls.next().is_none());
    assert_eq!((learned.stopped, learned.tested, learned.uncovered), (true, 10, 90));
    assert_eq!(learned.terms, [term("x >= 0 and x <= 9")]);
}

fn observe(theory: &Theory, data: &Dataset) -> Learned {
    Elena::default().learn_observations(theory, data, data.examples(), Label::new(0).unwrap(), &mut || false)
}

#[test]
fn a_table_is_learned_with_a_carers_rule() {
    let rows =
        [(true, "08:00"), (true, "11:30"), (false, "09:00"), (false, "10:01"), (false, "11:00"), (true, "10:45")];
    let line = |(i, (weekday, leaves)): (usize, &(bool, &str))| {
        let label = if *weekday || *leaves <= "10:00" { "positive" } else { "negative" };
        format!("{label} {i}: weekday value {weekday} and leaves value {leaves} and floor value 1\n")
    };
    let data = document(&rows.iter().enumerate().map(line).collect::<String>()).to_dataset().unwrap();
    let names = Names::from(&data);
    let theory = Theory::parse(r#"default: weekday value true -> leaves <= "10:00""#, Some(&names)).unwrap();
    let phrase = |term| syntax::english(&theory.compile(term), &names);
    let learned = observe(&theory, &data);
    assert_eq!(
        learned.terms.iter().map(phrase).collect::<Vec<_>>(),
        ["exceptions aside, (leaves is no later than 10:00)"]
    );
    assert!(Theory::parse("default: Thing -> leavs <= 10:00", Some(&names)).unwrap_err().message.contains("`leaves`"));
}

#[test]
fn ignored_and_many_valued_predicates_are_left_out() {
    let mut data = document("positive a: A and Z and x value 1\nnegative b: x value 5").to_dataset().unwrap();
    data.ignore(data.find_predicate("A", Kind::Class).unwrap());
    let (a, x) = (data.find_individual("a").unwrap(), data.find_predicate("x", Kind::Number).unwrap());
    data.assert(a, x, Value::Number(2.0)).unwrap();
    let learned = observe(&Theory::default(), &data);
    assert_eq!((learned.terms, learned.left_out), (vec![term("Z")], vec!["x".to_string()]));
}

#[test]
fn compiled_definitions_fit_their_training_observations() {
    let mut random = Random(8);
    for _ in 0..300 {
        let (mut data, everyone) = world(&mut random);
        let Ok(theory) = Theory::parse(&theory(&mut random, 1).0, None) else { continue };
        let labels = ["yes", "no"].map(|name| data.label(name).unwrap());
        everyone.iter().for_each(|&x| data.add_example(x, random.pick(&labels)).unwrap());
        let (learned, axioms) = (observe(&theory, &data), theory.axioms());
        let accepted = |x| learned.terms.iter().any(|term| holds(&data, &axioms, &theory.compile(term), x));
        let wrong = data.examples().iter().filter(|&&(x, label)| accepted(x) != (label == labels[0]));
        assert_eq!(wrong.count(), learned.uncovered, "{theory}{learned:?}");
    }
}

//! Bad input gives an error or a stated result, and leaves the state as it was.

use fortalice_alloc::{Dataset, classify};
use fortalice_core::internals::{crc32, format};
use fortalice_core::*;
use fortalice_tests::dice::Dice;

use crate::{learn, settings, showers};

fn failure(dataset: &Dataset) -> fortalice_alloc::Error {
    fortalice_alloc::learn(dataset, &settings(Algorithm::Auto), &mut |_| true).unwrap_err()
}

#[test]
fn an_empty_or_one_class_problem_is_refused() {
    let mut dataset = Dataset::new();
    assert_eq!(failure(&dataset), Error::NoExamples.into());
    let (only, yes, no) =
        (dataset.individual("a").unwrap(), dataset.label("yes").unwrap(), dataset.label("no").unwrap());
    dataset.add_example(only, yes).unwrap();
    assert_eq!(failure(&dataset), Error::OneClass.into());
    dataset.add_example(only, no).unwrap();
    assert_eq!(failure(&dataset), Error::Relabelled.into());
}

#[test]
fn contradictory_examples_leave_the_rest_learned_and_say_so() {
    let mut dataset = showers();
    let twin = dataset.individual("normal twin of an abnormal shower").unwrap();
    dataset.assert(twin, dataset.find_predicate("minutes", Kind::Number).unwrap(), Value::Number(24.0)).unwrap();
    dataset.add_example(twin, Label::new(0).unwrap()).unwrap();
    let examples: Vec<_> = dataset.examples().iter().map(|&(example, _)| example).collect();
    for algorithm in [Algorithm::ParcelEx, Algorithm::Parcel] {
        let learned = learn(&dataset, &settings(algorithm));
        assert_eq!(learned.progress.finished, Some(StopReason::Exhausted));
        let verdicts = classify(&Model::load(&learned.model).unwrap(), &dataset, &examples).unwrap();
        let wrong =
            dataset.examples().iter().zip(verdicts).filter(|((_, label), verdict)| verdict.label != Some(*label));
        assert_eq!(wrong.map(|((example, _), _)| *example).collect::<Vec<_>>(), [twin]);
    }
}

#[test]
fn any_flipped_bit_or_missing_byte_is_refused() {
    let mut bytes = learn(&showers(), &settings(Algorithm::Auto)).model;
    for bit in 0..bytes.len() * 8 {
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(Model::load(&bytes).is_err(), "bit {bit}");
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
    assert!((0..bytes.len()).all(|cut| Model::load(&bytes[..cut]).is_err()));
    assert_eq!(Model::load(b"minutes,label\n").err(), Some(Error::NotAModel));
    bytes[8] += 1;
    assert_eq!(Model::load(&bytes).err(), Some(Error::NewerFormat));
}

#[test]
fn damage_behind_a_right_checksum_never_panics() {
    let mut loaded = 0;
    for seed in 0..60 {
        let dice = &mut Dice::seeded(seed);
        let (dataset, settings) =
            (fortalice_tests::learning::problem(dice, 30), fortalice_tests::learning::settings(dice));
        let Ok(learned) = fortalice_alloc::learn(&dataset, &settings, &mut |_| true) else { continue };
        for _ in 0..150 {
            let mut bytes = learned.model.clone();
            for _ in 0..1 + dice.below(3) {
                let at = 10 + dice.below(bytes.len() - 10);
                bytes[at] = if dice.one_in(2) { dice.pick(&[0, 1, 2, 0x7f, 0xff]) } else { dice.word() as u8 };
            }
            let checksum = crc32(&bytes[format::CHECKED_FROM..]);
            bytes[4..8].copy_from_slice(&checksum.to_le_bytes());
            loaded += usize::from(fortalice_tests::learning::exercise(&bytes, dice));
        }
    }
    assert!(loaded > 500, "only {loaded} damaged models were valid");
}

fn small_capacity() -> Capacity {
    let mut capacity = Capacity::default();
    (capacity.individuals, capacity.properties, capacity.labels, capacity.values, capacity.name_bytes) =
        (40, 1, 2, 40, 12);
    capacity
}

#[test]
fn a_refused_fact_names_its_cause_and_changes_nothing() {
    let capacity = small_capacity();
    let mut buffer = vec![0xa5; KnowledgeBase::bytes(&capacity) + 3];
    let needed = buffer.len() - 3;
    assert_eq!(KnowledgeBase::new(&mut buffer[4..], &capacity).err(), Some(Error::BufferTooSmall { needed }));
    let mut base = KnowledgeBase::new(&mut buffer[3..], &capacity).unwrap();
    assert_eq!(base.declare("a name that is too long", Kind::Number), Err(Error::Full(Pool::Names)));
    let x = base.declare("x", Kind::Number).unwrap();
    assert_eq!((x.index(), base.declare("x", Kind::Number)), (0, Ok(x)));
    assert_eq!(base.declare("y", Kind::Time), Err(Error::Full(Pool::Properties)));
    let individual = base.add_individual().unwrap();
    assert_eq!(base.assert(individual, x, Value::Number(f64::NAN)), Err(Error::WrongKind));
    assert_eq!(base.assert(individual, x, Value::Boolean(true)), Err(Error::WrongKind));
    assert_eq!(base.assert(Individual::new(1).unwrap(), x, Value::Number(1.0)), Err(Error::UnknownId));
    assert_eq!(base.concept(Term::Not(Concept::new(9))), Err(Error::UnknownId));
}

#[test]
fn step_size_buffer_content_and_early_writes_do_not_change_the_model() {
    let model = |work: u32, junk: u8, offset: usize| {
        let (capacity, mut out) = (small_capacity(), vec![junk; 4096]);
        let (mut facts, mut workspace) = (vec![junk; 4096], vec![junk; Learner::least_bytes(&capacity) + 2008]);
        let mut base = KnowledgeBase::new(&mut facts[offset..], &capacity).unwrap();
        let (x, labels) =
            (base.declare("x", Kind::Number).unwrap(), [base.label("a").unwrap(), base.label("b").unwrap()]);
        for index in 0..40 {
            let individual = base.add_individual().unwrap();
            base.assert(individual, x, Value::Number(f64::from(index))).unwrap();
            base.add_example(individual, labels[(index * index / 7 % 2) as usize]).unwrap();
        }
        let end = workspace.len() - 8 + offset;
        let mut learner = Learner::new(&mut base, &mut workspace[offset..end], &Options::default()).unwrap();
        assert_eq!(learner.write_model(&mut out), Err(Error::Empty));
        while learner.step(work).unwrap().finished.is_none() {
            if let Ok(size) = learner.write_model(&mut out) {
                assert_eq!(Model::load(&out).unwrap().bytes().len(), size);
            }
        }
        let size = learner.model_bytes().unwrap();
        assert_eq!(learner.write_model(&mut out[..size - 1]), Err(Error::BufferTooSmall { needed: size }));
        assert_eq!(learner.write_model(&mut out), Ok(size));
        out[..size].to_vec()
    };
    assert_eq!(model(0, 0xff, 3), model(u32::MAX, 0, 0));
    assert_eq!(model(70, 0x01, 6), model(u32::MAX, 0, 0));
}

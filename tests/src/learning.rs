//! Runs whole learners on arbitrary problems, and checks their models against the naive evaluator.

use fortalice_alloc::{Dataset, Error, Learned, Settings, classify, fortifiers, learn, rules};
use fortalice_core::{
    self as core, Algorithm, Combination, Fortification, Individual, Kind, Method, Model, Multiclass, Observation,
    Reduction, Search, StopReason, Value,
};

use crate::dice::Dice;
use crate::generate;
use crate::naive::World;

/// A data set labelled by hidden concepts, at times with noise and with unlabelled individuals.
pub fn problem(dice: &mut Dice<'_>, most: usize) -> Dataset {
    let mut dataset = generate::dataset(dice, most);
    let world = World::new(&dataset);
    let hidden: Vec<_> =
        (0..dice.pick(&[1, 1, 2, 3])).map(|_| generate::concept(dice, &generate::CLASSES, 2)).collect();
    let labels: Vec<_> = (0..=hidden.len()).map(|index| dataset.label(&format!("label {index}")).unwrap()).collect();
    let noisy = dice.one_in(2);
    for index in 0..dataset.individual_count() {
        let label = hidden.iter().position(|concept| world.holds(concept, index)).unwrap_or(hidden.len());
        let label = if noisy && dice.one_in(4) { dice.pick(&labels) } else { labels[label] };
        if !dice.one_in(8) {
            dataset.add_example(Individual::new(index).unwrap(), label).unwrap();
        }
    }
    dataset
}

/// Any options, with a short search.
pub fn settings(dice: &mut Dice<'_>) -> Settings {
    let mut settings = Settings::default();
    let options = &mut settings.options;
    options.algorithm = dice.pick(&[
        Algorithm::Auto,
        Algorithm::Auto,
        Algorithm::ParcelEx,
        Algorithm::ParcelEx,
        Algorithm::Parcel,
        Algorithm::Celoe,
        Algorithm::NormalOnly,
    ]);
    options.combination = dice.pick(&[Combination::OnTheFly, Combination::Delayed, Combination::Lazy]);
    options.reduction = dice.pick(&[Reduction::Shortest, Reduction::Fewest]);
    let ranked =
        [Fortification::TrainingCoverage, Fortification::Validation, Fortification::Overlap, Fortification::Random];
    options.fortification =
        if dice.one_in(2) { dice.pick(&ranked) } else { dice.pick(&[Fortification::Auto, Fortification::None]) };
    let papers = [Multiclass::Mrl, Multiclass::Mrsi, Multiclass::Mrsu, Multiclass::Cn2];
    options.multiclass = if dice.one_in(2) { dice.pick(&papers) } else { Multiclass::Auto };
    options.noise = dice.pick(&[0.0, 0.0, 0.0, 0.2]);
    options.max_concepts = dice.pick(&[0, 40, 2000, 20_000]);
    options.simplify = !dice.one_in(4);
    options.inverse_roles = dice.one_in(2);
    options.seed = dice.word();
    options.search = dice.pick(&[Search::Rounds, Search::Rounds, Search::Tree]);
    options.max_rules = dice.pick(&[0, 0, 0, 0, 1, 3]);
    let is_default =
        (options.algorithm, options.search, options.multiclass) == (Algorithm::Auto, Search::Rounds, Multiclass::Auto);
    options.balance = is_default && dice.one_in(3);
    settings
}

/// Learns with arbitrary options in an arbitrary buffer, and checks the model. Says whether there was one.
pub fn check_learner(dice: &mut Dice<'_>) -> bool {
    check_brief_learner(dice, u64::MAX)
}

/// As [`check_learner`], testing at most so many concepts. A fuzzer gains more from many searches than long ones.
pub fn check_brief_learner(dice: &mut Dice<'_>, most_concepts: u64) -> bool {
    let (dataset, mut settings) = (problem(dice, 70), settings(dice));
    settings.options.max_concepts = settings.options.max_concepts.min(most_concepts);
    let mut steps = if dice.one_in(6) { dice.below(4) } else { usize::MAX };
    let spare = dice.pick(&[0, 1, 300, 4000, 40_000, 1 << 20]);
    settings.memory = Some(0);
    loop {
        match learn(&dataset, &settings, &mut |_| steps.checked_sub(1).inspect(|&left| steps = left).is_some()) {
            Ok(learned) => {
                check_model(&dataset, &settings, &learned);
                return true;
            }
            Err(Error::Core(core::Error::BufferTooSmall { needed })) => {
                assert!(Some(needed) > settings.memory);
                settings.memory = Some(needed + spare);
            }
            Err(Error::Core(core::Error::NoExamples | core::Error::OneClass)) => return false,
            Err(Error::Core(core::Error::OutOfRange)) if settings.options.algorithm == Algorithm::NormalOnly => {
                return false;
            }
            Err(error) => panic!("{error}"),
        }
    }
}

/// The saved model must fire the rules that the naive evaluator fires, count the examples that the learner
/// counted, and be as exact as the learner says it is.
pub fn check_model(dataset: &Dataset, settings: &Settings, learned: &Learned) {
    assert!(settings.memory.is_none_or(|memory| learned.peak_bytes <= memory));
    let (model, world) = (Model::load(&learned.model).unwrap(), World::new(dataset));
    let everyone: Vec<_> = (0..dataset.individual_count()).filter_map(Individual::new).collect();
    let verdicts = classify(&model, dataset, &everyone).unwrap();
    let rules = rules(&model);
    for (index, verdict) in verdicts.iter().enumerate() {
        let fires = |&rule: &usize| {
            world.holds(&rules[rule].expression(), index)
                && !fortifiers(&model, rules[rule].label).iter().any(|fortifier| world.holds(fortifier, index))
        };
        assert_eq!(
            verdict.fired,
            (0..rules.len()).filter(fires).collect::<Vec<_>>(),
            "individual {index} under {rules:?}"
        );
        assert!(verdict.label.is_some() && (verdict.probabilities.iter().sum::<f32>() - 1.0).abs() < 1e-4);
    }
    let is_list = model.method() == Method::List;
    for (rule, (label, _)) in (0..rules.len()).flat_map(|rule| model.labels().map(move |label| (rule, label))) {
        let takes = |fired: &[usize]| if is_list { fired.first() == Some(&rule) } else { fired.contains(&rule) };
        let examples =
            dataset.examples().iter().filter(|(example, own)| *own == label && takes(&verdicts[example.index()].fired));
        assert_eq!(model.coverage(Some(rule), label) as usize, examples.count(), "rule {rule} of {rules:?}");
    }
    let options = settings.options;
    assert!(options.max_rules == 0 || rules.len() <= options.max_rules as usize);
    let is_plain = matches!(options.fortification, Fortification::Auto | Fortification::None);
    if matches!(options.algorithm, Algorithm::Parcel | Algorithm::ParcelEx) && is_plain {
        let complete = learned.progress.finished == Some(StopReason::Complete) && options.noise == 0.0;
        for &(example, label) in dataset.examples() {
            let verdict = &verdicts[example.index()];
            assert!(
                verdict.fired.iter().all(|&rule| rules[rule].label == label),
                "a partial definition covers a negative: {rules:?}"
            );
            assert!(
                !complete || model.method() == Method::Points || verdict.label == Some(label),
                "incomplete: {rules:?}"
            );
        }
    }
}

/// Loads any bytes as a model, reads all of it, and classifies arbitrary facts with it. Says whether it loaded.
pub fn exercise(bytes: &[u8], dice: &mut Dice<'_>) -> bool {
    let Ok(model) = Model::load(bytes) else { return false };
    std::hint::black_box((fortalice_alloc::length(&model), model.axioms().count(), model.attachment(*b"none")));
    let mut buffer = vec![0; Observation::bytes(&model, 8, 40)];
    let mut observation = Observation::new(&model, &mut buffer, 8, 40).unwrap();
    let individuals = [(); 3].map(|()| observation.add_individual().unwrap());
    for signature in model.signatures().flat_map(|signature| [signature; 3]).take(60) {
        let value = match signature.kind {
            Kind::Role => Value::Link(dice.pick(&individuals)),
            _ if dice.one_in(12) => Value::Unknown,
            Kind::Class | Kind::Nominal => Value::Member,
            kind => generate::value(dice, &mut Dataset::new(), kind),
        };
        let outcome = observation.assert(dice.pick(&individuals), signature.predicate, value);
        assert!(matches!(outcome, Ok(()) | Err(core::Error::Full(_))));
    }
    match observation.explain(individuals[0]) {
        Ok((Some(label), _)) => {
            assert!(model.label_name(label).is_some());
            assert!(observation.probability(label).is_none_or(|probability| (0.0..=1.0).contains(&probability)));
        }
        outcome => assert!(matches!(outcome, Ok(_) | Err(core::Error::Full(_)))),
    }
    true
}

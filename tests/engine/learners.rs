//! Whole learners: right on arbitrary problems, repeatable, and true to the papers.

use fortalice_alloc::{Dataset, classify, definition, fortifiers, syntax};
use fortalice_core::{Algorithm, Combination, Fortification, Kind, Label, Model, StopReason, Value};
use fortalice_tests::dice::Dice;
use fortalice_tests::learning::{check_learner, check_model, problem};

use crate::{learn, names, settings, showers};

fn positive_rule(dataset: &Dataset, model: &[u8]) -> String {
    syntax::english(&definition(&Model::load(model).unwrap(), Label::new(0).unwrap()), &names(dataset))
}

#[test]
fn saved_models_give_the_learners_own_verdicts() {
    let models = (0..700).filter(|&seed| {
        std::panic::catch_unwind(|| check_learner(&mut Dice::seeded(seed))).unwrap_or_else(|_| panic!("seed {seed}"))
    });
    assert!(models.count() > 400);
}

#[test]
fn parcel_ex_learns_the_showering_rule_with_its_exception() {
    let dataset = showers();
    for combination in [Combination::OnTheFly, Combination::Delayed, Combination::Lazy] {
        let mut settings = settings(Algorithm::ParcelEx);
        settings.options.combination = combination;
        let learned = learn(&dataset, &settings);
        assert_eq!(learned.progress.finished, Some(StopReason::Complete));
        assert_eq!(
            positive_rule(&dataset, &learned.model),
            "minutes is from 5 to 19 and not (minutes is at least 16 and it is Winter)"
        );
    }
}

#[test]
fn every_learner_is_exact_on_the_showers() {
    let dataset = showers();
    let (examples, labels): (Vec<_>, Vec<_>) =
        dataset.examples().iter().map(|&(example, label)| (example, Some(label))).unzip();
    for algorithm in [Algorithm::Auto, Algorithm::Parcel, Algorithm::Celoe] {
        let learned = learn(&dataset, &settings(algorithm));
        let verdicts = classify(&Model::load(&learned.model).unwrap(), &dataset, &examples).unwrap();
        assert_eq!(verdicts.iter().map(|verdict| verdict.label).collect::<Vec<_>>(), labels, "{algorithm:?}");
        assert_eq!(learned.progress.finished, Some(StopReason::Complete));
    }
}

#[test]
fn a_night_is_one_range_round_midnight() {
    let mut dataset = Dataset::new();
    let start = dataset.declare("start", Kind::Time).unwrap();
    let (night, day) = (dataset.label("night").unwrap(), dataset.label("day").unwrap());
    for minute in (10..1440).step_by(20) {
        let moment = dataset.individual(&minute.to_string()).unwrap();
        dataset.assert(moment, start, Value::Time(minute * 60)).unwrap();
        dataset.add_example(moment, if (360..1320).contains(&minute) { day } else { night }).unwrap();
    }
    assert_eq!(
        positive_rule(&dataset, &learn(&dataset, &settings(Algorithm::Auto)).model),
        "start is from 22:00 to 06:00"
    );
}

#[test]
fn noise_lets_a_stray_positive_go_uncovered() {
    // Without noise CELOE covers every positive, even one that is just like some negatives.
    for (algorithm, minutes) in [(Algorithm::Parcel, 22.5), (Algorithm::ParcelEx, 22.5), (Algorithm::Celoe, 23.0)] {
        let mut dataset = showers();
        let stray = dataset.individual("stray").unwrap();
        dataset
            .assert(stray, dataset.find_predicate("minutes", Kind::Number).unwrap(), Value::Number(minutes))
            .unwrap();
        dataset.add_example(stray, Label::new(0).unwrap()).unwrap();
        let verdict = |noise| {
            let mut settings = settings(algorithm);
            (settings.options.noise, settings.options.max_concepts) = (noise, 100_000);
            classify(&Model::load(&learn(&dataset, &settings).model).unwrap(), &dataset, &[stray]).unwrap()[0].label
        };
        assert_eq!(verdict(0.0), Label::new(0), "{algorithm:?}");
        assert_eq!(verdict(0.05), Label::new(1), "{algorithm:?}");
    }
}

#[test]
fn fortification_guards_a_rule_that_is_too_wide_and_leaves_a_perfect_one() {
    let dataset = showers();
    let normal = Label::new(0).unwrap();
    let all = [
        Fortification::Auto,
        Fortification::TrainingCoverage,
        Fortification::Validation,
        Fortification::Overlap,
        Fortification::Random,
    ];
    for fortification in all {
        let fortified = |rule| {
            let mut settings = settings(Algorithm::Given);
            settings.options.fortification = fortification;
            settings.rules = vec![(normal, syntax::parse(rule, &names(&dataset)).unwrap())];
            // Every eighth shower, so that each length is validated on.
            settings.aside = dataset.examples().iter().skip(1).step_by(8).map(|&(example, _)| example).collect();
            learn(&dataset, &settings).model
        };
        let perfect = fortified("minutes >= 5 and minutes <= 19 and not (Winter and minutes >= 16)");
        assert_eq!(fortifiers(&Model::load(&perfect).unwrap(), normal), [], "{fortification:?}");
        let wide = fortified("minutes >= 5");
        let model = Model::load(&wide).unwrap();
        assert_eq!(model.coverage(Some(0), normal), model.examples(normal), "{fortification:?} lost a positive");
        assert!(!fortifiers(&model, normal).is_empty(), "{fortification:?}");
        // Unguarded, the rule covers 56 abnormal showers.
        let wrong = model.coverage(Some(0), Label::new(1).unwrap());
        assert!(wrong < 56 || fortification == Fortification::Random, "{fortification:?} leaves {wrong}");
    }
}

#[test]
fn threads_do_not_change_the_model() {
    let mut compared = 0;
    for seed in 0..14 {
        let dice = &mut Dice::seeded(seed);
        let (dataset, mut settings) = (problem(dice, 150), fortalice_tests::learning::settings(dice));
        (settings.options.max_concepts, settings.memory) = (40_000, (seed % 2 == 0).then_some(300_000));
        let Ok(alone) = fortalice_alloc::learn(&dataset, &settings, &mut |_| true) else { continue };
        for threads in [2, 3] {
            settings.threads = threads;
            // Threads join only a search that has lasted, so the first look dawdles.
            let mut dawdle = Some(std::time::Duration::from_millis(10));
            let together = fortalice_alloc::learn(&dataset, &settings, &mut |_| {
                std::thread::sleep(dawdle.take().unwrap_or_default());
                true
            })
            .unwrap();
            assert_eq!((&together.model, together.progress), (&alone.model, alone.progress), "seed {seed}");
        }
        compared += 1;
    }
    assert!(compared >= 8);
}

#[test]
fn every_buffer_size_gives_a_valid_model_or_says_what_is_needed() {
    let (dataset, mut least) = (showers(), None);
    let mut settings = settings(Algorithm::Auto);
    let mut size = 0;
    while size < 200_000 {
        settings.memory = Some(size);
        match fortalice_alloc::learn(&dataset, &settings, &mut |_| true) {
            Ok(learned) => {
                assert!(least.is_some_and(|least| size >= least));
                check_model(&dataset, &settings, &learned);
                size += 1 + (size - least.unwrap()) / 3;
            }
            Err(fortalice_alloc::Error::Core(fortalice_core::Error::BufferTooSmall { needed })) => {
                assert!(size < needed && *least.get_or_insert(needed) == needed);
                size = if size + 1 == needed { needed } else { (size + 97).min(needed - 1) };
            }
            Err(error) => panic!("{error} at {size} bytes"),
        }
    }
}

#[test]
fn celoe_learns_a_wide_union() {
    for width in [3, 6, 8] {
        let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(width as u64));
        let flags: Vec<_> =
            (0..12).map(|index| dataset.declare(&format!("f{index}"), Kind::Boolean).unwrap()).collect();
        let labels = [dataset.label("yes").unwrap(), dataset.label("no").unwrap()];
        for _ in 0..500 {
            let (row, truths) = (dataset.anonymous_individual().unwrap(), [(); 12].map(|()| dice.one_in(7)));
            flags
                .iter()
                .zip(truths)
                .for_each(|(&flag, truth)| dataset.assert(row, flag, Value::Boolean(truth)).unwrap());
            dataset.add_example(row, labels[usize::from(!truths[..width].contains(&true))]).unwrap();
        }
        let expected: Vec<_> = (0..width).map(|index| format!("f{index} is true")).collect();
        assert_eq!(positive_rule(&dataset, &learn(&dataset, &settings(Algorithm::Celoe)).model), expected.join(" or "));
    }
}

#[test]
fn celoe_learns_a_wide_union_of_bounds() {
    let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(1));
    let columns: Vec<_> = (0..10).map(|index| dataset.declare(&format!("x{index}"), Kind::Number).unwrap()).collect();
    let labels = [dataset.label("yes").unwrap(), dataset.label("no").unwrap()];
    for _ in 0..600 {
        let (row, values) = (dataset.anonymous_individual().unwrap(), [(); 10].map(|()| dice.below(50) as f64));
        columns.iter().zip(values).for_each(|(&column, x)| dataset.assert(row, column, Value::Number(x)).unwrap());
        dataset.add_example(row, labels[usize::from(values[..6].iter().all(|&x| x < 44.0))]).unwrap();
    }
    let expected: Vec<_> = (0..6).map(|index| format!("x{index} is at least 44")).collect();
    assert_eq!(positive_rule(&dataset, &learn(&dataset, &settings(Algorithm::Celoe)).model), expected.join(" or "));
}

#[test]
fn a_small_buffer_is_blamed_for_what_it_may_have_lost() {
    let mut short = 0;
    for (seed, algorithm) in (0..20).flat_map(|seed| [Algorithm::Celoe, Algorithm::Parcel].map(|one| (seed, one))) {
        let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(seed));
        let columns = ["x", "y"].map(|name| dataset.declare(name, Kind::Number).unwrap());
        let labels = [dataset.label("yes").unwrap(), dataset.label("no").unwrap()];
        // The label follows from the values, so no examples contradict each other.
        for _ in 0..50 {
            let (row, values) = (dataset.anonymous_individual().unwrap(), [dice.below(90), dice.below(90)]);
            columns
                .iter()
                .zip(values)
                .for_each(|(&column, x)| dataset.assert(row, column, Value::Number(x as f64)).unwrap());
            dataset.add_example(row, labels[(values[0] / 30 + values[1] / 45) % 2]).unwrap();
        }
        let mut settings = settings(algorithm);
        (settings.memory, settings.options.max_concepts) = (Some(8192), 20_000);
        let reason = learn(&dataset, &settings).progress.finished;
        assert_ne!(reason, Some(StopReason::Exhausted), "seed {seed}, {algorithm:?}");
        short += usize::from(reason == Some(StopReason::Memory));
    }
    assert!(short > 0);
}

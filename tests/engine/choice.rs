//! The default learner on simulated problems whose true rule is known.

use fortalice_alloc::syntax::{manchester, parse};
use fortalice_alloc::{Dataset, Expression, Learned, Settings, classify, definition, fortifiers, length, rules};
use fortalice_core::{Algorithm, Error, Fortification, Individual, Kind, Label, Method, Model, StopReason, Value};
use fortalice_tests::dice::Dice;
use fortalice_tests::learning::check_model;
use fortalice_tests::naive::World;

use crate::{learn, names};

type Truth = fn([usize; 4]) -> usize;

/// Rows of four whole numbers below 1,000. `wrong` labels in a hundred are drawn afresh.
fn table(seed: u64, rows: usize, labels: usize, wrong: usize, truth: Truth) -> Dataset {
    let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(seed));
    let columns = ["a", "b", "c", "d"].map(|name| dataset.declare(name, Kind::Number).unwrap());
    let labels: Vec<_> = (0..labels).map(|label| dataset.label(&format!("label {label}")).unwrap()).collect();
    for _ in 0..rows {
        let (row, values) = (dataset.anonymous_individual().unwrap(), [(); 4].map(|()| dice.below(1000)));
        columns
            .iter()
            .zip(values)
            .for_each(|(&column, x)| dataset.assert(row, column, Value::Number(x as f64)).unwrap());
        let label = if dice.below(100) < wrong { dice.pick(&labels) } else { labels[truth(values)] };
        dataset.add_example(row, label).unwrap();
    }
    dataset
}

/// Learns, and holds the model to the naive evaluator.
fn checked(dataset: &Dataset, settings: &Settings) -> Learned {
    let learned = learn(dataset, settings);
    check_model(dataset, settings, &learned);
    learned
}

fn model(learned: &Learned) -> Model<'_> {
    Model::load(&learned.model).unwrap()
}

/// The share of some examples that get their own label.
fn share_right(learned: &Learned, dataset: &Dataset, of: Option<usize>) -> f64 {
    let examples = dataset.examples().iter().filter(|(_, label)| of.is_none_or(|of| of == label.index()));
    let (individuals, labels): (Vec<Individual>, Vec<Label>) = examples.copied().unzip();
    let verdicts = classify(&model(learned), dataset, &individuals).unwrap();
    verdicts.iter().zip(&labels).filter(|(verdict, label)| verdict.label == Some(**label)).count() as f64
        / labels.len() as f64
}

#[test]
fn random_labels_seldom_give_a_rule() {
    let learned =
        (0..30).map(|seed| checked(&table(seed, 200, 2 + seed as usize % 2, 100, |_| 0), &Settings::default()));
    let empty: Vec<_> = learned.filter(|learned| model(learned).rule_count() == 0).collect();
    assert!(empty.len() >= 27, "{} of 30", empty.len());
    assert!(empty.iter().all(|learned| learned.progress.finished == Some(StopReason::Exhausted)));
}

#[test]
fn wrong_labels_are_not_fenced_in_however_few_they_are() {
    for wrong in [2, 6, 20] {
        let is_one_cut = |&seed: &u64| {
            let dataset = table(seed, 400, 2, wrong, |[a, ..]| usize::from(a < 450));
            length(&model(&checked(&dataset, &Settings::default()))) == 1
        };
        assert!((0..10).filter(is_one_cut).count() >= 9, "{wrong} in a hundred");
    }
}

#[test]
fn many_noisy_rows_give_the_true_bounds() {
    let truth: Truth = |[a, b, c, _]| usize::from(!(a >= 617 && b < 283 || c >= 931));
    let learned = learn(&table(1, 20_000, 2, 10, truth), &Settings::default());
    assert!(length(&model(&learned)) <= 7);
    assert!(share_right(&learned, &table(2, 20_000, 2, 0, truth), None) > 0.999);
}

#[test]
fn a_noisy_range_of_times_wraps_round_midnight() {
    let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(1));
    let time = dataset.declare("time", Kind::Time).unwrap();
    let labels = [dataset.label("night").unwrap(), dataset.label("day").unwrap()];
    for _ in 0..2000 {
        let (row, hour) = (dataset.anonymous_individual().unwrap(), dice.below(24) as u32);
        dataset.assert(row, time, Value::Time(hour * 3600 + 1800)).unwrap();
        dataset.add_example(row, labels[usize::from((6..22).contains(&hour) != dice.one_in(10))]).unwrap();
    }
    let learned = checked(&dataset, &Settings::default());
    let rule = fortalice_alloc::syntax::english(&definition(&model(&learned), labels[0]), &names(&dataset));
    assert_eq!(rule, "time is from 22:00 to 06:00");
}

#[test]
fn any_complete_truth_table_is_fitted() {
    for seed in 0..10 {
        let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(seed));
        let columns = ["p", "q", "r", "s", "t"].map(|name| dataset.declare(name, Kind::Boolean).unwrap());
        let labels = [dataset.label("yes").unwrap(), dataset.label("no").unwrap()];
        for case in 0..32u32 {
            let row = dataset.anonymous_individual().unwrap();
            for (bit, &column) in columns.iter().enumerate() {
                dataset.assert(row, column, Value::Boolean(case >> bit & 1 == 1)).unwrap();
            }
            let label = if seed == 0 { labels[case.count_ones() as usize % 2] } else { dice.pick(&labels) };
            dataset.add_example(row, label).unwrap();
        }
        assert_eq!(share_right(&checked(&dataset, &Settings::default()), &dataset, None), 1.0, "seed {seed}");
    }
}

#[test]
fn a_noisy_parity_is_found_though_no_test_tells_anything_alone() {
    let parity = |seed, wrong: bool| {
        let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(seed));
        let columns: Vec<_> = (0..12).map(|bit| dataset.declare(&format!("b{bit}"), Kind::Boolean).unwrap()).collect();
        let labels = [dataset.label("even").unwrap(), dataset.label("odd").unwrap()];
        for _ in 0..300 {
            let (row, bits) = (dataset.anonymous_individual().unwrap(), [(); 12].map(|()| dice.one_in(2)));
            columns
                .iter()
                .zip(bits)
                .for_each(|(&column, bit)| dataset.assert(row, column, Value::Boolean(bit)).unwrap());
            dataset
                .add_example(row, labels[usize::from(bits[2] ^ bits[7] ^ bits[9] ^ (wrong && dice.one_in(10)))])
                .unwrap();
        }
        dataset
    };
    for seed in 0..5 {
        let learned = checked(&parity(seed, true), &Settings::default());
        assert!(share_right(&learned, &parity(100, false), None) > 0.95, "seed {seed}");
    }
}

#[test]
fn a_ranked_fortification_does_not_swell_rules_with_points() {
    let (dataset, mut settings) = (table(1, 1000, 5, 5, DIAGONALS), Settings::default());
    settings.options.fortification = Fortification::TrainingCoverage;
    let learned = checked(&dataset, &settings);
    assert!(length(&model(&learned)) < 500 && share_right(&learned, &table(2, 2000, 5, 0, DIAGONALS), None) > 0.8);
}

#[test]
fn with_no_rule_the_commonest_label_is_the_answer_however_narrow_its_lead() {
    let mut dataset = Dataset::new();
    let (same, labels) =
        (dataset.declare("same", Kind::Number).unwrap(), ["a", "b"].map(|name| dataset.label(name).unwrap()));
    for index in 0..201 {
        let row = dataset.anonymous_individual().unwrap();
        dataset.assert(row, same, Value::Number(1.0)).unwrap();
        dataset.add_example(row, labels[usize::from(index >= 100)]).unwrap();
    }
    assert_eq!(model(&checked(&dataset, &Settings::default())).default_label(), labels[1]);
}

/// The first label holds for a broad rule, except in a pocket. Outside the pocket some examples have the other label.
#[test]
fn fortifiers_take_the_exceptions_out_of_a_broad_rule() {
    let truth: Truth = |[a, b, c, _]| usize::from(a < 400 || b >= 700 && c < 400);
    let noisy: Truth = |[a, b, c, d]| usize::from(a < 400 || b >= 700 && c < 400 || (a + b + c + d) % 23 == 0);
    let (dataset, fresh, mut settings) =
        (table(1, 1500, 2, 0, noisy), table(2, 5000, 2, 0, truth), Settings::default());
    settings.options.max_rules = 1;
    let fortified = checked(&dataset, &settings);
    settings.options.fortification = Fortification::None;
    assert_eq!(fortifiers(&model(&fortified), Label::new(0).unwrap()).len(), 1);
    assert!(share_right(&fortified, &fresh, None) > 0.99);
    assert!(share_right(&checked(&dataset, &settings), &fresh, None) < 0.95);
}

const DIAGONALS: Truth = |[a, b, ..]| (a + b) / 400;

#[test]
fn more_rules_buy_more_accuracy_and_the_budget_holds() {
    let (dataset, fresh, mut last) = (table(1, 1500, 5, 5, DIAGONALS), table(2, 3000, 5, 0, DIAGONALS), 0.0);
    for budget in [1, 4, 12, 100] {
        let mut settings = Settings::default();
        settings.options.max_rules = budget;
        let learned = checked(&dataset, &settings);
        assert!((1..=budget as usize).contains(&model(&learned).rule_count()));
        let right = share_right(&learned, &fresh, None);
        assert!(right > last, "{right} with {budget} rules");
        last = right;
    }
    assert!(last > 0.88, "{last}");
}

#[test]
fn another_learner_says_when_the_budget_has_cost_it_rules() {
    let (dataset, mut settings) = (table(1, 300, 2, 0, |[a, b, ..]| usize::from(a > b)), Settings::default());
    (settings.options.algorithm, settings.options.max_rules) = (Algorithm::Parcel, 2);
    let learned = checked(&dataset, &settings);
    assert_eq!((model(&learned).rule_count(), learned.progress.finished), (2, Some(StopReason::RuleLimit)));
    settings.options.balance = true;
    assert_eq!(fortalice_alloc::learn(&dataset, &settings, &mut |_| true).err(), Some(Error::OutOfRange.into()));
}

#[test]
fn balance_answers_a_label_that_is_nowhere_the_likelier() {
    let truth: Truth = |[a, b, c, d]| usize::from(a >= 800 && (a + b + c + d) % 5 == 0);
    let (dataset, fresh, mut settings) =
        (table(1, 2000, 2, 0, truth), table(2, 4000, 2, 0, truth), Settings::default());
    assert!(share_right(&checked(&dataset, &settings), &fresh, Some(1)) < 0.1);
    settings.options.balance = true;
    let learned = checked(&dataset, &settings);
    assert!(share_right(&learned, &fresh, Some(1)) > 0.9 && share_right(&learned, &fresh, Some(0)) > 0.8);
}

#[test]
fn a_stop_at_any_step_leaves_a_sound_model_and_a_late_one_a_good_model() {
    let (dataset, settings) = (table(1, 400, 5, 10, DIAGONALS), Settings::default());
    let mut steps = 0;
    let whole = fortalice_alloc::learn(&dataset, &settings, &mut |_| (true, steps += 1).0).unwrap();
    assert_eq!(model(&whole).method(), Method::Points);
    for stop in 0..steps {
        let mut taken = 0;
        let learned = fortalice_alloc::learn(&dataset, &settings, &mut |_| (taken < stop, taken += 1).0).unwrap();
        check_model(&dataset, &settings, &learned);
        assert_eq!(learned.progress.finished, Some(StopReason::Stopped));
        assert!(stop < steps / 2 || share_right(&learned, &dataset, None) > 0.6, "step {stop} of {steps}");
    }
}

const HOMES: usize = 200;

/// Homes with rooms, and rooms with devices. The homes are the first individuals.
fn homes_without_labels(seed: u64, target: &str) -> (Dataset, Expression) {
    let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(seed));
    let [room, device] = ["room", "device"].map(|name| dataset.declare(name, Kind::Role).unwrap());
    let [lamp, heated] = ["Lamp", "Heated"].map(|name| dataset.declare(name, Kind::Class).unwrap());
    let watts = dataset.declare("watts", Kind::Number).unwrap();
    let homes: Vec<_> = (0..HOMES).map(|_| dataset.anonymous_individual().unwrap()).collect();
    for &home in &homes {
        for _ in 0..1 + dice.below(7) {
            let own_room = dataset.anonymous_individual().unwrap();
            let mut facts = vec![(home, room, Value::Link(own_room))];
            facts.extend(dice.one_in(2).then_some((own_room, heated, Value::Member)));
            for _ in 0..dice.below(5) {
                let own = dataset.anonymous_individual().unwrap();
                facts
                    .extend([(own_room, device, Value::Link(own)), (own, watts, Value::Number(dice.below(40) as f64))]);
                facts.extend(dice.one_in(2).then_some((own, lamp, Value::Member)));
            }
            facts
                .into_iter()
                .for_each(|(subject, predicate, value)| dataset.assert(subject, predicate, value).unwrap());
        }
    }
    let target = parse(target, &names(&dataset)).unwrap();
    (dataset, target)
}

/// The same, labelled by the naive evaluator. One label in `wrong` is the other.
fn homes(seed: u64, target: &str, wrong: Option<usize>) -> (Dataset, Expression) {
    let ((mut dataset, target), dice) = (homes_without_labels(seed, target), &mut Dice::seeded(!seed));
    let labels = [dataset.label("positive").unwrap(), dataset.label("negative").unwrap()];
    let members = World::new(&dataset).instances(&target);
    for home in (0..HOMES).filter_map(Individual::new) {
        let is_positive = members.contains(&home.index()) != wrong.is_some_and(|wrong| dice.one_in(wrong));
        dataset.add_example(home, labels[usize::from(!is_positive)]).unwrap();
    }
    (dataset, target)
}

#[test]
fn counts_are_found_in_both_directions_over_any_filler() {
    for target in [
        "room max 2 (not Heated)",
        "room min 2 (device min 2 (not Lamp))",
        "room max 1 (device some (watts >= 27))",
        "room max 1 (Heated and device max 1 Lamp)",
        "room min 3 (device only Lamp) or room only (not Heated)",
    ] {
        let (dataset, expression) = homes(1, target, None);
        let learned = checked(&dataset, &Settings::default());
        let found = definition(&model(&learned), Label::new(0).unwrap());
        let shown = format!("{target}: {}", manchester(&found, &names(&dataset)));
        assert!(found.length() <= expression.length() + 1, "{shown}");
        assert_eq!(share_right(&learned, &homes(2, target, None).0, None), 1.0, "{shown}");
    }
}

#[test]
fn a_nested_count_is_found_under_noise_by_any_number_of_threads() {
    let (target, mut settings) = ("room min 2 (device min 2 (not Lamp))", Settings::default());
    let (dataset, _) = homes(1, target, Some(12));
    settings.options.max_concepts = 300_000;
    let learned = checked(&dataset, &settings);
    assert_eq!(rules(&model(&learned)).len(), 1);
    assert_eq!(share_right(&learned, &homes(2, target, None).0, None), 1.0);
    settings.threads = 3;
    assert_eq!(learn(&dataset, &settings).model, learned.model);
}

#[test]
fn counts_are_found_for_three_noisy_labels_and_without_negation() {
    let (mut dataset, many) = homes_without_labels(1, "room min 3 (device some Lamp)");
    let (none, world) = (parse("room max 0 (device some Lamp)", &names(&dataset)).unwrap(), World::new(&dataset));
    let labels = ["many", "some", "none"].map(|name| dataset.label(name).unwrap());
    for home in 0..HOMES {
        let own = if world.holds(&many, home) { 0 } else { 1 + usize::from(world.holds(&none, home)) };
        dataset.add_example(Individual::new(home).unwrap(), labels[(own + usize::from(home % 40 == 0)) % 3]).unwrap();
    }
    let mut settings = Settings::default();
    settings.options.max_concepts = 400_000;
    assert!(share_right(&checked(&dataset, &settings), &dataset, None) > 0.96);

    let (dataset, _) = homes(1, "room min 2 (device min 2 Lamp)", None);
    settings.options.negation = false;
    let learned = checked(&dataset, &settings);
    assert_eq!((share_right(&learned, &dataset, None), length(&model(&learned))), (1.0, 7));
}

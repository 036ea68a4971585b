//! The measures and tests of significance. Expected values are from SciPy and scikit-learn unless they are fractions.

use fortalice_alloc::evaluation::*;
use fortalice_alloc::{Dataset, Expression, Settings, learn};
use fortalice_core::{Algorithm, Individual, Kind, Label, Model, Multiclass, Value};

#[track_caller]
fn close(found: impl Into<Option<f64>>, expected: f64) {
    let found = found.into().unwrap();
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

fn label(index: usize) -> Label {
    Label::new(index).unwrap()
}

/// A model in which rule n speaks for label n.
fn model(labels: usize, multiclass: Multiclass) -> Vec<u8> {
    let (mut dataset, mut settings) = (Dataset::new(), Settings::default());
    for name in (0..labels).map(|index| index.to_string()) {
        let (example, own) = (dataset.individual(&name).unwrap(), dataset.label(&name).unwrap());
        let class = dataset.declare(&name, Kind::Class).unwrap();
        dataset.assert(example, class, Value::Member).unwrap();
        dataset.add_example(example, own).unwrap();
        settings.rules.push((own, Expression::Class(name)));
    }
    (settings.options.algorithm, settings.options.multiclass) = (Algorithm::Given, multiclass);
    learn(&dataset, &settings, &mut |_| true).unwrap().model
}

/// An example's label, the answer, the rules that fired, and the probabilities.
type Row<'a> = (usize, Option<usize>, &'a [usize], &'a [f32]);

fn outcomes(model: &[u8], rows: &[Row<'_>]) -> Vec<Outcome> {
    let model = Model::load(model).unwrap();
    let each = rows.iter().map(|row| Outcome::new(&model, label(row.0), row.1.map(label), row.2, row.3));
    each.collect()
}

fn three_labels(multiclass: Multiclass) -> Vec<Outcome> {
    outcomes(
        &model(3, multiclass),
        &[
            (0, Some(0), &[0], &[0.6, 0.3, 0.1]),
            (0, Some(0), &[0, 1], &[0.4, 0.4, 0.2]),
            (0, Some(1), &[0, 1], &[0.2, 0.5, 0.3]),
            (1, Some(0), &[], &[0.4, 0.4, 0.2]),
            (1, Some(1), &[1], &[0.1, 0.8, 0.1]),
            (2, Some(2), &[2], &[0.2, 0.2, 0.6]),
            (2, Some(0), &[0], &[0.5, 0.2, 0.3]),
            (0, Some(0), &[0], &[0.6, 0.3, 0.1]),
        ],
    )
}

#[test]
fn several_labels_are_measured_one_against_the_rest() {
    let outcomes = three_labels(Multiclass::Mrsi);
    let confusion = Confusion::new(3, &outcomes);
    assert_eq!([0, 1, 2].map(|answer| confusion.count(label(0), Some(label(answer)))), [3, 1, 0]);
    close(confusion.accuracy(), 5.0 / 8.0);
    close(confusion.balanced_accuracy(), (0.75 + 0.5 + 0.5) / 3.0);
    close(Confusion::new(5, &outcomes[..5]).balanced_accuracy(), (2.0 / 3.0 + 0.5) / 2.0);
    close(confusion.sensitivity(), (0.75 + 0.5 + 0.5) / 3.0);
    close(confusion.specificity(), (0.5 + 5.0 / 6.0 + 1.0) / 3.0);
    close(confusion.f_measure(), (6.0 / 9.0 + 0.5 + 2.0 / 3.0) / 3.0);
    close(multi_model_accuracy(&outcomes), 19.0 / 24.0);
    close(average_recall(&outcomes), 6.0 / 8.0);
    close(auc(&outcomes), 0.8333333333333334);
}

#[test]
fn a_rule_list_has_one_point_in_roc_space() {
    let rates = [(0.75, 0.5), (0.5, 5.0 / 6.0), (0.5, 1.0)].map(|(positive, negative)| (positive + negative) / 2.0);
    close(auc(&three_labels(Multiclass::Mrl)), 0.5 * rates[0] + 0.25 * rates[1] + 0.25 * rates[2]);
}

#[test]
fn two_labels_are_measured_by_the_first_and_unknown_is_wrong() {
    let answers = [(0, Some(0)), (0, Some(0)), (0, Some(1)), (1, Some(1)), (1, Some(0)), (1, None), (1, Some(1))];
    let outcomes = outcomes(&model(2, Multiclass::Auto), &answers.map(|(own, answer)| (own, answer, &[][..], &[][..])));
    let confusion = Confusion::new(2, &outcomes);
    assert_eq!((confusion.count(label(1), None), confusion.count(label(1), Some(label(2)))), (1, 0));
    close(confusion.sensitivity(), 2.0 / 3.0);
    close(confusion.specificity(), 0.5);
    close(confusion.balanced_accuracy(), (2.0 / 3.0 + 0.5) / 2.0);
    close(confusion.f_measure(), 2.0 / 3.0);
    close(average_recall(&outcomes), confusion.accuracy().unwrap());
    assert_eq!((Confusion::new(2, &outcomes[..3]).specificity(), auc(&outcomes[..3])), (None, None));
    assert_eq!(Confusion::new(2, &[]).accuracy(), None);
    assert_eq!(Confusion::new(2, &[]).balanced_accuracy(), None);
}

#[test]
fn folds_are_even_and_depend_on_the_seed() {
    let labels = [47, 3, 1, 12].into_iter().enumerate().flat_map(|(own, size)| vec![label(own); size]);
    let examples: Vec<_> = labels.enumerate().map(|(index, own)| (Individual::new(index).unwrap(), own)).collect();
    for (folds, seed) in [(2, 0), (5, 1), (10, 2), (63, 3)] {
        let assigned = stratified_folds(&examples, folds, seed);
        for wanted in [None, Some(0), Some(1), Some(2), Some(3)] {
            let mut sizes = vec![0; folds];
            for ((_, own), &fold) in examples.iter().zip(&assigned) {
                sizes[fold] += usize::from(wanted.is_none_or(|wanted| wanted == own.index()));
            }
            assert!(sizes.iter().max().unwrap() - sizes.iter().min().unwrap() <= 1, "{sizes:?}");
        }
        assert_eq!(assigned, stratified_folds(&examples, folds, seed));
        assert_ne!(assigned, stratified_folds(&examples, folds, seed + 1));
    }
}

#[test]
fn the_t_test_agrees_with_scipy() {
    let first = [0.91, 0.85, 0.88, 0.95, 0.79, 0.9, 0.87, 0.93, 0.84, 0.89];
    let second = [0.88, 0.86, 0.81, 0.9, 0.8, 0.84, 0.85, 0.87, 0.8, 0.9];
    let cases: [(&[f64], &[f64], f64, f64); 3] = [
        (&first, &second, 3.0338993810845882, 0.014157023298186654),
        (&[1.0, 2.0], &[3.0, 7.0], -2.3333333333333335, 0.2577621168183132),
        (&[10.0, 20.0, 30.0, 40.0, 50.5], &[9.0, 19.0, 29.0, 39.0, 49.0], 11.0, 0.0003881713384940139),
    ];
    for (first, second, t, p) in cases {
        let test = paired_t_test(first, second).unwrap();
        close(test.t, t);
        close(test.p, p);
    }
    close(paired_t_test(&first, &first).unwrap().p, 1.0);
    close(paired_t_test(&[2.0, 3.0], &[1.0, 2.0]).unwrap().p, 0.0);
    assert_eq!((paired_t_test(&[1.0], &[2.0]), paired_t_test(&first, &second[1..])), (None, None));
    close(Summary::of(&[1.0, 2.0, 6.0]).unwrap().deviation, 7f64.sqrt());
}

#[test]
fn friedman_agrees_with_scipy_and_with_the_ranks_of_abudawoods_table_3() {
    let table = [
        [81.43, 81.32, 83.98, 81.38],
        [83.7, 83.55, 84.86, 83.55],
        [90.43, 86.77, 89.75, 88.92],
        [60.67, 58.0, 64.0, 62.67],
        [80.48, 80.69, 79.7, 80.94],
        [80.64, 72.51, 83.68, 76.2],
    ];
    let test = friedman(&table.map(Vec::from)).unwrap();
    assert_eq!(format!("{:.2?}", test.ranks), "[2.17, 3.58, 1.67, 2.58]");
    close(test.statistic, 7.2711864406779725);
    close(test.p, 0.06373849749898886);
    close(friedman(&table.map(|row| row[..3].to_vec())).unwrap().p, 0.11455884399268802);
    close(friedman(&[vec![1.0, 1.0], vec![2.0, 2.0]]).unwrap().p, 1.0);
    assert_eq!(friedman(&[vec![1.0, 2.0]]), None);
}

#[test]
fn critical_differences_agree_with_scipy_and_the_paper() {
    close(critical_difference(4, 6, 0.10), 1.5861512676106946);
    close(critical_difference(2, 9, 0.05), 0.6533213281800181);
    // The paper states a level of 0.10, but its differences are those of 0.05.
    for (data_sets, printed) in [(6, 1.79), (5, 1.95)] {
        assert!((critical_difference(4, data_sets, 0.05).unwrap() - printed).abs() < 0.01);
    }
    assert_eq!(critical_difference(1, 6, 0.05), None);
}

//! Example 5 of Abudawood (2014). Rule r2 speaks for λ2, its majority, where Table 1 prints λ3.

use fortalice_alloc::lattice::{Diagram, Lattice, View};
use fortalice_alloc::{Expression, rules};
use fortalice_core::internals::chi_squared;
use fortalice_core::{Model, Multiclass};

use crate::{Problem, label};

fn problem() -> Problem {
    let coverage: [&[usize]; 3] = [&[1, 2, 3, 4, 5, 9, 13], &[5, 6, 7, 8, 9, 14, 15], &[9, 11, 12, 13, 14, 15]];
    let examples = (1..=15).map(|x| ((x - 1) / 5, (0..3).filter(|&rule| coverage[rule].contains(&x)).collect()));
    Problem { labels: 3, rules: vec![0, 1, 2], examples: examples.collect() }
}

fn dot(view: View) -> String {
    let bytes = problem().model(Multiclass::Mrsi);
    Diagram::new(&problem().context(&Model::load(&bytes).unwrap()), view, 100).dot()
}

#[test]
fn chi_squared_of_the_rules() {
    let bytes = problem().model(Multiclass::Cn2);
    let model = Model::load(&bytes).unwrap();
    let scores = [0, 1, 2].map(|rule| {
        let classes = [0, 1, 2].map(|own| [model.coverage(Some(rule), label(own)), model.examples(label(own))]);
        chi_squared(classes.iter().map(|class| class[0]).sum(), 15, classes.into_iter())
    });
    assert_eq!(format!("{scores:.2?}"), "[8.57, 3.75, 11.67]");
}

#[test]
fn each_method_answers_for_r2_and_r3_and_for_no_rule() {
    for (method, probabilities) in [
        (Multiclass::Mrsi, [0.0, 0.0, 1.0]),
        (Multiclass::Mrsu, [0.1, 0.4, 0.5]),
        (Multiclass::Mrl, [0.0, 1.0 / 6.0, 5.0 / 6.0]),
        (Multiclass::Cn2, [1.0 / 13.0, 5.0 / 13.0, 7.0 / 13.0]),
    ] {
        let bytes = problem().model(method);
        let model = Model::load(&bytes).unwrap();
        let verdicts = problem().verdicts(&model, &[(0, vec![1, 2]), (0, vec![])]);
        assert_eq!((verdicts[0].label, &verdicts[0].probabilities[..]), (Some(label(2)), &probabilities[..]));
        assert_eq!((verdicts[1].label, model.default_label()), (Some(label(1)), label(1)), "{method:?}");
    }
}

#[test]
fn the_list_and_its_view_go_r3_r1_r2() {
    let bytes = problem().model(Multiclass::Mrl);
    let order: Vec<_> = rules(&Model::load(&bytes).unwrap()).into_iter().map(|rule| rule.description).collect();
    assert_eq!(order, ["2", "0", "1"].map(|class| Expression::Class(class.into())));
    let dot = dot(View::List);
    let boxes = [r"r3?\n15 examples\nχ² 11.67", r"r1?\n9 examples", r"r2?\n4 examples", r"default\n1 example\n→ λ2"];
    assert!(boxes.map(|text| dot.find(text).expect(text)).is_sorted(), "{dot}");
}

#[test]
fn the_lattice_has_eight_concepts() {
    let bytes = problem().model(Multiclass::Mrsi);
    let lattice = Lattice::new(&problem().context(&Model::load(&bytes).unwrap()), 8);
    let expected: [(&[usize], [u32; 3], &[usize]); 8] = [
        (&[], [5, 5, 5], &[]),
        (&[0], [5, 1, 1], &[0]),
        (&[1], [1, 4, 2], &[0]),
        (&[2], [0, 1, 5], &[0]),
        (&[1, 2], [0, 1, 2], &[2, 3]),
        (&[0, 1], [1, 1, 0], &[1, 2]),
        (&[0, 2], [0, 1, 1], &[1, 3]),
        (&[0, 1, 2], [0, 1, 0], &[4, 5, 6]),
    ];
    assert_eq!((lattice.concepts.len(), lattice.is_cut), (8, false));
    for (concept, (intent, extent, parents)) in lattice.concepts.iter().zip(expected) {
        assert_eq!((&concept.intent[..], &concept.extent[..], &concept.parents[..]), (intent, &extent[..], parents));
    }
    assert_eq!(lattice.probabilities(&[2, 1]), Some(vec![0.0, 0.0, 1.0]));
    assert!(dot(View::Probabilities).contains(r"r2 r3\n0.00 0.00 1.00\n→ λ3"));
}

#[test]
fn the_trees_end_in_the_methods_probabilities() {
    // Level by level, the leaf of "not r1, r2, r3" is node 11, and that of no rule is node 14.
    for (view, leaf) in [(View::IntersectionTree, "0.00 0.00 1.00"), (View::UnionTree, "0.10 0.40 0.50")] {
        let dot = dot(view);
        assert!(dot.contains(&format!(r#"n11 [label="r3\n{leaf}\n→ λ3"]"#)), "{dot}");
        assert!(dot.contains(r#"n14 [label="not r3\n0.00 1.00 0.00\n→ λ2"]"#), "{dot}");
    }
}

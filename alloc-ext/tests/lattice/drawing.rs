//! Diagrams of awkward contexts.

use fortalice_alloc::lattice::{Context, Diagram, Lattice, View};

use crate::label;

const VIEWS: [View; 5] = [View::Lattice, View::Probabilities, View::List, View::IntersectionTree, View::UnionTree];

/// The top left corners of the boxes.
fn corners(svg: &str) -> Vec<(f32, f32)> {
    let places =
        svg.lines().filter_map(|line| line.strip_prefix("<g transform=\"translate(")?.split_once(")\"><title>"));
    let pairs = places.map(|(place, _)| place.split_once(' ').unwrap());
    pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
}

#[test]
fn a_huge_lattice_is_cut_and_no_boxes_overlap() {
    // Each example fires all rules but one, which gives 2¹⁰⁰ concepts.
    let mut context = Context::new(["a", "b"], (0..100).map(|rule| label(rule % 2)));
    for example in 0..100 {
        context.add(&(0..100).filter(|&rule| rule != example).collect::<Vec<_>>(), label(example % 2)).unwrap();
    }
    assert_eq!(Lattice::new(&context, 10).probabilities(&[1, 2, 3]), None);
    for view in VIEWS {
        let diagram = Diagram::new(&context, view, 130);
        let (cut, svg) = (diagram.cut().unwrap(), diagram.svg());
        assert!(svg.contains(cut) && diagram.dot().contains(cut));
        let corners = corners(&svg);
        assert!((100..=130).contains(&corners.len()), "{view:?} has {} boxes", corners.len());
        for (index, a) in corners.iter().enumerate() {
            let apart = |b: &(f32, f32)| (a.0 - b.0).abs() >= 144.0 || (a.1 - b.1).abs() >= 60.0;
            assert!(a.0 >= 0.0 && a.1 >= 0.0 && corners[..index].iter().all(apart), "{view:?}");
        }
    }
}

#[test]
fn an_empty_context_gives_one_box_and_refuses_foreign_ids() {
    let mut context = Context::new(["a"], []);
    assert!(context.add(&[0], label(0)).is_err() && context.add(&[], label(1)).is_err());
    for view in VIEWS {
        assert_eq!(corners(&Diagram::new(&context, view, 0).svg()).len(), 1);
    }
}

#[test]
fn names_stay_text() {
    let mut context = Context::new(["<b>&lt;\u{1}", "\"]; x \\N\\"], [label(0), label(1)]);
    context.add(&[0], label(0)).unwrap();
    context.add(&[1], label(1)).unwrap();
    for view in VIEWS {
        let diagram = Diagram::new(&context, view, 50);
        let (svg, dot) = (diagram.svg(), diagram.dot());
        assert!(svg.contains("&lt;b&gt;&amp;lt; ") && !svg.contains("<b>") && !svg.contains('\u{1}'), "{svg}");
        assert!(dot.contains(r#"<b>&amp;lt;  · \"]; x \\N\\""#) && !dot.contains(" \"]; x"), "{dot}");
    }
}

//! How default logic scales with the size of terms, and Eléna with the number of examples.
//!
//! Fails if growth is worse than cubic, or if 1,000 instances take a second.

#[path = "../tests/syntax/random.rs"]
mod random;
#[path = "../tests/classic/simulator.rs"]
mod simulator;

use std::hint::black_box;
use std::time::Instant;

use fortalice_alloc::classic::{Description, Document, Elena, Learned, Theory};
use fortalice_core::Label;
use random::Random;

/// The best of three runs, in milliseconds.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    let run = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..3).map(run).fold(f64::INFINITY, f64::min)
}

fn wide_term(size: usize, random: &mut Random) -> String {
    let conjunct = |i: usize| {
        let n = 1 + random.below(9);
        match i % 5 {
            0 => format!("C{i} and x{i} >= {n}"),
            1 => format!("r{i} min {n} and r{i} value a{n}"),
            2 => format!("r{i} only (s only (C{n} and usually s max {n}) and {{a, b{n}}})"),
            3 => format!("usually x{i} <= {n}"),
            _ => format!("excepted r{i} min {n}"),
        }
    };
    (0..size).map(conjunct).collect::<Vec<_>>().join(" and ")
}

fn growth() {
    let [small, large] = [100, 1000].map(|size| {
        let texts = [1, 2].map(|seed| wide_term(size, &mut Random(seed)));
        let [a, b] = texts.each_ref().map(|text| Description::parse(text, None).unwrap());
        let both = a.least_common_subsumer(&b);
        [time(|| Description::parse(&texts[0], None)), time(|| both.subsumes(&a)), time(|| a.least_common_subsumer(&b))]
    });
    for (name, (small, large)) in ["normal form", "subsumption", "common subsumer"].iter().zip(small.iter().zip(large))
    {
        let exponent = (large / small).log10();
        println!("{name:<16} size 100: {small:.3} ms, size 1,000: {large:.3} ms, exponent {exponent:.1}");
        assert!(exponent < 3.0);
    }
}

fn report(name: &str, mut learn: impl FnMut() -> Learned) -> f64 {
    let (Learned { terms, tested, .. }, milliseconds) = (learn(), time(learn));
    println!("{name:<44} {milliseconds:>7.1} ms, {} terms, {tested} subsumers", terms.len());
    milliseconds
}

fn descriptions() {
    let mut file = Document::parse(&format!("{}{}", simulator::THEORY, simulator::mornings(1, 1000)), None).unwrap();
    let run = |name, theory: &Theory, file: &Document| {
        assert!(report(name, || Elena::default().learn(theory, &file.instances, &mut || false)) < 1000.0);
    };
    run("1,000 mornings, with defaults", &file.theory, &file);
    run("1,000 mornings, without", &Theory::default(), &file);
    let mut random = Random(2);
    file.instances.iter_mut().for_each(|instance| instance.label = Some(random.below(2) == 0));
    run("1,000 mornings, labelled at random", &file.theory, &file);
}

fn table(flipped_percent: usize) {
    let mut random = Random(3);
    let row = |index| {
        let cells = [(); 10].map(|()| random.below(1000));
        let positive = (cells[0] < 600 && cells[1] > 300 || cells[2] > 900) != (random.below(100) < flipped_percent);
        let facts: Vec<_> = cells.iter().enumerate().map(|(column, cell)| format!("x{column} value {cell}")).collect();
        format!("{} {index}: {}\n", if positive { "positive" } else { "negative" }, facts.join(" and "))
    };
    let data = Document::parse(&(0..2000).map(row).collect::<String>(), None).unwrap().to_dataset().unwrap();
    report(&format!("2,000 rows of 10 numbers, {flipped_percent}% mislabelled"), || {
        let positive = Label::new(0).unwrap();
        Elena::default().learn_observations(&Theory::default(), &data, data.examples(), positive, &mut || false)
    });
}

fn main() {
    growth();
    descriptions();
    table(0);
    table(10);
}

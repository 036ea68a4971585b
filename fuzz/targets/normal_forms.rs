//! The laws of C-CLASSICδε's normal forms, on the terms and worlds that its tests generate.

#![no_main]

#[path = "../../alloc-ext/tests/classic/generate.rs"]
mod generate;
#[path = "../../alloc-ext/tests/classic/naive.rs"]
mod naive;
mod random {
    pub use fortalice_tests::dice::Dice as Random;
}

use fortalice_alloc::classic::{Term, Theory};
use fortalice_alloc::syntax::{self, Names};
use fortalice_tests::dice::Dice;

fn term(text: &str) -> Term {
    Term::parse(text, None).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn check_lattice(dice: &mut Dice<'_>) {
    let mut terms: Vec<_> = (0..3).map(|_| term(&generate::conjunction(dice, 3, true))).collect();
    terms.extend([Term::all([terms[0].clone(), terms[1].clone()]), terms[1].least_common_subsumer(&terms[2])]);
    for a in &terms {
        assert_eq!(term(&a.to_string()), *a, "{a}");
        for b in &terms {
            assert_eq!(b.subsumes(a), Term::all([a.clone(), b.clone()]) == *a, "{a} | {b}");
            let least = a.least_common_subsumer(b);
            assert!(least.subsumes(a) && least.subsumes(b) && least == b.least_common_subsumer(a), "{a} | {b}");
            for c in terms.iter().filter(|c| c.subsumes(b)) {
                assert!(!b.subsumes(a) || c.subsumes(a), "not transitive: {a} | {b} | {c}");
                assert!(!c.subsumes(a) || c.subsumes(&least), "not least: {a} | {b} | {c}");
            }
        }
    }
}

fn check_soundness(dice: &mut Dice<'_>) {
    let texts = [(); 2].map(|()| generate::conjunction(dice, 2, false));
    let (data, everyone) = generate::world(dice);
    let members = |expression| everyone.map(|x| naive::holds(&data, &[], &expression, x));
    let [(c, in_c), (d, in_d)] =
        texts.map(|text| (term(&text), members(syntax::parse(&text, &Names::from(&data)).unwrap())));
    assert_eq!(members(Theory::default().compile(&c)), in_c, "{c}");
    assert!(!d.subsumes(&c) || in_c.iter().zip(in_d).all(|(c, d)| !c || d), "{c} | {d}");
}

fn check_extension(dice: &mut Dice<'_>) {
    let Ok(theory) = Theory::parse(&generate::theory(dice, 1).0, None) else { return };
    let description = term(&generate::conjunction(dice, 2, false));
    assert!(description.subsumes(&theory.extend(&description)), "{description} under {theory}");
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let dice = &mut Dice::from_bytes(bytes);
    match dice.below(3) {
        0 => check_lattice(dice),
        1 => check_soundness(dice),
        _ => check_extension(dice),
    }
});

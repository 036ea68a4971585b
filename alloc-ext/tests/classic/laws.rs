use fortalice_alloc::classic::{Description, Taxonomy, Theory};
use fortalice_alloc::syntax::{self, Names};

use crate::generate::{conjunction, world};
use crate::naive::holds;
use crate::random::Random;
use crate::term;

/// Random terms, with conjunctions and subsumers of them so that many pairs are related.
fn pool(seed: u64) -> Vec<Description> {
    let mut random = Random(seed);
    let mut terms: Vec<_> = (0..12).map(|_| term(&conjunction(&mut random, 3, true))).collect();
    for _ in 0..12 {
        let (a, b) = (&terms[random.below(terms.len())], &terms[random.below(terms.len())]);
        terms.extend([Description::all([a.clone(), b.clone()]), a.least_common_subsumer(b)]);
    }
    terms
}

#[test]
fn normalising_twice_changes_nothing() {
    for once in (0..150).flat_map(pool) {
        assert_eq!(Description::all([once.clone()]), once);
        assert_eq!(term(&once.to_string()), once, "{once}");
    }
}

#[test]
fn subsumption_is_a_preorder_that_agrees_with_conjunction() {
    for terms in (0..25).map(pool) {
        for c in &terms {
            assert!(c.subsumes(c), "{c}");
            for d in &terms {
                assert_eq!(d.subsumes(c), Description::all([c.clone(), d.clone()]) == *c, "{c} | {d}");
                assert!(!d.subsumes(c) || terms.iter().all(|e| !e.subsumes(d) || e.subsumes(c)), "{c} | {d}");
            }
        }
    }
}

#[test]
fn the_least_common_subsumer_is_common_and_least() {
    for terms in (100..125).map(pool) {
        for (index, a) in terms.iter().enumerate() {
            for b in &terms[..index] {
                let least = a.least_common_subsumer(b);
                assert!(least.subsumes(a) && least.subsumes(b), "{a} | {b}");
                assert_eq!(least, b.least_common_subsumer(a));
                for other in terms.iter().filter(|other| other.subsumes(a) && other.subsumes(b)) {
                    assert!(other.subsumes(&least), "{a} | {b} | {other}");
                }
            }
        }
    }
}

#[test]
fn the_equations_of_defaults_hold() {
    let mut random = Random(3);
    for _ in 0..500 {
        let (a, b) = (conjunction(&mut random, 2, true), conjunction(&mut random, 2, true));
        assert!(term(&format!("usually ({a}) and usually ({b})")).subsumes(&term(&format!("usually ({a} and {b})"))));
        let apart = "Z and q min 2 and q only (Z and y >= 1)";
        for (left, right) in [
            (format!("{a} and usually ({a})"), a.clone()),
            (format!("excepted ({a}) and usually ({a})"), format!("excepted ({a})")),
            (format!("usually usually ({a})"), format!("usually ({a})")),
            (format!("usually ({a} and {apart})"), format!("usually ({a}) and usually ({apart})")),
            (format!("excepted usually ({a})"), format!("excepted ({a})")),
        ] {
            assert_eq!(term(&left), term(&right), "{left}");
        }
    }
    for a in ["A", "r min 2", "r value a", "r only (A and B)", "t <= 10:00", "w value \"u\""] {
        let [strict, excepted, usual] = ["", "excepted", "usually"].map(|word| term(&format!("{word} {a}")));
        assert!(!strict.subsumes(&excepted) && !excepted.subsumes(&strict) && !usual.subsumes(&term("Z")));
        assert_eq!(strict.least_common_subsumer(&excepted), usual);
    }
}

#[test]
fn connectives_interact() {
    for (left, right) in [
        ("r value a and r value b and r min 2", "r value a and r value b"),
        ("r only {a, b} and r max 5", "r only {a, b}"),
        ("r only {a, b} and r min 2", "r value a and r value b and r max 2"),
        ("r only Nothing", "r max 0"),
        ("r only (s min 2 and s max 1)", "r max 0 and r only A"),
        ("r value a and r only {b}", "Nothing"),
        ("r min 1 and r only (x > 2 and x <= 2)", "Nothing"),
        ("x >= 2 and x <= 2", "x value 2"),
        ("x some {1, 5, 9} and x > 1", "x some {9, 5}"),
        ("x only double[> 2] and x only double[< 1]", "x only {1} and x only {2}"),
    ] {
        assert_eq!(term(left), term(right), "{left}");
    }
}

#[test]
fn strict_terms_are_sound_in_small_models() {
    let (mut random, mut witnessed) = (Random(4), 0);
    for _ in 0..150 {
        let (data, everyone) = world(&mut random);
        let names = Names::from(&data);
        let texts: Vec<_> = (0..20).map(|_| conjunction(&mut random, 2, false)).collect();
        let members = |expression| everyone.map(|x| holds(&data, &[], &expression, x));
        let meanings: Vec<_> =
            texts.iter().map(|text| (term(text), members(syntax::parse(text, &names).unwrap()))).collect();
        for (c, in_c) in &meanings {
            assert_eq!(members(Theory::default().compile(c)), *in_c, "{c}");
            for (d, in_d) in meanings.iter().filter(|(d, _)| d != c && d.subsumes(c)) {
                assert!(in_c.iter().zip(in_d).all(|(c, d)| !c || *d), "{c} | {d}");
                witnessed += usize::from(in_c.contains(&true));
            }
        }
    }
    assert!(witnessed > 500, "{witnessed}");
}

#[test]
fn a_taxonomy_links_each_term_to_its_most_specific_subsumers() {
    for mut terms in (200..210).map(pool) {
        let mut taxonomy = Taxonomy::default();
        terms.iter().for_each(|term| taxonomy.insert(term.clone()));
        terms.push(Description::default());
        terms.sort();
        terms.dedup();
        for term in &terms {
            let above: Vec<_> = terms.iter().filter(|other| *other != term && other.subsumes(term)).collect();
            let nearest = above.iter().copied().filter(|a| !above.iter().any(|b| a != b && a.subsumes(b)));
            let mut parents: Vec<_> = taxonomy.parents(term).collect();
            parents.sort();
            assert_eq!(parents, nearest.collect::<Vec<_>>());
        }
    }
}

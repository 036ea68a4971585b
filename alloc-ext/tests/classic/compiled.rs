use fortalice_alloc::classic::{Description, Elena, Theory};
use fortalice_alloc::syntax::{self, Names};
use fortalice_alloc::{Axiom, Expression};

use crate::generate::{conjunction, theory, world};
use crate::naive::holds;
use crate::random::Random;
use crate::term;

#[test]
fn compiled_terms_agree_with_subsumption_on_observations() {
    let (mut random, mut exceptions) = (Random(5), 0);
    let mut elena = Elena::default();
    elena.depth = 3;
    for _ in 0..150 {
        let (data, everyone) = world(&mut random);
        let (text, conclusions) = theory(&mut random, 1);
        let Ok(theory) = Theory::parse(&text, Some(&Names::from(&data))) else { continue };
        let (axioms, descriptions) = (theory.axioms(), elena.describe(&theory, &data, &everyone));
        let mut terms: Vec<_> = (0..15).map(|_| term(&conjunction(&mut random, 2, true))).collect();
        for a in &conclusions {
            terms.extend(["usually", "excepted", "r only usually"].map(|word| term(&format!("{word} ({a})"))));
            exceptions += descriptions.iter().filter(|d| term(&format!("excepted ({a})")).subsumes(d)).count();
        }
        for term in &terms {
            let compiled = theory.compile(term);
            for (&x, description) in everyone.iter().zip(&descriptions) {
                // A description spans its fillers' numbers with a range, so it cannot prove a nested list of them.
                let (fact, proved) = (holds(&data, &axioms, &compiled, x), term.subsumes(description));
                let inexact = fact && term.to_string().contains("{0, 2}") && term.to_string().contains("only (");
                assert!(fact == proved || inexact, "{text}\n{term}\n{description}");
            }
        }
    }
    assert!(exceptions > 200, "{exceptions}");
}

#[test]
fn axioms_find_the_exceptions_that_extension_does() {
    let mut random = Random(6);
    for _ in 0..300 {
        let (data, everyone) = world(&mut random);
        let (text, conclusions) = theory(&mut random, 0);
        let theory = Theory::parse(&text, None).unwrap();
        let axioms = theory.axioms();
        for (&x, plain) in everyone.iter().zip(Elena::default().describe(&Theory::default(), &data, &everyone)) {
            let extended = theory.extend(&plain);
            for term in conclusions.iter().flat_map(|a| ["usually", "excepted"].map(|w| term(&format!("{w} ({a})")))) {
                let fact = holds(&data, &axioms, &theory.compile(&term), x);
                assert_eq!(fact, term.subsumes(&extended), "{text}\n{term}\n{plain}");
            }
        }
    }
}

#[test]
fn defaults_become_named_classes() {
    let theory = Theory::parse("default: Wings -> Flies\nincoherent: Heavy and Flies", None).unwrap();
    let show = |axiom: &Axiom| match axiom {
        Axiom::SubClass(body, name) => format!("{name}: {}", syntax::manchester(body, &Names::default())),
        other => panic!("{other:?}"),
    };
    let axioms: Vec<_> = theory.axioms().iter().map(show).collect();
    assert_eq!(axioms, ["excepted Flies: Wings and Heavy", "usually Flies: Flies or 'excepted Flies'"]);
    assert_eq!(theory.compile(&term("usually Flies")), Expression::Class("usually Flies".into()));
    assert_eq!(theory.compile(&Description::default()), Expression::Top);
}

#[test]
fn a_theory_about_data_follows_roles_backwards() {
    let (mut random, mut exceptions, mut refusals) = (Random(13), 0, 0);
    for _ in 0..400 {
        let (mut data, everyone) = world(&mut random);
        let names = Names::from(&data);
        let back = random.pick(&["min 2", "max 1", "value a", "only {a, b}", "only (x >= 1)", "only (r max 1)"]);
        let (premise, conclusion) = (random.pick(&["A", "inverse s min 1"]), format!("inverse r {back}"));
        let theory = match Theory::parse(&format!("default: {premise} -> {conclusion}"), Some(&names)) {
            Ok(theory) => theory,
            Err(error) => {
                assert!(back == "only (r max 1)" && error.message.contains("then its inverse"), "{error}");
                refusals += 1;
                continue;
            }
        };
        let axioms = theory.axioms();
        let Axiom::SubClass(excepted, _) = &axioms[0] else { panic!("{axioms:?}") };
        let expected = syntax::parse(&format!("{premise} and not ({conclusion})"), &names).unwrap();
        let labels = ["yes", "no"].map(|name| data.label(name).unwrap());
        for x in everyone {
            let is_exception = holds(&data, &[], &expected, x);
            assert_eq!(holds(&data, &[], excepted, x), is_exception, "{theory}");
            exceptions += usize::from(is_exception);
            data.add_example(x, labels[usize::from(!is_exception)]).unwrap();
        }
        let learned = Elena::default().learn_observations(&theory, &data, data.examples(), labels[0], &mut || false);
        for &(x, label) in data.examples() {
            let accepted = learned.terms.iter().any(|term| holds(&data, &axioms, &theory.compile(term), x));
            assert_eq!(accepted, label == labels[0], "{theory}{learned:?}");
        }
    }
    assert!(exceptions > 200 && refusals > 20, "{exceptions} {refusals}");
}

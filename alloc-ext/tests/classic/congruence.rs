//! Equal terms stay equal under δ and ε, at any depth.

use fortalice_alloc::classic::{Document, Term};

use crate::generate::{conjunct, conjunction};
use crate::random::Random;
use crate::term;

/// Each left side implies its right side, by the meaning of the connectives alone.
const IMPLICATIONS: [(&str, &str); 12] = [
    ("r value a and r value b", "r min 2"),
    ("r only {a, b} and r min 2", "r value a"),
    ("r value a and r max 1", "r only {a}"),
    ("r only {a, b} and r only {b, c}", "r max 1"),
    ("r only (x > 1) and r only (x < 1)", "r max 0"),
    ("{a, b} and {b, c}", "{b}"),
    ("x >= 1 and x <= 1", "x some {1, 2}"),
    ("x only {0, 1} and x only double[>= 1]", "x only {1}"),
    ("t >= 01:30 and t <= 01:30", "t value 01:30"),
    ("s min 2 and s max 1", "Z"),
    ("excepted (r value a and r value b)", "usually r min 2"),
    ("s only (r value a and r value c)", "s only usually r min 2"),
];

/// Two texts of one term: the second also states something that the first implies.
fn equal_pair(random: &mut Random) -> [String; 2] {
    let rest = conjunction(random, 1, true);
    let (text, implied) = if random.below(2) == 0 {
        let (premise, implied) = random.pick(&IMPLICATIONS);
        (format!("{premise} and {rest}"), implied.to_string())
    } else {
        let text = format!("{rest} and {}", conjunction(random, 1, true));
        let near = term(&format!("{rest} and {}", conjunct(random, 1, true)));
        let implied = term(&text).least_common_subsumer(&near).to_string();
        (text, implied)
    };
    [format!("{implied} and {text}"), text]
}

/// Puts both texts in the same place of a larger term.
fn nest(random: &mut Random, mut texts: [String; 2], connectives: &[&str]) -> [String; 2] {
    for _ in 0..=random.below(2) {
        let (connective, beside) = (random.pick(connectives), conjunct(random, 0, false));
        texts = texts.map(|text| format!("{connective} ({text}) and {beside}"));
    }
    texts
}

#[test]
fn a_default_sees_what_its_conjuncts_imply_together() {
    assert!(term("usually r min 2").subsumes(&term("usually (r value a and r value b)")));
    assert!(!term("usually r min 2").subsumes(&term("usually r value a and usually r value b")));
}

#[test]
fn equal_terms_are_equal_in_every_context() {
    let mut random = Random(11);
    for _ in 0..3000 {
        let pair = equal_pair(&mut random);
        assert_eq!(term(&pair[0]), term(&pair[1]), "{pair:?}");
        let texts = nest(&mut random, pair, &["usually", "excepted", "r only usually", "s only excepted", "r only"]);
        let [a, b] = texts.each_ref().map(|text| term(text));
        assert_eq!(a, b, "{texts:?}");
        assert!(a.subsumes(&b) && a.least_common_subsumer(&b) == a, "{texts:?}");
        assert_eq!(term(&a.to_string()), a, "{texts:?}");
    }
}

#[test]
fn a_default_implies_the_default_of_all_that_its_term_implies() {
    let mut random = Random(12);
    for _ in 0..2000 {
        let (premise, implied) = random.pick(&IMPLICATIONS);
        let rest = conjunction(&mut random, 2, true);
        let pair = [format!("{premise} and {rest}"), implied.into()];
        let texts = nest(&mut random, pair, &["usually", "r only usually"]);
        let [specific, general] = texts.each_ref().map(|text| term(text));
        assert!(general.subsumes(&specific), "{texts:?}");
        assert_eq!(general.least_common_subsumer(&specific), general, "{texts:?}");
        assert_eq!(Term::all([general, specific.clone()]), specific, "{texts:?}");
    }
}

#[test]
fn an_exception_does_not_imply_every_default() {
    let file = Document::parse("default: A -> t <= 10:00\ninstance late: A and t value 11:00", None).unwrap();
    let extended = file.theory.extend(&file.instances[0].description);
    assert!(term("usually t <= 10:00 and usually t value 11:00").subsumes(&extended));
    assert!(!term("usually Z").subsumes(&extended));
}

use fortalice_alloc::Error;
use fortalice_alloc::classic::{Document, Theory};
use fortalice_alloc::syntax::{self, Names};

use crate::generate::{conjunction, theory};
use crate::naive::holds;
use crate::random::Random;
use crate::{document, term};

#[test]
fn documents_parse_back() {
    let mut random = Random(7);
    for _ in 0..300 {
        let Ok(theory) = Theory::parse(&theory(&mut random, 2).0, None) else { continue };
        let stored = Document::new(theory, vec![term(&conjunction(&mut random, 3, true))]);
        assert_eq!(document(&stored.to_string()), stored, "{stored}");
    }
    let awkward = document(
        "\u{feff}positive 'day #1':<http://a.example/#A> and 'not' value \"10:00\"^^xsd:string # note\r\n\r\n\
         instance 2:r min 1\rnegative x-3 : Thing",
    );
    assert_eq!(awkward.instances.len(), 3);
    assert_eq!(document(&awkward.to_string()), awkward);
}

#[test]
fn errors_give_the_place_and_the_cause() {
    for (text, line, column, cause) in [
        ("# note\r\ndefault: A B", 2, 12, "expected `->`"),
        ("default: A -> usually B", 1, 15, "cannot use `usually`"),
        ("positive a: A or B", 1, 15, "cannot use `or`"),
        ("positive a: not A", 1, 13, "cannot use `not`"),
        ("positive a: r some A", 1, 20, "r only C"),
        ("positive a: A\nnegative a: B", 2, 10, "described twice"),
        ("positive a: r min 2 and r max 1", 1, 21, "contradicts itself"),
        ("positive: A", 1, 9, "name of the instance"),
        ("learned: x some (double[>= 22] or double[<= 6])", 1, 10, "union"),
        ("learned: excepted excepted excepted excepted A", 1, 37, "nested"),
        ("positive a: r only inverse r only A", 1, 20, "cannot use `inverse`"),
        ("default: inverse r min 1 -> A", 1, 10, "cannot use `inverse`"),
        ("learned: usually inverse (r) value a", 1, 18, "cannot use `inverse`"),
        ("postive a: A", 1, 1, "`positive`"),
    ] {
        let error = Document::parse(text, None).unwrap_err();
        assert!(error.message.contains(cause), "{text}: {error}");
        assert_eq!((error.line, error.column), (line, column), "{text}: {error}");
    }
    assert!(Theory::parse("positive a: A", None).unwrap_err().message.contains("only lines of a theory"));
}

#[test]
fn instances_become_facts() {
    let file = document("negative a: A and r value b and r min 3 and r only (B and x value 2)\ninstance c: x > 1");
    let data = file.to_dataset().unwrap();
    let a = data.find_individual("a").unwrap();
    let expected = syntax::parse("A and r value b and r exactly 3 (B and x value 2)", &Names::from(&data)).unwrap();
    assert!(holds(&data, &[], &expected, a));
    assert_eq!(data.examples(), [(a, data.labels().nth(1).unwrap().0)]);
    assert!(matches!(document("positive a: r min 4000000000").to_dataset(), Err(Error::TooMany { .. })));
}

#[test]
fn both_kinds_of_incoherence_add_exceptions_and_nothing_else_does() {
    let rules = Theory::parse("default: Author -> paper min 3 and Cited", None).unwrap();
    let theory = rules.merged(&Theory::parse("incoherent: Cited and Obscure", None).unwrap());
    for (description, added) in [
        ("Author and paper max 2", "excepted paper min 3"),
        ("Author and Obscure", "excepted Cited"),
        ("knows only (Author and Obscure)", "knows only excepted Cited"),
        ("Author and paper max 5", "Thing"),
        ("Obscure and paper max 2", "Thing"),
    ] {
        assert_eq!(theory.extend(&term(description)), term(&format!("{description} and {added}")));
    }
    assert!(!term("usually Cited").subsumes(&theory.extend(&term("Author and paper max 2"))));
}

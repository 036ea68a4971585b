use fortalice_alloc::syntax;

use crate::{names, parse};

const NIGHT: &str = r#"'start time' some (xsd:time[>= "22:00:00"^^xsd:time] or xsd:time[<= "06:00:00"^^xsd:time])"#;

#[test]
fn a_range_across_midnight_is_one_restriction() {
    assert_eq!(parse(NIGHT).length(), 1);
    assert_eq!(syntax::manchester(&parse(NIGHT), &names()), NIGHT);
}

#[test]
fn dl_uses_symbols() {
    let expression = parse("Male and not (inverse married some Thing or minutes > 5) and hasSibling max 1 {ann}");
    assert_eq!(syntax::dl(&expression, &names()), "Male ⊓ ¬(∃married⁻.⊤ ⊔ ∃minutes.[> 5]) ⊓ ≤1 hasSibling.{ann}");
}

#[test]
fn turtle_declares_names_and_keeps_text_as_text() {
    let expression = parse(&format!(r#"Male and minutes > 5 and {NIGHT} and season value "a\" .\n""#));
    let turtle = syntax::owl([("is <normal>", &expression)]);
    for part in [
        r#"<urn:fortalice:class#is%20%3Cnormal%3E> a owl:Class ; rdfs:label "is <normal>" ."#,
        r#"<urn:fortalice:property#start%20time> a owl:DatatypeProperty ; rdfs:label "start time" ."#,
        "<http://a.example/#Male> a owl:Class .",
        r#"xsd:minExclusive "5"^^xsd:double"#,
        r#"owl:hasValue "a\" .\u000A""#,
    ] {
        assert!(turtle.contains(part), "{part} is not in {turtle}");
    }
}

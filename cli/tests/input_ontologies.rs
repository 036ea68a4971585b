//! Ontologies: facts, axioms, imports and limits.

use std::fs;

use fortalice_alloc::{Axiom, DataRange, Dataset, Expression, Role};
use fortalice_cli::input::{Notes, limits, parse_ontology, read_ontology};
use fortalice_core::{Kind, Value};

const PREFIXES: &str = "@prefix : <x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";
const ROOT: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='x:'>";

fn turtle(body: &str) -> (Dataset, String) {
    let mut notes = Notes::new();
    (parse_ontology(format!("{PREFIXES}{body}").as_bytes(), &mut notes).unwrap(), notes.to_string())
}

fn refusal(text: &str) -> String {
    parse_ontology(text.as_bytes(), &mut Notes::new()).unwrap_err().to_string()
}

fn facts(dataset: &Dataset) -> Vec<String> {
    let name = |individual| dataset.individual_name(individual).unwrap_or("_");
    let show = |value| match value {
        Value::Link(object) => name(object).into(),
        Value::Text(text) => format!("'{}'", dataset.text_of(text).unwrap()),
        other => format!("{other:?}"),
    };
    let facts = dataset.assertions().iter();
    facts
        .map(|f| format!("{} {} {}", name(f.subject), dataset.predicate(f.predicate).unwrap().0, show(f.value)))
        .collect()
}

fn class(name: &str) -> Expression {
    Expression::Class(format!("x:{name}"))
}

fn role(name: &str, inverse: bool) -> Role {
    Role { name: format!("x:{name}"), inverse }
}

fn sub(expression: Expression, name: &str) -> Axiom {
    Axiom::SubClass(expression, format!("x:{name}"))
}

#[track_caller]
fn has_axioms(body: &str, expected: &[Axiom]) {
    let dataset = turtle(body).0;
    let axioms = dataset.axioms();
    assert!(axioms.len() == expected.len() && expected.iter().all(|axiom| axioms.contains(axiom)), "{axioms:#?}");
}

#[track_caller]
fn mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "no {part:?} in {message:?}");
    }
}

#[test]
fn kinds_follow_from_use_and_annotations_are_not_facts() {
    let (dataset, notes) = turtle(
        ":note a owl:AnnotationProperty . :size rdfs:range xsd:int . :Empty a owl:Class ; :remark 'none' .
         :a a :A ; :r [ :n '7'^^xsd:unsignedByte ] ; :at '07:30:00'^^xsd:time ; :on true ; :t 'hi'@en ; :size '3' ;
            :n 'NaN'^^xsd:double ; :note 'skip' ; rdfs:label 'skip' .",
    );
    let mut found = facts(&dataset);
    found.sort();
    let expected = [
        "_ x:n Number(7.0)",
        "x:a x:A Member",
        "x:a x:at Time(27000)",
        "x:a x:n Unknown",
        "x:a x:on Boolean(true)",
        "x:a x:r _",
        "x:a x:size Number(3.0)",
        "x:a x:t 'hi'",
    ];
    assert_eq!(found, expected);
    assert_eq!(dataset.individual_count(), 2);
    assert!(dataset.find_predicate("x:Empty", Kind::Class).is_some());
    mentions(&notes, &["`NaN` for `x:n` of `x:a`"]);
}

#[test]
fn a_definition_gives_its_sufficient_half_and_its_consequences() {
    let all = Expression::All(role("r", false), class("C").into());
    has_axioms(
        ":A owl:equivalentClass [ owl:intersectionOf (:B [ owl:onProperty :r ; owl:allValuesFrom :C ]) ] .",
        &[
            sub(Expression::and([class("B"), all]), "A"),
            sub(class("A"), "B"),
            sub(Expression::Exists(role("r", true), class("A").into()), "C"),
        ],
    );
}

#[test]
fn facets_values_and_cardinalities_are_translated() {
    let months = DataRange::Number { min: 6.0, max: 9.0_f64.next_down() };
    let count = [
        Expression::AtLeast(2, role("r", false), class("C").into()),
        Expression::AtMost(2, role("r", false), class("C").into()),
    ];
    let nominal = |name: &str| Expression::Nominal(name.into());
    has_axioms(
        "[ owl:onProperty :m ; owl:someValuesFrom [ owl:onDatatype xsd:int ;
             owl:withRestrictions ([ xsd:minInclusive 6 ] [ xsd:maxExclusive 9 ]) ] ] rdfs:subClassOf :Winter .
         [ owl:onProperty :r ; owl:qualifiedCardinality 2 ; owl:onClass :C ] rdfs:subClassOf :Pair .
         [ owl:onProperty [ owl:inverseOf :r ] ; owl:hasValue :a ] rdfs:subClassOf :Owned .
         :Few owl:oneOf (:a :b) .",
        &[
            sub(Expression::Data("x:m".into(), months), "Winter"),
            sub(Expression::and(count), "Pair"),
            sub(Expression::Exists(role("r", true), nominal("x:a").into()), "Owned"),
            sub(Expression::or([nominal("x:a"), nominal("x:b")]), "Few"),
        ],
    );
}

#[test]
fn property_axioms_and_disjointness_are_translated() {
    let disjoint = |one: &str, other: &str| Axiom::Disjoint(format!("x:{one}"), format!("x:{other}"));
    has_axioms(
        ":r rdfs:range :B ; owl:inverseOf :s . :t a owl:TransitiveProperty , owl:SymmetricProperty .
         :d a owl:DatatypeProperty ; rdfs:domain :A ; rdfs:subPropertyOf :e .
         [] a owl:AllDisjointClasses ; owl:members (:A :B) .
         owl:Nothing owl:equivalentClass [ owl:intersectionOf (:C :D) ] .",
        &[
            sub(Expression::Exists(role("r", true), Expression::Top.into()), "B"),
            Axiom::SubRole(role("r", true), "x:s".into()),
            Axiom::SubRole(role("s", true), "x:r".into()),
            Axiom::Transitive("x:t".into()),
            Axiom::SubRole(role("t", true), "x:t".into()),
            sub(Expression::Data("x:d".into(), DataRange::Any), "A"),
            Axiom::SubProperty("x:d".into(), "x:e".into()),
            disjoint("A", "B"),
            disjoint("C", "D"),
        ],
    );
}

#[test]
fn unused_and_circular_axioms_are_counted() {
    let (dataset, notes) = turtle(
        ":r a owl:FunctionalProperty . :A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B ] .
         _:loop owl:complementOf _:loop ; rdfs:subClassOf :A . :a a [ owl:complementOf :A ] .
         :C owl:unionOf _:list . _:list rdf:first :A ; rdf:rest _:list .",
    );
    assert_eq!((dataset.axioms(), dataset.assertions()), (&[][..], &[][..]));
    let kinds = "functional property (1), incomplete or circular expression (2), negative assertion (1), restriction";
    mentions(&notes, &[kinds]);
}

#[test]
fn nesting_is_flattened_before_it_is_measured() {
    let nested = |open: &str, close: &str, depth| {
        format!("{}:A{} rdfs:subClassOf :Z .", open.repeat(depth), close.repeat(depth))
    };
    assert_eq!(turtle(&nested("[ owl:unionOf (:B ", ") ]", 100)).0.axioms().len(), 1);
    mentions(&turtle(&nested("[ owl:complementOf ", " ]", Expression::DEPTH_LIMIT)).1, &["nested too deeply (1)"]);
    let endless = nested("[ owl:complementOf ", " ]", 20 * limits::NESTING);
    mentions(&refusal(&format!("{PREFIXES}{endless}")), &["nesting", "limit"]);
}

#[test]
fn shared_nodes_cannot_multiply_without_bound() {
    let steps: String = (0..60).map(|n| format!("_:n{n} owl:unionOf (_:n{0} _:n{0}) .\n", n + 1)).collect();
    let text = format!("{PREFIXES}{steps}_:n60 owl:complementOf :{} . _:n0 rdfs:subClassOf :Z .", "A".repeat(2000));
    mentions(&refusal(&text), &["class expressions", "limit"]);
}

#[test]
fn only_shared_values_become_nominals() {
    let visits: String = (0..3).map(|n| format!(":v{n} a :Visit ; :in :hall ; :by :ann ; :after :v0 .")).collect();
    let dataset = turtle(&format!("{visits} :v0 :in :attic . :hall a :Room . :attic a :Room . :ann a :Owner .")).0;
    let nominals: Vec<_> = dataset.predicates().filter(|found| found.2 == Kind::Nominal).map(|found| found.1).collect();
    assert_eq!(nominals, ["x:hall"]);
    assert!(facts(&dataset).contains(&"x:hall x:hall Member".into()) && dataset.ignored().is_empty());
}

#[test]
fn xml_may_be_latin_1_with_entities_in_single_quotes() {
    let text = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n<!DOCTYPE rdf:RDF [\n<!-- it's old -->\n<!ENTITY x 'x:'>\n\
         <!ENTITY y '&x;café'>\n]>\n{ROOT}<Room rdf:about='&y;'/></rdf:RDF>"
    );
    let bytes: Vec<u8> = text.chars().map(|character| character as u8).collect();
    assert_eq!(facts(&parse_ontology(&bytes, &mut Notes::new()).unwrap()), ["x:café x:Room Member"]);
}

#[test]
fn xml_is_bounded() {
    let entities: String = (1..30).map(|n| format!("<!ENTITY e{n} '&e{0};&e{0};'>", n - 1)).collect();
    mentions(&refusal(&format!("<!DOCTYPE r [<!ENTITY e0 'ha'>{entities}]>{ROOT}</rdf:RDF>")), &["entity", "limit"]);
    let (value, uses) = ("a".repeat(4000), "&e;".repeat(4000));
    let wide = format!("<!DOCTYPE r [<!ENTITY e '{value}'>]>{ROOT}<A><p>{uses}</p></A></rdf:RDF>");
    mentions(&refusal(&wide), &["entities expand", "limit"]);
    mentions(&refusal(&format!("<!DOCTYPE r [<!ENTITY e SYSTEM 'other.xml'>]>{ROOT}</rdf:RDF>")), &["external"]);
    mentions(&refusal(&format!("{ROOT}{}", "<A><p>".repeat(limits::NESTING))), &["nesting", "limit"]);
}

#[test]
fn errors_name_the_line_or_the_syntax() {
    mentions(&refusal(&format!("{PREFIXES}:a :b :c .\n:a nope:b :c .")), &["line 5", "Turtle"]);
    mentions(&refusal(&format!("<?xml version='1.0'?>\n{ROOT}\n<A/>\n<no:B/>\n</rdf:RDF>")), &["line 4", "RDF/XML"]);
    mentions(&refusal(&format!("{ROOT}\n<A/>")), &["line 2", "ends before"]);
    mentions(&refusal("<Ontology xmlns='http://www.w3.org/2002/07/owl#'/>"), &["OWL/XML", "Turtle"]);
    mentions(&refusal("Prefix(:=<x:>)\nOntology()"), &["functional", "Turtle"]);
    mentions(&refusal("Prefix: : <x:>\nClass: A"), &["Manchester", "Turtle"]);
}

#[test]
fn imports_are_found_locally_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, body: &str| fs::write(folder.path().join(name), format!("{PREFIXES}{body}")).unwrap();
    fs::create_dir(folder.path().join("sub dir")).unwrap();
    let catalog = "<catalog><uri name='x:listed' uri='sub%20dir/one.ttl'/></catalog>";
    fs::write(folder.path().join("catalog-v001.xml"), catalog).unwrap();
    write("main.ttl", ":main a owl:Ontology ; owl:imports :listed , <file:../old/two.ttl> , :third , :lost .");
    write("sub dir/one.ttl", "_:b a :One .");
    write("two.ttl", ":two owl:imports <main.ttl> , :third . _:b a :Two .");
    write("any name.ttl", ":third a owl:Ontology . :c a :Three .");

    let mut notes = Notes::new();
    let dataset = read_ontology(&folder.path().join("main.ttl"), &mut notes).unwrap();
    assert_eq!(facts(&dataset), ["_ x:One Member", "_ x:Two Member", "x:c x:Three Member"]);
    assert_eq!(dataset.individual_count(), 3);
    mentions(&notes.to_string(), &["main.ttl: the import `x:lost` was not found"]);
}

//! The terms of RDF and OWL that have a meaning here.

use super::graph::Node;

pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// Gives each term a constant id, so that triples can be matched against patterns.
macro_rules! terms {
    ($($constant:ident = $namespace:ident $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }
        $(pub const $constant: Node = Node(Position::$constant as u32);)*
        /// The namespace and name of each term, in the order of their ids.
        pub const TERMS: &[(&str, &str)] = &[$(($namespace, $name)),*];
    };
}

terms! {
    TYPE = RDF "type",
    FIRST = RDF "first",
    REST = RDF "rest",
    NIL = RDF "nil",
    PROPERTY = RDF "Property",
    SUB_CLASS_OF = RDFS "subClassOf",
    SUB_PROPERTY_OF = RDFS "subPropertyOf",
    DOMAIN = RDFS "domain",
    RANGE = RDFS "range",
    RDFS_CLASS = RDFS "Class",
    DATATYPE = RDFS "Datatype",
    LITERAL = RDFS "Literal",
    ONTOLOGY = OWL "Ontology",
    IMPORTS = OWL "imports",
    VERSION_IRI = OWL "versionIRI",
    CLASS = OWL "Class",
    THING = OWL "Thing",
    NOTHING = OWL "Nothing",
    NAMED_INDIVIDUAL = OWL "NamedIndividual",
    OBJECT_PROPERTY = OWL "ObjectProperty",
    DATATYPE_PROPERTY = OWL "DatatypeProperty",
    ANNOTATION_PROPERTY = OWL "AnnotationProperty",
    ONTOLOGY_PROPERTY = OWL "OntologyProperty",
    SYMMETRIC_PROPERTY = OWL "SymmetricProperty",
    TRANSITIVE_PROPERTY = OWL "TransitiveProperty",
    FUNCTIONAL_PROPERTY = OWL "FunctionalProperty",
    INVERSE_FUNCTIONAL_PROPERTY = OWL "InverseFunctionalProperty",
    ASYMMETRIC_PROPERTY = OWL "AsymmetricProperty",
    REFLEXIVE_PROPERTY = OWL "ReflexiveProperty",
    IRREFLEXIVE_PROPERTY = OWL "IrreflexiveProperty",
    ALL_DISJOINT_CLASSES = OWL "AllDisjointClasses",
    ALL_DISJOINT_PROPERTIES = OWL "AllDisjointProperties",
    NEGATIVE_PROPERTY_ASSERTION = OWL "NegativePropertyAssertion",
    EQUIVALENT_CLASS = OWL "equivalentClass",
    DISJOINT_WITH = OWL "disjointWith",
    DISJOINT_UNION_OF = OWL "disjointUnionOf",
    EQUIVALENT_PROPERTY = OWL "equivalentProperty",
    INVERSE_OF = OWL "inverseOf",
    PROPERTY_CHAIN_AXIOM = OWL "propertyChainAxiom",
    PROPERTY_DISJOINT_WITH = OWL "propertyDisjointWith",
    HAS_KEY = OWL "hasKey",
    SAME_AS = OWL "sameAs",
    DIFFERENT_FROM = OWL "differentFrom",
    MEMBERS = OWL "members",
    INTERSECTION_OF = OWL "intersectionOf",
    UNION_OF = OWL "unionOf",
    COMPLEMENT_OF = OWL "complementOf",
    ONE_OF = OWL "oneOf",
    ON_PROPERTY = OWL "onProperty",
    ON_CLASS = OWL "onClass",
    ON_DATA_RANGE = OWL "onDataRange",
    SOME_VALUES_FROM = OWL "someValuesFrom",
    ALL_VALUES_FROM = OWL "allValuesFrom",
    HAS_VALUE = OWL "hasValue",
    HAS_SELF = OWL "hasSelf",
    CARDINALITY = OWL "cardinality",
    MIN_CARDINALITY = OWL "minCardinality",
    MAX_CARDINALITY = OWL "maxCardinality",
    QUALIFIED_CARDINALITY = OWL "qualifiedCardinality",
    MIN_QUALIFIED_CARDINALITY = OWL "minQualifiedCardinality",
    MAX_QUALIFIED_CARDINALITY = OWL "maxQualifiedCardinality",
    ON_DATATYPE = OWL "onDatatype",
    WITH_RESTRICTIONS = OWL "withRestrictions",
    TOP_OBJECT_PROPERTY = OWL "topObjectProperty",
    TOP_DATA_PROPERTY = OWL "topDataProperty",
    MIN_INCLUSIVE = XSD "minInclusive",
    MIN_EXCLUSIVE = XSD "minExclusive",
    MAX_INCLUSIVE = XSD "maxInclusive",
    MAX_EXCLUSIVE = XSD "maxExclusive",
    RULE = SWRL "Imp",
}

/// Whether the IRI belongs to the languages themselves, and so names none of the user's things.
pub fn is_reserved(iri: &str) -> bool {
    [RDF, RDFS, OWL, XSD, SWRL].iter().any(|namespace| iri.starts_with(namespace))
}

/// Whether the IRI is from a vocabulary that files use for annotations without declaring it.
pub fn is_metadata(iri: &str) -> bool {
    const NAMESPACES: [&str; 4] = [
        "http://purl.org/dc/",
        "http://www.w3.org/2004/02/skos/core#",
        "http://www.geneontology.org/formats/oboInOwl#",
        "http://protege.stanford.edu/",
    ];
    NAMESPACES.iter().any(|namespace| iri.starts_with(namespace))
}

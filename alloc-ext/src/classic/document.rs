//! `.classic` files: one rule, incoherence, instance or learned term a line.

use alloc::{string::String, vec::Vec};
use core::fmt;

use fortalice_core::Kind;
use hashbrown::HashMap;

use super::read::Reader;
use super::{Description, Theory};
use crate::heap::{Grow, TryClone, insert, string};
use crate::syntax::lexer::Token;
use crate::syntax::literal::excerpt;
use crate::syntax::parser::Parser;
use crate::syntax::tree::{Shape, Tree};
use crate::syntax::{Fault, Names, ParseError, Parsed};
use crate::{Dataset, Error};

/// The content of a `.classic` file. [`Display`](fmt::Display) writes text that parses back to an equal one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The `default:` and `incoherent:` lines.
    pub theory: Theory,
    /// The `learned:` lines: the disjuncts of a definition.
    pub terms: Vec<Description>,
    /// The `positive`, `negative` and `instance` lines, in order.
    pub instances: Vec<Instance>,
}

/// Something known by its description, which may be incomplete.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Its name.
    pub name: String,
    /// Whether it is a positive example, if it is an example at all.
    pub label: Option<bool>,
    /// What is known of it, before extension.
    pub description: Description,
}

impl Instance {
    /// An instance with these fields.
    pub fn new(name: impl Into<String>, label: Option<bool>, description: Description) -> Self {
        Self { name: name.into(), label, description }
    }
}

impl Document {
    /// A learned definition with the theory that it needs, for storing.
    pub fn new(theory: Theory, terms: Vec<Description>) -> Self {
        Self { theory, terms, instances: Vec::new() }
    }

    /// Reads a file. Names resolve against `names`, or without it are taken as written.
    ///
    /// # Errors
    ///
    /// Those of [`Description::parse`], an unknown kind of line, an instance named twice, and a rule or description that
    /// contradicts itself.
    pub fn parse(text: &str, names: Option<&Names>) -> Result<Self, ParseError> {
        read(text, names, false).map_err(|fault| fault.locate(text))
    }
}

impl Theory {
    /// Reads a `.classic` file that has only `default:` and `incoherent:` lines.
    ///
    /// With the `names` of a data set, rules may use `inverse`. Such a theory is for observations only: on
    /// descriptions, [`extend`](Self::extend) takes a role and its inverse to be unrelated.
    ///
    /// # Errors
    ///
    /// Those of [`Document::parse`], and any other kind of line.
    pub fn parse(text: &str, names: Option<&Names>) -> Result<Self, ParseError> {
        read(text, names, true).map(|document| document.theory).map_err(|fault| fault.locate(text))
    }
}

/// [`Theory::parse`] with a data set's names. The outer error is a full heap, which C callers must be told of.
pub fn parse_theory(text: &str, dataset: &Dataset) -> Result<Result<Theory, ParseError>, Error> {
    Ok(match read(text, Some(&Names::of(dataset)?), true) {
        Ok(document) => Ok(document.theory),
        Err(fault) => Err(fault.try_locate(text)?),
    })
}

fn read(text: &str, names: Option<&Names>, theory_only: bool) -> Parsed<Document> {
    let mut draft = Draft::default();
    let rules = if theory_only && names.is_some() { Reader::OBSERVED } else { Reader::STRICT };
    let mut start = 0;
    for line in text.split(['\n', '\r']) {
        let mut parser = Parser::new(text, start..start + line.len(), true, names)?;
        start += line.len() + 1;
        if *parser.peek(0) != Token::End {
            draft.line(&mut parser, rules, theory_only)?;
        }
    }
    Ok(Document {
        theory: Theory::new(draft.rules, draft.incoherences)?,
        terms: draft.terms,
        instances: draft.instances,
    })
}

#[derive(Default)]
struct Draft {
    rules: Vec<(Description, Description)>,
    incoherences: Vec<Description>,
    terms: Vec<Description>,
    instances: Vec<Instance>,
    taken: HashMap<String, ()>,
}

impl Draft {
    fn line(&mut self, parser: &mut Parser<'_>, rules: Reader, theory_only: bool) -> Parsed<()> {
        let labels = [("positive", Some(true)), ("negative", Some(false)), ("instance", None)];
        if parser.eat("default") {
            parser.expect(":")?;
            let premise = coherent(rules, &parser.union()?, "premise")?;
            parser.expect("->")?;
            self.conclude(rules, &premise, &rest(parser)?)
        } else if parser.eat("incoherent") {
            parser.expect(":")?;
            Ok(self.incoherences.try_push(rules.term(&rest(parser)?)?)?)
        } else if theory_only {
            Err(parser.expected("`default:` or `incoherent:`, the only lines of a theory"))
        } else if parser.eat("learned") {
            parser.expect(":")?;
            Ok(self.terms.try_push(Reader::DEFAULTS.term(&rest(parser)?)?)?)
        } else if let Some((_, label)) = labels.into_iter().find(|(keyword, _)| parser.eat(keyword)) {
            self.instance(parser, label)
        } else {
            Err(parser.expected("`default:`, `incoherent:`, `positive`, `negative`, `instance` or `learned:`"))
        }
    }

    /// Makes a rule of each conjunct, so that contradicting one does not excuse the others.
    fn conclude(&mut self, rules: Reader, premise: &Description, conclusion: &Tree) -> Parsed<()> {
        if let Shape::And(conjuncts) = &conclusion.shape {
            return conjuncts.iter().try_for_each(|conjunct| self.conclude(rules, premise, conjunct));
        }
        Ok(self.rules.try_push((premise.try_clone()?, coherent(rules, conclusion, "conclusion")?))?)
    }

    fn instance(&mut self, parser: &mut Parser<'_>, label: Option<bool>) -> Parsed<()> {
        let name = match parser.peek(0) {
            Token::Word(name) | Token::Number(name) | Token::Iri(name) => string(name)?,
            Token::Quoted(name) if !name.is_empty() => string(name)?,
            _ => return Err(parser.expected("the name of the instance")),
        };
        if insert(&mut self.taken, string(&name)?, ())?.is_some() {
            return Err(Fault::new(parser.at(), format_args!("`{}` is described twice", excerpt(&name))));
        }
        parser.advance();
        parser.expect(":")?;
        let description = coherent(Reader::DEFAULTS, &rest(parser)?, "description")?;
        Ok(self.instances.try_push(Instance { name, label, description })?)
    }
}

fn rest(parser: &mut Parser<'_>) -> Parsed<Tree> {
    let tree = parser.union()?;
    parser.finish().map(|()| tree)
}

fn coherent(reader: Reader, tree: &Tree, what: &str) -> Parsed<Description> {
    let term = reader.term(tree)?;
    if term.bottom {
        let hint = "check its counts and bounds, and that no data property has two values";
        return Err(Fault::new(tree.at, format_args!("this {what} contradicts itself; {hint}")));
    }
    Ok(term)
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.theory.fmt(f)?;
        self.terms.iter().try_for_each(|term| writeln!(f, "learned: {term}"))?;
        self.instances.iter().try_for_each(|Instance { name, label, description }| {
            let keyword = label.map_or("instance", |positive| if positive { "positive" } else { "negative" });
            writeln!(f, "{keyword} {}: {description}", Names::default().shortest(name, Kind::Nominal))
        })
    }
}

//! The grammar of class expressions.

use alloc::{string::String, vec::Vec};
use core::{fmt::Display, ops::Range};

use fortalice_core::Kind;

use super::lexer::{Token, tokens};
use super::names::{KEYWORDS, Kinds, Sort};
use super::tree::{Quantifier, Shape, Tree};
use super::{Fault, Names, ParseError, Parsed};
use crate::heap::{Collect, Grow, boxed, string};
use crate::{DataRange, Expression, Role};

/// Reads a class expression in Manchester syntax.
///
/// Besides the standard forms, `x >= 4.5` stands for `x some xsd:double[>= 4.5]`, and likewise `>`, `<=`, `<` and `=`.
/// A time of day can be written `"22:00"`. All numeric datatypes mean the same numbers. `only` over a property that
/// holds texts assumes that it has at most one value.
///
/// # Errors
///
/// Bad syntax, a name that is unknown or ambiguous, a value that the property cannot hold, or nesting deeper than
/// [`Expression::DEPTH_LIMIT`].
pub fn parse(text: &str, names: &Names) -> Result<Expression, ParseError> {
    expression(text, Some(names)).map_err(|fault| fault.locate(text))
}

pub(super) fn expression(text: &str, names: Option<&Names>) -> Parsed<Expression> {
    let mut parser = Parser::new(text, 0..text.len(), false, names)?;
    let start = parser.at();
    let tree = parser.union()?;
    parser.finish()?;
    let expression = tree.expression()?;
    if expression.depth() > Expression::DEPTH_LIMIT { Err(too_deep(start)) } else { Ok(expression) }
}

pub(crate) fn too_deep(at: usize) -> Fault {
    Fault::new(at, format_args!("nested more than {} levels deep", Expression::DEPTH_LIMIT))
}

pub(crate) struct Parser<'a> {
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
    /// Without names, any name is taken as written, and its use gives its kind.
    names: Option<&'a Names>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str, span: Range<usize>, heading: bool, names: Option<&'a Names>) -> Parsed<Self> {
        Ok(Self { tokens: tokens(text, span, heading)?, next: 0, depth: 0, names })
    }

    pub(crate) fn peek(&self, ahead: usize) -> &Token<'a> {
        self.tokens.get(self.next + ahead).map_or(&Token::End, |(_, token)| token)
    }

    pub(crate) fn at(&self) -> usize {
        self.tokens[self.next].0
    }

    pub(crate) fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// Takes the keyword or symbol, if it comes next.
    pub(crate) fn eat(&mut self, wanted: &str) -> bool {
        let found = matches!(self.peek(0), Token::Word(text) | Token::Symbol(text) if *text == wanted);
        if found {
            self.advance();
        }
        found
    }

    pub(crate) fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(format_args!("`{wanted}`"))) }
    }

    pub(crate) fn expected(&self, what: impl Display) -> Fault {
        Fault::new(self.at(), format_args!("expected {what}, found {}", self.peek(0).describe()))
    }

    pub(crate) fn finish(&self) -> Parsed<()> {
        if *self.peek(0) == Token::End { Ok(()) } else { Err(self.expected("`and`, `or` or the end")) }
    }

    /// Bounds recursion. Each level of an expression may take a bracket too.
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > 2 * Expression::DEPTH_LIMIT + 2 {
            return Err(too_deep(self.at()));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    pub(crate) fn union(&mut self) -> Parsed<Tree> {
        self.chain(&["or"], Self::intersection, Shape::Or)
    }

    fn intersection(&mut self) -> Parsed<Tree> {
        self.chain(&["and", "that"], Self::unary, Shape::And)
    }

    fn chain(
        &mut self,
        operators: &[&str],
        operand: fn(&mut Self) -> Parsed<Tree>,
        shape: fn(Vec<Tree>) -> Shape,
    ) -> Parsed<Tree> {
        let first = operand(self)?;
        let (at, mut operands) = (self.at(), Vec::new());
        while operators.iter().any(|operator| self.eat(operator)) {
            operands.try_push(operand(self)?)?;
        }
        if operands.is_empty() {
            return Ok(first);
        }
        Ok(Tree { at, shape: shape([first].into_iter().chain(operands).try_vec()?) })
    }

    fn unary(&mut self) -> Parsed<Tree> {
        self.nested(|parser| {
            let at = parser.at();
            if parser.eat("(") {
                let inner = parser.union()?;
                return parser.expect(")").map(|()| inner);
            }
            Ok(Tree { at, shape: parser.primary()? })
        })
    }

    fn primary(&mut self) -> Parsed<Shape> {
        let prefixes = [("not", Shape::Not as fn(_) -> _), ("usually", Shape::Usually), ("excepted", Shape::Excepted)];
        if let Some((_, shape)) = prefixes.into_iter().find(|(keyword, _)| self.eat(keyword)) {
            return Ok(shape(boxed(self.unary()?)?));
        }
        if self.eat("{") {
            return self.list("}", |parser| Ok(parser.name(Sort::Individual)?.0)).map(Shape::OneOf);
        }
        if self.eat("inverse") {
            let bracketed = self.eat("(");
            let at = self.at();
            let (name, kinds) = self.name(Sort::Property)?;
            if !kinds.has(Kind::Role) {
                return Err(Fault::new(at, "only a property that links individuals has an inverse"));
            }
            if bracketed {
                self.expect(")")?;
            }
            return self.role_restriction(Role { name, inverse: true });
        }
        if let Token::Word("some" | "only" | "value" | "min" | "max" | "exactly")
        | Token::Symbol("<" | "<=" | ">" | ">=" | "=") = self.peek(1)
        {
            let (name, kinds) = self.name(Sort::Property)?;
            let data = !kinds.has(Kind::Role) || (kinds.has_data() && self.data_follows());
            return if data { self.data_restriction(name, kinds) } else { self.role_restriction(Role::named(name)) };
        }
        let constant = match self.peek(0) {
            Token::Word("Thing" | "owl:Thing") | Token::Iri("http://www.w3.org/2002/07/owl#Thing") => Shape::Top,
            Token::Word("Nothing" | "owl:Nothing") | Token::Iri("http://www.w3.org/2002/07/owl#Nothing") => {
                Shape::Bottom
            }
            _ => return Ok(Shape::Class(self.name(Sort::Class)?.0)),
        };
        self.advance();
        Ok(constant)
    }

    /// One or more items between commas, and the closing symbol.
    pub(super) fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = [item(self)?].try_vec()?;
        while self.eat(",") {
            items.try_push(item(self)?)?;
        }
        self.expect(close).map(|()| items)
    }

    fn name(&mut self, sort: Sort) -> Parsed<(String, Kinds)> {
        let token = self.peek(0);
        let written = match token {
            Token::Word(word) if !KEYWORDS.contains(word) => *word,
            Token::Iri(text) => text,
            Token::Number(text) if sort == Sort::Individual => text,
            Token::Quoted(name) => name,
            _ => return Err(self.expected(format_args!("the name of {}", sort.with_article()))),
        };
        let resolved = match self.names {
            None => (string(written)?, Kinds::OPEN),
            Some(names) => match names.resolve(written, token, sort)? {
                Ok((name, kinds)) => (string(name)?, *kinds),
                Err(message) => {
                    let spaced = matches!(self.peek(1), Token::Word(next) if !KEYWORDS.contains(next));
                    let hint = if spaced { " (a name with spaces needs 'single quotes')" } else { "" };
                    return Err(Fault::new(self.at(), format_args!("{message}{hint}")));
                }
            },
        };
        self.advance();
        Ok(resolved)
    }

    fn quantifier(&mut self) -> Parsed<Quantifier> {
        if self.eat("some") {
            return Ok(Quantifier::Some);
        }
        if self.eat("only") {
            return Ok(Quantifier::Only);
        }
        let counted = match self.peek(0) {
            Token::Word("min") => Quantifier::Min,
            Token::Word("max") => Quantifier::Max,
            Token::Word("exactly") => Quantifier::Exactly,
            _ => return Err(self.expected("`some`, `only`, `value`, `min`, `max` or `exactly`")),
        };
        self.advance();
        let count = if let Token::Number(digits) = self.peek(0) { digits.parse().ok() } else { None };
        let count = count.ok_or_else(|| self.expected("a whole number from 0 to 4294967295"))?;
        self.advance();
        Ok(counted(count))
    }

    fn role_restriction(&mut self, role: Role) -> Parsed<Shape> {
        let at = self.at();
        if self.eat("value") || self.eat("=") {
            let shape = Shape::OneOf([self.name(Sort::Individual)?.0].try_vec()?);
            return Ok(Shape::Restriction(Quantifier::Some, role, boxed(Tree { at, shape })?));
        }
        let quantifier = self.quantifier()?;
        let unqualified = !matches!(quantifier, Quantifier::Some | Quantifier::Only) && self.operand_ends();
        let filler = if unqualified { Tree { at, shape: Shape::Top } } else { self.unary()? };
        Ok(Shape::Restriction(quantifier, role, boxed(filler)?))
    }

    fn operand_ends(&self) -> bool {
        matches!(self.peek(0), Token::End | Token::Word("and" | "or" | "that") | Token::Symbol(")" | "->"))
    }

    fn data_restriction(&mut self, property: String, kinds: Kinds) -> Parsed<Shape> {
        let at = self.at();
        if self.eat("value") || self.eat("=") {
            return Ok(Shape::SomeData(property, [self.literal(kinds, None)?].try_vec()?));
        }
        if matches!(self.peek(0), Token::Symbol(_)) {
            return Ok(Shape::SomeData(property, [self.comparison(kinds, None)?].try_vec()?));
        }
        let quantifier = self.quantifier()?;
        let unqualified = !matches!(quantifier, Quantifier::Some | Quantifier::Only) && self.operand_ends();
        let ranges = if unqualified { [DataRange::Any].try_vec()? } else { self.data_range(kinds)? };
        match quantifier {
            Quantifier::Some | Quantifier::Min(1) => Ok(Shape::SomeData(property, ranges)),
            Quantifier::Only => Ok(Shape::OnlyData(property, kinds, ranges)),
            Quantifier::Max(0) | Quantifier::Exactly(0) => {
                Ok(Shape::Not(boxed(Tree { at, shape: Shape::SomeData(property, ranges) })?))
            }
            _ => Err(Fault::new(at, "data values cannot be counted; to bound a value, write `>=` or `<=`")),
        }
    }
}

//! Splits Manchester syntax into tokens.

use alloc::{string::String, vec::Vec};
use core::{fmt::Display, ops::Range};

use super::display::written;
use super::literal::{excerpt, parse_number, parse_time};
use super::names::is_iri_char;
use super::{Fault, Parsed};
use crate::heap::{Grow, push_str, string};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    /// A keyword, a bare name or `prefix:local`.
    Word(&'a str),
    Iri(&'a str),
    Quoted(String),
    Text(String),
    Number(&'a str),
    Symbol(&'static str),
    End,
}

const SYMBOLS: [&str; 15] = ["->", "^^", "<=", ">=", "<", ">", "=", "(", ")", "{", "}", "[", "]", ",", ":"];

impl Token<'_> {
    /// How an error message refers to the token.
    pub(crate) fn describe(&self) -> impl Display {
        written(move |f| match self {
            Self::Word(text) | Self::Number(text) | Self::Symbol(text) => write!(f, "`{}`", excerpt(text)),
            Self::Iri(iri) => write!(f, "`<{}>`", excerpt(iri)),
            Self::Quoted(name) => write!(f, "`'{}'`", excerpt(name)),
            Self::Text(text) => write!(f, "`\"{}\"`", excerpt(text)),
            Self::End => f.write_str("nothing"),
        })
    }
}

/// The tokens of `text[span]` with their offsets, ending in [`Token::End`].
///
/// With `heading`, the first colon closes a heading such as `positive e1:` and is never part of a word.
pub(crate) fn tokens(text: &str, span: Range<usize>, mut heading: bool) -> Parsed<Vec<(usize, Token<'_>)>> {
    let mut found = Vec::new();
    let (mut at, mut end) = (span.start, span.start);
    while let Some(c) = text[at..span.end].chars().next() {
        let rest = &text[at..span.end];
        if c.is_whitespace() || c == '\u{feff}' {
            at += c.len_utf8();
        } else if c == '#' {
            at += rest.find(['\n', '\r']).unwrap_or(rest.len());
        } else {
            let (token, length) = token(rest, at, c, heading)?;
            heading &= token != Token::Symbol(":");
            found.try_push((at, token))?;
            at += length;
            end = at;
        }
    }
    found.try_push((end, Token::End))?;
    Ok(found)
}

fn token(rest: &str, at: usize, first: char, heading: bool) -> Parsed<(Token<'_>, usize)> {
    let second = rest[first.len_utf8()..].chars().next().unwrap_or(' ');
    match first {
        '\'' => return quoted(rest, at, first).map(|(name, length)| (Token::Quoted(name), length)),
        '"' => return quoted(rest, at, first).map(|(text, length)| (Token::Text(text), length)),
        '<' if second.is_ascii_alphabetic() => {
            let length = rest[1..].find(|c| !is_iri_char(c)).map_or(rest.len(), |length| length + 1);
            if !rest[length..].starts_with('>') {
                return Err(Fault::new(at, "this IRI has no closing `>`"));
            }
            return Ok((Token::Iri(&rest[1..length]), length + 1));
        }
        '≤' => return Ok((Token::Symbol("<="), first.len_utf8())),
        '≥' => return Ok((Token::Symbol(">="), first.len_utf8())),
        '‘' | '’' | '“' | '”' => {
            return Err(Fault::new(at, "use straight quotes: ' around a name, \" around a text"));
        }
        _ => {}
    }
    let signed = matches!(first, '-' | '+' | '.') && (second.is_ascii_digit() || second == '.');
    if is_word_char(first) || signed || (first == ':' && !heading && is_word_char(second)) {
        let word = word(rest, heading);
        let token = match (parse_number(word), parse_time(word)) {
            (Some(_), _) => Token::Number(word),
            (_, Some(_)) => Token::Text(string(word)?),
            _ => Token::Word(word),
        };
        return Ok((token, word.len()));
    }
    match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
        Some(symbol) => Ok((Token::Symbol(symbol), symbol.len())),
        None => Err(Fault::new(
            at,
            format_args!("unexpected `{}`; a name that contains it needs 'single quotes'", first.escape_debug()),
        )),
    }
}

pub(super) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn word(rest: &str, heading: bool) -> &str {
    let ends = |&(at, c): &(usize, char)| match c {
        '-' => rest[at..].starts_with("->"),
        '+' => !rest[..at].ends_with(['e', 'E']),
        ':' => heading,
        _ => c != '.' && !is_word_char(c),
    };
    &rest[..rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(at, _)| at)]
}

fn quoted(rest: &str, at: usize, quote: char) -> Parsed<(String, usize)> {
    let bad_escape = || Fault::new(at, r#"bad escape; use \\, \', \", \n, \r, \t or \u{…}"#);
    let mut content = String::new();
    let mut chars = rest[1..].chars();
    while let Some(c) = chars.next() {
        let c = match c {
            '\\' => escaped(&mut chars).ok_or_else(bad_escape)?,
            _ if c == quote => return Ok((content, rest.len() - chars.as_str().len())),
            _ => c,
        };
        push_str(&mut content, c.encode_utf8(&mut [0; 4]))?;
    }
    Err(Fault::new(at, format_args!("this {quote} is never closed")))
}

fn escaped(chars: &mut core::str::Chars<'_>) -> Option<char> {
    match chars.next()? {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'u' => {
            let (digits, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
            *chars = rest.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        c @ ('\\' | '\'' | '"') => Some(c),
        _ => None,
    }
}

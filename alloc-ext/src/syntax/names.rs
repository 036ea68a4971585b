//! Maps what users write to complete names, and complete names to their shortest form.

use alloc::{format, string::String, vec::Vec};

use fortalice_core::Kind;
use hashbrown::HashMap;

use super::lexer::{Token, is_word_char};
use super::literal::{excerpt, is_unprintable, quote};
use crate::Dataset;

/// The names that an expression may use.
///
/// A user can write a name in full (`<http://example.org/home#Kitchen>`, `minutes`, `'start time'`), and an IRI also
/// by its local part (`Kitchen`, `home:Kitchen`) if no other name in that position shares it. Printers use the shortest
/// of these forms, and write a name that is not listed in full.
#[derive(Clone, Debug, Default)]
pub struct Names {
    entries: Vec<(String, Kinds)>,
    by_name: HashMap<String, usize>,
    by_local: HashMap<String, Vec<usize>>,
}

/// The position of a name in an expression. Names in different positions never clash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Class,
    Individual,
    Property,
}

/// A set of [`Kind`]s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Kinds(u8);

impl Kinds {
    /// What a name can be when nothing is declared.
    pub(super) const OPEN: Self = Self(u8::MAX);

    pub(super) fn has(self, kind: Kind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }

    pub(super) fn has_data(self) -> bool {
        [Kind::Boolean, Kind::Number, Kind::Time, Kind::Text].into_iter().any(|kind| self.has(kind))
    }

    fn suits(self, sort: Sort) -> bool {
        match sort {
            Sort::Class => self.has(Kind::Class),
            Sort::Individual => self.has(Kind::Nominal),
            Sort::Property => self.has(Kind::Role) || self.has_data(),
        }
    }
}

impl Sort {
    pub(super) fn with_article(self) -> String {
        format!("{} {}", if self == Self::Individual { "an" } else { "a" }, self.noun())
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Class => "class",
            Self::Individual => "individual",
            Self::Property => "property",
        }
    }
}

impl Names {
    /// The complete names of predicates, with their kinds, and of individuals. One name can have several kinds.
    pub fn new<'a>(
        predicates: impl IntoIterator<Item = (&'a str, Kind)>,
        individuals: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let mut names = Self::default();
        for (name, kind) in predicates.into_iter().chain(individuals.into_iter().map(|name| (name, Kind::Nominal))) {
            let index = *names.by_name.entry_ref(name).or_insert(names.entries.len());
            if index == names.entries.len() {
                names.entries.push((name.into(), Kinds(0)));
                if let Some(local) = local_part(name) {
                    names.by_local.entry_ref(local).or_default().push(index);
                }
            }
            names.entries[index].1.0 |= 1 << kind as u8;
        }
        names
    }

    /// The shortest way to write a complete name in Manchester syntax, quoted if it must be.
    ///
    /// For an individual, the kind is [`Kind::Nominal`].
    pub fn shortest(&self, name: &str, kind: Kind) -> String {
        let short = self.short(name, kind);
        if is_iri(short) {
            format!("<{short}>")
        } else if is_bare(short) {
            short.into()
        } else {
            quote(short, '\'')
        }
    }

    /// The local part of the name if that identifies it, or else the name.
    pub(super) fn short<'a>(&self, name: &'a str, kind: Kind) -> &'a str {
        let sort = match kind {
            Kind::Class => Sort::Class,
            Kind::Nominal => Sort::Individual,
            _ => Sort::Property,
        };
        let identifies = |local: &&str| {
            let mut sharing = self.with_local(local, sort);
            self.exact(local, sort).is_none() && sharing.next().is_some_and(|e| e.0 == name) && sharing.next().is_none()
        };
        local_part(name).filter(identifies).unwrap_or(name)
    }

    fn exact(&self, name: &str, sort: Sort) -> Option<&(String, Kinds)> {
        self.by_name.get(name).map(|&index| &self.entries[index]).filter(|entry| entry.1.suits(sort))
    }

    fn with_local<'a>(&'a self, local: &str, sort: Sort) -> impl Iterator<Item = &'a (String, Kinds)> + use<'a> {
        let sharing = self.by_local.get(local).into_iter().flatten();
        sharing.map(|&index| &self.entries[index]).filter(move |entry| entry.1.suits(sort))
    }

    /// The complete name that `written`, the text of `token`, stands for.
    pub(super) fn resolve(&self, written: &str, token: &Token<'_>, sort: Sort) -> Result<(String, Kinds), String> {
        if let Some(entry) = self.exact(written, sort) {
            return Ok(entry.clone());
        }
        let local = match token {
            Token::Word(word) => word.split_once(':').map_or(written, |(_, local)| local),
            _ => written,
        };
        let mut sharing = self.with_local(local, sort).filter(|_| !matches!(token, Token::Iri(_)));
        match (sharing.next(), sharing.next()) {
            (Some(entry), None) => Ok(entry.clone()),
            (Some((one, _)), Some((other, _))) => {
                Err(format!("{} is ambiguous: write <{}> or <{}>", token.describe(), excerpt(one), excerpt(other)))
            }
            _ => Err(self.unknown(local, token, sort)),
        }
    }

    fn unknown(&self, written: &str, token: &Token<'_>, sort: Sort) -> String {
        let known = |&other: &Sort| {
            other != sort && (self.exact(written, other).is_some() || self.with_local(written, other).next().is_some())
        };
        let unknown = format!("unknown {} {}", sort.noun(), token.describe());
        match [Sort::Property, Sort::Class, Sort::Individual].into_iter().find(known) {
            Some(Sort::Property) if sort == Sort::Class => {
                format!("{} is a property: follow it with `some`, `only`, `value` or a comparison", token.describe())
            }
            Some(Sort::Individual) => format!("{unknown}; it is an individual, so use `value` or {{braces}}"),
            Some(other) => format!("{unknown}; it is a {}", other.noun()),
            None => match self.nearest(written, sort) {
                Some(nearest) => format!("{unknown}; did you mean `{}`?", excerpt(&nearest)),
                None => unknown,
            },
        }
    }

    fn nearest(&self, written: &str, sort: Sort) -> Option<String> {
        let letters = |name: &str| -> Vec<char> {
            local_part(name).unwrap_or(name).chars().flat_map(char::to_lowercase).take(64).collect()
        };
        let wanted = letters(written);
        let candidates = self.entries.iter().filter(|entry| entry.1.suits(sort));
        let (distance, name) = candidates.map(|(name, _)| (edit_distance(&wanted, &letters(name)), name)).min()?;
        let kind = match sort {
            Sort::Class => Kind::Class,
            Sort::Individual => Kind::Nominal,
            Sort::Property => Kind::Role,
        };
        (distance <= wanted.len().div_ceil(2)).then(|| self.shortest(name, kind))
    }
}

impl From<&Dataset> for Names {
    fn from(dataset: &Dataset) -> Self {
        let predicates = dataset.predicates().map(|(_, name, kind)| (name, kind));
        Self::new(predicates, dataset.named_individuals().map(|(_, name)| name))
    }
}

fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = core::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = core::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

pub(super) fn is_iri_char(c: char) -> bool {
    !(c.is_whitespace() || is_unprintable(c) || "<>\"{}|^`\\".contains(c))
}

/// Whether the name is an absolute IRI. A column called `time:start` is not.
pub(super) fn is_iri(name: &str) -> bool {
    name.split_once(':').is_some_and(|(scheme, rest)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
            && (rest.starts_with("//") || matches!(scheme, "urn" | "file" | "mailto"))
            && rest.chars().all(is_iri_char)
    })
}

fn local_part(name: &str) -> Option<&str> {
    let start = name.rfind('#').or_else(|| name.rfind('/')).or_else(|| name.rfind(':'))?;
    Some(&name[start + 1..]).filter(|local| !local.is_empty() && is_iri(name) && !is_iri(local))
}

/// The words that cannot be bare names here.
pub(super) const KEYWORDS: [&str; 17] = [
    "and", "or", "not", "that", "some", "only", "value", "min", "max", "exactly", "inverse", "true", "false", "Thing",
    "Nothing", "usually", "excepted",
];

fn is_bare(name: &str) -> bool {
    // The OWL API has a few more keywords, and ignores their case.
    let mut reserved = KEYWORDS.iter().chain(&["self", "inv", "onlysome"]);
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| is_word_char(c) || c == '-')
        && !reserved.any(|keyword| keyword.eq_ignore_ascii_case(name))
}

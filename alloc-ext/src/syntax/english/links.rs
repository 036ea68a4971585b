//! Says what a role leads to, with the role's own name as a noun or a relation where its words allow.

use alloc::{format, string::String};

use fortalice_core::Kind;

use super::clause::{Amount, Clause, NONE, SOME};
use super::test::Test;
use super::words::{self, plain, plural, with_article};
use super::{Phrase, Subject, Writer};
use crate::syntax::names::{Sort, is_iri};
use crate::{DataRange, Role};

impl Writer<'_> {
    pub(super) fn link(self, subject: Subject, role: &Role, amount: Amount, filler: &Clause<'_>) -> Phrase {
        let is_plural = !matches!(amount, SOME | NONE | Amount::AtMost(1) | Amount::Between(1, 1));
        let inner = if is_plural { Subject::Several } else { Subject::One };
        let short = self.names.short(&role.name, Kind::Role);
        let is_bare = *filler == Clause::Constant(true);
        let head = match (self.noun(&role.name, Kind::Role), role.inverse) {
            (Some(noun), false) => {
                let head = format!("{} {}", subject.has(), counted(amount, &noun, is_plural, " those"));
                match self.own_value(&noun, filler).map(Test::inside) {
                    Some(values) if amount == SOME => return values.after(&format!("{} is", subject.its(&noun))),
                    Some(values) => return values.after(&format!("{head} {}", inner.is())),
                    None => head,
                }
            }
            (Some(noun), true) => format!("{} {} of {}", subject.is(), with_article(&noun), things(amount, is_plural)),
            (None, inverse) => match words::relation(short).filter(|_| !inverse) {
                Some(relation) => format!("{} {relation} {}", subject.is(), things(amount, is_plural)),
                None => {
                    let links = counted(amount, &format!("{} link", plain(short)), is_plural, "");
                    let (way, end) =
                        (if inverse { "from" } else { "to" }, if is_plural { "things" } else { "something" });
                    let tail = if is_bare && !inverse { String::new() } else { format!(" {way} {end}") };
                    format!("{} {links}{tail}", subject.has())
                }
            },
        };
        if is_bare { Phrase::closed(head) } else { self.qualify(&head, inner, filler) }
    }

    /// The head of a link, and what is said of its other end.
    fn qualify(self, head: &str, subject: Subject, filler: &Clause<'_>) -> Phrase {
        let type_of = |clause: &Clause<'_>| match *clause {
            Clause::Class { name, holds: true } if self.default_class(name).is_none() => {
                Some(format!("{head} of type {}", self.name(name, Kind::Class)))
            }
            _ => None,
        };
        if let Some(typed) = type_of(filler) {
            return Phrase::closed(typed);
        }
        if let Clause::All(clauses) = filler
            && let [first, second] = &clauses[..]
            && let Some((typed, rest)) = type_of(first).zip(Some(second)).or(type_of(second).zip(Some(first)))
        {
            return self.relative(&typed, subject, rest);
        }
        self.relative(head, subject, filler)
    }

    fn relative(self, head: &str, subject: Subject, filler: &Clause<'_>) -> Phrase {
        let text = self.phrase(subject, filler).text;
        match filler {
            Clause::All(_) | Clause::Any(_) | Clause::NotAll(_) => Phrase::closed(format!("{head} ({text})")),
            _ => Phrase::open(format!("{head} {text}")),
        }
    }

    /// The filler's test, if its property only holds the value of what the role names, as `hasDurationValue` does for
    /// `hasDuration`. Naming both would say the same thing twice.
    fn own_value<'c, 'e>(self, noun: &str, filler: &'c Clause<'e>) -> Option<&'c Test<'e>> {
        let Clause::Test(test) = filler else { return None };
        let said = words::split(self.names.short(test.property, Kind::Number)).join(" ");
        let said = said.strip_prefix("has ").unwrap_or(&said);
        let is_own = said == "value" || said.strip_suffix(" value") == Some(noun);
        (is_own && test.holds && test.ranges != [DataRange::Any]).then_some(test)
    }

    /// The noun in a property's name, unless another property has the same one.
    pub(super) fn noun(self, name: &str, kind: Kind) -> Option<String> {
        // A name that could not be shortened is a whole IRI, which has no words.
        let parts = |name| Some(self.names.short(name, kind)).filter(|short| !is_iri(short)).and_then(words::possessed);
        let (owner, noun) = parts(name)?;
        // A class before "has" only repeats the subject. Other words, as in `neverHasGuest`, change the meaning.
        let is_owner = |class| words::split(self.names.short(class, Kind::Class)).join(" ") == owner;
        let mut others = self.names.all(Sort::Property).filter(|&other| other != name).filter_map(parts);
        let is_clear = owner.is_empty() || self.names.all(Sort::Class).any(is_owner);
        (is_clear && others.all(|(_, other)| other != noun)).then_some(noun)
    }
}

/// What follows "has". After "except" comes `pronoun`.
fn counted(amount: Amount, noun: &str, is_plural: bool, pronoun: &str) -> String {
    let noun = if is_plural { plural(noun) } else { noun.into() };
    match amount {
        SOME => with_article(&noun),
        NONE => format!("no {noun}"),
        Amount::Only => format!("no {noun} except{pronoun}"),
        Amount::AtLeast(n) => format!("at least {n} {noun}"),
        Amount::AtMost(n) => format!("at most {n} {noun}"),
        Amount::Between(least, most) if least == most => format!("exactly {least} {noun}"),
        Amount::Between(least, most) => format!("{least} to {most} {noun}"),
    }
}

/// The object of a relation.
fn things(amount: Amount, is_plural: bool) -> String {
    match amount {
        SOME => "something".into(),
        NONE => "nothing".into(),
        Amount::Only => "nothing except things".into(),
        _ => counted(amount, "thing", is_plural, ""),
    }
}

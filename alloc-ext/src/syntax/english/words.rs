//! Names as English words: split, quoted, listed and inflected.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};

use crate::syntax::literal;

/// Words that build the sentence, and so cannot stand bare in a name.
const GRAMMAR: [&str; 14] =
    ["", "and", "or", "not", "is", "has", "that", "whose", "from", "over", "under", "unless", "anything", "nothing"];
const PREPOSITIONS: [&str; 9] = ["of", "in", "on", "at", "to", "by", "with", "for", "near"];
/// Participles that take "to", and mean the same from either end.
const MUTUAL: [&str; 4] = ["married", "related", "connected", "attached"];

/// The text itself, or in quotes if it could be misread.
pub(super) fn plain(text: &str) -> String {
    let open = text.chars().try_fold(0usize, |open, c| match c {
        '(' => Some(open + 1),
        ')' => open.checked_sub(1),
        _ => Some(open),
    });
    let safe = open == Some(0)
        && !text.split(' ').any(|word| GRAMMAR.contains(&word))
        && !["one of ", "none of "].iter().any(|opening| text.starts_with(opening))
        && !text.contains(|c| c == '"' || literal::is_unprintable(c));
    if safe { text.into() } else { quoted(text) }
}

fn quoted(text: &str) -> String {
    literal::quote(text, '"').to_string()
}

/// The items between commas: numbers by size, then the others by spelling.
pub(super) fn listed(mut items: Vec<String>) -> String {
    let size = |item: &str| literal::parse_number(item).unwrap_or(f64::INFINITY);
    items.sort_by(|a, b| size(a).total_cmp(&size(b)).then(a.cmp(b)));
    items.dedup();
    items.iter().map(|item| if item.contains(',') { quoted(item) } else { plain(item) }).collect::<Vec<_>>().join(", ")
}

/// The words of `hasStartTime` or `has_start_time`, in lower case.
pub(super) fn split(name: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for c in name.chars() {
        if c.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }
    spaced.split([' ', '_']).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The words before and after "has": `activity` and `start time`, for `activityHasStartTime`.
pub(super) fn possessed(name: &str) -> Option<(String, String)> {
    let words = split(name);
    let at = words.iter().position(|word| word == "has")?;
    let noun = &words[at + 1..];
    // What follows in `hasBeenSeenBy` is no noun.
    (!PREPOSITIONS.contains(&noun.last()?.as_str())).then(|| (words[..at].join(" "), plain(&noun.join(" "))))
}

/// What stands between "is" and an object: `part of` for `isPartOf`, `located in` for `locatedIn`.
pub(super) fn relation(name: &str) -> Option<String> {
    let words = split(name);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let words = match words[..] {
        [word] if MUTUAL.contains(&word) => return Some(format!("{word} to")),
        ["is", .., last] if PREPOSITIONS.contains(&last) => &words[1..],
        // A first word in -s is a verb of its own, as in `consistsOf`.
        [first, .., "of"] if !first.ends_with('s') => &words[..],
        [first, "in" | "by"] if first.ends_with("ed") => &words[..],
        [first, "to" | "with"] if MUTUAL.contains(&first) => &words[..],
        _ => return None,
    };
    Some(plain(&words.join(" ")))
}

pub(super) fn with_article(noun: &str) -> String {
    let is_vowel = noun.trim_start_matches('"').starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    format!("{} {noun}", if is_vowel || noun.starts_with("hour") { "an" } else { "a" })
}

pub(super) fn plural(noun: &str) -> String {
    match noun.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
        _ if noun.ends_with("child") => format!("{noun}ren"),
        _ if ["ss", "x", "ch", "sh"].iter().any(|ending| noun.ends_with(ending)) => format!("{noun}es"),
        _ if noun.ends_with(['s', '"']) => noun.into(),
        _ => format!("{noun}s"),
    }
}

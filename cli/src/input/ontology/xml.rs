//! Prepares XML for the RDF parser, which takes only UTF-8 and double-quoted entities, and bounds nothing.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::syntax::other_syntax;
use crate::input::error::{Error, Result, line_at, printable, quote};
use crate::input::limits;

/// Rewrites what stands before the root element, and checks the rest. Every line keeps its number.
pub(super) fn mend(text: &str) -> Result<String> {
    let mut prolog = Prolog::default();
    let mut rest = text.trim_start();
    loop {
        let offset = text.len() - rest.len();
        match prolog.step(rest).map_err(|error| error.at(line_at(text.as_bytes(), offset)))? {
            Some(after) => rest = after.trim_start(),
            None => break,
        }
    }
    let allowed = limits::ENTITY_GROWTH * text.len() + (1 << 20);
    if prolog.growth(rest) > allowed {
        let cause = format!("entities expand the file more than {} times, which is the limit", limits::ENTITY_GROWTH);
        return Err(Error::new(cause, "save it again without entities"));
    }

    let mut mended = String::with_capacity(text.len());
    if !prolog.declarations.is_empty() {
        mended = format!("<!DOCTYPE RDF [{}]>", prolog.declarations);
    }
    mended.push_str(&"\n".repeat(line_at(text.as_bytes(), text.len() - rest.len()) - 1));
    mended.push_str(rest);
    check_elements(&mended)?;
    Ok(mended)
}

#[derive(Default)]
struct Prolog<'a> {
    /// The size of each entity, expanded.
    sizes: HashMap<&'a str, usize>,
    declarations: String,
}

impl<'a> Prolog<'a> {
    /// Reads one piece of markup and returns what follows, or nothing at the root element.
    fn step(&mut self, text: &'a str) -> Result<Option<&'a str>> {
        let after = |end: &str| text.split_once(end).map(|(_, after)| after);
        let rest = if text.starts_with("<?") {
            after("?>")
        } else if text.starts_with("<!--") {
            after("-->")
        } else if let Some(declaration) = text.strip_prefix("<!ENTITY") {
            self.entity(declaration)?
        } else if text.starts_with("<!") {
            after_markup(text)
        } else if text.starts_with(']') {
            after(">")
        } else if text.starts_with('%') {
            after(";")
        } else {
            return Ok(None);
        };
        rest.map(Some).ok_or_else(|| Error::new("an XML declaration is not complete", "correct the file"))
    }

    fn entity(&mut self, text: &'a str) -> Result<Option<&'a str>> {
        let Some((name, rest)) = text.trim_start().split_once(char::is_whitespace) else { return Ok(None) };
        let rest = rest.trim_start();
        let Some(mark) = rest.chars().next().filter(|&c| c == '"' || c == '\'') else {
            let cause = format!("entity {} is external or a parameter, and those are not read", quote(name));
            return Err(Error::new(cause, "write its value into the file"));
        };
        let Some((value, rest)) = rest[1..].split_once(mark) else { return Ok(None) };
        if name.contains(['<', '>', '"', '\'', '%']) {
            return Ok(None);
        }
        let size = value.len().saturating_add(self.growth(value));
        if size > limits::ENTITY_BYTES {
            return Err(Error::too_many(&format!("bytes in entity {}", quote(name)), limits::ENTITY_BYTES));
        }
        if self.sizes.len() >= limits::ENTITIES {
            return Err(Error::too_many("entities", limits::ENTITIES));
        }
        // In XML the first declaration of a name holds.
        if !self.sizes.contains_key(name) {
            self.sizes.insert(name, size);
            let value = value.replace('"', "&quot;").replace('<', "&lt;").replace('>', "&gt;").replace('\n', " ");
            self.declarations.push_str(&format!("<!ENTITY {name} \"{value}\">"));
        }
        Ok(rest.trim_start().strip_prefix('>'))
    }

    /// The bytes that the references in `text` expand to.
    fn growth(&self, text: &str) -> usize {
        let sizes = text.split('&').skip(1).filter_map(|after| self.sizes.get(after.split_once(';')?.0));
        sizes.fold(0, |sum, size| sum.saturating_add(*size))
    }
}

/// What follows a declaration, or the `[` that opens a DOCTYPE's own declarations.
fn after_markup(text: &str) -> Option<&str> {
    let mut open = None;
    for (offset, character) in text.char_indices() {
        match (open, character) {
            (None, '>' | '[') => return Some(&text[offset + 1..]),
            (None, '"' | '\'') => open = Some(character),
            (Some(mark), _) if mark == character => open = None,
            _ => {}
        }
    }
    None
}

fn check_elements(text: &str) -> Result<()> {
    let mut reader = Reader::from_str(text);
    let (mut depth, mut started) = (0_usize, false);
    let broken = |cause: &str| Error::new(format!("not valid XML: {cause}"), "correct the file, or export it again");
    let error = loop {
        match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) if !started => {
                match element.name().as_ref() {
                    b"html" | b"HTML" => break Error::new("the file is a web page", "download the raw ontology file"),
                    b"Ontology" => break other_syntax("OWL/XML"),
                    _ => started = true,
                }
                depth = usize::from(!text[..reader.buffer_position() as usize].ends_with("/>"));
            }
            Ok(Event::Start(_)) if depth >= limits::NESTING => {
                break Error::too_many("levels of nesting", limits::NESTING);
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            // The parser would expand the entities of a second one, which nothing has measured.
            Ok(Event::DocType(_)) if started || !text.starts_with("<!DOCTYPE RDF [") => {
                break broken("a misplaced DOCTYPE");
            }
            Ok(Event::Text(stray)) if !started && !stray.trim_ascii().is_empty() => {
                break broken("text before the root");
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => break broken("the file ends before its elements are closed"),
            Ok(_) => {}
            Err(error) => break broken(&printable(&error.to_string())),
        }
    };
    Err(error.at(line_at(text.as_bytes(), (reader.buffer_position() as usize).saturating_sub(1))))
}

//! The grammar of DL-Learner's `.conf` files: `component.property = value`.

use crate::input::error::{Error, Result, check_name, quote};
use crate::input::limits;

pub(super) struct Entry<'a> {
    pub line: usize,
    pub key: &'a str,
    /// The strings and words of the value, with their lines. Brackets only group them, so they are not kept.
    pub items: Vec<(usize, &'a str)>,
}

impl<'a> Entry<'a> {
    /// What the key has before its last dot: a name of the author's choice.
    pub fn component(&self) -> &'a str {
        self.key.rsplit_once('.').map_or("", |(component, _)| component)
    }

    pub fn property(&self) -> &'a str {
        self.key.rsplit_once('.').map_or(self.key, |(_, property)| property)
    }

    pub fn single(&self) -> Result<&'a str> {
        match self.items[..] {
            [(_, text)] => Ok(text),
            _ => Err(Error::new(format!("{} takes one value", quote(self.key)), "give exactly one").at(self.line)),
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Vec<Entry<'_>>> {
    let mut scanner = Scanner { rest: text, line: 1 };
    let mut entries = Vec::new();
    loop {
        scanner.skip_blanks()?;
        if scanner.rest.is_empty() {
            return Ok(entries);
        }
        let (line, key) = (scanner.line, scanner.word("a key such as `lp.positiveExamples`")?);
        scanner.skip_blanks()?;
        if !scanner.eat('=') {
            let cause = format!("{} is not followed by `=`", quote(key));
            return Err(
                Error::new(cause, "write settings as `component.property = value`, as DL-Learner 1 does").at(line)
            );
        }
        entries.push(Entry { line, key, items: scanner.value()? });
        scanner.skip_blanks()?;
        if scanner.rest.starts_with('=') {
            let cause = format!("{} has no value", quote(key));
            return Err(Error::new(cause, "give it one, or remove the line").at(line));
        }
        scanner.eat(';');
    }
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || Error::new("a comment is not closed", "end it with */").at(self.line);
                self.take(comment.find("*/").ok_or_else(unclosed)? + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn word(&mut self, expected: &str) -> Result<&'a str> {
        let length = self.rest.find(|c: char| !c.is_alphanumeric() && !"._-+:".contains(c)).unwrap_or(self.rest.len());
        if length == 0 {
            let found = self.rest.lines().next().map_or("the end of the file".into(), quote);
            let cause = format!("expected {expected}, but found {found}");
            return Err(Error::new(cause, "check the quotes, commas and brackets up to here").at(self.line));
        }
        Ok(self.take(length))
    }

    fn value(&mut self) -> Result<Vec<(usize, &'a str)>> {
        let (mut items, mut closers) = (Vec::new(), Vec::new());
        loop {
            self.skip_blanks()?;
            let line = self.line;
            if let Some((_, closer)) = [('{', '}'), ('[', ']'), ('(', ')')].into_iter().find(|pair| self.eat(pair.0)) {
                closers.push((closer, line));
                if closers.len() > limits::NESTING {
                    return Err(Error::too_many("levels of nesting", limits::NESTING).at(line));
                }
            } else if let Some(&(closer, opened)) = closers.last() {
                if self.eat(closer) {
                    closers.pop();
                } else if self.rest.is_empty() || self.rest.starts_with('=') {
                    return Err(Error::new("a bracket is not closed", format!("end the list with {closer}")).at(opened));
                } else if !self.eat(',') {
                    items.push((line, self.item()?));
                }
            } else {
                items.push((line, self.item()?));
            }
            if closers.is_empty() {
                return Ok(items);
            }
        }
    }

    /// Strings have no escapes, so a Windows path is taken as written. Word processors curl the quotes.
    fn item(&mut self) -> Result<&'a str> {
        let line = self.line;
        let Some((_, closer)) = [('"', '"'), ('\'', '\''), ('“', '”')].into_iter().find(|pair| self.eat(pair.0))
        else {
            return self.word("a value");
        };
        let text = self.take(self.rest.find([closer, '\n']).unwrap_or(self.rest.len()));
        if !self.eat(closer) {
            return Err(Error::new("a string is not closed", format!("end it with {closer} on the same line")).at(line));
        }
        check_name(text.trim()).map_err(|error| error.at(line))
    }
}

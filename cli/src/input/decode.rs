//! The one path from a file to text: UTF-8, with `\n` line ends and no byte-order mark.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Result, line_at, quote};
use super::{Notes, limits};

const NAME_THE_ENCODING: &str = "save the file as UTF-8, or give --encoding for a table";

/// A character encoding, parsed from any of its usual names, such as `utf-8`, `cp1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let lower = name.to_ascii_lowercase();
        let label = match lower.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "utf16" => "utf-16",
            other => other,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(|| {
            Error::new(format!("{} is not a known encoding", quote(name)), "use a name such as utf-8 or windows-1252")
        })
    }
}

/// Reads a text file in any encoding that [`decode`] finds.
pub fn read_text(path: &Path, notes: &mut Notes) -> Result<String> {
    notes.within(path, |notes| decode(&read_bytes(path)?, None, notes))
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let too_large = || Error::too_many("bytes in the file", limits::FILE_BYTES);
    if path.metadata().is_ok_and(|metadata| metadata.len() > limits::FILE_BYTES as u64) {
        return Err(too_large());
    }
    // A pipe has no length to check beforehand.
    let bytes = read_start(path, limits::FILE_BYTES + 1)?;
    if bytes.len() > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(super) fn read_start(path: &Path, length: usize) -> Result<Vec<u8>> {
    if path.is_dir() {
        return Err(Error::new("this is a directory", "name a file inside it"));
    }
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(length as u64).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::new("no such file", "check the path")),
        Err(error) => Err(Error::new(format!("cannot read the file: {error}"), "check the path and its permissions")),
    }
}

/// Turns bytes into text with `\n` line ends.
///
/// A byte-order mark decides the encoding. Without one it is `encoding` if given, else UTF-16 if it looks so, else
/// UTF-8 if it is valid, else what an XML declaration says, else Windows-1252 with a warning.
pub fn decode(bytes: &[u8], encoding: Option<Encoding>, notes: &mut Notes) -> Result<String> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::too_many("bytes in the file", limits::FILE_BYTES));
    }
    refuse_known_binaries(bytes)?;
    let text = if let Some((marked, length)) = encoding_rs::Encoding::for_bom(bytes) {
        let rest = &bytes[length..];
        if marked == UTF_8 { unlabelled(rest, notes)? } else { strictly(rest, marked)? }
    } else if let Some(known) = encoding.map(|given| given.0).or_else(|| unmarked_utf16(bytes)) {
        strictly(bytes, known)?
    } else {
        unlabelled(bytes, notes)?
    };
    refuse_control_characters(text.as_bytes())?;
    Ok(tidy(text, notes))
}

/// The start of a file as text, good enough to tell what kind of file it is.
pub(super) fn preview(bytes: &[u8]) -> String {
    unmarked_utf16(bytes).unwrap_or(UTF_8).decode(bytes).0.replace('\r', "\n")
}

fn refuse_known_binaries(bytes: &[u8]) -> Result<()> {
    const EXPORT: &str = "save the sheet as CSV, or unpack the archive";
    const KNOWN: [(&[u8], &str, &str); 8] = [
        (b"PK\x03\x04", "a spreadsheet workbook or a ZIP archive", EXPORT),
        (b"\xD0\xCF\x11\xE0", "an Excel workbook", "save the sheet as CSV"),
        (b"\x1F\x8B", "compressed with gzip", "unpack it first"),
        (b"%PDF-", "a PDF document", "export the data as CSV"),
        (b"SQLite format 3", "an SQLite database", "export the data as CSV"),
        (b"\xFF\xFE\0\0", "in UTF-32", "save it as UTF-8"),
        (b"\0\0\xFE\xFF", "in UTF-32", "save it as UTF-8"),
        (b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"),
    ];
    match KNOWN.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
        Some((_, what, remedy)) => Err(Error::new(format!("the file is {what}"), *remedy)),
        None => Ok(()),
    }
}

fn refuse_control_characters(bytes: &[u8]) -> Result<()> {
    let sample = &bytes[..bytes.len().min(8192)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    if controls > 2 && controls * 20 > sample.len() {
        return Err(Error::new("the file is binary, not text", "give a CSV table, an ontology or another text file"));
    }
    Ok(())
}

/// Delimiters, digits and markup are ASCII, so in UTF-16 one byte of many pairs is zero, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let pairs = || bytes.chunks_exact(2).take(2048);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let mostly = |side: usize| zeros(side) * 4 > pairs().count() && zeros(side) > 8 * zeros(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly(side)).map(|(_, encoding)| encoding)
}

fn strictly(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => Err(Error::new(format!("the text is not valid {}", encoding.name()), NAME_THE_ENCODING)
            .at(line_at(text.as_bytes(), text.len()))),
    }
}

fn unlabelled(bytes: &[u8], notes: &mut Notes) -> Result<String> {
    // Editors save as UTF-8 without changing the XML declaration, and other encodings are rarely valid UTF-8.
    let line = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok(text.into()),
        Err(error) => line_at(bytes, error.valid_up_to()),
    };
    refuse_control_characters(bytes)?;
    if let Some(name) = declared_encoding(bytes) {
        let Encoding(declared) = name.parse().map_err(|error: Error| error.at(1))?;
        if ![UTF_8, UTF_16LE, UTF_16BE].contains(&declared) {
            return strictly(bytes, declared);
        }
    }
    // Western words have accents here and there. Other scripts have a high byte in every position.
    let foreign = |run: &[u8]| run.len() >= 4 && std::str::from_utf8(run).is_err();
    if bytes.split(u8::is_ascii).any(foreign) {
        return Err(Error::new("the text is neither UTF-8 nor Windows-1252", NAME_THE_ENCODING).at(line));
    }
    // Word by word, because files that were edited on two systems mix both encodings.
    let mut text = String::with_capacity(bytes.len());
    for piece in bytes.split_inclusive(u8::is_ascii) {
        match std::str::from_utf8(piece) {
            Ok(valid) => text.push_str(valid),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(piece).0),
        }
    }
    notes.warn_at(line, format!("bytes that are not UTF-8 were read as Windows-1252; if wrongly, {NAME_THE_ENCODING}"));
    Ok(text)
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = std::str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

fn tidy(mut text: String, notes: &mut Notes) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(offset) = text.find('\0') {
        notes.warn_at(line_at(text.as_bytes(), offset), "NUL characters were left out");
        text = text.replace('\0', "");
    }
    // Files joined end to end have marks in the middle.
    if text.contains('\u{FEFF}') {
        text = text.replace('\u{FEFF}', "");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1A').len());
    // A code fence comes along when text is copied from a web page. Its line stays, so that line numbers hold.
    let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    match fenced.and_then(|inner| inner.find('\n').map(|start| &inner[start..])) {
        Some(inner) => inner.into(),
        None => text,
    }
}

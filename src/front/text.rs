//! Turns a file's bytes into text, however it was saved.

use std::borrow::Cow;
use std::fmt::Display;
use std::io;
use std::path::Path;

use super::TextStyle;
use crate::program::diagnostic::{Error, ErrorKind, Location, Sources};
use crate::program::{Files, Resource};

/// The most bytes that one source file may have.
pub(crate) const MAX_SOURCE_SIZE: usize = 16 << 20;

/// Reads and [decodes](decode) a file. The error names it.
pub(crate) fn read(path: &Path) -> Result<String, Error> {
    let (text, _) = TextStyle::read(path).map_err(|error| unreadable(path.display(), error))?;
    Ok(normalise(&text))
}

/// As [`read`], for a path that a shader has given.
pub(crate) fn read_from(files: &Files, path: &Path) -> Result<String, Error> {
    match files.get(path).map_err(|cause| unreadable(path.display(), cause))? {
        Resource::File(path) => read(&path),
        Resource::Bytes(bytes) => decode(&bytes).map_err(|error| unreadable(path.display(), error)),
    }
}

pub(crate) fn unreadable(name: impl Display, cause: impl Display) -> Error {
    Error::new(ErrorKind::Source, format!("cannot read `{name}`: {cause}"))
}

/// What serde found wrong with a file, at its place and after `preamble`.
pub(crate) fn json_error(name: &str, json: &str, error: &serde_json::Error, preamble: &str) -> Error {
    let line = json.split('\n').nth(error.line().saturating_sub(1)).unwrap_or("");
    let column = line.char_indices().take_while(|&(offset, _)| offset < error.column()).count();
    let mut sources = Sources::default();
    let location =
        Location { file: sources.add(name, json), line: error.line() as u32, column: column as u32 };
    let cause = error.to_string();
    let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
    sources.error(location, format!("{preamble}: {cause}"))
}

/// Turns UTF-8, UTF-16 or Windows-1252 into [normalised](normalise) text.
pub(crate) fn decode(bytes: &[u8]) -> io::Result<String> {
    Ok(normalise(&TextStyle::decode(bytes)?.0))
}

pub(super) fn plain_lines(text: &str) -> Cow<'_, str> {
    // A CRLF file that was converted a second time has `\r\r\n`.
    match text.contains('\r') {
        true => text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into(),
        false => text.into(),
    }
}

/// Gives `\n` line endings, plain spaces for the typographic ones, and nothing for the invisible ones.
pub(crate) fn normalise(text: &str) -> String {
    let plain = |c| match c {
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => Some(' '),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => None,
        _ => Some(c),
    };
    let text = plain_lines(text);
    if text.is_ascii() { text.into() } else { text.chars().filter_map(plain).collect() }
}

//! Turns a file's bytes into text, however it was saved.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::program::diagnostic::{Error, ErrorKind, Location, Sources};
use crate::program::{Files, Resource};

/// The most bytes that one source file may have.
pub(crate) const MAX_SOURCE_SIZE: usize = 16 << 20;

/// Reads and [decodes](decode) a file. The error names it.
pub(crate) fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_SOURCE_SIZE as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(path.display(), error))?;
    decode(&bytes).map_err(|error| unreadable(path.display(), error))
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
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() > MAX_SOURCE_SIZE {
        return Err(Error::new(
            ErrorKind::Source,
            format!("it is larger than the limit of {} MiB", MAX_SOURCE_SIZE >> 20),
        ));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // DOS editors end a file with Ctrl-Z, and C programs with a NUL.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Error::new(ErrorKind::Source, "it is not text in UTF-8, UTF-16 or Windows-1252"));
    }
    Ok(normalise(text))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, every other byte of ASCII is zero.
    let mostly_zero =
        |from| bytes.iter().skip(from).step_by(2).filter(|&&b| b == 0).count() * 4 > bytes.len();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Gives `\n` line endings, plain spaces for the typographic ones, and nothing for the invisible ones.
pub(crate) fn normalise(text: &str) -> String {
    // A CRLF file that was converted a second time has `\r\r\n`.
    let text: Cow<str> = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").into()
    } else {
        text.into()
    };
    let plain = |c| match c {
        '\r' => Some('\n'),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => Some(' '),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => None,
        _ => Some(c),
    };
    text.chars().filter_map(plain).collect()
}

//! Between a file's bytes and its text, both ways.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::text::{MAX_SOURCE_SIZE, plain_lines};

/// How a source file was saved: its encoding and its line endings. An editor writes it back the same way.
///
/// ```
/// let (text, style) = tetra::TextStyle::decode(b"# caf\xe9\r\n")?;
/// assert_eq!(text, "# café\n");
/// assert_eq!(style.encode("# thé\n"), b"# th\xe9\r\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TextStyle {
    encoding: &'static Encoding,
    has_mark: bool,
    newline: &'static str,
    /// DOS editors end a file with Ctrl-Z, and C programs with a NUL.
    ending: String,
}

/// UTF-8 with `\n`.
impl Default for TextStyle {
    fn default() -> Self {
        Self { encoding: UTF_8, has_mark: false, newline: "\n", ending: String::new() }
    }
}

impl TextStyle {
    /// Reads a file, and [decodes](Self::decode) it.
    pub fn read(path: impl AsRef<Path>) -> io::Result<(String, Self)> {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_SOURCE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Self::decode(&bytes)
    }

    /// Turns UTF-8, UTF-16 or Windows-1252 into text with `\n` line endings, as loading a program does.
    pub fn decode(bytes: &[u8]) -> io::Result<(String, Self)> {
        let refuse = |cause: String| Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        if bytes.len() > MAX_SOURCE_SIZE {
            return refuse(format!("it is larger than the limit of {} MiB", MAX_SOURCE_SIZE >> 20));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
        let (whole, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let text = whole.trim_end_matches(['\u{1a}', '\0']);
        if text.contains('\0') {
            return refuse("it is not text in UTF-8, UTF-16 or Windows-1252".into());
        }
        let newline = ["\r\n", "\n", "\r"].into_iter().find(|newline| text.contains(newline)).unwrap_or("\n");
        Ok((
            plain_lines(text).into(),
            Self { encoding, has_mark: mark > 0, newline, ending: whole[text.len()..].into() },
        ))
    }

    /// The bytes of a file in this style. Text that Windows-1252 cannot hold becomes UTF-8.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let text = [mark, &text.replace('\n', self.newline), &self.ending].concat();
        if self.encoding == UTF_16LE {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        if self.encoding == UTF_16BE {
            return text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        }
        match self.encoding.encode(&text) {
            (bytes, _, false) => bytes.into(),
            (_, _, true) => text.as_bytes().into(),
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_style_reads_alike_and_is_written_back() {
        let files: [&[u8]; 9] = [
            b"#\xe9\r\n\x1a",
            b"#\xc3\xa9\n",
            b"#\xc3\xa9\r",
            b"\xef\xbb\xbf#\xc3\xa9\r\n",
            b"#\xe9\r\n",
            b"\xff\xfe#\0\xe9\0\r\0\n\0",
            b"\xfe\xff\0#\0\xe9\0\n",
            b"#\0\xe9\0\n\0",
            b"\0#\0\xe9\0\n",
        ];
        for bytes in files {
            let (text, style) = TextStyle::decode(bytes).unwrap();
            assert_eq!(text, "#é\n", "{bytes:?}");
            assert_eq!(style.encode(&text), bytes);
        }
    }

    #[test]
    fn no_character_is_lost_to_a_code_page() {
        assert_eq!(TextStyle::decode(b"#\xe9").unwrap().1.encode("#éπ"), "#éπ".as_bytes());
    }

    #[test]
    fn a_picture_is_not_text() {
        assert!(TextStyle::decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").is_err());
    }
}

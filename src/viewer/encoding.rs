//! Between a file's bytes and the editor's text, so that saving keeps the encoding and line endings.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was saved.
pub struct Style {
    encoding: &'static Encoding,
    has_mark: bool,
    newline: &'static str,
}

impl Default for Style {
    fn default() -> Self {
        Self { encoding: UTF_8, has_mark: false, newline: "\n" }
    }
}

/// Gives text with `\n` line endings, or nothing if the bytes are not text.
pub fn decode(bytes: &[u8]) -> Option<(String, Style)> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [_, 0, ..] => (UTF_16LE, 0),
        [0, _, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let newline = ["\r\n", "\n", "\r"].into_iter().find(|newline| text.contains(newline)).unwrap_or("\n");
    let text = text.trim_end_matches('\0').replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    (!text.contains('\0')).then_some((text, Style { encoding, has_mark: mark > 0, newline }))
}

impl Style {
    /// Text that Windows-1252 cannot hold becomes UTF-8.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.has_mark { "\u{feff}" } else { "" }.to_owned() + &text.replace('\n', self.newline);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_style_reads_alike_and_is_written_back() {
        let files: [&[u8]; 8] = [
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
            let (text, style) = decode(bytes).unwrap();
            assert_eq!(text, "#é\n", "{bytes:?}");
            assert_eq!(style.encode(&text), bytes);
        }
    }

    #[test]
    fn no_character_is_lost_to_a_code_page() {
        assert_eq!(decode(b"#\xe9").unwrap().1.encode("#éπ"), "#éπ".as_bytes());
    }

    #[test]
    fn a_picture_is_not_text() {
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").is_none());
    }
}

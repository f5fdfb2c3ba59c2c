use crate::program::diagnostic::{Error, Location, Sources};

/// A line of a program's first file.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub text: &'a str,
    number: u32,
    sources: &'a Sources,
}

impl<'a> Line<'a> {
    pub fn all(sources: &'a Sources) -> impl Iterator<Item = Line<'a>> {
        let lines = sources.files().first().into_iter().flat_map(|file| file.text.lines());
        lines.zip(1..).map(move |(text, number)| Line { text, number, sources })
    }

    /// The line without blanks at its ends, and without the comment that `mark` starts.
    pub fn before(&self, mark: char) -> &'a str {
        self.text.split(mark).next().unwrap_or(self.text).trim()
    }

    /// Where `part`, a slice of this line, starts.
    pub fn locate(&self, part: &str) -> Location {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let column = self.text.get(..offset).map_or(0, |before| before.chars().count());
        Location { file: 0, line: self.number, column: column as u32 + 1 }
    }

    pub fn error(&self, part: &str, message: impl Into<String>) -> Error {
        self.sources.error(self.locate(part), message)
    }

    /// What `word` stands for in `table`, in any letter case. `what` says what kind of word it should be.
    pub fn look_up<T: Copy>(&self, what: &str, word: &str, table: &[(&str, T)]) -> Result<T, Error> {
        let found = table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        found.map(|&(_, value)| value).ok_or_else(|| {
            let names = table.iter().map(|&(name, _)| name);
            self.error(word, format!("unknown {what} `{word}`")).suggesting(word, names)
        })
    }
}

/// Splits text at blanks and commas.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty())
}

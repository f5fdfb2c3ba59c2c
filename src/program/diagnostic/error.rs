use std::fmt;
use std::sync::Arc;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{Chars, Config, emit_into_string};

use super::{ErrorKind, Location, SourceFile};

/// A line longer than this is minified or generated, and quoting it would bury the message.
const LONGEST_QUOTED_LINE: usize = 400;

/// What went wrong and, where a line is to blame, which. Warnings and fallbacks take the same form.
///
/// `Display` gives one line, `file:line:column: cause`; [`Error::report`] adds the source line and notes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    severity: Severity,
    message: String,
    place: Option<(Arc<SourceFile>, Location)>,
    notes: Vec<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self(Box::new(Details { kind, severity, message, place: None, notes: Vec::new() }))
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled")
    }

    pub(super) fn at(mut self, file: Arc<SourceFile>, location: Location) -> Self {
        self.0.place = Some((file, location));
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Adds a note naming the candidate that `wrong` is likely a misspelling of, if there is one.
    pub(crate) fn suggesting<'a>(self, wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let wrong_lower = wrong.to_lowercase();
        let distance = |candidate: &str| strsim::osa_distance(&wrong_lower, &candidate.to_lowercase());
        let nearest = candidates
            .into_iter()
            .filter(|candidate| {
                *candidate != wrong && candidate.len().abs_diff(wrong.len()) <= 2 && wrong.len() < 100
            })
            .map(|candidate| (distance(candidate), candidate))
            .filter(|&(distance, _)| distance <= wrong.len().div_ceil(4) && distance < wrong.len())
            .min();
        match nearest {
            Some((_, candidate)) => self.with_note(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the step budget ran out, which engines need not notice at the same point.
    pub fn is_out_of_steps(&self) -> bool {
        self.kind() == ErrorKind::OutOfSteps
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the file or pass to blame.
    pub fn file(&self) -> Option<&str> {
        self.0.place.as_ref().map(|(file, _)| file.name.as_str())
    }

    /// The line to blame, from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.place.as_ref().map(|(_, location)| location.line)
    }

    /// The column to blame, from 1.
    pub fn column(&self) -> Option<u32> {
        self.0.place.as_ref().map(|(_, location)| location.column.max(1))
    }

    /// Further facts, such as the call stack and the variables involved.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The whole diagnostic for a terminal, ending in a newline.
    pub fn report(&self) -> String {
        let mut diagnostic = Diagnostic::new(self.0.severity).with_notes(self.0.notes.clone());
        let mut file = SimpleFile::new("", "");
        match self.quoted_span() {
            Some((source, span)) => {
                file = SimpleFile::new(&source.name, &source.text);
                diagnostic = diagnostic.with_message(&self.0.message).with_label(Label::primary((), span));
            }
            None => diagnostic = diagnostic.with_message(self),
        }
        let config = Config { chars: Chars::ascii(), ..Config::default() };
        let report = emit_into_string(&config, &file, &diagnostic).unwrap_or_else(|_| self.to_string());
        // Users' text must not steer their terminal.
        let printable = report.trim_end().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
        printable + "\n"
    }

    /// The bytes of the word to underline.
    fn quoted_span(&self) -> Option<(&SourceFile, std::ops::Range<usize>)> {
        let (file, location) = self.0.place.as_ref()?;
        let mut lines = file.text.split('\n');
        let offset: usize = lines.by_ref().take(location.line as usize - 1).map(|line| line.len() + 1).sum();
        let line = lines.next().filter(|line| line.len() <= LONGEST_QUOTED_LINE)?;
        let column = location.column.saturating_sub(1) as usize;
        let start = line.char_indices().nth(column).map_or(line.len(), |(index, _)| index);
        let rest = &line[start..];
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').unwrap_or(rest.len());
        Some((file, offset + start..offset + start + word))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((file, location)) = &self.0.place {
            write!(f, "{}:{}:{}: ", file.name, location.line, location.column.max(1))?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

//! The standard streams. `println!` and `eprintln!` panic on a closed pipe, so nothing here uses them.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use crate::terminal::Failure;

/// The file name that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

/// Writes a result to standard output.
pub fn print(result: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(result.as_ref()).and_then(|()| out.flush()).map_err(cannot_print)
}

pub fn cannot_print(cause: io::Error) -> Failure {
    Failure::writing(STANDARD_STREAM.as_ref(), cause)
}

/// Writes a message to standard error. File names in it cannot steer the terminal.
pub fn say(message: impl Display) {
    let message = message.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    // With standard error gone there is nobody left to tell.
    let _ = io::stderr().write_all((message + "\n").as_bytes());
}

pub fn warn(message: impl Display) {
    say(format!("warning: {message}"));
}

pub fn report(diagnostic: &tetra::Error) {
    say(diagnostic.report().trim_end());
}

/// Says why code that was meant for the JIT runs on the interpreter, if it does.
pub fn report_fallback(cause: Option<&tetra::Error>) {
    cause.into_iter().for_each(report);
}

/// Messages that a command gives once, however often their cause comes up.
#[derive(Default)]
pub struct Notices(HashSet<String>);

impl Notices {
    pub fn warn(&mut self, message: &str) {
        if self.0.insert(message.into()) {
            warn(message);
        }
    }

    pub fn report(&mut self, diagnostic: &tetra::Error) {
        if self.0.insert(diagnostic.report()) {
            report(diagnostic);
        }
    }
}

/// `1 frame`, `2 frames`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

use std::io::{self, BufRead, Write};

use tetra_runtime::Bits;

use crate::interpreter::Host;
use crate::program::link::Unit;
use crate::program::semantics::Value;

/// No number is longer, and an endless word must not fill memory.
const LONGEST_WORD: usize = 1000;

/// Where a running program reads and prints.
pub struct Console<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    trace: Option<&'a mut dyn Write>,
    line_numbers: bool,
}

impl<'a> Console<'a> {
    /// A console that reads numbers from `input` and prints to `output`.
    pub fn new(input: &'a mut dyn BufRead, output: &'a mut dyn Write) -> Self {
        Self { input, output, trace: None, line_numbers: false }
    }

    /// Writes each step, and what it changed, to `trace`. A traced program runs on the interpreter.
    #[must_use]
    pub fn with_trace(self, trace: &'a mut dyn Write) -> Self {
        Self { trace: Some(trace), ..self }
    }

    /// Puts its line number before each print.
    #[must_use]
    pub fn with_line_numbers(self, line_numbers: bool) -> Self {
        Self { line_numbers, ..self }
    }

    fn next_word(&mut self) -> io::Result<Option<String>> {
        // A prompt must show before the program waits.
        self.output.flush()?;
        let mut word = Vec::new();
        for byte in io::Read::bytes(&mut *self.input) {
            match byte? {
                blank if blank.is_ascii_whitespace() && word.is_empty() => {}
                blank if blank.is_ascii_whitespace() => break,
                _ if word.len() == LONGEST_WORD => {
                    return Err(io::Error::other("a word is too long for a number"));
                }
                byte => word.push(byte),
            }
        }
        let word = String::from_utf8_lossy(&word);
        Ok((!word.is_empty()).then(|| word.trim_start_matches('\u{feff}').to_owned()))
    }
}

/// A console, serving one unit.
pub(crate) struct ConsoleHost<'a, 'b> {
    pub console: &'a mut Console<'b>,
    pub unit: &'a Unit,
}

fn cannot_write(error: io::Error) -> String {
    format!("cannot write the output: {error}")
}

impl Host for ConsoleHost<'_, '_> {
    fn print(&mut self, line_number: u32, text: &str) -> Result<(), String> {
        let output = &mut self.console.output;
        let written = if self.console.line_numbers {
            writeln!(output, "{line_number}: {text}")
        } else {
            writeln!(output, "{text}")
        };
        written.map_err(cannot_write)
    }

    fn read_word(&mut self) -> Result<Option<String>, String> {
        self.console.next_word().map_err(|error| format!("cannot read the input: {error}"))
    }

    fn watches_steps(&self) -> bool {
        self.console.trace.is_some()
    }

    fn stepped(
        &mut self,
        index: usize,
        _: &str,
        changed: Option<(&str, &Value<Bits>)>,
    ) -> Result<(), String> {
        let Some(trace) = &mut self.console.trace else { return Ok(()) };
        let instruction = &self.unit.code.instructions[index];
        let (line, text) = (instruction.location.line, self.unit.code.show_instruction(instruction));
        self.console.output.flush().map_err(cannot_write)?;
        match changed {
            Some((name, value)) => writeln!(trace, "{line:>4}  {text:<32}  # {name} = {}", value.brief()),
            None => writeln!(trace, "{line:>4}  {text}"),
        }
        .map_err(cannot_write)
    }
}

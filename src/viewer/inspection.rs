//! A picked pixel, for the page.

use std::io::{self, Write};

use serde_json::json;
use tetra::{Console, Renderer, Variable};

use super::protocol::{Outcome, Problem};

/// A print in a long loop could otherwise fill the page.
const MOST_PRINTED_BYTES: usize = 64 << 10;

#[derive(Default)]
struct Prints {
    kept: Vec<u8>,
    is_cut: bool,
}

impl Write for Prints {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = MOST_PRINTED_BYTES - self.kept.len();
        self.kept.extend(bytes.iter().take(room));
        self.is_cut |= bytes.len() > room;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn inspect(renderer: &Renderer, x: u32, y: u32) -> Outcome {
    let (mut input, mut prints) = (io::empty(), Prints::default());
    let found = renderer.inspect(x, y, &mut Console::new(&mut input, &mut prints).with_line_numbers(true))?;
    let variable = |Variable { function, name, value, line, .. }: &Variable| json!({ "function": function, "name": name, "value": value, "line": line });
    Ok(json!({
        // As text, because JSON has no NaN. These are the fewest digits that give the same float back.
        "colour": found.colour.map(|component| format!("{component:?}")),
        "bytes": found.colour.map(|component| (f64::from(component) * 255.0).round_ties_even() as u8),
        "prints": String::from_utf8_lossy(&prints.kept),
        "printsAreCut": prints.is_cut,
        "variables": found.variables.iter().map(variable).collect::<Vec<_>>(),
        "error": found.error.as_ref().map(Problem::from),
    }))
}

//! A close look at a frame, for the page: a picked pixel, the lines' costs and the channels' thumbnails. Also
//! what a program that is no shader prints.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::{Value, json};
use tetra::{Console, LineCost, PassView, Renderer, Runner, Variable};

use super::pass_picture::byte;
use super::protocol::{Outcome, Problem};
use super::shader::Loaded;

/// A print in a long loop could otherwise fill the page.
const MOST_PRINTED_BYTES: usize = 64 << 10;

/// A program's budget, unless `--max-steps` gives one. The next edit waits for its end.
const PROGRAM_STEPS: u64 = 2_000_000;

const LONGEST_PROFILE: f64 = 2.0;
const LARGEST_THUMBNAIL: u32 = 256;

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

/// `place` says which of the pass's pixels it is, where that is not plain.
pub fn inspect(view: &PassView, [x, y]: [u32; 2], place: String) -> Outcome {
    let (mut input, mut prints) = (io::empty(), Prints::default());
    let found = view.inspect(x, y, &mut Console::new(&mut input, &mut prints).with_line_numbers(true))?;
    let variable = |Variable { function, name, value, file, line, .. }: &Variable| json!({ "function": function, "name": name, "value": value, "file": file, "line": line });
    Ok(json!({
        // As text, because JSON has no NaN. These are the fewest digits that give the same float back.
        "colour": found.colour.map(|component| format!("{component:?}")),
        "bytes": found.colour.map(byte),
        "prints": String::from_utf8_lossy(&prints.kept),
        "printsAreCut": prints.is_cut,
        "variables": found.variables.iter().map(variable).collect::<Vec<_>>(),
        "error": found.error.as_ref().map(Problem::from),
        "place": place,
    }))
}

pub fn profile(renderer: &Renderer, seconds: f64) -> Outcome {
    let time = Duration::try_from_secs_f64(seconds.min(LONGEST_PROFILE)).unwrap_or_default();
    let profile = renderer.profile(time)?;
    let line =
        |LineCost { file, line, share, .. }: &LineCost| json!({ "file": file, "line": line, "share": share });
    Ok(json!({ "lines": Vec::from_iter(profile.lines.iter().map(line)), "pixels": profile.pixels }))
}

/// Sends the first four channels' pictures, one at a time.
pub fn thumbnails(view: &PassView, size: [u32; 2], send: impl Fn(&[u8])) -> Value {
    let size = size.map(|side| side.clamp(1, LARGEST_THUMBNAIL));
    (0..4).for_each(|channel| send(&view.preview_channel(channel, size)));
    json!({})
}

pub fn run(Loaded { program, options, .. }: &Loaded, input: &str) -> Outcome {
    let mut options = options.clone();
    options.max_steps.get_or_insert(PROGRAM_STEPS);
    let (mut input, mut prints) = (input.as_bytes(), Prints::default());
    let error = Runner::new(program, &options)?.run(&mut Console::new(&mut input, &mut prints)).err();
    Ok(json!({
        "isProgram": !prints.kept.is_empty() || error.as_ref().is_some_and(|error| !error.is_out_of_steps()),
        "prints": String::from_utf8_lossy(&prints.kept),
        "printsAreCut": prints.is_cut,
        "error": error.as_ref().map(Problem::from),
    }))
}

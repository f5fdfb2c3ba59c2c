//! A close look at one pixel.

use rustc_hash::FxHashMap;
use tetra_runtime::Bits;

use super::stage::Job;
use crate::interpreter::{FrameState, Host, PixelOutcome, Stop};
use crate::program::diagnostic::{Error, Location};
use crate::program::semantics::Value;
use crate::run::{Console, ConsoleHost};

/// What one pixel did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// Red, green, blue and alpha, unclamped.
    pub colour: [f32; 4],
    /// Each function's variables, in the order that they were first assigned.
    pub variables: Vec<Variable>,
    /// The error that it raised.
    pub error: Option<Error>,
}

/// The last value that a function gave a variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// The function's label, or `<root>`.
    pub function: String,
    /// The variable's name, without the `$`.
    pub name: String,
    /// The value, as `print` shows it.
    pub value: String,
    /// The line that assigned it.
    pub line: u32,
    /// The name of that line's file or pass.
    pub file: String,
}

struct Watcher<'a, 'b> {
    console: ConsoleHost<'a, 'b>,
    /// By function and name: its place in the order, its value and its line.
    last: FxHashMap<(String, String), (usize, Value<Bits>, Location)>,
}

impl Host for Watcher<'_, '_> {
    fn print(&mut self, line_number: u32, text: &str) -> Result<(), String> {
        self.console.print(line_number, text)
    }

    fn read_word(&mut self) -> Result<Option<String>, String> {
        Ok(None)
    }

    fn watches_steps(&self) -> bool {
        true
    }

    fn stepped(
        &mut self,
        index: usize,
        function: &str,
        changed: Option<(&str, &Value<Bits>)>,
    ) -> Result<(), String> {
        if let Some((name, value)) = changed {
            let key = (function.to_owned(), name.to_owned());
            let place = self.last.get(&key).map_or(self.last.len(), |&(place, ..)| place);
            self.last.insert(key, (place, value.clone(), self.console.unit.location(index)));
        }
        self.console.stepped(index, function, changed)
    }
}

impl Job<'_> {
    /// Runs one pixel on the interpreter, and gives its place in its quad too.
    pub fn interpret_pixel(
        &self,
        state: &mut FrameState,
        (x, y): (u32, u32),
        within: [f32; 2],
        host: &mut dyn Host,
    ) -> (usize, PixelOutcome) {
        let place = (x & 1 | (y & 1) << 1) as usize;
        let inputs = [0, 1, 2, 3].map(|i| self.grid.inputs((x & !1 | i & 1, y & !1 | i >> 1), within));
        let (wanted, cancel) = (std::array::from_fn(|i| i == place), self.progress.cancel_flag());
        let outcomes =
            self.stage.interpreter.run_quad(state, &inputs, wanted, &self.textures, cancel, (place, host));
        (place, outcomes[place].clone())
    }

    pub fn inspect(&self, pixel: (u32, u32), console: &mut Console) -> Result<Inspection, Error> {
        let interpreter = &self.stage.interpreter;
        let mut watcher =
            Watcher { console: ConsoleHost { console, unit: &interpreter.unit }, last: FxHashMap::default() };
        // Nothing is hoisted, so that the per-frame prints and variables show as well.
        let mut state =
            interpreter.begin_frame(&self.frame.inputs, &self.textures, false, self.progress.cancel_flag());
        let (colour, error) = match self.interpret_pixel(&mut state, pixel, [0.5; 2], &mut watcher) {
            (_, Ok(colour)) => (colour.unwrap_or_default(), None),
            (_, Err(Stop::Cancelled)) => return Err(Error::cancelled()),
            (place, Err(stop)) => {
                ([0.0, 0.0, 0.0, 1.0], Some(state.describe(&interpreter.unit, place, &stop)))
            }
        };
        let mut last: Vec<_> = watcher.last.into_iter().collect();
        last.sort_by_key(|(_, (place, ..))| *place);
        let variable = |((function, name), (_, value, at)): (_, (_, Value<Bits>, Location))| Variable {
            function,
            name,
            value: value.brief(),
            line: at.line,
            file: interpreter
                .unit
                .sources
                .files()
                .get(at.file as usize)
                .map(|file| file.name.clone())
                .unwrap_or_default(),
        };
        Ok(Inspection { colour, variables: last.into_iter().map(variable).collect(), error })
    }
}

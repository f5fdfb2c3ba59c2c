use std::sync::Arc;

use super::{Console, ConsoleHost};
use crate::compiler::{CompiledProgram, ProgramEnd};
use crate::interpreter::{Host, Interpreter, Pause, Thread};
use crate::options::{Engine, Options};
use crate::program::Program;
use crate::program::diagnostic::Error;
use crate::program::link::{Mode, Unit, check_settings};
use crate::{Backend, Progress, interpreter::Stop};

/// How many steps each of several programs takes before the next has its turn.
const STEPS_PER_TURN: u64 = 100;

/// How many steps the interpreter takes before it looks whether the run is cancelled.
const STEPS_PER_LOOK: u64 = 1000;

/// A program, ready to run for what it prints.
///
/// ```
/// use tetra::{Console, LoadOptions, Options, Program, Runner};
///
/// let program = Program::parse("sum.tetra", "ld $a, 2\nadd $a, 3\nprint $a", &LoadOptions::default())?;
/// let mut printed = Vec::new();
/// Runner::new(&program, &Options::default())?.run(&mut Console::new(&mut std::io::empty(), &mut printed))?;
/// assert_eq!(printed, b"a = 5\n");
/// # Ok::<(), tetra::Error>(())
/// ```
pub struct Runner {
    interpreter: Interpreter,
    compiled: Option<CompiledProgram>,
    fallback: Option<Error>,
    progress: Progress,
}

impl Runner {
    /// Compiles the program, if `options` ask for the JIT.
    pub fn new(program: &Program, options: &Options) -> Result<Self, Error> {
        check_settings(program, &options.globals)?;
        let max_steps = options.max_steps.unwrap_or(u64::MAX);
        let unit = Arc::new(Unit::new(program, program.image(), Mode::Program, &options.globals, max_steps)?);
        let (compiled, fallback) =
            match (options.engine != Engine::Interpreter).then(|| CompiledProgram::new(&unit)) {
                Some(Ok(compiled)) => (Some(compiled), None),
                Some(Err(cause)) => (None, Some(cause.into_warning())),
                None => (None, None),
            };
        Ok(Self { interpreter: Interpreter::new(unit), compiled, fallback, progress: Progress::default() })
    }

    /// The engine that will run it. Cranelift compiles all programs that are not shaders.
    pub fn engine(&self) -> Engine {
        if self.compiled.is_some() { Engine::Jit(Backend::Cranelift) } else { Engine::Interpreter }
    }

    /// Why the JIT left this program to the interpreter, if it did.
    pub fn fallback(&self) -> Option<&Error> {
        self.fallback.as_ref()
    }

    /// A handle for cancelling its runs from another thread. Compiled code heeds it only if it counts its steps,
    /// which it does if [`Options::max_steps`] is set.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    /// Runs the program to its end. What it printed before an error stays printed.
    pub fn run(&self, console: &mut Console) -> Result<(), Error> {
        let unit = &*self.interpreter.unit;
        let mut host = ConsoleHost { console, unit };
        let Some(compiled) = self.compiled.as_ref().filter(|_| !host.watches_steps()) else {
            return self.interpret(&mut host);
        };
        let mut recorder = Recorder { host: &mut host, words: String::new() };
        match compiled.run(unit, &mut recorder, self.progress.cancel_flag()) {
            ProgramEnd::Finished => Ok(()),
            ProgramEnd::OutOfSteps(_) if self.progress.is_cancelled() => Err(Error::cancelled()),
            ProgramEnd::OutOfSteps(index) => Err(Stop::out_of_steps(unit, index)),
            ProgramEnd::HostFailed(index, cause) => Err(unit.error(index, cause)),
            // Only the interpreter has the variables and the call stack for a message.
            ProgramEnd::Faulted => {
                self.interpret(&mut Replay(recorder.words.split_terminator('\n')))?;
                Err(crate::compiler::phantom_fault())
            }
        }
    }

    /// Runs isolated programs on the interpreter, taking turns of a fixed number of steps, until all
    /// have ended. An error ends only the program that raised it.
    pub fn run_in_turn(runners: &[Self], console: &mut Console) -> Vec<Result<(), Error>> {
        let mut threads: Vec<_> =
            runners.iter().map(|runner| (runner.interpreter.start(), Ok(Pause::TurnOver))).collect();
        while threads.iter().any(|(_, state)| *state == Ok(Pause::TurnOver)) {
            for (runner, (thread, state)) in runners.iter().zip(&mut threads) {
                if *state == Ok(Pause::TurnOver) {
                    *state = runner.resume(
                        thread,
                        STEPS_PER_TURN,
                        &mut ConsoleHost { console, unit: &runner.interpreter.unit },
                    );
                }
            }
        }
        threads.into_iter().map(|(_, state)| state.map(drop)).collect()
    }

    fn interpret(&self, host: &mut dyn Host) -> Result<(), Error> {
        let mut thread = self.interpreter.start();
        while self.resume(&mut thread, STEPS_PER_LOOK, host)? == Pause::TurnOver {}
        Ok(())
    }

    fn resume(&self, thread: &mut Thread, steps: u64, host: &mut dyn Host) -> Result<Pause, Error> {
        if self.progress.is_cancelled() {
            return Err(Error::cancelled());
        }
        self.interpreter
            .run(thread, steps, host)
            .map_err(|stop| stop.describe(&self.interpreter.unit, thread))
    }
}

/// Keeps the input that compiled code read, for [`Replay`].
struct Recorder<'a> {
    host: &'a mut dyn Host,
    /// One to a line.
    words: String,
}

impl Host for Recorder<'_> {
    fn print(&mut self, line_number: u32, text: &str) -> Result<(), String> {
        self.host.print(line_number, text)
    }

    fn read_word(&mut self) -> Result<Option<String>, String> {
        let word = self.host.read_word()?;
        self.words.extend(word.iter().flat_map(|word| [word, "\n"]));
        Ok(word)
    }
}

/// Gives a second run the first one's input, and prints nothing.
struct Replay<'a>(std::str::SplitTerminator<'a, char>);

impl Host for Replay<'_> {
    fn listens(&self) -> bool {
        false
    }

    fn print(&mut self, _: u32, _: &str) -> Result<(), String> {
        Ok(())
    }

    fn read_word(&mut self) -> Result<Option<String>, String> {
        Ok(self.0.next().map(str::to_owned))
    }
}

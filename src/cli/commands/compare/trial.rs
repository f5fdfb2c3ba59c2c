use std::time::{Duration, Instant};

use tetra::{Engine, Error, Options};

/// How one engine did. The first of a list is the interpreter's.
pub struct Trial {
    engine: Engine,
    /// Whether the interpreter drew only a sample of the blocks, and `engine` the rest.
    is_sample: bool,
    compiling: Duration,
    running: Duration,
    pub fallback: Option<Error>,
    /// The first place where it left the interpreter.
    pub difference: Option<String>,
}

impl Trial {
    pub fn new(options: &Options, compiling: Duration, fallback: Option<&Error>) -> Self {
        let (engine, is_sample) = (options.engine, options.interpreted_blocks.is_some());
        Self {
            engine,
            is_sample,
            compiling,
            running: Duration::ZERO,
            fallback: fallback.cloned(),
            difference: None,
        }
    }

    /// Counts one more pass as compiled.
    pub fn add_pass(&mut self, compiling: Duration, fallback: Option<&Error>) {
        self.compiling += compiling;
        self.fallback = self.fallback.take().or(fallback.cloned());
    }

    /// Does `work` and counts it as running time.
    pub fn timed<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.running += started.elapsed();
        result
    }

    /// Looks for a difference, unless an earlier one is known.
    pub fn check(&mut self, find: impl FnOnce() -> Option<String>) {
        self.difference = self.difference.take().or_else(find);
    }
}

/// Engines need not run out of steps at the same point.
pub fn both_ran_out_of_steps(expected: Option<&Error>, found: Option<&Error>) -> bool {
    [expected, found].iter().all(|error| error.is_some_and(Error::is_out_of_steps))
}

pub fn different_errors(expected: Option<&Error>, found: Option<&Error>) -> Option<String> {
    if both_ran_out_of_steps(expected, found) {
        return None;
    }
    let [expected, found] = [expected, found]
        .map(|error| error.map_or("no error".into(), |error| format!("the error `{error}`")));
    (expected != found).then(|| format!("{found}, where the interpreter has {expected}"))
}

pub fn table(trials: &[Trial]) -> String {
    let milliseconds = |time: Duration| format!("{:.2} ms", time.as_secs_f64() * 1e3);
    let mut table = format!("{:<12}{:>13}{:>14}{:>10}  result\n", "engine", "compile", "run", "speed");
    for trial in trials {
        let (name, agreement) = match trial.engine {
            Engine::Interpreter => ("interpreter".into(), "reference"),
            Engine::Jit(_) if trial.is_sample => ("interpreter".into(), "reference, for a sample"),
            Engine::Jit(backend) if trial.fallback.is_some() => {
                (backend.to_string(), "identical, but interpreted")
            }
            Engine::Jit(backend) => (backend.to_string(), "identical"),
        };
        let result = trial.difference.as_ref().map_or(agreement.into(), |place| format!("DIFFERS: {place}"));
        let speed = match trials[0].is_sample {
            true => "-".into(),
            false => format!("{:.1}x", trials[0].running.div_duration_f64(trial.running)),
        };
        let (compiling, running) = (milliseconds(trial.compiling), milliseconds(trial.running));
        table += &format!("{name:<12}{compiling:>13}{running:>14}{speed:>10}  {result}\n");
    }
    table
}

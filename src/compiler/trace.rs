//! Watches the stages go by: times them, verifies what each gives, and keeps the text of one.

use std::fmt::Display;
use std::time::{Duration, Instant};

pub(super) type Verdict = Result<(), String>;

pub(super) fn require(holds: bool, problem: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(problem()) }
}

/// What a stage gives: IR or lane code.
pub(super) trait Verify: Display {
    /// The first rule of docs/ir.md that it breaks, if any.
    fn verify(&self) -> Verdict;
}

#[derive(Default)]
pub(super) struct Trace<'a> {
    /// The stage whose results to keep in `texts`.
    pub after: Option<&'a str>,
    pub texts: Vec<String>,
    /// Each stage's total, in the order in which they first ran.
    pub timings: Vec<(&'static str, Duration)>,
}

impl Trace<'_> {
    pub fn time<T>(&mut self, stage: &'static str, run: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = run();
        match self.timings.iter_mut().find(|(name, _)| *name == stage) {
            Some((_, total)) => *total += start.elapsed(),
            None => self.timings.push((stage, start.elapsed())),
        }
        result
    }

    pub fn observe(&mut self, stage: &str, result: &impl Verify) {
        if cfg!(debug_assertions)
            && let Err(problem) = result.verify()
        {
            panic!("after `{stage}`, {problem}:\n{result}");
        }
        if self.after == Some(stage) {
            self.texts.push(result.to_string());
        }
    }
}

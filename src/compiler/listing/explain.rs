use std::fmt;

use rustc_hash::FxHashMap;

use crate::compiler::pipeline::{lifted, on_large_stack, optimised, scheduled};
use crate::compiler::schedule::Hoisting;
use crate::compiler::trace::Trace;
use crate::options::Options;
use crate::program::Program;
use crate::program::diagnostic::Error;
use crate::program::link::Unit;

/// How often a line's work is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// At most once a frame.
    PerFrame,
    /// For each pixel.
    PerPixel,
}

/// One line of a program's source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExplainedLine {
    /// The name of its file or pass.
    pub file: String,
    /// Its number, from 1.
    pub line: u32,
    /// Its text.
    pub text: String,
    /// `None` if it computes nothing, is never reached, or is not part of a compiled shader.
    pub stage: Option<Stage>,
}

/// Which lines the JIT runs once a frame and which for each pixel. `Display` gives a listing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Every line of every file.
    pub lines: Vec<ExplainedLine>,
    /// Why the JIT would leave a pass to the interpreter, if it would.
    pub fallback: Option<Error>,
}

/// Calls `mark` for each instruction that is reached, perhaps several times. The latest stage counts.
fn analyse(unit: &Unit, mut mark: impl FnMut(usize, Stage)) -> Result<(), Error> {
    let (trace, hoisting) =
        (&mut Trace::default(), if unit.is_shader { Hoisting::Full } else { Hoisting::None });
    let function = lifted(unit, unit.is_shader, trace)?.function;
    // The passes drop what nothing needs, so that is judged before them, by what it depends on.
    let uniformity = scheduled(unit, &function, hoisting, trace)?.uniformity;
    for &(instruction, value) in &function.origins {
        mark(instruction, if uniformity.is_varying(value) { Stage::PerPixel } else { Stage::PerFrame });
    }
    let function = optimised(function, trace);
    let schedule = scheduled(unit, &function, hoisting, trace)?;
    for &(instruction, value) in &function.origins {
        if schedule.main.values.contains_key(&value) {
            mark(instruction, Stage::PerPixel);
        }
    }
    Ok(())
}

/// Analyses a program as the JIT does.
pub fn explain(program: &Program, options: &Options) -> Result<Explanation, Error> {
    let (mut stages, mut fallback) = (FxHashMap::default(), None);
    for unit in super::units(program, options)? {
        let mark = |instruction, stage: Stage| {
            let location = unit.location(instruction);
            let known = stages.entry((location.file, location.line)).or_insert(stage);
            *known = stage.max(*known);
        };
        let analysed = on_large_stack(|| analyse(&unit, mark));
        fallback = fallback.or(analysed.err().map(Error::into_warning));
    }
    let mut lines = Vec::new();
    for (number, file) in (0..).zip(program.sources.files()) {
        let explained = |(line, text): (u32, &str)| ExplainedLine {
            file: file.name.clone(),
            line,
            text: text.to_owned(),
            stage: stages.get(&(number, line)).copied(),
        };
        lines.extend((1..).zip(file.text.lines()).map(explained));
    }
    Ok(Explanation { lines, fallback })
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printable = |text: &str| text.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}");
        for ExplainedLine { file, line, text, stage } in &self.lines {
            if *line == 1 {
                writeln!(f, "{}", printable(file))?;
            }
            let stage = match stage {
                Some(Stage::PerFrame) => "per-frame",
                Some(Stage::PerPixel) => "per-pixel",
                None => "",
            };
            writeln!(f, "{}", format!("{line:>5} {stage:9} | {}", printable(text)).trim_end())?;
        }
        self.fallback.iter().try_for_each(|fallback| writeln!(f, "\n{fallback}"))
    }
}

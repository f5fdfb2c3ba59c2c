//! What the small front ends share: lines that know their place, and names made fit for Tetra.

mod labels;
mod line;
mod names;

use std::path::Path;

pub(super) use labels::Labels;
pub(super) use line::{Line, words};
pub(super) use names::Names;

use crate::program::diagnostic::{Error, Sources, Terms};
use crate::program::{CodeBuilder, Program};

const TERMS: Terms = Terms { sigil: "", unassigned: "is not set in this frame", long: "integer" };

/// Makes a program of one file, whose lines `emit` turns into code.
pub(super) fn translate(
    path: &Path,
    text: &str,
    emit: impl FnOnce(&Sources, &mut CodeBuilder) -> Result<(), Error>,
) -> Result<Program, Error> {
    let (mut sources, mut code) = (Sources::default(), CodeBuilder::default());
    sources.terms = TERMS;
    sources.add(path, text);
    emit(&sources, &mut code)?;
    Ok(Program::single(code.finish(&sources)?, sources))
}

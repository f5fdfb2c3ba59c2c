//! glVM: the text of its bytecode goes in, a [`Program`] comes out.

mod emit;
mod parse;

use std::path::Path;

use super::translation;
use crate::program::Program;
use crate::program::diagnostic::Error;

pub(super) fn translate(path: &Path, text: &str) -> Result<Program, Error> {
    translation::translate(path, text, |sources, code| {
        emit::emit(&parse::parse(sources)?, code);
        Ok(())
    })
}

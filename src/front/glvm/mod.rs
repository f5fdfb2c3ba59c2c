//! glVM: the text of its bytecode goes in, a [`Program`] comes out.

mod emit;
mod parse;

use super::translation;
use crate::diagnostic::Error;
use crate::program::Program;

pub(super) fn translate(name: &str, text: &str) -> Result<Program, Error> {
    translation::translate(name, text, |sources, code| {
        emit::emit(&parse::parse(sources)?, code);
        Ok(())
    })
}

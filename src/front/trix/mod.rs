//! TrixBinary: its assembly text goes in, a [`Program`] comes out.

mod emit;
mod parse;

use std::path::Path;

use super::translation;
use crate::program::Program;
use crate::program::diagnostic::Error;

/// The heap's size in words.
const HEAP_SIZE: u32 = 1 << 16;

pub(super) fn translate(path: &Path, text: &str) -> Result<Program, Error> {
    translation::translate(path, text, |sources, code| emit::emit(&parse::parse(sources)?, sources, code))
}

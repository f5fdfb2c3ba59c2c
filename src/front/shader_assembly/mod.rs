//! Shader Assembly: its text or its 32-bit words go in, a [`Program`] comes out.

mod emit;
mod instruction;
mod parse;
mod word;

use std::path::Path;

use super::translation;
use crate::program::Program;
use crate::program::diagnostic::{Error, ErrorKind};

pub(super) fn translate(path: &Path, text: &str) -> Result<Program, Error> {
    translation::translate(path, text, |sources, code| {
        emit::emit(&parse::parse(sources)?, code);
        Ok(())
    })
}

impl Program {
    /// Reads Shader Assembly from its 32-bit words. An error's line is the word's number, from 1.
    ///
    /// ```
    /// let words = [0x7f00_0001]; // load(c, 1)
    /// let red = tetra::Program::from_words("red", &words)?;
    /// assert_eq!(red.to_words()?, words);
    /// # Ok::<(), tetra::Error>(())
    /// ```
    pub fn from_words(name: &str, words: &[u32]) -> Result<Program, Error> {
        let line = |&word: &u32| match word::decode(word) {
            Ok(instruction) => format!("{instruction}\n"),
            Err(_) => format!("{word:#010x}\n"),
        };
        translate(Path::new(name), &words.iter().map(line).collect::<String>())
    }

    /// The 32-bit words of a program that was written in Shader Assembly.
    pub fn to_words(&self) -> Result<Vec<u32>, Error> {
        let instructions = parse::parse(&self.sources)
            .map_err(|_| Error::new(ErrorKind::Usage, "only Shader Assembly has a word encoding"))?;
        Ok(instructions.iter().map(|(_, instruction)| word::encode(instruction)).collect())
    }
}

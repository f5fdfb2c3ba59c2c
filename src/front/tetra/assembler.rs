use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::operand;
use super::word::{self, Word};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{CHANNELS, Channel, CodeBuilder, Formula, Name, Opcode, Pass, PassKind, Program};

static OPCODES: LazyLock<FxHashMap<&str, Opcode>> = LazyLock::new(|| {
    let spellings = |&opcode: &Opcode| opcode.mnemonics().iter().map(move |&mnemonic| (mnemonic, opcode));
    Opcode::ALL.iter().flat_map(spellings).collect()
});

pub(crate) fn assemble(path: &Path, text: &str) -> Result<Program, Error> {
    let mut assembler = Assembler::default();
    assembler.sources.add(path, text);
    for line in text.lines() {
        assembler.line += 1;
        assembler.read_line(&word::split(line))?;
    }
    assembler.finish()
}

#[derive(Default)]
pub(super) struct Assembler {
    sources: Sources,
    line: u32,
    pub finished: Vec<Pass>,
    pub pass: OpenPass,
}

/// The pass being read.
#[derive(Default)]
pub(super) struct OpenPass {
    /// What its `.pass` line says, and where that is.
    pub heading: Option<(PassKind, Location)>,
    pub has_lines: bool,
    pub code: CodeBuilder,
    pub channels: [Option<Channel>; CHANNELS],
    pub uniforms: FxHashSet<Name>,
    pub size: Option<[Formula; 2]>,
}

impl Assembler {
    pub fn location(&self, word: Word) -> Location {
        Location { file: 0, line: self.line, column: word.column }
    }

    pub fn error(&self, word: Word, message: impl Into<String>) -> Error {
        self.sources.error(self.location(word), message)
    }

    /// Reads `word` with `parse`, and blames it for a failure.
    pub fn read<'a, T>(
        &mut self,
        word: Word<'a>,
        parse: impl FnOnce(&'a str, &mut CodeBuilder) -> Result<T, String>,
    ) -> Result<T, Error> {
        parse(word.text, &mut self.pass.code).map_err(|cause| self.error(word, cause))
    }

    fn read_line(&mut self, mut words: &[Word]) -> Result<(), Error> {
        while let [first, rest @ ..] = words {
            self.pass.code.location = self.location(*first);
            if first.text.starts_with('.') {
                return self.directive(*first, rest);
            }
            self.pass.has_lines = true;
            let Some(text) = first.text.strip_suffix(':') else { return self.instruction(*first, rest) };
            let label = self.read(*first, |_, code| Ok(code.label(operand::label(text)?)))?;
            self.pass.code.place(label);
            words = rest;
        }
        Ok(())
    }

    fn instruction(&mut self, mnemonic: Word, mut operands: &[Word]) -> Result<(), Error> {
        let Some(&opcode) = OPCODES.get(mnemonic.text.to_ascii_lowercase().as_str()) else {
            let error = self.error(mnemonic, format!("unknown instruction `{}`", mnemonic.text));
            return Err(error.suggesting(mnemonic.text, OPCODES.keys().copied()));
        };
        // An operand that is missing, or is a value in a label's position, is left for the builder to report.
        let signature = opcode.signature();
        let (mut target, mut label) = (None, None);
        if signature.target
            && let Some(word) = operands.split_off_first()
        {
            target = Some(self.read(*word, operand::place)?);
        }
        if signature.label
            && operands.last().is_some_and(|word| !word.text.starts_with('$'))
            && let Some(word) = operands.split_off_last()
        {
            label = Some(self.read(*word, |text, code| Ok(code.label(operand::label(text)?)))?);
        }
        let sources = operands.iter().map(|word| self.read(*word, operand::operand));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        self.pass.code.add(opcode, target, sources, label);
        Ok(())
    }

    pub fn close_pass(&mut self) -> Result<(), Error> {
        let OpenPass { heading, code, channels, size, .. } = std::mem::take(&mut self.pass);
        let kind = heading.map_or(PassKind::Image, |(kind, _)| kind);
        self.finished.push(Pass { kind, code: code.finish(&self.sources)?, channels, size });
        Ok(())
    }

    fn finish(mut self) -> Result<Program, Error> {
        if let Some((kind, location)) = self.pass.heading
            && kind != PassKind::Image
        {
            return Err(self.sources.error(location, "no `.pass image` follows this pass"));
        }
        self.close_pass()?;
        Ok(Program::new(self.finished, self.sources))
    }
}

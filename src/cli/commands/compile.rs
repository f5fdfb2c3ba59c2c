use std::path::PathBuf;

use crate::failure::Failure;
use crate::options::{FILE_HELP, SourceOptions};
use crate::output::{Inputs, write_whole};
use crate::terminal;

/// Translate a program to Tetra
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tetra compile shader.glsl -o shader.tetra")]
pub struct Compile {
    #[arg(help = FILE_HELP)]
    file: PathBuf,

    /// Where to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = terminal::STANDARD_STREAM)]
    output: PathBuf,

    /// Optimise the bytecode, and report the instruction counts before and after
    #[arg(short = 'O', long, alias = "optimize")]
    optimise: bool,

    #[command(flatten)]
    source: SourceOptions,
}

impl Compile {
    pub fn execute(self) -> Result<(), Failure> {
        let mut program = self.source.load(&self.file)?;
        Inputs::new([&self.file]).and_files_of(&program).protect_from(&self.output)?;
        if self.optimise {
            let before = program.instruction_count();
            program = program.optimised();
            terminal::say(format!("instructions: {before} before, {} after", program.instruction_count()));
        }
        write_whole(&self.output, &program.to_string())
    }
}

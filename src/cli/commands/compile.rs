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

    #[command(flatten)]
    source: SourceOptions,
}

impl Compile {
    pub fn execute(self) -> Result<(), Failure> {
        let program = self.source.load(&self.file)?;
        Inputs::new([&self.file]).and_files_of(&program).protect_from(&self.output)?;
        write_whole(&self.output, &program.to_string())
    }
}

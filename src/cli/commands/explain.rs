use std::path::PathBuf;

use crate::cli::options::{EngineOptions, FILE_HELP, SourceOptions};
use crate::terminal;
use crate::terminal::Failure;

/// Show which lines run once a frame and which for each pixel, and the cause of any fallback
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tetra explain shader.glsl")]
pub struct Explain {
    #[arg(help = FILE_HELP)]
    file: PathBuf,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    engine: EngineOptions,
}

impl Explain {
    pub fn execute(self) -> Result<(), Failure> {
        let program = self.source.load(&self.file)?;
        let explanation = tetra::explain(&program, &self.engine.options(true))?;
        let host = program.host().map(|host| format!("host: {host}\n"));
        terminal::print(format!("{}{explanation}", host.unwrap_or_default()))
    }
}

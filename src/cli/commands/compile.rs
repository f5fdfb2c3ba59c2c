use std::path::PathBuf;

use tetra::Emit;

use crate::batch::files::write_whole;
use crate::batch::output::Inputs;
use crate::cli::options::{EngineOptions, FILE_HELP, SourceOptions};
use crate::terminal;
use crate::terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  tetra compile shader.glsl -O -o shader.tetra
  tetra compile shader.glsl --emit ir --after lift
  tetra compile shader.glsl --emit asm --backend avx2
  tetra compile shader.glsl --emit asm --target aarch64";

/// Translate a program to Tetra, or show what the JIT makes of it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compile {
    #[arg(help = FILE_HELP)]
    file: PathBuf,

    /// Where to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = terminal::STANDARD_STREAM)]
    output: PathBuf,

    /// Optimise the bytecode, and report the instruction counts before and after
    #[arg(short = 'O', long, alias = "optimize")]
    optimise: bool,

    /// What to write
    #[arg(long, value_name = "FORM", default_value = "tetra")]
    emit: Form,

    /// Show --emit ir after this stage of the compiler, such as lift or lower [default: the last]
    #[arg(long, value_name = "STAGE")]
    after: Option<String>,

    /// Report how long each stage of the JIT takes
    #[arg(long)]
    timings: bool,

    /// The machine that --emit clif or asm is for, such as aarch64 [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    engine: EngineOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    Tetra,
    Ir,
    Clif,
    Asm,
    Words,
}

impl Compile {
    pub fn execute(self) -> Result<(), Failure> {
        let lowered = match self.emit {
            Form::Tetra | Form::Words => None,
            Form::Ir => Some(Emit::Ir),
            Form::Clif => Some(Emit::Clif),
            Form::Asm => Some(Emit::Asm),
        };
        if self.target.is_some() && !matches!(self.emit, Form::Clif | Form::Asm) {
            return Err(Failure::Usage("--target needs --emit clif or --emit asm".into()));
        }
        if self.after.is_some() && lowered != Some(Emit::Ir) {
            return Err(Failure::Usage("--after needs --emit ir".into()));
        }
        if lowered.is_none() && !self.engine.globals.is_empty() {
            return Err(Failure::Usage(
                "--set does not change the Tetra text; give it to `run` or `render`".into(),
            ));
        }
        let mut program = self.source.load(&self.file)?;
        Inputs::new([&self.file]).and_files_of(&program).protect_from(&self.output)?;
        if self.optimise {
            let before = program.instruction_count();
            program = program.optimised();
            terminal::say(format!("instructions: {before} before, {} after", program.instruction_count()));
        }
        let options = self.engine.options(true);
        if self.timings {
            for (stage, time) in tetra::timings(&program, &options)? {
                terminal::say(format!("{stage:<13}{:9.3} ms", 1e3 * time.as_secs_f64()));
            }
        }
        let text = match lowered {
            _ if let Some(stage) = &self.after => tetra::emit_after(&program, &options, stage)?,
            None if matches!(self.emit, Form::Words) => {
                program.to_words()?.iter().map(|word| format!("{word:#010x}\n")).collect()
            }
            None => program.to_string(),
            Some(form) => tetra::emit(&program, &options, form, self.target.as_deref())?,
        };
        write_whole(&self.output, &text)
    }
}

use clap::{CommandFactory, Parser, Subcommand};

use crate::cli::commands::{Compare, Compile, Explain, Media, Render, Run};
use crate::terminal;
use crate::terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  tetra render shader.glsl -o picture.png --size 1080p
  tetra render shader.glsl -o clip.mp4 --duration 10
  tetra view shader.glsl
  tetra run program.tetra --jit
  tetra run shader.glsl --pixel 320,180

`tetra help COMMAND` lists a command's options.";

/// Render shaders and run programs on the CPU: Tetra, GLSL, Shadertoy exports, Shader Assembly, glVM, TrixBinary
#[derive(Parser)]
#[command(name = "tetra", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Run(Run),
    Render(Render),
    Compare(Compare),
    Compile(Compile),
    Explain(Explain),
    Media(Media),
    #[cfg(feature = "view")]
    View(crate::viewer::View),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(tetra completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn execute(self) -> Result<(), Failure> {
        match self {
            Self::Run(command) => command.execute(),
            Self::Render(command) => command.execute(),
            Self::Compare(command) => command.execute(),
            Self::Compile(command) => command.execute(),
            Self::Explain(command) => command.execute(),
            Self::Media(command) => command.execute(),
            #[cfg(feature = "view")]
            Self::View(command) => command.execute(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "tetra", &mut script);
                terminal::print(script)
            }
        }
    }
}

#[test]
fn the_options_are_consistent() {
    Arguments::command().debug_assert();
}

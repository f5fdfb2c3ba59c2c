use clap::value_parser;
use tetra::{Backend, Engine, Options};

/// How to run a program.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Engine")]
pub struct EngineOptions {
    /// Set a uniform or a global
    #[arg(long = "set", value_name = "NAME=1,2,3", value_parser = parse_global)]
    pub globals: Vec<(String, String)>,

    /// The JIT back end: cranelift, avx2 or avx512 [default: the fastest that the CPU has]
    #[arg(long, value_name = "NAME")]
    pub backend: Option<Backend>,

    /// How many threads draw pixels [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=Options::MOST_THREADS as i64))]
    threads: Option<u16>,

    /// The budget of a run or of one pixel, in backward jumps and calls
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
}

impl EngineOptions {
    /// The library's options for the chosen back end, or for the interpreter.
    pub fn options(&self, jit: bool) -> Options {
        let mut options = Options::default();
        options.engine = if jit {
            Engine::Jit(self.backend.unwrap_or_else(Backend::fastest))
        } else {
            Engine::Interpreter
        };
        options.globals = self.globals.clone();
        options.threads = self.threads.map(usize::from);
        options.max_steps = self.max_steps;
        options
    }
}

fn parse_global(text: &str) -> Result<(String, String), String> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => Ok((name.into(), value.into())),
        _ => Err("expected a name and a value, such as speed=2 or tint=1,0.5,0".into()),
    }
}

//! The page's text, compiled.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tetra::{Engine, Error, LoadOptions, Options, Program, Renderer, Stage};

use super::picture::Easel;
use super::protocol::{Outcome, Problem, Source};
use super::settings::Settings;

/// What diagnostics call text that is not the file's. With no extension, its content picks its language.
pub const UNTITLED: &str = "<editor>";

const INTERPRETER: &str = "interpreter";

pub struct Shader {
    pub program: Program,
    options: Options,
    compile_time: Duration,
    pub easel: Easel,
}

pub fn engine_name(engine: Engine) -> String {
    match engine {
        Engine::Interpreter => INTERPRETER.into(),
        Engine::Jit(backend) => backend.to_string(),
    }
}

impl Shader {
    pub fn compile(source: &Source, settings: &Settings) -> Result<Self, Error> {
        let started = Instant::now();
        let mut options = settings.options.clone();
        options.engine = match &*source.engine {
            INTERPRETER => Engine::Interpreter,
            backend => Engine::Jit(backend.parse()?),
        };
        let program = match &settings.document {
            // The command line's uniforms, macros and channels were meant for its file.
            Some(_) if !source.is_file => {
                options.globals.clear();
                Program::parse(UNTITLED, &source.text, &LoadOptions::default())
            }
            Some(document) if document.is_folder => Program::load(document.path(), &settings.load),
            Some(document) => Program::parse(&document.name(), &source.text, &settings.load),
            None => Program::parse(UNTITLED, &source.text, &settings.load),
        }?;
        let easel = Easel::new(Renderer::new(&program, &options)?, program.has_buffers());
        Ok(Self { program, options, compile_time: started.elapsed(), easel })
    }

    pub fn summary(&self) -> Value {
        json!({
            "seconds": self.compile_time.as_secs_f64(),
            "instructions": self.program.instruction_count(),
            "hasBuffers": self.program.has_buffers(),
            "fallback": self.easel.renderer.fallback().map(Problem::from),
            "warnings": self.program.warnings().iter().map(Problem::from).collect::<Vec<_>>(),
        })
    }

    /// The Tetra text and each source line's stage.
    pub fn explain(&self) -> Outcome {
        let explanation = tetra::explain(&self.program, &self.options)?;
        let files = explanation.lines.chunk_by(|a, b| a.file == b.file).map(|lines| {
            let stage_name = |stage| if stage == Stage::PerFrame { "frame" } else { "pixel" };
            let lines_json: Vec<_> = lines
                .iter()
                .map(|line| json!({ "number": line.line, "text": line.text, "stage": line.stage.map(stage_name) }))
                .collect();
            json!({ "name": lines[0].file, "lines": lines_json })
        });
        Ok(json!({ "files": files.collect::<Vec<_>>(), "tetra": self.program.to_string() }))
    }
}

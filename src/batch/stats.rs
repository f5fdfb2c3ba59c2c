use std::path::Path;
use std::time::Duration;

use serde::Serialize;
use tetra::Engine;

use crate::batch::files::write_whole;
use crate::terminal::Failure;

/// What `--stats` writes.
#[derive(Serialize)]
pub struct Stats {
    engine: &'static str,
    backend: Option<String>,
    fallback: Option<String>,
    compile_s: f64,
    frame_s: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkpoint_s: Option<f64>,
}

impl Stats {
    pub fn new(engine: Engine, fallback: Option<&tetra::Error>, compiling: Duration) -> Self {
        let (engine, backend) = match engine {
            Engine::Interpreter => ("interpreter", None),
            Engine::Jit(backend) => ("jit", Some(backend.to_string())),
        };
        let (fallback, compile_s) = (fallback.map(ToString::to_string), compiling.as_secs_f64());
        Self { engine, backend, fallback, compile_s, frame_s: Vec::new(), checkpoint_s: None }
    }

    /// For a fallback that may have shown only after the work began.
    pub fn add_fallback(&mut self, cause: Option<&tetra::Error>) {
        if let Some(cause) = cause {
            (self.engine, self.backend, self.fallback) = ("interpreter", None, Some(cause.to_string()));
        }
    }

    pub fn add_frame(&mut self, time: Duration) {
        self.frame_s.push(time.as_secs_f64());
    }

    pub fn write(&self, path: &Path) -> Result<(), Failure> {
        let json = serde_json::to_string(self).map_err(|cause| Failure::writing(path, cause))?;
        write_whole(path, &(json + "\n"))
    }
}

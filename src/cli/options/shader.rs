use clap::value_parser;
use tetra::Options;

use super::{EngineOptions, FrameOptions, SourceOptions};

/// All that it takes to draw a shader's frames.
#[derive(clap::Args)]
pub struct ShaderOptions {
    /// Samples per pixel, for smooth edges
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=i64::from(Options::MOST_SAMPLES)))]
    samples: u32,

    #[command(flatten)]
    pub frames: FrameOptions,

    #[command(flatten)]
    pub source: SourceOptions,

    #[command(flatten)]
    pub engine: EngineOptions,
}

impl ShaderOptions {
    pub fn options(&self, jit: bool) -> Options {
        let mut options = self.engine.options(jit);
        options.samples = self.samples;
        options.live_uniforms =
            self.frames.events.as_ref().is_some_and(|file| file.events.uniforms().next().is_some());
        options
    }
}

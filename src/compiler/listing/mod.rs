//! Shows what the compiler makes of a program.

mod cost;
mod emit;
mod explain;

pub(crate) use cost::instruction_costs;
pub use emit::{Emit, emit, emit_after, timings};
pub use explain::{ExplainedLine, Explanation, Stage, explain};

use tetra_runtime::texture::Sampler;

use crate::options::Options;
use crate::program::diagnostic::Error;
use crate::program::link::{Mode, Unit, check_settings};
use crate::program::{CHANNELS, Program};
use crate::render::{PIXEL_STEPS, nominal_samplers};

/// Each pass as the renderer would link it, or the one pass of a program that is not a shader.
fn units(program: &Program, options: &Options) -> Result<Vec<Unit>, Error> {
    check_settings(program, &options.globals)?;
    if !program.is_shader() {
        return Ok(vec![Unit::new(
            program,
            program.image(),
            Mode::Program,
            &options.globals,
            options.max_steps.unwrap_or(u64::MAX),
        )?]);
    }
    let link = |(pass, samplers): (_, [Sampler; CHANNELS])| {
        Unit::new(
            program,
            pass,
            Mode::Shader(samplers),
            &options.globals,
            options.max_steps.unwrap_or(PIXEL_STEPS),
        )
    };
    program.passes.iter().zip(nominal_samplers(program)).map(link).collect()
}

//! Draws the stand-ins that are shaders.

use super::{Frame, Renderer};
use crate::front::LoadOptions;
use crate::media::stock::Drawing;
use crate::options::Options;
use crate::program::Program;
use crate::program::diagnostic::Error;

/// Compiles stand-ins for a render with `options`. All engines give the same bits, so it takes the fastest.
pub(crate) fn compiler(options: &Options) -> impl Fn(&str) -> Result<Drawing, Error> + use<> {
    let options = Options { threads: options.threads, pool: options.pool.clone(), ..Options::default() };
    move |source| {
        let program = Program::parse("stand-in.glsl", source, &LoadOptions::default())?;
        let mut renderer = Renderer::new(&program, &options)?;
        Ok(Box::new(move |[width, height], time, rgba: &mut [u8]| {
            let mut frame = Frame::new(width, height);
            frame.time = time;
            renderer.render(&frame, rgba)?;
            renderer.pixel_error().map_or(Ok(()), Err)
        }))
    }
}

//! A stand-in for a video: a shader, drawn 30 times a second.

use super::Drawing;
use crate::program::diagnostic::Error;

const PICTURES_A_SECOND: f64 = 30.0;

/// A time that is a picture's start but for its rounding to a float belongs to that picture.
const TOLERANCE: f64 = 0.01;

pub(crate) struct Film {
    drawing: Drawing,
    size: [u32; 2],
    /// The number of the picture in `texels`.
    shown: Option<u64>,
    texels: Vec<u8>,
}

impl Film {
    pub(super) fn new(drawing: Drawing, size: [u32; 2]) -> Self {
        Self { drawing, size, shown: None, texels: vec![0; 4 * size[0] as usize * size[1] as usize] }
    }

    /// The number of the picture that is playing at `seconds`, and its RGBA bytes from the top row.
    pub(crate) fn picture(&mut self, seconds: f64) -> Result<(u64, &[u8]), Error> {
        let number = (seconds * PICTURES_A_SECOND + TOLERANCE) as u64;
        if self.shown != Some(number) {
            self.shown = None;
            (self.drawing)(self.size, (number as f64 / PICTURES_A_SECOND) as f32, &mut self.texels)?;
            self.shown = Some(number);
        }
        Ok((number, &self.texels))
    }
}

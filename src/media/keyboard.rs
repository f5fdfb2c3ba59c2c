//! The keyboard: a column for each key code, and rows for held, just pressed and toggled.

use tetra_runtime::texture::Texture;

use super::{Moment, Source, texels};
use crate::program::diagnostic::Error;

pub(super) struct Keyboard(Texture);

impl Keyboard {
    pub fn new() -> Self {
        Self(texels::small([256, 3], false))
    }
}

impl Source for Keyboard {
    fn texture(&self) -> &Texture {
        &self.0
    }

    fn show(&mut self, moment: &Moment) -> Result<f64, Error> {
        for (texel, &is_set) in self.0.base_mut().iter_mut().zip(moment.keys.as_flattened()) {
            *texel = texels::red(if is_set { u8::MAX } else { 0 });
        }
        Ok(0.0)
    }
}

//! A channel with nothing in it.

use tetra_runtime::texture::Texture;

use super::{Source, texels};

/// One opaque black texel, as in WebGL.
pub(super) struct Blank(Texture);

impl Blank {
    pub fn new() -> Self {
        let mut texture = texels::small([1, 1], false);
        texture.base_mut().fill(texels::red(0));
        Self(texture)
    }
}

impl Source for Blank {
    fn texture(&self) -> &Texture {
        &self.0
    }

    fn resolution(&self) -> [u32; 3] {
        [0; 3]
    }

    fn is_still(&self) -> bool {
        true
    }
}

//! Reads back what a pass has drawn.

use tetra_runtime::texture::Dimension;

use super::Renderer;
use crate::program::diagnostic::{Error, ErrorKind};

/// A copy of what a buffer or cube pass has drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Buffer {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// 1, or a cube's 6 faces.
    pub layers: u32,
    /// Red, green, blue and alpha, in the order that [`Pixels`](crate::Pixels) takes them: top row first.
    pub rgba: Vec<f32>,
}

impl Renderer {
    /// Copies what a pass drew in the frame last begun. It is named as in [`Program::passes`](crate::Program::passes),
    /// such as `Buffer A`. Letter case, blanks and `_` make no difference.
    pub fn read_buffer(&self, pass: &str) -> Result<Buffer, Error> {
        self.current()?;
        let plain = |name: &str| name.replace([' ', '_'], "").to_ascii_lowercase();
        let names = Vec::from_iter(self.stages[..self.stages.len() - 1].iter().map(|it| it.kind.to_string()));
        let Some(number) = names.iter().position(|name| plain(name) == plain(pass)) else {
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(Error::new(
                ErrorKind::Usage,
                format!("there is no buffer `{pass}`; the shader has {known}"),
            ));
        };
        let texture = self.store.drawn(number);
        let [width, height, layers] = texture.size();
        let mut rows = Vec::from_iter(texture.base().chunks(4 * width as usize));
        // A cube map's faces are stored from the top already.
        if texture.dimension() != Dimension::Cube {
            rows.reverse();
        }
        // Which NaN arithmetic gives depends on the machine.
        let number = |&bits: &u32| Some(f32::from_bits(bits)).filter(|it| !it.is_nan()).unwrap_or(f32::NAN);
        let mut rgba = Vec::with_capacity(texture.base().len());
        rows.into_iter().for_each(|row| rgba.extend(row.iter().map(number)));
        Ok(Buffer { width, height, layers, rgba })
    }
}

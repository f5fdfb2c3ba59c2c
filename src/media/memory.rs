//! Pictures that the embedding program supplies, and may replace in every frame.

use tetra_runtime::texture::{Dimension, Filter, Format, Texture};

use super::texels::{self, MOST_TEXELS};
use super::{Moment, Source};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{Channel, Input, MediaFile};

/// A picture in the caller's memory, top row first, for [`Renderer::set_picture`](crate::Renderer::set_picture).
///
/// A pixel has one to four components: grey; red and green; red, green and blue; or those and alpha. A missing
/// blue reads as 0, and a missing alpha as 1.
#[derive(Clone, Copy, Debug)]
pub struct Pixels<'a> {
    numbers: Numbers<'a>,
    size: [u32; 3],
    components: usize,
    stride: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Numbers<'a> {
    Bytes(&'a [u8]),
    Floats(&'a [f32]),
}

impl<'a> Pixels<'a> {
    /// Components that read as 0 to 1.
    pub fn bytes(bytes: &'a [u8], [width, height]: [u32; 2], components: usize) -> Self {
        Self { numbers: Numbers::Bytes(bytes), size: [width, height, 1], components, stride: None }
    }

    /// Components that read as they are.
    pub fn floats(floats: &'a [f32], size: [u32; 2], components: usize) -> Self {
        Self { numbers: Numbers::Floats(floats), ..Self::bytes(&[], size, components) }
    }

    /// Says how many elements of the slice lie from the start of one row to that of the next.
    #[must_use]
    pub fn with_stride(self, stride: usize) -> Self {
        Self { stride: Some(stride), ..self }
    }

    /// Says that this many pictures follow one another: a cube map's six faces, or a volume's slices.
    #[must_use]
    pub fn with_layers(self, layers: u32) -> Self {
        Self { size: [self.size[0], self.size[1], layers], ..self }
    }

    fn row_length(&self) -> usize {
        self.size[0] as usize * self.components
    }

    fn check(&self, dimension: Dimension) -> Result<(), String> {
        let ([width, height, layers], components) = (self.size, self.components);
        let texels: u128 = self.size.map(u128::from).iter().product();
        if !(1..=4).contains(&components) {
            return Err(format!("a pixel has 1 to 4 components, not {components}"));
        } else if !(1..=MOST_TEXELS.into()).contains(&texels) {
            return Err(format!("it has {texels} pixels, and must have from 1 to {MOST_TEXELS}"));
        } else if dimension == Dimension::Cube && (width != height || layers != 6) {
            return Err(format!("a cube map takes 6 square layers, not {layers} of {width}x{height}"));
        } else if dimension == Dimension::Flat && layers != 1 {
            return Err(format!("it has {layers} layers, but its channel is not a cube map or a volume"));
        }
        let (row, rows) = (self.row_length(), u128::from(height * layers));
        let length = match self.numbers {
            Numbers::Bytes(bytes) => bytes.len(),
            Numbers::Floats(floats) => floats.len(),
        };
        let stride = self.stride.unwrap_or(row);
        let needed = (rows - 1) * stride as u128 + row as u128;
        if stride < row {
            Err(format!("its stride is {stride}, and a row alone has {row} elements"))
        } else if needed > length as u128 || self.stride.is_none() && needed != length as u128 {
            Err(format!("{rows} rows of {width} pixels take {needed} elements, not {length}"))
        } else {
            Ok(())
        }
    }
}

pub(crate) struct Memory {
    name: String,
    channel: Channel,
    texture: Texture,
    is_set: bool,
}

impl Memory {
    pub fn new(name: &str, channel: &Channel) -> Self {
        let (dimension, depth) = match channel.input {
            Input::Cubemap(_) => (Dimension::Cube, 6),
            Input::Volume(_) => (Dimension::Volume, 1),
            _ => (Dimension::Flat, 1),
        };
        let format = if channel.srgb { Format::Floats } else { Format::Bytes };
        let texture = Texture::new(dimension, format, [1, 1, depth], false);
        Self { name: name.into(), channel: channel.clone(), texture, is_set: false }
    }

    /// An error keeps the picture that was there.
    pub fn set(&mut self, pixels: &Pixels, room: u64) -> Result<(), Error> {
        let (dimension, srgb) = (self.texture.dimension(), self.channel.srgb);
        pixels.check(dimension).map_err(|cause| {
            Error::new(ErrorKind::Usage, format!("cannot set the picture `{}`: {cause}", self.name))
        })?;
        let has_bytes = matches!(pixels.numbers, Numbers::Bytes(_));
        let format = if has_bytes && !srgb { Format::Bytes } else { Format::Floats };
        if !self.is_set || self.texture.format() != format || self.texture.size() != pixels.size {
            let mipmaps = self.channel.filter == Filter::Mipmap;
            self.texture = texels::allocate(room, dimension, format, pixels.size, mipmaps)?;
        }
        let linear = |level: f32| if srgb { texels::linear(level) } else { level };
        match pixels.numbers {
            Numbers::Bytes(bytes) if srgb => {
                let levels: [f32; 256] = std::array::from_fn(|level| linear(level as f32 / 255.0));
                self.fill(pixels, bytes, u8::MAX, |[r, g, b, a]| {
                    let [r, g, b] = [r, g, b].map(|level| levels[usize::from(level)]);
                    [r, g, b, f32::from(a) / 255.0].map(f32::to_bits)
                });
            }
            Numbers::Bytes(bytes) => self.fill(pixels, bytes, u8::MAX, |rgba| [u32::from_le_bytes(rgba)]),
            Numbers::Floats(floats) => self.fill(pixels, floats, 1.0, |[r, g, b, a]| {
                [linear(r), linear(g), linear(b), a].map(f32::to_bits)
            }),
        }
        self.texture.update_mipmaps();
        self.is_set = true;
        Ok(())
    }

    fn fill<T: Copy + Default, const WORDS: usize>(
        &mut self,
        pixels: &Pixels,
        numbers: &[T],
        opaque: T,
        texel: impl Fn([T; 4]) -> [u32; WORDS],
    ) {
        let ([width, height, _], length) = (pixels.size.map(|side| side as usize), pixels.row_length());
        let (stride, dimension) = (pixels.stride.unwrap_or(length), self.texture.dimension());
        let texels = self.texture.base_mut().as_chunks_mut::<WORDS>().0;
        for (place, texels) in texels.chunks_mut(width).enumerate() {
            let (mut layer, mut row) = (place / height, place % height);
            if self.channel.vflip {
                row = height - 1 - row;
                // As for files, a cube's top and bottom change places too.
                layer ^= usize::from(dimension == Dimension::Cube && layer / 2 == 1);
            }
            let row = &numbers[(layer * height + row) * stride..][..length];
            match pixels.components {
                1 => convert(row, texels, |[grey]| texel([grey, grey, grey, opaque])),
                2 => convert(row, texels, |[r, g]| texel([r, g, T::default(), opaque])),
                3 => convert(row, texels, |[r, g, b]| texel([r, g, b, opaque])),
                _ => convert(row, texels, &texel),
            }
        }
    }
}

fn convert<T: Copy, U, const N: usize>(row: &[T], texels: &mut [U], texel: impl Fn([T; N]) -> U) {
    texels.iter_mut().zip(row.as_chunks().0).for_each(|(place, &pixel)| *place = texel(pixel));
}

impl Source for Memory {
    fn texture(&self) -> &Texture {
        &self.texture
    }

    fn show(&mut self, _: &Moment) -> Result<f64, Error> {
        if self.is_set {
            return Ok(0.0);
        }
        let message = format!("nothing has supplied the picture `{}{}`", MediaFile::MEMORY, self.name);
        let cure = "a program that embeds tetra supplies it with `Renderer::set_picture`";
        Err(Error::new(ErrorKind::Media, message).with_note(cure))
    }

    fn is_still(&self) -> bool {
        self.is_set
    }

    fn as_memory(&mut self) -> Option<&mut Memory> {
        Some(self)
    }
}

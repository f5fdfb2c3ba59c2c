//! Any pass of a frame, for a debugger.

use tetra_runtime::texture::{Dimension, Format, Texture};

use super::block::Grid;
use super::samples::Samples;
use super::stage::{Failures, Job, RenderStage, StageFrame};
use super::{Inspection, Progress, TextureStore};
use crate::program::PassKind;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::run::Console;

/// One pass as it ran: see [`Renderer::pass`](crate::Renderer::pass).
///
/// Its pixels count from the bottom left. A cube's six faces follow each other upwards, in OpenGL's order.
pub struct PassView<'a> {
    pub(super) stage: &'a RenderStage,
    frame: &'a StageFrame,
    store: &'a TextureStore,
    /// Its place in the order that the store's passes run in.
    number: usize,
    progress: &'a Progress,
    samples: Samples,
    failures: Failures,
}

impl<'a> PassView<'a> {
    pub(super) fn new(
        stage: &'a RenderStage,
        frame: &'a StageFrame,
        store: &'a TextureStore,
        number: usize,
        progress: &'a Progress,
    ) -> Self {
        Self {
            stage,
            frame,
            store,
            number,
            progress,
            samples: Samples::centre(),
            failures: Failures::default(),
        }
    }

    /// The width, the height, and the number of faces.
    pub fn size(&self) -> [u32; 3] {
        let [width, height] = self.frame.size;
        [width, height, if self.stage.kind == PassKind::Cube { 6 } else { 1 }]
    }

    /// What a buffer or a cube holds. Other passes keep nothing.
    pub fn texel(&self, x: u32, y: u32) -> Option<[f32; 4]> {
        let [width, height, faces] = self.size();
        (self.stage.kind.is_target() && x < width && y < height * faces)
            .then(|| texel(self.store.drawn(self.number), x, y))
    }

    /// Runs one pixel again on the interpreter, with its prints going to `console`.
    pub fn inspect(&self, x: u32, y: u32, console: &mut Console) -> Result<Inspection, Error> {
        let [width, height, faces] = self.size();
        if x >= width || y >= height * faces {
            let message = format!("the pixel {x},{y} is outside the {width}x{} picture", height * faces);
            return Err(Error::new(ErrorKind::Usage, message));
        }
        self.face(y / height).inspect((x, y % height), console)
    }

    /// A small picture of what a channel holds, as opaque RGBA bytes from the top row. It shows a volume's first
    /// slice, and a cube's front.
    pub fn preview_channel(&self, channel: usize, [width, height]: [u32; 2]) -> Vec<u8> {
        /// A pixel is the mean of this many texels each way.
        const TAPS: u32 = 3;
        let mut rgba = vec![[0, 0, 0, u8::MAX]; width as usize * height as usize];
        let Some(texture) = self.store.channel(&self.stage.bindings, channel) else {
            return rgba.into_flattened();
        };
        let [columns, rows, _] = texture.size();
        let along = |pixel: u32, tap: u32, pixels: u32, texels: u32| {
            ((2 * u64::from(pixel * TAPS + tap) + 1) * u64::from(texels) / u64::from(2 * pixels * TAPS))
                as u32
        };
        for (number, pixel) in (0..).zip(&mut rgba) {
            let mut sum = [0.0; 3];
            for tap in 0..TAPS * TAPS {
                let x = along(number % width, tap % TAPS, width, columns);
                let down = along(number / width, tap / TAPS, height, rows);
                let y =
                    if texture.dimension() == Dimension::Cube { 4 * rows + down } else { rows - 1 - down };
                let colour = texel(texture, x, y);
                (0..3).for_each(|part| sum[part] += colour[part].clamp(0.0, 1.0));
            }
            pixel[..3]
                .copy_from_slice(&sum.map(|sum: f32| (sum * 255.0 / (TAPS * TAPS) as f32).round() as u8));
        }
        rgba.into_flattened()
    }

    pub(super) fn face(&self, face: u32) -> Job<'_> {
        let face = (self.stage.kind == PassKind::Cube).then_some(face as u8);
        Job {
            stage: self.stage,
            frame: self.frame,
            textures: self.store.words_as_read(&self.stage.bindings, self.number),
            grid: Grid { face, ..Grid::flat(self.frame.size) },
            samples: &self.samples,
            progress: self.progress,
            failures: &self.failures,
        }
    }
}

/// Rows go on through the faces or slices.
fn texel(texture: &Texture, x: u32, y: u32) -> [f32; 4] {
    let (words, index) = (texture.base(), y as usize * texture.size()[0] as usize + x as usize);
    match texture.format() {
        Format::Floats => words.as_chunks().0[index].map(f32::from_bits),
        Format::Bytes | Format::Quads | Format::Video => {
            words[index].to_le_bytes().map(|byte| f32::from(byte) / 255.0)
        }
    }
}

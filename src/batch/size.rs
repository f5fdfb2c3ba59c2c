use std::fmt;
use std::ops::Range;

/// A picture's width and height, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub fn pixels(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// `bytes`' worth of rows at a time, from the top, in multiples of the 16 that EXR compresses together.
    pub fn strips(self, bytes_per_pixel: usize, bytes: usize) -> impl Iterator<Item = Range<u32>> {
        let rows = (bytes / bytes_per_pixel / self.width as usize / 16).max(1) * 16;
        (0..self.height).step_by(rows).map(move |top| top..self.height.min(top + rows as u32))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

//! YUV4MPEG2 with full chroma. It cannot name its matrix, and readers assume BT.601.

use std::io::{self, Write};

use super::Encoding;
use super::queue::{Incoming, Layout};
use crate::batch::Size;

pub const MARKER: &[u8] = b"FRAME\n";

/// For Y, Cb and Cr: the weights of red, green and blue in 65536ths, and the offset.
const PLANES: [([i32; 3], i32); 3] =
    [([16_829, 33_039, 6_416], 16), ([-9_714, -19_070, 28_784], 128), ([28_784, -24_103, -4_681], 128)];

pub fn write_header(Encoding { size, rate, .. }: &Encoding, out: &mut impl Write) -> io::Result<()> {
    let (Size { width, height }, frames, seconds) = (size, rate.frames, rate.seconds);
    writeln!(out, "YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C444 XCOLORRANGE=LIMITED")
}

pub fn frame_length(size: Size) -> usize {
    MARKER.len() + size.pixels() * PLANES.len()
}

pub fn write(encoding: &Encoding, frame: &mut Incoming, out: &mut impl Write) -> io::Result<()> {
    let mut planes = PLANES.map(|_| Vec::with_capacity(encoding.size.pixels()));
    frame.pieces(Layout::Rgba, |piece| {
        for (plane, ([red, green, blue], offset)) in planes.iter_mut().zip(PLANES) {
            plane.extend(piece.as_chunks::<4>().0.iter().map(|pixel| {
                let [r, g, b, _] = pixel.map(i32::from);
                (offset + ((red * r + green * g + blue * b + 0x8000) >> 16)) as u8
            }));
        }
        Ok(())
    })?;
    out.write_all(MARKER)?;
    planes.iter().try_for_each(|plane| out.write_all(plane))
}

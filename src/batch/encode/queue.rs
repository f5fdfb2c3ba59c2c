//! The bounded queue between drawing and encoding. A few strips go round and round, so that memory depends
//! neither on the number of frames nor on their height.

use std::io;
use std::ops::Range;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use crate::batch::Size;
use crate::batch::store::Flaw;
use crate::terminal::interrupt;

/// One is drawn, one is encoded, and one evens out their pace.
const STRIPS: usize = 3;

/// A 1080p frame fits, so that the threads which draw it wait for each other only once.
const STRIP_BYTES: usize = 8 << 20;

/// How many pixels are repacked at a time: few enough to stay in the cache.
const PIECE: usize = 1 << 16;

/// Some rows of a frame, as RGBA in one of two forms. The other is empty.
#[derive(Default)]
pub struct Strip {
    pub rows: Range<u32>,
    pub bytes: Vec<u8>,
    pub floats: Vec<f32>,
    /// The errors of the frame so far.
    pub flaw: Option<Flaw>,
}

/// How an encoder wants a pixel's bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Rgb,
    Rgba,
    /// RGBA with an alpha of 255.
    Opaque,
    /// This many big-endian 16-bit channels.
    Deep(usize),
}

pub fn queue(size: Size, floats: bool) -> (Outgoing, Incoming) {
    let ((send_drawn, drawn), (send_spare, spare)) = (channel(), channel());
    let outgoing = Outgoing { size, floats, unmade: STRIPS, drawn: send_drawn, spare };
    (
        outgoing,
        Incoming { size, drawn, spare: send_spare, packed: Vec::new(), is_cut_short: false, flaw: None },
    )
}

/// The rows that are black, if no others, in a frame that was given up.
pub(super) fn last_strip(size: Size, floats: bool) -> Range<u32> {
    strips(size, floats).last().unwrap_or_default()
}

fn strips(size: Size, floats: bool) -> impl Iterator<Item = Range<u32>> {
    size.strips(if floats { size_of::<[f32; 4]>() } else { 4 }, STRIP_BYTES)
}

/// The end of the queue that is drawn into.
pub struct Outgoing {
    size: Size,
    floats: bool,
    unmade: usize,
    drawn: Sender<Strip>,
    spare: Receiver<Strip>,
}

impl Outgoing {
    /// The rows of each strip of a frame.
    pub fn strips(&self) -> impl Iterator<Item = Range<u32>> + use<> {
        strips(self.size, self.floats)
    }

    /// Waits for a strip to draw `rows` into. `None` means that the encoder has gone, or an interruption.
    pub fn spare(&mut self, rows: Range<u32>) -> Option<Strip> {
        let mut strip = match self.spare.try_recv() {
            Ok(strip) => strip,
            Err(_) if self.unmade > 0 => {
                self.unmade -= 1;
                Strip::default()
            }
            Err(_) => self.wait_for_spare()?,
        };
        let length = rows.len() * self.size.width as usize * 4;
        if self.floats {
            strip.floats.resize(length, 1.0);
        } else {
            strip.bytes.resize(length, u8::MAX);
        }
        strip.rows = rows;
        Some(strip)
    }

    /// An encoder that is stuck on a pipe never hands one back.
    fn wait_for_spare(&self) -> Option<Strip> {
        loop {
            match self.spare.recv_timeout(Duration::from_millis(50)) {
                Err(RecvTimeoutError::Timeout) if !interrupt::is_requested() => {}
                other => return other.ok(),
            }
        }
    }

    pub fn send(&self, strip: Strip) {
        // If the encoder has gone, its own failure says why.
        let _ = self.drawn.send(strip);
    }
}

/// The end of the queue that is encoded from. Each of its methods takes one frame.
pub struct Incoming {
    size: Size,
    drawn: Receiver<Strip>,
    spare: Sender<Strip>,
    packed: Vec<u8>,
    is_cut_short: bool,
    flaw: Option<Flaw>,
}

impl Incoming {
    /// Whether drawing stopped before the end of the frame last asked for.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// The errors of the frame last taken.
    pub fn flaw(&self) -> Option<&Flaw> {
        self.flaw.as_ref()
    }

    pub(super) fn strips(&mut self, mut take: impl FnMut(&Strip) -> io::Result<()>) -> io::Result<()> {
        loop {
            let Ok(mut strip) = self.drawn.recv() else {
                self.is_cut_short = true;
                return Err(io::Error::other("drawing stopped"));
            };
            take(&strip)?;
            self.flaw = strip.flaw.take();
            let is_last = strip.rows.end == self.size.height;
            let _ = self.spare.send(strip);
            if is_last {
                return Ok(());
            }
        }
    }

    /// Gives the frame's bytes in order, a whole number of pixels at a time.
    pub(super) fn pieces(
        &mut self,
        layout: Layout,
        mut take: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut packed = std::mem::take(&mut self.packed);
        self.strips(|strip| {
            let mut pieces = strip.bytes.chunks(PIECE * 4);
            match layout {
                Layout::Rgba => take(&strip.bytes),
                Layout::Rgb => pieces.try_for_each(|piece| take(without_alpha(piece, &mut packed))),
                Layout::Opaque => pieces.try_for_each(|piece| take(opaque(piece, &mut packed))),
                Layout::Deep(channels) => strip
                    .floats
                    .chunks(PIECE * 4)
                    .try_for_each(|piece| take(deep(piece, channels, &mut packed))),
            }
        })?;
        self.packed = packed;
        Ok(())
    }

    pub(super) fn whole(&mut self, layout: Layout) -> io::Result<Vec<u8>> {
        let mut frame = Vec::with_capacity(self.size.pixels() * if layout == Layout::Rgb { 3 } else { 4 });
        self.pieces(layout, |piece| io::Write::write_all(&mut frame, piece))?;
        Ok(frame)
    }
}

fn without_alpha<'a>(rgba: &[u8], packed: &'a mut Vec<u8>) -> &'a [u8] {
    const RGB: u64 = 0x00ff_ffff;
    const GROUP: usize = 16;
    let length = rgba.len() / 4 * 3;
    // Two pixels are stored at a time, with two spare bytes that the next two overwrite.
    packed.resize(length + 2, 0);
    let (groups, rest) = rgba.as_chunks::<{ 4 * GROUP }>();
    for (number, group) in groups.iter().enumerate() {
        let out = &mut packed[3 * GROUP * number..][..3 * GROUP + 2];
        for (place, pair) in group.as_chunks().0.iter().enumerate() {
            let pair = u64::from_le_bytes(*pair);
            out[6 * place..][..8].copy_from_slice(&(pair & RGB | pair >> 8 & !RGB).to_le_bytes());
        }
    }
    for (pixel, out) in rest.chunks(4).zip(packed[3 * GROUP * groups.len()..].chunks_mut(3)) {
        out.copy_from_slice(&pixel[..3]);
    }
    &packed[..length]
}

fn opaque<'a>(rgba: &[u8], packed: &'a mut Vec<u8>) -> &'a [u8] {
    packed.resize(rgba.len(), 0);
    for (pixel, out) in rgba.as_chunks().0.iter().zip(packed.as_chunks_mut().0) {
        *out = (u32::from_le_bytes(*pixel) | 0xff00_0000).to_le_bytes();
    }
    packed
}

fn deep<'a>(rgba: &[f32], channels: usize, packed: &'a mut Vec<u8>) -> &'a [u8] {
    packed.clear();
    for value in rgba.chunks_exact(4).flat_map(|pixel| &pixel[..channels]) {
        // The cast clamps, and takes NaN to 0.
        packed.extend(((value * 65_535.0 + 0.5) as u16).to_be_bytes());
    }
    packed
}

#[test]
fn dropping_alpha_keeps_every_other_byte() {
    for pixels in 0..40 {
        let rgba: Vec<u8> = (0..pixels * 4).collect();
        let expected: Vec<u8> = rgba.iter().copied().filter(|byte| byte % 4 != 3).collect();
        assert_eq!(without_alpha(&rgba, &mut vec![0xff; 17]), expected);
    }
}

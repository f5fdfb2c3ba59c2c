use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;

use png::chunk::{self, ChunkType};
use png::{AnimationControl, BitDepth, ColorType, Compression, Encoder, FrameControl};

use super::Encoding;
use super::queue::{Incoming, Layout};
use crate::batch::Rate;

const CHUNK_BYTES: usize = 1 << 18;

fn encoder<W: Write>(encoding: &Encoding, out: W) -> Encoder<'static, W> {
    let mut encoder = Encoder::new(out, encoding.size.width, encoding.size.height);
    encoder.set_color(if encoding.alpha { ColorType::Rgba } else { ColorType::Rgb });
    encoder.set_depth(if encoding.deep { BitDepth::Sixteen } else { BitDepth::Eight });
    // Ordinary deflate takes longer than most shaders do.
    encoder.set_compression(Compression::Fastest);
    encoder
}

pub fn write(encoding: &Encoding, frame: &mut Incoming, out: &mut impl Write) -> io::Result<()> {
    let layout = match (encoding.deep, encoding.alpha) {
        (true, alpha) => Layout::Deep(3 + usize::from(alpha)),
        (false, true) => Layout::Rgba,
        (false, false) => Layout::Rgb,
    };
    let error = Cell::new(None);
    let check = || error.take().map_or(Ok(()), Err);
    let mut writer =
        encoder(encoding, ErrorAside { out, error: &error, has_failed: false }).write_header()?;
    let mut rows = writer.stream_writer_with_size(CHUNK_BYTES)?;
    frame.pieces(layout, |piece| rows.write_all(piece).and_then(|()| check()))?;
    rows.finish()?;
    writer.finish()?;
    check()
}

/// Puts a write error aside, since the encoder panics on some and ignores others.
struct ErrorAside<'a, W> {
    out: W,
    error: &'a Cell<Option<io::Error>>,
    has_failed: bool,
}

impl<W: Write> Write for ErrorAside<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_failed
            && let Err(error) = self.out.write_all(bytes)
        {
            self.has_failed = true;
            self.error.set(Some(error));
        }
        Ok(bytes.len())
    }

    /// The owner of `out` flushes it.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes a looping APNG of the compressed data in frames' PNG files.
pub fn join(encoding: &Encoding, frames: &[PathBuf], out: &mut impl Write) -> io::Result<()> {
    let mut writer = encoder(encoding, out).write_header()?;
    let mut control = Vec::new();
    AnimationControl { num_frames: frames.len() as u32, num_plays: 0 }.encode(&mut control)?;
    for_each_chunk(&control[..], |kind, data| Ok(writer.write_chunk(kind, data)?))?;

    let (delay_num, delay_den) = delay(encoding.rate);
    let (width, height) = (encoding.size.width, encoding.size.height);
    let numbers_used = Cell::new(0);
    let next_number = || numbers_used.replace(numbers_used.get() + 1);
    for (index, frame) in frames.iter().enumerate() {
        control.clear();
        FrameControl {
            sequence_number: next_number(),
            width,
            height,
            delay_num,
            delay_den,
            ..Default::default()
        }
        .encode(&mut control)?;
        for_each_chunk(&control[..], |kind, data| Ok(writer.write_chunk(kind, data)?))?;

        let mut file = BufReader::new(File::open(frame)?);
        file.seek_relative(8)?;
        for_each_chunk(file, |kind, data| {
            if kind == chunk::IDAT && index == 0 {
                writer.write_chunk(kind, data)?;
            } else if kind == chunk::IDAT {
                writer.write_chunk(chunk::fdAT, &[&next_number().to_be_bytes(), data].concat())?;
            }
            Ok(())
        })?;
    }
    Ok(writer.finish()?)
}

/// A frame's duration as a fraction of two 16-bit numbers, exact where that is possible.
fn delay(rate: Rate) -> (u16, u16) {
    let divisor = rate.frames.max(rate.seconds).div_ceil(u16::MAX.into());
    let scaled = |number: u32| (f64::from(number) / f64::from(divisor)).round() as u16;
    (scaled(rate.seconds), scaled(rate.frames))
}

fn for_each_chunk(
    mut chunks: impl io::BufRead,
    mut take: impl FnMut(ChunkType, &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let (mut length, mut kind, mut checksum, mut data) = ([0; 4], [0; 4], [0; 4], Vec::new());
    while !chunks.fill_buf()?.is_empty() {
        chunks.read_exact(&mut length)?;
        chunks.read_exact(&mut kind)?;
        data.clear();
        chunks.by_ref().take(u32::from_be_bytes(length).into()).read_to_end(&mut data)?;
        chunks.read_exact(&mut checksum)?;
        take(ChunkType(kind), &data)?;
    }
    Ok(())
}

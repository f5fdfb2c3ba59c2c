use std::io::{self, Seek, Write};

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::math::Vec2;
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use exr::prelude::Compression;

use super::Encoding;
use super::queue::{Incoming, Strip};

const COMPRESSION: Compression = Compression::ZIP16;

/// In the alphabetical order that a file has them.
const CHANNELS: [&str; 4] = ["A", "B", "G", "R"];

/// Writes 32-bit floats just as the shader gave them.
pub fn write(encoding: &Encoding, frame: &mut Incoming, out: &mut (impl Write + Seek)) -> io::Result<()> {
    let width = encoding.size.width as usize;
    let names = &CHANNELS[usize::from(!encoding.alpha)..];
    let channels = names.iter().map(|&name| ChannelDescription::named(name, SampleType::F32)).collect();
    let mut header = Header::new("image".into(), (width, encoding.size.height as usize), channels)
        .with_encoding(COMPRESSION, BlockDescription::ScanLines, LineOrder::Increasing);
    // Some programs put a layer's name before its channels' and then find no plain R, G and B.
    header.own_attributes.layer_name = None;

    let block_rows = COMPRESSION.scan_lines_per_block();
    let written = exr::block::write(out, vec![header].into(), true, |meta, chunks| {
        let mut compressor = chunks.sequential_blocks_compressor(&meta);
        Ok(frame.strips(|strip| {
            for top in (strip.rows.start as usize..strip.rows.end as usize).step_by(block_rows) {
                let rows = block_rows.min(strip.rows.end as usize - top);
                let block = block(strip, width, top..top + rows, names.len());
                compressor.compress_block(top / block_rows, block).map_err(into_io)?;
            }
            Ok(())
        })?)
    });
    written.map_err(into_io)
}

/// A block holds each row as one channel after another.
fn block(strip: &Strip, width: usize, rows: std::ops::Range<usize>, channels: usize) -> UncompressedBlock {
    let mut data = Vec::with_capacity(rows.len() * width * channels * size_of::<f32>());
    for row in strip.floats.chunks(width * 4).skip(rows.start - strip.rows.start as usize).take(rows.len()) {
        for channel in (0..channels).rev() {
            data.extend(row.chunks_exact(4).flat_map(|pixel| pixel[channel].to_ne_bytes()));
        }
    }
    let (pixel_position, pixel_size) = (Vec2(0, rows.start), Vec2(width, rows.len()));
    UncompressedBlock { index: BlockIndex { layer: 0, pixel_position, pixel_size, level: Vec2(0, 0) }, data }
}

fn into_io(error: exr::error::Error) -> io::Error {
    match error {
        exr::error::Error::Io(error) => error,
        other => io::Error::other(other),
    }
}

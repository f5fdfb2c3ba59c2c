use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::{Rate, Size};
use crate::batch::encode::{Encoding, Format};
use crate::terminal::{Failure, is_standard_stream};

/// The most pixels for the formats that need a whole frame in memory. The others take it in strips.
const LARGEST_WHOLE_FRAME: usize = 16_384 * 16_384;

const DEFAULT_QUALITY: u8 = 90;

#[derive(clap::Args, Default)]
pub struct EncodingOptions {
    /// The output's format [default: from its extension]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    format: Option<Format>,

    /// Keep the shader's alpha; otherwise the picture is opaque
    #[arg(long)]
    alpha: bool,

    /// Bits per channel of a PNG, an APNG or a MOV's source [default: 8]
    #[arg(long, value_name = "BITS", value_parser = PossibleValuesParser::new(["8", "16"]).map(|bits| bits == "16"))]
    depth: Option<bool>,

    /// The quality of a JPEG, MP4 or WebM, from 1 to 100 [default: 90]
    #[arg(long, value_name = "Q", value_parser = value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
}

impl EncodingOptions {
    pub fn format(&self, output: &Path) -> Result<Format, Failure> {
        self.format.or_else(|| Format::of_path(output)).ok_or_else(|| {
            Failure::Usage(match is_standard_stream(output) {
                true => format!("standard output needs a --format: {}", Format::list(Format::streams)),
                false => {
                    let known = Format::list(|_| true);
                    format!("{} needs a known extension, or --format: {known}", output.display())
                }
            })
        })
    }

    pub fn encoding(&self, format: Format, size: Size, rate: Rate) -> Result<Encoding, Failure> {
        let deep = self.depth == Some(true);
        for (is_given, option, applies) in [
            (self.alpha, "--alpha", Format::has_alpha as fn(Format) -> bool),
            (deep, "--depth 16", Format::has_depth),
            (self.quality.is_some(), "--quality", Format::has_quality),
        ] {
            if is_given && !applies(format) {
                let others = Format::list(applies);
                return Err(Failure::Usage(format!("{option} does not apply to {format}, only to {others}")));
            }
        }
        let needs_whole_frame =
            format.is_video() || matches!(format, Format::Jpeg | Format::Gif | Format::Y4m);
        if needs_whole_frame && size.pixels() > LARGEST_WHOLE_FRAME {
            let limit = format!("a {format} frame has at most {LARGEST_WHOLE_FRAME} pixels");
            return Err(Failure::Usage(format!("{limit}; png and exr have no such limit")));
        }
        let quality = self.quality.unwrap_or(DEFAULT_QUALITY);
        Ok(Encoding { format, size, rate, alpha: self.alpha, deep, quality, filters_video: false })
    }
}

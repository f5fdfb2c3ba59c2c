//! Animated GIF and WebP.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::codecs::gif::GifDecoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, Frame, Frames, ImageDecoder, ImageFormat, ImageResult};

use super::player::{Clip, Picture, Playback};
use super::timing;
use crate::media::{MediaInfo, picture};
use crate::program::diagnostic::Error;

#[derive(Clone)]
struct Animation {
    path: PathBuf,
    format: ImageFormat,
    size: [u32; 2],
    info: MediaInfo,
}

/// `None` if the file is a still picture.
pub(in crate::media) fn open(path: &Path, format: ImageFormat) -> Result<Option<Arc<dyn Clip>>, Error> {
    let size = picture::stored_size(path, 1)?;
    let mut animation = Animation { path: path.into(), format, size, info: MediaInfo::default() };
    let (mut count, mut total, mut shortest) = (0, 0, u32::MAX);
    for frame in animation.frames().map_err(|error| picture::refusal(path, error))? {
        let length = milliseconds(&frame.map_err(|error| picture::refusal(path, error))?);
        (count, total, shortest) = (count + 1, total + u64::from(length), shortest.min(length));
    }
    if count < 2 {
        return Ok(None);
    }
    let (rate, seconds) = timing::settle(count, total as f64 / 1000.0, &[timing::reduced([1000, shortest])]);
    animation.info =
        MediaInfo { size: Some(size), rate: Some(rate), seconds: Some(seconds), ..animation.info };
    Ok(Some(Arc::new(animation)))
}

/// Browsers take a delay of up to 10 ms to mean 100, and files are made to suit them.
fn milliseconds(frame: &Frame) -> u32 {
    let (numerator, denominator) = frame.delay().numer_denom_ms();
    if numerator / denominator <= 10 { 100 } else { numerator / denominator }
}

impl Animation {
    fn frames(&self) -> ImageResult<Frames<'static>> {
        let file = BufReader::new(File::open(&self.path)?);
        if self.format == ImageFormat::Gif {
            let mut decoder = GifDecoder::new(file)?;
            decoder.set_limits(picture::limits(self.size))?;
            return Ok(decoder.into_frames());
        }
        let decoder = WebPDecoder::new(file)?;
        Ok(if decoder.has_animation() {
            decoder.into_frames()
        } else {
            Frames::new(Box::new(std::iter::empty()))
        })
    }
}

impl Clip for Animation {
    fn info(&self) -> &MediaInfo {
        &self.info
    }

    fn play(&self, _from: Option<f64>) -> Result<Playback, Error> {
        let this = self.clone();
        Ok(Playback::new(move |deliver| {
            let mut elapsed = 0u64;
            for frame in this.frames().map_err(|error| picture::refusal(&this.path, error))? {
                let frame = frame.map_err(|error| picture::refusal(&this.path, error))?;
                if <[u32; 2]>::from(frame.buffer().dimensions()) != this.size {
                    return Err(this.refusal("it has changed since it was opened"));
                }
                let timestamp = elapsed as f64 / 1000.0;
                elapsed += u64::from(milliseconds(&frame));
                if !deliver(Picture { timestamp, bytes: frame.into_buffer().into_raw() }) {
                    break;
                }
            }
            Ok(())
        }))
    }

    fn refusal(&self, cause: &str) -> Error {
        picture::refusal(&self.path, cause)
    }
}

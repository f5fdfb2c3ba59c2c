//! A video's pictures, from ffmpeg: their bytes on its standard output, and their timestamps on its standard error.

use std::io::Read;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use super::player::{Clip, Layout, Picture, Playback};
use super::yuv::Yuv;
use crate::media::ffmpeg::Tool;
use crate::media::{MediaInfo, texels};
use crate::program::diagnostic::Error;

/// The scaler gives the same bytes on every CPU only when asked to.
const EXACT: &str = "flags=bicubic+accurate_rnd+full_chroma_int+bitexact";

/// Prints a line for each picture that has metadata, so each is given some.
const PRINT_TIMESTAMPS: &str =
    r"metadata=add:key=tetra:value=1,metadata=print:key=tetra:direct=1:file='pipe\:2'";

pub(in crate::media) struct Video {
    pub(super) path: PathBuf,
    /// Which of the file's streams it is.
    pub(super) index: usize,
    pub(super) size: [u32; 2],
    pub(super) info: MediaInfo,
    pub(super) can_seek: bool,
    pub(super) colour: Yuv,
    pub(super) layout: Layout,
    /// ffmpeg's name for the layout.
    pub(super) pixel_format: &'static str,
    pub(super) alpha_decoder: Option<&'static str>,
    /// Whether this ffmpeg has the option that replaces `-vsync`.
    pub(super) has_fps_mode: bool,
}

impl Video {
    fn input_options(&self, from: Option<f64>) -> String {
        let mut options = "-nostdin -xerror -copyts -flags +bitexact -idct simple".to_owned();
        if let Some(timestamp) = from {
            options += &format!(" -seek_timestamp 1 -noaccurate_seek -ss {timestamp:.6}");
        }
        if let Some(decoder) = self.alpha_decoder {
            options += &format!(" -c:v {decoder}");
        }
        options
    }

    fn output_options(&self, from: Option<f64>) -> String {
        let mut filters = vec!["settb=AVTB".to_owned()];
        if let Some(timestamp) = from {
            // What comes before the first key frame may lack the pictures that it builds on.
            filters.push(format!("select='st(0,max(ld(0),key))*gte(t,{timestamp:.6})'"));
        }
        let [width, height] = self.size;
        let range = if self.colour.is_full_range { "pc" } else { "tv" };
        let scale = format!("scale={width}:{height}:{EXACT}:in_range={range}");
        filters.push(match self.layout {
            Layout::Planes(_) => format!("{scale}:out_range={range}"),
            _ => format!("{scale}:in_color_matrix={}", self.colour.matrix.name()),
        });
        filters.push(format!("format={}", self.pixel_format));
        filters.push(PRINT_TIMESTAMPS.into());
        let sync = if self.has_fps_mode { "-fps_mode" } else { "-vsync" };
        let filters = filters.join(",");
        format!(
            "-map 0:{} -vf {filters} {sync} passthrough -enc_time_base 1:1000000 -threads 1 -f rawvideo pipe:1",
            self.index
        )
    }
}

/// The seconds in `frame:3    pts:100000  pts_time:0.1`, which may follow part of another thread's message.
fn timestamp_in(line: &str) -> Option<Option<f64>> {
    let (_, rest) = line.split_once("frame:")?.1.split_once(" pts:")?;
    Some(rest.split(' ').next()?.parse::<i64>().ok().map(|microseconds| microseconds as f64 / 1e6))
}

impl Clip for Video {
    fn info(&self) -> &MediaInfo {
        &self.info
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn can_seek(&self) -> bool {
        self.can_seek
    }

    fn play(&self, from: Option<f64>) -> Result<Playback, Error> {
        let (sender, timestamps) = mpsc::channel();
        let listen = move |line: &str| match timestamp_in(line) {
            Some(timestamp) => {
                // Once the pictures are no longer read, nor are their times.
                let _ = sender.send(timestamp);
                false
            }
            None => line != "tetra=1",
        };
        let (before, after) = (self.input_options(from), self.output_options(from));
        let (mut tool, mut output) = Tool::start("ffmpeg", &before, &self.path, &after, listen)?;
        let length = self.layout.bytes(self.size.map(|side| side as usize));
        let interval = self.info.rate.map_or(0.0, |[frames, seconds]| f64::from(seconds) / f64::from(frames));
        Ok(Playback::new(move |deliver| {
            let mut last = from.unwrap_or(0.0) - interval;
            loop {
                let mut bytes = Vec::with_capacity(length);
                output
                    .by_ref()
                    .take(length as u64)
                    .read_to_end(&mut bytes)
                    .map_err(|error| tool.refusal(error))?;
                if bytes.len() < length {
                    return tool.finish().map(drop);
                }
                // It was printed before the picture was written.
                let timestamp = timestamps.recv_timeout(Duration::from_secs(30));
                last = timestamp
                    .map_err(|_| tool.refusal("ffmpeg gave a picture no time"))?
                    .unwrap_or(last + interval);
                if !deliver(Picture { timestamp: last, bytes }) {
                    return Ok(());
                }
            }
        }))
    }

    fn refusal(&self, cause: &str) -> Error {
        texels::refusal("video", &self.path, cause)
    }
}

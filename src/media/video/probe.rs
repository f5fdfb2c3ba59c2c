//! Which of a file's streams are played, and how.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::decoder::Video;
use super::hdr::{ToneMap, Transfer};
use super::player::Layout;
use super::report::{Line, Packets, Report, Span};
use super::timing;
use super::yuv::{Matrix, Yuv};
use crate::media::{MediaInfo, texels};
use crate::program::diagnostic::Error;

/// A job asks about its input several times: for its size, its pictures and its sound.
const REMEMBERED: usize = 8;

/// The streams of a file that a player would choose.
pub(in crate::media) struct Streams {
    pub video: Option<Arc<Video>>,
    pub audio: Option<AudioStream>,
}

#[derive(Clone)]
pub(in crate::media) struct AudioStream {
    pub index: usize,
    pub rate: u32,
    pub channels: u32,
    /// The timestamp and the length of the pictures that it goes with, if there are any.
    pub video_span: Option<(f64, f64)>,
}

pub(in crate::media) fn probe(path: &Path) -> Result<Arc<Streams>, Error> {
    type Identity = (PathBuf, Option<(u64, Option<SystemTime>)>);
    static RECENT: Mutex<VecDeque<(Identity, Arc<Streams>)>> = Mutex::new(VecDeque::new());
    let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);

    let identity = (path.to_owned(), path.metadata().ok().map(|file| (file.len(), file.modified().ok())));
    if let Some((_, streams)) = recent().iter().find(|(known, _)| *known == identity) {
        return Ok(streams.clone());
    }
    let streams = Arc::new(choose(&Report::of(path)?, path)?);
    let mut recent = recent();
    recent.push_front((identity, streams.clone()));
    recent.truncate(REMEMBERED);
    Ok(streams)
}

fn choose(report: &Report, path: &Path) -> Result<Streams, Error> {
    let mut audio = report.chosen("audio").map(|(index, stream, _)| AudioStream {
        index,
        rate: stream.number("sample_rate").unwrap_or(0),
        channels: stream.number("channels").unwrap_or(0),
        video_span: None,
    });
    let Some((index, stream, packets)) = report.chosen("video") else {
        return Ok(Streams { video: None, audio });
    };
    if packets.jumps_back {
        let cure = "join its parts afresh, as with `ffmpeg -i FILE -c copy joined.mkv`";
        return Err(texels::refusal("video", path, "its clock jumps backwards").with_note(cure));
    }
    let (rate, seconds) = rate_and_length(stream, packets);
    if seconds > f64::from(texels::MOST_HOURS * 3600) {
        return Err(texels::too_long("video", path));
    }
    if let Some(audio) = &mut audio {
        audio.video_span = Some((packets.start(), seconds));
    }
    let size = shown_size(stream);
    texels::check_size("video", path, [size[0], size[1], 1])?;
    // Only these decoders read the alpha that WebM keeps beside the pictures.
    let alpha_decoder = match (stream.text("alpha_mode"), stream.text("codec_name")) {
        ("1", "vp8") => Some("libvpx"),
        ("1", "vp9") => Some("libvpx-vp9"),
        _ => None,
    };
    let colour = Yuv {
        matrix: Matrix::tagged(stream.text("color_space"), stored_size(stream)),
        is_full_range: stream.text("color_range") == "pc" || stream.text("pix_fmt").starts_with("yuvj"),
        is_centred: matches!(stream.text("chroma_location"), "center" | "top" | "bottom"),
    };
    let (layout, pixel_format) =
        match (Transfer::tagged(stream.text("color_transfer")), stream.text("pix_fmt")) {
            _ if alpha_decoder.is_some() => (Layout::Rgba, "rgba"),
            (Some(transfer), _) => {
                (Layout::Deep(ToneMap::new(transfer, stream.text("color_primaries") != "bt709")), "rgb48le")
            }
            (_, "yuv420p") => (Layout::Planes(colour), "yuv420p"),
            (_, "yuvj420p") => (Layout::Planes(colour), "yuvj420p"),
            _ => (Layout::Rgba, "rgba"),
        };
    let video = Video {
        path: path.into(),
        index,
        size,
        info: MediaInfo {
            size: Some(size),
            rate: Some(rate),
            seconds: Some(seconds),
            frames: None,
            has_sound: audio.is_some(),
        },
        // A program stream times only some of its pictures, and after a seek ffmpeg guesses the rest differently.
        can_seek: packets.span().is_some() && report.format.text("format_name") != "mpeg",
        colour,
        layout,
        pixel_format,
        alpha_decoder,
        has_fps_mode: report.libavformat >= 60,
    };
    Ok(Streams { video: Some(Arc::new(video)), audio })
}

fn rate_and_length(stream: &Line, packets: &Packets) -> ([u32; 2], f64) {
    let mut stated: Vec<_> =
        ["r_frame_rate", "avg_frame_rate"].iter().filter_map(|key| stream.ratio(key)).collect();
    let Some(Span { first, last, last_length }) = packets.span() else {
        // ffmpeg times a bare stream by its mean rate.
        let [frames, seconds] = stated.pop().unwrap_or([25, 1]);
        return ([frames, seconds], packets.count as f64 * f64::from(seconds) / f64::from(frames));
    };
    let mean_length = if last > first { (last - first) / (packets.count - 1) as f64 } else { 0.04 };
    // Containers often give the last picture no length, or a token one.
    let last_length = if last_length > 0.0015 { last_length } else { mean_length };
    timing::settle(packets.count, last - first + last_length, &stated)
}

fn stored_size(stream: &Line) -> [u32; 2] {
    ["width", "height"].map(|key| stream.number(key).unwrap_or(0))
}

/// With square pixels, and upright.
fn shown_size(stream: &Line) -> [u32; 2] {
    let [mut width, height] = stored_size(stream);
    if let Some([wide, high]) = stream.ratio("sample_aspect_ratio").filter(|&ratio| ratio != [1, 1]) {
        width = 2
            * ((f64::from(width) * f64::from(wide) / f64::from(high) / 2.0).round() as u32).clamp(1, 1 << 30);
    }
    let is_turned =
        stream.number("rotation").is_some_and(|degrees: f64| (degrees.abs() % 180.0 - 90.0).abs() < 1.0);
    if is_turned { [height, width] } else { [width, height] }
}

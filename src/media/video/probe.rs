//! What ffprobe says of a file. It reads every packet, since headers give no length for a recording that was
//! streamed, and a wrong one for a file that was cut short.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::decoder::Video;
use super::timing;
use super::yuv::{Matrix, Yuv};
use crate::media::ffmpeg::Tool;
use crate::media::{MediaInfo, texels};
use crate::program::diagnostic::Error;

const ENTRIES: &str = "packet=stream_index,pts_time,dts_time,duration_time,flags:format=duration,start_time:\
    stream=index,codec_type,codec_name,width,height,sample_aspect_ratio,pix_fmt,color_range,color_space,\
    chroma_location,r_frame_rate,avg_frame_rate,sample_rate,channels:stream_disposition=attached_pic,default:\
    stream_tags=alpha_mode:stream_side_data=rotation:library_version=name,major";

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

/// A line of the report: `stream|index=0|codec_name=h264`.
#[derive(Default)]
struct Line(String);

impl Line {
    fn text(&self, key: &str) -> &str {
        let mut fields = self.0.split('|').filter_map(|field| field.split_once('='));
        // Versions differ in what they put before a nested key.
        let is_key = |name: &str| name.rsplit(':').next().is_some_and(|name| name.eq_ignore_ascii_case(key));
        fields.find(|(name, _)| is_key(name)).map_or("", |(_, value)| value)
    }

    fn number<T: FromStr>(&self, key: &str) -> Option<T> {
        self.text(key).parse().ok()
    }

    fn ratio(&self, key: &str) -> Option<[u32; 2]> {
        let (above, below) = self.text(key).split_once(['/', ':'])?;
        let ratio = [above.parse().ok()?, below.parse().ok()?];
        (!ratio.contains(&0)).then(|| timing::reduced(ratio))
    }
}

/// What one stream's packets add up to.
#[derive(Default)]
struct Packets {
    count: u64,
    /// The earliest and the latest timestamp, and how long the latest packet lasts.
    span: Option<(f64, f64, f64)>,
    jumps_back: bool,
}

impl Packets {
    fn add(&mut self, packet: &Line) {
        // An edit list hides it.
        if packet.text("flags").contains('D') {
            return;
        }
        self.count += 1;
        let Some(time) = packet.number::<f64>("pts_time").or(packet.number("dts_time")) else { return };
        let length = packet.number("duration_time").unwrap_or(0.0);
        let (first, last, last_length) = self.span.get_or_insert((time, time, length));
        // Pictures are stored out of order, but not by this much.
        self.jumps_back |= time < *last - 1.0 && packet.text("flags").contains('K');
        *first = first.min(time);
        if time >= *last {
            (*last, *last_length) = (time, length);
        }
    }
}

#[derive(Default)]
struct Report {
    streams: Vec<Line>,
    packets: BTreeMap<usize, Packets>,
    format: Line,
    libavformat: u32,
}

pub(in crate::media) fn probe(path: &Path) -> Result<Arc<Streams>, Error> {
    type Identity = (PathBuf, Option<(u64, Option<SystemTime>)>);
    static RECENT: Mutex<VecDeque<(Identity, Arc<Streams>)>> = Mutex::new(VecDeque::new());
    let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);

    let identity = (path.to_owned(), path.metadata().ok().map(|file| (file.len(), file.modified().ok())));
    if let Some((_, streams)) = recent().iter().find(|(known, _)| *known == identity) {
        return Ok(streams.clone());
    }
    let streams = Arc::new(Report::of(path)?.streams(path)?);
    let mut recent = recent();
    recent.push_front((identity, streams.clone()));
    recent.truncate(REMEMBERED);
    Ok(streams)
}

impl Report {
    fn of(path: &Path) -> Result<Self, Error> {
        let options = format!("-show_library_versions -show_entries {ENTRIES} -of compact");
        let (mut tool, output) = Tool::start("ffprobe", &options, path, "", |_| true)?;
        let mut report = Self::default();
        for line in BufReader::new(output).split(b'\n') {
            let line =
                Line(String::from_utf8_lossy(&line.map_err(|error| tool.refusal(error))?).trim().into());
            match line.0.split('|').next() {
                Some("packet") => {
                    report.packets.entry(line.number("stream_index").unwrap_or(0)).or_default().add(&line)
                }
                Some("stream") => report.streams.push(line),
                Some("format") => report.format = line,
                Some("library_version") if line.text("name") == "libavformat" => {
                    report.libavformat = line.number("major").unwrap_or(0)
                }
                // Older versions give each of a stream's side data a line of its own.
                Some("side_data") => {
                    report.streams.last_mut().into_iter().for_each(|last| last.0 += &format!("|{}", line.0))
                }
                _ => {}
            }
        }
        match tool.finish()? {
            Some(complaint) if report.ends_early() => {
                Err(tool.refusal("it is damaged or cut short").with_note(format!("ffprobe: {complaint}")))
            }
            _ => Ok(report),
        }
    }

    /// Whether the packets end well before the header says that they do.
    fn ends_early(&self) -> bool {
        let ends =
            self.packets.values().filter_map(|packets| packets.span).map(|(_, last, length)| last + length);
        let (start, stated) =
            (self.format.number("start_time").unwrap_or(0.0), self.format.number("duration"));
        stated
            .is_some_and(|stated: f64| ends.fold(start, f64::max) - start < stated - (stated / 10.0).min(0.5))
    }

    /// The default stream of a type, or else its first, with its packets. A song's cover is no video.
    fn chosen(&self, kind: &str) -> Option<(usize, &Line, &Packets)> {
        let mut candidates = Vec::new();
        for stream in &self.streams {
            if stream.text("codec_type") == kind
                && stream.text("attached_pic") != "1"
                && let Some(index) = stream.number("index")
                && let Some(packets) = self.packets.get(&index).filter(|packets| packets.count > 0)
            {
                candidates.push((index, stream, packets));
            }
        }
        candidates.into_iter().min_by_key(|(_, stream, _)| stream.text("default") != "1")
    }

    fn streams(&self, path: &Path) -> Result<Streams, Error> {
        let mut audio = self.chosen("audio").map(|(index, stream, _)| AudioStream {
            index,
            rate: stream.number("sample_rate").unwrap_or(0),
            channels: stream.number("channels").unwrap_or(0),
            video_span: None,
        });
        let Some((index, stream, packets)) = self.chosen("video") else {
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
            audio.video_span = Some((packets.span.map_or(0.0, |(first, ..)| first), seconds));
        }
        let [width, height] = shown_size(stream);
        texels::check_size("video", path, [width, height, 1])?;
        let matrix = Matrix::tagged(stream.text("color_space"), stored_size(stream));
        let is_full_range = stream.text("color_range") == "pc" || stream.text("pix_fmt").starts_with("yuvj");
        // Only these decoders read the alpha that WebM keeps beside the pictures.
        let alpha_decoder = match (stream.text("alpha_mode"), stream.text("codec_name")) {
            ("1", "vp8") => Some("libvpx"),
            ("1", "vp9") => Some("libvpx-vp9"),
            _ => None,
        };
        let is_plain_420 =
            matches!(stream.text("pix_fmt"), "yuv420p" | "yuvj420p") && alpha_decoder.is_none();
        let is_centred = matches!(stream.text("chroma_location"), "center" | "top" | "bottom");
        let video = Video {
            path: path.into(),
            index,
            size: [width, height],
            info: MediaInfo {
                size: Some([width, height]),
                rate: Some(rate),
                seconds: Some(seconds),
                frames: None,
                has_sound: audio.is_some(),
            },
            can_seek: packets.span.is_some(),
            colour: Yuv { matrix, is_full_range, is_centred },
            planes: is_plain_420.then(|| stream.text("pix_fmt").into()),
            alpha_decoder,
            has_fps_mode: self.libavformat >= 60,
        };
        Ok(Streams { video: Some(Arc::new(video)), audio })
    }
}

fn rate_and_length(stream: &Line, packets: &Packets) -> ([u32; 2], f64) {
    let mut stated: Vec<_> =
        ["r_frame_rate", "avg_frame_rate"].iter().filter_map(|key| stream.ratio(key)).collect();
    let Some((first, last, last_length)) = packets.span else {
        // A bare stream has no clock, and ffmpeg times it by the mean rate.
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

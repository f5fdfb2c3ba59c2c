//! What ffprobe says of a file. It reads every packet, since headers give no length for a recording that was
//! streamed, and a wrong one for a file that was cut short.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::str::FromStr;

use super::timing;
use crate::media::ffmpeg::Tool;
use crate::media::{kind, texels};
use crate::program::diagnostic::Error;

const ENTRIES: &str = "packet=stream_index,pts_time,dts_time,duration_time,flags:format=format_name,duration,start_time:\
    stream=index,codec_type,codec_name,width,height,sample_aspect_ratio,pix_fmt,color_range,color_space,\
    color_transfer,color_primaries,chroma_location,r_frame_rate,avg_frame_rate,sample_rate,channels:\
    stream_disposition=attached_pic,default:\
    stream_tags=alpha_mode:stream_side_data=rotation:library_version=name,major";

/// A line of the report: `stream|index=0|codec_name=h264`.
#[derive(Default)]
pub(super) struct Line(String);

impl Line {
    pub fn text(&self, key: &str) -> &str {
        let mut fields = self.0.split('|').filter_map(|field| field.split_once('='));
        // Versions differ in what they put before a nested key.
        let is_key = |name: &str| name.rsplit(':').next().is_some_and(|name| name.eq_ignore_ascii_case(key));
        fields.find(|(name, _)| is_key(name)).map_or("", |(_, value)| value)
    }

    pub fn number<T: FromStr>(&self, key: &str) -> Option<T> {
        self.text(key).parse().ok()
    }

    pub fn ratio(&self, key: &str) -> Option<[u32; 2]> {
        let (above, below) = self.text(key).split_once(['/', ':'])?;
        let ratio = [above.parse().ok()?, below.parse().ok()?];
        (!ratio.contains(&0)).then(|| timing::reduced(ratio))
    }
}

/// The earliest and the latest of some timestamps, and how long the latest packet lasts.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub first: f64,
    pub last: f64,
    pub last_length: f64,
}

/// What one stream's packets add up to.
#[derive(Default)]
pub(super) struct Packets {
    pub count: u64,
    pub jumps_back: bool,
    /// By the times of showing, and of decoding.
    spans: [Option<Span>; 2],
    /// Whether some packet does not say when it is shown.
    has_untimed: bool,
}

impl Packets {
    fn add(&mut self, packet: &Line) {
        // An edit list hides it.
        if packet.text("flags").contains('D') {
            return;
        }
        self.count += 1;
        let times = ["pts_time", "dts_time"].map(|key| packet.number::<f64>(key));
        self.has_untimed |= times[0].is_none();
        let last_length = packet.number("duration_time").unwrap_or(0.0);
        for (span, time) in self.spans.iter_mut().zip(times) {
            let Some(time) = time else { continue };
            let span = span.get_or_insert(Span { first: time, last: time, last_length });
            // Pictures are stored out of order, but a key frame never comes this late.
            self.jumps_back |= time < span.last - 1.0 && packet.text("flags").contains('K');
            span.first = span.first.min(time);
            if time >= span.last {
                (span.last, span.last_length) = (time, last_length);
            }
        }
    }

    /// `None` for a bare stream, which has no clock.
    pub fn span(&self) -> Option<Span> {
        let [shown, decoded] = self.spans;
        if self.has_untimed { decoded.or(shown) } else { shown }
    }

    /// When the first packet is shown.
    pub fn start(&self) -> f64 {
        self.spans[0].or(self.spans[1]).map_or(0.0, |span| span.first)
    }
}

#[derive(Default)]
pub(super) struct Report {
    streams: Vec<Line>,
    packets: BTreeMap<usize, Packets>,
    pub format: Line,
    pub libavformat: u32,
}

impl Report {
    pub fn of(path: &Path) -> Result<Self, Error> {
        if is_cut_avi(path) {
            return Err(texels::refusal("video", path, "it is cut short"));
        }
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
        let ends = self.packets.values().filter_map(Packets::span).map(|span| span.last + span.last_length);
        let (start, stated) =
            (self.format.number("start_time").unwrap_or(0.0), self.format.number("duration"));
        stated
            .is_some_and(|stated: f64| ends.fold(start, f64::max) - start < stated - (stated / 10.0).min(0.5))
    }

    /// The default stream of a type, or else its first, with its packets. A song's cover is no video.
    pub fn chosen(&self, kind: &str) -> Option<(usize, &Line, &Packets)> {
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
}

/// ffprobe scales such a file's length to what is left of it, so only its first chunk's size tells.
fn is_cut_avi(path: &Path) -> bool {
    let beginning = kind::beginning(path).unwrap_or_default();
    let [[b'R', b'I', b'F', b'F'], size, [b'A', b'V', b'I', b' '], ..] = *beginning.as_chunks().0 else {
        return false;
    };
    // One that was written to a pipe states the largest size.
    let stated = u32::from_le_bytes(size);
    stated != u32::MAX && path.metadata().is_ok_and(|file| file.len() < stated.into())
}

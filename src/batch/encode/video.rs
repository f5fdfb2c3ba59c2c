//! Video: segments that are encoded one by one, and joined without encoding them again.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::ffmpeg::{Ffmpeg, muxer_version};
use super::queue::{last_strip, queue};
use super::{Encoding, Format};
use crate::batch::Size;
use crate::batch::files::folder_of;
use crate::terminal::Failure;

/// A video is encoded this many frames at a time, which bounds the frames that wait on the disk.
pub const SEGMENT_FRAMES: u32 = 120;

/// H.264 decodes this many frames ahead of the one it shows, except in a segment that has no more than that.
const REORDERED_FRAMES: usize = 2;

/// In seconds.
const OPUS_LEAD_IN: f64 = 312.0 / 48_000.0;

const HOW_TO_INSTALL: &str = "Install a full build with `apt install ffmpeg`, `brew install ffmpeg` or \
                              `winget install ffmpeg`, or write a gif, an apng or numbered frames, which need nothing.";

/// A shader's colours are sRGB. Players guess wrongly unless the conversion and the tags agree.
const CONVERSION: &str =
    "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp+bitexact";
const TAGS: &str = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 \
                    -color_range tv -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";

/// The encoders' bytes depend on their thread count, which therefore must not follow the machine.
const REPEATABLE: &str = "-threads 4 -flags:v +bitexact";

fn encoder(format: Format) -> &'static str {
    match format {
        Format::Webm => "libvpx-vp9",
        Format::Mov => "prores_ks",
        _ => "libx264",
    }
}

/// H.264 can halve the chroma of even sizes only.
fn is_odd_mp4(encoding: &Encoding) -> bool {
    encoding.format == Format::Mp4 && (encoding.size.width | encoding.size.height) % 2 == 1
}

pub fn warning(encoding: &Encoding) -> Option<&'static str> {
    is_odd_mp4(encoding).then_some(
        "an MP4 of an odd size is stored as 4:4:4, which some players refuse; an even size plays anywhere",
    )
}

/// The settings look only a few frames ahead, so that an interrupted encoder ends soon.
fn codec_options(encoding: &Encoding) -> String {
    let rate_factor = |best: u32, worst: u32| best + (worst - best) * u32::from(100 - encoding.quality) / 99;
    match encoding.format {
        Format::Webm => format!(
            "-pix_fmt {} -crf {} -b:v 0 -deadline good -cpu-used 5 -row-mt 1 -lag-in-frames 0 -auto-alt-ref 0",
            if encoding.alpha { "yuva420p" } else { "yuv420p" },
            rate_factor(16, 63),
        ),
        Format::Mov if encoding.alpha => "-pix_fmt yuva444p10le -profile:v 4444".into(),
        // With halved chroma, the encoder turns the last columns of an odd width green.
        Format::Mov if encoding.size.width % 2 == 1 => "-pix_fmt yuv444p10le -profile:v 4444".into(),
        Format::Mov => "-pix_fmt yuv422p10le -profile:v hq".into(),
        _ => format!(
            "-pix_fmt {} -crf {} -preset veryfast -x264-params cpu-independent=1:rc-lookahead=5:sync-lookahead=0",
            if is_odd_mp4(encoding) { "yuv444p" } else { "yuv420p" },
            rate_factor(12, 51),
        ),
    }
}

fn container_options(encoding: &Encoding) -> String {
    let specific = match encoding.format {
        Format::Webm if encoding.alpha => "-metadata:s:v alpha_mode=1".into(),
        Format::Webm => String::new(),
        _ => format!("-movflags +faststart+write_colr -video_track_timescale {}", encoding.rate.frames),
    };
    format!("{specific} -fflags +bitexact -f {}", encoding.format)
}

/// Reads bare samples from standard input, and encodes them.
fn sound_options(format: Format, rate: u32) -> String {
    let codec = match format {
        Format::Webm => "libopus -b:a 160k",
        Format::Mov => "pcm_s16le",
        _ => "aac -b:a 256k",
    };
    // Players skip Opus's lead-in. Before version 6, ffmpeg also delays the picture by it.
    let delays_picture = format == Format::Webm && muxer_version().is_some_and(|version| version < 60);
    let offset = if delays_picture { OPUS_LEAD_IN } else { 0.0 };
    // The encoders work in floats, whose rounding would otherwise follow the CPU.
    let repeatable = "-flags:a +bitexact -cpuflags 0";
    format!(" -itsoffset {offset} -f s16le -ar {rate} -ac 2 -i pipe:0 -c:a {codec} {repeatable}")
}

/// A file of bare 16-bit stereo samples, which start with the first frame.
pub struct RawSound {
    pub path: PathBuf,
    pub rate: u32,
}

/// Starts ffmpeg in the folder of a file of ours, with that file as its last argument.
fn start_writing(options: &str, output: &Path) -> io::Result<Ffmpeg> {
    Ffmpeg::start(&format!("{options} {}", name_of(output)), folder_of(output))
}

fn name_of(own_file: &Path) -> String {
    own_file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Encodes frames' files as one piece of a video.
pub struct SegmentEncoder(Ffmpeg);

impl SegmentEncoder {
    pub fn start(encoding: &Encoding, output: &Path) -> io::Result<Self> {
        let Encoding { size, rate, .. } = encoding;
        let (input, filters) = if encoding.is_planar() {
            let tags = "-color_range tv -colorspace bt709";
            let input = format!("-f rawvideo -pix_fmt yuv420p -video_size {size} {tags}");
            (input, format!("{TAGS} -chroma_sample_location center"))
        } else {
            ("-f image2pipe -c:v png".into(), format!("{CONVERSION},{TAGS}"))
        };
        let input = format!("{input} -threads 1 -probesize 32 -framerate {rate} -i pipe:0");
        let (encoder, codec, container) =
            (encoder(encoding.format), codec_options(encoding), container_options(encoding));
        let options = format!("{input} -vf {filters} {REPEATABLE} -c:v {encoder} {codec} {container}");
        start_writing(&options, output).map(Self)
    }

    pub fn add(&mut self, frame: &Path) -> io::Result<()> {
        self.0.feed(&mut File::open(frame)?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.finish()
    }
}

/// Joins segments, each a file beside `output` and its number of frames, and adds the sound.
pub fn join_segments(
    encoding: &Encoding,
    segments: &[(PathBuf, usize)],
    sound: Option<&RawSound>,
    output: &Path,
) -> io::Result<()> {
    let mut list =
        tempfile::Builder::new().prefix(".list.").suffix(".partial").tempfile_in(folder_of(output))?;
    for (path, frames) in segments {
        // A container's own duration is rounded to milliseconds, and the error would add up.
        let seconds = *frames as f64 / encoding.rate.per_second();
        writeln!(list, "file 'file:{}'\nduration {seconds:.6}", name_of(path))?;
    }
    let mut options = format!(
        "-nostdin -f concat -safe 0 -auto_convert 0 -protocol_whitelist file -i {}",
        name_of(list.path())
    );
    if let Some(sound) = sound {
        options += &sound_options(encoding.format, sound.rate);
    }
    options += " -c:v copy";
    if let [_, .., (_, ..=REORDERED_FRAMES)] = segments
        && encoding.format == Format::Mp4
    {
        // Such an end would leave a gap in the decoding times, and readers would work out a slower rate.
        let (frames, seconds) = (encoding.rate.frames, encoding.rate.seconds);
        options += &format!(" -bsf:v setts=pts=PTS:dts=STARTDTS+round(N*{seconds}/{frames}/TB)");
    }
    let mut ffmpeg = start_writing(&format!("{options} {}", container_options(encoding)), output)?;
    if let Some(sound) = sound {
        ffmpeg.feed(&mut File::open(&sound.path)?)?;
    }
    ffmpeg.finish()
}

/// Makes a tiny video in `scratch` just as the real one will be made, so that whatever ffmpeg lacks shows before
/// any work. Its lists of codecs would not tell of filters, formats or options.
pub fn rehearse(
    encoding: &Encoding,
    frames: usize,
    sound_rate: Option<u32>,
    scratch: &Path,
) -> Result<(), Failure> {
    let size = Size { width: 16 + encoding.size.width % 2, height: 16 + encoding.size.height % 2 };
    let tiny = Encoding { size, ..*encoding };
    let [frame, segment, joined, samples] =
        ["frame", "segment", "joined", "samples"].map(|name| scratch.join(format!("rehearsal-{name}")));
    let sound = sound_rate.map(|rate| RawSound { path: samples.clone(), rate });
    let write_inputs = || {
        let (mut outgoing, mut incoming) = queue(size, tiny.needs_floats());
        let blank = outgoing.spare(0..size.height).ok_or(io::ErrorKind::Interrupted)?;
        outgoing.send(blank);
        tiny.write_frame(&mut incoming, &mut File::create(&frame)?)?;
        fs::write(&samples, [0; 4096])
    };
    write_inputs().map_err(|cause| Failure::writing(scratch, cause))?;

    let make_video = || {
        let mut encoder = SegmentEncoder::start(&tiny, &segment)?;
        encoder.add(&frame)?;
        encoder.finish()?;
        let full = SEGMENT_FRAMES as usize;
        let has_short_end = frames > full && (1..=REORDERED_FRAMES).contains(&(frames % full));
        let segments = vec![(segment.clone(), 1); 1 + usize::from(has_short_end)];
        join_segments(&tiny, &segments, sound.as_ref(), &joined)
    };
    make_video().map_err(|cause| {
        let what = format!("{}{}", encoding.format, if sound.is_some() { " with sound" } else { "" });
        Failure::Other(format!("writing {what} needs ffmpeg, and in a trial {cause}\n{HOW_TO_INSTALL}"))
    })
}

/// Whether a segment might hold a frame that was given up. One that does not decode to `frames` frames might.
pub fn may_have_black_frame(encoding: &Encoding, segment: &Path, frames: usize) -> bool {
    /// Lossy coding leaves traces of the frame before.
    const NEARLY_BLACK: u8 = 12;
    const SIDE: usize = 16;

    let rows = last_strip(encoding.size, encoding.needs_floats());
    let filters =
        format!("format=gray,crop=iw:{}:0:{},scale={SIDE}:{SIDE}:flags=area", rows.len(), rows.start);
    let decode = || -> io::Result<Vec<u8>> {
        let options = format!("-nostdin -i {} -vf {filters} -f rawvideo pipe:1", name_of(segment));
        let (mut ffmpeg, mut levels) = (Ffmpeg::start(&options, folder_of(segment))?, Vec::new());
        ffmpeg.output()?.read_to_end(&mut levels)?;
        ffmpeg.finish().map(|()| levels)
    };
    let Ok(levels) = decode() else { return true };
    let is_black = |frame: &[u8]| frame.iter().all(|&level| level <= NEARLY_BLACK);
    levels.len() != frames * SIDE * SIDE || levels.chunks(SIDE * SIDE).any(is_black)
}

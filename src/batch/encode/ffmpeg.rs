//! Video, through the `ffmpeg` on PATH. It runs in a folder of ours and sees only file names that we chose, so
//! nothing that a user wrote can pass for an option or a URL.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};

use super::{Encoding, Format};
use crate::terminal::Failure;

const HOW_TO_INSTALL: &str = "Install it with `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`, \
                              or write a gif, an apng or numbered frames, which need nothing.";

/// A shader's colours are sRGB. Players guess wrongly unless the conversion and the tags agree.
const COLOUR: &str = "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp+bitexact,\
                      setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 \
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

pub fn check_installed(encoding: &Encoding) -> Result<(), Failure> {
    let (format, encoder) = (encoding.format, encoder(encoding.format));
    let problem = match Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).output() {
        Ok(listing) if String::from_utf8_lossy(&listing.stdout).contains(encoder) => return Ok(()),
        Ok(listing) if listing.status.success() => format!("the one on PATH has no {encoder} encoder"),
        Ok(listing) => {
            format!("it failed ({}): {}", listing.status, String::from_utf8_lossy(&listing.stderr).trim())
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => "it is not on PATH".into(),
        Err(error) => format!("it does not start: {error}"),
    };
    Err(Failure::Other(format!("writing {format} needs ffmpeg, and {problem}.\n{HOW_TO_INSTALL}")))
}

/// Encodes PNG frames as one piece of a video.
pub struct SegmentEncoder(Ffmpeg);

impl SegmentEncoder {
    pub fn start(encoding: &Encoding, output: &Path) -> io::Result<Self> {
        let input =
            format!("-f image2pipe -c:v png -threads 1 -probesize 32 -framerate {} -i pipe:0", encoding.rate);
        let (encoder, codec, container) =
            (encoder(encoding.format), codec_options(encoding), container_options(encoding));
        Ffmpeg::start(&format!("{input} {COLOUR} {REPEATABLE} -c:v {encoder} {codec} {container}"), output)
            .map(Self)
    }

    pub fn add(&mut self, png: &Path) -> io::Result<()> {
        self.0.feed(&mut File::open(png)?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.finish()
    }
}

/// Joins segments without encoding them again. Each is a file beside `output` and its number of frames.
pub fn join_segments(encoding: &Encoding, segments: &[(String, usize)], output: &Path) -> io::Result<()> {
    let mut list = Vec::new();
    for (name, frames) in segments {
        // A container's own duration is rounded to milliseconds, and the error would add up.
        writeln!(list, "file 'file:{name}'\nduration {:.6}", *frames as f64 / encoding.rate.per_second())?;
    }
    let input = "-f concat -safe 0 -auto_convert 0 -protocol_whitelist file,pipe -i pipe:0";
    let mut ffmpeg = Ffmpeg::start(&format!("{input} -c copy {}", container_options(encoding)), output)?;
    ffmpeg.feed(&mut &list[..])?;
    ffmpeg.finish()
}

struct Ffmpeg {
    child: Child,
    messages: Option<JoinHandle<Vec<u8>>>,
}

impl Ffmpeg {
    fn start(options: &str, output: &Path) -> io::Result<Self> {
        let mut command = Command::new("ffmpeg");
        command
            .args(["-hide_banner", "-loglevel", "error", "-xerror", "-y"])
            .args(options.split_whitespace());
        command
            .arg(output.file_name().unwrap_or(OsStr::new("")))
            .current_dir(output.parent().unwrap_or(output));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        // In a group of its own it misses the terminal's Ctrl-C, and so gets to finish its file.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            0x200, /* CREATE_NEW_PROCESS_GROUP */
        );

        let mut child =
            command.spawn().map_err(|error| io::Error::other(format!("ffmpeg does not start: {error}")))?;
        let messages = child.stderr.take().map(|mut pipe| {
            thread::spawn(move || {
                let mut text = Vec::new();
                let _ = pipe.read_to_end(&mut text);
                text
            })
        });
        Ok(Self { child, messages })
    }

    fn feed(&mut self, input: &mut impl Read) -> io::Result<()> {
        let pipe = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        match io::copy(input, pipe) {
            Ok(_) => Ok(()),
            // Why it stopped reading says more than the broken pipe does.
            Err(error) => {
                self.finish().and(Err(io::Error::other(format!("ffmpeg stopped reading: {error}"))))
            }
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        let messages = self.messages.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        match status.success() {
            true => Ok(()),
            false => {
                let report = format!("ffmpeg failed ({status})\n{}", String::from_utf8_lossy(&messages));
                Err(io::Error::other(report.trim_end()))
            }
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // Both do nothing once it has finished.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PathBufValueParser, TypedValueParser};

use tetra::{Events, Frame, MediaInfo, Options, Program};

use super::source::MOST_READ;
use super::values::{LAST_FRAME, Size, parse_date, parse_duration, parse_frames, parse_mouse, parse_time};
use super::{Rate, SourceOptions};
use crate::terminal::{self, Failure};

const DEFAULT_SIZE: Size = Size { width: 640, height: 360 };
const DEFAULT_RATE: Rate = Rate { frames: 60, seconds: 1 };

/// Of uniforms with no value.
const MOST_WARNINGS: usize = 20;

/// What `--events` names, read.
#[derive(Clone, Debug)]
pub struct EventsFile {
    pub path: PathBuf,
    pub events: Arc<Events>,
    /// Of the bytes that were read, since a pipe cannot be read again.
    pub digest: blake3::Hash,
}

fn read_events(path: PathBuf) -> Result<EventsFile, String> {
    let mut bytes = Vec::new();
    let read = File::open(&path).and_then(|file| file.take(MOST_READ).read_to_end(&mut bytes));
    read.map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    let events = Events::parse(&path.to_string_lossy(), &bytes)
        .map_err(|error| error.report().trim_start_matches("error: ").trim_end().to_owned())?;
    Ok(EventsFile { path, events: Arc::new(events), digest: blake3::hash(&bytes) })
}

/// Which frames to draw, and what the shader sees in them.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Frames")]
pub struct FrameOptions {
    /// The picture's size, such as 1920x1080, 1080p or 4k [default: 640x360]
    #[arg(long, value_name = "WxH")]
    pub size: Option<Size>,

    /// iTime of frame 0: seconds, or minutes:seconds
    #[arg(long, value_name = "T", default_value = "0", value_parser = parse_time, allow_hyphen_values = true)]
    pub time: f64,

    /// Frames per second, such as 24, 29.97 or 30000/1001 [default: 60]
    #[arg(long = "fps", value_name = "F")]
    pub rate: Option<Rate>,

    /// The first and last frame; frame n has iFrame = n and iTime = T + n/F [default: 0..0]
    #[arg(long, value_name = "A..B", value_parser = parse_frames)]
    frames: Option<Range<u32>>,

    /// The frames from 0 for this long: seconds, or minutes:seconds
    #[arg(long, value_name = "S", conflicts_with = "frames", value_parser = parse_duration)]
    pub duration: Option<f64>,

    /// iMouse, in pixels from the bottom left [default: 0,0,0,0]
    #[arg(long, value_name = "X,Y[,Z,W]", value_parser = parse_mouse, allow_hyphen_values = true)]
    pub mouse: Option<[f32; 4]>,

    /// iDate when iTime is 0, such as 2025-06-21T14:30:00 [default: 2000-01-01]
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    pub date: Option<[f32; 4]>,

    /// Replay the mouse, the keys and changes of uniforms from a JSON file
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(read_events))]
    pub events: Option<EventsFile>,
}

impl FrameOptions {
    pub fn size(&self) -> Size {
        self.size.unwrap_or(DEFAULT_SIZE)
    }

    pub fn rate(&self) -> Rate {
        self.rate.unwrap_or(DEFAULT_RATE)
    }

    /// Whether `--frames` or `--duration` was given.
    pub fn has_length(&self) -> bool {
        self.frames.is_some() || self.duration.is_some()
    }

    /// These options, with an input's size, rate and length for those that were not given.
    pub fn following(&self, input: &MediaInfo) -> Self {
        let mut options = self.clone();
        options.size = self.size.or(input.size.map(|[width, height]| Size { width, height }));
        options.rate = self.rate.or(input.rate.map(|[frames, seconds]| Rate { frames, seconds }));
        let seconds =
            input.seconds.or(input.frames.map(|count| f64::from(count) / options.rate().per_second()));
        if let Some(seconds) = seconds.filter(|_| !self.has_length()) {
            // From `--time` to the end, less a tenth of a frame, which is only the rounding of timestamps.
            let played = if self.time < 0.0 { self.time } else { self.time % seconds };
            options.duration = Some(seconds - played - 0.1 / options.rate().per_second());
        }
        options
    }

    /// Says where these frames would not show a program as its author saw it.
    pub fn report_for(
        &self,
        program: &Program,
        source: &SourceOptions,
        options: &Options,
    ) -> Result<(), Failure> {
        self.report_uniforms(program, source, options)?;
        if self.time != 0.0 && program.has_buffers() {
            let frame = (self.time * self.rate().per_second()).round().max(0.0);
            terminal::warn(format!(
                "--time does not run the buffers' history, so they start empty; --frames {frame} runs it"
            ));
        }
        if program.reads_keyboard() && self.events.is_none() {
            let idle = "the keyboard input reads as idle; replay keys with --events";
            if source.strict {
                return Err(Failure::Other(idle.into()));
            }
            terminal::warn(idle);
        }
        Ok(())
    }

    /// Checks the events' uniforms, and warns of those that nothing sets.
    pub fn report_uniforms(
        &self,
        program: &Program,
        source: &SourceOptions,
        options: &Options,
    ) -> Result<(), Failure> {
        let events = self.events.as_ref().map(|file| &*file.events);
        events.map_or(Ok(()), |events| events.check(program))?;
        let settings = options.globals.iter().map(|(name, _)| name.trim_start_matches('$'));
        let set = Vec::from_iter(settings.chain(events.into_iter().flat_map(Events::uniforms)));
        let unset = program.uniforms().into_iter().filter(|uniform| !set.contains(&uniform.name.as_str()));
        for warning in unset.filter_map(|uniform| uniform.warning).take(MOST_WARNINGS) {
            if source.strict {
                return Err(Failure::Other(warning.to_string()));
            }
            terminal::report(&warning);
        }
        Ok(())
    }

    /// The numbers of the frames asked for; never empty.
    pub fn numbers(&self) -> Result<Range<u32>, Failure> {
        let Some(seconds) = self.duration else { return Ok(self.frames.clone().unwrap_or(0..1)) };
        // Without the margin, 0.07 s at 100 frames a second would round up to eight frames.
        let count = (seconds * self.rate().per_second() - 1e-6).ceil().max(1.0);
        if count > f64::from(LAST_FRAME) {
            return Err(Failure::Usage(format!(
                "--duration goes past the last possible frame, {LAST_FRAME}"
            )));
        }
        Ok(0..count as u32)
    }

    pub fn frame(&self, number: u32) -> Frame {
        let time = self.time + f64::from(number) / self.rate().per_second();
        let mut frame = Frame::new(self.size().width, self.size().height);
        frame.number = number;
        frame.time = time as f32;
        frame.rate = self.rate().per_second() as f32;
        frame.mouse = self.mouse.unwrap_or_default();
        frame.exact_time = Some(time);
        if let Ok(Range { start, end }) = self.numbers() {
            frame.progress =
                Some((f64::from(number.saturating_sub(start)) / f64::from(end - 1 - start).max(1.0)) as f32);
        }
        if let Some(start) = self.date {
            frame.set_start_date(start);
        }
        if let Some(file) = &self.events {
            file.events.apply(&mut frame);
        }
        frame
    }
}

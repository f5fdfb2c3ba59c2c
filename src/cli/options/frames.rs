use std::ops::Range;

use tetra::Frame;

use super::Rate;
use super::values::{LAST_FRAME, Size, parse_date, parse_duration, parse_frames, parse_mouse, parse_time};
use crate::terminal::Failure;

/// Which frames to draw, and what the shader sees in them.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Frames")]
pub struct FrameOptions {
    /// The picture's size, such as 1920x1080, 1080p or 4k
    #[arg(long, value_name = "WxH", default_value = "640x360")]
    pub size: Size,

    /// iTime of frame 0: seconds, or minutes:seconds
    #[arg(long, value_name = "T", default_value = "0", value_parser = parse_time, allow_hyphen_values = true)]
    pub time: f64,

    /// Frames per second, such as 24, 29.97 or 30000/1001
    #[arg(long = "fps", value_name = "F", default_value = "60")]
    pub rate: Rate,

    /// The first and last frame; frame n has iFrame = n and iTime = T + n/F
    #[arg(long, value_name = "A..B", default_value = "0..0", value_parser = parse_frames)]
    frames: Range<u32>,

    /// The frames from 0 for this long: seconds, or minutes:seconds
    #[arg(long, value_name = "S", conflicts_with = "frames", value_parser = parse_duration)]
    duration: Option<f64>,

    /// iMouse, in pixels from the bottom left [default: 0,0,0,0]
    #[arg(long, value_name = "X,Y[,Z,W]", value_parser = parse_mouse, allow_hyphen_values = true)]
    pub mouse: Option<[f32; 4]>,

    /// iDate when iTime is 0, such as 2025-06-21T14:30:00 [default: 2000-01-01]
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    pub date: Option<[f32; 4]>,
}

impl FrameOptions {
    /// The numbers of the frames asked for; never empty.
    pub fn numbers(&self) -> Result<Range<u32>, Failure> {
        let Some(seconds) = self.duration else { return Ok(self.frames.clone()) };
        // Without the margin, 0.07 s at 100 frames a second would round up to eight frames.
        let count = (seconds * self.rate.per_second() - 1e-6).ceil().max(1.0);
        if count > f64::from(LAST_FRAME) {
            return Err(Failure::Usage(format!(
                "--duration goes past the last possible frame, {LAST_FRAME}"
            )));
        }
        Ok(0..count as u32)
    }

    pub fn frame(&self, number: u32) -> Frame {
        let time = self.time + f64::from(number) / self.rate.per_second();
        let mut frame = Frame::new(self.size.width, self.size.height);
        frame.number = number;
        frame.time = time as f32;
        frame.rate = self.rate.per_second() as f32;
        frame.mouse = self.mouse.unwrap_or_default();
        frame.date = self
            .date
            .map(|[year, month, day, seconds]| [year, month, day, (f64::from(seconds) + time) as f32]);
        frame
    }
}

use std::collections::BTreeMap;
use std::time::Instant;

use super::date;
use super::store::ChannelInputs;
use crate::media::audio::RATE;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::link::{Builtin, FRAME_INPUTS};

/// The size of one picture, and what its shaders see of the world.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// `iFrame`.
    pub number: u32,
    /// `iTime`, in seconds.
    pub time: f32,
    /// The same time with more digits, for videos, sound and events. By default they follow `time`, which after
    /// an hour is only good to a quarter of a millisecond.
    pub exact_time: Option<f64>,
    /// `iFrameRate`, in frames per second. `iTimeDelta` is its reciprocal.
    pub rate: f32,
    /// `iMouse`.
    pub mouse: [f32; 4],
    /// `iDate`: year, month from 0, day and seconds. By default `time` after the start of 2000.
    pub date: Option<[f32; 4]>,
    /// By JavaScript key code: which keys are held, were just pressed, and are toggled.
    pub keys: [[bool; 256]; 3],
    /// When to give the frame up, with an error of the kind [`Deadline`](ErrorKind::Deadline). Some of the buffers
    /// may then have moved on, and others not.
    pub deadline: Option<Instant>,
    /// The numbers of [uniforms](crate::Program::uniforms) in this frame, by name. They win over
    /// [`Options::globals`](crate::Options::globals). An `f64` holds any float or integer of 32 bits exactly.
    pub uniforms: BTreeMap<String, Vec<f64>>,
    /// How far a transition has got, from 0 to 1. By default it starts again every two seconds.
    pub progress: Option<f32>,
}

impl Frame {
    /// The widest and highest picture.
    pub const LARGEST_SIDE: u32 = 65_535;

    /// `iFrame` is a float in Tetra, and exact up to here.
    pub const LAST_NUMBER: u32 = 1 << 24;

    /// Frame 0 at time 0 and 60 frames a second, with mouse and keyboard idle.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            number: 0,
            time: 0.0,
            exact_time: None,
            rate: 60.0,
            mouse: [0.0; 4],
            date: None,
            keys: [[false; 256]; 3],
            deadline: None,
            uniforms: BTreeMap::new(),
            progress: None,
        }
    }

    /// Sets [`date`](Self::date) from what it was when `iTime` was 0, going on to the next day at midnight.
    pub fn set_start_date(&mut self, start: [f32; 4]) {
        self.date = Some(date::after(start, self.seconds()));
    }

    pub(super) fn seconds(&self) -> f64 {
        self.exact_time.unwrap_or(self.time.into())
    }

    pub(super) fn check_size(&self) -> Result<(), Error> {
        if [self.width, self.height].iter().all(|side| (1..=Self::LARGEST_SIDE).contains(side)) {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Usage,
            format!(
                "cannot render {}x{}: each side must be from 1 to {}",
                self.width,
                self.height,
                Self::LARGEST_SIDE
            ),
        ))
    }

    pub(super) fn inputs(&self, size: [u32; 2], channels: &ChannelInputs) -> Vec<f32> {
        let mut inputs = vec![0.0; FRAME_INPUTS];
        let mut set = |builtin: Builtin, values: &[f32]| inputs[builtin.slots()].copy_from_slice(values);
        set(Builtin::Resolution, &size.map(|side| side as f32));
        set(Builtin::Time, &[self.time]);
        set(Builtin::TimeDelta, &[1.0 / self.rate]);
        set(Builtin::FrameRate, &[self.rate]);
        set(Builtin::Frame, &[self.number as f32]);
        set(Builtin::Mouse, &self.mouse);
        set(
            Builtin::Date,
            &self.date.unwrap_or_else(|| date::after([2000.0, 0.0, 1.0, 0.0], self.time.into())),
        );
        set(Builtin::Progress, &[self.progress.unwrap_or((self.time / 2.0).rem_euclid(1.0))]);
        set(Builtin::SampleRate, &[RATE as f32]);
        set(Builtin::ChannelTime, &channels.times);
        set(
            Builtin::ChannelResolution,
            channels.resolutions.map(|size| size.map(|side| side as f32)).as_flattened(),
        );
        inputs
    }
}

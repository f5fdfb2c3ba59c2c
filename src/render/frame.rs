use crate::program::CHANNELS;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::link::{Builtin, FRAME_INPUTS, FrameInputs};

const SAMPLE_RATE: f32 = 44_100.0;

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
    /// `iFrameRate`, in frames per second. `iTimeDelta` is its reciprocal.
    pub rate: f32,
    /// `iMouse`.
    pub mouse: [f32; 4],
    /// `iDate`: year, month from 0, day and seconds. By default (2000, 0, 1, `time`).
    pub date: Option<[f32; 4]>,
    /// By JavaScript key code: which keys are held, were just pressed, and are toggled.
    pub keys: [[bool; 256]; 3],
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
            rate: 60.0,
            mouse: [0.0; 4],
            date: None,
            keys: [[false; 256]; 3],
        }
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

    pub(super) fn inputs(&self, size: [u32; 2], channel_sizes: [[u32; 3]; CHANNELS]) -> FrameInputs {
        let mut inputs = [0.0; FRAME_INPUTS];
        let mut set = |builtin: Builtin, values: &[f32]| inputs[builtin.slots()].copy_from_slice(values);
        set(Builtin::Resolution, &size.map(|side| side as f32));
        set(Builtin::Time, &[self.time]);
        set(Builtin::TimeDelta, &[1.0 / self.rate]);
        set(Builtin::FrameRate, &[self.rate]);
        set(Builtin::Frame, &[self.number as f32]);
        set(Builtin::Mouse, &self.mouse);
        set(Builtin::Date, &self.date.unwrap_or([2000.0, 0.0, 1.0, self.time]));
        set(Builtin::SampleRate, &[SAMPLE_RATE]);
        set(
            Builtin::ChannelResolution,
            channel_sizes.map(|size| size.map(|side| side as f32)).as_flattened(),
        );
        inputs
    }
}

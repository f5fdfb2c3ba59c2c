use std::ops::Range;

use crate::program::{Code, Name, PassKind};

/// A pixel's coordinates, then its direction in a cube pass.
pub(crate) const PIXEL_INPUTS: usize = 5;
pub(crate) type PixelInputs = [f32; PIXEL_INPUTS];

/// The built-in inputs of a frame. The bits of any [live uniforms](super::LiveUniform) follow them.
pub(crate) const FRAME_INPUTS: usize = 32;
pub(crate) type FrameInputs = [f32];

/// A global that the renderer defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    FragCoord,
    RayDirection,
    Resolution,
    Time,
    TimeDelta,
    FrameRate,
    Frame,
    Mouse,
    Date,
    SampleRate,
    ChannelTime,
    ChannelResolution,
    Progress,
}

impl Builtin {
    const NAMES: [(&str, Self); 13] = [
        ("fragCoord", Self::FragCoord),
        ("rayDir", Self::RayDirection),
        ("iResolution", Self::Resolution),
        ("iTime", Self::Time),
        ("iTimeDelta", Self::TimeDelta),
        ("iFrameRate", Self::FrameRate),
        ("iFrame", Self::Frame),
        ("iMouse", Self::Mouse),
        ("iDate", Self::Date),
        ("iSampleRate", Self::SampleRate),
        ("iChannelTime", Self::ChannelTime),
        ("iChannelResolution", Self::ChannelResolution),
        ("gl_Progress", Self::Progress),
    ];

    pub fn named_in(code: &Code, pass: PassKind) -> Vec<(Name, Self)> {
        let offered =
            Self::NAMES.into_iter().filter(|&(_, it)| it != Self::RayDirection || pass == PassKind::Cube);
        offered.filter_map(|(text, builtin)| Some((code.find_name(text)?, builtin))).collect()
    }

    pub fn is_per_pixel(self) -> bool {
        matches!(self, Self::FragCoord | Self::RayDirection)
    }

    pub fn is_whole(self) -> bool {
        self == Self::Frame
    }

    /// Where its numbers stand in the [`PixelInputs`] or the [`FrameInputs`].
    pub fn slots(self) -> Range<usize> {
        match self {
            Self::FragCoord | Self::Resolution => 0..2,
            Self::RayDirection => 2..PIXEL_INPUTS,
            Self::Time => 2..3,
            Self::TimeDelta => 3..4,
            Self::FrameRate => 4..5,
            Self::Frame => 5..6,
            Self::Mouse => 6..10,
            Self::Date => 10..14,
            Self::SampleRate => 14..15,
            Self::ChannelTime => 15..19,
            Self::ChannelResolution => 19..31,
            Self::Progress => 31..FRAME_INPUTS,
        }
    }
}

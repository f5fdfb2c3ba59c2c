use tetra_runtime::texture::{Filter, Wrap};

use super::Code;

/// How many textures a pass can read.
pub(crate) const CHANNELS: usize = 4;

/// One shader of a program, with what it reads.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pass {
    pub kind: PassKind,
    pub code: Code,
    pub channels: [Option<Channel>; CHANNELS],
}

/// What a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PassKind {
    /// Buffers A to D are 0 to 3.
    Buffer(u8),
    Cube,
    Image,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Channel {
    pub input: Input,
    pub filter: Filter,
    pub wrap: Wrap,
    /// Puts an image file's bottom row at coordinate 0.
    pub vflip: bool,
    /// Converts an image file from sRGB to linear.
    pub srgb: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Input {
    Image(MediaFile),
    /// Six files: `name.png`, then `name_1.png` to `name_5.png`.
    Cubemap(MediaFile),
    Volume(MediaFile),
    Buffer(u8),
    CubePass,
    Keyboard,
    /// Silence, 512×2.
    Audio,
    Blank,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum MediaFile {
    /// A name that a program gave. It is looked up in the media folder and cannot leave it.
    Named(String),
    /// A path that the user gave.
    Path(std::path::PathBuf),
}

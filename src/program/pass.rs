use std::borrow::Cow;
use std::fmt;

use tetra_runtime::texture::{Filter, Wrap};

use super::{Code, Formula};

/// How many textures a pass can read.
pub(crate) const CHANNELS: usize = 16;

/// The channels that every pass has, and that `--channel0`, `iChannelResolution` and their like speak of.
pub(crate) const NUMBERED_CHANNELS: usize = 4;

/// How many buffer passes a program can have.
pub(crate) const BUFFERS: usize = 16;

/// One shader of a program, with what it reads.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pass {
    pub kind: PassKind,
    pub code: Code,
    pub channels: [Option<Channel>; CHANNELS],
    /// A buffer's width and height, if they are not the picture's.
    pub size: Option<[Formula; 2]>,
}

impl Pass {
    /// A pass with nothing wired.
    pub fn new(kind: PassKind, code: Code) -> Self {
        Self { kind, code, channels: Default::default(), size: None }
    }

    /// How many channels its code can choose from: the numbered ones, and all up to the last that is wired or named.
    pub fn channel_count(&self) -> usize {
        let wired = self.channels.iter().rposition(Option::is_some);
        let named = self.code.named_channels.iter().map(|&(number, _)| number);
        wired.into_iter().chain(named).fold(NUMBERED_CHANNELS, |count, number| count.max(number + 1))
    }
}

/// What a pass draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PassKind {
    /// Buffers A to P are 0 to 15.
    Buffer(u8),
    Cube,
    Image,
    /// Samples, in blocks of 512×512: see `render::sound`.
    Sound,
}

impl PassKind {
    /// Whether it draws a texture that other passes can read.
    pub fn is_target(self) -> bool {
        matches!(self, Self::Buffer(_) | Self::Cube)
    }
}

/// What users call the pass.
impl fmt::Display for PassKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Buffer(number) => write!(f, "Buffer {}", char::from(b'A' + number)),
            Self::Cube => f.write_str("Cube A"),
            Self::Image => f.write_str("Image"),
            Self::Sound => f.write_str("Sound"),
        }
    }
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
    /// Whatever flat thing the file holds: a picture, a sequence, a video, or else its sound.
    Image(MediaFile),
    /// The file's sound, even if it has pictures too.
    Music(MediaFile),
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

impl Input {
    pub fn file(&self) -> Option<&MediaFile> {
        match self {
            Self::Image(file) | Self::Music(file) | Self::Cubemap(file) | Self::Volume(file) => Some(file),
            _ => None,
        }
    }

    /// The pass that draws it.
    pub fn drawn_by(&self) -> Option<PassKind> {
        match *self {
            Self::Buffer(number) => Some(PassKind::Buffer(number)),
            Self::CubePass => Some(PassKind::Cube),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum MediaFile {
    /// A name that a program gave. It is looked up in the media folder and cannot leave it.
    Named(String),
    /// A path that the user gave.
    Path(std::path::PathBuf),
    /// One of Shadertoy's files or live inputs, by its stand-in's name.
    Stock(&'static str),
    /// A path that a program gave, which its [`Resolver`](crate::Resolver) has.
    Resolved(std::path::PathBuf),
    /// A picture that the embedding program supplies, under this name.
    Memory(String),
}

impl MediaFile {
    /// What comes before a stand-in's name.
    pub const STOCK: &str = "stock:";

    /// What comes before the name of a picture in memory.
    pub const MEMORY: &str = "memory:";

    /// The picture in memory that a user's path stands for, unless a file has that very name.
    pub fn in_memory(path: &std::path::Path) -> Option<Self> {
        let name = path.to_str()?.strip_prefix(Self::MEMORY)?;
        (!path.is_file()).then(|| Self::Memory(name.trim().into()))
    }

    /// As the user or the program wrote it.
    pub fn name(&self) -> Cow<'_, str> {
        match self {
            Self::Named(name) => name.into(),
            Self::Path(path) | Self::Resolved(path) => path.to_string_lossy(),
            Self::Stock(name) => format!("{}{name}", Self::STOCK).into(),
            Self::Memory(name) => format!("{}{name}", Self::MEMORY).into(),
        }
    }
}

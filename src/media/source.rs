//! The one interface to everything that a channel can read, but for what passes draw.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use tetra_runtime::texture::Texture;

use super::audio::{self, Analyser};
use super::blank::Blank;
use super::keyboard::Keyboard;
use super::kind::{self, Kind};
use super::locate::{Found, locate};
use super::memory::Memory;
use super::sequence::Sequence;
use super::stock::{Compile, Stock};
use super::video::Player;
use super::{cubemap, picture, resolved, stand_in, volume};
use crate::program::diagnostic::Error;
use crate::program::{Channel, Files, Input, MediaFile, Program};

/// All that a source may know of the frame being drawn.
pub(crate) struct Moment<'a> {
    /// `iTime`. Media start to play at 0.
    pub time: f64,
    /// Frames a second.
    pub rate: f64,
    /// Which keys are held, were just pressed, and are toggled.
    pub keys: &'a [[bool; 256]; 3],
    pub cancel: &'a AtomicBool,
}

pub(crate) trait Source: Send + Sync {
    /// Code is compiled for its shape and format, so [`show`](Self::show) never changes them.
    fn texture(&self) -> &Texture;

    /// Makes the texture what it is at `moment`, and gives `iChannelTime`.
    fn show(&mut self, _moment: &Moment) -> Result<f64, Error> {
        Ok(0.0)
    }

    /// `iChannelResolution`.
    fn resolution(&self) -> [u32; 3] {
        self.texture().size()
    }

    /// Whether every moment has the same texels.
    fn is_still(&self) -> bool {
        false
    }

    /// Itself, if the embedding program supplies its texels.
    fn as_memory(&mut self) -> Option<&mut Memory> {
        None
    }
}

/// Texels that never change.
pub(super) struct Still {
    pub texture: Texture,
    pub resolution: [u32; 3],
}

impl Source for Still {
    fn texture(&self) -> &Texture {
        &self.texture
    }

    fn resolution(&self) -> [u32; 3] {
        self.resolution
    }

    fn is_still(&self) -> bool {
        true
    }
}

/// What opening a source takes, apart from its channel.
pub(crate) struct Context<'a> {
    pub program: &'a Program,
    /// How many bytes its texture may take.
    pub room: u64,
    pub compile: Compile<'a>,
}

/// An input that a pass draws has no source, and reads as blank here.
pub(crate) fn open(channel: &Channel, context: &Context) -> Result<Box<dyn Source>, Error> {
    let Some(file) = channel.input.file() else {
        return Ok(match channel.input {
            Input::Keyboard => Box::new(Keyboard::new()),
            Input::Audio => Box::new(Analyser::silent(channel)),
            _ => Box::new(Blank::new()),
        });
    };
    let (path, stock) = match locate(file, context.program)? {
        Found::File(path, stock) => (path, stock),
        Found::StandIn(stock) => return stand_in::open(stock, channel, context),
        Found::Resolved(name, stock) => return resolved::open(&name, stock, channel, context),
        Found::Memory(name) => return Ok(Box::new(Memory::new(&name, channel))),
    };
    let opened = open_file(&path, stock, channel, context);
    match file {
        MediaFile::Named(_) if !path.exists() => {
            opened.map_err(|error| error.with_note("put it there, or name its folder with --media"))
        }
        _ => opened,
    }
}

pub(super) fn open_file(
    path: &Path,
    stock: Option<&Stock>,
    channel: &Channel,
    context: &Context,
) -> Result<Box<dyn Source>, Error> {
    Ok(match channel.input {
        Input::Cubemap(_) => {
            Box::new(cubemap::open(path, &Files::default(), stock.is_some(), channel, context.room)?)
        }
        Input::Volume(_) => Box::new(volume::open(path, channel, context.room)?),
        Input::Music(_) => Box::new(Analyser::new(audio::open(path)?, channel)),
        _ => open_flat(path, stock.is_some_and(|stock| stock.one_channel), channel, context)?,
    })
}

fn open_flat(
    path: &Path,
    one_channel: bool,
    channel: &Channel,
    context: &Context,
) -> Result<Box<dyn Source>, Error> {
    Ok(match kind::of(path)? {
        Kind::Picture => {
            // A filter reads its input about once, which does not repay a second copy.
            let is_read_often = context.program.input.as_deref() != Some(path);
            Box::new(picture::open(path, one_channel, is_read_often, channel, context.room)?)
        }
        Kind::Sequence(files) => Box::new(Sequence::open(files, channel, context.room)?),
        Kind::Video(clip) => Box::new(Player::new(clip, channel, context.room)?),
        Kind::Audio => Box::new(Analyser::new(audio::open(path)?, channel)),
    })
}

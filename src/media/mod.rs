//! What channels read: a [`Channel`] goes in, a [`Source`] of texels comes out.
//!
//! [`locate`] finds a channel's file or its [stand-in](stock), [`kind`] says what the file holds, and each kind
//! has a file of its own. What a source gives depends on the [`Moment`] alone, never on the moments before it.
//! That is why shards and resumed renders have the bytes of a single run.

pub(crate) mod audio;
mod blank;
mod cubemap;
mod dds;
mod ffmpeg;
mod info;
mod inventory;
mod keyboard;
pub(crate) mod kind;
pub(crate) mod locate;
mod memory;
mod picture;
mod resolved;
mod sequence;
mod source;
mod stand_in;
pub(crate) mod stock;
pub(crate) mod texels;
mod video;
mod volume;

pub(crate) use cubemap::FACE_NAMES;
pub use info::MediaInfo;
pub use inventory::{MediaUse, StandIn};
pub use locate::media_folder;
pub(crate) use memory::Memory;
pub use memory::Pixels;
pub(crate) use source::{Context, Moment, Source, open};

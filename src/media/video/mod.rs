//! Moving pictures, streamed: a [`Clip`] gives pictures with their times, and the [`Player`] shows the right one.
//!
//! [`probe`] learns what a video holds, and [`decoder`] runs ffmpeg over it. Animated pictures need neither.

mod animation;
mod decoder;
mod hdr;
mod player;
mod probe;
mod report;
mod timing;
mod yuv;

pub(super) use animation::open as animation;
pub(super) use player::{Clip, Player};
pub(super) use probe::{AudioStream, probe};

//! A program's passes and channels, for those who embed it.

use super::wiring::first_read;
use crate::program::{Pass, Program};

/// One of the shaders that make up a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassInfo {
    /// Such as `Buffer A`, `Cube A`, `Image` or `Sound`.
    pub name: String,
    /// Those that it reads or is wired to.
    pub channels: Vec<ChannelInfo>,
}

/// One of a pass's channels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChannelInfo {
    /// [`LoadOptions::channels`](crate::LoadOptions::channels) can feed those from 0 to 3.
    pub number: usize,
    /// What the source calls it, such as `iChannel0`, and what [`LoadOptions::textures`](crate::LoadOptions::textures)
    /// does.
    pub name: String,
    /// What it reads and how, as a `.channel` line says it: `buffer_a, linear, clamp, noflip`. `None` if it is not
    /// wired.
    pub input: Option<String>,
}

impl Program {
    /// Its passes, in the order that they run. A plain program has one, `Image`.
    pub fn passes(&self) -> Vec<PassInfo> {
        let describe = |Pass { kind, code, channels, .. }: &Pass| {
            let used =
                (0..channels.len()).filter(|&it| channels[it].is_some() || first_read(code, it).is_some());
            let channel = |number: usize| ChannelInfo {
                number,
                name: code.channel_name(number).replace('`', ""),
                input: channels[number].as_ref().map(ToString::to_string),
            };
            PassInfo { name: kind.to_string(), channels: used.map(channel).collect() }
        };
        self.passes.iter().map(describe).collect()
    }
}

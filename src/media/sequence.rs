//! Numbered pictures, one for each frame: `shot/####.png` or `shot/%04d.png`.

use std::path::{Path, PathBuf};

use tetra_runtime::texture::{Dimension, Texture};

use super::{Moment, Source, picture};
use crate::program::Channel;
use crate::program::diagnostic::Error;

/// A time that is a frame's but for rounding belongs to that frame.
const TOLERANCE: f64 = 0.01;

/// The parts of a file's name before and after its place for a number.
fn split(name: &str) -> Option<(&str, &str)> {
    if let Some(last) = name.rfind('#') {
        return Some((name[..last].trim_end_matches('#'), &name[last + 1..]));
    }
    let (before, rest) = name.rsplit_once('%')?;
    Some((before, rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix('d')?))
}

/// The files that a pattern stands for, in the order of their numbers. A file of that very name is no pattern.
pub(super) fn files(pattern: &Path) -> Option<Vec<PathBuf>> {
    let (before, after) = split(pattern.file_name()?.to_str()?).filter(|_| !pattern.exists())?;
    let folder = pattern.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut numbered = Vec::new();
    for entry in folder.read_dir().ok()?.flatten() {
        let name = entry.file_name();
        let digits = name.to_str().and_then(|name| name.strip_prefix(before)?.strip_suffix(after));
        if let Some(Ok(number)) = digits.map(str::parse::<u64>) {
            numbered.push((number, pattern.with_file_name(name)));
        }
    }
    numbered.sort();
    (!numbered.is_empty()).then(|| numbered.into_iter().map(|(_, path)| path).collect())
}

pub(super) struct Sequence {
    files: Vec<PathBuf>,
    channel: Channel,
    texture: Texture,
    shown: usize,
}

impl Sequence {
    /// The first picture sets the size and the depth.
    pub fn open(files: Vec<PathBuf>, channel: &Channel, room: u64) -> Result<Self, Error> {
        let texture =
            picture::to_texture(vec![picture::decode(&files[0], 1)?], Dimension::Flat, channel, room)?;
        Ok(Self { files, channel: channel.clone(), texture, shown: 0 })
    }
}

impl Source for Sequence {
    fn texture(&self) -> &Texture {
        &self.texture
    }

    fn show(&mut self, moment: &Moment) -> Result<f64, Error> {
        let frames = (moment.time * moment.rate).max(0.0);
        let count = (frames + TOLERANCE) as usize;
        let number = count % self.files.len();
        if number != self.shown {
            let next = picture::decode(&self.files[number], 1)?;
            let ([width, height, _], found) = (self.texture.size(), [next.width(), next.height()]);
            if found != [width, height] {
                let cause = format!("it is {}x{}, but its sequence is {width}x{height}", found[0], found[1]);
                return Err(picture::refusal(&self.files[number], cause));
            }
            picture::fill(&mut self.texture, vec![next], &self.channel);
            self.shown = number;
        }
        Ok((frames - (count - number) as f64).max(0.0) / moment.rate)
    }
}

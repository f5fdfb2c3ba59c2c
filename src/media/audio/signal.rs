use std::any::Any;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use super::open;
use crate::media::kind::{self, Kind};
use crate::media::locate::{Found, locate};
use crate::media::resolved;
use crate::media::stand_in;
use crate::program::diagnostic::Error;
use crate::program::{Input, MediaFile, PassKind, Program, Resource};

/// The samples a second of the Sound pass, of stand-ins, and of what the audio texture is made from.
pub(crate) const RATE: u32 = 44_100;

/// Stereo sound that starts at sample 0, and loops if it ends. Samples depend on their numbers alone.
pub(crate) trait Signal: Any + Send + Sync {
    fn rate(&self) -> u32;

    /// Why the JIT has left it to the interpreter, if it is a Sound pass.
    fn fallback(&self) -> Option<&Error> {
        None
    }

    /// The samples in one loop. This is known by the time that a sample beyond them has been read.
    fn known_length(&self) -> Option<u64>;

    fn read_on(&mut self, first: u64, out: &mut [[f32; 2]], cancel: &AtomicBool) -> Result<(), Error>;

    /// As [`read_on`](Self::read_on), with silence before the start.
    fn read(&mut self, first: i64, out: &mut [[f32; 2]], cancel: &AtomicBool) -> Result<(), Error> {
        let (before, after) = out.split_at_mut(first.min(0).unsigned_abs().min(out.len() as u64) as usize);
        before.fill([0.0; 2]);
        if after.is_empty() { Ok(()) } else { self.read_on(first.max(0) as u64, after, cancel) }
    }
}

pub(crate) struct Track {
    pub signal: Box<dyn Signal>,
    pub is_stand_in: bool,
}

/// The sound that a program's media make: an audio channel's, else the input's, else a stand-in's. Other videos
/// are muted, as on Shadertoy.
pub(crate) fn of_program(program: &Program) -> Result<Option<Track>, Error> {
    let real = |path: &Path| Ok(Some(Track { signal: open(path)?, is_stand_in: false }));
    let mut made_up = None;
    let passes = program.passes.iter().rev().filter(|pass| pass.kind != PassKind::Sound);
    for channel in passes.flat_map(|pass| pass.channels.iter().flatten()) {
        let (Input::Music(file) | Input::Image(file)) = &channel.input else { continue };
        let is_music = matches!(channel.input, Input::Music(_));
        let found = match locate(file, program)? {
            Found::Resolved(name, stock) => match program.sources.origin.get(&name) {
                Ok(Resource::File(path)) => Found::File(path, stock),
                Ok(_) if is_music => return Err(resolved::refusal(&name, resolved::NEEDS_A_FILE)),
                Err(cause) if is_music => return Err(resolved::refusal(&name, cause)),
                _ => continue,
            },
            found => found,
        };
        match found {
            Found::StandIn(stock) if is_music => made_up = made_up.or(Some(stock)),
            Found::File(path, _) if is_music || holds_only_sound(file, &path)? => {
                return real(&path);
            }
            _ => {}
        }
    }
    if let Some(input) = program.input.as_ref().filter(|input| MediaFile::in_memory(input).is_none()) {
        match kind::of(input)? {
            Kind::Audio => return real(input),
            Kind::Video(clip) if clip.info().has_sound => return real(input),
            _ => {}
        }
    }
    Ok(made_up.map(|stock| Track { signal: stand_in::signal(stock), is_stand_in: true }))
}

fn holds_only_sound(file: &MediaFile, path: &Path) -> Result<bool, Error> {
    // The sound alone can be made without the pictures.
    let is_picture = image::ImageFormat::from_path(&*file.name()).is_ok();
    Ok(!is_picture && matches!(kind::of(path)?, Kind::Audio))
}

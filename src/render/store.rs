//! Every texture of a program: what its channels' sources give, and what its passes draw.

use std::path::PathBuf;
use std::process;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use tetra_runtime::texture::{Dimension, Filter, Format, Sampler, Texture, Wrap};

use super::{Frame, sound, stand_in};
use crate::Pool;
use crate::interpreter::Textures;
use crate::media::texels::{self, MOST_BYTES, MOST_TEXELS};
use crate::media::{self, Context, Memory, Moment, Pixels, Source};
use crate::options::Options;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{
    CHANNELS, Channel, Files, Input, MediaFile, NUMBERED_CHANNELS, Pass, PassKind, Program,
};

/// The side of a cube pass's faces, as on Shadertoy.
const CUBE_SIDE: u32 = 1024;

/// Less of a mipmap than this is not worth another thread.
const WORDS_PER_TASK: usize = 8192;

const BLANK: Channel =
    Channel { input: Input::Blank, filter: Filter::Nearest, wrap: Wrap::Clamp, vflip: false, srgb: false };

/// One of the store's textures.
#[derive(Clone, Copy, Debug)]
enum Slot {
    Feed(usize),
    Target(usize),
}

/// Which of the store's textures each channel of a pass reads, and how.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bindings {
    slots: [Slot; CHANNELS],
    pub samplers: [Sampler; CHANNELS],
}

/// `iChannelResolution` and `iChannelTime`.
pub(super) struct ChannelInputs {
    pub resolutions: [[u32; 3]; NUMBERED_CHANNELS],
    pub times: [f32; NUMBERED_CHANNELS],
}

/// A source, shared by all the channels that are wired alike.
#[derive(Clone)]
struct Feed {
    channel: Channel,
    /// Only a still one is ever shared between stores.
    source: Arc<dyn Source>,
    time: f32,
    /// The process that opened it. The child of a `fork` has none of its threads, and must leave its pipes alone.
    process: u32,
}

impl Feed {
    fn open(channel: &Channel, program: &Program, options: &Options, room: u64) -> Result<Self, Error> {
        let source = media::open(channel, &Context { program, room, compile: &stand_in::compiler(options) })?;
        Ok(Self { channel: channel.clone(), source: source.into(), time: 0.0, process: process::id() })
    }

    fn is_inherited(&self) -> bool {
        !self.source.is_still() && self.process != process::id()
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        if self.is_inherited() {
            std::mem::forget(Arc::clone(&self.source));
        }
    }
}

/// What a pass draws. Channels read `texture`, the last finished frame, while the pass draws into `spare`.
struct Target {
    kind: PassKind,
    texture: Texture,
    mipmaps: bool,
    spare: Option<Texture>,
}

#[derive(Default)]
pub(crate) struct TextureStore {
    feeds: Vec<Feed>,
    /// One for each pass that draws one, in order. Any after those have lost their pass, and stay zero.
    targets: Vec<Target>,
    /// The picture size that the targets were made for.
    size: Option<[u32; 2]>,
    /// Where the feeds' files were looked for.
    places: ([PathBuf; 2], Files),
}

fn target_texture(
    kind: PassKind,
    [width, height]: [u32; 2],
    mipmaps: bool,
    room: u64,
) -> Result<Texture, Error> {
    let (dimension, depth) = if kind == PassKind::Cube { (Dimension::Cube, 6) } else { (Dimension::Flat, 1) };
    texels::allocate(room, dimension, Format::Floats, [width, height, depth], mipmaps)
}

/// The width and height of what a pass draws, unless it has a size of its own.
pub(super) fn pass_size(kind: PassKind, frame: &Frame) -> [u32; 2] {
    match kind {
        PassKind::Cube => [CUBE_SIDE; 2],
        PassKind::Sound => [sound::SIDE; 2],
        PassKind::Buffer(_) | PassKind::Image => [frame.width, frame.height],
    }
}

/// A channel as it is really read.
fn effective(channel: Option<&Channel>, reader: PassKind) -> Channel {
    match channel {
        None | Some(Channel { input: Input::Blank, .. }) => BLANK,
        // Sound does not depend on any frame.
        Some(channel) if reader == PassKind::Sound && !matches!(channel.input, Input::Image(_)) => BLANK,
        // Shaders read it between its rows, and the site never filters it, whatever an export says.
        Some(Channel { input: Input::Keyboard, .. }) => Channel { input: Input::Keyboard, ..BLANK },
        Some(channel) => channel.clone(),
    }
}

impl TextureStore {
    /// Opens what some of a program's passes read, and gives their bindings. It keeps what it can of `earlier`.
    pub fn load(
        program: &Program,
        passes: &[&Pass],
        options: &Options,
        earlier: Self,
    ) -> Result<(Self, Vec<Bindings>), Error> {
        let places = ([program.media.clone(), program.folder.clone()], program.sources.origin.clone());
        let mut feeds = if earlier.places == places { earlier.feeds } else { Vec::new() };
        let is_read =
            |pass: &&Pass, feed: &Feed| pass.channels.iter().flatten().any(|it| *it == feed.channel);
        feeds.retain(|feed| passes.iter().any(|pass| is_read(pass, feed)));
        let mut store = Self { feeds, targets: Vec::new(), size: None, places };
        for pass in passes.iter().filter(|pass| pass.kind.is_target()) {
            store.target(pass.kind, false)?;
        }
        let mut all = Vec::new();
        for pass in passes {
            let mut bindings = Bindings { slots: [Slot::Feed(0); CHANNELS], samplers: Default::default() };
            for (number, channel) in pass.channels.iter().enumerate() {
                let channel = effective(channel.as_ref(), pass.kind);
                let slot = match channel.input.drawn_by() {
                    Some(kind) => Slot::Target(store.target(kind, channel.filter == Filter::Mipmap)?),
                    None => {
                        let feed = store.feed(&channel, program, options)?;
                        let is_unfit = pass.kind == PassKind::Sound && !store.feeds[feed].source.is_still();
                        Slot::Feed(if is_unfit { store.feed(&BLANK, program, options)? } else { feed })
                    }
                };
                (bindings.samplers[number].filter, bindings.samplers[number].wrap) =
                    (channel.filter, channel.wrap);
                bindings.slots[number] = slot;
            }
            all.push(store.refreshed(bindings));
        }
        Ok((store, all))
    }

    /// The same bindings, with the shapes and formats that their textures have now.
    pub(super) fn refreshed(&self, mut bindings: Bindings) -> Bindings {
        for (sampler, texture) in bindings.samplers.iter_mut().zip(bindings.slots.map(|it| self.texture(it)))
        {
            (sampler.dimension, sampler.format) = (texture.dimension(), texture.format());
        }
        bindings
    }

    /// What another store can share with this one, for [`load`](Self::load) to complete.
    pub(super) fn stills(&self) -> Self {
        let feeds = self.feeds.iter().filter(|feed| feed.source.is_still()).cloned().collect();
        Self { feeds, places: self.places.clone(), ..Self::default() }
    }

    /// Replaces the texels of each channel that reads `memory:NAME`. Their format may change, even after an error.
    pub(super) fn set_picture(&mut self, name: &str, pixels: &Pixels) -> Result<(), Error> {
        fn name_of(feed: &Feed) -> Option<&str> {
            if let Some(MediaFile::Memory(name)) = feed.channel.input.file() { Some(name) } else { None }
        }
        let readers =
            Vec::from_iter((0..self.feeds.len()).filter(|&it| name_of(&self.feeds[it]) == Some(name)));
        if readers.is_empty() {
            let message = format!("no channel reads `{}{name}`", MediaFile::MEMORY);
            return Err(
                Error::new(ErrorKind::Usage, message).suggesting(name, self.feeds.iter().filter_map(name_of))
            );
        }
        for index in readers {
            let room = self.room() + size_of_val(self.feeds[index].source.texture().words()) as u64;
            let Feed { channel, source, .. } = &mut self.feeds[index];
            if let Some(memory) = Arc::get_mut(source).and_then(|source| source.as_memory()) {
                memory.set(pixels, room)?;
            } else {
                let mut memory = Memory::new(name, channel);
                memory.set(pixels, room)?;
                *source = Arc::new(memory);
            }
        }
        Ok(())
    }

    /// The last frame of pass number `pass`.
    pub(super) fn drawn(&self, pass: usize) -> &Texture {
        &self.targets[pass].texture
    }

    fn feed(&mut self, channel: &Channel, program: &Program, options: &Options) -> Result<usize, Error> {
        if let Some(index) = self.feeds.iter().position(|feed| feed.channel == *channel) {
            return Ok(index);
        }
        self.feeds.push(Feed::open(channel, program, options, self.room())?);
        Ok(self.feeds.len() - 1)
    }

    /// Opens again what was opened before a `fork`.
    pub(super) fn reopen_inherited(&mut self, program: &Program, options: &Options) -> Result<(), Error> {
        for feed in self.feeds.iter_mut().filter(|feed| feed.is_inherited()) {
            *feed = Feed::open(&feed.channel, program, options, MOST_BYTES)?;
        }
        Ok(())
    }

    fn target(&mut self, kind: PassKind, mipmaps: bool) -> Result<usize, Error> {
        let index = self.targets.iter().position(|target| target.kind == kind).unwrap_or(self.targets.len());
        if index == self.targets.len() {
            let texture = target_texture(kind, [1, 1], false, MOST_BYTES)?;
            self.targets.push(Target { kind, texture, mipmaps, spare: None });
        }
        self.targets[index].mipmaps |= mipmaps;
        Ok(index)
    }

    fn texture(&self, slot: Slot) -> &Texture {
        match slot {
            Slot::Feed(index) => self.feeds[index].source.texture(),
            Slot::Target(index) => &self.targets[index].texture,
        }
    }

    /// How many bytes the sources leave for more textures.
    fn room(&self) -> u64 {
        let bytes = |feed: &Feed| size_of_val(feed.source.texture().words()) as u64;
        MOST_BYTES.saturating_sub(self.feeds.iter().map(bytes).sum())
    }

    /// Makes the next frame start from empty buffers.
    pub(super) fn clear_targets(&mut self) {
        self.size = None;
    }

    /// Empties each target whose size has changed, or all if the picture's has.
    fn resize_targets(&mut self, frame: &Frame, sizes: &[[u32; 2]]) -> Result<(), Error> {
        let is_new_picture = self.size.take() != Some([frame.width, frame.height]);
        let mut resized = Vec::new();
        for (number, target) in self.targets.iter_mut().enumerate() {
            let size = sizes.get(number).copied().unwrap_or_else(|| pass_size(target.kind, frame));
            if is_new_picture || target.texture.size()[..2] != size {
                (target.spare, target.texture) =
                    (None, target_texture(target.kind, [1, 1], false, MOST_BYTES)?);
                resized.push((number, size));
            }
        }
        for (number, size) in resized {
            // The other half is for the spares.
            let taken = self.targets.iter().map(|target| size_of_val(target.texture.words()) as u64).sum();
            let (room, target) = ((self.room() / 2).saturating_sub(taken), &mut self.targets[number]);
            target.texture = target_texture(target.kind, size, target.mipmaps, room)?;
        }
        self.size = Some([frame.width, frame.height]);
        Ok(())
    }

    /// `sizes` has one for each pass, and the image's last.
    fn fit_targets(&mut self, frame: &Frame, sizes: &[[u32; 2]]) -> Result<(), Error> {
        if !self.targets.is_empty() && u64::from(frame.width) * u64::from(frame.height) > MOST_TEXELS {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("a shader with buffers can have at most {MOST_TEXELS} pixels"),
            ));
        }
        self.resize_targets(frame, &sizes[..sizes.len() - 1])
    }

    /// What the passes have drawn so far.
    pub(super) fn buffers(&self) -> Vec<&Texture> {
        self.targets.iter().filter(|_| self.size.is_some()).map(|target| &target.texture).collect()
    }

    /// The same at a frame's size, to be filled.
    pub(super) fn buffers_for(
        &mut self,
        frame: &Frame,
        sizes: &[[u32; 2]],
    ) -> Result<Vec<&mut Texture>, Error> {
        self.fit_targets(frame, sizes)?;
        Ok(self.targets.iter_mut().map(|target| &mut target.texture).collect())
    }

    /// Brings every source to this frame, and the targets to the `sizes` of their passes.
    pub(super) fn begin(
        &mut self,
        frame: &Frame,
        sizes: &[[u32; 2]],
        cancel: &AtomicBool,
    ) -> Result<(), Error> {
        self.fit_targets(frame, sizes)?;
        let moment = Moment {
            time: Some(frame.seconds()).filter(|time| time.is_finite()).unwrap_or(0.0),
            rate: Some(frame.rate).filter(|rate| rate.is_normal() && *rate > 0.0).unwrap_or(60.0).into(),
            keys: &frame.keys,
            cancel,
        };
        for feed in &mut self.feeds {
            if let Some(source) = Arc::get_mut(&mut feed.source) {
                feed.time = source.show(&moment)? as f32;
            }
        }
        Ok(())
    }

    pub(super) fn words(&self, bindings: &Bindings) -> Textures<'_> {
        bindings.slots.map(|slot| self.texture(slot).words())
    }

    /// As [`words`](Self::words) was while pass number `pass` drew: it and later passes had their frame before.
    pub(super) fn words_as_read(&self, bindings: &Bindings, pass: usize) -> Textures<'_> {
        bindings.slots.map(|slot| {
            let replaced = match slot {
                Slot::Target(index) if index >= pass => self.targets[index].spare.as_ref(),
                _ => None,
            };
            replaced.unwrap_or(self.texture(slot)).words()
        })
    }

    pub(super) fn channel(&self, bindings: &Bindings, number: usize) -> Option<&Texture> {
        bindings.slots.get(number).map(|&slot| self.texture(slot))
    }

    pub(super) fn inputs(&self, bindings: &Bindings, reader: PassKind) -> ChannelInputs {
        let inputs: [_; NUMBERED_CHANNELS] = std::array::from_fn(|number| match bindings.slots[number] {
            Slot::Feed(index) => match &self.feeds[index] {
                // So it is on the site.
                feed if feed.channel.input == Input::Keyboard && reader == PassKind::Cube => ([0; 3], 0.0),
                feed => (feed.source.resolution(), feed.time),
            },
            Slot::Target(index) => {
                let [width, height, _] = self.targets[index].texture.size();
                ([width, height, 1], 0.0)
            }
        });
        ChannelInputs { resolutions: inputs.map(|(size, _)| size), times: inputs.map(|(_, time)| time) }
    }

    /// Lets `draw` make the next frame of pass number `pass` from its last. An error keeps the last.
    pub(super) fn redraw(
        &mut self,
        pass: usize,
        pool: &Pool,
        draw: impl FnOnce(&Self, &[u32], &mut [u32]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Target { kind, mipmaps, ref texture, ref mut spare } = self.targets[pass];
        let [width, height, _] = texture.size();
        let mut next =
            spare.take().map_or_else(|| target_texture(kind, [width, height], mipmaps, MOST_BYTES), Ok)?;
        draw(self, self.targets[pass].texture.base(), next.base_mut())?;
        if mipmaps {
            pool.install(|| {
                next.update_mipmaps_with(|level, row_words, fill| {
                    let rows = level.par_chunks_mut(row_words).with_min_len(WORDS_PER_TASK / row_words + 1);
                    rows.enumerate().for_each(|(number, row)| fill(number, row));
                });
                Ok(())
            })?;
        }
        let target = &mut self.targets[pass];
        target.spare = Some(std::mem::replace(&mut target.texture, next));
        Ok(())
    }
}

/// Each pass's samplers, for looking at a program whose media need not be at hand. Without them,
/// every picture is taken to have 8-bit components.
pub(crate) fn nominal_samplers(program: &Program) -> Vec<[Sampler; CHANNELS]> {
    let passes = Vec::from_iter(&program.passes);
    if let Ok((_, bindings)) =
        TextureStore::load(program, &passes, &Options::default(), TextureStore::default())
    {
        return bindings.iter().map(|bindings| bindings.samplers).collect();
    }
    let sampler = |channel: Channel| {
        let dimension = match channel.input {
            Input::Cubemap(_) | Input::CubePass => Dimension::Cube,
            Input::Volume(_) => Dimension::Volume,
            _ => Dimension::Flat,
        };
        let has_floats = channel.srgb || channel.input.drawn_by().is_some();
        Sampler {
            dimension,
            format: if has_floats { Format::Floats } else { Format::Bytes },
            filter: channel.filter,
            wrap: channel.wrap,
        }
    };
    let of_pass =
        |pass: &Pass| pass.channels.each_ref().map(|channel| sampler(effective(channel.as_ref(), pass.kind)));
    program.passes.iter().map(of_pass).collect()
}

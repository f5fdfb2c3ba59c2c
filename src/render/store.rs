//! Every texture of a program: files, the keyboard, and what passes draw.

use tetra_runtime::texture::{Dimension, Filter, Format, Sampler, Texture};

use super::Frame;
use super::media::{self, MOST_BYTES, MOST_TEXELS};
use crate::interpreter::Textures;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{CHANNELS, Channel, Input, PassKind, Program};

/// The side of a cube pass's faces, as on Shadertoy.
const CUBE_SIDE: u32 = 1024;

/// Pictures up to this many texels are stored for fast filtering, in five times the memory.
const MOST_QUADS: u64 = 1 << 22;

const BLANK: usize = 0;

/// Which of the store's textures each channel of a pass reads, and how.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bindings {
    slots: [usize; CHANNELS],
    pub samplers: [Sampler; CHANNELS],
}

/// What a pass draws. Its channels read `slot`, the last finished frame, while it draws into `spare`.
struct Target {
    kind: PassKind,
    slot: usize,
    mipmaps: bool,
    spare: Option<Texture>,
}

pub(crate) struct TextureStore {
    textures: Vec<Texture>,
    keyboard: Option<usize>,
    targets: Vec<Target>,
    /// The picture size that the targets were made for.
    size: Option<[u32; 2]>,
}

fn flat_bytes(width: u32, height: u32, mipmaps: bool) -> Texture {
    Texture::new(Dimension::Flat, Format::Bytes, [width, height, 1], mipmaps)
}

fn target_texture(
    kind: PassKind,
    [width, height]: [u32; 2],
    mipmaps: bool,
    room: u64,
) -> Result<Texture, Error> {
    let (dimension, depth) = if kind == PassKind::Cube { (Dimension::Cube, 6) } else { (Dimension::Flat, 1) };
    media::allocate(room, dimension, Format::Floats, [width, height, depth], mipmaps)
}

/// The width and height of what a pass draws.
pub(super) fn pass_size(kind: PassKind, frame: &Frame) -> [u32; 2] {
    if kind == PassKind::Cube { [CUBE_SIDE; 2] } else { [frame.width, frame.height] }
}

impl TextureStore {
    /// Loads what the program reads, and gives each pass's bindings.
    pub fn load(program: &Program) -> Result<(Self, Vec<Bindings>), Error> {
        let mut store =
            Self { textures: vec![flat_bytes(1, 1, false)], keyboard: None, targets: Vec::new(), size: None };
        for pass in program.passes.iter().filter(|pass| pass.kind != PassKind::Image) {
            let slot = store.add(target_texture(pass.kind, [1, 1], false, MOST_BYTES)?);
            store.targets.push(Target { kind: pass.kind, slot, mipmaps: false, spare: None });
        }
        let mut loaded: Vec<(&Channel, usize)> = Vec::new();
        let mut all = Vec::new();
        for pass in &program.passes {
            let mut bindings = Bindings::default();
            for (number, channel) in pass.channels.iter().enumerate() {
                let Some(channel) = channel else { continue };
                let slot = match loaded.iter().find(|(other, _)| *other == channel) {
                    Some(&(_, slot)) => slot,
                    None => store.slot_for(channel, program)?,
                };
                loaded.push((channel, slot));
                let texture = &store.textures[slot];
                let filter = if slot == BLANK { Filter::Nearest } else { channel.filter };
                bindings.slots[number] = slot;
                bindings.samplers[number] = Sampler {
                    dimension: texture.dimension(),
                    format: texture.format(),
                    filter,
                    wrap: channel.wrap,
                };
            }
            all.push(bindings);
        }
        Ok((store, all))
    }

    fn add(&mut self, texture: Texture) -> usize {
        self.textures.push(texture);
        self.textures.len() - 1
    }

    /// How many bytes are left for more textures.
    fn room(&self) -> u64 {
        MOST_BYTES
            .saturating_sub(self.textures.iter().map(|texture| size_of_val(texture.words()) as u64).sum())
    }

    fn slot_for(&mut self, channel: &Channel, program: &Program) -> Result<usize, Error> {
        let mipmaps = channel.filter == Filter::Mipmap;
        let texture = match &channel.input {
            Input::Image(file) => media::load_image(file, &program.media, channel, self.room())?,
            Input::Cubemap(file) => media::load_cubemap(file, &program.media, channel, self.room())?,
            Input::Volume(file) => media::load_volume(file, &program.media, channel, self.room())?,
            Input::Audio => {
                // A silent spectrum is 0, and a silent waveform is half way up.
                let mut silence = flat_bytes(512, 2, mipmaps);
                let (spectrum, waveform) = silence.base_mut().split_at_mut(512);
                spectrum.fill(0xff00_0000);
                waveform.fill(0xff00_0080);
                silence.update_mipmaps();
                silence
            }
            Input::Keyboard => {
                let slot = self.keyboard.unwrap_or_else(|| self.add(flat_bytes(256, 3, true)));
                return Ok(*self.keyboard.insert(slot));
            }
            &Input::Buffer(number) => return Ok(self.target_slot(PassKind::Buffer(number), mipmaps)),
            Input::CubePass => return Ok(self.target_slot(PassKind::Cube, mipmaps)),
            Input::Blank => return Ok(BLANK),
        };
        let texels: u64 = texture.size().map(u64::from).iter().product();
        let suits_quads = texture.format() == Format::Bytes
            && texture.dimension() != Dimension::Cube
            && channel.filter != Filter::Nearest;
        Ok(self.add(if suits_quads && texels <= MOST_QUADS {
            texture.to_quads(channel.wrap)
        } else {
            texture
        }))
    }

    fn target_slot(&mut self, kind: PassKind, mipmaps: bool) -> usize {
        self.targets.iter_mut().find(|target| target.kind == kind).map_or(BLANK, |target| {
            target.mipmaps |= mipmaps;
            target.slot
        })
    }

    /// Makes the next frame start from empty buffers.
    pub(super) fn clear_targets(&mut self) {
        self.size = None;
    }

    fn resize_targets(&mut self, frame: &Frame) -> Result<(), Error> {
        self.size = None;
        for target in &mut self.targets {
            (target.spare, self.textures[target.slot]) =
                (None, target_texture(target.kind, [1, 1], false, MOST_BYTES)?);
        }
        // The other half is for the spares.
        let mut room = self.room() / 2;
        for target in &self.targets {
            let texture = target_texture(target.kind, pass_size(target.kind, frame), target.mipmaps, room)?;
            room = room.saturating_sub(size_of_val(texture.words()) as u64);
            self.textures[target.slot] = texture;
        }
        self.size = Some([frame.width, frame.height]);
        Ok(())
    }

    pub(super) fn begin(&mut self, frame: &Frame) -> Result<(), Error> {
        if !self.targets.is_empty() && u64::from(frame.width) * u64::from(frame.height) > MOST_TEXELS {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("a shader with buffers can have at most {MOST_TEXELS} pixels"),
            ));
        }
        if self.size != Some([frame.width, frame.height]) {
            self.resize_targets(frame)?;
        }
        if let Some(keyboard) = self.keyboard.map(|slot| &mut self.textures[slot]) {
            for (texel, &down) in keyboard.base_mut().iter_mut().zip(frame.keys.as_flattened()) {
                *texel = if down { 0xff00_00ff } else { 0 };
            }
            keyboard.update_mipmaps();
        }
        Ok(())
    }

    pub(super) fn words(&self, bindings: &Bindings) -> Textures<'_> {
        bindings.slots.map(|slot| self.textures[slot].words())
    }

    /// `iChannelResolution`.
    pub(super) fn sizes(&self, bindings: &Bindings) -> [[u32; 3]; CHANNELS] {
        bindings.slots.map(|slot| match (self.textures[slot].size(), self.textures[slot].dimension()) {
            _ if slot == BLANK => [0; 3],
            ([width, height, _], Dimension::Cube) => [width, height, 1],
            (size, _) => size,
        })
    }

    /// Lets `draw` make the next frame of pass number `pass` from its last. An error keeps the last.
    pub(super) fn redraw(
        &mut self,
        pass: usize,
        draw: impl FnOnce(&Self, &[u32], &mut [u32]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Target { kind, slot, mipmaps, ref mut spare } = self.targets[pass];
        let [width, height, _] = self.textures[slot].size();
        let mut next =
            spare.take().map_or_else(|| target_texture(kind, [width, height], mipmaps, MOST_BYTES), Ok)?;
        draw(self, self.textures[slot].base(), next.base_mut())?;
        next.update_mipmaps();
        self.targets[pass].spare = Some(std::mem::replace(&mut self.textures[slot], next));
        Ok(())
    }
}

/// Each pass's samplers, for looking at a program whose media need not be at hand. Without them,
/// every picture is taken to have 8-bit components.
pub(crate) fn nominal_samplers(program: &Program) -> Vec<[Sampler; CHANNELS]> {
    if let Ok((_, bindings)) = TextureStore::load(program) {
        return bindings.iter().map(|bindings| bindings.samplers).collect();
    }
    let sampler = |channel: &Channel| {
        let dimension = match channel.input {
            Input::Cubemap(_) | Input::CubePass => Dimension::Cube,
            Input::Volume(_) => Dimension::Volume,
            _ => Dimension::Flat,
        };
        let has_floats = channel.srgb || matches!(channel.input, Input::Buffer(_) | Input::CubePass);
        Sampler {
            dimension,
            format: if has_floats { Format::Floats } else { Format::Bytes },
            filter: channel.filter,
            wrap: channel.wrap,
        }
    };
    program
        .passes
        .iter()
        .map(|pass| pass.channels.each_ref().map(|channel| channel.as_ref().map(sampler).unwrap_or_default()))
        .collect()
}

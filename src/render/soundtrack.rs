use std::any::Any;

use super::sound::SoundPass;
use super::{PassView, Progress};
use crate::media::audio::{self, Signal, Track};
use crate::options::Options;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::link::check_settings;
use crate::program::{PassKind, Program};

/// How many samples are turned into integers at a time.
const CHUNK: usize = 1 << 16;

/// A program's sound, in stereo: its Sound pass, or else its audio channel, or else its input's sound.
///
/// Sample `n` sounds when `iTime` is `n` / [`rate`](Self::rate). There is silence before 0, and files loop. Any
/// ranges, in any order, give the same samples, though reading a file forwards is quickest.
///
/// ```
/// use tetra::{LoadOptions, Options, Program, Soundtrack};
///
/// let source = "vec2 mainSound(int samp, float time) { return vec2(samp, -samp) / 4.; }";
/// let program = Program::parse("ramp.glsl", source, &LoadOptions::default())?;
/// let mut samples = [[0; 2]; 2];
/// Soundtrack::new(&program, &Options::default())?.expect("it has sound").read(1, &mut samples)?;
/// assert_eq!(samples, [[8192, -8192], [16384, -16384]]);
/// # Ok::<(), tetra::Error>(())
/// ```
pub struct Soundtrack {
    signal: Box<dyn Signal>,
    is_stand_in: bool,
    progress: Progress,
}

impl Soundtrack {
    /// Compiles the Sound pass, or opens the file. `None` if nothing makes sound.
    pub fn new(program: &Program, options: &Options) -> Result<Option<Self>, Error> {
        check_settings(program, &options.globals)?;
        let progress = Progress::default();
        if let Some(pass) = program.passes.iter().find(|pass| pass.kind == PassKind::Sound) {
            let pass = SoundPass::new(program, pass, options, progress.clone())?;
            return Ok(Some(Self { signal: Box::new(pass), is_stand_in: false, progress }));
        }
        let found = audio::of_program(program)?;
        Ok(found.map(|Track { signal, is_stand_in }| Self { signal, is_stand_in, progress }))
    }

    /// Samples a second: a file's own rate, or else 44,100.
    pub fn rate(&self) -> u32 {
        self.signal.rate()
    }

    /// Whether it is a made-up tune, in place of music that is not at hand.
    pub fn is_stand_in(&self) -> bool {
        self.is_stand_in
    }

    /// Why the JIT left the Sound pass to the interpreter, if it did. Rarely, that shows only once it is read.
    pub fn fallback(&self) -> Option<&Error> {
        self.signal.fallback()
    }

    /// A handle for cancelling from another thread.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    /// The Sound pass as it makes a sample, and the pixel of it that the sample is.
    pub fn pass_at(&mut self, sample: u64) -> Result<(PassView<'_>, [u32; 2]), Error> {
        let pass = (&mut *self.signal as &mut dyn Any).downcast_mut::<SoundPass>();
        pass.ok_or_else(|| Error::new(ErrorKind::Usage, "the shader has no Sound pass"))?.view(sample)
    }

    /// Left and right from sample `first` on, as they were made: unclamped, with full scale at ±1.
    pub fn read_float(&mut self, first: i64, samples: &mut [[f32; 2]]) -> Result<(), Error> {
        self.signal.read(first, samples, self.progress.cancel_flag())
    }

    /// Left and right from sample `first` on, in 16 bits. What is too loud is clipped, and NaN is silent.
    pub fn read(&mut self, first: i64, samples: &mut [[i16; 2]]) -> Result<(), Error> {
        let mut floats = vec![[0.0; 2]; samples.len().min(CHUNK)];
        for (number, chunk) in samples.chunks_mut(CHUNK).enumerate() {
            self.read_float(first.saturating_add((number * CHUNK) as i64), &mut floats[..chunk.len()])?;
            // It rounds down as Shadertoy does, which also keeps 16-bit files as they are.
            for (sample, float) in chunk.iter_mut().zip(&floats) {
                *sample = float.map(|level| (level * 32_768.0).floor() as i16);
            }
        }
        Ok(())
    }
}

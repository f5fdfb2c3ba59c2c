use crate::{Backend, BlockSample, Error, ErrorKind, Pool};

/// What carries out a program. Every engine gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The reference, which runs any program.
    Interpreter,
    /// Machine code. A program that cannot be compiled falls back to the interpreter, and says why.
    Jit(Backend),
}

impl Default for Engine {
    fn default() -> Self {
        Self::Jit(Backend::fastest())
    }
}

/// How to run or render a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// By default the JIT, with the fastest back end that this CPU has.
    pub engine: Engine,
    /// The budget of a run or of one pixel, in backward jumps and calls. By default a run has no
    /// limit, and a pixel has two million.
    pub max_steps: Option<u64>,
    /// Blocks of each pass that the interpreter draws, whatever the engine.
    pub interpreted_blocks: Option<BlockSample>,
    /// Values for uniforms and other globals, as a name and Tetra literals: `("tint", "1,0.5,0")`.
    pub globals: Vec<(String, String)>,
    /// Compiles for [uniforms that change](crate::Frame::uniforms) from the start. Otherwise their values are built
    /// into the code, which is faster, and the first frame that sets one compiles it once more.
    pub live_uniforms: bool,
    /// How many threads render. By default, one for each core.
    pub threads: Option<usize>,
    /// Threads to share with other renderers, in place of starting [`threads`](Self::threads) of its own.
    pub pool: Option<Pool>,
    /// How many times each pixel of the image is sampled. 0 and 1 both mean once, at its centre.
    pub samples: u32,
    /// Clamps samples to [0, 1] before averaging them into floats, as is always done for bytes.
    pub clamp_samples: bool,
    /// Averages colours in proportion to their alpha, for a picture whose transparency is kept.
    pub weigh_samples: bool,
}

impl Options {
    /// The most that [`threads`](Self::threads) may be.
    pub const MOST_THREADS: usize = 1024;

    /// The most that [`samples`](Self::samples) may be.
    pub const MOST_SAMPLES: u32 = 4096;

    pub(crate) fn check_limits(&self) -> Result<(), Error> {
        let (samples, threads) = (Self::MOST_SAMPLES, Self::MOST_THREADS);
        if self.samples > samples || self.threads.is_some_and(|wanted| wanted > threads) {
            let limits = format!("a render can use at most {samples} samples and {threads} threads");
            return Err(Error::new(ErrorKind::Usage, limits));
        }
        Ok(())
    }
}

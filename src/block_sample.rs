use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A seeded choice of blocks of pixels for the interpreter to draw, in a picture that the JIT otherwise draws.
///
/// Holding such a picture against the JIT's own checks those blocks of every pass, at a fraction of the cost of
/// interpreting it all. Clones share their counts.
///
/// ```
/// use tetra::{BlockSample, Frame, LoadOptions, Options, Program, Renderer};
///
/// let program = Program::parse("ramp.tetra", "ld $retval, $fragCoord, 0.0", &LoadOptions::default())?;
/// let (sample, mut options) = (BlockSample::new(5, 0), Options::default());
/// options.interpreted_blocks = Some(sample.clone());
/// Renderer::new(&program, &options)?.render(&Frame::new(64, 32), &mut [0; 64 * 32 * 4])?;
/// assert_eq!((sample.interpreted(), sample.drawn()), (5, 32));
/// # Ok::<(), tetra::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BlockSample {
    blocks: u64,
    seed: u64,
    interpreted: Arc<AtomicU64>,
    drawn: Arc<AtomicU64>,
}

/// The finaliser of SplitMix64.
fn mix(mut x: u64) -> u64 {
    x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

impl BlockSample {
    /// A block's width and height, in pixels.
    pub const SIDE: u32 = 8;

    /// Chooses `blocks` blocks in each pass of each frame, or all if there are fewer. They are spread from
    /// bottom to top, and differ from frame to frame.
    pub fn new(blocks: u64, seed: u64) -> Self {
        Self { blocks, seed, interpreted: Arc::default(), drawn: Arc::default() }
    }

    /// How many of the chosen blocks have been drawn so far.
    pub fn interpreted(&self) -> u64 {
        self.interpreted.load(Relaxed)
    }

    /// How many blocks have been drawn so far, chosen or not.
    pub fn drawn(&self) -> u64 {
        self.drawn.load(Relaxed)
    }

    /// The same sample, with another choice for each `key`.
    pub(crate) fn varied(&self, key: u64) -> Self {
        Self { seed: mix(self.seed) ^ key, ..self.clone() }
    }

    /// Whether these pixels of a picture of `size` touch a chosen block. Call it once for each part that is
    /// drawn: it counts the blocks whose first pixel lies there.
    pub(crate) fn visit(&self, size: [u32; 2], columns: Range<u32>, rows: Range<u32>) -> bool {
        let [across, up] = size.map(|side| u64::from(side.div_ceil(Self::SIDE)));
        let mut touches = false;
        for row in rows.start / Self::SIDE..rows.end.div_ceil(Self::SIDE) {
            for column in columns.start / Self::SIDE..columns.end.div_ceil(Self::SIDE) {
                let is_chosen = self.is_chosen(u64::from(row) * across + u64::from(column), across * up);
                if columns.contains(&(column * Self::SIDE)) && rows.contains(&(row * Self::SIDE)) {
                    self.drawn.fetch_add(1, Relaxed);
                    self.interpreted.fetch_add(is_chosen.into(), Relaxed);
                }
                touches |= is_chosen;
            }
        }
        touches
    }

    /// Stratified sampling: the blocks are cut into equal runs, and one of each run is chosen.
    fn is_chosen(&self, block: u64, total: u64) -> bool {
        let runs = self.blocks.min(total);
        if runs == 0 {
            return false;
        }
        let run = (u128::from(block) * u128::from(runs) / u128::from(total)) as u64;
        let start_of = |run: u64| (u128::from(run) * u128::from(total)).div_ceil(runs.into()) as u64;
        let (start, end) = (start_of(run), start_of(run + 1));
        block == start + mix(mix(self.seed) ^ run) % (end - start)
    }
}

#[test]
fn exactly_so_many_are_chosen_and_any_can_be() {
    let chosen = |blocks, seed, total| {
        let sample = BlockSample::new(blocks, seed);
        Vec::from_iter((0..total).filter(|&block| sample.is_chosen(block, total)))
    };
    for (blocks, total) in (0..30).flat_map(|blocks| (1..30).map(move |total| (blocks, total))) {
        assert_eq!(chosen(blocks, 7, total).len() as u64, blocks.min(total));
    }
    let ever = std::collections::HashSet::<u64>::from_iter((0..200).flat_map(|seed| chosen(3, seed, 50)));
    assert_eq!(ever.len(), 50);
}

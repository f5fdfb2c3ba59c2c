//! The memory that one thread's compiled code works in.

use crate::compiler::lanes::row;
use crate::program::link::PIXEL_INPUTS;

/// A cache line, which is also the widest vector, in words.
const ALIGNMENT: usize = 16;

/// Zeroed words that start on a cache line.
#[derive(Debug)]
pub(super) struct AlignedWords {
    words: Vec<u32>,
    start: usize,
}

impl AlignedWords {
    pub fn new(length: usize) -> Self {
        let mut words = vec![0; length + ALIGNMENT];
        let start = (words.as_ptr().addr() / size_of::<u32>()).wrapping_neg() % ALIGNMENT;
        words.truncate(start + length);
        Self { words, start }
    }
}

impl std::ops::Deref for AlignedWords {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.words[self.start..]
    }
}

impl std::ops::DerefMut for AlignedWords {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.words[self.start..]
    }
}

/// A block's inputs and results, followed by the compiled code's arrays and spills.
#[derive(Debug)]
pub(crate) struct Workspace {
    pub(super) words: AlignedWords,
    lanes: usize,
}

/// A block's results, by lane.
pub(crate) struct Outputs<'a> {
    /// Red, green, blue and alpha, as the bits of floats.
    pub colour: [&'a [u32]; 4],
    /// The same, as four bytes.
    pub bytes: &'a [u32],
    pub discarded: &'a [u32],
}

impl Workspace {
    pub(super) fn new(lanes: usize, words: usize) -> Self {
        Self { words: AlignedWords::new(words.max(row::COUNT * lanes)), lanes }
    }

    /// A workspace for the interpreter to leave its results in.
    pub fn for_results(lanes: usize) -> Self {
        Self::new(lanes, 0)
    }

    #[inline]
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    #[inline]
    fn row(&self, row: usize) -> &[u32] {
        &self.words[row * self.lanes..][..self.lanes]
    }

    #[inline]
    fn row_mut(&mut self, row: usize) -> &mut [u32] {
        &mut self.words[row * self.lanes..][..self.lanes]
    }

    /// One of the [`PixelInputs`](crate::program::link::PixelInputs), for every lane.
    #[inline]
    pub fn input(&mut self, index: usize) -> &mut [u32] {
        self.row_mut(row::INPUTS + index)
    }

    pub fn copy_inputs(&mut self, from: usize, to: usize) {
        (0..PIXEL_INPUTS).for_each(|index| self.input(index).copy_within(from..=from, to));
    }

    pub fn faulted(&self, lane: usize) -> bool {
        self.row(row::FAULTED)[lane] != 0
    }

    /// Only the warps that raise an error write their part of this row.
    pub fn clear_faults(&mut self) {
        self.row_mut(row::FAULTED).fill(0);
    }

    #[inline(always)]
    pub fn outputs(&self) -> Outputs<'_> {
        let plane = |component| self.row(row::COLOUR + component);
        let colour = [plane(0), plane(1), plane(2), plane(3)];
        Outputs { colour, bytes: self.row(row::BYTES), discarded: self.row(row::DISCARDED) }
    }

    pub fn set_outputs(&mut self, lane: usize, colour: [u32; 4], bytes: u32, discarded: bool) {
        for (row, word) in (row::COLOUR..).zip(colour.into_iter().chain([bytes, discarded.into()])) {
            self.row_mut(row)[lane] = word;
        }
    }
}

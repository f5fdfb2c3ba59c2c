//! Control flow: takes code and an entry point, and gives that function's basic blocks in the one
//! order that both engines follow, with each loop's blocks together.

mod blocks;
mod order;

use std::ops::Range;

use rustc_hash::FxHashMap;

pub(crate) use blocks::{block_starts, never_falls_through};

use crate::program::Code;

/// The blocks that can be reached from one entry point without following a call.
#[derive(Debug)]
pub(crate) struct Flow {
    /// The entry comes first, and every edge leads forward or to the head of an enclosing loop.
    pub blocks: Vec<Block>,
    positions: FxHashMap<usize, usize>,
    /// An instruction that jumps into the middle of a loop. The order then has no such guarantee.
    pub irreducible: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Block {
    /// Empty for the block that stands for running off the end.
    pub instructions: Range<usize>,
    /// If this block heads a loop, the position just past the loop's last block.
    pub loop_end: Option<usize>,
}

impl Flow {
    /// `starts` is what [`block_starts`] gives for `code`.
    pub fn new(code: &Code, starts: &[bool], entry: usize) -> Self {
        let graph = blocks::FunctionGraph::new(code, starts, entry);
        let (blocks, irreducible) = order::arrange(&graph);
        let positions =
            blocks.iter().enumerate().map(|(position, block)| (block.instructions.start, position));
        Self { positions: positions.collect(), blocks, irreducible }
    }

    /// The position of the block that starts at this instruction.
    pub fn position(&self, start: usize) -> usize {
        self.positions[&start]
    }
}

//! The basic blocks of a whole pass. A call ends a block, and leads to the block after it.

use std::ops::Range;

use smallvec::SmallVec;

use crate::program::flow::{block_starts, never_falls_through};
use crate::program::link::uncalled_main;
use crate::program::{Code, Opcode};

pub(super) struct PassGraph {
    /// In the order of the text. The last is empty, and stands for running off the end.
    pub blocks: Vec<Block>,
    /// Where the renderer calls `main`, if the program does not.
    pub main: Option<usize>,
}

#[derive(Default)]
pub(super) struct Block {
    pub instructions: Range<usize>,
    /// The next block, if control can fall into it, then where a jump leads.
    pub successors: SmallVec<[usize; 2]>,
    pub predecessors: SmallVec<[usize; 2]>,
    pub callee: Option<usize>,
    /// It can run outside any call.
    pub in_root: bool,
    /// It can run within a call.
    pub in_function: bool,
}

impl PassGraph {
    pub fn new(code: &Code) -> Self {
        let main = uncalled_main(code).map(|main| code.destination(main));
        let follows_call = |index: usize| index > 0 && code.instructions[index - 1].opcode == Opcode::Call;
        let starts = block_starts(code).into_iter().enumerate();
        let starts = starts.filter(|&(index, starts)| starts || follows_call(index) || main == Some(index));
        let starts: Vec<usize> = starts.map(|(index, _)| index).collect();
        let block_at = |index| starts.partition_point(|&start| start < index);

        let mut blocks: Vec<Block> = starts.iter().map(|_| Block::default()).collect();
        for (number, &start) in starts.iter().enumerate() {
            let block = &mut blocks[number];
            block.instructions = start..*starts.get(number + 1).unwrap_or(&start);
            let Some(last) = code.instructions[block.instructions.clone()].last() else { continue };
            block.successors.extend((!never_falls_through(last.opcode)).then_some(number + 1));
            match last.label.map(|label| block_at(code.destination(label))) {
                callee if last.opcode == Opcode::Call => block.callee = callee,
                destination => block.successors.extend(destination),
            }
            for successor in block.successors.clone() {
                blocks[successor].predecessors.push(number);
            }
        }
        let mut graph = Self { blocks, main: main.map(block_at) };
        graph.mark_reachable();
        graph
    }

    fn mark_reachable(&mut self) {
        let mut pending = vec![(0, false)];
        pending.extend(self.main.map(|main| (main, true)));
        while let Some((number, in_function)) = pending.pop() {
            let block = &mut self.blocks[number];
            let mark = if in_function { &mut block.in_function } else { &mut block.in_root };
            if !std::mem::replace(mark, true) {
                pending.extend(block.successors.iter().map(|&successor| (successor, in_function)));
                pending.extend(block.callee.map(|callee| (callee, true)));
            }
        }
    }

    /// For each block, a number that it shares with all that jumps connect it to: its function.
    pub fn functions(&self) -> Vec<usize> {
        let mut functions = vec![usize::MAX; self.blocks.len()];
        for first in 0..self.blocks.len() {
            let mut pending = vec![first];
            while let Some(number) = pending.pop() {
                let block = &self.blocks[number];
                if functions[number] == usize::MAX && block.is_reachable() {
                    functions[number] = first;
                    pending.extend(block.successors.iter().chain(&block.predecessors));
                }
            }
        }
        functions
    }
}

impl Block {
    pub fn is_reachable(&self) -> bool {
        self.in_root || self.in_function
    }
}

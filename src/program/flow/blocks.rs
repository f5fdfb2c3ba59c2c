use std::collections::BTreeMap;
use std::ops::Range;

use smallvec::SmallVec;

use crate::program::{Code, Opcode};

pub(crate) fn never_falls_through(opcode: Opcode) -> bool {
    matches!(opcode, Opcode::Jmp | Opcode::Ret | Opcode::Halt | Opcode::Fail | Opcode::Discard)
}

/// For each instruction, and for the end of the code, whether a basic block starts there.
pub(crate) fn block_starts(code: &Code) -> Vec<bool> {
    let mut starts = vec![false; code.instructions.len() + 1];
    starts[0] = true;
    starts[code.instructions.len()] = true;
    for (index, instruction) in code.instructions.iter().enumerate() {
        if let Some(label) = instruction.label {
            starts[code.destination(label)] = true;
        }
        starts[index + 1] |=
            instruction.opcode.is_conditional_jump() || never_falls_through(instruction.opcode);
    }
    starts
}

/// A function's basic blocks, numbered in the order of the text.
pub(super) struct FunctionGraph {
    pub entry: usize,
    pub instructions: Vec<Range<usize>>,
    pub successors: Vec<SmallVec<[usize; 2]>>,
}

impl FunctionGraph {
    pub fn new(code: &Code, starts: &[bool], entry: usize) -> Self {
        let mut found = BTreeMap::new();
        let mut pending = vec![entry];
        while let Some(start) = pending.pop() {
            found.entry(start).or_insert_with(|| {
                let end = (start + 1..starts.len()).find(|&index| starts[index]).unwrap_or(start);
                let mut next = SmallVec::<[usize; 2]>::new();
                if let Some(last) = code.instructions[start..end].last() {
                    next.extend((!never_falls_through(last.opcode)).then_some(end));
                    next.extend(
                        last.label
                            .filter(|_| last.opcode != Opcode::Call)
                            .map(|label| code.destination(label)),
                    );
                }
                pending.extend(&next);
                (end, next)
            });
        }
        let instructions: Vec<_> = found.iter().map(|(&start, &(end, _))| start..end).collect();
        let number = |start: usize| instructions.partition_point(|block| block.start < start);
        let successors =
            found.into_values().map(|(_, next)| next.into_iter().map(number).collect()).collect();
        Self { entry: number(entry), successors, instructions }
    }
}

//! Gives private memory to the varying registers that outlive a slice, by linear scan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::lanes::{
    Address, Area, Definition, Instruction, Kernel, Liveness, Operation, Register, RegisterData,
};

#[derive(Default)]
struct Slots {
    offsets: SecondaryMap<Register, Option<u32>>,
    /// The slots in use, by the last position at which each is needed.
    taken: BinaryHeap<Reverse<(u32, u32)>>,
    free: Vec<u32>,
}

impl Slots {
    /// The slot of a register that is written at `position` and needed until `end`.
    fn slot(&mut self, kernel: &mut Kernel, register: Register, position: u32, end: u32) -> u32 {
        if let Some(offset) = self.offsets[register] {
            return offset;
        }
        while let Some(&Reverse((until, offset))) = self.taken.peek()
            && until < position
        {
            self.taken.pop();
            self.free.push(offset);
        }
        let offset = self.free.pop().unwrap_or_else(|| kernel.padded_row());
        self.taken.push(Reverse((end, offset)));
        *self.offsets[register].insert(offset)
    }
}

pub(super) fn assign(kernel: &mut Kernel) {
    let (liveness, mut slots) = (Liveness::new(kernel), Slots::default());
    let old = kernel.take_instructions();
    let ends = (0..).zip(&old).filter(|(_, instruction)| matches!(instruction, Instruction::EndSlice(_)));
    let mut slice_ends = ends.map(|(position, _)| position).collect::<Vec<u32>>().into_iter();
    // What stands for each varying register in this slice.
    let (mut locals, mut slice_end) = (FxHashMap::<Register, Register>::default(), 0);
    for (position, mut instruction) in (0..).zip(old) {
        match instruction {
            Instruction::BeginSlice => {
                locals.clear();
                slice_end = slice_ends.next().expect("every slice ends");
            }
            Instruction::Undefined(register) => {
                slots.slot(kernel, register, position, liveness.end(register));
                continue;
            }
            Instruction::EndSlice(None)
                if matches!(kernel.instructions.last(), Some(Instruction::BeginSlice)) =>
            {
                kernel.instructions.pop();
                continue;
            }
            _ => {}
        }
        instruction.for_each_use_mut(|register| {
            if kernel.is_varying(*register) {
                let (data, offset) = (kernel.registers[*register], slots.offsets[*register]);
                let stored = || {
                    let definition = Definition::Private(offset.expect("it was stored"));
                    kernel.registers.push(RegisterData { definition, ..data })
                };
                *register = *locals.entry(*register).or_insert_with(stored);
            }
        });
        // A copy needs no instruction, unless its source is in memory that could be overwritten.
        let source = match instruction {
            Instruction::Compute { operation: Operation::Copy, to, from: [from, ..] }
                if kernel.is_varying(to) && kernel.is_varying(from) && !kernel.is_given(from) =>
            {
                Some(from)
            }
            _ => None,
        };
        let mut writes = Vec::new();
        instruction.for_each_result_mut(|register| {
            let original = *register;
            if !kernel.is_varying(original) {
                return;
            }
            let is_mutable = kernel.definition(original) == Definition::Mutable;
            if let Some(source) = source {
                *register = source;
            } else if is_mutable {
                *register = kernel.register(kernel.type_of(original), Definition::Single, true);
            }
            locals.insert(original, *register);
            if is_mutable || liveness.outlives(original, slice_end) {
                let offset = slots.slot(kernel, original, position, liveness.end(original));
                let area = kernel.registers[original].group.map_or(Area::Private, Area::Group);
                let address = Address { area, ..Address::private(offset) };
                writes.push(Instruction::Write { from: *register, address });
            }
        });
        if source.is_none() {
            kernel.instructions.push(instruction);
        }
        kernel.instructions.append(&mut writes);
    }
}

//! Repeats each varying instruction for each vector of a warp. Shaders wait on latency, and this gives
//! the CPU independent work. What all vectors share, such as a loop's counter, is still done once.
//!
//! ```text
//! v1 = mul v0, u0               v2 = mul v0, u0
//! if none v1 jump l0     =>     v3 = mul v1, u0
//!                               v4 = or v2, v3
//!                               if none v4 jump l0
//! ```

use cranelift_entity::{PrimaryMap, SecondaryMap};
use tetra_runtime::Primitive;

use super::{Area, Definition, Instruction, Kernel, Label, Operation, Register, Test};
use crate::compiler::ir::Type;

/// For each old register: its first copy, and how many it has.
struct Copies(PrimaryMap<Register, (Register, usize)>);

impl Copies {
    /// The register that vector number `vector` uses.
    fn of(&self, register: Register, vector: usize) -> Register {
        let (first, count) = self.0[register];
        Register::from_u32(first.as_u32() + vector.min(count - 1) as u32)
    }

    /// Each of `registers`, as many times as the parameter beside it has copies.
    fn list(&self, parameters: &[Register], registers: &[Register]) -> Vec<Register> {
        let mut list = Vec::new();
        for (&parameter, &register) in parameters.iter().zip(registers) {
            list.extend((0..self.0[parameter].1).map(|vector| self.of(register, vector)));
        }
        list
    }
}

pub(super) fn run(kernel: &mut Kernel) {
    let (lanes, vectors) = (kernel.shape.lanes, kernel.shape.interleave);
    if vectors == 1 {
        return;
    }
    let old = std::mem::take(&mut kernel.instructions);
    let is_per_vector: Vec<bool> = old.iter().map(|instruction| kernel.is_per_vector(instruction)).collect();
    let mut copies = Copies(PrimaryMap::new());
    for &data in std::mem::take(&mut kernel.registers).values() {
        let count = if data.is_varying { vectors } else { 1 };
        copies.0.push((kernel.registers.next_key(), count));
        (0..count).for_each(|_| _ = kernel.registers.push(data));
    }
    let mut parameters = SecondaryMap::<Label, Vec<Register>>::new();
    for (label, data) in kernel.labels.iter_mut() {
        data.settled = copies.list(&data.settled, &data.settled);
        parameters[label] = std::mem::take(&mut data.parameters);
        data.parameters = copies.list(&parameters[label], &parameters[label]);
    }

    kernel.instructions.reserve(vectors * old.len());
    for (mut instruction, is_per_vector) in old.into_iter().zip(is_per_vector) {
        if let Instruction::Branch { test: Test::Any(mask) | Test::None(mask), .. } = &mut instruction {
            *mask = union(kernel, &copies.list(&[*mask], &[*mask]));
        }
        if let Instruction::Jump { label, arguments } | Instruction::Branch { label, arguments, .. } =
            &mut instruction
        {
            *arguments = copies.list(&parameters[*label], arguments);
            kernel.instructions.push(instruction);
            continue;
        }
        for vector in 0..if is_per_vector { vectors } else { 1 } {
            let mut copy = instruction.clone();
            copy.for_each_use_mut(|register| *register = copies.of(*register, vector));
            copy.for_each_result_mut(|register| *register = copies.of(*register, vector));
            if let Instruction::Read { address, .. } | Instruction::Write { address, .. } = &mut copy
                && address.area == Area::Private
            {
                address.offset += (vector * lanes) as u32;
            }
            kernel.instructions.push(copy);
        }
    }
}

/// A mask with the lanes that are set in any of `masks`, whose number is a power of two.
fn union(kernel: &mut Kernel, masks: &[Register]) -> Register {
    if let [mask] = *masks {
        return mask;
    }
    let (first, second) = masks.split_at(masks.len() / 2);
    let (a, b) = (union(kernel, first), union(kernel, second));
    let (operation, to) =
        (Operation::Primitive(Primitive::Or), kernel.register(Type::Bool, Definition::Single, true));
    kernel.instructions.push(Instruction::Compute { operation, to, from: [a, b, a] });
    to
}

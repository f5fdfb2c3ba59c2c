//! The code being optimised, with what has been proved of each instruction.

use crate::program::semantics::replaces_target;
use crate::program::{Code, Instruction, Opcode, PassKind};

pub(super) struct Body<'a> {
    pub code: &'a mut Code,
    pub kind: PassKind,
    /// One for each instruction.
    pub proofs: Vec<Proof>,
    /// Which pixels share a derivative depends on the shape of the loops, so that must stay as it is.
    pub keeps_loops: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Proof {
    /// It raises no error. An instruction that might is left as it is, so that its message is too.
    pub infallible: bool,
    /// It is infallible and replaces its target, though with other operands it would update it.
    pub replaces_target: bool,
    /// Its result is one number.
    pub scalar: bool,
}

impl<'a> Body<'a> {
    pub fn new(code: &'a mut Code, kind: PassKind) -> Self {
        let differences =
            |step: &Instruction| matches!(step.opcode, Opcode::Dfdx | Opcode::Dfdy | Opcode::Texture);
        let jumps_back = |(index, step): (usize, &Instruction)| {
            step.opcode != Opcode::Call && step.label.is_some_and(|label| code.destination(label) <= index)
        };
        let keeps_loops =
            code.instructions.iter().any(differences) && code.instructions.iter().enumerate().any(jumps_back);
        Self { proofs: vec![Proof::default(); code.instructions.len()], code, kind, keeps_loops }
    }

    /// Whether an instruction gives its whole target a value that owes nothing to the old one.
    pub fn overwrites(&self, index: usize) -> bool {
        let instruction = &self.code.instructions[index];
        instruction.opcode != Opcode::Ldc
            && (self.proofs[index].replaces_target || replaces_target(instruction))
    }

    /// Whether an instruction does nothing but change its target in the frames that a read searches.
    pub fn is_pure(&self, index: usize) -> bool {
        let instruction = &self.code.instructions[index];
        self.proofs[index].infallible && instruction.target.is_some() && instruction.opcode != Opcode::Ldc
    }

    /// Leaves a `nop`, so that positions stay valid until the jumps are tidied.
    pub fn remove(&mut self, index: usize) {
        let instruction = &mut self.code.instructions[index];
        (instruction.opcode, instruction.target, instruction.label) = (Opcode::Nop, None, None);
        instruction.sources.clear();
    }
}

/// Bounds the time and the memory of the analyses, in about a word of either.
pub(super) struct Budget(usize);

impl Default for Budget {
    fn default() -> Self {
        Self(1 << 26)
    }
}

impl Budget {
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work);
        (self.0 > 0).then_some(())
    }
}

//! The form that every back end compiles. Each register is one machine vector, or one scalar.

use cranelift_entity::{PrimaryMap, entity_impl};
use tetra_runtime::Bits;

use super::{Address, Area, Group, Instruction, Shape};
use crate::compiler::ir::Type;
use crate::program::CHANNELS;

/// A cache line between rows. With a power of two from one to the next, a CPU would often mistake a
/// load for one that must wait for a store to another row.
const PADDING: usize = 16;

/// A shader's workspace starts with rows of one word for each lane, in this order.
pub(crate) mod row {
    pub const INPUTS: usize = 0;
    pub const COLOUR: usize = INPUTS + crate::program::link::PIXEL_INPUTS;
    pub const BYTES: usize = COLOUR + 4;
    pub const DISCARDED: usize = BYTES + 1;
    pub const FAULTED: usize = DISCARDED + 1;
    pub const COUNT: usize = FAULTED + 1;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Register(u32);
entity_impl!(Register, "r");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Label(u32);
entity_impl!(Label, "l");

/// Where a register's value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Definition {
    /// From one instruction or label, which comes before all its uses on every path.
    Single,
    /// From several instructions, as lanes arrive at the end of a block.
    Mutable,
    /// The same in every lane. A mask is 0 or 1.
    Constant(Bits),
    /// One of [`Kernel::slots`], the same in every lane.
    Slot(u32),
    /// 0, 1, 2 and so on.
    LaneNumbers,
    /// What an earlier slice wrote at this offset of [`Area::Private`], or of its group's area.
    Private(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RegisterData {
    /// A `Bool` is a mask.
    pub of: Type,
    pub definition: Definition,
    /// Whether it differs between the pixels of a block. If not, they all share it.
    pub is_varying: bool,
    /// If it varies, the warps that still share it.
    pub group: Option<Group>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LabelData {
    pub parameters: Vec<Register>,
    /// The mutable registers that are not written again after it.
    pub settled: Vec<Register>,
    /// Whether lanes can reach it at different times.
    pub is_divergent: bool,
}

/// What the caller must put in a slot or a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Constant(u32),
    Input(u16),
    /// How many words a channel's memory has.
    TextureLength(u8),
    /// The first lane of this row of the per-frame kernel's workspace.
    Export(u32),
}

#[derive(Debug, Default)]
pub(crate) struct Routine {
    pub parameters: Vec<Register>,
    pub results: Vec<Type>,
    pub instructions: Vec<Instruction>,
}

#[derive(Debug, Default)]
pub(crate) struct Kernel {
    pub shape: Shape,
    pub registers: PrimaryMap<Register, RegisterData>,
    pub labels: PrimaryMap<Label, LabelData>,
    pub instructions: Vec<Instruction>,
    pub routines: Vec<Routine>,
    pub slots: Vec<Source>,
    pub tables: Vec<Source>,
    pub workspace_words: usize,
    pub queue_count: u32,
    /// Which channels hold a pass's floats, and so are likely to be read one texel to a pixel.
    pub buffers: [bool; CHANNELS],
}

impl Kernel {
    pub fn register(&mut self, of: Type, definition: Definition, is_varying: bool) -> Register {
        self.registers.push(RegisterData { of, definition, is_varying, group: None })
    }

    pub fn label(&mut self, parameters: Vec<Register>) -> Label {
        self.labels.push(LabelData { parameters, ..LabelData::default() })
    }

    #[inline]
    pub fn type_of(&self, register: Register) -> Type {
        self.registers[register].of
    }

    #[inline]
    pub fn definition(&self, register: Register) -> Definition {
        self.registers[register].definition
    }

    #[inline]
    pub fn is_varying(&self, register: Register) -> bool {
        self.registers[register].is_varying
    }

    /// Whether no instruction computes it, and memory always has its value.
    #[inline]
    pub fn is_given(&self, register: Register) -> bool {
        !matches!(self.definition(register), Definition::Single | Definition::Mutable)
    }

    /// Whether an instruction of straight code has to be done for each warp.
    pub fn is_per_warp(&self, instruction: &Instruction) -> bool {
        let mut found =
            matches!(instruction, Instruction::Write { address: Address { area: Area::Private, .. }, .. });
        instruction.for_each_result(|&register| found |= self.is_varying(register));
        found
    }

    /// Whether an instruction depends on nothing but its operands, and they never change.
    pub fn is_pure(&self, instruction: &Instruction) -> bool {
        let mut is_pure = match instruction {
            Instruction::Read { address, .. } | Instruction::ReadTexels { address, .. } => {
                matches!(address.area, Area::Tables | Area::Texture(_))
            }
            other => matches!(other, Instruction::Compute { .. }),
        };
        let mut check = |&register: &Register| is_pure &= self.definition(register) != Definition::Mutable;
        instruction.for_each_use(&mut check);
        instruction.for_each_result(&mut check);
        is_pure
    }

    /// Takes the entry point's instructions, and leaves room for a pass to write them again.
    pub fn take_instructions(&mut self) -> Vec<Instruction> {
        let room = Vec::with_capacity(self.instructions.len() * 3 / 2);
        std::mem::replace(&mut self.instructions, room)
    }

    /// Adds a row to the workspace, and gives its offset.
    pub fn padded_row(&mut self) -> u32 {
        self.workspace_words += self.shape.pixels() + PADDING;
        (self.workspace_words - self.shape.pixels() - PADDING) as u32
    }

    /// The instructions of each routine, and then of the entry point.
    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Vec<Instruction>> {
        self.routines.iter_mut().map(|routine| &mut routine.instructions).chain([&mut self.instructions])
    }
}

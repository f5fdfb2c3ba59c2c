//! The form that every back end compiles. Each register is one machine vector, or one scalar.

use cranelift_entity::{PrimaryMap, entity_impl};
use tetra_runtime::Bits;

use super::{Address, Area, Instruction, Shape};
use crate::compiler::ir::Type;
use crate::program::CHANNELS;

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
    /// What an earlier slice wrote at this offset of [`Area::Private`].
    Private(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RegisterData {
    /// A `Bool` is a mask.
    pub of: Type,
    pub definition: Definition,
    /// Whether it differs between the pixels of a block. If not, they all share it.
    pub is_varying: bool,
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
        self.registers.push(RegisterData { of, definition, is_varying })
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

    /// The instructions of each routine, and then of the entry point.
    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Vec<Instruction>> {
        self.routines.iter_mut().map(|routine| &mut routine.instructions).chain([&mut self.instructions])
    }
}

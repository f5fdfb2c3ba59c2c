//! The form that every back end compiles. Each register is one machine vector, or one scalar.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use smallvec::SmallVec;
use tetra_runtime::{Bits, Primitive};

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
pub(crate) struct Target(u32);
entity_impl!(Target, "block");

/// A register's class is its value's type, and a truth value is a mask.
pub(crate) type Class = crate::compiler::ir::Type;

/// Where a register's value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Home {
    /// From one instruction or label, which comes before all its uses on every path.
    Single,
    /// From several instructions, as lanes arrive at the end of a block.
    Mutable,
    /// The same in every lane. A mask is 0 or 1.
    Constant(Bits),
    /// One of [`Code::slots`], the same in every lane.
    Slot(u32),
    /// 0, 1, 2 and so on.
    LaneNumbers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Any but `Fma`.
    Primitive(Primitive),
    /// The opposite of a comparison.
    Inverted(Primitive),
    /// `Lesser` or `Greater`, except that a NaN second operand gives the first. Only with 16 lanes.
    DroppingNan(Primitive),
    /// The first mask without the second.
    AndNot,
    Fma {
        negate_product: bool,
        negate_addend: bool,
    },
    /// Which lane of its quad each of a quad's lanes takes.
    Shuffle([u8; 4]),
    Copy,
}

impl Operation {
    pub fn arity(self) -> usize {
        match self {
            Self::Primitive(primitive) | Self::Inverted(primitive) => primitive.arity(),
            Self::AndNot | Self::DroppingNan(_) => 2,
            Self::Fma { .. } => 3,
            Self::Shuffle(_) | Self::Copy => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Area {
    Workspace,
    /// The words of [`Code::tables`].
    Tables,
    Texture(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// A word for each lane, side by side and aligned. The index is the same in every lane.
    Lanes,
    /// One word for all lanes. The index is the same in every lane.
    Broadcast,
    /// Each lane at its own index.
    Gather,
}

/// Counted in words. It is in range in every lane, masked or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub area: Area,
    pub access: Access,
    pub offset: u32,
    pub index: Option<Register>,
}

impl Address {
    /// If just one of a texel's words is wanted, that word and its own address. A gather of it is quicker.
    pub fn lone_word(self, words: [Option<Register>; 4]) -> Option<(Register, Self)> {
        let mut needed = (0..).zip(words).filter_map(|(offset, word)| Some((word?, Self { offset, ..self })));
        needed.next().filter(|_| needed.next().is_none())
    }
}

/// How generated code ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Finished,
    Faulted,
    /// The program halted inside a routine, or the host asked it to stop.
    Stopped,
    /// At this Tetra instruction.
    OutOfSteps(u32),
}

impl Status {
    pub fn encode(self) -> u32 {
        match self {
            Self::Finished => 0,
            Self::Faulted => 1,
            Self::Stopped => 2,
            Self::OutOfSteps(instruction) => 3 + instruction,
        }
    }

    pub fn decode(code: u32) -> Self {
        match code {
            0 => Self::Finished,
            1 => Self::Faulted,
            2 => Self::Stopped,
            _ => Self::OutOfSteps(code - 3),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Compute {
        operation: Operation,
        to: Register,
        from: [Register; 3],
    },
    /// Begins a mutable register's life, with any value.
    Undefined(Register),
    Read {
        to: Register,
        address: Address,
    },
    /// A gather of four words in a row for each lane, which goes quicker than four of one.
    ReadTexels {
        to: [Option<Register>; 4],
        address: Address,
    },
    Write {
        from: Register,
        address: Address,
    },
    /// Never reached by falling through. Only a loop's last instruction jumps backward.
    Label(Target),
    Jump {
        target: Target,
        arguments: Vec<Register>,
    },
    /// Jumps if whether any lane of `masks` is set equals `if_any`.
    Branch {
        masks: SmallVec<[Register; 4]>,
        if_any: bool,
        target: Target,
        arguments: Vec<Register>,
    },
    /// Takes a step from the budget, or exits with this status if there is none left.
    Spend(Status),
    Exit(Status),
    /// The rest occur only in code with one lane. The host's arguments and result are in the
    /// workspace, two words apart from `offset` on.
    Host {
        site: u32,
        offset: u32,
    },
    Call {
        routine: usize,
        arguments: Vec<Register>,
        results: Vec<Register>,
    },
    Return(Vec<Register>),
}

impl Instruction {
    #[inline]
    pub fn for_each_use(&self, mut visit: impl FnMut(Register)) {
        match self {
            Self::Compute { operation, from, .. } => {
                from[..operation.arity()].iter().copied().for_each(visit)
            }
            Self::Read { address, .. } | Self::ReadTexels { address, .. } => {
                address.index.into_iter().for_each(visit)
            }
            Self::Write { from, address } => address.index.into_iter().chain([*from]).for_each(visit),
            Self::Branch { masks, arguments, .. } => masks.iter().chain(arguments).copied().for_each(visit),
            Self::Jump { arguments, .. } | Self::Call { arguments, .. } | Self::Return(arguments) => {
                arguments.iter().for_each(|&argument| visit(argument));
            }
            Self::Undefined(_) | Self::Label(_) | Self::Spend(_) | Self::Exit(_) | Self::Host { .. } => {}
        }
    }
}

/// What the caller must put in a slot or a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Constant(u32),
    /// One of the frame's inputs, or after them, one channel's length in words.
    Input(u8),
    /// The first lane of this row of the per-frame code's workspace.
    Export(u32),
}

#[derive(Debug, Default)]
pub(crate) struct Routine {
    pub parameters: Vec<Register>,
    pub results: Vec<Class>,
    pub instructions: Vec<Instruction>,
}

#[derive(Debug, Default)]
pub(crate) struct Code {
    /// How many lanes a register has.
    pub width: usize,
    /// How many registers' worth of pixels run together.
    pub interleave: usize,
    pub registers: PrimaryMap<Register, (Class, Home)>,
    /// Each label's parameters.
    pub targets: PrimaryMap<Target, Vec<Register>>,
    /// The mutable registers that are not written again after each label.
    pub settled: SecondaryMap<Target, Vec<Register>>,
    pub instructions: Vec<Instruction>,
    pub routines: Vec<Routine>,
    pub slots: Vec<Source>,
    pub tables: Vec<Source>,
    pub workspace_words: usize,
    /// Which channels hold a pass's floats, and so are likely to be read one texel to a pixel.
    pub buffers: [bool; CHANNELS],
}

impl Code {
    #[inline]
    pub fn class(&self, register: Register) -> Class {
        self.registers[register].0
    }

    #[inline]
    pub fn home(&self, register: Register) -> Home {
        self.registers[register].1
    }
}

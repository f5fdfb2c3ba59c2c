//! The instructions of lane code. docs/ir.md is their reference.

use tetra_runtime::Primitive;

use super::{Label, Register};
use crate::compiler::ir::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Any but `Fma`.
    Primitive(Primitive),
    /// The opposite of a comparison.
    Inverted(Primitive),
    /// `Lesser` or `Greater`, except that a NaN second operand gives the first. Not all targets have it.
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

    /// What it takes, if it gives `result`.
    pub fn operand_types(self, result: Type) -> [Type; 3] {
        match self {
            Self::Primitive(primitive) | Self::Inverted(primitive) => Type::of_operands(primitive, result),
            _ => [result; 3],
        }
    }
}

/// Warps of a block that agree on a value, and keep one copy of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Group {
    Column,
    Row,
    /// A leader, and the warps after it up to the next. It lasts until leaders are elected again, or a jump or label.
    Followers,
}

impl Group {
    pub const ALL: [Self; 3] = [Self::Column, Self::Row, Self::Followers];
}

/// Which warps work for the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Election {
    /// The block's [diagonal](super::Shape::diagonal), active or not.
    Grid,
    /// Those in which a lane of the mask is set, or before which the warp is not active. Once there are
    /// slices there is no mask: the slice before has put the others in [`Queue::ELECTORATE`].
    Leaders(Option<Register>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Area {
    Workspace,
    /// The workspace from the current warp's first lane on. Only varying values are kept there.
    Private,
    /// The same for the warp that keeps the values of the current one's group.
    Group(Group),
    /// The words of [`Kernel::tables`](super::Kernel::tables).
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
    /// The current warp's part of a row of the workspace.
    pub fn private(offset: u32) -> Self {
        Self { area: Area::Private, access: Access::Lanes, offset, index: None }
    }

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

/// When a branch is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// If any lane of the mask is set.
    Any(Register),
    /// If no lane of it is.
    None(Register),
    /// If no warp is active.
    Idle,
}

impl Test {
    pub fn mask(self) -> Option<Register> {
        match self {
            Self::Any(mask) | Self::None(mask) => Some(mask),
            Self::Idle => None,
        }
    }
}

/// A set of suspended warps. All are empty when a kernel starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Queue(pub u32);

impl Queue {
    /// A kernel with elections reserves two: for the warps that will rejoin, and for the latest leaders.
    pub const ELECTORATE: Self = Self(0);
    pub const LEADERS: Self = Self(1);
    pub const RESERVED: u32 = 2;
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    /// Operands beyond the arity mean nothing.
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
    Label(Label),
    Jump {
        label: Label,
        arguments: Vec<Register>,
    },
    Branch {
        test: Test,
        label: Label,
        arguments: Vec<Register>,
    },
    /// Takes a step from the budget. If there is none left, exits and blames this Tetra instruction.
    Fuel(u32),
    Exit(Status),

    /// What lies between these two runs for each active warp in turn. There is always one.
    BeginSlice,
    /// Then each warp in which no lane of the mask is set goes in the queue.
    EndSlice(Option<(Register, Queue)>),
    /// Puts all active warps in the queue.
    Suspend(Queue),
    /// Makes the queue's warps active too.
    Resume(Queue),
    /// Only the elected warps run the straight code between these two.
    Elect(Election),
    Rejoin,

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

/// The two walks over an instruction's registers, by reference or by mutable reference.
macro_rules! walks {
    ($uses:ident, $results:ident, $($mutable:tt)?) => {
        #[inline]
        pub fn $uses(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Register)) {
            match self {
                Self::Compute { operation, from, .. } => {
                    for register in &$($mutable)? from[..operation.arity()] {
                        visit(register);
                    }
                }
                Self::Read { address: Address { index, .. }, .. }
                | Self::ReadTexels { address: Address { index, .. }, .. } => index.into_iter().for_each(visit),
                Self::Write { from, address: Address { index, .. } } => {
                    index.into_iter().chain([from]).for_each(visit)
                }
                Self::Branch { test: Test::Any(mask) | Test::None(mask), arguments, .. } => {
                    [mask].into_iter().chain(arguments).for_each(visit)
                }
                Self::Branch { arguments, .. }
                | Self::Jump { arguments, .. }
                | Self::Call { arguments, .. }
                | Self::Return(arguments) => arguments.into_iter().for_each(visit),
                Self::EndSlice(Some((mask, _))) | Self::Elect(Election::Leaders(Some(mask))) => visit(mask),
                _ => {}
            }
        }

        /// A label's parameters do not count.
        #[inline]
        pub fn $results(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Register)) {
            match self {
                Self::Compute { to, .. } | Self::Read { to, .. } | Self::Undefined(to) => visit(to),
                Self::ReadTexels { to, .. } => to.into_iter().flatten().for_each(visit),
                Self::Call { results, .. } => results.into_iter().for_each(visit),
                _ => {}
            }
        }
    };
}

impl Instruction {
    walks!(for_each_use, for_each_result,);
    walks!(for_each_use_mut, for_each_result_mut, mut);
}

impl Instruction {
    pub fn copy(to: Register, from: Register) -> Self {
        Self::Compute { operation: Operation::Copy, to, from: [from; 3] }
    }

    /// A shift's count. A constant one is part of the machine instruction, and needs no register or slot.
    pub fn shift_count(&self) -> Option<Register> {
        use Primitive::{ShiftLeft, ShiftRight, ShiftRightSigned};
        match *self {
            Self::Compute {
                operation: Operation::Primitive(ShiftLeft | ShiftRight | ShiftRightSigned),
                from,
                ..
            } => Some(from[1]),
            _ => None,
        }
    }

    /// Where a jump or a branch leads, and its arguments.
    pub fn edge(&self) -> Option<(Label, &[Register])> {
        match self {
            Self::Jump { label, arguments } | Self::Branch { label, arguments, .. } => {
                Some((*label, arguments))
            }
            _ => None,
        }
    }

    /// Whether a warp can enter or leave straight code here, other than for want of fuel.
    pub fn is_control(&self) -> bool {
        matches!(self, Self::Label(_) | Self::Branch { .. } | Self::Elect(_) | Self::Rejoin)
            || !self.falls_through()
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Jump { .. } | Self::Exit(_) | Self::Return(_))
    }
}

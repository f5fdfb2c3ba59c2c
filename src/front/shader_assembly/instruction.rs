//! The machine's registers and instructions.

use std::fmt;

pub(super) const COMPONENTS: u32 = 4;
pub(super) const MEMORY_CELLS: u32 = 64;
pub(super) const LARGEST_CONSTANT: u32 = (1 << 24) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Register(pub u8);

impl Register {
    /// In the order of their numbers.
    pub const NAMES: [&str; 16] =
        ["z", "s0", "s1", "s2", "s3", "s4", "s5", "v0", "v1", "v2", "v3", "v4", "pc", "t", "s", "c"];
    pub const ZERO: Self = Self(0);
    pub const PIXEL: Self = Self(12);
    pub const TIME: Self = Self(13);
    pub const SIZE: Self = Self(14);
    pub const COLOUR: Self = Self(15);
    const READ_ONLY: [Self; 4] = [Self::ZERO, Self::PIXEL, Self::TIME, Self::SIZE];

    pub fn name(self) -> &'static str {
        Self::NAMES[usize::from(self.0)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Multiply,
    Negate,
    Reciprocal,
    Move,
    GetComponent,
    SetComponent,
    Load,
    ReadMemory,
    WriteMemory,
    Sign,
}

/// What an instruction does with one of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Read,
    Written,
    Constant,
    /// A constant, or a register that is read.
    Address,
}

impl Operation {
    /// In the order of their opcodes.
    pub const ALL: [(&str, Operation); 11] = [
        ("add", Self::Add),
        ("multiply", Self::Multiply),
        ("negate", Self::Negate),
        ("reciprocal", Self::Reciprocal),
        ("move", Self::Move),
        ("getComponent", Self::GetComponent),
        ("setComponent", Self::SetComponent),
        ("load", Self::Load),
        ("readMemory", Self::ReadMemory),
        ("writeMemory", Self::WriteMemory),
        ("sign", Self::Sign),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Add | Self::Multiply => &[Read, Read, Written],
            Self::Negate | Self::Reciprocal | Self::Move | Self::Sign => &[Read, Written],
            Self::GetComponent => &[Read, Written, Read],
            Self::SetComponent => &[Written, Read, Read],
            Self::Load => &[Written, Constant],
            Self::ReadMemory => &[Written, Address],
            Self::WriteMemory => &[Read, Address],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Register(Register),
    Constant(u32),
}

impl Role {
    /// Why `operand` cannot have this role, if it cannot.
    pub fn check(self, operand: Operand) -> Result<(), String> {
        match (self, operand) {
            (Role::Read | Role::Written, Operand::Constant(value)) => {
                Err(format!("expected a register, found {value}; `load` puts a number in one"))
            }
            (Role::Constant, Operand::Register(register)) => {
                Err(format!("expected an integer, found `{}`; `move` copies a register", register.name()))
            }
            (Role::Written, Operand::Register(register)) if Register::READ_ONLY.contains(&register) => {
                Err(format!("the register `{}` is read-only", register.name()))
            }
            (Role::Read | Role::Address, Operand::Register(Register::COLOUR)) => {
                Err("the register `c` is write-only".into())
            }
            (Role::Address, Operand::Constant(address @ MEMORY_CELLS..)) => {
                Err(format!("there is no memory cell {address}; they are 0 to {}", MEMORY_CELLS - 1))
            }
            _ => Ok(()),
        }
    }
}

/// An operation, with operands that fit its [roles](Operation::roles).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub operands: Vec<Operand>,
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operands = self.operands.iter().map(|operand| match operand {
            Operand::Register(register) => register.name().to_owned(),
            Operand::Constant(value) => value.to_string(),
        });
        write!(f, "{}({})", self.operation.name(), Vec::from_iter(operands).join(", "))
    }
}

//! Takes scheduled IR and gives [`Code`] for the back ends: pixels in SIMD lanes, masks in place of
//! the branches that they disagree on, and each operation repeated for each interleaved vector.

mod code;
mod control;
mod lower;
mod memory;
mod print;
mod values;

pub(crate) use code::{
    Access, Address, Area, Class, Code, Home, Instruction, Operation, Register, Routine, Source, Status,
    Target, row,
};
pub(crate) use lower::{Width, lower_main, lower_per_frame};

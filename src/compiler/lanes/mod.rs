//! Takes scheduled IR and gives a [`Kernel`] of lane code for the back ends.
//!
//! Lowering makes the code for one vector of pixels, with masks in place of the branches that they
//! disagree on. [`PASSES`] then order that code, and make it serve a whole block.

mod control;
mod dead_code;
mod instruction;
mod kernel;
mod liveness;
mod lower;
mod memory;
#[cfg(test)]
mod parse;
mod pool;
mod print;
mod reorder;
mod shape;
mod share;
pub(super) mod slice;
mod timing;
mod values;
mod verify;

pub(crate) use instruction::{
    Access, Address, Area, Election, Group, Instruction, Operation, Queue, Status, Test,
};
pub(crate) use kernel::{Definition, Kernel, Label, Register, RegisterData, Routine, Source, row};
pub(crate) use liveness::Liveness;
pub(crate) use lower::{lower_main, lower_per_frame};
pub(crate) use shape::Shape;

use super::target::Target;

pub(super) type Pass = fn(&mut Kernel, &Target);

/// Each pass and its name, in the order in which they run.
pub(super) const PASSES: &[(&str, Pass)] = &[
    ("dead-code", dead_code::run),
    ("lattice", share::lattice::run),
    ("grid", share::grid::run),
    ("reorder", reorder::run),
    ("slice", slice::run),
    ("pool", pool::run),
];

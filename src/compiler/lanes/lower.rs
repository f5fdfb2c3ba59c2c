//! The state of lowering, and its entry points.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tetra_runtime::{Bits, Primitive};

use super::control::Construct;
use super::{Definition, Instruction, Kernel, Label, Operation, Register, Shape, Status, Test, row};
use crate::compiler::ir::{Array, Function, Type, Value};
use crate::compiler::schedule::{Point, Region, Schedule};
use crate::compiler::target::Target;

pub(super) struct Lowering<'a> {
    pub schedule: &'a Schedule<'a>,
    pub function: &'a Function,
    pub region: &'a Region,
    pub target: &'a Target,
    /// Whether this is a shader's per-pixel code.
    pub is_per_pixel: bool,
    pub kernel: Kernel,
    pub values: SecondaryMap<Value, Option<Register>>,
    givens: FxHashMap<(Type, Definition), Register>,
    /// Where each table is in its area, and each array in the workspace.
    pub tables: FxHashMap<Value, u32>,
    /// In a routine, the tables that it has stored and that are still in scope.
    pub routine_tables: Option<Vec<Value>>,
    pub arrays: FxHashMap<Array, u32>,
    pub texels: FxHashMap<Value, [Register; 4]>,
    /// The lanes that are running. `None` means all of them.
    pub mask: Option<Register>,
    pub open: Vec<Construct>,
    pub is_reachable: bool,
}

/// The per-pixel code of a shader, or all the code of a program.
pub(crate) fn lower_main(schedule: &Schedule, target: &Target, shape: Shape) -> Kernel {
    let mut lowering = Lowering::new(schedule, target, shape);
    lowering.is_per_pixel = shape.lanes > 1;
    lowering.kernel.workspace_words = row::COUNT * shape.pixels();
    lowering.statements(None);
    lowering.finish()
}

/// The code that leaves each of a shader's exports in a row of its workspace.
pub(crate) fn lower_per_frame(schedule: &Schedule, target: &Target) -> Kernel {
    let mut lowering = Lowering::new(schedule, target, Shape::single(target));
    lowering.kernel.workspace_words = schedule.exports.len() * target.lanes;
    for region in &schedule.per_frame {
        lowering.region = region;
        match region.root {
            _ if !lowering.is_reachable => {}
            Some(block) => lowering.statement(block),
            None => {
                lowering.point(Point::END);
                schedule
                    .exports
                    .iter()
                    .enumerate()
                    .for_each(|(row, &value)| lowering.write_value(row, value));
            }
        }
    }
    lowering.finish()
}

impl<'a> Lowering<'a> {
    fn new(schedule: &'a Schedule, target: &'a Target, shape: Shape) -> Self {
        Self {
            schedule,
            function: schedule.tree.function,
            region: &schedule.main,
            target,
            is_per_pixel: false,
            kernel: Kernel { shape, ..Kernel::default() },
            values: SecondaryMap::with_capacity(schedule.tree.function.nodes.len()),
            givens: FxHashMap::default(),
            tables: FxHashMap::default(),
            routine_tables: None,
            arrays: FxHashMap::default(),
            texels: FxHashMap::default(),
            mask: None,
            open: Vec::new(),
            is_reachable: true,
        }
    }

    fn finish(mut self) -> Kernel {
        if self.is_reachable {
            self.emit(Instruction::Exit(Status::Finished));
        }
        self.kernel
    }

    /// The one register for a value that no instruction computes.
    pub fn given(&mut self, of: Type, definition: Definition) -> Register {
        *self.givens.entry((of, definition)).or_insert_with(|| self.kernel.register(of, definition, false))
    }

    pub fn word(&mut self, bits: u32) -> Register {
        self.given(Type::Int, Definition::Constant(bits.into()))
    }

    pub fn truth(&mut self, value: bool) -> Register {
        self.given(Type::Bool, Definition::Constant(Bits::from(value)))
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.is_reachable = instruction.falls_through();
        self.kernel.instructions.push(instruction);
    }

    pub fn compute_into(&mut self, operation: Operation, to: Register, from: &[Register]) {
        let from = [0, 1, 2].map(|i| *from.get(i).unwrap_or(&from[0]));
        self.emit(Instruction::Compute { operation, to, from });
    }

    pub fn compute(&mut self, operation: Operation, of: Type, from: &[Register]) -> Register {
        let is_varying = from.iter().any(|&register| self.kernel.is_varying(register));
        let to = self.kernel.register(of, Definition::Single, is_varying);
        self.compute_into(operation, to, from);
        to
    }

    pub fn apply(&mut self, primitive: Primitive, of: Type, from: &[Register]) -> Register {
        self.compute(Operation::Primitive(primitive), of, from)
    }

    /// `to = mask ? a : b`, for masks as well as words.
    pub fn select_into(&mut self, to: Register, [mask, a, b]: [Register; 3]) {
        if self.kernel.type_of(to) != Type::Bool {
            return self.compute_into(Operation::Primitive(Primitive::Select), to, &[mask, a, b]);
        }
        let chosen = self.apply(Primitive::And, Type::Bool, &[mask, a]);
        let kept = self.compute(Operation::AndNot, Type::Bool, &[b, mask]);
        self.compute_into(Operation::Primitive(Primitive::Or), to, &[chosen, kept]);
    }

    /// Jumps if whether any lane of `mask` is set equals `if_any`.
    pub fn branch(&mut self, mask: Register, if_any: bool, label: Label, arguments: Vec<Register>) {
        self.kernel.labels[label].is_divergent |= self.kernel.is_varying(mask);
        let test = if if_any { Test::Any(mask) } else { Test::None(mask) };
        self.emit(Instruction::Branch { test, label, arguments });
    }

    /// Goes on at `label`, by a jump if this point can be reached.
    pub fn arrive(&mut self, label: Label, arguments: Vec<Register>) {
        if self.is_reachable {
            self.emit(Instruction::Jump { label, arguments });
        }
        self.emit(Instruction::Label(label));
    }
}

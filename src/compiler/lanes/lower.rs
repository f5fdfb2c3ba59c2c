//! The state of lowering, and its entry points.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tetra_runtime::{Bits, Primitive};

use super::control::Construct;
use super::{Class, Code, Home, Instruction, Operation, Register, Status, Target, row};
use crate::compiler::ir::{Array, Function, Value};
use crate::compiler::schedule::{Part, Schedule, Spot};

/// How pixels are laid into registers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Width {
    /// How many lanes a register has.
    pub lanes: usize,
    /// How many registers' worth of pixels run together. Shaders wait on latency, and this hides it.
    pub interleave: usize,
}

/// The registers that hold a value: one for each interleaved vector, or one that they all share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lanes {
    first: Register,
    pub is_varying: bool,
}

impl Lanes {
    #[inline]
    pub fn copy(self, number: usize) -> Register {
        Register::from_u32(self.first.as_u32() + if self.is_varying { number as u32 } else { 0 })
    }
}

pub(super) struct Lowering<'a> {
    pub schedule: &'a Schedule<'a>,
    pub function: &'a Function,
    pub part: &'a Part,
    /// Whether this is a shader's per-pixel code.
    pub is_per_pixel: bool,
    pub code: Code,
    pub values: SecondaryMap<Value, Option<Lanes>>,
    shared: FxHashMap<(Class, Home), Lanes>,
    /// Where each table is in its area, and each array in the workspace.
    pub tables: FxHashMap<Value, u32>,
    pub arrays: FxHashMap<Array, u32>,
    pub texels: FxHashMap<Value, [Lanes; 4]>,
    /// The lanes that are running. It is never empty, and `None` means all of them.
    pub mask: Option<Lanes>,
    pub open: Vec<Construct>,
    pub is_reachable: bool,
}

/// The per-pixel code of a shader, or all the code of a program.
pub(crate) fn lower_main(schedule: &Schedule, width: Width) -> Code {
    let mut lowering = Lowering::new(schedule, width);
    lowering.is_per_pixel = width.lanes > 1;
    lowering.code.workspace_words = row::COUNT * width.lanes * width.interleave;
    lowering.statements(None);
    lowering.finish()
}

/// The code that leaves each of a shader's exports in a row of its workspace.
pub(crate) fn lower_per_frame(schedule: &Schedule, lanes: usize) -> Code {
    let mut lowering = Lowering::new(schedule, Width { lanes, interleave: 1 });
    lowering.code.workspace_words = schedule.exports.len() * lanes;
    for part in &schedule.per_frame {
        lowering.part = part;
        match part.root {
            _ if !lowering.is_reachable => {}
            Some(block) => lowering.statement(block),
            None => {
                lowering.spot(Spot::END);
                schedule.exports.iter().enumerate().for_each(|(row, &value)| lowering.write_row(row, value));
            }
        }
    }
    lowering.finish()
}

impl<'a> Lowering<'a> {
    fn new(schedule: &'a Schedule, width: Width) -> Self {
        Self {
            schedule,
            function: schedule.tree.function,
            part: &schedule.main,
            is_per_pixel: false,
            code: Code { width: width.lanes, interleave: width.interleave, ..Code::default() },
            values: SecondaryMap::with_capacity(schedule.tree.function.nodes.len()),
            shared: FxHashMap::default(),
            tables: FxHashMap::default(),
            arrays: FxHashMap::default(),
            texels: FxHashMap::default(),
            mask: None,
            open: Vec::new(),
            is_reachable: true,
        }
    }

    fn finish(mut self) -> Code {
        if self.is_reachable {
            self.emit(Instruction::Exit(Status::Finished));
        }
        // Folding a negation into its user can leave it, and what it negates, unused.
        let mut is_used = vec![false; self.code.registers.len()];
        let routines = self.code.routines.iter_mut().map(|routine| &mut routine.instructions);
        for instructions in routines.chain([&mut self.code.instructions]) {
            instructions.reverse();
            instructions.retain_mut(|instruction| {
                let is_unused = |register: &mut Register| !is_used[register.as_u32() as usize];
                let is_dead = match instruction {
                    Instruction::Compute { to, .. }
                    | Instruction::Read { to, .. }
                    | Instruction::Undefined(to) => is_unused(to),
                    Instruction::ReadTexels { to, .. } => {
                        to.iter_mut().for_each(|word| _ = word.take_if(is_unused));
                        to.iter().all(Option::is_none)
                    }
                    _ => false,
                };
                if !is_dead {
                    instruction.for_each_use(|register| is_used[register.as_u32() as usize] = true);
                }
                !is_dead
            });
            instructions.reverse();
        }
        self.code
    }

    pub fn copies(&self, is_varying: bool) -> std::ops::Range<usize> {
        0..if is_varying { self.code.interleave } else { 1 }
    }

    pub fn registers(&mut self, class: Class, home: Home, is_varying: bool) -> Lanes {
        let first = self.code.registers.next_key();
        self.copies(is_varying).for_each(|_| _ = self.code.registers.push((class, home)));
        Lanes { first, is_varying }
    }

    /// The one register for a value that no instruction computes.
    pub fn given(&mut self, class: Class, home: Home) -> Lanes {
        if let Some(&lanes) = self.shared.get(&(class, home)) {
            return lanes;
        }
        let lanes = self.registers(class, home, false);
        self.shared.insert((class, home), lanes);
        lanes
    }

    pub fn word(&mut self, bits: u32) -> Lanes {
        self.given(Class::Int, Home::Constant(bits.into()))
    }

    pub fn truth(&mut self, value: bool) -> Lanes {
        self.given(Class::Truth, Home::Constant(Bits::from(value)))
    }

    pub fn class(&self, lanes: Lanes) -> Class {
        self.code.class(lanes.first)
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.is_reachable =
            !matches!(instruction, Instruction::Jump { .. } | Instruction::Exit(_) | Instruction::Return(_));
        self.code.instructions.push(instruction);
    }

    pub fn compute_into(&mut self, operation: Operation, to: Lanes, from: &[Lanes]) {
        for copy in self.copies(to.is_varying) {
            let from = [0, 1, 2].map(|i| from.get(i).unwrap_or(&from[0]).copy(copy));
            self.code.instructions.push(Instruction::Compute { operation, to: to.copy(copy), from });
        }
    }

    pub fn compute(&mut self, operation: Operation, class: Class, from: &[Lanes]) -> Lanes {
        let to = self.registers(class, Home::Single, from.iter().any(|lanes| lanes.is_varying));
        self.compute_into(operation, to, from);
        to
    }

    pub fn apply(&mut self, primitive: Primitive, class: Class, from: &[Lanes]) -> Lanes {
        self.compute(Operation::Primitive(primitive), class, from)
    }

    /// `to = mask ? a : b`, for masks as well as words.
    pub fn select_into(&mut self, to: Lanes, [mask, a, b]: [Lanes; 3]) {
        if self.class(to) != Class::Truth {
            return self.compute_into(Operation::Primitive(Primitive::Select), to, &[mask, a, b]);
        }
        let chosen = self.apply(Primitive::And, Class::Truth, &[mask, a]);
        let kept = self.compute(Operation::AndNot, Class::Truth, &[b, mask]);
        self.compute_into(Operation::Primitive(Primitive::Or), to, &[chosen, kept]);
    }

    /// A label whose parameters are these registers.
    pub fn target(&mut self, parameters: &[Lanes]) -> Target {
        let registers = parameters
            .iter()
            .flat_map(|&lanes| self.copies(lanes.is_varying).map(move |copy| lanes.copy(copy)));
        self.code.targets.push(registers.collect())
    }

    /// The registers that pass `arguments` to `parameters`.
    pub fn arguments(&self, parameters: &[Lanes], arguments: &[Lanes]) -> Vec<Register> {
        let pairs = parameters.iter().zip(arguments);
        pairs
            .flat_map(|(parameter, &argument)| {
                self.copies(parameter.is_varying).map(move |copy| argument.copy(copy))
            })
            .collect()
    }

    pub fn branch(&mut self, mask: Lanes, if_any: bool, target: Target, arguments: Vec<Register>) {
        let masks = self.copies(mask.is_varying).map(|copy| mask.copy(copy)).collect();
        self.emit(Instruction::Branch { masks, if_any, target, arguments });
    }

    /// Goes on at `target`, by a jump if this point can be reached.
    pub fn arrive(&mut self, target: Target, arguments: Vec<Register>) {
        if self.is_reachable {
            self.emit(Instruction::Jump { target, arguments });
        }
        self.emit(Instruction::Label(target));
    }
}

//! Each register becomes a vector of its own name, and the memory becomes `$memory`.

use super::instruction::{COMPONENTS, Instruction, MEMORY_CELLS, Operand, Operation, Register};
use crate::program::diagnostic::Location;
use crate::program::{self, CodeBuilder, Index, Literal, Name, Opcode, Part, Place};

pub(super) fn emit(instructions: &[(Location, Instruction)], code: &mut CodeBuilder) {
    code.use_ieee();
    let mut emitter = Emitter { code, registers: Default::default(), memory: None };
    for (location, instruction) in instructions {
        emitter.code.location = *location;
        emitter.instruction(instruction);
    }
    let (colour, result) = (emitter.register(Register::COLOUR), emitter.code.name("retval"));
    emitter.code.assign(Opcode::Ld, result, [colour.into()]);
}

/// The language has no jumps, so a variable can get its first value just before its first use.
struct Emitter<'a> {
    code: &'a mut CodeBuilder,
    registers: [Option<Name>; Register::NAMES.len()],
    memory: Option<Name>,
}

fn float(value: u32) -> program::Operand {
    Literal::Float(value as f32).into()
}

fn element(name: Name, start: Index) -> Place {
    Place { name, part: Part::Range { start, length: 1 } }
}

impl Emitter<'_> {
    fn instruction(&mut self, Instruction { operation, operands }: &Instruction) {
        let (a, b, last) = (operands[0], operands[1], operands[operands.len() - 1]);
        let (target, source) = match operation {
            Operation::Add => self.arithmetic(Opcode::Add, a, Some(b), last),
            Operation::Multiply => self.arithmetic(Opcode::Mul, a, Some(b), last),
            Operation::Negate => self.arithmetic(Opcode::Neg, a, None, b),
            Operation::Reciprocal => self.arithmetic(Opcode::Div, Operand::Constant(1), Some(a), b),
            Operation::Move => (self.first(b), self.scalar(a)),
            Operation::Load => (self.first(a), self.scalar(b)),
            Operation::GetComponent => (self.first(b), self.component(a, last).into()),
            Operation::SetComponent => (self.component(a, last), self.scalar(b)),
            Operation::ReadMemory => (self.first(a), self.cell(b).into()),
            Operation::WriteMemory => (self.cell(b), self.scalar(a)),
            Operation::Sign => {
                let (source, target) = (self.vector(a), self.vector(b));
                return self.code.assign(Opcode::Sign, target, [source.into()]);
            }
        };
        self.code.assign(Opcode::Ld, target, [source]);
    }

    /// Computes a scalar, and gives where it must go and where it is.
    fn arithmetic(
        &mut self,
        opcode: Opcode,
        a: Operand,
        b: Option<Operand>,
        target: Operand,
    ) -> (Place, program::Operand) {
        let (a, b, target) = (self.scalar(a), b.map(|b| self.scalar(b)), self.first(target));
        let result = self.code.name("result");
        self.code.assign(Opcode::Ld, result, [a]);
        self.code.assign(opcode, result, b);
        (target, result.into())
    }

    fn scalar(&mut self, operand: Operand) -> program::Operand {
        match operand {
            Operand::Constant(value) => float(value),
            Operand::Register(Register::ZERO) => float(0),
            Operand::Register(_) => self.first(operand).into(),
        }
    }

    fn first(&mut self, operand: Operand) -> Place {
        element(self.vector(operand), Index::Constant(0))
    }

    fn vector(&mut self, operand: Operand) -> Name {
        match operand {
            Operand::Register(register) => self.register(register),
            Operand::Constant(_) => unreachable!("the operand's role admits only a register"),
        }
    }

    fn register(&mut self, register: Register) -> Name {
        *self.registers[usize::from(register.0)].get_or_insert_with(|| {
            let (input, zeros) = match register {
                Register::PIXEL => (Some("fragCoord"), 2),
                Register::SIZE => (Some("iResolution"), 2),
                Register::TIME => (Some("iTime"), 3),
                _ => (None, 4),
            };
            let (name, input) =
                (self.code.name(register.name()), input.map(|input| self.code.name(input).into()));
            self.code.assign(Opcode::Ld, name, input.into_iter().chain(std::iter::repeat_n(float(0), zeros)));
            name
        })
    }

    fn component(&mut self, vector: Operand, index: Operand) -> Place {
        element(self.vector(vector), self.index(index, COMPONENTS, "a component's number"))
    }

    fn cell(&mut self, address: Operand) -> Place {
        let memory = *self.memory.get_or_insert_with(|| {
            let memory = self.code.name("memory");
            self.code.assign(Opcode::Ld, memory, [float(0)]);
            self.code.assign(Opcode::Dim, memory, [Literal::Whole(MEMORY_CELLS as f32).into()]);
            memory
        });
        element(memory, self.index(address, MEMORY_CELLS, "a memory address"))
    }

    /// An index below `count`. `.ieee` would clamp a wrong one, so it is checked here.
    fn index(&mut self, operand: Operand, count: u32, what: &str) -> Index {
        let value = match operand {
            Operand::Constant(index) => return Index::Constant(index),
            Operand::Register(Register::ZERO) => return Index::Constant(0),
            Operand::Register(_) => self.scalar(operand),
        };
        let code = &mut *self.code;
        let (index, outside, inside) =
            (code.name("index"), code.fresh_label("outside"), code.fresh_label("inside"));
        code.assign(Opcode::Ld, index, [value]);
        code.jump(Opcode::JmpLt, [index.into(), float(0)], outside);
        code.jump(Opcode::JmpLt, [index.into(), float(count)], inside);
        code.place(outside);
        code.perform(Opcode::Fail, [Literal::text(format!("{what} must be from 0 to {}", count - 1)).into()]);
        code.place(inside);
        Index::Variable(index)
    }
}

//! Lane code's text. Registers and labels are numbered afresh as they appear, so that a small change to
//! the compiler makes a small change to the text.

use std::fmt::{self, Write};

use cranelift_entity::SecondaryMap;

use super::{
    Address, Area, Definition, Election, Group, Instruction, Kernel, Label, Operation, Register, Source,
    Status, Test,
};
use crate::compiler::ir::Type;
use crate::compiler::syntax::{constant, list, name, number};

/// What the names of a group's registers begin with.
pub(super) fn letter(group: Group) -> char {
    match group {
        Group::Column => 'c',
        Group::Row => 'r',
        Group::Followers => 'f',
    }
}

struct Printer<'a> {
    kernel: &'a Kernel,
    registers: SecondaryMap<Register, Option<u32>>,
    labels: SecondaryMap<Label, Option<u32>>,
    register_count: u32,
    label_count: u32,
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (registers, labels, register_count, label_count) = Default::default();
        let mut printer = Printer { kernel: self, registers, labels, register_count, label_count };
        let (shape, words) = (self.shape, self.workspace_words);
        writeln!(f, "kernel lanes {}, warps {}, words {words}", shape.lanes, shape.warps)?;
        printer.body(f, &self.instructions)?;
        for (number, routine) in self.routines.iter().enumerate() {
            let results = list(routine.results.iter().map(name));
            writeln!(f, "routine {number}({}) -> ({results})", printer.declarations(&routine.parameters))?;
            printer.body(f, &routine.instructions)?;
        }
        Ok(())
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |negated| if negated { '-' } else { '+' };
        match *self {
            Self::Primitive(primitive) => f.write_str(&name(primitive)),
            Self::Inverted(primitive) => write!(f, "not_{}", name(primitive)),
            Self::DroppingNan(primitive) => write!(f, "numeric_{}", name(primitive)),
            Self::Fma { negate_product, negate_addend } => {
                write!(f, "fma{}{}", sign(negate_product), sign(negate_addend))
            }
            Self::Shuffle([a, b, c, d]) => write!(f, "shuffle_{a}{b}{c}{d}"),
            Self::AndNot | Self::Copy => f.write_str(&name(self)),
        }
    }
}

impl Printer<'_> {
    fn body(&mut self, out: &mut impl Write, instructions: &[Instruction]) -> fmt::Result {
        let mut depth = 1;
        for instruction in instructions {
            depth -= usize::from(matches!(instruction, Instruction::EndSlice(_)));
            let indent = if matches!(instruction, Instruction::Label(_)) { 0 } else { 4 * depth };
            writeln!(out, "{:indent$}{}", "", self.instruction(instruction))?;
            depth += usize::from(matches!(instruction, Instruction::BeginSlice));
        }
        Ok(())
    }

    fn register(&mut self, register: Register) -> String {
        let data = self.kernel.registers[register];
        match data.definition {
            Definition::Constant(bits) => constant(data.of, bits).to_string(),
            Definition::Slot(slot) => match self.kernel.slots[slot as usize] {
                Source::Constant(bits) => format!("pool[{}]", constant(data.of, bits.into())),
                Source::Input(input) => format!("frame[{input}]"),
                Source::TextureLength(channel) => format!("length[{channel}]"),
                Source::Export(row) => format!("hoisted[{row}]"),
            },
            Definition::LaneNumbers => "lane".into(),
            Definition::Private(offset) => {
                let area = data.group.map_or("private".into(), name);
                format!("{area}{}[{offset}]", if data.of == Type::Bool { "_mask" } else { "" })
            }
            Definition::Single | Definition::Mutable => {
                let letter = match data.group {
                    Some(group) => letter(group),
                    None if data.definition == Definition::Mutable => 'm',
                    None if data.is_varying => 'v',
                    None => 'u',
                };
                format!("{letter}{}", number(&mut self.registers[register], &mut self.register_count))
            }
        }
    }

    fn registers(&mut self, registers: &[Register]) -> String {
        list(registers.iter().map(|&register| self.register(register)))
    }

    fn declarations(&mut self, registers: &[Register]) -> String {
        list(registers.iter().map(|&it| format!("{}: {}", self.register(it), name(self.kernel.type_of(it)))))
    }

    fn label(&mut self, label: Label) -> String {
        format!("l{}", number(&mut self.labels[label], &mut self.label_count))
    }

    fn edge(&mut self, label: Label, arguments: &[Register]) -> String {
        format!("jump {}({})", self.label(label), self.registers(arguments))
    }

    fn address(&mut self, Address { area, access, offset, index }: Address) -> String {
        let area = match area {
            Area::Texture(channel) => format!("texture{channel}"),
            Area::Group(group) => name(group),
            other => name(other),
        };
        let index = index.map(|index| format!(" + {}", self.register(index))).unwrap_or_default();
        format!("{} {area}[{offset}{index}]", name(access))
    }

    fn head(&mut self, label: Label) -> String {
        let data = &self.kernel.labels[label];
        let mut text = format!("{}({}):", self.label(label), self.declarations(&data.parameters));
        if data.is_divergent {
            text += " divergent";
        }
        if !data.settled.is_empty() {
            text += &format!(" settles {}", self.registers(&data.settled));
        }
        text
    }

    fn instruction(&mut self, instruction: &Instruction) -> String {
        match *instruction {
            Instruction::Compute { operation, to, from } => {
                format!(
                    "{} = {operation} {}",
                    self.declarations(&[to]),
                    self.registers(&from[..operation.arity()])
                )
            }
            Instruction::Undefined(register) => format!("{} = undefined", self.declarations(&[register])),
            Instruction::Read { to, address } => {
                format!("{} = read {}", self.declarations(&[to]), self.address(address))
            }
            Instruction::ReadTexels { to, address } => {
                let words = list(to.map(|word| word.map_or("_".into(), |word| self.declarations(&[word]))));
                format!("texels ({words}) = {}", self.address(address))
            }
            Instruction::Write { from, address } => {
                format!("write {}, {}", self.address(address), self.register(from))
            }
            Instruction::Label(label) => self.head(label),
            Instruction::Jump { label, ref arguments } => self.edge(label, arguments),
            Instruction::Branch { test, label, ref arguments } => {
                let test = match test {
                    Test::Any(mask) => format!("any {}", self.register(mask)),
                    Test::None(mask) => format!("none {}", self.register(mask)),
                    Test::Idle => "idle".into(),
                };
                format!("if {test} {}", self.edge(label, arguments))
            }
            Instruction::Fuel(origin) => format!("fuel at {origin}"),
            Instruction::Exit(Status::OutOfSteps(_)) => unreachable!("only fuel exits so"),
            Instruction::Exit(status) => format!("exit {}", name(status)),
            Instruction::BeginSlice => "slice {".into(),
            Instruction::EndSlice(None) => "}".into(),
            Instruction::EndSlice(Some((mask, queue))) => {
                format!("}} suspend q{} if none {}", queue.0, self.register(mask))
            }
            Instruction::Suspend(queue) => format!("suspend q{}", queue.0),
            Instruction::Resume(queue) => format!("resume q{}", queue.0),
            Instruction::Elect(Election::Grid) => "elect grid".into(),
            Instruction::Elect(Election::Leaders(None)) => "elect leaders".into(),
            Instruction::Elect(Election::Leaders(Some(mask))) => {
                format!("elect leaders {}", self.register(mask))
            }
            Instruction::Rejoin => "rejoin".into(),
            Instruction::Host { site, offset } => format!("host {site}, {offset}"),
            Instruction::Call { routine, ref arguments, ref results } => {
                format!("call ({}) = {routine}({})", self.declarations(results), self.registers(arguments))
            }
            Instruction::Return(ref results) => format!("return ({})", self.registers(results)),
        }
    }
}

//! Words become ints, the stack becomes Tetra's value stack, and each segment a function.

use std::collections::BTreeSet;

use super::HEAP_SIZE;
use super::parse::{REGISTERS, Segment, Source, Statement, outside_heap};
use crate::front::translation::{Labels, Names};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{CodeBuilder, Index, Label, Literal, Name, Opcode, Operand, Part, Place};

const SYSTEM_CALLS: i32 = 5;

pub(super) fn emit(segments: &[Segment], sources: &Sources, code: &mut CodeBuilder) -> Result<(), Error> {
    let (mut entries, mut names) = (Labels::new("segment"), Names::avoiding([]));
    for segment in segments {
        let label = code.label(&names.fresh(segment.name));
        entries.define(segment.line, segment.name, (label, segment.line.locate(segment.name)))?;
    }
    let Some((main, location)) = entries.get("main") else {
        return Err(sources
            .error(Location { file: 0, line: 1, column: 1 }, "there is no `:main` segment to start at"));
    };
    code.location = location;
    let mut emitter = Emitter::new(segments, code);
    emitter.code.jump(Opcode::Call, [], main);
    emitter.code.perform(Opcode::Halt, []);

    for segment in segments {
        let mut labels = Labels::new("label");
        for &(line, statement) in &segment.statements {
            if let Statement::Label(name) = statement {
                labels.define(line, name, emitter.code.fresh_label(&names.fresh(name)))?;
            }
        }
        emitter.place(entries.find(segment.name, segment.line, segment.name)?.0);
        emitter.code.location = segment.line.locate(segment.name);
        for &(line, statement) in &segment.statements {
            emitter.code.location = line.locate(line.text.trim_start());
            emitter.statement(statement, |name| match statement {
                Statement::Call(_) => Ok(entries.find(name, line, name)?.0),
                _ => labels.find(name, line, name),
            })?;
        }
        if !matches!(segment.statements.last(), Some((_, Statement::Break))) {
            emitter.code.perform(Opcode::Ret, []);
        }
    }
    Ok(())
}

struct Emitter<'a> {
    code: &'a mut CodeBuilder,
    registers: [Name; REGISTERS.len()],
    /// The heap as one vector. A program with only fixed addresses has a variable for each word instead.
    heap: Option<Name>,
    /// What `r0` is sure to hold here, which spares a system call from testing it.
    r0: Option<i32>,
}

fn int(value: i32) -> Operand {
    Literal::Int(value).into()
}

impl<'a> Emitter<'a> {
    /// Sets the registers and the heap to 0.
    fn new(segments: &[Segment], code: &'a mut CodeBuilder) -> Self {
        let registers = REGISTERS.map(|(name, _)| code.name(name));
        registers.iter().for_each(|&register| code.assign(Opcode::Ld, register, [int(0)]));
        let (mut fixed_addresses, mut heap) = (BTreeSet::new(), None);
        for (_, statement) in segments.iter().flat_map(|segment| &segment.statements) {
            if let Statement::Load { address, .. } | Statement::Store { address, .. } = *statement {
                match address {
                    Source::Word(address) => _ = fixed_addresses.insert(address),
                    Source::Register(_) => heap = Some(code.name("heap")),
                }
            }
        }
        let mut emitter = Self { code, registers, heap, r0: None };
        if let Some(heap) = heap {
            emitter.code.assign(Opcode::Ld, heap, [int(0)]);
            emitter.code.assign(Opcode::Dim, heap, [int(HEAP_SIZE as i32)]);
        } else {
            for address in fixed_addresses {
                let word = emitter.heap_word(Source::Word(address));
                emitter.code.assign(Opcode::Ld, word, [int(0)]);
            }
        }
        emitter
    }

    fn statement(
        &mut self,
        statement: Statement,
        find: impl Fn(&str) -> Result<Label, Error>,
    ) -> Result<(), Error> {
        match statement {
            Statement::Label(name) => self.place(find(name)?),
            Statement::Push(Source::Word(word)) => self.push(int(word)),
            Statement::Push(Source::Register(register)) => self.push(self.registers[register]),
            Statement::Pop(None) => _ = self.pop("top"),
            Statement::Pop(Some(register)) => self.set(Opcode::Pop, register, None),
            Statement::Peek | Statement::Duplicate => {
                let top = self.pop("top");
                self.push(top);
                let opcode = if matches!(statement, Statement::Peek) { Opcode::Echo } else { Opcode::Push };
                self.code.perform(opcode, [top.into()]);
            }
            Statement::Integers(opcode) => {
                let (right, left) = (self.pop("right"), self.pop("left"));
                self.code.assign(opcode, left, [right.into()]);
                self.push(left);
            }
            Statement::Floats(opcode) => {
                let (right, left) = (self.pop_float("right"), self.pop_float("left"));
                self.code.assign(opcode, left, [right.into()]);
                self.push_float(left);
            }
            Statement::Set { register, word } => self.set(Opcode::Ld, register, Some(int(word))),
            Statement::Load { register, address } => {
                let word = self.heap_word(address);
                self.set(Opcode::Ld, register, Some(word.into()));
            }
            Statement::Store { register, address } => {
                let word = self.heap_word(address);
                self.code.assign(Opcode::Ld, word, [self.registers[register].into()]);
            }
            Statement::Jump(opcode, name) => {
                let tested = opcode.is_conditional_jump().then(|| self.pop("top").into());
                self.code.jump(opcode, tested, find(name)?);
            }
            Statement::Call(name) => {
                self.code.jump(Opcode::Call, [], find(name)?);
                self.r0 = None;
            }
            Statement::Break => self.code.perform(Opcode::Ret, []),
            Statement::SystemCall => match self.r0 {
                Some(number) => self.system_call(number),
                None => self.any_system_call(),
            },
        }
        Ok(())
    }

    fn place(&mut self, label: Label) {
        self.code.place(label);
        self.r0 = None;
    }

    fn set(&mut self, opcode: Opcode, register: usize, source: Option<Operand>) {
        if register == 0 {
            self.r0 = if let Some(Operand::Literal(Literal::Int(word))) = source { Some(word) } else { None };
        }
        self.code.assign(opcode, self.registers[register], source);
    }

    fn push(&mut self, word: impl Into<Operand>) {
        self.code.perform(Opcode::Push, [word.into()]);
    }

    fn push_float(&mut self, float: Name) {
        self.code.assign(Opcode::AsInt, float, [float.into()]);
        self.push(float);
    }

    fn pop(&mut self, name: &str) -> Name {
        let name = self.code.name(name);
        self.code.assign(Opcode::Pop, name, []);
        name
    }

    fn pop_float(&mut self, name: &str) -> Name {
        let name = self.pop(name);
        self.code.assign(Opcode::AsFloat, name, [name.into()]);
        name
    }

    fn heap_word(&mut self, address: Source) -> Place {
        let start = match (address, self.heap) {
            (Source::Word(address), None) => return self.code.name(&format!("heap_{address}")).into(),
            (Source::Word(address), Some(_)) => Index::Constant(address as u32),
            (Source::Register(register), _) => {
                let (address, inside) = (self.code.name("address"), self.code.fresh_label("in_heap"));
                self.code.assign(Opcode::ToUint, address, [self.registers[register].into()]);
                self.code.jump(Opcode::JmpLt, [address.into(), Literal::Uint(HEAP_SIZE).into()], inside);
                self.code.perform(Opcode::Fail, [Literal::text(outside_heap()).into()]);
                self.code.place(inside);
                Index::Variable(address)
            }
        };
        Place { name: self.code.name("heap"), part: Part::Range { start, length: 1 } }
    }

    fn system_call(&mut self, number: i32) {
        match number {
            0 => self.code.perform(Opcode::Halt, []),
            1 => {
                let input = self.code.name("input");
                self.code.assign(Opcode::ReadInt, input, []);
                self.push(input);
            }
            3 => {
                let input = self.code.name("input");
                self.code.assign(Opcode::ReadFloat, input, []);
                self.push_float(input);
            }
            2 | 4 => {
                let top = if number == 2 { self.pop("top") } else { self.pop_float("top") };
                self.code.perform(Opcode::Echo, [top.into()]);
            }
            _ => {
                let message = format!("unknown system call: r0 must be from 0 to {}", SYSTEM_CALLS - 1);
                self.code.perform(Opcode::Fail, [Literal::text(message).into()]);
            }
        }
    }

    fn any_system_call(&mut self) {
        let done = self.code.fresh_label("syscall_done");
        for number in 0..SYSTEM_CALLS {
            let next = self.code.fresh_label("syscall_next");
            self.code.jump(Opcode::JmpNe, [self.registers[0].into(), int(number)], next);
            self.system_call(number);
            self.code.jump(Opcode::Jmp, [], done);
            self.code.place(next);
        }
        self.system_call(SYSTEM_CALLS);
        self.code.place(done);
    }
}

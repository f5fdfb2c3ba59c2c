//! The text of `compile --emit ir`.

use std::fmt;

use super::{Address, Class, Code, Home, Instruction, Operation, Register, Source};

impl Code {
    fn operand(&self, register: Register) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.registers[register] {
            (Class::Truth, Home::Constant(bits)) => write!(f, "{}", bits != 0),
            (Class::Long, Home::Constant(bits)) => write!(f, "{}l", bits as i64),
            (_, Home::Constant(bits)) => write_word(f, bits as u32),
            (_, Home::Slot(slot)) => write!(f, "{}", self.slots[slot as usize]),
            (_, Home::LaneNumbers) => f.write_str("lane"),
            (_, Home::Single | Home::Mutable) => write!(f, "{register}"),
        })
    }

    fn list(&self, registers: &[Register]) -> String {
        registers.iter().map(|&register| self.operand(register).to_string()).collect::<Vec<_>>().join(", ")
    }

    fn address(&self, Address { area, access, offset, index }: Address) -> String {
        let index = index.map(|index| format!(" + {}", self.operand(index))).unwrap_or_default();
        format!("{access:?} {area:?}[{offset}{index}]").to_lowercase()
    }

    fn write_instructions(&self, f: &mut fmt::Formatter<'_>, instructions: &[Instruction]) -> fmt::Result {
        for instruction in instructions {
            let text = match instruction {
                Instruction::Label(target) => {
                    writeln!(f, "{target}({}):", self.list(&self.targets[*target]))?;
                    continue;
                }
                Instruction::Compute { operation, to, from } => {
                    format!("{to} = {operation} {}", self.list(&from[..operation.arity()]))
                }
                Instruction::Undefined(register) => format!("{register} = undefined"),
                Instruction::Read { to, address } => format!("{to} = read {}", self.address(*address)),
                Instruction::ReadTexels { to, address } => {
                    let words = to.map(|word| word.map_or("_".into(), |word| word.to_string()));
                    format!("{} = read {}", words.join(", "), self.address(*address))
                }
                Instruction::Write { from, address } => {
                    format!("write {}, {}", self.address(*address), self.operand(*from))
                }
                Instruction::Jump { target, arguments } => format!("jump {target}({})", self.list(arguments)),
                Instruction::Branch { masks, if_any, target, arguments } => {
                    let test = if *if_any { "any" } else { "none" };
                    format!("if {test} {} jump {target}({})", self.list(masks), self.list(arguments))
                }
                Instruction::Spend(_) => "spend a step".into(),
                Instruction::Exit(status) => format!("exit {status:?}").to_lowercase(),
                Instruction::Host { site, offset } => format!("host {site}, workspace[{offset}]"),
                Instruction::Call { routine, arguments, results } => {
                    format!("({}) = call routine{routine}({})", self.list(results), self.list(arguments))
                }
                Instruction::Return(results) => format!("return {}", self.list(results)),
            };
            writeln!(f, "    {text}")?;
        }
        Ok(())
    }
}

/// A word has no type, so it is shown as a float if it looks like one.
fn write_word(f: &mut fmt::Formatter<'_>, bits: u32) -> fmt::Result {
    match f32::from_bits(bits) {
        float if float.is_normal() || float.is_infinite() => write!(f, "{float:?}"),
        _ => write!(f, "{}", bits as i32),
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Constant(bits) => write_word(f, bits),
            Self::Input(input) => write!(f, "input{input}"),
            Self::Export(row) => write!(f, "hoisted{row}"),
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |negated| if negated { '-' } else { '+' };
        f.write_str(&match *self {
            Self::Primitive(primitive) => format!("{primitive:?}").to_lowercase(),
            Self::Inverted(primitive) => format!("not{primitive:?}").to_lowercase(),
            Self::Fma { negate_product, negate_addend } => {
                format!("fma{}{}", sign(negate_product), sign(negate_addend))
            }
            other => format!("{other:?}").to_lowercase(),
        })
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_instructions(f, &self.instructions)?;
        for (number, routine) in self.routines.iter().enumerate() {
            writeln!(f, "\nroutine{number}({}):", self.list(&routine.parameters))?;
            self.write_instructions(f, &routine.instructions)?;
        }
        Ok(())
    }
}

//! Values as text.

use std::fmt;

use tetra_runtime::{Bits, text};

use super::{Kind, Value};
use crate::program::{Code, Instruction, Opcode, Operand};

impl Value<Bits> {
    fn write_with(&self, f: &mut fmt::Formatter<'_>, float: fn(f32) -> String) -> fmt::Result {
        let element = |&bits: &Bits| match self.kind {
            Kind::Float if self.whole != 0 => text::whole(f32::from_bits(bits as u32)),
            Kind::Float => float(f32::from_bits(bits as u32)),
            Kind::Int => (bits as i32).to_string(),
            _ => (bits as i64).to_string(),
        };
        match (&self.text, self.elements.as_slice()) {
            (Some(text), _) => f.write_str(text),
            (None, [only]) => f.write_str(&element(only)),
            (None, elements) => write!(f, "[{}]", elements.iter().map(element).collect::<Vec<_>>().join(",")),
        }
    }

    /// The text of `echo`, which loses no digits.
    pub fn exact(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_with(f, |x| if x.is_nan() { "nan".into() } else { x.to_string() }))
    }

    /// As `print` shows it, cut short for a diagnostic.
    pub fn brief(&self) -> String {
        const ELEMENTS: usize = 16;
        const CHARACTERS: usize = 80;
        match &self.text {
            Some(text) => format!("{:?}", text.chars().take(CHARACTERS).collect::<String>()),
            None if self.len() > ELEMENTS => {
                let head = Value { elements: self.elements[..ELEMENTS].into(), text: None, ..*self };
                format!("{head} and {} more", self.len() - ELEMENTS)
            }
            None => self.to_string(),
        }
    }
}

impl fmt::Display for Value<Bits> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_with(f, text::float)
    }
}

/// What `print`, `debug` or `echo` writes, without the newline.
pub(crate) fn printed_line(
    code: &Code,
    instruction: &Instruction,
    function: &str,
    value: &Value<Bits>,
) -> String {
    if instruction.opcode == Opcode::Echo {
        return value.exact().to_string();
    }
    let line = match instruction.sources.first() {
        Some(Operand::Place(place)) => {
            format!("{} = {value}", code.show_place(place).trim_start_matches('$'))
        }
        _ => value.to_string(),
    };
    match instruction.opcode {
        Opcode::Debug => format!("line {} in {function}: {line}", instruction.location.line),
        _ => line,
    }
}

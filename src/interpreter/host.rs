use tetra_runtime::Bits;

use crate::program::Opcode;
use crate::program::semantics::Value;

/// The world outside a running program. An `Err` is the cause to report on the instruction's line.
pub(crate) trait Host {
    /// Whether to call [`print`](Self::print) at all.
    fn listens(&self) -> bool {
        true
    }

    fn print(&mut self, _line_number: u32, _text: &str) -> Result<(), String> {
        Ok(())
    }

    /// The next blank-separated word of input, or `None` at its end.
    fn read_word(&mut self) -> Result<Option<String>, String> {
        Ok(None)
    }

    /// Whether to call [`stepped`](Self::stepped) at all.
    fn watches_steps(&self) -> bool {
        false
    }

    /// Reports that an instruction ran, with the variable that it changed.
    fn stepped(
        &mut self,
        _index: usize,
        _function: &str,
        _changed: Option<(&str, &Value<Bits>)>,
    ) -> Result<(), String> {
        Ok(())
    }
}

/// The host of a pixel being rendered.
pub(crate) struct Silent;

impl Host for Silent {
    fn listens(&self) -> bool {
        false
    }
}

/// What `read_int` or `read_float` makes of a word of input.
pub(crate) fn parse_input(opcode: Opcode, word: Option<&str>) -> Result<u32, String> {
    let (wanted, parse): (_, fn(&str) -> Option<u32>) = match opcode {
        Opcode::ReadInt => ("a 32-bit integer", |word| word.parse::<i32>().ok().map(|value| value as u32)),
        _ => ("a number", |word| word.parse::<f32>().ok().map(f32::to_bits)),
    };
    let word = word.ok_or_else(|| format!("expected {wanted}, but the input has ended"))?;
    parse(word).ok_or_else(|| format!("expected {wanted} in the input, found {word:?}"))
}

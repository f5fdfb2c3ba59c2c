use super::instruction::{Instruction, LARGEST_CONSTANT, Operand, Operation, Register, Role};
use super::word;
use crate::front::translation::{Line, words};
use crate::program::diagnostic::{Error, Location, Sources};

pub(super) fn parse(sources: &Sources) -> Result<Vec<(Location, Instruction)>, Error> {
    let mut instructions = Vec::new();
    for line in Line::all(sources) {
        let text = line.before('#');
        if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            let word = u32::from_str_radix(digits, 16).map_err(|_| format!("`{text}` is not a 32-bit word"));
            let instruction = word.and_then(word::decode).map_err(|cause| line.error(text, cause))?;
            instructions.push((line.locate(text), instruction));
        } else if !text.is_empty() {
            instructions.push((line.locate(text), instruction(line, text)?));
        }
    }
    Ok(instructions)
}

fn instruction(line: Line, text: &str) -> Result<Instruction, Error> {
    let Some((name, rest)) = text.split_once('(') else {
        return Err(line.error(text, "expected an instruction, such as `add(s0, s1, s2)`"));
    };
    let operation = line.look_up("instruction", name.trim_end(), &Operation::ALL)?;
    let Some((inside, after)) = rest.split_once(')') else {
        return Err(line.error(text, "the instruction has no closing `)`"));
    };
    let after = after.trim_start_matches([';', ' ', '\t']);
    if !after.is_empty() {
        return Err(line.error(after, format!("unexpected `{after}`; a line holds one instruction")));
    }
    let (roles, found) = (operation.roles(), words(inside).count());
    if found != roles.len() {
        return Err(
            line.error(name, format!("`{}` takes {} operands, not {found}", operation.name(), roles.len()))
        );
    }
    let operands = roles.iter().zip(words(inside)).map(|(&role, word)| {
        let operand = operand(line, word, role)?;
        role.check(operand).map(|()| operand).map_err(|cause| line.error(word, cause))
    });
    Ok(Instruction { operation, operands: operands.collect::<Result<_, _>>()? })
}

fn operand(line: Line, word: &str, role: Role) -> Result<Operand, Error> {
    if word.starts_with(char::is_alphabetic) {
        let registers: [_; 16] =
            std::array::from_fn(|number| (Register::NAMES[number], Register(number as u8)));
        return line.look_up("register", word, &registers).map(Operand::Register);
    }
    let value = word.parse().map(|value: f64| if role == Role::Address { value.floor() } else { value });
    match value {
        Ok(value) if value.fract() == 0.0 && (0.0..=LARGEST_CONSTANT.into()).contains(&value) => {
            Ok(Operand::Constant(value as u32))
        }
        _ => Err(line.error(word, format!("`{word}` is not an integer from 0 to {LARGEST_CONSTANT}"))),
    }
}

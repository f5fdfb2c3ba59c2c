//! Reads data and code lines, and replaces each `@n` by the value, name or label that it stands for.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::front::translation::{Labels, Line, words};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{Literal, Opcode};

/// Each use of a string costs its length, so a small file could otherwise make a huge program.
const MOST_TEXT: usize = 64 << 20;

pub(super) struct Listing<'a> {
    pub instructions: Vec<(Location, Instruction)>,
    /// Each label's name and the index of the instruction after it, in the order of the text.
    pub labels: Vec<(&'a str, usize)>,
}

/// Labels are indices into [`Listing::labels`].
pub(super) enum Instruction {
    Nothing,
    Push(Literal),
    Call(usize),
    Return,
    Set(Arc<String>),
    Get(Arc<String>),
    Arithmetic(Opcode),
    /// Jumps always, or if whether the top two values are the same is `if_same`.
    Jump {
        label: usize,
        if_same: Option<bool>,
    },
}

#[derive(Clone, Copy)]
enum Operation {
    Nothing,
    Push,
    Call,
    Return,
    Set,
    Get,
    Arithmetic(Opcode),
    Jump(Option<bool>),
}

const OPERATIONS: [(&str, Operation); 13] = [
    ("NOOP", Operation::Nothing),
    ("PUSH", Operation::Push),
    ("CALL", Operation::Call),
    ("RET", Operation::Return),
    ("SET", Operation::Set),
    ("GET", Operation::Get),
    ("ADD", Operation::Arithmetic(Opcode::Add)),
    ("SUB", Operation::Arithmetic(Opcode::Sub)),
    ("MUL", Operation::Arithmetic(Opcode::Mul)),
    ("DIV", Operation::Arithmetic(Opcode::Div)),
    ("JE", Operation::Jump(Some(true))),
    ("JNE", Operation::Jump(Some(false))),
    ("J", Operation::Jump(None)),
];

struct Tables<'a> {
    data: FxHashMap<u64, Literal>,
    labels: Labels<'a, usize>,
    /// The bytes of the strings that instructions have named so far.
    text_used: Cell<usize>,
}

pub(super) fn parse(sources: &Sources) -> Result<Listing<'_>, Error> {
    let mut tables =
        Tables { data: FxHashMap::default(), labels: Labels::new("label"), text_used: Cell::new(0) };
    let (mut labels, mut code) = (Vec::new(), Vec::new());
    for line in Line::all(sources) {
        let mut text = line.before(';');
        if text.starts_with('@') {
            tables.define_data(line)?;
            continue;
        }
        if let Some(rest) = text.strip_prefix('#') {
            let wrong = || line.error(text, "a label is written `#name:`, and a comment starts with `;`");
            let (name, rest) = rest.split_once(':').ok_or_else(wrong)?;
            tables.labels.define(line, name.trim(), labels.len())?;
            labels.push((name.trim(), code.len()));
            text = rest.trim_start();
        }
        if !text.is_empty() {
            code.push((line, text));
        }
    }
    let instructions =
        code.into_iter().map(|(line, text)| Ok((line.locate(text), tables.instruction(line, text)?)));
    Ok(Listing { instructions: instructions.collect::<Result<_, Error>>()?, labels })
}

impl Tables<'_> {
    fn define_data(&mut self, line: Line) -> Result<(), Error> {
        let text = line.text.trim();
        let (entry, value) =
            text.split_once(':').ok_or_else(|| line.error(text, "data is written `@0: I(1)`"))?;
        let (number, value) = (entry_number(line, entry.trim_end())?, value.trim_start());
        let literal = literal(value).map_err(|cause| line.error(value, cause))?;
        match self.data.insert(number, literal) {
            Some(_) => Err(line.error(entry, format!("`@{number}` is defined twice"))),
            None => Ok(()),
        }
    }

    fn instruction(&self, line: Line, text: &str) -> Result<Instruction, Error> {
        let (mnemonic, operand) = text.split_at(text.find([' ', '\t', '@']).unwrap_or(text.len()));
        let operation = line.look_up("instruction", mnemonic, &OPERATIONS)?;
        let operand = operand.trim_start();
        let bare = |instruction| match words(operand).next() {
            Some(word) => Err(line.error(word, format!("`{mnemonic}` takes no operand"))),
            None => Ok(instruction),
        };
        let value = || {
            if operand.is_empty() {
                return Err(line.error(mnemonic, format!("`{mnemonic}` takes a data entry, such as `@0`")));
            }
            let value = self.data.get(&entry_number(line, operand)?);
            if let Some(Literal::Text(text)) = value {
                self.text_used.update(|bytes| bytes + text.len());
            }
            if self.text_used.get() > MOST_TEXT {
                let limit = MOST_TEXT >> 20;
                return Err(line.error(
                    operand,
                    format!("the uses of strings add up to more than the limit of {limit} MiB"),
                ));
            }
            value.ok_or_else(|| line.error(operand, format!("there is no data entry `{operand}`")))
        };
        let name =
            || match value()? {
                Literal::Text(name) => Ok(Arc::clone(name)),
                _ => Err(line
                    .error(operand, format!("`{mnemonic}` takes a name, but `{operand}` is not a string"))),
            };
        let label = || self.labels.find(&name()?, line, operand);
        Ok(match operation {
            Operation::Nothing => bare(Instruction::Nothing)?,
            Operation::Return => bare(Instruction::Return)?,
            Operation::Arithmetic(opcode) => bare(Instruction::Arithmetic(opcode))?,
            Operation::Push => Instruction::Push(value()?.clone()),
            Operation::Set => Instruction::Set(name()?),
            Operation::Get => Instruction::Get(name()?),
            Operation::Call => Instruction::Call(label()?),
            Operation::Jump(if_same) => Instruction::Jump { label: label()?, if_same },
        })
    }
}

fn entry_number(line: Line, text: &str) -> Result<u64, Error> {
    let number = text.strip_prefix('@').and_then(|digits| digits.trim_start().parse().ok());
    number.ok_or_else(|| line.error(text, format!("expected a data entry, such as `@0`, found `{text}`")))
}

/// Reads `I(…)`, `F(…)` or `S("…")`, and any comment after it.
fn literal(text: &str) -> Result<Literal, String> {
    let wrong = || "a value is `I(integer)`, `F(float)` or `S(\"string\")`".to_owned();
    let closes = |rest: &str| {
        let after = rest.trim_start().strip_prefix(')').map(str::trim_start);
        after.is_some_and(|after| after.is_empty() || after.starts_with(';'))
    };
    let (kind, rest) = text.split_once('(').ok_or_else(wrong)?;
    let number =
        || rest.find(')').filter(|&end| closes(&rest[end..])).map(|end| rest[..end].trim()).ok_or_else(wrong);
    match kind.trim_end() {
        "I" | "i" => {
            let digits = number()?;
            digits.parse().map(Literal::Long).map_err(|_| format!("`{digits}` is not a 64-bit integer"))
        }
        "F" | "f" => {
            let digits = number()?;
            Literal::parse_float(digits).map(Literal::Float)
        }
        "S" | "s" => {
            let rest = rest.trim_start().strip_prefix('"').ok_or_else(wrong)?;
            let (end, _) =
                rest.match_indices('"').find(|&(at, _)| closes(&rest[at + 1..])).ok_or_else(wrong)?;
            Ok(Literal::text(&rest[..end]))
        }
        _ => Err(wrong()),
    }
}

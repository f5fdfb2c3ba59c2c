//! Debug information: what the source calls the functions and variables of its generated code.

use rustc_hash::FxHashMap;
use tetra_runtime::Bits;

use super::semantics::{Kind, Value};
use super::{Label, Name};

/// How many numbers of an array are shown.
const SHOWN_NUMBERS: usize = 16;

/// Whatever is not listed here was made up by the front end, and run-time errors do not mention it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Symbols {
    pub functions: FxHashMap<Label, FunctionSymbol>,
    pub globals: Vec<VariableSymbol>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct FunctionSymbol {
    pub name: String,
    pub locals: Vec<VariableSymbol>,
}

/// A variable or a field that is not a struct. It lies in one Tetra variable.
#[derive(Debug, PartialEq)]
pub(crate) struct VariableSymbol {
    pub name: Name,
    /// Such as `hit.normal`, or `lights[].colour` for that field of every element.
    pub path: String,
    /// Its type, or that of its elements, which is also their constructor.
    pub element_type: String,
    /// How many numbers that type has.
    pub element_length: usize,
    pub is_array: bool,
    pub is_bool: bool,
}

impl VariableSymbol {
    /// Its declaration with `value`, such as `vec2 p = vec2(0.5, 3.0)`.
    pub fn show(&self, value: &Value<Bits>) -> String {
        let Self { path, element_type, element_length, .. } = self;
        let mut elements = Vec::new();
        for numbers in value.elements.chunks(*element_length).take(SHOWN_NUMBERS.div_ceil(*element_length)) {
            let numbers = Vec::from_iter(numbers.iter().map(|&bits| self.number(value.kind, bits as u32)));
            let numbers = numbers.join(", ");
            elements.push(if *element_length == 1 { numbers } else { format!("{element_type}({numbers})") });
        }
        if !self.is_array {
            return format!("{element_type} {path} = {}", elements.concat());
        }
        let length = value.len() / element_length;
        if length > elements.len() {
            elements.push("...".into());
        }
        format!("{element_type}[{length}] {path} = {element_type}[]({})", elements.join(", "))
    }

    fn number(&self, kind: Kind, bits: u32) -> String {
        match kind {
            Kind::Float if self.is_bool => (f32::from_bits(bits) != 0.0).to_string(),
            Kind::Float => format!("{:?}", f32::from_bits(bits)),
            Kind::Uint => format!("{bits}u"),
            _ => (bits as i32).to_string(),
        }
    }
}

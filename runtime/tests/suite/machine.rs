//! An [`Arithmetic`] that, like the compiler, knows constants but not inputs.

use std::cell::RefCell;
use std::collections::HashMap;

use tetra_runtime::texture::Texels;
use tetra_runtime::{Arithmetic, Bits, Primitive};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub bits: Bits,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Origin {
    Constant,
    Input,
    Operation(usize),
}

impl Value {
    pub fn word(self) -> u32 {
        self.bits as u32
    }

    pub fn float(self) -> f32 {
        f32::from_bits(self.word())
    }
}

/// A word that the machine does not know.
pub fn input(word: u32) -> Value {
    Value { bits: word.into(), origin: Origin::Input }
}

pub fn float_input(value: f32) -> Value {
    input(value.to_bits())
}

/// Takes every `when`, as a lane does whose neighbour needs it, and panics on a fetch out of range.
#[derive(Default)]
pub struct Machine<'a> {
    memory: &'a [u32],
    operations: Option<RefCell<HashMap<Operation, usize>>>,
}

type Operation = (Primitive, [Value; 3]);

impl<'a> Machine<'a> {
    pub fn reading(memory: &'a [u32]) -> Self {
        Self { memory, operations: None }
    }

    /// How many distinct operations `run` leaves after folding constants.
    pub fn count<T>(run: impl FnOnce(&Self) -> T) -> usize {
        let machine = Self { memory: &[], operations: Some(RefCell::default()) };
        run(&machine);
        machine.operations.map_or(0, |operations| operations.borrow().len())
    }
}

impl Arithmetic for Machine<'_> {
    type Value = Value;

    fn apply(&self, primitive: Primitive, operands: [Value; 3]) -> Value {
        use Primitive::*;
        if matches!(primitive, ShiftLeft | ShiftRight | ShiftRightSigned) {
            assert!(operands[1].bits < 32, "{primitive:?} by {}", operands[1].bits);
        }
        let constant = operands[..primitive.arity()].iter().all(|operand| operand.origin == Origin::Constant);
        let origin = match &self.operations {
            _ if constant => Origin::Constant,
            Some(operations) => {
                let next = operations.borrow().len();
                Origin::Operation(*operations.borrow_mut().entry((primitive, operands)).or_insert(next))
            }
            None => Origin::Input,
        };
        Value { bits: primitive.evaluate(operands.map(|operand| operand.bits)), origin }
    }

    fn word(&self, bits: u32) -> Value {
        self.long(bits.into())
    }

    fn truth(&self, value: bool) -> Value {
        self.long(value.into())
    }

    fn long(&self, value: i64) -> Value {
        Value { bits: value as Bits, origin: Origin::Constant }
    }

    fn known(&self, value: Value) -> Option<Bits> {
        (value.origin == Origin::Constant).then_some(value.bits)
    }

    fn when<const N: usize>(
        &self,
        condition: Value,
        then: impl FnOnce() -> [Value; N],
        otherwise: [Value; N],
    ) -> [Value; N] {
        let taken = then();
        std::array::from_fn(|index| self.select(condition, taken[index], otherwise[index]))
    }
}

impl Texels for Machine<'_> {
    fn fetch(&self, _channel: u8, index: Value) -> Value {
        input(self.memory[index.word() as usize])
    }

    fn fetch_rgba(&self, _channel: u8, index: Value) -> [Value; 4] {
        std::array::from_fn(|part| input(self.memory[index.word() as usize + part]))
    }
}

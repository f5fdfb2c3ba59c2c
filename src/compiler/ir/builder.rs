//! Makes values: folds, simplifies, and shares equal ones.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use tetra_runtime::texture::Texels;
use tetra_runtime::{Arithmetic, Bits, Primitive};

use super::control::Mark;
use super::{Function, Node, Statement, Table, Type, Value};
use crate::program::link::FRAME_INPUTS;
use crate::program::semantics::{Axis, Elements, Fault, Machine};

/// Up to this many elements, picking is a chain of selects rather than a look-up in memory.
const SHORT_TABLE: usize = 4;

/// How far back to look for a check that has been made already.
const RECENT_STATEMENTS: usize = 16;

/// What a gather costs, in simple operations.
const LOOKUP_COST: u64 = 25;

/// What is known of a value from how it was made.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// One more than the number of the latest pinned value that it depends on, or 0.
    pub pin: u32,
    pub never_nan: bool,
    /// Whether it depends on nothing but constants and the frame.
    pub is_per_frame: bool,
}

#[derive(Default)]
pub(super) struct Graph {
    pub function: Function,
    pub facts: Vec<Facts>,
    pub shared: FxHashMap<Node, Value>,
    shared_tables: FxHashMap<Vec<Value>, Table>,
    /// The statements of the innermost open loop or routine, each with the state before it.
    pub statements: Vec<(Mark, Statement)>,
    /// A running estimate of how many machine instructions have been asked for.
    pub cost: u64,
    /// How many elements have been gone through in finding tables.
    searched: u64,
}

/// Records arithmetic as IR.
pub(crate) struct Builder {
    pub(super) graph: RefCell<Graph>,
    is_shader: bool,
}

const FALSE: Node = Node::Constant(Type::Truth, 0);
const TRUE: Node = Node::Constant(Type::Truth, 1);

impl Graph {
    pub fn constant(&mut self, of: Type, bits: Bits) -> Value {
        // A word is one value, whether it is used as a float or as an integer.
        let of = if of == Type::Float { Type::Int } else { of };
        self.share(Node::Constant(of, bits), of)
    }

    pub fn truth(&self, value: bool) -> Value {
        Value::from_u32(value.into())
    }

    pub fn share(&mut self, node: Node, of: Type) -> Value {
        if let Some(&value) = self.shared.get(&node) {
            return value;
        }
        let mut facts = Facts {
            pin: 0,
            never_nan: self.is_never_nan(&node),
            is_per_frame: !matches!(node, Node::PixelInput(_)),
        };
        self.function.for_each_operand(&node, |operand| {
            facts.pin = facts.pin.max(self.facts(operand).pin);
            facts.is_per_frame &= self.facts(operand).is_per_frame;
        });
        self.facts.push(facts);
        let value = self.function.nodes.push((node, of));
        self.shared.insert(node, value);
        value
    }

    pub fn pinned(&mut self, node: Node, of: Type) -> Value {
        let value = self.function.nodes.push((node, of));
        self.facts.push(Facts { pin: value.as_u32() + 1, never_nan: false, is_per_frame: false });
        value
    }

    #[inline]
    pub fn facts(&self, value: Value) -> Facts {
        self.facts[value.as_u32() as usize]
    }

    fn is_never_nan(&self, node: &Node) -> bool {
        use Primitive::*;
        let never = |value| self.facts(value).never_nan;
        match *node {
            Node::Constant(_, bits) => !f32::from_bits(bits as u32).is_nan(),
            Node::PixelInput(_) | Node::Apply(IntToFloat, _) => true,
            Node::Apply(Neg | Abs | Floor | Ceil | Trunc | Round, [a, ..]) => never(a),
            Node::Apply(Lesser | Greater, [_, b, _]) => never(b),
            Node::Apply(Select, [_, a, b]) => never(a) && never(b),
            _ => false,
        }
    }

    /// The type of a choice between two values. A constant word fits either sort of register.
    pub fn choice_type(&self, a: Value, b: Value) -> Type {
        match [a, b].into_iter().find(|&value| self.function.constant(value).is_none()) {
            Some(value) => self.function.type_of(value),
            None if self.function.type_of(a) == Type::Int => Type::Float,
            None => self.function.type_of(a),
        }
    }

    pub fn apply(&mut self, primitive: Primitive, mut operands: [Value; 3]) -> Value {
        use Primitive::*;
        let first = operands[0];
        operands[primitive.arity()..].fill(first);
        let result_type = match primitive {
            Lt | Le | Eq | Ne | IntEq | IntLt | And | Or | Not | LongEq | LongLt => Type::Truth,
            LongAdd | LongSub | LongMul | LongDiv | FloatToLong | IntToLong => Type::Long,
            FloatToInt | IntAdd | IntSub | IntMul | IntMin | IntMax | UintMin | BitAnd | BitOr | BitXor
            | ShiftLeft | ShiftRight | ShiftRightSigned | LongToInt => Type::Int,
            Select => self.choice_type(operands[1], operands[2]),
            _ => Type::Float,
        };
        let known = operands.map(|operand| self.function.constant(operand));
        if let [Some(a), Some(b), Some(c)] = known {
            return self.constant(result_type, primitive.evaluate([a, b, c]));
        }
        let commutes = matches!(
            primitive,
            Add | Mul | Fma | Eq | Ne | IntAdd | IntMul | IntMin | IntMax | UintMin | IntEq
        ) || matches!(primitive, BitAnd | BitOr | BitXor | And | Or);
        // Constants go second, so that each rule has one case to look for.
        if commutes && (known[0].is_some(), operands[0]) > (known[1].is_some(), operands[1]) {
            operands.swap(0, 1);
            let first = operands[0];
            operands[primitive.arity()..].fill(first);
        }
        self.simplify(primitive, operands).unwrap_or_else(|| {
            self.cost += if matches!(primitive, Div | Sqrt) { 4 } else { 1 };
            self.share(Node::Apply(primitive, operands), result_type)
        })
    }

    /// A trap that a jump could pass by would by now be inside a block, or have another condition.
    fn has_just_checked(&self, failed: Value) -> bool {
        let mut recent = self.statements.iter().rev().take(RECENT_STATEMENTS);
        recent
            .any(|(_, statement)| matches!(*statement, Statement::Trap { condition } if condition == failed))
    }

    fn look_up(&mut self, node: Node, of: Type) -> Value {
        self.cost += LOOKUP_COST;
        self.share(node, of)
    }
}

impl Builder {
    pub fn new(is_shader: bool) -> Self {
        let mut graph = Graph::default();
        for truth in [FALSE, TRUE] {
            graph.share(truth, Type::Truth);
        }
        Self { graph: RefCell::new(graph), is_shader }
    }

    pub fn constant(&self, of: Type, bits: Bits) -> Value {
        self.graph.borrow_mut().constant(of, bits)
    }

    pub fn input(&self, per_pixel: bool, slot: usize) -> Value {
        let node = if per_pixel { Node::PixelInput } else { Node::FrameInput };
        self.graph.borrow_mut().share(node(slot as u8), Type::Float)
    }

    /// A running estimate of how many machine instructions have been asked for.
    pub fn cost(&self) -> u64 {
        self.graph.borrow().cost
    }

    /// A measure of the time that building has taken.
    pub fn work(&self) -> u64 {
        u64::from(self.value_count()) + self.graph.borrow().searched / 64
    }

    /// How many values there are. All made later have numbers from this one up.
    pub fn value_count(&self) -> u32 {
        self.graph.borrow().function.nodes.len() as u32
    }

    /// Brings `index` into range for reading `words` words of a channel, whatever the sampler made of it.
    fn bounded_index(&self, channel: u8, index: Value, words: i32) -> Value {
        let length = self.graph.borrow_mut().share(Node::FrameInput(FRAME_INPUTS as u8 + channel), Type::Int);
        self.uint_min(index, self.int_sub(length, self.int(words)))
    }
}

impl Arithmetic for Builder {
    type Value = Value;

    fn apply(&self, primitive: Primitive, operands: [Value; 3]) -> Value {
        self.graph.borrow_mut().apply(primitive, operands)
    }

    fn word(&self, bits: u32) -> Value {
        self.constant(Type::Int, bits.into())
    }

    #[inline]
    fn truth(&self, value: bool) -> Value {
        Value::from_u32(value.into())
    }

    fn long(&self, value: i64) -> Value {
        self.constant(Type::Long, value as Bits)
    }

    #[inline]
    fn known(&self, value: Value) -> Option<Bits> {
        self.graph.borrow().function.constant(value)
    }

    fn when<const N: usize>(
        &self,
        condition: Value,
        then: impl FnOnce() -> [Value; N],
        otherwise: [Value; N],
    ) -> [Value; N] {
        if let Some(known) = self.known(condition) {
            return if known != 0 { then() } else { otherwise };
        }
        let then = then();
        let latest = then.into_iter().chain(otherwise).fold(condition, Value::max);
        let mut graph = self.graph.borrow_mut();
        std::array::from_fn(|i| {
            let of = graph.choice_type(then[i], otherwise[i]);
            graph.share(Node::When { operands: [condition, then[i], otherwise[i]], latest }, of)
        })
    }
}

impl Texels for Builder {
    fn fetch(&self, channel: u8, index: Value) -> Value {
        if !self.is_shader {
            return self.word(0);
        }
        let index = self.bounded_index(channel, index, 1);
        self.graph.borrow_mut().look_up(Node::Fetch { channel, index }, Type::Int)
    }

    fn fetch_rgba(&self, channel: u8, index: Value) -> [Value; 4] {
        if !self.is_shader {
            return [self.word(0); 4];
        }
        let index = self.bounded_index(channel, index, 4);
        let mut graph = self.graph.borrow_mut();
        let texel = graph.look_up(Node::Texel { channel, index }, Type::Float);
        [0, 1, 2, 3].map(|position| graph.share(Node::Word { texel, position }, Type::Float))
    }
}

impl Machine for Builder {
    fn check(&self, failed: Value, fault: Fault) -> Result<(), Fault> {
        match self.known(failed) {
            Some(0) => {}
            Some(_) => return Err(fault),
            None if self.graph.borrow().has_just_checked(failed) => {}
            None => self.push(Statement::Trap { condition: failed }),
        }
        Ok(())
    }

    fn pick(&self, elements: &[Value], start: Value, count: usize) -> Elements<Value> {
        if let Some(start) = self.known(start) {
            return Elements::from_slice(&elements[start as usize..][..count]);
        }
        let indices: Vec<Value> =
            (0..count as i32).map(|offset| self.int_add(start, self.int(offset))).collect();
        if elements.len() <= SHORT_TABLE {
            let choose = |index| {
                move |rest, (at, &element): (i32, _)| {
                    self.select(self.int_eq(index, self.int(at)), element, rest)
                }
            };
            return indices
                .into_iter()
                .map(|index| (1..).zip(&elements[1..]).fold(elements[0], choose(index)))
                .collect();
        }
        let graph = &mut *self.graph.borrow_mut();
        graph.searched += elements.len() as u64;
        let table = graph.shared_tables.get(elements).copied().unwrap_or_else(|| {
            let table = graph.function.tables.push(elements.to_vec());
            graph.shared_tables.insert(elements.to_vec(), table);
            table
        });
        let of = graph.choice_type(elements[0], elements[elements.len() - 1]);
        let table = graph.share(Node::Table(table), of);
        indices.into_iter().map(|index| graph.look_up(Node::Pick { table, index }, of)).collect()
    }

    fn difference(&self, axis: Axis, _: usize, value: Value) -> Value {
        if !self.is_shader {
            return self.word(0);
        }
        let neighbour =
            |second| self.graph.borrow_mut().share(Node::Neighbour { axis, second, value }, Type::Float);
        let paired = self.with_outcome(Type::Truth, |outcome| Statement::Paired { outcome, axis });
        self.select(paired, self.sub(neighbour(true), neighbour(false)), self.word(0))
    }
}

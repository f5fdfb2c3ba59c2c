//! Records the runtime's arithmetic as IR, so that lifting can run the same code as the interpreter.

use std::cell::RefCell;

use tetra_runtime::texture::Texels;
use tetra_runtime::{Arithmetic, Bits, Primitive};

use super::{Dag, Node, Statement, Type, Value};
use crate::program::semantics::{Axis, Elements, Fault, Machine};

/// Up to this many elements, picking is a chain of selects rather than a look-up in memory.
const SHORT_TABLE: usize = 4;

/// How far back to look for a check that has been made already.
const RECENT_STATEMENTS: usize = 16;

/// What a gather costs, in simple operations.
const LOOKUP_COST: u64 = 25;

/// Records arithmetic as IR.
pub(crate) struct Builder {
    pub(super) dag: RefCell<Dag>,
    is_shader: bool,
}

impl Dag {
    /// Whether `failed` has just been checked. A trap that a jump could pass by would by now be inside a
    /// block, or have another condition.
    fn has_just_checked(&self, failed: Value) -> bool {
        let mut recent = self.statements.iter().rev().take(RECENT_STATEMENTS);
        recent
            .any(|(_, statement)| matches!(*statement, Statement::Trap { condition } if condition == failed))
    }

    fn look_up(&mut self, node: Node) -> Value {
        self.cost += LOOKUP_COST;
        self.intern(node)
    }
}

impl Builder {
    pub fn new(is_shader: bool) -> Self {
        Self { dag: RefCell::new(Dag::new()), is_shader }
    }

    pub fn constant(&self, of: Type, bits: Bits) -> Value {
        self.dag.borrow_mut().constant(of, bits)
    }

    pub fn input(&self, per_pixel: bool, slot: usize) -> Value {
        let node = if per_pixel { Node::PixelInput(slot as u8) } else { Node::FrameInput(slot as u16) };
        self.dag.borrow_mut().intern(node)
    }

    /// A running estimate of how many machine instructions have been asked for.
    pub fn cost(&self) -> u64 {
        self.dag.borrow().cost
    }

    /// A measure of the time that building has taken.
    pub fn work(&self) -> u64 {
        u64::from(self.value_count()) + self.dag.borrow().searched / 64
    }

    /// How many values there are. All made later have numbers from this one up.
    pub fn value_count(&self) -> u32 {
        self.dag.borrow().function.nodes.len() as u32
    }

    /// Brings `index` into range for reading `words` words of a channel, whatever the sampler made of it.
    fn bounded_index(&self, channel: u8, index: Value, words: i32) -> Value {
        let length = self.dag.borrow_mut().intern(Node::TextureLength(channel));
        self.uint_min(index, self.int_sub(length, self.int(words)))
    }
}

impl Arithmetic for Builder {
    type Value = Value;

    fn apply(&self, primitive: Primitive, operands: [Value; 3]) -> Value {
        self.dag.borrow_mut().apply(primitive, operands)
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
        self.dag.borrow().function.constant(value)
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
        let mut dag = self.dag.borrow_mut();
        std::array::from_fn(|i| dag.intern(Node::When([condition, then[i], otherwise[i]])))
    }
}

impl Texels for Builder {
    fn fetch(&self, channel: u8, index: Value) -> Value {
        if !self.is_shader {
            return self.word(0);
        }
        let index = self.bounded_index(channel, index, 1);
        self.dag.borrow_mut().look_up(Node::Fetch { channel, index })
    }

    fn fetch_rgba(&self, channel: u8, index: Value) -> [Value; 4] {
        if !self.is_shader {
            return [self.word(0); 4];
        }
        let index = self.bounded_index(channel, index, 4);
        let mut dag = self.dag.borrow_mut();
        let texel = dag.look_up(Node::Texel { channel, index });
        [0, 1, 2, 3].map(|position| dag.intern(Node::Word { texel, position }))
    }
}

impl Machine for Builder {
    fn check(&self, failed: Value, fault: Fault) -> Result<(), Fault> {
        match self.known(failed) {
            Some(0) => {}
            Some(_) => return Err(fault),
            None if self.dag.borrow().has_just_checked(failed) => {}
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
        let dag = &mut *self.dag.borrow_mut();
        dag.searched += elements.len() as u64;
        let table = dag.table(elements);
        indices.into_iter().map(|index| dag.look_up(Node::Pick { table, index })).collect()
    }

    fn difference(&self, axis: Axis, _: usize, value: Value) -> Value {
        if !self.is_shader {
            return self.word(0);
        }
        let neighbour = |second| self.dag.borrow_mut().intern(Node::Neighbour { axis, second, value });
        let paired = self.with_outcome(Type::Bool, |outcome| Statement::Paired { outcome, axis });
        self.select(paired, self.sub(neighbour(true), neighbour(false)), self.word(0))
    }
}

use cranelift_entity::{PrimaryMap, entity_impl};
use tetra_runtime::{Bits, Primitive};

use crate::program::semantics::Axis;

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

indices! {
    /// A value's operands all have lower numbers than it.
    Value "v";
    /// The end of a block, the head of a loop, or a routine's entry or exit.
    Label "l";
    /// One way of reaching a label, with its arguments.
    Edge "e";
    /// Words in memory, which each pixel has its own of.
    Array "a";
    /// A list of values to pick from.
    Table "t";
}

/// `Float` and `Int` are both words and mix freely. They only say which registers suit a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Float,
    Int,
    Truth,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(Type, Bits),
    /// Operands beyond the arity repeat the first.
    Apply(Primitive, [Value; 3]),
    /// A select whose middle operand is worth skipping. The results of one `when` share `latest`,
    /// the highest-numbered operand of any of them.
    When {
        operands: [Value; 3],
        latest: Value,
    },
    /// One of the frame's inputs, or after them, one channel's length in words.
    FrameInput(u8),
    PixelInput(u8),
    /// The word of a channel's memory at `index`, which is in range.
    Fetch {
        channel: u8,
        index: Value,
    },
    /// The four words from `index` on, for [`Node::Word`] to take apart.
    Texel {
        channel: u8,
        index: Value,
    },
    Word {
        texel: Value,
        position: u8,
    },
    /// The value in the first or second pixel of this pixel's pair along an axis.
    Neighbour {
        axis: Axis,
        second: bool,
        value: Value,
    },
    Table(Table),
    Pick {
        table: Value,
        index: Value,
    },
    Parameter(Label, u32),
    /// What a routine gave for this parameter of its exit label.
    Returned(Value),
    /// What a statement gave.
    Outcome,
}

/// A list of statements never runs off its end, except the outermost, which then finishes.
#[derive(Debug)]
pub(crate) enum Statement {
    /// A jump to `label` leaves the block. Nothing defined inside is visible after it.
    Block {
        label: Label,
        body: Vec<Statement>,
    },
    /// The only jump to the head is the body's last statement. `origin` is the Tetra instruction
    /// to blame if it never ends. The compiler's own loops have none, and use no steps.
    Loop {
        entry: Edge,
        body: Vec<Statement>,
        origin: Option<usize>,
    },
    Jump {
        condition: Value,
        edge: Edge,
    },
    /// Raises an error, whose message is left to the interpreter.
    Trap {
        condition: Value,
    },
    Load {
        outcome: Value,
        array: Array,
        index: Value,
    },
    Store {
        array: Array,
        index: Value,
        value: Value,
    },
    /// Whether both pixels of this pixel's pair are here.
    Paired {
        outcome: Value,
        axis: Axis,
    },
    /// A pixel's red, green, blue, alpha, their bytes, and whether it was discarded.
    Output(Vec<Value>),
    /// A print or a read.
    Host {
        site: usize,
        arguments: Vec<Value>,
        outcome: Value,
    },
    /// A function that is not inlined. Only the outermost list holds these.
    Routine {
        entry: Label,
        exit: Label,
        body: Vec<Statement>,
    },
    Call {
        edge: Edge,
        results: Vec<Value>,
        origin: usize,
    },
    Return(Edge),
    /// Ends a program that is not a shader.
    Halt,
}

#[derive(Debug)]
pub(crate) struct Arrival {
    pub label: Label,
    pub arguments: Vec<Value>,
}

#[derive(Debug, Default)]
pub(crate) struct Function {
    pub nodes: PrimaryMap<Value, (Node, Type)>,
    pub parameters: PrimaryMap<Label, Vec<Value>>,
    pub edges: PrimaryMap<Edge, Arrival>,
    pub tables: PrimaryMap<Table, Vec<Value>>,
    /// Each array's length.
    pub arrays: PrimaryMap<Array, usize>,
    pub body: Vec<Statement>,
}

impl Function {
    #[inline]
    pub fn node(&self, value: Value) -> &Node {
        &self.nodes[value].0
    }

    #[inline]
    pub fn type_of(&self, value: Value) -> Type {
        self.nodes[value].1
    }

    #[inline]
    pub fn constant(&self, value: Value) -> Option<Bits> {
        match *self.node(value) {
            Node::Constant(_, bits) => Some(bits),
            _ => None,
        }
    }

    /// Whether a value is defined by a statement, rather than by its operands.
    pub fn is_pinned(&self, value: Value) -> bool {
        matches!(self.node(value), Node::Parameter(..) | Node::Returned(_) | Node::Outcome)
    }

    #[inline]
    pub fn for_each_operand(&self, node: &Node, mut visit: impl FnMut(Value)) {
        match *node {
            Node::Apply(primitive, operands) => operands[..primitive.arity()].iter().copied().for_each(visit),
            Node::When { operands, .. } => operands.into_iter().for_each(visit),
            Node::Fetch { index, .. } | Node::Texel { index, .. } => visit(index),
            Node::Word { texel: value, .. } | Node::Neighbour { value, .. } => visit(value),
            Node::Table(table) => self.tables[table].iter().copied().for_each(visit),
            Node::Pick { table, index } => [table, index].into_iter().for_each(visit),
            _ => {}
        }
    }
}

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
    Bool,
    Long,
}

impl Type {
    pub fn is_word(self) -> bool {
        matches!(self, Self::Float | Self::Int)
    }

    /// Whether a value of this type can stand where one of `wanted` is expected.
    pub fn fits(self, wanted: Self) -> bool {
        self == wanted || self.is_word() && wanted.is_word()
    }

    /// What a primitive other than `Select` gives.
    pub fn of_result(primitive: Primitive) -> Self {
        use Primitive::*;
        match primitive {
            Lt | Le | Eq | Ne | IntEq | IntLt | And | Or | Not | LongEq | LongLt => Self::Bool,
            LongAdd | LongSub | LongMul | LongDiv | FloatToLong | IntToLong => Self::Long,
            FloatToInt | IntAdd | IntSub | IntMul | IntMin | IntMax | UintMin | BitAnd | BitOr | BitXor
            | ShiftLeft | ShiftRight | ShiftRightSigned | LongToInt => Self::Int,
            _ => Self::Float,
        }
    }

    /// What a primitive takes, if it gives `result`.
    pub fn of_operands(primitive: Primitive, result: Self) -> [Self; 3] {
        use Primitive::*;
        match primitive {
            Select => [Self::Bool, result, result],
            Lt | Le | Eq | Ne | FloatToInt | FloatToLong => [Self::Float; 3],
            IntEq | IntLt | IntToFloat | IntToLong => [Self::Int; 3],
            LongEq | LongLt | LongToFloat | LongToInt => [Self::Long; 3],
            _ => [Self::of_result(primitive); 3],
        }
    }
}

/// How a value is defined. docs/ir.md is the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(Type, Bits),
    /// Operands beyond the arity repeat the first.
    Apply(Primitive, [Value; 3]),
    /// A select whose middle operand is worth skipping when no lane takes it.
    When([Value; 3]),
    FrameInput(u16),
    /// How many words a channel's memory has.
    TextureLength(u8),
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
#[derive(Clone, Debug)]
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
    /// A pixel's red, green, blue and alpha, their bytes, and whether it was discarded.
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

#[derive(Clone, Debug)]
pub(crate) struct Arrival {
    pub label: Label,
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    pub nodes: PrimaryMap<Value, (Node, Type)>,
    pub parameters: PrimaryMap<Label, Vec<Value>>,
    pub edges: PrimaryMap<Edge, Arrival>,
    pub tables: PrimaryMap<Table, Vec<Value>>,
    /// Each array's length.
    pub arrays: PrimaryMap<Array, usize>,
    pub body: Vec<Statement>,
    /// If asked for: each Tetra instruction that was reached, with a value that it computed or tested.
    pub origins: Vec<(usize, Value)>,
}

impl Statement {
    /// The statements inside it.
    pub fn body(&self) -> &[Statement] {
        match self {
            Self::Block { body, .. } | Self::Loop { body, .. } | Self::Routine { body, .. } => body,
            _ => &[],
        }
    }

    /// The edge that it takes.
    pub fn edge(&self) -> Option<Edge> {
        match *self {
            Self::Loop { entry: edge, .. }
            | Self::Jump { edge, .. }
            | Self::Call { edge, .. }
            | Self::Return(edge) => Some(edge),
            _ => None,
        }
    }

    /// The values that it reads, other than its edge's arguments.
    pub fn for_each_operand(&self, visit: impl FnMut(Value)) {
        let operands: &[Value] = match self {
            Self::Jump { condition, .. } | Self::Trap { condition } => &[*condition],
            Self::Load { index, .. } => &[*index],
            Self::Store { index, value, .. } => &[*index, *value],
            Self::Output(values) | Self::Host { arguments: values, .. } => values,
            _ => &[],
        };
        operands.iter().copied().for_each(visit);
    }

    /// The values that it gives, other than its label's parameters.
    pub fn results(&self) -> &[Value] {
        match self {
            Self::Load { outcome, .. } | Self::Paired { outcome, .. } | Self::Host { outcome, .. } => {
                std::slice::from_ref(outcome)
            }
            Self::Call { results, .. } => results,
            _ => &[],
        }
    }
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

    /// Every statement, each before those inside it.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        let mut open = vec![self.body.iter()];
        std::iter::from_fn(move || {
            loop {
                match open.last_mut()?.next() {
                    Some(statement) => {
                        open.push(statement.body().iter());
                        return Some(statement);
                    }
                    None => open.pop(),
                };
            }
        })
    }

    /// If `statement` is a loop: its head, and that label's arguments on entry and for the next iteration.
    pub fn loop_arguments(&self, statement: &Statement) -> Option<(Label, [&[Value]; 2])> {
        let Statement::Loop { entry, ref body, .. } = *statement else { return None };
        let (entry, repeat) = (&self.edges[entry], &self.edges[body.last()?.edge()?]);
        Some((entry.label, [&entry.arguments, &repeat.arguments]))
    }

    /// Whether no statement lies inside more than `depth` others.
    pub fn nests_within(&self, depth: u32) -> bool {
        fn check(body: &[Statement], depth: u32) -> bool {
            body.is_empty() || depth > 0 && body.iter().all(|statement| check(statement.body(), depth - 1))
        }
        check(&self.body, depth + 1)
    }

    /// The type of a choice between two values. A constant word fits either sort of register.
    pub fn choice_type(&self, a: Value, b: Value) -> Type {
        match [a, b].into_iter().find(|&value| self.constant(value).is_none()) {
            Some(value) => self.type_of(value),
            None if self.type_of(a) == Type::Int => Type::Float,
            None => self.type_of(a),
        }
    }

    /// The type of a value that its node alone defines.
    pub fn infer_type(&self, node: &Node) -> Type {
        match *node {
            Node::Constant(of, _) => of,
            Node::Apply(Primitive::Select, [_, a, b]) | Node::When([_, a, b]) => self.choice_type(a, b),
            Node::Apply(primitive, _) => Type::of_result(primitive),
            Node::TextureLength(_) | Node::Fetch { .. } => Type::Int,
            Node::Table(table) => {
                let elements = &self.tables[table];
                self.choice_type(elements[0], elements[elements.len() - 1])
            }
            Node::Pick { table: like, .. } | Node::Returned(like) => self.type_of(like),
            _ => Type::Float,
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
            Node::When(operands) => operands.into_iter().for_each(visit),
            Node::Fetch { index, .. } | Node::Texel { index, .. } => visit(index),
            Node::Word { texel: value, .. } | Node::Neighbour { value, .. } => visit(value),
            Node::Table(table) => self.tables[table].iter().copied().for_each(visit),
            Node::Pick { table, index } => [table, index].into_iter().for_each(visit),
            _ => {}
        }
    }
}

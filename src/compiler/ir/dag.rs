//! A function under construction. Making a value folds it, simplifies it, and reuses an equal one.

use cranelift_entity::packed_option::PackedOption;
use rustc_hash::FxHashMap;
use tetra_runtime::{Bits, Primitive};

use super::control::Watermark;
use super::function::Arrival;
use super::{Edge, Function, Label, Node, Statement, Table, Type, Value};

/// An operation is looked for among the first few users of its latest operand, which is far quicker than
/// hashing. Only those that come after them go in the map.
const LISTED_USERS: usize = 6;

/// What is known of a value from how it was made.
#[derive(Clone, Copy, Default)]
struct Facts {
    latest_pin: u32,
    never_nan: bool,
    /// The list of operations whose latest operand it is, and its own link in such a list.
    last_user: PackedOption<Value>,
    previous_user: PackedOption<Value>,
}

#[derive(Default)]
pub(crate) struct Dag {
    pub function: Function,
    facts: Vec<Facts>,
    words: FxHashMap<u32, Value>,
    interned: FxHashMap<Node, Value>,
    interned_tables: FxHashMap<Vec<Value>, Table>,
    /// The statements of the innermost open loop or routine, each with the state before it.
    pub(super) statements: Vec<(Watermark, Statement)>,
    /// A running estimate of how many machine instructions have been asked for.
    pub(super) cost: u64,
    /// How many elements have been gone through in finding tables.
    pub(super) searched: u64,
}

impl Dag {
    pub(super) fn new() -> Self {
        Self::with_capacity(0)
    }

    pub(super) fn with_capacity(values: usize) -> Self {
        let mut dag = Self::default();
        dag.function.nodes.reserve(values);
        dag.facts.reserve(values);
        // `truth` relies on these being the first two values.
        dag.constant(Type::Bool, 0);
        dag.constant(Type::Bool, 1);
        dag
    }

    #[inline]
    pub fn constant(&mut self, of: Type, bits: Bits) -> Value {
        self.intern(Node::Constant(of, bits))
    }

    pub fn truth(&self, value: bool) -> Value {
        Value::from_u32(value.into())
    }

    /// The one value with this node, as it stands.
    #[inline]
    pub fn intern(&mut self, node: Node) -> Value {
        match node {
            // A word is one value, whether it is used as a float or as an integer.
            Node::Constant(of, bits) if of.is_word() => self.intern_word(bits as u32),
            Node::Apply(primitive, operands) => self.intern_operation(primitive, operands),
            _ => self.intern_by_hash(node),
        }
    }

    fn intern_word(&mut self, bits: u32) -> Value {
        self.words.get(&bits).copied().unwrap_or_else(|| {
            let value = self.add(Node::Constant(Type::Int, bits.into()));
            self.words.insert(bits, value);
            value
        })
    }

    fn intern_operation(&mut self, primitive: Primitive, operands @ [a, b, c]: [Value; 3]) -> Value {
        let latest = a.max(b).max(c).as_u32() as usize;
        let (last_user, mut next) = (self.facts[latest].last_user, self.facts[latest].last_user);
        for _ in 0..LISTED_USERS {
            let Some(user) = next.expand() else {
                let value = self.add(Node::Apply(primitive, operands));
                self.facts[value.as_u32() as usize].previous_user = last_user;
                self.facts[latest].last_user = value.into();
                return value;
            };
            if self.made_by(user, primitive) == Some(operands) {
                return user;
            }
            next = self.facts[user.as_u32() as usize].previous_user;
        }
        self.intern_by_hash(Node::Apply(primitive, operands))
    }

    fn intern_by_hash(&mut self, node: Node) -> Value {
        let fresh = self.function.nodes.next_key();
        match *self.interned.entry(node).or_insert(fresh) {
            value if value == fresh => self.add(node),
            value => value,
        }
    }

    #[inline(always)]
    fn add(&mut self, node: Node) -> Value {
        let mut facts = Facts { never_nan: self.gives_no_nan(&node), ..Facts::default() };
        self.function.for_each_operand(&node, |operand| {
            facts.latest_pin = facts.latest_pin.max(self.latest_pin(operand));
        });
        self.facts.push(facts);
        self.function.nodes.push((node, self.function.infer_type(&node)))
    }

    /// The one table with these elements.
    pub fn table(&mut self, elements: &[Value]) -> Value {
        let table = self.interned_tables.get(elements).copied().unwrap_or_else(|| {
            let table = self.function.tables.push(elements.to_vec());
            self.interned_tables.insert(elements.to_vec(), table);
            table
        });
        self.intern(Node::Table(table))
    }

    /// A new value that a statement defines.
    pub(super) fn pinned(&mut self, node: Node, of: Type) -> Value {
        let value = self.function.nodes.push((node, of));
        self.facts.push(Facts { latest_pin: value.as_u32() + 1, ..Facts::default() });
        value
    }

    /// Gives a label one more parameter.
    pub fn parameter(&mut self, label: Label, of: Type) -> Value {
        let parameter = self.pinned(Node::Parameter(label, self.function.parameters[label].len() as u32), of);
        self.function.parameters[label].push(parameter);
        parameter
    }

    pub(super) fn edge(&mut self, label: Label, arguments: Vec<Value>) -> Edge {
        self.function.edges.push(Arrival { label, arguments })
    }

    /// One more than the number of the latest pinned value that `value` depends on, or 0.
    #[inline]
    pub(super) fn latest_pin(&self, value: Value) -> u32 {
        self.facts[value.as_u32() as usize].latest_pin
    }

    pub(super) fn is_never_nan(&self, value: Value) -> bool {
        self.facts[value.as_u32() as usize].never_nan
    }

    fn gives_no_nan(&self, node: &Node) -> bool {
        use Primitive::*;
        match *node {
            Node::Constant(_, bits) => !f32::from_bits(bits as u32).is_nan(),
            Node::PixelInput(_) | Node::Apply(IntToFloat, _) => true,
            Node::Apply(Neg | Abs | Floor | Ceil | Trunc | Round, [a, ..]) => self.is_never_nan(a),
            Node::Apply(Lesser | Greater, [_, b, _]) => self.is_never_nan(b),
            Node::Apply(Select, [_, a, b]) => self.is_never_nan(a) && self.is_never_nan(b),
            _ => false,
        }
    }

    /// The simplest value that equals this operation. Operands beyond its arity are ignored.
    pub fn apply(&mut self, primitive: Primitive, mut operands: [Value; 3]) -> Value {
        let first = operands[0];
        operands[primitive.arity()..].fill(first);
        let known = operands.map(|operand| self.function.constant(operand));
        if let [Some(a), Some(b), Some(c)] = known {
            let of = self.function.infer_type(&Node::Apply(primitive, operands));
            return self.constant(of, primitive.evaluate([a, b, c]));
        }
        // Constants go second, so that each rule has one case to look for.
        if commutes(primitive) && (known[0].is_some(), operands[0]) > (known[1].is_some(), operands[1]) {
            operands.swap(0, 1);
            let first = operands[0];
            operands[primitive.arity()..].fill(first);
        }
        if let Some(simpler) = self.simplify(primitive, operands) {
            return simpler;
        }
        self.cost += if matches!(primitive, Primitive::Div | Primitive::Sqrt) { 4 } else { 1 };
        self.intern(Node::Apply(primitive, operands))
    }

    /// The simplest value that equals a floating node.
    pub fn make(&mut self, node: Node) -> Value {
        match node {
            Node::Apply(primitive, operands) => self.apply(primitive, operands),
            Node::When(operands @ [condition, then, otherwise])
                if then == otherwise || self.function.constant(condition).is_some() =>
            {
                self.apply(Primitive::Select, operands)
            }
            Node::Pick { table, index }
                if let (&Node::Table(table), Some(index)) =
                    (self.function.node(table), self.function.constant(index)) =>
            {
                self.function.tables[table][index as usize]
            }
            _ => self.intern(node),
        }
    }
}

/// Whether the first two operands can change places.
fn commutes(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, Add | Mul | Fma | Eq | Ne | IntAdd | IntMul | IntMin | IntMax | UintMin | IntEq)
        || matches!(primitive, BitAnd | BitOr | BitXor | And | Or)
}

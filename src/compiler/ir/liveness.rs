//! Which values the statements need. The rest are left over from lifting or from a rewrite.

use cranelift_entity::SecondaryMap;
use fixedbitset::FixedBitSet;

use super::{Edge, Function, Label, Node, Statement, Value};

pub(crate) struct LiveValues {
    live: FixedBitSet,
    /// The edges to each label.
    arrivals: SecondaryMap<Label, Vec<Edge>>,
}

impl LiveValues {
    /// An argument is live only if its parameter is. A routine keeps all its parameters and results.
    pub fn new(function: &Function) -> Self {
        let (mut arrivals, mut pending) = (SecondaryMap::<Label, Vec<Edge>>::new(), Vec::new());
        for statement in function.statements() {
            statement.for_each_operand(|operand| pending.push(operand));
            pending.extend(statement.results());
            if let Some(edge) = statement.edge() {
                arrivals[function.edges[edge].label].push(edge);
            }
            if let Statement::Routine { entry, exit, .. } = *statement {
                pending.extend(function.parameters[entry].iter().chain(&function.parameters[exit]));
            }
        }
        let mut this = Self { live: FixedBitSet::with_capacity(function.nodes.len()), arrivals };
        while let Some(value) = pending.pop() {
            if !this.live.put(value.as_u32() as usize) {
                pending.extend(this.arguments(function, value));
                function.for_each_operand(function.node(value), |operand| pending.push(operand));
            }
        }
        this
    }

    pub fn contains(&self, value: Value) -> bool {
        self.live.contains(value.as_u32() as usize)
    }

    pub fn count(&self) -> usize {
        self.live.count_ones(..)
    }

    /// The live values, each after its operands.
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        self.live.ones().map(|number| Value::from_u32(number as u32))
    }

    /// If `value` is a parameter, what each edge passes for it.
    pub fn arguments(&self, function: &Function, value: Value) -> impl Iterator<Item = Value> {
        let (edges, position) = match *function.node(value) {
            Node::Parameter(label, position) => (&self.arrivals[label][..], position as usize),
            _ => (&[][..], 0),
        };
        edges.iter().map(move |&edge| function.edges[edge].arguments[position])
    }
}

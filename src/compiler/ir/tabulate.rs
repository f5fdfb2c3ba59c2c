//! Tables for a loop's values that depend only on the round and the frame, such as where each of a
//! hundred particles is. They are then worked out once a frame, and pixels only look them up.

use rustc_hash::FxHashMap;
use tetra_runtime::{Arithmetic, Primitive};

use super::builder::Graph;
use super::{Builder, Checkpoint, Label, Node, Type, Value, most_rounds};
use crate::program::semantics::Machine;

/// A look-up costs about as much as this many operations.
const LOOKUP: usize = 3;

/// The most operations that one loop may add to the per-frame code.
const MOST_OPERATIONS: usize = 12_000;

/// A loop that shifts a long vector along loses one counter each time that they are sifted.
const MOST_SIFTINGS: usize = 16;

/// For each value that follows the round: about how many operations it takes from the counters.
type Sizes = FxHashMap<Value, usize>;

impl Graph {
    fn values_from(&self, first: Value) -> impl DoubleEndedIterator<Item = Value> + use<> {
        (first.as_u32()..self.function.nodes.len() as u32).map(Value::from_u32)
    }

    /// The values that are functions of `counters` and the frame.
    fn following(&self, counters: &[Value]) -> Sizes {
        let mut sizes: Sizes = counters.iter().map(|&counter| (counter, 0)).collect();
        let latest_pin = counters.last().map_or(0, |counter| counter.as_u32() + 1);
        for value in counters.first().into_iter().flat_map(|&first| self.values_from(first)) {
            let node = self.function.node(value);
            if !(1..=latest_pin).contains(&self.facts(value).pin)
                || !matches!(node, Node::Apply(..) | Node::Pick { .. })
            {
                continue;
            }
            let mut size = Some(1usize);
            self.function.for_each_operand(node, |operand| {
                let own =
                    if self.facts(operand).is_per_frame { Some(0) } else { sizes.get(&operand).copied() };
                size = size.zip(own).map(|(size, own)| size.saturating_add(own));
            });
            sizes.extend(size.map(|size| (value, size)));
        }
        sizes
    }

    /// Which of the loop's parameters are the same for every pixel in each round, with their
    /// first and next values, and what follows them.
    fn counters(&self, head: Label, first: &[Value], next: &[Value]) -> (Vec<[Value; 3]>, Sizes) {
        let all = self.function.parameters[head]
            .iter()
            .zip(first)
            .zip(next)
            .map(|((&it, &first), &next)| [it, first, next]);
        let mut counters: Vec<_> = all.filter(|&[_, first, _]| self.facts(first).is_per_frame).collect();
        for _ in 0..MOST_SIFTINGS {
            let (sizes, count) =
                (self.following(&counters.iter().map(|&[it, ..]| it).collect::<Vec<_>>()), counters.len());
            counters.retain(|[.., next]| sizes.contains_key(next) || self.facts(*next).is_per_frame);
            if counters.len() == count {
                return (counters, sizes);
            }
        }
        Default::default()
    }

    /// The values worth a table: those that take some work, and that per-pixel work uses.
    fn frontier(&self, first: Value, sizes: &Sizes) -> Vec<Value> {
        let mut frontier = Vec::new();
        for value in self.values_from(first).filter(|value| !sizes.contains_key(value)) {
            self.function.for_each_operand(self.function.node(value), |operand| {
                let is_worthwhile = sizes.get(&operand).is_some_and(|&size| size > 2 * LOOKUP);
                frontier.extend(
                    (is_worthwhile && self.function.type_of(operand) != Type::Truth).then_some(operand),
                );
            });
        }
        frontier.sort_unstable();
        frontier.dedup();
        frontier
    }

    /// The operations that `frontier` needs in this round and later ones, in order.
    fn needed_for(&self, frontier: &[Value], counters: &[[Value; 3]], sizes: &Sizes) -> Vec<Value> {
        let (mut needed, mut pending) = (std::collections::BTreeSet::new(), frontier.to_vec());
        while let Some(value) = pending.pop() {
            if sizes.contains_key(&value) && needed.insert(value) {
                self.function.for_each_operand(self.function.node(value), |operand| pending.push(operand));
                pending.extend(counters.iter().filter(|[it, ..]| *it == value).map(|&[.., next]| next));
            }
        }
        needed.into_iter().filter(|&value| !self.function.is_pinned(value)).collect()
    }
}

impl Builder {
    /// `value` made again, from other operands.
    fn remake(&self, value: Value, replaced: &FxHashMap<Value, Value>) -> Value {
        let (node, of) = self.graph.borrow().function.nodes[value];
        let operand = |operand| replaced.get(&operand).copied().unwrap_or(operand);
        match node {
            Node::Apply(primitive, operands) => self.apply(primitive, operands.map(operand)),
            Node::Pick { table, index } => {
                let graph = &mut *self.graph.borrow_mut();
                match (*graph.function.node(table), graph.function.constant(operand(index))) {
                    (Node::Table(table), Some(index)) => graph.function.tables[table][index as usize],
                    _ => graph.share(Node::Pick { table, index: operand(index) }, of),
                }
            }
            _ => unreachable!("nothing else follows the round"),
        }
    }

    /// Makes tables for the loop whose round has been built since `start`, if that pays. Building the
    /// round again then gives look-ups by the returned parameter, which must count rounds from 0.
    pub fn tabulate(&self, start: Checkpoint, head: Label, first: &[Value], next: &[Value]) -> Option<Value> {
        let graph = self.graph.borrow();
        let body = graph.statements[start.statements..].iter().map(|(_, statement)| statement);
        let rounds = most_rounds(&graph.function, head, [first, next], body)?;
        let (counters, sizes) = graph.counters(head, first, next);
        let frontier = graph.frontier(counters.first()?[0], &sizes);
        let needed = graph.needed_for(&frontier, &counters, &sizes);
        if needed.len() <= LOOKUP * (frontier.len() + 2) || needed.len() * rounds > MOST_OPERATIONS {
            return None;
        }
        drop(graph);

        let mut columns = vec![Vec::with_capacity(rounds); frontier.len()];
        let mut current: FxHashMap<Value, Value> =
            counters.iter().map(|&[it, first, _]| (it, first)).collect();
        for _ in 0..rounds {
            needed.iter().for_each(|&value| _ = current.insert(value, self.remake(value, &current)));
            columns.iter_mut().zip(&frontier).for_each(|(column, value)| column.push(current[value]));
            let stepped: Vec<_> = counters
                .iter()
                .map(|&[it, _, next]| (it, current.get(&next).copied().unwrap_or(next)))
                .collect();
            current.extend(stepped);
        }

        let (round, mut replaced) = (self.parameter(head, Type::Int), FxHashMap::default());
        // The loop ends before the bound matters, but safety should not rest on that.
        let index = self.apply(Primitive::UintMin, [round, self.int(rounds as i32 - 1), round]);
        for value in needed {
            let mut remade = self.remake(value, &replaced);
            if let Ok(column) = frontier.binary_search(&value) {
                let (looked_up, mut graph) =
                    (self.pick(&columns[column], index, 1)[0], self.graph.borrow_mut());
                // Remaking can simplify to a value that has uses of its own elsewhere.
                if graph.facts(remade).pin > counters[0][0].as_u32() && !graph.function.is_pinned(remade) {
                    let node = *graph.function.node(remade);
                    graph.shared.insert(node, looked_up);
                    remade = looked_up;
                }
            }
            replaced.insert(value, remade);
        }
        Some(round)
    }
}

//! Puts a loop's values that depend only on the iteration and the frame in tables, such as where each
//! of a hundred particles is. They are then computed once a frame, and pixels only look them up.
//!
//! ```text
//! loop l0(i) = (0) {                   t = table f(0), f(1), f(2)
//!     jump out if i == 3               loop l0(i, n) = (0, 0) {
//!     use f(i)                 =>          jump out if i == 3
//!     jump l0(i + 1)                       use t[n]
//! }                                        jump l0(i + 1, n + 1)
//!                                      }
//! ```
//!
//! An *induction variable* is a parameter whose first value is the same for the whole frame, and whose
//! next value depends only on the frame and the loop's induction variables. A *derived* value is a
//! function of those and the frame.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tetra_runtime::Primitive::{IntAdd, UintMin};

use crate::compiler::ir::{
    Edge, Function, Label, LiveValues, Node, Rewriter, Statement, Type, Value, most_iterations, rewrite,
};

/// A look-up costs about as much as this many operations.
const LOOKUP: usize = 3;

/// The most operations that one loop may add to the per-frame code.
const MOST_OPERATIONS: usize = 12_000;

/// A loop that shifts a long vector along loses only one candidate each time that they are checked.
const MOST_CHECKS: usize = 16;

#[derive(Clone, Copy, Default, PartialEq)]
enum Dependence {
    Frame,
    /// On this loop's induction variables, through about this many operations.
    Derived(Label, usize),
    #[default]
    Other,
}

type Dependences = SecondaryMap<Value, Dependence>;

#[derive(Clone, Copy)]
struct Induction {
    parameter: Value,
    first: Value,
    next: Value,
}

/// A loop with a known bound on its iterations.
struct Loop {
    /// The edges that enter it and repeat it.
    edges: [Edge; 2],
    iterations: usize,
    inductions: Vec<Induction>,
    /// The derived values that get a table.
    columns: BTreeSet<Value>,
}

pub(super) fn run(function: &Function) -> Option<Function> {
    let mut loops = counted_loops(function);
    if loops.is_empty() {
        return None;
    }
    let live = LiveValues::new(function);
    let dependences = find_inductions(function, &live, &mut loops);
    for user in live.iter().filter(|&user| dependences[user] == Dependence::Other) {
        function.for_each_operand(function.node(user), |operand| {
            if let Dependence::Derived(head, operations) = dependences[operand]
                && operations > 2 * LOOKUP
                && function.type_of(operand).is_word()
                && let Some(found) = loops.get_mut(&head)
            {
                found.columns.insert(operand);
            }
        });
    }
    let mut plans = FxHashMap::default();
    for (&head, found) in &loops {
        let work = found.work(function, &dependences);
        if work.len() > LOOKUP * (found.columns.len() + 2) && work.len() * found.iterations <= MOST_OPERATIONS
        {
            plans.insert(head, (found, work));
        }
    }
    if plans.is_empty() {
        return None;
    }
    let mut lookups = FxHashMap::default();
    Some(rewrite(function, &live, |rewriter, value| {
        let Dependence::Derived(head, _) = dependences[value] else { return None };
        if let Some((found, work)) = plans.remove(&head) {
            lookups.extend(found.tabulate(rewriter, head, &work));
        }
        lookups.get(&value).copied()
    }))
}

/// Every parameter starts as a candidate for an induction variable.
fn counted_loops(function: &Function) -> BTreeMap<Label, Loop> {
    let counted = |statement: &Statement| {
        let (head, [first, next]) = function.loop_arguments(statement)?;
        let edges = [statement.edge()?, statement.body().last()?.edge()?];
        let parameters = function.parameters[head].iter().enumerate();
        let inductions = parameters
            .map(|(i, &parameter)| Induction { parameter, first: first[i], next: next[i] })
            .collect();
        let iterations = most_iterations(function, statement)?;
        Some((head, Loop { edges, iterations, inductions, columns: BTreeSet::new() }))
    };
    function.statements().filter_map(counted).collect()
}

fn dependence(function: &Function, dependences: &Dependences, value: Value) -> Dependence {
    use Dependence::*;
    let node = function.node(value);
    let mut found = if matches!(node, Node::PixelInput(_)) { Other } else { Frame };
    function.for_each_operand(node, |operand| {
        found = match (found, dependences[operand]) {
            (one, Frame) | (Frame, one) => one,
            (Derived(head, a), Derived(other, b)) if head == other => Derived(head, a.saturating_add(b)),
            _ => Other,
        };
    });
    match (found, node) {
        (Derived(head, size), Node::Apply(..) | Node::Pick { .. }) => Derived(head, size.saturating_add(1)),
        (Derived(..), _) => Other,
        _ => found,
    }
}

/// Drops candidates until the rest are induction variables, and says what each value then depends on.
fn find_inductions(function: &Function, live: &LiveValues, loops: &mut BTreeMap<Label, Loop>) -> Dependences {
    let mut dependences = Dependences::with_capacity(function.nodes.len());
    let mut undecided: Vec<Value> = live.iter().filter(|&value| !function.is_pinned(value)).collect();
    for (&head, found) in loops.iter() {
        found.inductions.iter().for_each(|it| dependences[it.parameter] = Dependence::Derived(head, 0));
    }
    for check in 0.. {
        for &value in &undecided {
            dependences[value] = dependence(function, &dependences, value);
        }
        undecided.retain(|&value| matches!(dependences[value], Dependence::Derived(..)));
        let mut dropped = Vec::new();
        for (&head, found) in loops.iter_mut() {
            let holds = |it: &Induction| {
                let follows = match dependences[it.next] {
                    Dependence::Derived(other, _) => other == head,
                    other => other == Dependence::Frame,
                };
                follows && dependences[it.first] == Dependence::Frame
            };
            let gives_up = check == MOST_CHECKS && !found.inductions.iter().all(holds);
            dropped.extend(found.inductions.extract_if(.., |it| gives_up || !holds(it)));
        }
        if dropped.is_empty() {
            break;
        }
        dropped.iter().for_each(|it| dependences[it.parameter] = Dependence::Other);
    }
    dependences
}

impl Loop {
    /// The operations that the columns need in this iteration and for later ones, operands first.
    fn work(&self, function: &Function, dependences: &Dependences) -> Vec<Value> {
        let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(self.columns.iter().copied()));
        while let Some(value) = pending.pop() {
            if matches!(dependences[value], Dependence::Derived(..)) && needed.insert(value) {
                function.for_each_operand(function.node(value), |operand| pending.push(operand));
                if function.is_pinned(value) {
                    pending
                        .extend(self.inductions.iter().filter(|it| it.parameter == value).map(|it| it.next));
                }
            }
        }
        needed.into_iter().filter(|&value| !function.is_pinned(value)).collect()
    }

    /// Does `work` for each iteration, and gives each column's look-up.
    fn tabulate(&self, rewriter: &mut Rewriter, head: Label, work: &[Value]) -> Vec<(Value, Value)> {
        let mut tables = vec![Vec::with_capacity(self.iterations); self.columns.len()];
        let mut current: FxHashMap<Value, Value> =
            self.inductions.iter().map(|it| (it.parameter, rewriter.value(it.first))).collect();
        for _ in 0..self.iterations {
            let now = |current: &FxHashMap<_, _>, rewriter: &mut Rewriter, old| {
                current.get(&old).copied().unwrap_or_else(|| rewriter.value(old))
            };
            for &value in work {
                let copy = rewriter.copy_with(value, |rewriter, operand| now(&current, rewriter, operand));
                current.insert(value, copy);
            }
            tables.iter_mut().zip(&self.columns).for_each(|(table, column)| table.push(current[column]));
            let stepped: Vec<_> =
                self.inductions.iter().map(|it| (it.parameter, now(&current, rewriter, it.next))).collect();
            current.extend(stepped);
        }

        let new = &mut rewriter.new;
        let [zero, one, last] = [0, 1, self.iterations as u32 - 1].map(|word| new.new_word(word));
        let iteration = new.parameter(head, Type::Int);
        // The loop ends before the bound matters, but safety should not rest on that.
        let (index, next) = (new.binary(UintMin, iteration, last), new.binary(IntAdd, iteration, one));
        let look_up = |elements: Vec<Value>| {
            let table = new.table(&elements);
            new.make(Node::Pick { table, index })
        };
        let lookups = self.columns.iter().copied().zip(tables.into_iter().map(look_up)).collect();
        rewriter.add_argument(self.edges[0], zero);
        rewriter.add_argument(self.edges[1], next);
        lookups
    }
}

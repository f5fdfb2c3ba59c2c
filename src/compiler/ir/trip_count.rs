//! Loops that a counter is certain to end.

use tetra_runtime::Bits;

use super::{Function, Label, Node, Statement, Value};

/// How many iterations are followed before giving up.
const MOST_ITERATIONS: usize = 2048;

/// How deep an expression is followed.
const DEEPEST: usize = 5;

/// What an expression depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dependence {
    Nothing,
    /// Just the loop's parameter at this position.
    Counter(usize),
    Other,
}

fn dependence(function: &Function, head: Label, value: Value, depth: usize) -> Dependence {
    match *function.node(value) {
        Node::Constant(..) => Dependence::Nothing,
        Node::Parameter(label, position) if label == head => Dependence::Counter(position as usize),
        Node::Apply(primitive, operands) if depth > 0 => {
            let mut found = Dependence::Nothing;
            for &operand in &operands[..primitive.arity()] {
                match dependence(function, head, operand, depth - 1) {
                    Dependence::Nothing => {}
                    other if found == Dependence::Nothing || found == other => found = other,
                    _ => return Dependence::Other,
                }
            }
            found
        }
        _ => Dependence::Other,
    }
}

/// The value of something that depends only on a counter.
fn evaluate(function: &Function, value: Value, counter: Bits) -> Bits {
    match *function.node(value) {
        Node::Constant(_, bits) => bits,
        Node::Apply(primitive, operands) => primitive.evaluate(std::array::from_fn(|i| {
            if i < primitive.arity() { evaluate(function, operands[i], counter) } else { 0 }
        })),
        _ => counter,
    }
}

/// How many iterations are complete when `exit` first holds, if one constant counter settles that.
fn iterations_before(
    function: &Function,
    head: Label,
    [first, next]: [&[Value]; 2],
    exit: Value,
) -> Option<usize> {
    let counter @ Dependence::Counter(position) = dependence(function, head, exit, DEEPEST) else {
        return None;
    };
    if dependence(function, head, next[position], DEEPEST) != counter {
        return None;
    }
    let mut count = function.constant(first[position])?;
    for iteration in 0..MOST_ITERATIONS {
        if evaluate(function, exit, count) != 0 {
            return Some(iteration);
        }
        count = evaluate(function, next[position], count);
    }
    None
}

/// The most times that a loop can begin an iteration, if a constant counter settles that.
pub(crate) fn most_iterations(function: &Function, statement: &Statement) -> Option<usize> {
    let (head, arguments) = function.loop_arguments(statement)?;
    let bounds = statement.body().iter().filter_map(|statement| match *statement {
        Statement::Jump { condition, .. } => iterations_before(function, head, arguments, condition),
        _ => None,
    });
    Some(bounds.min()? + 1)
}

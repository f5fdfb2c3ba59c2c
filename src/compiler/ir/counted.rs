//! Loops that a counter is certain to end.

use tetra_runtime::Bits;

use super::{Function, Label, Node, Statement, Value};

/// How many rounds are followed before giving up.
const MOST_ROUNDS: usize = 2048;

/// How deep an expression is followed.
const DEEPEST: usize = 5;

/// The one parameter of `head` that `value` is a function of. The outer `None` means that it is not.
fn counter(function: &Function, head: Label, value: Value, depth: usize) -> Option<Option<u32>> {
    match *function.node(value) {
        Node::Constant(..) => Some(None),
        Node::Parameter(label, position) if label == head => Some(Some(position)),
        Node::Apply(primitive, operands) if depth > 0 => {
            operands[..primitive.arity()].iter().try_fold(None, |found, &operand| {
                let other = counter(function, head, operand, depth - 1)?;
                (found.is_none() || other.is_none() || found == other).then_some(found.or(other))
            })
        }
        _ => None,
    }
}

/// The value of something that [`counter`] accepts.
fn evaluate(function: &Function, value: Value, counter: Bits) -> Bits {
    match *function.node(value) {
        Node::Constant(_, bits) => bits,
        Node::Apply(primitive, operands) => primitive.evaluate(std::array::from_fn(|i| {
            if i < primitive.arity() { evaluate(function, operands[i], counter) } else { 0 }
        })),
        _ => counter,
    }
}

/// The most times that a loop can begin a round, if a constant counter settles that. `first` and
/// `next` are the arguments of its head, and `body` is its own statements.
pub(crate) fn most_rounds<'a>(
    function: &Function,
    head: Label,
    [first, next]: [&[Value]; 2],
    body: impl IntoIterator<Item = &'a Statement>,
) -> Option<usize> {
    let rounds = body.into_iter().filter_map(|statement| {
        let Statement::Jump { condition, .. } = *statement else { return None };
        let position = counter(function, head, condition, DEEPEST)??;
        let (first, next) = (first[position as usize], next[position as usize]);
        counter(function, head, next, DEEPEST).filter(|&other| other == Some(position))?;
        let counts =
            std::iter::successors(function.constant(first), |&count| Some(evaluate(function, next, count)));
        counts.take(MOST_ROUNDS).position(|count| evaluate(function, condition, count) != 0)
    });
    Some(rounds.min()? + 1)
}

//! Drops the tests, clamps and `abs` that a value's [`Range`] makes needless.
//!
//! A range follows from operands alone, never from a branch, so it holds in masked-out lanes too.
//! Integer operations are left alone, and with them the clamps of indices.
//!
//! Lifting has already dropped the simplest NaN tests, by `Dag::is_never_nan`.

use cranelift_entity::SecondaryMap;
use tetra_runtime::Primitive;

use super::range::Range;
use crate::compiler::ir::{Function, LiveValues, Node, Type, Value, rewrite};

#[derive(Clone, Copy)]
enum Replacement {
    Truth(bool),
    Operand(Value),
}

pub(super) fn run(function: &Function) -> Option<Function> {
    let live = LiveValues::new(function);
    let mut ranges = SecondaryMap::with_default(Range::ANY);
    ranges.resize(function.nodes.len());
    let mut replacements = SecondaryMap::<Value, Option<Replacement>>::new();
    for value in live.iter() {
        let (primitive, operands) = match *function.node(value) {
            Node::Apply(primitive, operands) => (primitive, operands),
            Node::When(operands) => (Primitive::Select, operands),
            Node::Constant(_, bits) => {
                ranges[value] = Range::exactly(bits);
                continue;
            }
            Node::PixelInput(_) => {
                ranges[value] = Range::NOT_NAN;
                continue;
            }
            _ => continue,
        };
        let known = operands.map(|operand| ranges[operand]);
        ranges[value] = Range::of(primitive, known, operands[0] == operands[1]);
        if let Some(kept) = Range::kept_operand(primitive, known) {
            replacements[value] = Some(Replacement::Operand(operands[kept]));
        } else if function.type_of(value) == Type::Bool
            && let Some(truth) = ranges[value].truth()
        {
            replacements[value] = Some(Replacement::Truth(truth));
        }
    }
    replacements.values().any(Option::is_some).then(|| {
        rewrite(function, &live, |rewriter, value| {
            Some(match replacements[value]? {
                Replacement::Truth(truth) => rewriter.new.truth(truth),
                Replacement::Operand(operand) => rewriter.value(operand),
            })
        })
    })
}

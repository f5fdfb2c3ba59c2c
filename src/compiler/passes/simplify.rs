//! Drops dead values and parameters, applies the algebraic rules to the rest, and drops the tests, clamps and
//! `abs` that a value's [`Range`] makes needless.
//!
//! Lifting leaves behind every attempt that it took back, so later stages go much faster after this.
//!
//! A range follows from operands alone, never from a branch, so it holds in masked-out lanes too.
//! Integer operations are left alone, and with them the clamps of indices.

use cranelift_entity::SecondaryMap;
use tetra_runtime::Primitive;

use super::range::Range;
use crate::compiler::ir::{Function, LiveValues, Node, Type, rewrite};

pub(super) fn run(function: &Function) -> Option<Function> {
    let mut ranges = SecondaryMap::with_default(Range::ANY);
    ranges.resize(function.nodes.len());
    Some(rewrite(function, &LiveValues::new(function), |rewriter, value| {
        let (primitive, operands) = match *function.node(value) {
            Node::Apply(primitive, operands) => (primitive, operands),
            Node::When(operands) => (Primitive::Select, operands),
            Node::Constant(_, bits) => {
                ranges[value] = Range::exactly(bits);
                return None;
            }
            Node::PixelInput(_) => {
                ranges[value] = Range::NOT_NAN;
                return None;
            }
            _ => return None,
        };
        let known = operands.map(|operand| ranges[operand]);
        ranges[value] = Range::of(primitive, known, operands[0] == operands[1]);
        if let Some(kept) = Range::kept_operand(primitive, known) {
            return Some(rewriter.value(operands[kept]));
        }
        let truth = ranges[value].truth().filter(|_| function.type_of(value) == Type::Bool)?;
        Some(rewriter.new.truth(truth))
    }))
}

//! What one run of each Tetra instruction costs a pixel, in compiled code.
//!
//! A value is charged to the first instruction that needs it, so shared work counts once. What is folded, dead
//! or done once a frame is free. An instruction that was inlined or unrolled gets the mean of its copies.

use cranelift_entity::EntitySet;
use tetra_runtime::Primitive;

use crate::compiler::ir::Node;
use crate::compiler::pipeline::{lifted, on_large_stack, scheduled};
use crate::compiler::schedule::Hoisting;
use crate::compiler::trace::Trace;
use crate::program::diagnostic::Error;
use crate::program::link::Unit;

/// In vector additions, going by the throughput of x86 cores.
fn weight(node: &Node) -> u32 {
    use Primitive::{Ceil, Div, Floor, IntMul, Round, Sqrt, Trunc};
    match node {
        Node::Apply(Div | Sqrt, _) => 10,
        Node::Apply(Floor | Ceil | Trunc | Round | IntMul, _) | Node::Neighbour { .. } => 2,
        Node::Apply(..) | Node::When(_) => 1,
        Node::Fetch { .. } | Node::Pick { .. } => 12,
        Node::Texel { .. } => 32,
        _ => 0,
    }
}

/// By instruction. In code that the JIT leaves to the interpreter, they all cost the same.
pub(crate) fn instruction_costs(unit: &Unit) -> Vec<f32> {
    on_large_stack(|| compiled_costs(unit)).unwrap_or_else(|_| vec![1.0; unit.code.instructions.len()])
}

fn compiled_costs(unit: &Unit) -> Result<Vec<f32>, Error> {
    let trace = &mut Trace::default();
    let function = lifted(unit, true, trace)?.function;
    let schedule = scheduled(unit, &function, Hoisting::Full, trace)?;
    let (mut sums, mut charged) = (vec![(0, 0); unit.code.instructions.len()], EntitySet::new());
    for copy in function.origins.chunk_by(|a, b| a.0 == b.0) {
        let (total, copies) = &mut sums[copy[0].0];
        *copies += 1;
        let mut pending = Vec::from_iter(copy.iter().map(|&(_, value)| value));
        while let Some(value) = pending.pop() {
            if schedule.main.values.contains_key(&value) && charged.insert(value) {
                *total += weight(function.node(value));
                function.for_each_operand(function.node(value), |operand| pending.push(operand));
            }
        }
    }
    Ok(sums.into_iter().map(|(total, copies)| total as f32 / copies.max(1) as f32).collect())
}

//! Which names can reach a variable of another frame.
//!
//! The rest are private: each function assigns one before it reads it, so they behave as plain locals.

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;

use super::body::{Body, Budget};
use super::graph::PassGraph;
use super::liveness::Rules;
use crate::program::link::Builtin;
use crate::program::{Name, Opcode};

pub(super) struct Sharing {
    pub shared: FixedBitSet,
    /// The shared names that some function assigns, and so any call may change.
    pub clobbered: FixedBitSet,
}

impl Sharing {
    pub fn new(body: &Body, graph: &PassGraph, budget: &mut Budget) -> Option<Self> {
        let (code, rules) = (&*body.code, Rules::operands(body));
        let live_in = rules.solve(body, graph, budget)?;
        let empty = || FixedBitSet::with_capacity(code.names.len());
        let (mut shared, mut in_root, mut in_functions, mut assigned) = (empty(), empty(), empty(), empty());

        let entries = graph.blocks.iter().filter_map(|block| block.callee).chain(graph.main).chain([0]);
        entries.for_each(|entry| shared.union_with(&live_in[entry]));
        let implied = ["retval", "arg0", "fragCoord"].into_iter().filter_map(|name| code.find_name(name));
        shared.extend(implied.chain(code.uniforms.iter().map(|uniform| uniform.name)).map(Name::index));
        shared.extend(Builtin::named_in(code, body.kind).into_iter().map(|(name, _)| name.index()));

        for (number, block) in graph.blocks.iter().enumerate() {
            let mut live = rules.live_out(graph, number, &live_in);
            for index in block.instructions.clone().rev() {
                let instruction = &code.instructions[index];
                let target = instruction.target.map(|target| target.name.index());
                match instruction.opcode {
                    Opcode::PopFrame => shared.union_with(&live),
                    Opcode::Ldc => shared.extend(target),
                    _ => {}
                }
                if block.in_root {
                    in_root.extend(instruction.names().map(Name::index));
                }
                if block.in_function {
                    in_functions.extend(instruction.names().map(Name::index));
                    assigned.extend(target);
                }
                rules.step_back(body, index, &mut live);
            }
        }
        // Once a name is global, a function's write goes to the nearest variable instead of making its own.
        shared.union_with(&(&in_root & &in_functions));
        Some(Self { clobbered: &shared & &assigned, shared })
    }
}

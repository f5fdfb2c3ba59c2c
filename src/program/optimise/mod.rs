//! The bytecode optimiser: a [`Program`] goes in, and a shorter one with the same output and errors comes out.
//!
//! A round finds which names [cross frames](sharing) and [what is known](analysis) of each variable, then
//! [propagates](propagate) that forward, [prunes](prune) backward and tidies the [jumps].

mod analysis;
mod body;
mod facts;
mod graph;
mod jumps;
mod liveness;
mod partial;
mod propagate;
mod prune;
mod sharing;

use body::{Body, Budget};
use graph::PassGraph;
use sharing::Sharing;

use crate::program::Program;

/// Each round makes room for the next, and few programs still change after this many.
const ROUNDS: usize = 8;

impl Program {
    /// A program with fewer instructions, and the same output, pixels and errors.
    ///
    /// It may take fewer steps. [`Options::globals`](crate::Options::globals) must set only names that the program
    /// can read before it assigns them, and leave a shader's inputs their kind and length.
    #[must_use]
    pub fn optimised(&self) -> Program {
        let mut program = self.clone();
        for pass in &mut program.passes {
            let (mut body, mut budget) = (Body::new(&mut pass.code, pass.kind), Budget::default());
            for _ in 0..ROUNDS {
                let before = body.code.instructions.clone();
                // With its budget spent, a round leaves the variables alone.
                _ = optimise_variables(&mut body, &mut budget);
                jumps::tidy(&mut body);
                if body.code.instructions == before {
                    break;
                }
            }
        }
        // An unreachable `print` may be all that kept this from being taken for a shader.
        if program.is_shader() == self.is_shader() { program } else { self.clone() }
    }
}

fn optimise_variables(body: &mut Body, budget: &mut Budget) -> Option<()> {
    let graph = PassGraph::new(body.code);
    let sharing = Sharing::new(body, &graph, budget)?;
    let live = liveness::Rules::needed(body, &sharing).solve(body, &graph, budget)?;
    let facts = analysis::run(body, &graph, &sharing, &live, budget)?;
    propagate::run(body, &graph, &sharing, facts);
    prune::run(body, &graph, &sharing, budget)
}

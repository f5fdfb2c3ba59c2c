//! Computes a value once for a group of warps that are bound to agree on it.
//!
//! An *election* leaves only a few warps active, at least one from each [`Group`](super::Group). They run
//! some straight code for everyone, and leave its results in their group's memory. Then all rejoin.
//!
//! ```text
//!                             elect grid
//! v1 = mul x, 0.5             c1 = mul x, 0.5        once for each column of warps
//! v2 = sqrt y         =>      r2 = sqrt y            once for each row
//! v3 = add v1, v2             rejoin
//!                             v3 = add c1, r2
//! ```
//!
//! Only instructions that depend on nothing but their operands move into an election.

pub(super) mod grid;
pub(super) mod lattice;

use std::ops::Range;

use super::{Instruction, Kernel};

/// The positions of each run of straight code that is not in an election. A control instruction follows each.
fn runs(kernel: &Kernel) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for (position, instruction) in kernel.instructions.iter().enumerate().filter(|(_, it)| it.is_control()) {
        if !matches!(instruction, Instruction::Rejoin) {
            runs.push(start..position);
        }
        start = position + 1;
    }
    runs
}

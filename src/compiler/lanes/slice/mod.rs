//! Makes the code for one warp serve a block of many, by running them in turn a slice at a time.
//!
//! Copying each instruction for many vectors hides latency, but the code outgrows the CPU's caches, the
//! values outgrow its registers, and the whole block waits for its slowest lane. Instead, straight code
//! is cut into short *slices*, and each is a loop over the warps. One warp's turn does not depend on
//! the last one's, so the CPU overlaps them.
//!
//! ```text
//!                                 slice {
//! v1 = sqrt v0                        v1 = sqrt private[0]
//! v2 = lt v1, 1.0                     write private[16], v1
//! if none v2 jump l0      =>          v2 = lt v1, 1.0
//! ...                             } suspend q0 if none v2
//!                                 if idle jump l0
//!                                 ...
//! l0:                         l0: resume q0
//! ```
//!
//! - Each warp takes just the path that it would take alone. One that jumps ahead is suspended, and
//!   costs nothing until the others reach its label.
//! - A varying value that outlives its slice is kept in the warp's private memory.
//! - What all warps share is computed once, between slices. The active warps have all taken the same
//!   number of iterations of each loop around them, so they agree on it.

mod coalesce;
mod copies;
mod cuts;
mod queues;
mod slots;

use super::Kernel;
use crate::compiler::target::Target;

pub(super) fn run(kernel: &mut Kernel, target: &Target) {
    if kernel.shape.warps > 1 {
        copies::replace_parameters(kernel);
        queues::sink_branches(kernel);
        cuts::cut(kernel, target);
        slots::assign(kernel);
        queues::suspend_and_resume(kernel);
    }
}

//! The passes over the IR. None changes a bit of any result.
//!
//! A pass is a file here, a row in [`ALL`], and text tests in `tests/compiler/passes/NAME.txt`.

mod range;
mod simplify;
mod tabulate;

use super::ir::Function;

/// Gives the new function, or `None` if it found nothing to change.
pub(super) type Pass = fn(&Function) -> Option<Function>;

/// Each pass and its name, in the order in which they run.
pub(super) const ALL: &[(&str, Pass)] = &[("simplify", simplify::run), ("tabulate", tabulate::run)];

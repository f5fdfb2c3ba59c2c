//! Drops dead values and parameters, and applies the algebraic rules to the rest.
//!
//! Lifting leaves behind every attempt that it took back, so later stages go much faster after this.

use crate::compiler::ir::{Function, LiveValues, rewrite};

pub(super) fn run(function: &Function) -> Option<Function> {
    Some(rewrite(function, &LiveValues::new(function), |_, _| None))
}

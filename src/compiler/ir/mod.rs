//! Scalar SSA with structured control flow, and the builder that optimises it as it is made.
//!
//! Pure values float: they stand in no block, equal ones are the same [`Value`], and a later stage
//! decides where each is computed. Only control flow and effects are [`Statement`]s.

mod builder;
mod control;
mod counted;
mod function;
mod simplify;
mod tabulate;

pub(crate) use builder::Builder;
pub(crate) use control::{Checkpoint, Join};
pub(crate) use counted::most_rounds;
pub(crate) use function::{Array, Edge, Function, Label, Node, Statement, Table, Type, Value};

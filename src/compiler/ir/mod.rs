//! The IR: scalar SSA with structured control flow. docs/ir.md is its reference.
//!
//! Pure values float: they stand in no block, equal ones are the same [`Value`], and
//! [scheduling](super::schedule) decides where each is computed. Only control flow and effects are
//! [`Statement`]s. Lifting makes a function with a [`Builder`], and passes remake it with [`rewrite`].

mod builder;
mod control;
mod dag;
mod function;
mod liveness;
#[cfg(test)]
mod parse;
mod print;
mod rewrite;
mod simplify;
mod trip_count;
mod verify;

pub(crate) use builder::Builder;
pub(crate) use control::{Checkpoint, Join};
pub(crate) use dag::Dag;
pub(crate) use function::{Array, Edge, Function, Label, Node, Statement, Table, Type, Value};
pub(crate) use liveness::LiveValues;
pub(crate) use rewrite::{Rewriter, rewrite};
pub(crate) use trip_count::most_iterations;

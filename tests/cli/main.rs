//! The `tetra` binary, run as a user runs it.

mod commands;
mod failures;
mod pictures;
#[cfg(unix)]
mod resuming;
mod shards;
mod support;
mod video;

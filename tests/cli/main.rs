//! The `tetra` binary, run as a user runs it.

mod commands;
mod failures;
#[cfg(unix)]
mod manual;
mod pictures;
#[cfg(unix)]
mod resuming;
mod shards;
mod support;
mod video;

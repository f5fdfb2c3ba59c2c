//! The `tetra` binary, run as a user runs it.

#[cfg(unix)]
mod checkpoints;
mod commands;
mod failures;
mod fallbacks;
mod filters;
mod hosts;
mod identity;
#[cfg(unix)]
mod locks;
#[cfg(unix)]
mod manual;
mod old_parts;
mod pictures;
#[cfg(unix)]
mod random_runs;
#[cfg(unix)]
mod resuming;
mod shards;
mod sound;
#[cfg(unix)]
mod stalling;
mod support;
mod video;

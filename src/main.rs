//! The `tetra` command, a thin layer over the library's public API.

mod batch;
mod cli;
mod terminal;
#[cfg(feature = "view")]
mod viewer;

use std::process::ExitCode;

fn main() -> ExitCode {
    cli::command(std::env::args_os().collect()).into()
}

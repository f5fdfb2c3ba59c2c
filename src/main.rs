//! The `tetra` command, a thin layer over the library's public API.

mod batch;
mod cli;
mod terminal;
#[cfg(feature = "view")]
mod viewer;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match cli::Arguments::parse().command.execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            ExitCode::from(failure.status())
        }
    }
}

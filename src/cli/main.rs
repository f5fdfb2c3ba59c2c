//! The `tetra` command, a thin layer over the library's public API.

mod arguments;
mod batch;
mod commands;
mod encode;
mod failure;
mod interrupt;
mod options;
mod output;
mod stats;
mod terminal;
#[cfg(feature = "view")]
mod view;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match arguments::Arguments::parse().command.execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            ExitCode::from(failure.status())
        }
    }
}

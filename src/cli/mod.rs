//! Arguments in, messages out.

mod arguments;
mod commands;
pub mod options;

use std::ffi::OsString;

use clap::Parser;

/// Runs the `tetra` command, and gives its exit status. The first argument is its name.
///
/// It takes the process for its own: it handles Ctrl-C, and exits after `--help` or a wrong option.
pub fn command(arguments: Vec<OsString>) -> u8 {
    match arguments::Arguments::parse_from(arguments).command.execute() {
        Ok(()) => 0,
        Err(failure) => {
            failure.report();
            failure.status()
        }
    }
}

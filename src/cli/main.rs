//! The `tetra` command.

fn main() {}

//! `tetra_vm._native`: the library's types, as thinly as they can be wrapped.
//!
//! The package's Python half checks arguments and has the interface that users see. `_native.pyi` describes this
//! half to it. Anything that takes time goes through [`work`], which releases the GIL, heeds Ctrl-C and stops panics.

mod error;
mod options;
mod program;
mod renderer;
mod run;
mod sound;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        options::{Pool, backends},
        program::{Events, Program, media_info},
        renderer::Renderer,
        run::Runner,
        sound::Soundtrack,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const LARGEST_SIDE: u32 = tetra::Frame::LARGEST_SIDE;
    #[pymodule_export]
    const LAST_FRAME: u32 = tetra::Frame::LAST_NUMBER;
    #[pymodule_export]
    const MOST_SAMPLES: u32 = tetra::Options::MOST_SAMPLES;
    #[pymodule_export]
    const MOST_THREADS: usize = tetra::Options::MOST_THREADS;

    /// Runs the `tetra` command, and gives its exit status.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tetra::command(arguments))
    }
}

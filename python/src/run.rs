//! Programs that print.

use std::io::{self, Write};

use pyo3::prelude::*;
use tetra::Console;

use crate::options::Running;
use crate::program::Program;
use crate::{error, work};

const MOST_OUTPUT: usize = 256 << 20;

/// Output kept in memory, which a program that prints for ever must not fill.
#[derive(Default)]
pub struct Capture(Vec<u8>);

impl Capture {
    pub fn into_text(self) -> String {
        String::from_utf8_lossy(&self.0).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.len() {
            ..=MOST_OUTPUT => self.0.write(bytes),
            _ => Err(io::Error::other(format!("at most {} MiB of it can be kept", MOST_OUTPUT >> 20))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[pyclass(module = "tetra_vm._native")]
pub struct Runner(tetra::Runner);

#[pymethods]
impl Runner {
    #[new]
    fn new(py: Python, program: &Program, running: Running) -> PyResult<Self> {
        work::bounded(py, || {
            let mut options = running.options()?;
            // Only code that counts its steps can be interrupted.
            options.max_steps = Some(options.max_steps.unwrap_or(u64::MAX).min(i64::MAX as u64));
            tetra::Runner::new(&program.0, &options).map(Self)
        })
    }

    fn fallback(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        error::to_optional(py, self.0.fallback())
    }

    /// What it printed, and the error that ended it.
    fn run(&self, py: Python, input: &str) -> PyResult<(String, Option<Py<PyAny>>)> {
        let mut printed = Capture::default();
        let failure = work::interruptible(py, &self.0.progress(), || {
            Ok(self.0.run(&mut Console::new(&mut input.as_bytes(), &mut printed)).err())
        })?;
        Ok((printed.into_text(), error::to_optional(py, failure.as_ref())?))
    }
}

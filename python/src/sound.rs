//! A program's sound.

use numpy::PyReadwriteArray2;
use pyo3::prelude::*;

use crate::options::Running;
use crate::program::Program;
use crate::{error, work};

#[pyclass(module = "tetra_vm._native")]
pub struct Soundtrack(tetra::Soundtrack);

#[pymethods]
impl Soundtrack {
    /// `None` if nothing makes sound.
    #[staticmethod]
    fn open(py: Python, program: &Program, running: Running) -> PyResult<Option<Self>> {
        Ok(work::bounded(py, || tetra::Soundtrack::new(&program.0, &running.options()?))?.map(Self))
    }

    fn rate(&self) -> u32 {
        self.0.rate()
    }

    fn fallback(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        error::to_optional(py, self.0.fallback())
    }

    fn read(&mut self, py: Python, first: i64, mut samples: PyReadwriteArray2<f32>) -> PyResult<()> {
        let samples = samples.as_slice_mut()?.as_chunks_mut().0;
        work::interruptible(py, &self.0.progress(), || self.0.read_float(first, samples))
    }
}

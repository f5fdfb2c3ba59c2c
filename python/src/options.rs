//! How to run or render, from the attributes of `tetra_vm._options.Running`.

use pyo3::prelude::*;
use tetra::{Backend, Engine, Error, Options};

use crate::work;

#[pyclass(frozen, module = "tetra_vm._native")]
pub struct Pool(tetra::Pool);

#[pymethods]
impl Pool {
    #[new]
    fn new(py: Python, threads: Option<usize>) -> PyResult<Self> {
        work::bounded(py, || tetra::Pool::new(threads)).map(Self)
    }
}

#[derive(FromPyObject)]
pub struct Running {
    engine: Option<String>,
    pool: Option<Py<Pool>>,
    samples: u32,
    max_steps: Option<u64>,
    globals: Vec<(String, String)>,
    /// How many blocks the interpreter draws, and the seed that chooses them.
    blocks: Option<(u64, u64)>,
}

impl Running {
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        options.engine = match self.engine.as_deref() {
            None | Some("jit") => Engine::default(),
            Some("interpreter") => Engine::Interpreter,
            Some(backend) => Engine::Jit(backend.parse()?),
        };
        options.pool = self.pool.as_ref().map(|pool| pool.get().0.clone());
        (options.samples, options.max_steps) = (self.samples, self.max_steps);
        options.globals = self.globals.clone();
        options.interpreted_blocks = self.blocks.map(|(blocks, seed)| tetra::BlockSample::new(blocks, seed));
        options.live_uniforms = true;
        Ok(options)
    }
}

/// The JIT's back ends that this CPU has, the fastest last.
#[pyfunction]
pub fn backends() -> Vec<String> {
    Backend::available().iter().map(Backend::to_string).collect()
}

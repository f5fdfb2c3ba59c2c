//! Frames, from and into NumPy's own memory.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use numpy::{PyArray1, PyReadonlyArray1, PyReadwriteArray3};
use pyo3::prelude::*;
use tetra::{BlockSample, Console, Pixels};

use crate::options::Running;
use crate::program::{Events, Program};
use crate::run::Capture;
use crate::{error, work};

/// The attributes of `tetra_vm._frames.Moment`.
#[derive(FromPyObject)]
pub struct Moment {
    size: (u32, u32),
    number: u32,
    time: f64,
    fps: f32,
    mouse: [f32; 4],
    date: Option<[f32; 4]>,
    /// The codes of the keys that are held, were just pressed, and are toggled.
    keys: [Vec<usize>; 3],
    events: Option<Py<Events>>,
    uniforms: BTreeMap<String, Vec<f64>>,
    progress: Option<f32>,
    timeout: Option<f64>,
}

impl Moment {
    fn frame(self) -> tetra::Frame {
        let mut frame = tetra::Frame::new(self.size.0, self.size.1);
        (frame.number, frame.time, frame.exact_time) = (self.number, self.time as f32, Some(self.time));
        (frame.rate, frame.mouse, frame.progress) = (self.fps, self.mouse, self.progress);
        if let Some(start) = self.date {
            frame.set_start_date(start);
        }
        if let Some(events) = self.events {
            events.get().0.apply(&mut frame);
        }
        for (row, codes) in frame.keys.iter_mut().zip(self.keys) {
            codes.into_iter().for_each(|code| row[code % row.len()] = true);
        }
        frame.uniforms.extend(self.uniforms);
        let timeout = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        frame.deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        frame
    }
}

#[derive(FromPyObject)]
enum Numbers<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Floats(PyReadonlyArray1<'py, f32>),
}

/// The attributes of `tetra_vm._channels.Picture`.
#[derive(FromPyObject)]
pub struct Picture<'py> {
    numbers: Numbers<'py>,
    size: [u32; 2],
    layers: u32,
    components: usize,
    stride: usize,
}

#[derive(FromPyObject)]
pub enum Canvas<'py> {
    Bytes(PyReadwriteArray3<'py, u8>),
    Floats(PyReadwriteArray3<'py, f32>),
}

/// A pixel's colour, what it printed, its variables (function, name, value and line), and its error.
type Inspection = ([f32; 4], String, Vec<(String, String, String, u32)>, Option<Py<PyAny>>);

#[pyclass(module = "tetra_vm._native")]
pub struct Renderer {
    inner: tetra::Renderer,
    sample: Option<BlockSample>,
}

#[pymethods]
impl Renderer {
    #[new]
    fn new(py: Python, program: &Program, running: Running) -> PyResult<Self> {
        work::bounded(py, || {
            let options = running.options()?;
            Ok(Self {
                inner: tetra::Renderer::new(&program.0, &options)?,
                sample: options.interpreted_blocks,
            })
        })
    }

    fn clone(&self, py: Python) -> PyResult<Self> {
        Ok(Self { inner: work::bounded(py, || self.inner.try_clone())?, sample: self.sample.clone() })
    }

    /// A renderer of another program, which shares the code of each pass that is the same.
    fn reloaded(&self, py: Python, program: &Program) -> PyResult<Self> {
        let mut other = self.clone(py)?;
        work::bounded(py, || other.inner.reload(&program.0))?;
        Ok(other)
    }

    fn fallback(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        error::to_optional(py, self.inner.fallback())
    }

    /// How many blocks the interpreter has drawn as a sample, and of how many.
    fn sampled(&self) -> Option<(u64, u64)> {
        self.sample.as_ref().map(|sample| (sample.interpreted(), sample.drawn()))
    }

    fn reset(&mut self) {
        self.inner.reset();
    }

    fn set_picture(&mut self, py: Python, name: &str, picture: Picture) -> PyResult<()> {
        let pixels = match &picture.numbers {
            Numbers::Bytes(bytes) => Pixels::bytes(bytes.as_slice()?, picture.size, picture.components),
            Numbers::Floats(floats) => Pixels::floats(floats.as_slice()?, picture.size, picture.components),
        };
        let pixels = pixels.with_stride(picture.stride).with_layers(picture.layers);
        work::bounded(py, || self.inner.set_picture(name, &pixels))
    }

    /// With no canvas, it only runs the buffers. It gives the first error that a pixel raised.
    fn render(
        &mut self,
        py: Python,
        moment: Moment,
        mut canvas: Option<Canvas>,
    ) -> PyResult<Option<Py<PyAny>>> {
        let (bytes, floats) = match &mut canvas {
            Some(Canvas::Bytes(bytes)) => (Some(bytes.as_slice_mut()?), None),
            Some(Canvas::Floats(floats)) => (None, Some(floats.as_slice_mut()?)),
            None => (None, None),
        };
        let (frame, renderer) = (moment.frame(), &mut self.inner);
        let failure = work::interruptible(py, &renderer.progress(), || {
            renderer.begin(&frame)?;
            bytes.map_or(Ok(()), |rgba| renderer.draw(0..frame.height, rgba))?;
            floats.map_or(Ok(()), |rgba| renderer.draw_float(0..frame.height, rgba))?;
            Ok(renderer.pixel_error())
        })?;
        error::to_optional(py, failure.as_ref())
    }

    /// Layers, height and width, and the components.
    fn buffer<'py>(&self, py: Python<'py>, name: &str) -> PyResult<([u32; 3], Bound<'py, PyArray1<f32>>)> {
        let buffer = work::bounded(py, || self.inner.read_buffer(name))?;
        Ok(([buffer.layers, buffer.height, buffer.width], PyArray1::from_vec(py, buffer.rgba)))
    }

    fn inspect(&self, py: Python, x: u32, y: u32) -> PyResult<Inspection> {
        let mut printed = Capture::default();
        let found = work::interruptible(py, &self.inner.progress(), || {
            self.inner.inspect(x, y, &mut Console::new(&mut std::io::empty(), &mut printed))
        })?;
        let variables =
            found.variables.into_iter().map(|it| (it.function, it.name, it.value, it.line)).collect();
        Ok((found.colour, printed.into_text(), variables, error::to_optional(py, found.error.as_ref())?))
    }
}

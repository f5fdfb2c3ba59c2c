//! What is read before anything runs: programs, events, and facts about media.

use std::io;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tetra::{Error, LoadOptions, MediaInfo, Resolver, Resource, UniformKind};

use crate::{error, work};

/// The attributes of `tetra_vm._options.Loading`.
#[derive(FromPyObject)]
pub struct Loading {
    language: Option<String>,
    host: Option<String>,
    defines: Vec<(String, String)>,
    include_folders: Vec<PathBuf>,
    media: Option<PathBuf>,
    resolver: Option<Py<PyAny>>,
    strict: bool,
    channels: [Option<String>; 4],
    textures: Vec<(String, String)>,
    input: Option<PathBuf>,
}

#[derive(FromPyObject)]
enum Answer {
    Bytes(PyBackedBytes),
    File(PathBuf),
}

fn resolver(function: Py<PyAny>) -> Resolver {
    Resolver::new(move |name| {
        let answer = Python::attach(|py| {
            let answer = function.call1(py, (name,)).and_then(|answer| answer.extract(py));
            answer.map_err(|error| io::Error::other(error.to_string()))
        });
        match answer? {
            Some(Answer::Bytes(bytes)) => Ok(Resource::Bytes(bytes[..].into())),
            Some(Answer::File(path)) => Ok(Resource::File(path)),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    })
}

impl Loading {
    fn options(self) -> Result<LoadOptions, Error> {
        let mut options = LoadOptions::default();
        options.language = self.language.map(|name| name.parse()).transpose()?;
        options.host = self.host.map(|name| name.parse()).transpose()?;
        (options.defines, options.include_folders) = (self.defines, self.include_folders);
        (options.media, options.resolver, options.strict) =
            (self.media, self.resolver.map(resolver), self.strict);
        (options.channels, options.textures, options.input) = (self.channels, self.textures, self.input);
        Ok(options)
    }
}

/// The fields of `tetra_vm.Uniform`, and what to say if nothing sets it.
#[derive(IntoPyObject)]
struct Uniform {
    name: String,
    type_name: String,
    kind: &'static str,
    default: Vec<f64>,
    range: Option<[Vec<f64>; 2]>,
    step: Option<f64>,
    is_colour: bool,
    warning: Option<Py<PyAny>>,
}

/// A pass's name, and each channel's number, sampler and input.
type Pass = (String, Vec<(usize, String, Option<String>)>);

#[pyclass(frozen, module = "tetra_vm._native")]
pub struct Program(pub tetra::Program);

#[pymethods]
impl Program {
    /// With no `source`, it reads the file or the folder `name`.
    #[new]
    fn new(py: Python, name: PathBuf, source: Option<&[u8]>, loading: Loading) -> PyResult<Self> {
        let read = || match source {
            Some(source) => tetra::Program::parse(&name.to_string_lossy(), source, &loading.options()?),
            None => tetra::Program::load(&name, &loading.options()?),
        };
        work::bounded(py, read).map(Self)
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<Py<PyAny>>> {
        self.0.warnings().iter().map(|warning| error::to_object(py, warning)).collect()
    }

    fn uniforms(&self, py: Python) -> PyResult<Vec<Uniform>> {
        let describe = |it: tetra::Uniform| {
            let kind = match it.kind {
                UniformKind::Bool => "bool",
                UniformKind::Int | UniformKind::Uint => "int",
                _ => "float",
            };
            let warning = error::to_optional(py, it.warning.as_ref())?;
            let tetra::Uniform { name, type_name, default, range, step, is_colour, .. } = it;
            Ok(Uniform { name, type_name, kind, default, range, step, is_colour, warning })
        };
        self.0.uniforms().into_iter().map(describe).collect()
    }

    fn passes(&self) -> Vec<Pass> {
        let channel = |it: tetra::ChannelInfo| (it.number, it.name, it.input);
        self.0
            .passes()
            .into_iter()
            .map(|it| (it.name, it.channels.into_iter().map(channel).collect()))
            .collect()
    }

    fn host(&self) -> Option<&'static str> {
        self.0.host().map(tetra::Host::name)
    }

    fn is_shader(&self) -> bool {
        self.0.is_shader()
    }

    fn has_buffers(&self) -> bool {
        self.0.has_buffers()
    }

    fn has_sound_pass(&self) -> bool {
        self.0.has_sound_pass()
    }

    fn reads_keyboard(&self) -> bool {
        self.0.reads_keyboard()
    }
}

#[pyclass(frozen, module = "tetra_vm._native")]
pub struct Events(pub tetra::Events);

#[pymethods]
impl Events {
    #[new]
    fn new(py: Python, path: PathBuf) -> PyResult<Self> {
        work::bounded(py, || tetra::Events::load(path)).map(Self)
    }
}

/// Size, frames a second, seconds and the number of pictures.
type Facts = (Option<(u32, u32)>, Option<f64>, Option<f64>, Option<u32>);

#[pyfunction]
pub fn media_info(py: Python, path: PathBuf) -> PyResult<Facts> {
    let info = work::bounded(py, || MediaInfo::of(path))?;
    let rate = info.rate.map(|[frames, seconds]| f64::from(frames) / f64::from(seconds));
    Ok((info.size.map(Into::into), rate, info.seconds, info.frames))
}

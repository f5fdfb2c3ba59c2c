//! The page's text, compiled.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tetra::{Engine, Error, Language, Options, Program, Renderer};

use super::picture::Easel;
use super::protocol::{Refusal, Source};
use super::settings::Settings;
use super::watch::Watch;

/// What diagnostics call text that is not the file's. With no extension, its content picks its language.
pub const UNTITLED: &str = "<editor>";

const INTERPRETER: &str = "interpreter";

/// A program, and how it is to be run.
pub struct Loaded {
    pub program: Program,
    pub options: Options,
    pub language: Language,
}

/// The last program that compiled in a tab, for the threads that make its sound and its clips.
#[derive(Clone, Default)]
pub struct Latest(Arc<Mutex<Option<Arc<Loaded>>>>);

impl Latest {
    pub fn get(&self) -> Result<Arc<Loaded>, Refusal> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone().ok_or_else(Refusal::no_shader)
    }

    pub fn set(&self, loaded: Arc<Loaded>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(loaded);
    }
}

pub struct Shader {
    pub loaded: Arc<Loaded>,
    pub compile_time: Duration,
    pub easel: Easel,
    /// The media that the renderer has read.
    media: Watch,
}

pub fn engine_name(engine: Engine) -> String {
    match engine {
        Engine::Interpreter => INTERPRETER.into(),
        Engine::Jit(backend) => backend.to_string(),
    }
}

impl Loaded {
    fn new(source: &Source, settings: &Settings) -> Result<Self, Error> {
        let mut options = settings.options.clone();
        options.live_uniforms = true;
        options.engine = match &*source.engine {
            INTERPRETER => Engine::Interpreter,
            backend => Engine::Jit(backend.parse()?),
        };
        // The command line's uniforms, macros and channels were meant for its file.
        let with_arguments = source.is_file || settings.document.is_none();
        if !with_arguments {
            options.globals.clear();
        }
        let load = settings.load_options(with_arguments);
        let document = settings.document.as_ref().filter(|_| source.is_file);
        let name = document.map_or(UNTITLED.into(), |document| document.name());
        let program = match (&source.files, document) {
            (Some(files), _) => {
                let files: Vec<_> = files.iter().map(|file| (&*file.name, &*file.text)).collect();
                Program::parse_passes(document.map_or(Path::new(UNTITLED), |it| it.path()), &files, &load)
            }
            (None, Some(document)) if document.is_folder => Program::load(document.path(), &load),
            (None, _) => Program::parse(&name, &source.text, &load),
        }?;
        let language = match source.files {
            Some(_) => Language::Glsl,
            None => load.language.unwrap_or_else(|| Language::detect(&name, &source.text)),
        };
        Ok(Self { program, options, language })
    }

    /// The options with these values of the controls as constants.
    pub fn options_with(&self, uniforms: &BTreeMap<String, Vec<f64>>) -> Options {
        let mut options = self.options.clone();
        options.live_uniforms = false;
        for (name, value) in uniforms {
            options.globals.push((name.clone(), Vec::from_iter(value.iter().map(f64::to_string)).join(",")));
        }
        options
    }
}

impl Shader {
    /// Puts the source's shader in `slot`. After an error, the one that was there goes on.
    pub fn compile<'a>(
        slot: &'a mut Option<Self>,
        source: &Source,
        settings: &Settings,
    ) -> Result<&'a Self, Error> {
        let started = Instant::now();
        let loaded = Arc::new(Loaded::new(source, settings)?);
        let mut media = Watch::default();
        loaded.program.texture_files().into_iter().for_each(|file| media.add(file));
        let renderer = match slot.take_if(|old| old.can_become(&loaded, &media)) {
            // Its media stay open, and passes that have not changed are not compiled again.
            Some(mut old) => match old.easel.renderer.reload(&loaded.program) {
                Ok(()) => old.easel.renderer,
                Err(error) => {
                    *slot = old.restored();
                    return Err(error);
                }
            },
            None => Renderer::new(&loaded.program, &loaded.options)?,
        };
        let easel = Easel::new(renderer, Arc::clone(&loaded));
        Ok(slot.insert(Self { loaded, compile_time: started.elapsed(), easel, media }))
    }

    fn can_become(&self, next: &Loaded, media: &Watch) -> bool {
        let Loaded { program, options, .. } = &*self.loaded;
        // Code that is kept goes on naming its files, and a real file may have taken a stand-in's place.
        self.media == *media
            && program.files() == next.program.files()
            && program.stand_ins() == next.program.stand_ins()
            && (options.engine, &options.globals) == (next.options.engine, &next.options.globals)
    }

    /// After a reload that failed.
    fn restored(mut self) -> Option<Self> {
        self.easel.renderer.reload(&self.loaded.program).ok()?;
        Some(Self { easel: Easel::new(self.easel.renderer, Arc::clone(&self.loaded)), ..self })
    }
}

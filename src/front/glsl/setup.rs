//! What a host adds to a file's own text: GLSL around it, values for its uniforms, and what its samplers read.
//!
//! Each file in [`hosts`](super::hosts) fills in a [`Setup`]. The stages read it, and know no host by name.

use std::path::PathBuf;

use super::preprocess::include::locate;
use super::token::Token;
use super::warnings::Warnings;
use crate::front::{LoadOptions, channel};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{BUFFERS, Channel, Control, Formula, Input, MediaFile};

/// The default is Shadertoy's, which adds nothing.
#[derive(Clone, Default)]
pub struct Setup {
    /// GLSL to read before the file. Each piece has the place that messages about it blame.
    pub prelude: Vec<(String, Location)>,
    pub epilogue: &'static str,
    /// A vertex shader's file, and its own prelude.
    pub vertex: Option<(u32, &'static str)>,
    pub supplies: Vec<Supply>,
    /// How uniforms are offered to the user, by name.
    pub controls: Vec<(String, Control)>,
    /// Samplers that need no declaration. The first of a name counts.
    pub samplers: Vec<(String, Channel)>,
    /// Names that are an error to use, each with the reason.
    pub refusals: Vec<(&'static str, &'static str)>,
    /// How the user's pictures are sampled, unless the user says otherwise.
    pub sampling: &'static [&'static str],
    /// Is offered each directive that is not GLSL's own, and each `#pragma`.
    pub obey: Option<Obey>,
    /// Whether `main` comes before `mainImage` even if it does not call that.
    pub prefers_main: bool,
    /// Whether the colour is kept as eight bits for each component.
    pub eight_bits: bool,
    /// The whole program's buffers, by number.
    pub buffers: Vec<Buffer>,
}

/// A uniform that the host knows.
#[derive(Clone)]
pub struct Supply {
    pub name: String,
    /// Its type if the file does not declare it. `None` if the file must.
    pub ty: Option<String>,
    pub value: Value,
}

/// What a uniform is until the user sets it.
#[derive(Clone)]
pub enum Value {
    /// Zero, with a warning.
    Missing,
    /// A constant expression.
    Default(String),
    /// An expression over the renderer's globals and the samplers.
    Varying(String),
}

/// A pass whose picture other passes read.
#[derive(Clone, Default)]
pub struct Buffer {
    pub source: Source,
    /// Follows the setup's own prelude.
    pub prelude: String,
    pub size: Option<[Formula; 2]>,
    pub eight_bits: bool,
}

#[derive(Clone, Default, PartialEq)]
pub enum Source {
    /// The pass that makes the picture. It becomes a buffer only if something reads its last frame.
    #[default]
    Picture,
    /// The same file once more.
    Again,
    /// Another file of the same host's, and the line that names it.
    File(PathBuf, Location),
    /// The prelude alone. Of the host's samplers it has those whose names start with `gl_`.
    Prelude,
}

pub type Obey = fn(&mut Setup, &mut Directive) -> Result<Effect, Error>;

/// A line that starts with `#`.
pub struct Directive<'a> {
    pub word: Token<'a>,
    pub rest: &'a [Token<'a>],
    /// The file that the pass starts from.
    pub root: u32,
    pub sources: &'a Sources,
    pub options: &'a LoadOptions,
    pub warnings: &'a mut Warnings,
}

pub enum Effect {
    /// The directive is not the host's.
    Unknown,
    /// This GLSL takes its place.
    Read(String),
    /// So does this file, unless it has been read, and then this GLSL.
    Include { file: String, then: String },
}

impl Setup {
    /// Takes declarations such as `float time = iTime; vec4 cursor`.
    fn declare(&mut self, declarations: &str, value: fn(String) -> Value) {
        for declaration in declarations.split(';').filter(|text| !text.trim().is_empty()) {
            let (head, text) = declaration.split_once('=').unzip();
            let (ty, name) = head.unwrap_or(declaration).trim().split_once(' ').expect("a host names a type");
            let value = text.map_or(Value::Missing, |text| value(text.into()));
            self.supplies.push(Supply { name: name.into(), ty: Some(ty.into()), value });
        }
    }

    /// Declares uniforms with [varying](Value::Varying) values.
    pub fn supply(&mut self, declarations: &str) {
        self.declare(declarations, Value::Varying);
    }

    /// Declares uniforms with constant values, or with none.
    pub fn defaults(&mut self, declarations: &str) {
        self.declare(declarations, Value::Default);
    }

    pub fn supply_named(&self, name: &str) -> Option<&Supply> {
        self.supplies.iter().find(|supply| supply.name == name)
    }

    /// Supplies a transition's `progress`, which the user may still want a slider for.
    pub fn supply_progress(&mut self) {
        self.supply("float progress = gl_Progress");
        self.controls
            .push(("progress".into(), Control { range: Some([vec![0.0], vec![1.0]]), ..Control::default() }));
    }

    pub fn control_of(&self, name: &str) -> Option<Control> {
        self.controls.iter().find(|(known, _)| known == name).map(|(_, control)| control.clone())
    }

    pub fn sampler_named(&self, name: &str) -> Option<&Channel> {
        self.samplers.iter().find(|(known, _)| known == name).map(|(_, channel)| channel)
    }

    /// Makes the sampler `name` read `input`, with options such as `nearest`.
    pub fn wire(&mut self, name: &str, input: Input, options: &[&str]) {
        self.samplers.retain(|(known, _)| known != name);
        self.samplers.push((name.into(), channel::with_options(input, options)));
    }

    /// What reads `buffer`, which is added unless it is the picture, a file or a prelude that is known already.
    pub fn buffer(&mut self, buffer: Buffer, at: Location, sources: &Sources) -> Result<Input, Error> {
        let is_same = |known: &Buffer| match (&known.source, &buffer.source) {
            (Source::File(known, _), Source::File(path, _)) => {
                sources.origin.identity(known) == sources.origin.identity(path)
            }
            (Source::Prelude, Source::Prelude) => known.prelude == buffer.prelude,
            (known, source) => *known == Source::Picture && known == source,
        };
        let number = self.buffers.iter().position(is_same).unwrap_or(self.buffers.len());
        if number >= BUFFERS {
            return Err(sources.error(at, format!("there are more buffers than the limit of {BUFFERS}")));
        } else if number == self.buffers.len() {
            self.buffers.push(buffer);
        }
        Ok(Input::Buffer(number as u8))
    }
}

/// The picture, video or sound that the line at `at` names. Its path obeys the rules of `#include`. One that is
/// not there is looked for in the media folder.
pub fn media_file(name: &str, at: Location, sources: &Sources) -> Result<MediaFile, Error> {
    let path = locate(name, "a texture", at, sources, &[])?;
    let found = if sources.origin.is_disk() { MediaFile::Path } else { MediaFile::Resolved };
    Ok(if sources.origin.has(&path) { found(path) } else { MediaFile::Named(name.into()) })
}

impl<'a> Directive<'a> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.sources.error(self.word.location, message)
    }

    pub fn warn(&mut self, message: String) {
        self.warnings.add(|| self.sources.error(self.word.location, message));
    }

    /// What follows `token` on its line, as it is written. A path may hold `//`, which is no comment there.
    pub fn text_after(&self, token: Token) -> &'a str {
        let Location { file, line, column } = token.location;
        let line = self.sources.files()[file as usize].text.lines().nth(line as usize - 1).unwrap_or("");
        let start = line.char_indices().nth(column as usize - 1 + token.text.chars().count());
        start.map_or("", |(offset, _)| line[offset..].trim())
    }

    /// What reads the pass in the file `name`. With no name, it is the last frame of the pass being read.
    pub fn pass(
        &self,
        setup: &mut Setup,
        name: Option<&str>,
        size: Option<[Formula; 2]>,
    ) -> Result<Input, Error> {
        let (at, files) = (self.word.location, self.sources.files());
        let path = match name {
            Some(name) => locate(name, "a pass", at, self.sources, &self.options.include_folders)?,
            None => files[self.root as usize].path.clone(),
        };
        let source = if self.sources.origin.identity(&path) == self.sources.origin.identity(&files[0].path) {
            Source::Picture
        } else {
            Source::File(path, at)
        };
        let size = size.filter(|_| source != Source::Picture);
        setup.buffer(Buffer { source, size, ..Buffer::default() }, at, self.sources)
    }
}

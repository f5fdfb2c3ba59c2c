//! The passes of one shader, gathered and then compiled.

use crate::front::LoadOptions;
use crate::front::glsl::{self, Shader};
use crate::program::diagnostic::{Error, ErrorKind, Sources};
use crate::program::keyword::INPUTS;
use crate::program::{CHANNELS, Channel, Input, PassKind, Program};

pub type Channels = [Option<Channel>; CHANNELS];

pub const BUFFER_NAMES: [&str; 4] = ["Buffer A", "Buffer B", "Buffer C", "Buffer D"];

#[derive(Default)]
pub struct Project {
    pub sources: Sources,
    /// The files that are read before each pass.
    pub common: Vec<u32>,
    /// Each pass's file, and the channels that are known without reading it.
    pub passes: Vec<(PassKind, u32, Channels)>,
    pub may_include: bool,
    warnings: Vec<Error>,
}

/// What users call a pass.
pub fn pass_name(kind: PassKind) -> &'static str {
    match kind {
        PassKind::Buffer(number) => BUFFER_NAMES[usize::from(number)],
        PassKind::Cube => "Cube A",
        PassKind::Image => "Image",
    }
}

/// The pass that draws an input.
pub fn drawn_by(input: &Input) -> Option<PassKind> {
    match *input {
        Input::Buffer(number) => Some(PassKind::Buffer(number)),
        Input::CubePass => Some(PassKind::Cube),
        _ => None,
    }
}

impl Project {
    pub fn has(&self, kind: PassKind) -> bool {
        self.passes.iter().any(|(known, ..)| *known == kind)
    }

    /// Says each thing once.
    pub fn warn(&mut self, message: impl Into<String>) {
        let warning = Error::new(ErrorKind::Source, message).into_warning();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn skip_sound(&mut self) {
        self.warn("the Sound pass is skipped");
    }

    pub fn compile(mut self, name: &str, options: &LoadOptions) -> Result<Program, Error> {
        if !self.has(PassKind::Image) {
            return Err(Error::new(ErrorKind::Source, format!("`{name}` has no Image pass")));
        }
        self.passes.sort_by_key(|(kind, ..)| (*kind == PassKind::Image, *kind == PassKind::Cube));
        let (mut passes, mut findings) = (Vec::new(), glsl::Findings::default());
        for (kind, file, mut channels) in self.passes.clone() {
            if kind == PassKind::Image {
                options.override_channels(&mut channels)?;
            }
            let files = &[&self.common[..], &[file]].concat();
            let shader = Shader { kind, files, channels, options, may_include: self.may_include };
            let pass = glsl::compile(shader, &mut self.sources, &mut findings)?;
            pass.channels.iter().flatten().try_for_each(|channel| self.check_input(&channel.input, file))?;
            passes.push(pass);
        }
        self.warnings.extend(findings.into_warnings(options));
        Ok(Program { warnings: self.warnings, declares_settings: true, ..Program::new(passes, self.sources) })
    }

    fn check_input(&mut self, input: &Input, reader: u32) -> Result<(), Error> {
        match (input, drawn_by(input)) {
            (Input::Keyboard, _) => self.warn("the keyboard input reads as idle, except in the viewer"),
            (Input::Audio, _) => self.warn("audio inputs read as silence"),
            (_, Some(kind)) if !self.has(kind) => {
                let (reader, pass) = (&self.sources.files()[reader as usize].name, pass_name(kind));
                let message =
                    format!("`{reader}` reads `{}`, but there is no such pass", INPUTS.spelling(input));
                return Err(Error::new(ErrorKind::Source, message)
                    .with_note(format!("load a folder that also holds `{pass}.glsl`")));
            }
            _ => {}
        }
        Ok(())
    }
}

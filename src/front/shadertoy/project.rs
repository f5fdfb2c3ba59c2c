//! The passes of one shader, gathered and then compiled.

use crate::front::LoadOptions;
use crate::front::glsl::{self, Shader};
use crate::program::diagnostic::{Error, ErrorKind, Sources};
use crate::program::keyword::INPUTS;
use crate::program::{CHANNELS, Channel, CodeBuilder, Literal, Opcode, Pass, PassKind, Program};

pub type Channels = [Option<Channel>; CHANNELS];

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

impl Project {
    pub fn new(options: &LoadOptions) -> Self {
        Self { sources: options.sources(), ..Self::default() }
    }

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

    /// A pass, as the GLSL front end takes it.
    pub fn shader<'a>(
        &self,
        kind: PassKind,
        files: &'a [u32],
        channels: Channels,
        options: &'a LoadOptions,
    ) -> Shader<'a> {
        Shader { kind, files, channels, options, may_include: self.may_include }
    }

    pub fn compile(mut self, name: &str, options: &LoadOptions) -> Result<Program, Error> {
        let has_picture = self.has(PassKind::Image);
        if !has_picture && !matches!(self.passes[..], [(PassKind::Sound, ..)]) {
            return Err(Error::new(ErrorKind::Source, format!("`{name}` has no Image pass")));
        }
        self.passes.sort_by_key(|&(kind, ..)| {
            (kind != PassKind::Sound, kind == PassKind::Image, kind == PassKind::Cube)
        });
        let (mut passes, mut findings) = (Vec::new(), glsl::Findings::default());
        for (kind, file, mut channels) in self.passes.clone() {
            if kind == PassKind::Image || !has_picture {
                options.override_channels(&mut channels, &[])?;
            }
            let files = &[&self.common[..], &[file]].concat();
            match glsl::compile(
                self.shader(kind, files, channels.clone(), options),
                &mut glsl::Setup::default(),
                &mut self.sources,
                &mut findings,
            ) {
                Ok(pass) => {
                    // An export keeps a channel wired after its buffer is deleted, but a `#pragma` must be right.
                    let mut written = pass
                        .channels
                        .iter()
                        .zip(&channels)
                        .filter(|(_, known)| known.is_none() || self.may_include);
                    written.try_for_each(|(channel, _)| self.check_input(channel.as_ref(), file))?;
                    passes.push(pass);
                }
                // The picture does not depend on the sound.
                Err(error) if kind == PassKind::Sound && has_picture && !options.strict => {
                    self.warnings.push(error.with_note("the Sound pass is skipped").into_warning());
                }
                Err(error) => return Err(error),
            }
        }
        if !has_picture {
            passes.push(black_image(&self.sources)?);
        }
        self.warnings.extend(findings.into_warnings(options)?);
        Ok(Program {
            warnings: self.warnings,
            has_picture,
            declares_settings: true,
            ..Program::new(passes, self.sources)
        })
    }

    fn check_input(&self, channel: Option<&Channel>, reader: u32) -> Result<(), Error> {
        if let Some(Channel { input, .. }) = channel
            && let Some(pass) = input.drawn_by().filter(|&kind| !self.has(kind))
        {
            let reader = &self.sources.files()[reader as usize].name;
            let message = format!("`{reader}` reads `{}`, but there is no such pass", INPUTS.spelling(input));
            return Err(Error::new(ErrorKind::Source, message)
                .with_note(format!("load a folder that also holds `{pass}.glsl`")));
        }
        Ok(())
    }
}

/// The image pass of a shader that has only sound.
fn black_image(sources: &Sources) -> Result<Pass, Error> {
    let mut code = CodeBuilder::default();
    let result = code.name("retval");
    code.assign(Opcode::Ld, result, [0.0; 3].map(|level| Literal::Float(level).into()));
    Ok(Pass::new(PassKind::Image, code.finish(sources)?))
}

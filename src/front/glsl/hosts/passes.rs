//! Compiles a file as its host would run it: its buffers, then its picture.

use std::mem::take;
use std::path::Path;

use bumpalo::Bump;

use super::{Host, Plan, Survey};
use crate::front::glsl::preprocess::include;
use crate::front::glsl::setup::{Buffer, Setup, Source};
use crate::front::glsl::{self, Findings, Shader};
use crate::front::{LoadOptions, wiring};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{Channel, Input, Pass, PassKind, Program};

/// The passes that show a picture which was drawn as a buffer.
const COPY: &str = "vec4 main(vec2 at) { return texelFetch(gl_Picture, ivec2(at), 0); }";
const STRETCH: &str = "vec4 main(vec2 at) { return texture(gl_Picture, at / iResolution.xy); }";

/// The file that was loaded is the first of the sources.
const ROOT: u32 = 0;

struct Passes<'a> {
    host: Host,
    options: &'a LoadOptions,
    sources: Sources,
    findings: Findings,
    /// Handed from setup to setup, since any pass's directives may add to them.
    buffers: Vec<Buffer>,
    /// The buffers that are compiled, or being compiled.
    begun: Vec<u8>,
    /// In the order that they run.
    compiled: Vec<Pass>,
}

/// `None` if the file is for Shadertoy, whose passes are gathered in other ways.
pub fn translate(path: &Path, text: &str, options: &LoadOptions) -> Result<Option<Program>, Error> {
    let (arena, mut sources) = (Bump::new(), options.sources());
    let survey = Survey::new(sources.add(path, text), &sources, &options.include_folders, &arena);
    let host = options.host.unwrap_or_else(|| Host::of(&survey));
    if host == Host::SHADERTOY {
        return Ok(None);
    }
    let (findings, buffers, begun, compiled) = Default::default();
    let mut passes = Passes { host, options, sources, findings, buffers, begun, compiled };
    let setup = passes.plan(&survey)?;
    for number in 0..passes.buffers.len() as u8 {
        passes.buffer(number, &setup)?;
    }
    passes.picture(&setup)?;
    passes.drop_unread();
    let mut program = Program::new(passes.compiled, passes.sources);
    (program.declares_settings, program.host) = (true, Some(host.name()));
    program.warnings = passes.findings.into_warnings(options)?;
    Ok(Some(program))
}

/// The numbers of the buffers that a pass is wired to.
fn buffers_read(pass: &Pass) -> Vec<u8> {
    let number =
        |channel: &Channel| if let Input::Buffer(number) = channel.input { Some(number) } else { None };
    pass.channels.iter().flatten().filter_map(number).collect()
}

impl Passes<'_> {
    fn plan(&mut self, survey: &Survey) -> Result<Setup, Error> {
        let setup = Setup { buffers: take(&mut self.buffers), ..Setup::default() };
        let (sources, warnings) = (&mut self.sources, &mut self.findings.warnings);
        let mut plan = Plan { survey, options: self.options, sources, warnings, setup };
        (self.host.rules().plan)(&mut plan)?;
        self.buffers = take(&mut plan.setup.buffers);
        Ok(plan.setup)
    }

    /// Compiles one pass, after the passes from other texts that it reads.
    fn compile(
        &mut self,
        kind: PassKind,
        files: &[u32],
        setup: &Setup,
        buffer: &Buffer,
    ) -> Result<Pass, Error> {
        let eight_bits = buffer.eight_bits && kind != PassKind::Image;
        let mut own = Setup { buffers: take(&mut self.buffers), eight_bits, ..setup.clone() };
        let start = Location { file: files.first().copied().unwrap_or(ROOT), line: 1, column: 1 };
        own.prelude.push((buffer.prelude.clone(), start));
        let mut channels = Default::default();
        if start.file == ROOT {
            self.options.override_channels(&mut channels, own.sampling)?;
        }
        let shader = Shader { kind, files, channels, options: self.options, may_include: true };
        let mut pass = glsl::compile(shader, &mut own, &mut self.sources, &mut self.findings)?;
        (self.buffers, pass.size) = (own.buffers, buffer.size.clone().filter(|_| kind != PassKind::Image));
        for (number, channel) in pass.channels.iter_mut().enumerate() {
            let is_buffer = matches!(channel, Some(Channel { input: Input::Buffer(_), .. }));
            if is_buffer && !wiring::may_read(&pass.code, number) {
                *channel = None;
            }
        }
        for number in buffers_read(&pass) {
            if let Some(Buffer { source: Source::File(..) | Source::Prelude, .. }) =
                self.buffers.get(usize::from(number))
            {
                self.buffer(number, setup)?;
            }
        }
        Ok(pass)
    }

    fn buffer(&mut self, number: u8, setup: &Setup) -> Result<(), Error> {
        if self.begun.contains(&number) {
            return Ok(());
        }
        self.begun.push(number);
        let (kind, buffer) = (PassKind::Buffer(number), self.buffers[usize::from(number)].clone());
        let pass = match &buffer.source {
            Source::Picture => return Ok(()),
            Source::Again => self.compile(kind, &[ROOT], setup, &buffer)?,
            Source::Prelude => {
                let samplers =
                    setup.samplers.iter().filter(|(name, _)| name.starts_with("gl_")).cloned().collect();
                self.compile(kind, &[], &Setup { samplers, ..Setup::default() }, &buffer)?
            }
            Source::File(path, at) => {
                let (arena, file) = (Bump::new(), include::read(path.clone(), *at, &mut self.sources)?);
                let setup =
                    self.plan(&Survey::new(file, &self.sources, &self.options.include_folders, &arena))?;
                self.compile(kind, &[file], &setup, &buffer)?
            }
        };
        self.compiled.push(pass);
        Ok(())
    }

    /// Only compiling shows whether the last frame is read. If it is, the picture is drawn as a buffer, and copied.
    fn picture(&mut self, setup: &Setup) -> Result<(), Error> {
        let find = |buffers: &[Buffer]| buffers.iter().position(|buffer| buffer.source == Source::Picture);
        let planned = find(&self.buffers).map(|number| self.buffers[number].clone()).unwrap_or_default();
        let mut image = self.compile(PassKind::Image, &[ROOT], setup, &planned)?;
        if let Some(number) = find(&self.buffers).map(|number| number as u8)
            && (planned.size.is_some()
                || self.compiled.iter().chain([&image]).any(|pass| buffers_read(pass).contains(&number)))
        {
            let pass = self.compile(PassKind::Buffer(number), &[ROOT], setup, &planned)?;
            self.compiled.push(pass);
            let mut showing = Setup::default();
            showing.wire("gl_Picture", Input::Buffer(number), &[]);
            let prelude = if planned.size.is_some() { STRETCH } else { COPY }.into();
            image = self.compile(PassKind::Image, &[], &showing, &Buffer { prelude, ..Buffer::default() })?;
        }
        self.compiled.push(image);
        Ok(())
    }

    /// Drops the buffers that never reach the picture, and each pass's hold on the pictures that only others read.
    fn drop_unread(&mut self) {
        let (mut needed, mut next) = (vec![PassKind::Image], 0);
        while let Some(&kind) = needed.get(next) {
            for number in self.compiled.iter().filter(|pass| pass.kind == kind).flat_map(buffers_read) {
                if !needed.contains(&PassKind::Buffer(number)) {
                    needed.push(PassKind::Buffer(number));
                }
            }
            next += 1;
        }
        self.compiled.retain(|pass| needed.contains(&pass.kind));
        let mut read = Vec::new();
        for Pass { code, channels, .. } in &self.compiled {
            let numbers = (0..channels.len()).filter(|&number| wiring::may_read(code, number));
            read.extend(numbers.filter_map(|number| channels[number].clone()));
        }
        for Pass { code, channels, .. } in &mut self.compiled {
            for (number, channel) in channels.iter_mut().enumerate() {
                channel.take_if(|channel| read.contains(channel) && !wiring::may_read(code, number));
            }
        }
    }
}

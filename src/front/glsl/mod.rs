//! GLSL ES 3.00 fragment shaders: the text of one pass goes in, its Tetra comes out.
//!
//! [`preprocess`] makes tokens. [`parse`] reads them once and has [`check`] type each expression as it
//! goes, which gives a [`tree`]. [`emit`] turns that into instructions.
//!
//! [`hosts`] knows the programs that shaders are written for, and tells those stages what each adds in a [`setup`].
//!
//! No parser crate is used, because those that exist refuse shaders that browsers run (a comment left open,
//! a literal above 2³¹, a variable named like its struct) and have no [`limits`] on nesting or expansion.

mod check;
mod constant;
mod emit;
mod hlsl;
mod hosts;
mod limits;
mod parse;
mod preprocess;
mod setup;
mod token;
mod tree;
mod types;
mod warnings;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

pub use self::hosts::Host;
pub(super) use self::hosts::translate as translate_for_host;
pub(super) use self::setup::Setup;
use self::warnings::Warnings;
use super::LoadOptions;
use crate::program::diagnostic::{Error, ErrorKind, Sources};
use crate::program::{CHANNELS, Channel, Pass, PassKind};

/// One pass to compile.
pub(super) struct Shader<'a> {
    pub kind: PassKind,
    /// Numbers in [`Sources`], read one after the other: Common, if there is one, then the pass.
    pub files: &'a [u32],
    /// Each takes the place of the source's `#pragma` for that channel.
    pub channels: [Option<Channel>; CHANNELS],
    pub options: &'a LoadOptions,
    /// Whether the files' names are paths, beside which `#include` may look.
    pub may_include: bool,
}

/// What compiling has found, in all the passes of a program so far.
#[derive(Default)]
pub(super) struct Findings {
    pub warnings: Warnings,
    /// The macros from outside that a source has expanded or tested.
    pub used_macros: FxHashSet<String>,
    /// The samplers that can take a file, and those of them that a source has used.
    pub samplers: FxHashSet<String>,
    pub used_samplers: FxHashSet<String>,
}

impl Findings {
    /// The warnings, once every pass is compiled. A texture for no sampler is an error.
    pub fn into_warnings(self, options: &LoadOptions) -> Result<Vec<Error>, Error> {
        let mut warnings = self.warnings.0;
        for (name, _) in &options.defines {
            let name = name.split('(').next().unwrap_or(name);
            if !self.used_macros.contains(name) {
                let message = format!("`-D {name}` has no effect: the shader never uses that macro");
                warnings.push(Error::new(ErrorKind::Usage, message).into_warning());
            }
        }
        for (name, _) in options.textures.iter().filter(|(name, _)| !self.used_samplers.contains(name)) {
            if !self.samplers.contains(name) {
                let message =
                    format!("cannot feed `{name}`: the shader has no such sampler that takes a file");
                let known = self.samplers.iter().map(String::as_str);
                return Err(Error::new(ErrorKind::Usage, message).suggesting(name, known));
            }
            let message = format!("`--texture {name}` has no effect: the shader never uses that sampler");
            warnings.push(Error::new(ErrorKind::Usage, message).into_warning());
        }
        Ok(warnings)
    }
}

/// Included files are added to `sources`.
pub(super) fn compile(
    shader: Shader,
    setup: &mut Setup,
    sources: &mut Sources,
    findings: &mut Findings,
) -> Result<Pass, Error> {
    on_large_stack(|| run_stages(&shader, setup, sources, findings))
}

/// Every stage recurses, so the depth that is allowed must not depend on the caller's stack.
fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(limits::STACK_SIZE)
            .spawn_scoped(scope, work)
            .map_err(|error| {
                Error::new(ErrorKind::System, format!("cannot start the GLSL compiler's thread: {error}"))
            })?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Whether, once it is preprocessed, a shader has an entry point for pictures, and one for sound.
pub(super) fn entry_points(shader: &Shader, sources: &Sources) -> Result<(bool, bool), Error> {
    on_large_stack(|| {
        let arena = Bump::new();
        let (mut setup, mut findings) = Default::default();
        let tokens = preprocess::run(shader, &mut setup, &mut sources.clone(), &mut findings, &arena)?.tokens;
        let has = |name: &str| tokens.windows(2).any(|pair| pair[0].text == name && pair[1].text == "(");
        Ok((has("mainImage") || has("main"), has("mainSound")))
    })
}

fn run_stages(
    shader: &Shader,
    setup: &mut Setup,
    sources: &mut Sources,
    findings: &mut Findings,
) -> Result<Pass, Error> {
    let arena = Bump::with_capacity(1 << 16);
    let preprocessed = preprocess::run(shader, setup, sources, findings, &arena)?;
    let (module, channels) = parse::run(preprocessed, (shader, setup), sources, findings, &arena)?;
    Ok(Pass { channels, ..Pass::new(shader.kind, emit::run(&module, sources, &arena)?) })
}

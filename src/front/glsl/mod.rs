//! GLSL ES 3.00 fragment shaders: the text of one pass goes in, its Tetra comes out.
//!
//! [`preprocess`] makes tokens. [`parse`] reads them once and has [`check`] type each expression as it
//! goes, which gives a [`tree`]. [`emit`] turns that into instructions.
//!
//! No parser crate is used, because those that exist refuse shaders that browsers run (a comment left open,
//! a literal above 2³¹, a variable named like its struct) and have no [`limits`] on nesting or expansion.

mod check;
mod constant;
mod emit;
mod hlsl;
mod limits;
mod parse;
mod preprocess;
mod token;
mod tree;
mod types;
mod warnings;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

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
}

impl Findings {
    /// The warnings, once every pass is compiled.
    pub fn into_warnings(self, options: &LoadOptions) -> Vec<Error> {
        let mut warnings = self.warnings.0;
        for (name, _) in &options.defines {
            let name = name.split('(').next().unwrap_or(name);
            if !self.used_macros.contains(name) {
                let message = format!("`-D {name}` has no effect: the shader never uses that macro");
                warnings.push(Error::new(ErrorKind::Usage, message).into_warning());
            }
        }
        warnings
    }
}

/// Included files are added to `sources`.
pub(super) fn compile(shader: Shader, sources: &mut Sources, findings: &mut Findings) -> Result<Pass, Error> {
    on_large_stack(|| run_stages(shader, sources, findings))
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
        let (tokens, ..) = preprocess::run(shader, &mut sources.clone(), &mut Findings::default(), &arena)?;
        let has = |name: &str| tokens.windows(2).any(|pair| pair[0].text == name && pair[1].text == "(");
        Ok((has("mainImage") || has("main"), has("mainSound")))
    })
}

fn run_stages(mut shader: Shader, sources: &mut Sources, findings: &mut Findings) -> Result<Pass, Error> {
    let arena = Bump::with_capacity(1 << 16);
    let (tokens, wired) = preprocess::run(&shader, sources, findings, &arena)?;
    for (channel, wired) in shader.channels.iter_mut().zip(wired) {
        *channel = channel.take().or(wired);
    }
    let module = parse::run(tokens, &shader, sources, &mut findings.warnings, &arena)?;
    let code = emit::run(&module, sources, &arena)?;
    Ok(Pass { kind: shader.kind, code, channels: shader.channels })
}

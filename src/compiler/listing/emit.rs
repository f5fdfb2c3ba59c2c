use std::time::Duration;

use crate::compiler::back::{Backend, Listing, foreign_listing};
use crate::compiler::lanes::Kernel;
use crate::compiler::pipeline::{lower_program, lower_shader, stage_names};
use crate::compiler::schedule::Hoisting;
use crate::compiler::shader::KERNELS;
use crate::compiler::trace::Trace;
use crate::options::{Engine, Options};
use crate::program::Program;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::keyword::PASSES;
use crate::program::link::Unit;

/// A form of compiled code. Its text is for people to read, and may change in any release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit {
    /// The lane code that the back ends take.
    Ir,
    /// Cranelift's IR.
    Clif,
    /// Assembly.
    Asm,
}

/// The text of a program's compiled code, or the reason that it would fall back.
///
/// `target` is `x86_64`, `aarch64` or a triple for either, and makes Cranelift the back end.
pub fn emit(program: &Program, options: &Options, form: Emit, target: Option<&str>) -> Result<String, Error> {
    let backend =
        if form == Emit::Clif || target.is_some() { Backend::Cranelift } else { backend(program, options) };
    let show = |kernel: &Kernel| match form {
        Emit::Ir => Ok(kernel.to_string()),
        Emit::Clif => foreign_listing(kernel, Listing::Clif, target),
        Emit::Asm if target.is_some() => foreign_listing(kernel, Listing::Assembly, target),
        Emit::Asm => backend.disassemble(kernel),
    };
    listing(program, options, |unit| {
        kernels(unit, backend, &mut Trace::default())?.iter().map(show).collect()
    })
}

/// The text of a program's IR or lane code after one of the compiler's stages. The stages' names, like
/// the text, may change in any release. The error for an unknown one lists them.
pub fn emit_after(program: &Program, options: &Options, stage: &str) -> Result<String, Error> {
    if !stage_names().contains(&stage) {
        let known = stage_names().join(", ");
        return Err(Error::new(ErrorKind::Usage, format!("unknown stage `{stage}`: choose one of {known}")));
    }
    listing(program, options, |unit| {
        let mut trace = Trace { after: Some(stage), ..Trace::default() };
        kernels(unit, backend(program, options), &mut trace)?;
        Ok(trace.texts)
    })
}

/// Compiles a program, and gives the time that each stage took over all its passes, in order.
pub fn timings(program: &Program, options: &Options) -> Result<Vec<(&'static str, Duration)>, Error> {
    let (backend, mut trace) = (backend(program, options), Trace::default());
    for unit in trace.time("link", || super::units(program, options))? {
        for kernel in kernels(&unit, backend, &mut trace)? {
            trace.time("machine code", || backend.compile(&kernel, "tetra: timed"))?;
        }
    }
    Ok(trace.timings)
}

fn backend(program: &Program, options: &Options) -> Backend {
    match options.engine {
        Engine::Jit(backend) if program.is_shader() => backend,
        _ => Backend::Cranelift,
    }
}

fn kernels(unit: &Unit, backend: Backend, trace: &mut Trace) -> Result<Vec<Kernel>, Error> {
    match unit.is_shader {
        true => Ok(lower_shader(unit, backend.target(), Hoisting::Full, trace)?.into()),
        false => Ok(vec![lower_program(unit, trace)?.0]),
    }
}

/// Joins the texts that `show` gives for each pass: one for the whole of it, or one for each kernel.
fn listing(
    program: &Program,
    options: &Options,
    show: impl Fn(&Unit) -> Result<Vec<String>, Error>,
) -> Result<String, Error> {
    let mut sections = Vec::new();
    for (pass, unit) in program.passes.iter().zip(super::units(program, options)?) {
        let (pass, texts) = (PASSES.spelling(&pass.kind), show(&unit)?);
        match &texts[..] {
            [text] if !unit.is_shader => sections.push(text.clone()),
            [text] => sections.push(format!("; {pass}\n{text}")),
            _ => sections
                .extend(KERNELS.iter().zip(&texts).map(|(when, text)| format!("; {pass}, {when}\n{text}"))),
        }
    }
    Ok(sections.join("\n"))
}

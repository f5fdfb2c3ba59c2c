use crate::compiler::back::{Backend, Listing, foreign_listing};
use crate::compiler::lanes::Code;
use crate::compiler::schedule::Hoisting;
use crate::compiler::{lower_program, lower_shader};
use crate::options::{Engine, Options};
use crate::program::Program;
use crate::program::diagnostic::Error;
use crate::program::keyword::PASSES;

/// A form of compiled code. Its text is for people to read, and may change in any release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit {
    /// The masked IR that the back ends take.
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
    let backend = match options.engine {
        Engine::Jit(backend) if form != Emit::Clif && target.is_none() && program.is_shader() => backend,
        _ => Backend::Cranelift,
    };
    let show = |code: &Code| match form {
        Emit::Ir => Ok(code.to_string()),
        Emit::Clif => foreign_listing(code, Listing::Clif, target),
        Emit::Asm if target.is_some() => foreign_listing(code, Listing::Assembly, target),
        Emit::Asm => backend.disassemble(code),
    };
    let mut sections = Vec::new();
    for (pass, unit) in program.passes.iter().zip(super::units(program, options)?) {
        if !unit.is_shader {
            return show(&lower_program(&unit)?.0);
        }
        for (when, code) in
            ["per-frame", "per-pixel"].into_iter().zip(lower_shader(&unit, backend, Hoisting::Full)?)
        {
            sections.push(format!("; {}, {when}\n{}", PASSES.spelling(&pass.kind), show(&code)?));
        }
    }
    Ok(sections.join("\n"))
}

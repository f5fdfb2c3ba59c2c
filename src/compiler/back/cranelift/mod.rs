//! The portable back end: code with one lane or four, through Cranelift.

mod arithmetic;
mod function;
mod warps;

use std::fmt::Write;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExtFuncData, ExternalName, Function, UserExternalName};
use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::Configurable;
use cranelift_module::{FuncId, Linkage, Module};
use target_lexicon::{Architecture, Triple};

use self::function::{signature, translate};
use super::Executable;
use super::module::{configure, failure, host, new_module};
use crate::compiler::lanes::Kernel;
use crate::program::diagnostic::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listing {
    Clif,
    Assembly,
}

fn foreign(name: &str) -> Result<OwnedTargetIsa, Error> {
    let unknown = || {
        Error::new(
            ErrorKind::Usage,
            format!("unknown target `{name}`: give x86_64, aarch64, or a triple for either"),
        )
    };
    let triple: Triple = if name == "arm64" { "aarch64" } else { name }.parse().map_err(|_| unknown())?;
    let is_x86 = triple.architecture == Architecture::X86_64;
    let mut target = isa::lookup(triple).map_err(|_| unknown())?;
    if is_x86 {
        target.enable("x86-64-v3").map_err(failure)?;
        target.enable("has_avx").map_err(failure)?;
    }
    configure(target)
}

/// Each routine in order, then the entry point. A routine's name is its number.
fn functions<'a>(kernel: &'a Kernel, isa: &'a dyn TargetIsa) -> impl Iterator<Item = Function> + 'a {
    kernel.routines.iter().map(Some).chain([None]).map(move |routine| {
        let mut function = Function::with_name_signature(Default::default(), signature(kernel, routine, isa));
        let import = |(number, callee)| {
            let name =
                ExternalName::user(function.declare_imported_user_function(UserExternalName::new(0, number)));
            let signature = function.import_signature(signature(kernel, Some(callee), isa));
            function.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        };
        let callees: Vec<_> = (0..).zip(&kernel.routines).map(import).collect();
        translate(kernel, routine, &callees, isa, &mut function);
        function
    })
}

pub(super) fn compile(kernel: &Kernel, name: &str) -> Result<Executable, Error> {
    let (mut module, isa) = (new_module()?, host()?);
    let (mut entry, mut frame_bytes) = (FuncId::from_u32(0), 0);
    for (number, function) in functions(kernel, &*isa).enumerate() {
        let name = if number < kernel.routines.len() { &format!("{name}, routine {number}") } else { name };
        entry = module.declare_function(name, Linkage::Local, &function.signature).map_err(failure)?;
        let mut context = cranelift_codegen::Context::for_function(function);
        module.define_function(entry, &mut context).map_err(failure)?;
        let layout = context.compiled_code().and_then(|compiled| compiled.buffer.frame_layout());
        frame_bytes = frame_bytes.max(layout.map_or(0, |layout| layout.frame_to_fp_offset as usize));
    }
    Executable::new(module, entry, kernel.workspace_words, frame_bytes)
}

/// The text of `kernel` for the named target, or else for this machine.
pub(crate) fn foreign_listing(
    kernel: &Kernel,
    listing: Listing,
    target: Option<&str>,
) -> Result<String, Error> {
    let (isa, mut text) = (target.map_or_else(host, foreign)?, String::new());
    for function in functions(kernel, &*isa) {
        if listing == Listing::Clif {
            writeln!(text, "{function}").map_err(failure)?;
            continue;
        }
        let mut context = cranelift_codegen::Context::for_function(function);
        context.set_disasm(true);
        let compiled =
            context.compile(&*isa, &mut ControlPlane::default()).map_err(|error| failure(error.inner))?;
        text.extend(compiled.vcode.as_deref());
    }
    Ok(text)
}

//! Cranelift's settings, and its module, which maps the code of both back ends.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::default_libcall_names;

use crate::program::diagnostic::{Error, ErrorKind};

pub(super) fn failure(cause: impl std::fmt::Debug) -> Error {
    Error::new(ErrorKind::Internal, format!("Cranelift failed: {cause:?}"))
}

pub(super) fn configure(target: isa::Builder) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    // The code arrives optimised, so Cranelift's own optimiser would only take time.
    let choices = [
        ("opt_level", "none"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("unwind_info", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("enable_multi_ret_implicit_sret", "true"),
    ];
    for (name, value) in choices {
        flags.set(name, value).map_err(failure)?;
    }
    target.finish(settings::Flags::new(flags)).map_err(failure)
}

pub(super) fn host() -> Result<OwnedTargetIsa, Error> {
    configure(cranelift_native::builder().map_err(failure)?)
}

/// What Cranelift calls on a CPU that lacks an instruction.
mod library {
    pub extern "C" fn fma(a: f32, b: f32, c: f32) -> f32 {
        tetra_runtime::fma(a, b, c)
    }

    macro_rules! roundings {
        ($($name:ident)*) => {$(pub extern "C" fn $name(a: f32) -> f32 { a.$name() })*};
    }
    roundings!(floor ceil trunc round_ties_even);
}

pub(super) fn new_module() -> Result<JITModule, Error> {
    let mut builder = JITBuilder::with_isa(host()?, default_libcall_names());
    builder.symbols([
        ("fmaf", library::fma as *const u8),
        ("floorf", library::floor as *const u8),
        ("ceilf", library::ceil as *const u8),
        ("truncf", library::trunc as *const u8),
        ("nearbyintf", library::round_ties_even as *const u8),
    ]);
    Ok(JITModule::new(builder))
}

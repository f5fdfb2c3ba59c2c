//! The back ends: each takes a [`Kernel`] and gives an [`Executable`].

mod choice;
mod context;
mod cranelift;
mod executable;
mod module;
mod x86;

pub use choice::Backend;
pub(crate) use context::Context;
pub(crate) use cranelift::{Listing, foreign_listing};
pub(crate) use executable::Executable;

use super::lanes::Kernel;
use super::target::Target;
use crate::program::diagnostic::Error;

impl Backend {
    /// What its shaders are lowered for.
    pub(super) fn target(self) -> &'static Target {
        match self {
            Self::Cranelift => &Target::CRANELIFT,
            Self::Avx2 => &Target::AVX2,
            Self::Avx512 => &Target::AVX512,
        }
    }

    /// Profilers show the code as `name`.
    pub(super) fn compile(self, kernel: &Kernel, name: &str) -> Result<Executable, Error> {
        self.require()?;
        match self {
            Self::Cranelift => cranelift::compile(kernel, name),
            Self::Avx2 | Self::Avx512 => {
                let code = x86::compile(kernel, self.target());
                let executable = Executable::from_bytes(name, &code.bytes, code.workspace_words)?;
                #[cfg(debug_assertions)]
                if self.is_emulated() {
                    return Ok(executable.emulated(code.bytes.len()));
                }
                Ok(executable)
            }
        }
    }

    /// The assembly text of `kernel`, which needs no particular CPU.
    pub(super) fn disassemble(self, kernel: &Kernel) -> Result<String, Error> {
        match self {
            Self::Cranelift => foreign_listing(kernel, Listing::Assembly, None),
            Self::Avx2 | Self::Avx512 => Ok(x86::compile(kernel, self.target()).disassemble()),
        }
    }
}

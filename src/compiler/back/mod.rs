//! The back ends: each takes [`Code`](crate::compiler::lanes::Code) and gives an [`Executable`].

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

use crate::compiler::lanes::{Code, Width};
use crate::program::diagnostic::Error;

/// Up to this size, a shader gains more from four interleaved vectors hiding latency than it loses
/// to spills, the instruction cache and divergence. Cranelift's code gains nothing on average.
const SMALL_SHADER: usize = 4500;

/// A jump that lanes can disagree on counts towards that size as this many values.
const DIVERGENT_JUMP: usize = 50;

impl Backend {
    pub(crate) fn lanes(self) -> usize {
        match self {
            Self::Cranelift => 4,
            Self::Avx2 => 8,
            Self::Avx512 => 16,
        }
    }

    /// How to lay out per-pixel code that has this many values and divergent jumps.
    pub(crate) fn width(self, values: usize, divergent_jumps: usize) -> Width {
        let size = values + DIVERGENT_JUMP * divergent_jumps;
        let interleave = if self != Self::Cranelift && size <= SMALL_SHADER { 4 } else { 2 };
        Width { lanes: self.lanes(), interleave }
    }

    /// How many times each word of [`Code::slots`] is repeated in memory. AVX-512 broadcasts for
    /// free, and the others load whole vectors.
    pub(crate) fn slot_copies(self) -> usize {
        if self == Self::Avx512 { 1 } else { self.lanes() }
    }

    /// The most instructions that it compiles in seconds. Cranelift needs nearly a kilobyte for each.
    pub(crate) fn most_instructions(self) -> usize {
        if self == Self::Cranelift { 1_000_000 } else { usize::MAX }
    }

    pub(crate) fn compile(self, code: &Code) -> Result<Executable, Error> {
        self.require()?;
        match self {
            Self::Cranelift => cranelift::compile(code),
            Self::Avx2 | Self::Avx512 => {
                let machine_code = x86::compile(code);
                let executable = Executable::from_bytes(&machine_code.bytes, machine_code.workspace_words)?;
                #[cfg(debug_assertions)]
                if self.is_emulated() {
                    return Ok(executable.emulated(machine_code.bytes.len()));
                }
                Ok(executable)
            }
        }
    }

    /// The assembly text of `code`, which needs no particular CPU.
    pub(crate) fn disassemble(self, code: &Code) -> Result<String, Error> {
        match self {
            Self::Cranelift => foreign_listing(code, Listing::Assembly, None),
            Self::Avx2 | Self::Avx512 => Ok(x86::compile(code).disassemble()),
        }
    }
}

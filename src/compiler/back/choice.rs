use std::fmt;
use std::str::FromStr;

use crate::program::diagnostic::{Error, ErrorKind};

/// What turns a shader into machine code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// 128-bit vectors, on every CPU.
    Cranelift,
    /// 256-bit vectors, on x86-64 with AVX2 and FMA.
    Avx2,
    /// 512-bit vectors, on x86-64 with AVX-512 F, DQ and VL.
    Avx512,
}

impl Backend {
    /// Slowest first.
    const ALL: [Self; 3] = [Self::Cranelift, Self::Avx2, Self::Avx512];

    /// The back ends that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|backend| backend.is_available()).collect()
    }

    /// The fastest back end that this CPU can run.
    pub fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Cranelift)
    }

    fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        match self {
            Self::Cranelift => true,
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            Self::Avx512 => {
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512vl")
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        matches!(self, Self::Cranelift)
    }

    #[cfg(debug_assertions)]
    pub(super) fn is_emulated(self) -> bool {
        self != Self::Cranelift && crate::emulator::is_wanted(self.is_available())
    }

    pub(crate) fn require(self) -> Result<(), Error> {
        #[cfg(debug_assertions)]
        if self.is_emulated() {
            return Ok(());
        }
        if self.is_available() {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Usage,
            format!("this CPU cannot run the {self} back end; its fastest is {}", Self::fastest()),
        ))
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Cranelift => "cranelift",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let named = Self::ALL.into_iter().find(|backend| backend.to_string().eq_ignore_ascii_case(name));
        named.ok_or_else(|| {
            Error::new(
                ErrorKind::Usage,
                format!("unknown back end `{name}`: choose cranelift, avx2 or avx512"),
            )
        })
    }
}

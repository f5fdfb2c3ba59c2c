//! Elementary functions as short, branch-free sequences of primitives.
//!
//! Each polynomial is a minimax fit over the interval that its function reduces to, lowest power
//! first. `docs/maths.md` gives the error bounds and special values.

mod arc;
mod basic;
mod exponential;
mod hyperbolic;
mod logarithm;
mod parts;
mod trigonometric;

pub use arc::{acos, asin, atan, atan2};
pub use basic::{fract, inverse_sqrt, is_inf, is_nan, max, min, modulo, sign};
pub use exponential::{exp, exp2, pow};
pub use hyperbolic::{acosh, asinh, atanh, cosh, sinh, tanh};
pub use logarithm::{log, log2};
pub use trigonometric::{cos, sin, tan};

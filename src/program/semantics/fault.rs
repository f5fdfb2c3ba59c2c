use thiserror::Error;

use super::{DEEPEST_STACK, Kind, LONGEST_VALUE};

/// Why an instruction could not be carried out.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub(crate) enum Fault {
    #[error("division by zero")]
    DivisionByZero,
    #[error("square root of a negative number")]
    NegativeRoot,
    #[error("logarithm of zero or less")]
    Logarithm,
    #[error("inverse sine or cosine of a number outside [-1, 1]")]
    InverseTrigonometry,
    #[error("power of a negative number, or of zero to a negative exponent")]
    Power,
    #[error("the edges of `smoothstep` are equal")]
    EqualEdges,
    #[error("lengths differ: {0} and {1}")]
    Lengths(u32, u32),
    #[error("expected {wanted} number(s), found {found}")]
    Length { wanted: u32, found: u32 },
    #[error("kinds differ: {0} and {1}")]
    Kinds(Kind, Kind),
    #[error("this instruction does not take a {0}")]
    Unsupported(Kind),
    #[error("a {0} cannot be part of a vector")]
    NotAnElement(Kind),
    #[error("expected a vector, found a scalar")]
    NotAVector,
    #[error("expected a whole number")]
    NotWhole,
    #[error("index out of range for a vector of {0} elements")]
    Index(u32),
    #[error("`dim` needs a size from 1 to {LONGEST_VALUE}, and cannot grow a vector")]
    Size,
    #[error("the value would be longer than {LONGEST_VALUE}")]
    TooLong,
    #[error("a texture channel is 0, 1, 2 {} {}", if *.0 == 3 { "or" } else { "and so on up to" }, .0)]
    Channel(u8),
    #[error("a colour is three or four numbers, but `$retval` has {0}")]
    Colour(u32),
    #[error("texture coordinates are two or three numbers, not {0}")]
    Coordinates(u32),
    #[error("`ret` outside a call")]
    ReturnOutsideCall,
    #[error("`pop_frame` with no block frame to close")]
    NoBlockFrame,
    #[error("more than {DEEPEST_STACK} frames are open")]
    TooManyFrames,
    #[error("the stack is empty")]
    EmptyStack,
    #[error("the stack holds more than {DEEPEST_STACK} values")]
    FullStack,
    /// Raised only while compiling, when a length is not a constant.
    #[error("a vector's length depends on a run-time value")]
    NotStatic,
}

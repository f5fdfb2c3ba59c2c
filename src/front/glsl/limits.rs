//! The bounds that keep any source from exhausting the stack, the memory or the user's patience.

/// Brackets and statements inside one another, and operators in a chain.
pub const DEPTH: usize = 5_000;

/// Enough for [`DEPTH`] in an unoptimised build. Only the pages that are used cost memory.
pub const STACK_SIZE: usize = 256 << 20;

/// Macro calls in one another's arguments, and brackets in a directive's condition.
pub const MACRO_DEPTH: usize = 256;

pub const INCLUDE_DEPTH: usize = 64;

/// The `#include` lines obeyed in one pass.
pub const INCLUDES: usize = 10_000;

/// All the tokens read from files and made by macros, in one pass.
pub const TOKENS: usize = 8_000_000;

/// The characters of one name or number.
pub const TOKEN_LENGTH: usize = 1024;

/// The bytes of all included files and pasted tokens, in one pass.
pub const ADDED_TEXT: usize = 64 << 20;

/// The operations and operands of one pass. A struct counts once for each field.
pub const OPERATIONS: usize = 2_000_000;

/// The numbers in one array or struct.
pub const NUMBERS: u32 = 1 << 20;

/// The fields of one struct, with those of the structs in it.
pub const FIELDS: usize = 1024;

/// Structs and arrays inside one another.
pub const TYPE_DEPTH: u32 = 16;

/// The inputs that an ISF header lists, and the host's directives in one pass.
pub const HOST_INPUTS: usize = 256;

/// The numbers that a vertex shader hands on.
pub const VARYING_NUMBERS: u32 = 1024;

/// Functions of one name.
pub const OVERLOADS: usize = 256;

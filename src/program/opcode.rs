//! The instruction table. The assembler, the printer and the reference page all follow from it.

use std::ops::RangeInclusive;

/// The operands that an instruction takes.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub target: bool,
    pub sources: RangeInclusive<usize>,
    pub label: bool,
}

const fn signature(target: bool, sources: RangeInclusive<usize>, label: bool) -> Signature {
    Signature { target, sources, label }
}

const ANY: usize = usize::MAX;
const BARE: Signature = signature(false, 0..=0, false);
const IN_PLACE: Signature = signature(true, 0..=0, false);
const JOINED_SOURCES: Signature = signature(true, 1..=ANY, false);
const OPTIONAL_SOURCES: Signature = signature(true, 0..=ANY, false);
const ONE_SOURCE: Signature = signature(true, 1..=1, false);
const TWO_SOURCES: Signature = signature(true, 2..=2, false);
const TWO_OR_THREE_SOURCES: Signature = signature(true, 2..=3, false);
const THREE_SOURCES: Signature = signature(true, 3..=3, false);
const FOUR_SOURCES: Signature = signature(true, 4..=4, false);
const ONE_VALUE: Signature = signature(false, 1..=1, false);
const VALUES: Signature = signature(false, 1..=ANY, false);
const OPTIONAL_VALUES: Signature = signature(false, 0..=ANY, false);
const JUMP: Signature = signature(false, 0..=0, true);
const JUMP_IF: Signature = signature(false, 1..=2, true);
const COMPARE_AND_JUMP: Signature = signature(false, 2..=2, true);

macro_rules! opcodes {
    ($($opcode:ident $($mnemonic:literal)|+ $signature:ident $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Opcode {
            $(#[doc = $meaning] $opcode,)*
        }

        impl Opcode {
            pub const ALL: &[Opcode] = &[$(Opcode::$opcode,)*];

            /// Every spelling, the preferred one first.
            pub fn mnemonics(self) -> &'static [&'static str] {
                match self { $(Opcode::$opcode => &[$($mnemonic),+],)* }
            }

            pub fn signature(self) -> Signature {
                match self { $(Opcode::$opcode => $signature,)* }
            }

            /// One line of reference. The operands are `a`, `b`, `c`, … in order.
            #[cfg(test)]
            pub fn meaning(self) -> &'static str {
                match self { $(Opcode::$opcode => $meaning,)* }
            }
        }
    };
}

opcodes! {
    // Variables and frames
    Ld "ld" JOINED_SOURCES "`$a = b`";
    Ldc "ldc" JOINED_SOURCES "`ld`, made from the caller's innermost frame";
    Decl "decl" VALUES "Creates unassigned names in the innermost frame";
    Dim "dim" ONE_SOURCE "Repeats a scalar `b` times, or cuts a vector to `b` elements";
    PushFrame "push_frame" BARE "Opens a block frame";
    PopFrame "pop_frame" BARE "Closes a block frame";

    // Arithmetic
    Add "add" JOINED_SOURCES "`$a += b`; joins two strings";
    Sub "sub" JOINED_SOURCES "`$a -= b`";
    Mul "mul" JOINED_SOURCES "`$a *= b`; n numbers times n² is row vector times column-major matrix";
    Div "div" JOINED_SOURCES "`$a /= b`; wholes and integers truncate toward zero";
    Mod "mod" JOINED_SOURCES "`$a = a - b*floor(a/b)`";
    Rem "rem" JOINED_SOURCES "`$a = a - b*trunc(a/b)`";
    Inc "inc" IN_PLACE "`$a += 1`";
    Dec "dec" IN_PLACE "`$a -= 1`";
    Neg "neg" IN_PLACE "`$a = -a`";
    Fma "fma" THREE_SOURCES "`$a = b*c + d`, rounded once";
    Min "min" JOINED_SOURCES "`$a = min(a, b)`, dropping a NaN";
    Max "max" JOINED_SOURCES "`$a = max(a, b)`, dropping a NaN";
    Abs "abs" JOINED_SOURCES "`$a = abs(b)`";
    Sign "sign" JOINED_SOURCES "`$a = sign(b)`";
    Floor "floor" JOINED_SOURCES "`$a = floor(b)`";
    Ceil "ceil" JOINED_SOURCES "`$a = ceil(b)`";
    Trunc "trunc" JOINED_SOURCES "`$a = b` rounded toward zero";
    Round "round" JOINED_SOURCES "`$a = b` rounded to nearest, halves to even";
    Fract "fract" JOINED_SOURCES "`$a = b - floor(b)`";
    Clamp "clamp" TWO_SOURCES "`$a = min(max(a, b), c)`";
    Mix "mix" TWO_SOURCES "`$a = a*(1-c) + b*c`";
    Step "step" JOINED_SOURCES "`$a = a < b ? 0 : 1`";
    Smoothstep "smoothstep" TWO_SOURCES "`$a = smoothstep(b, c, a)`";

    // Powers and angles
    Sqrt "sqrt" JOINED_SOURCES "`$a = sqrt(b)`";
    InverseSqrt "inversesqrt" JOINED_SOURCES "`$a = 1/sqrt(b)`";
    Pow "pow" JOINED_SOURCES "`$a = pow(a, b)`";
    Exp "exp" JOINED_SOURCES "`$a = exp(b)`";
    Exp2 "exp2" JOINED_SOURCES "`$a = pow(2, b)`";
    Log "log" JOINED_SOURCES "`$a = log(b)`, the natural logarithm";
    Log2 "log2" JOINED_SOURCES "`$a = log2(b)`";
    Sin "sin" JOINED_SOURCES "`$a = sin(b)`";
    Cos "cos" JOINED_SOURCES "`$a = cos(b)`";
    Tan "tan" JOINED_SOURCES "`$a = tan(b)`";
    Asin "asin" JOINED_SOURCES "`$a = asin(b)`";
    Acos "acos" JOINED_SOURCES "`$a = acos(b)`";
    Atan "atan" JOINED_SOURCES "`$a = atan(b)`";
    Atan2 "atan2" JOINED_SOURCES "`$a` = the angle of the point (b, a)";
    Sinh "sinh" JOINED_SOURCES "`$a = sinh(b)`";
    Cosh "cosh" JOINED_SOURCES "`$a = cosh(b)`";
    Tanh "tanh" JOINED_SOURCES "`$a = tanh(b)`";
    Asinh "asinh" JOINED_SOURCES "`$a = asinh(b)`";
    Acosh "acosh" JOINED_SOURCES "`$a = acosh(b)`";
    Atanh "atanh" JOINED_SOURCES "`$a = atanh(b)`";

    // Geometry
    Length "length" JOINED_SOURCES "`$a = length(b)`";
    Normalize "normalize" JOINED_SOURCES "`$a = b / length(b)`; a zero vector stays zero, except under `.ieee`";
    Dot "dot" JOINED_SOURCES "`$a = dot(a, b)`, or `dot(b, c)` with two vector sources";
    Cross "cross" JOINED_SOURCES "`$a = cross(a, b)`, or `cross(b, c)` with two vector sources";
    Reflect "reflect" JOINED_SOURCES "`$a = reflect(a, b)`, or `reflect(b, c)` with two vector sources";
    Refract "refract" TWO_OR_THREE_SOURCES "`$a = refract(a, b, c)`, or `refract(b, c, d)`";

    // Comparison and logic
    Eq "eq" JOINED_SOURCES "`$a = a == b`";
    Ne "ne" JOINED_SOURCES "`$a = a != b`";
    Lt "lt" JOINED_SOURCES "`$a = a < b`";
    Le "le" JOINED_SOURCES "`$a = a <= b`";
    Gt "gt" JOINED_SOURCES "`$a = a > b`";
    Ge "ge" JOINED_SOURCES "`$a = a >= b`";
    Same "same" JOINED_SOURCES "`$a` = 1 if `a` and `b` have the same kind, length and exact value, else 0";
    And "and" JOINED_SOURCES "`$a = a != 0 && b != 0`";
    Or "or" JOINED_SOURCES "`$a` = 1 where `a` or `b` is not 0";
    Not "not" IN_PLACE "`$a = a == 0`";
    Test "test" OPTIONAL_SOURCES "`$a` = 1 if any element of the last operand is not 0, else 0";
    IsNan "isnan" JOINED_SOURCES "`$a = isnan(b)`";
    IsInf "isinf" JOINED_SOURCES "`$a = isinf(b)`";
    Select "select" THREE_SOURCES "`$a = b != 0 ? c : d`, by element";

    // Bits and kinds
    BitAnd "bitand" | "bit_and" JOINED_SOURCES "`$a` = bitwise and of `a` and `b`";
    BitOr "bitor" | "bit_or" JOINED_SOURCES "`$a` = bitwise or of `a` and `b`";
    BitXor "bitxor" | "bit_xor" JOINED_SOURCES "`$a` = bitwise exclusive or of `a` and `b`";
    BitNot "bitnot" | "bit_not" IN_PLACE "`$a = ~a`";
    ShiftL "shiftl" JOINED_SOURCES "`$a <<= b`, with `b` modulo 32";
    ShiftR "shiftr" JOINED_SOURCES "`$a >>= b`, with `b` modulo 32; keeps the sign, except of a uint";
    ToFloat "tofloat" JOINED_SOURCES "`$a = b` as floats, with no whole mark";
    ToInt "toint" JOINED_SOURCES "`$a = b` as ints, truncated or wrapped";
    ToUint "touint" JOINED_SOURCES "`$a = b` as uints, truncated or wrapped";
    ToLong "tolong" JOINED_SOURCES "`$a = b` as a long";
    AsFloat "asfloat" JOINED_SOURCES "`$a` = the floats with `b`'s bits";
    AsInt "asint" JOINED_SOURCES "`$a` = the ints with `b`'s bits; every NaN gives 0x7fc00000";
    AsUint "asuint" JOINED_SOURCES "`$a` = the uints with `b`'s bits; every NaN gives 0x7fc00000";

    // Control
    Jmp "jmp" JUMP "Jumps";
    Jmpz "jmpz" JUMP_IF "Jumps if all of `a` is 0; with two values, as `jmp_eq`";
    Jmpnz "jmpnz" JUMP_IF "Jumps if any of `a` is not 0; with two values, as `jmp_ne`";
    JmpEq "jmp_eq" COMPARE_AND_JUMP "Jumps if `a == b` in every element";
    JmpNe "jmp_ne" COMPARE_AND_JUMP "Jumps if `a != b` in any element";
    JmpLt "jmp_lt" COMPARE_AND_JUMP "Jumps if `a < b` in every element";
    JmpLe "jmp_le" COMPARE_AND_JUMP "Jumps if `a <= b` in every element";
    JmpGt "jmp_gt" COMPARE_AND_JUMP "Jumps if `a > b` in every element";
    JmpGe "jmp_ge" COMPARE_AND_JUMP "Jumps if `a >= b` in every element";
    Call "call" JUMP "Opens a function frame and jumps";
    Ret "ret" OPTIONAL_VALUES "Returns, setting the caller's `$retval`, or removing it";
    Nop "nop" BARE "Does nothing";
    Halt "halt" BARE "Ends the program";
    Fail "fail" ONE_VALUE "Raises an error with `a` as its message";

    // Pixels and textures
    Discard "discard" BARE "Ends the pixel and draws nothing";
    Dfdx "dfdx" JOINED_SOURCES "`$a` = the change in `b` from the left to the right pixel of the 2×2 quad";
    Dfdy "dfdy" JOINED_SOURCES "`$a` = the change in `b` from the lower to the upper pixel of the 2×2 quad";
    Texture "texture" TWO_OR_THREE_SOURCES "`$a` = channel `b` sampled at `c`, with an optional level bias `d`";
    TextureLod "texture_lod" THREE_SOURCES "`$a` = channel `b` sampled at `c` on mip level `d`";
    TextureGrad "texture_grad" FOUR_SOURCES "`$a` = channel `b` sampled at `c`, whose derivatives are `d` and `e`";
    Texel "texel" THREE_SOURCES "`$a` = the texel of channel `b` at position `c` on mip level `d`";
    TextureSize "texture_size" TWO_SOURCES "`$a` = the width, height and depth of channel `b` on mip level `c`, as ints";

    // The value stack
    Push "push" VALUES "Puts `a` on the value stack";
    Pop "pop" IN_PLACE "Takes the top of the value stack into `$a`";
    Depth "depth" IN_PLACE "`$a` = the number of values on the value stack, a whole";

    // Input and output
    Print "print" VALUES "Prints `name = value` if the first operand is a variable, else the value";
    Debug "debug" VALUES "As `print`, with the line number and the function's name";
    Echo "echo" VALUES "Prints the bare value; a float as the shortest text that reads back the same";
    ReadInt "read_int" IN_PLACE "`$a` = the next word of input, as an int";
    ReadFloat "read_float" IN_PLACE "`$a` = the next word of input, as a float";
}

impl Opcode {
    pub fn mnemonic(self) -> &'static str {
        self.mnemonics()[0]
    }

    pub fn is_conditional_jump(self) -> bool {
        self.signature().label && !matches!(self, Opcode::Jmp | Opcode::Call)
    }
}

//! The primitive operations, and the reference result of each.

/// A float or 32-bit integer in the low half, a truth value as 0 or 1, or a 64-bit integer.
pub type Bits = u64;

/// An operation that every back end implements. None traps, and none depends on the CPU except in
/// which NaN it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "`evaluate` defines each operation in a line")]
pub enum Primitive {
    Neg,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Trunc,
    Round,
    Add,
    Sub,
    Mul,
    Div,
    /// `a < b ? a : b`, so a NaN on either side gives `b`.
    Lesser,
    /// `a > b ? a : b`, so a NaN on either side gives `b`.
    Greater,
    Fma,
    Lt,
    Le,
    Eq,
    Ne,
    IntToFloat,
    /// Truncates. NaN and anything out of range give `i32::MIN`.
    FloatToInt,
    IntAdd,
    IntSub,
    IntMul,
    IntMin,
    IntMax,
    UintMin,
    IntEq,
    IntLt,
    BitAnd,
    BitOr,
    BitXor,
    /// The count of every shift must be below 32.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    And,
    Or,
    Not,
    Select,
    LongAdd,
    LongSub,
    LongMul,
    /// Truncates and wraps. Division by zero gives zero.
    LongDiv,
    LongEq,
    LongLt,
    LongToFloat,
    LongToInt,
    /// Truncates and saturates. NaN gives zero.
    FloatToLong,
    IntToLong,
}

impl Primitive {
    /// How many operands the operation reads.
    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Neg | Abs | Sqrt | Floor | Ceil | Trunc | Round | IntToFloat | FloatToInt | Not | LongToFloat
            | LongToInt | FloatToLong | IntToLong => 1,
            Fma | Select => 3,
            _ => 2,
        }
    }

    /// The reference result. Operands beyond the [arity](Self::arity) are ignored.
    #[inline(always)]
    pub fn evaluate(self, [a, b, c]: [Bits; 3]) -> Bits {
        use Primitive::*;
        let [x, y, z] = [f32::from_bits(a as u32), f32::from_bits(b as u32), f32::from_bits(c as u32)];
        let (i, j) = (a as i32, b as i32);
        let (l, m) = (a as i64, b as i64);
        let float = |value: f32| Bits::from(value.to_bits());
        let int = |value: i32| Bits::from(value as u32);
        match self {
            Neg => a ^ 0x8000_0000,
            Abs => a & 0x7fff_ffff,
            Sqrt => float(x.sqrt()),
            Floor => float(x.floor()),
            Ceil => float(x.ceil()),
            Trunc => float(x.trunc()),
            Round => float(x.round_ties_even()),
            Add => float(x + y),
            Sub => float(x - y),
            Mul => float(x * y),
            Div => float(x / y),
            Lesser => {
                if x < y {
                    a
                } else {
                    b
                }
            }
            Greater => {
                if x > y {
                    a
                } else {
                    b
                }
            }
            Fma => float(crate::fma(x, y, z)),
            Lt => Bits::from(x < y),
            Le => Bits::from(x <= y),
            Eq => Bits::from(x == y),
            Ne => Bits::from(x != y),
            IntToFloat => float(i as f32),
            FloatToInt => int(if x < 2_147_483_648.0 { x as i32 } else { i32::MIN }),
            IntAdd => int(i.wrapping_add(j)),
            IntSub => int(i.wrapping_sub(j)),
            IntMul => int(i.wrapping_mul(j)),
            IntMin => int(i.min(j)),
            IntMax => int(i.max(j)),
            UintMin => a.min(b),
            IntEq => Bits::from(i == j),
            IntLt => Bits::from(i < j),
            BitAnd | And => a & b,
            BitOr | Or => a | b,
            BitXor => a ^ b,
            ShiftLeft => int(i.wrapping_shl(b as u32)),
            ShiftRight => Bits::from((a as u32).wrapping_shr(b as u32)),
            ShiftRightSigned => int(i.wrapping_shr(b as u32)),
            Not => a ^ 1,
            Select => {
                if a != 0 {
                    b
                } else {
                    c
                }
            }
            LongAdd => a.wrapping_add(b),
            LongSub => a.wrapping_sub(b),
            LongMul => a.wrapping_mul(b),
            LongDiv => {
                if m == 0 {
                    0
                } else {
                    l.wrapping_div(m) as Bits
                }
            }
            LongEq => Bits::from(l == m),
            LongLt => Bits::from(l < m),
            LongToFloat => float(l as f32),
            LongToInt => int(i),
            FloatToLong => x as i64 as Bits,
            IntToLong => i64::from(i) as Bits,
        }
    }
}

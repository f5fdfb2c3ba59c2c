//! The values of constant expressions, which array lengths and `case` labels need.
//!
//! What GLSL leaves undefined is not folded, so that it gives what it gives at run time.

use smallvec::{SmallVec, smallvec};

use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::{Scalar, Type};
use crate::program::Opcode::{self, *};

type Numbers = SmallVec<[u32; 16]>;

pub fn constant(node: &Expr) -> Option<Numbers> {
    // Copying large constants about would take memory out of proportion to the source.
    let size = node.ty.size() as usize;
    if size == 0 || size > 16 * node.operands.len().max(16) {
        return None;
    }
    let values: SmallVec<[&[u32]; 4]> =
        node.operands.iter().map(|operand| operand.constant).collect::<Option<_>>()?;
    let part = |start: usize| Some(values[0][start..start + size].into());
    match node.kind {
        ExprKind::Join => Some(values.iter().flat_map(|value| value.iter().copied()).collect()),
        ExprKind::Sequence => values.last().map(|&last| last.into()),
        ExprKind::Shuffle(elements) => Some(elements.iter().map(|&n| values[0][usize::from(n)]).collect()),
        ExprKind::Field(field) => part(field.offset as usize),
        ExprKind::Index => part(values[1][0] as usize * size),
        ExprKind::Differ => {
            let scalar = node.operands[0].ty.scalar()?;
            let differ = |(&a, &b)| element(Ne, scalar, [a, b, 0]) == Some(1);
            Some(smallvec![values[0].iter().zip(values[1]).any(differ).into()])
        }
        ExprKind::Operation(opcode) => operation(opcode, node.operands[0].ty, &values, size),
        _ => None,
    }
}

fn operation(opcode: Opcode, first: Type, values: &[&[u32]], size: usize) -> Option<Numbers> {
    let wide = |bits: &u32| f64::from(f32::from_bits(*bits));
    let narrow = |value: f64| (value as f32).to_bits();
    let dot = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| wide(a) * wide(b)).sum::<f64>();
    let a = values[0];
    Some(match opcode {
        Dot => smallvec![narrow(dot(a, values[1]))],
        Length => smallvec![narrow(dot(a, a).sqrt())],
        Normalize => a.iter().map(|bits| narrow(wide(bits) / dot(a, a).sqrt())).collect(),
        Test => smallvec![a.contains(&1).into()],
        _ => {
            let operands =
                |index: usize| [0, 1, 2].map(|n| values.get(n).map_or(0, |value| value[index % value.len()]));
            (0..size).map(|index| element(opcode, first.scalar()?, operands(index))).collect::<Option<_>>()?
        }
    })
}

fn element(opcode: Opcode, scalar: Scalar, operands @ [a, b, c]: [u32; 3]) -> Option<u32> {
    match (opcode, scalar) {
        (Select, _) => Some(if c == 0 { a } else { b }),
        (AsFloat, _) => Some(a).filter(|&bits| !f32::from_bits(bits).is_nan()),
        (_, Scalar::Float) => float(opcode, operands.map(f32::from_bits)),
        (_, Scalar::Int) => integer(opcode, operands.map(|bits| (bits as i32).into())),
        _ => integer(opcode, operands.map(i64::from)),
    }
}

fn comparison<T: PartialOrd>(opcode: Opcode, a: T, b: T) -> Option<u32> {
    let holds = match opcode {
        Eq => a == b,
        Ne => a != b,
        Lt => a < b,
        Le => a <= b,
        Gt => a > b,
        Ge => a >= b,
        _ => return None,
    };
    Some(holds.into())
}

fn integer(opcode: Opcode, [a, b, c]: [i64; 3]) -> Option<u32> {
    let wide = match opcode {
        Add => a + b,
        Sub => a - b,
        Mul => a.wrapping_mul(b),
        Div => a.checked_div(b)?,
        Rem => a.checked_rem(b)?,
        Neg => -a,
        Abs => a.abs(),
        Sign => a.signum(),
        Min => a.min(b),
        Max => a.max(b),
        Clamp => a.max(b).min(c),
        BitAnd | And => a & b,
        BitOr | Or => a | b,
        BitXor => a ^ b,
        BitNot => !a,
        Not => a ^ 1,
        ShiftL => a << (b & 31),
        ShiftR => a >> (b & 31),
        ToInt | ToUint => a,
        ToFloat => return Some((a as f32).to_bits()),
        _ => return comparison(opcode, a, b),
    };
    Some(wide as u32)
}

fn float(opcode: Opcode, [a, b, c]: [f32; 3]) -> Option<u32> {
    // Worked out in 64 bits and then rounded, a function gives the same with every platform's library.
    let precise = |function: fn(f64) -> f64| function(a.into()) as f32;
    let value = match opcode {
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        Div => a / b,
        Mod => a - b * (a / b).floor(),
        Neg => -a,
        Abs => a.abs(),
        Sign => f32::from(i8::from(a > 0.0) - i8::from(a < 0.0)),
        Floor => a.floor(),
        Ceil => a.ceil(),
        Trunc => a.trunc(),
        Round => a.round_ties_even(),
        Fract => a - a.floor(),
        Min => a.min(b),
        Max => a.max(b),
        Clamp => a.max(b).min(c),
        Mix => a * (1.0 - c) + b * c,
        Step => f32::from(b >= a),
        Sqrt => a.sqrt(),
        InverseSqrt => 1.0 / a.sqrt(),
        Pow if a > 0.0 => f64::from(a).powf(b.into()) as f32,
        Atan2 if a != 0.0 || b != 0.0 => f64::from(a).atan2(b.into()) as f32,
        Exp => precise(f64::exp),
        Exp2 => precise(f64::exp2),
        Log => precise(f64::ln),
        Log2 => precise(f64::log2),
        Sin => precise(f64::sin),
        Cos => precise(f64::cos),
        Tan => precise(f64::tan),
        Asin => precise(f64::asin),
        Acos => precise(f64::acos),
        Atan => precise(f64::atan),
        ToInt => return (a.abs() < 2_147_483_648.0).then_some(a as i32 as u32),
        ToUint => return (0.0..4_294_967_296.0).contains(&a).then_some(a as u32),
        AsInt | AsUint => a,
        _ => return comparison(opcode, a, b),
    };
    (!value.is_nan()).then(|| value.to_bits())
}

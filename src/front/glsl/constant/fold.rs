//! Folding one operation on constants.

use smallvec::{SmallVec, smallvec};
use tetra_runtime::Bits;

use super::{Constants, numbers, precise, with_semantics};
use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::Scalar;
use crate::program::Opcode::{self, *};
use crate::program::semantics::{Kind, Value, reads_target};

pub(super) type Numbers = SmallVec<[u32; 16]>;

/// The numbers of `node`, if its operands are constants and it is a kind that is folded.
pub fn fold(node: &Expr) -> Option<Numbers> {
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
            let unequal = evaluate(Ne, node.operands, Scalar::Bool)?;
            Some(smallvec![unequal.contains(&1).into()])
        }
        ExprKind::Operation(opcode) => operation(opcode, node, &values),
        _ => None,
    }
}

fn operation(opcode: Opcode, node: &Expr, values: &[&[u32]]) -> Option<Numbers> {
    let (given, scalar) = (node.operands[0].ty.scalar()?, node.ty.scalar()?);
    if matches!(opcode, Dot | Length | Normalize) {
        return Some(precise::geometry(opcode, values));
    } else if is_undefined(opcode, given, values) {
        return None;
    }
    let result = match (opcode, node.operands) {
        (Step, &[edge, x]) => evaluate(Step, &[x, edge], scalar)?,
        (Select, &[no, yes, condition]) => return evaluate(Select, &[condition, yes, no], scalar),
        (
            Add | Sub | Mul | Div | Mod | Rem | Neg | Min | Max | Clamp | Mix | Sqrt | InverseSqrt,
            operands,
        )
        | (Abs | Sign | Floor | Ceil | Trunc | Round | Fract, operands)
        | (Eq | Ne | Lt | Le | Gt | Ge | And | Or | Not | Test, operands)
        | (BitAnd | BitOr | BitXor | BitNot | ShiftL | ShiftR, operands)
        | (ToFloat | ToInt | ToUint | AsFloat | AsInt | AsUint, operands) => {
            evaluate(opcode, operands, scalar)?
        }
        _ => precise::function(opcode, values)?,
    };
    let has_nan = scalar == Scalar::Float && result.iter().any(|&bits| f32::from_bits(bits).is_nan());
    (!has_nan).then_some(result)
}

/// Whether GLSL leaves the result open. That, like a NaN, is left to the emitted code, which has its own rules.
fn is_undefined(opcode: Opcode, given: Scalar, values: &[&[u32]]) -> bool {
    let floats = |operand: usize| values[operand].iter().map(|&bits| f32::from_bits(bits));
    match (opcode, given) {
        (Div | Rem, Scalar::Int | Scalar::Uint) => values[1].contains(&0),
        (ToInt, Scalar::Float) => !floats(0).all(|x| x.abs() < 2_147_483_648.0),
        (ToUint, Scalar::Float) => !floats(0).all(|x| (0.0..4_294_967_296.0).contains(&x)),
        (AsInt | AsUint, _) => floats(0).any(f32::is_nan),
        (Pow, _) => !floats(0).all(|x| x > 0.0),
        (Atan2, _) => floats(0).zip(floats(1)).any(|(y, x)| y == 0.0 && x == 0.0),
        _ => false,
    }
}

/// What an instruction gives for constant operands, in Tetra's order, as numbers of type `result`.
fn evaluate(opcode: Opcode, operands: &[Expr], result: Scalar) -> Option<Numbers> {
    let mut values = SmallVec::<[Value<Bits>; 3]>::new();
    for operand in operands {
        let kind = match operand.ty.scalar()? {
            Scalar::Float => Kind::Float,
            Scalar::Uint => Kind::Uint,
            Scalar::Int | Scalar::Bool => Kind::Int,
        };
        values.push(Value::new(&Constants, kind, operand.constant?.iter().map(|&n| n.into()).collect()));
    }
    // `test` can do without a target, but its operand serves as one.
    let target = reads_target(opcode, &values[1..]).then(|| values.remove(0));
    let value = with_semantics(|semantics| semantics.evaluate(opcode, target, &values)).ok()?;
    Some(numbers(&value, result).collect())
}

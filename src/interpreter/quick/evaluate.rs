//! Instructions that have a target. The shapes are matched here, and every element comes from the semantics.

use tetra_runtime::{Arithmetic, Bits};

use super::operand::{Selector, Source};
use super::sampling::sample;
use crate::interpreter::Thread;
use crate::interpreter::content::Small;
use crate::interpreter::machine::Context;
use crate::interpreter::variables::Variables;
use crate::program::Opcode::{self, *};
use crate::program::semantics::{Kind, convert_element, may_read_target};
use crate::program::{Name, Operand, Part, Place};

/// Four words, from an expression for each. It is cheaper to work out all four than to count.
macro_rules! all_words {
    (|$i:ident| $element:expr) => {{
        let mut words = [0; 4];
        for ($i, word) in words.iter_mut().enumerate() {
            *word = $element as u32;
        }
        words
    }};
}

/// As `all_words`, for an expression so dear that the words past `len` are better copied.
macro_rules! each_element {
    ($len:expr, |$i:ident| $element:expr) => {{
        let (mut words, mut last, len) = ([0; 4], 0, $len);
        for ($i, word) in words.iter_mut().enumerate() {
            if $i == 0 || $i < len {
                last = $element as u32;
            }
            *word = last;
        }
        words
    }};
}

#[derive(Debug)]
#[repr(u8)]
enum Target {
    Write(Name),
    /// The variable that was read as the first operand, whichever frame it is in.
    Update(Name),
    Part(Selector),
}

#[derive(Debug)]
pub(super) struct Assignment {
    opcode: Opcode,
    target: Target,
    /// The target if it is read, then the sources. The spare ones are 0.0, which is the bias of a plain `texture`.
    operands: [Source; 3],
}

impl Assignment {
    pub fn decode(opcode: Opcode, place: Place, sources: &[Operand]) -> Option<Self> {
        let (updates, are_joined) = match (opcode, sources.len()) {
            // Two scalars would make `dot` read its target, so it declines them when it runs.
            (Dot, 2) => (false, false),
            (Clamp | Mix | Smoothstep, _) => (true, false),
            (Fma | Select | Test | Texture | TextureLod | Texel, 1..) => (false, false),
            (
                Dim | Cross | Reflect | Refract | Dfdx | Dfdy | Pop | Depth | ReadInt | ReadFloat | ToLong,
                _,
            )
            | (TextureGrad | TextureSize | Dot | Ldc, _)
            | (Test, _) => return None,
            (_, count) => (may_read_target(opcode, count), count > 0),
        };
        let mut operands = Vec::new();
        if updates {
            operands.push(Source::decode(&place.into())?);
        }
        if are_joined {
            operands.push(Source::joined(sources)?);
        } else if opcode == Test && sources.len() > 1 {
            return None;
        } else {
            for source in sources {
                operands.push(Source::decode(source)?);
            }
        }
        operands.resize_with(3, || Source::Constant(Small::scalar(Kind::Float, 0)));
        let target = match place.part {
            Part::All if updates => Target::Update(place.name),
            Part::All => Target::Write(place.name),
            _ => Target::Part(Selector::decode(place)?),
        };
        Some(Self { opcode, target, operands: operands.try_into().ok()? })
    }

    #[inline(always)]
    pub fn run(&self, thread: &mut Thread, semantics: &Context) -> Option<()> {
        let variables = &mut thread.variables;
        let value = self.evaluate(variables, semantics)?;
        match self.target {
            Target::Write(name) => variables.write(name, thread.base).set_small(value),
            Target::Update(name) => variables.get_mut(name)?.set_small(value),
            Target::Part(ref selector) => selector.write(value, variables, semantics)?,
        }
        Some(())
    }

    /// The commonest opcodes have an arm each, so that each is compiled with its opcode known.
    #[inline(always)]
    fn evaluate(&self, variables: &Variables, s: &Context) -> Option<Small> {
        let (opcode, [a, b, c]) = (self.opcode, &self.operands);
        let a = a.read(variables, s)?;
        match opcode {
            Ld => Some(a),
            Add => arithmetic(s, Add, a, b.read(variables, s)?),
            Sub => arithmetic(s, Sub, a, b.read(variables, s)?),
            Mul => match b.read(variables, s) {
                Some(b) if a.len() == 2 && b.len() == 4 => times_matrix(s, a, b.kind(), &b.elements()),
                Some(b) => arithmetic(s, Mul, a, b),
                None => {
                    let matrix = b.large(variables)?;
                    times_matrix(s, a, matrix.kind, &matrix.elements)
                }
            },
            Min => arithmetic(s, Min, a, b.read(variables, s)?),
            Max => arithmetic(s, Max, a, b.read(variables, s)?),
            Div if a.is_float() => arithmetic(s, Div, a, b.read(variables, s)?),
            Div | Mod | Rem => division(s, opcode, a, b.read(variables, s)?),
            Clamp => arithmetic(s, Min, arithmetic(s, Max, a, b.read(variables, s)?)?, c.read(variables, s)?),
            Fma => formula(s, Fma, a, b.read(variables, s)?, c.read(variables, s)?),
            Mix => formula(s, Mix, a, b.read(variables, s)?, c.read(variables, s)?),
            Smoothstep => formula(s, Smoothstep, a, b.read(variables, s)?, c.read(variables, s)?),
            Pow | Atan2 => power_or_angle(s, opcode, a, b.read(variables, s)?),
            Neg if a.is_float() => keeping_kind(s, Neg, Kind::Float, a),
            Abs if a.is_float() => keeping_kind(s, Abs, Kind::Float, a),
            Floor if a.is_float() => keeping_kind(s, Floor, Kind::Float, a),
            Inc if a.kind() == Kind::Int => keeping_kind(s, Inc, Kind::Int, a),
            Inc | Dec | Neg | Abs | Sign | Floor | Ceil | Trunc | Round => {
                Some(a.with_words(each_element!(a.len(), |i| {
                    s.same_kind_function(opcode, a.kind(), a.get(i)).ok()?
                })))
            }
            Lt if a.is_float() => comparison(s, Lt, a, b.read(variables, s)?),
            Gt if a.is_float() => comparison(s, Gt, a, b.read(variables, s)?),
            Eq | Ne | Lt | Le | Gt | Ge | And | Or | Step => comparison(s, opcode, a, b.read(variables, s)?),
            Not => {
                let words = all_words!(|i| s.flag(s.m.not(s.non_zero(a.kind(), a.get(i)))));
                Some(floats(a.len(), words).marked(a.is_whole() || !a.is_float()))
            }
            Test => {
                let any = a.elements().into_iter().any(|element| s.non_zero(a.kind(), element) != 0);
                Some(Small::scalar(Kind::Float, s.flag(any.into())).marked(true))
            }
            Select => select(s, a, b.read(variables, s)?, c.read(variables, s)?),
            BitNot => bits(s, opcode, a, a),
            BitAnd | BitOr | BitXor | ShiftL | ShiftR => bits(s, opcode, a, b.read(variables, s)?),
            ToFloat => Some(convert(s, a, Kind::Float)),
            ToInt => Some(convert(s, a, Kind::Int)),
            ToUint => Some(convert(s, a, Kind::Uint)),
            AsFloat => Some(bit_cast(s, a, Kind::Float)),
            AsInt => Some(bit_cast(s, a, Kind::Int)),
            AsUint => Some(bit_cast(s, a, Kind::Uint)),
            Texture | TextureLod | Texel => {
                Some(floats(4, sample(s, opcode, a, b.read(variables, s)?, c.read(variables, s)?)?))
            }
            _ if !a.is_float() => None,
            Dot => dot(s, a, b.read(variables, s)?),
            Length => Some(Small::scalar(Kind::Float, s.magnitude(&a.elements()[..a.len()]))),
            Normalize if a.len() > 1 => {
                let mut elements = a.elements();
                s.make_unit(&mut elements[..a.len()]);
                Some(a.with_words(each_element!(a.len(), |i| elements[i])))
            }
            Fract => Some(floats(a.len(), all_words!(|i| s.float_function(Fract, a.get(i)).ok()?))),
            Sin => function(s, Sin, a),
            Cos => function(s, Cos, a),
            Sqrt | InverseSqrt | Exp | Exp2 | Log | Log2 | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh
            | Asinh | Acosh | Atanh | IsNan | IsInf => function(s, opcode, a),
            _ => None,
        }
    }
}

#[inline(always)]
fn floats(len: usize, words: [u32; 4]) -> Small {
    Small::new(Kind::Float, len, words)
}

/// The length of an element-wise result, if each length is that or 1.
#[inline(always)]
fn common_length(a: usize, b: usize) -> Option<usize> {
    ((a == b) | (a == 1) | (b == 1)).then_some(a.max(b))
}

/// As [`common_length`], if the kinds are the same.
#[inline(always)]
fn matched_length(a: Small, b: Small) -> Option<usize> {
    if a.has_kind_of(b) { common_length(a.len(), b.len()) } else { None }
}

/// As [`common_length`], if all are floats.
#[inline(always)]
fn float_length(a: Small, b: Small, c: Small) -> Option<usize> {
    if a.is_float() && b.is_float() { common_length(a.len(), matched_length(b, c)?) } else { None }
}

/// A value with the kind, length and mark that arithmetic on these two gives.
#[inline(always)]
fn common_shape(a: Small, b: Small) -> Option<Small> {
    if a.has_shape_of(b) {
        return Some(a);
    }
    // Two whole numbers have the same shape, so this is not whole.
    Some(Small::new(a.kind(), matched_length(a, b)?, a.words()))
}

#[inline(always)]
fn arithmetic(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let result = common_shape(a, b)?;
    Some(result.with_words(if a.is_float() {
        all_words!(|i| s.float_arithmetic(opcode, a.get(i), b.get(i), result.is_whole().into()).ok()?)
    } else if a.kind() == Kind::Int {
        all_words!(|i| s.integer_arithmetic(opcode, Kind::Int, a.get(i), b.get(i)).ok()?)
    } else {
        all_words!(|i| s.integer_arithmetic(opcode, Kind::Uint, a.get(i), b.get(i)).ok()?)
    }))
}

#[inline(always)]
fn division(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let result = common_shape(a, b)?;
    Some(result.with_words(each_element!(result.len(), |i| match a.kind() {
        Kind::Float => s.float_arithmetic(opcode, a.get(i), b.get(i), result.is_whole().into()).ok()?,
        kind => s.integer_arithmetic(opcode, kind, a.get(i), b.get(i)).ok()?,
    })))
}

#[inline(always)]
fn times_matrix(s: &Context, row: Small, kind: Kind, matrix: &[Bits]) -> Option<Small> {
    let len = row.len();
    if !row.is_float() || kind != Kind::Float || len == 1 || matrix.len() != len * len {
        return None;
    }
    let elements = row.elements();
    Some(row.with_words(each_element!(len, |column| s.times_column(&elements[..len], matrix, column))))
}

#[inline(always)]
fn dot(s: &Context, a: Small, b: Small) -> Option<Small> {
    if !a.has_shape_of(b) || a.len() == 1 {
        return None;
    }
    Some(Small::scalar(Kind::Float, s.sum_of_products(a.len(), |i| (a.get(i), b.get(i)))))
}

#[inline(always)]
fn function(s: &Context, opcode: Opcode, a: Small) -> Option<Small> {
    Some(floats(a.len(), each_element!(a.len(), |i| s.float_function(opcode, a.get(i)).ok()?)))
}

#[inline(always)]
fn power_or_angle(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let len = float_length(a, b, b)?;
    Some(floats(len, each_element!(len, |i| s.float_formula(opcode, [a.get(i), b.get(i), b.get(i)]).ok()?)))
}

#[inline(always)]
fn formula(s: &Context, opcode: Opcode, a: Small, b: Small, c: Small) -> Option<Small> {
    let len = float_length(a, b, c)?;
    Some(floats(len, all_words!(|i| s.float_formula(opcode, [a.get(i), b.get(i), c.get(i)]).ok()?)))
}

#[inline(always)]
fn keeping_kind(s: &Context, opcode: Opcode, kind: Kind, a: Small) -> Option<Small> {
    Some(a.with_words(all_words!(|i| s.same_kind_function(opcode, kind, a.get(i)).ok()?)))
}

#[inline(always)]
fn comparison(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let len = matched_length(a, b)?;
    let words = each_element!(len, |i| s.flag(s.relation(opcode, a.kind(), a.get(i), b.get(i))));
    Some(floats(len, words).marked(a.is_whole() & b.is_whole() || !a.is_float()))
}

#[inline(always)]
fn select(s: &Context, condition: Small, a: Small, b: Small) -> Option<Small> {
    let len = common_length(condition.len(), matched_length(a, b)?)?;
    let words =
        all_words!(|i| s.m.select(s.non_zero(condition.kind(), condition.get(i)), a.get(i), b.get(i)));
    Some(Small::new(a.kind(), len, words).marked(a.is_whole() & b.is_whole()))
}

#[inline(always)]
fn bits(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    if a.is_float() || b.is_float() || !a.has_kind_of(b) && !matches!(opcode, ShiftL | ShiftR) {
        return None;
    }
    let len = common_length(a.len(), b.len())?;
    Some(Small::new(a.kind(), len, each_element!(len, |i| s.bitwise(opcode, a.kind(), a.get(i), b.get(i)))))
}

#[inline(always)]
fn convert(s: &Context, a: Small, kind: Kind) -> Small {
    Small::new(kind, a.len(), all_words!(|i| convert_element(s.m, a.kind(), kind, a.get(i))))
}

#[inline(always)]
fn bit_cast(s: &Context, a: Small, kind: Kind) -> Small {
    Small::new(kind, a.len(), all_words!(|i| s.bit_cast(a.kind(), kind, a.get(i))))
}

//! Instructions that have a target. The shapes are matched here, and every element comes from the semantics.

use tetra_runtime::{Arithmetic, Bits};

use super::operand::{Selector, Source};
use crate::interpreter::Thread;
use crate::interpreter::content::{Content, Small, padded};
use crate::interpreter::machine::Context;
use crate::interpreter::variables::Variables;
use crate::program::Opcode::{self, *};
use crate::program::semantics::{Kind, convert_element, may_read_target};
use crate::program::{Name, Operand, Part, Place};

/// A [`Small`] from an expression for each word. It is cheaper to work out all four than to count.
macro_rules! all_words {
    ($kind:expr, $len:expr, |$i:ident| $element:expr) => {{
        let mut words = [0; 4];
        for ($i, word) in words.iter_mut().enumerate() {
            *word = $element as u32;
        }
        Small::new($kind, $len, words)
    }};
}

/// As `all_words`, for an expression so dear that the spare words are better copied.
macro_rules! each_element {
    ($kind:expr, $len:expr, |$i:ident| $element:expr) => {{
        let (mut words, len): (_, u8) = ([0; 4], $len);
        for ($i, word) in words.iter_mut().enumerate().take(len.into()) {
            *word = $element as u32;
        }
        Small::new($kind, len, padded(words, len.into()))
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
    /// The target if it is read, then the sources. Spare ones are never read.
    operands: [Source; 3],
}

impl Assignment {
    pub fn decode(opcode: Opcode, place: Place, sources: &[Operand]) -> Option<Self> {
        let (updates, are_joined) = match (opcode, sources.len()) {
            // Two scalars would make `dot` read its target, so it declines them when it runs.
            (Dot, 2) => (false, false),
            (Clamp | Mix | Smoothstep, _) => (true, false),
            (Fma | Select | Test, 1..) => (false, false),
            (
                Dim | Cross | Reflect | Refract | Dfdx | Dfdy | Pop | Depth | ReadInt | ReadFloat | ToLong,
                _,
            )
            | (Texture | TextureLod | TextureGrad | Texel | TextureSize | Dot | Ldc, _)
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
        operands.resize_with(3, || Source::Variable(place.name));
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
            Target::Write(name) => *variables.write(name, thread.base) = Some(Content::Small(value)),
            Target::Update(name) => *variables.update(name)? = Content::Small(value),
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
                Some(b) if a.len == 2 && b.len == 4 => times_matrix(s, a, b.kind, &b.elements()),
                Some(b) => arithmetic(s, Mul, a, b),
                None => {
                    let matrix = b.large(variables)?;
                    times_matrix(s, a, matrix.kind, &matrix.elements)
                }
            },
            Min => arithmetic(s, Min, a, b.read(variables, s)?),
            Max => arithmetic(s, Max, a, b.read(variables, s)?),
            Div | Mod | Rem => division(s, opcode, a, b.read(variables, s)?),
            Clamp => arithmetic(s, Min, arithmetic(s, Max, a, b.read(variables, s)?)?, c.read(variables, s)?),
            Fma => formula(s, Fma, [a, b.read(variables, s)?, c.read(variables, s)?]),
            Mix => formula(s, Mix, [a, b.read(variables, s)?, c.read(variables, s)?]),
            Smoothstep => formula(s, Smoothstep, [a, b.read(variables, s)?, c.read(variables, s)?]),
            Pow | Atan2 => {
                let b = b.read(variables, s)?;
                let len = float_length([a, b, b])?;
                Some(each_element!(Kind::Float, len, |i| {
                    s.float_formula(opcode, [a.get(i), b.get(i), b.get(i)]).ok()?
                }))
            }
            Neg if a.kind == Kind::Float => keeping_kind(s, Neg, a),
            Abs if a.kind == Kind::Float => keeping_kind(s, Abs, a),
            Floor => keeping_kind(s, Floor, a),
            Inc | Dec | Neg | Abs | Sign | Ceil | Trunc | Round => {
                let result =
                    each_element!(a.kind, a.len, |i| s.same_kind_function(opcode, a.kind, a.get(i)).ok()?);
                Some(result.marked(a.whole))
            }
            Eq | Ne | Lt | Le | Gt | Ge | And | Or | Step => comparison(s, opcode, a, b.read(variables, s)?),
            Not => {
                let result =
                    all_words!(Kind::Float, a.len, |i| s.flag(s.m.not(s.non_zero(a.kind, a.get(i)))));
                Some(result.marked(a.whole || a.kind != Kind::Float))
            }
            Test => {
                let any = a.elements().into_iter().any(|element| s.non_zero(a.kind, element) != 0);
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
            _ if a.kind != Kind::Float => None,
            Dot => dot(s, a, b.read(variables, s)?),
            Length => Some(Small::scalar(Kind::Float, s.magnitude(&a.elements()[..a.len.into()]))),
            Normalize if a.len > 1 => {
                let mut elements = a.elements();
                s.make_unit(&mut elements[..a.len.into()]);
                Some(each_element!(Kind::Float, a.len, |i| elements[i]))
            }
            Fract => Some(all_words!(Kind::Float, a.len, |i| s.float_function(Fract, a.get(i)).ok()?)),
            Sqrt | InverseSqrt | Exp | Exp2 | Log | Log2 | Sin | Cos | Tan | Asin | Acos | Atan | Sinh
            | Cosh | Tanh | Asinh | Acosh | Atanh | IsNan | IsInf => {
                Some(each_element!(Kind::Float, a.len, |i| s.float_function(opcode, a.get(i)).ok()?))
            }
            _ => None,
        }
    }
}

/// The length of an element-wise result, if each length is that or 1.
#[inline(always)]
fn common_length(a: u8, b: u8) -> Option<u8> {
    ((a == b) | (a == 1) | (b == 1)).then_some(a.max(b))
}

/// As [`common_length`], if the kinds are the same.
#[inline(always)]
fn matched_length(a: Small, b: Small) -> Option<u8> {
    if a.kind == b.kind { common_length(a.len, b.len) } else { None }
}

/// As [`common_length`], if all are floats.
#[inline(always)]
fn float_length([a, b, c]: [Small; 3]) -> Option<u8> {
    if a.kind == Kind::Float && b.kind == Kind::Float {
        common_length(a.len, matched_length(b, c)?)
    } else {
        None
    }
}

#[inline(always)]
fn arithmetic(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let (len, whole) = (matched_length(a, b)?, a.whole & b.whole);
    let result = match a.kind {
        Kind::Float => {
            all_words!(a.kind, len, |i| s.float_arithmetic(opcode, a.get(i), b.get(i), whole.into()).ok()?)
        }
        Kind::Int => {
            all_words!(a.kind, len, |i| s.integer_arithmetic(opcode, Kind::Int, a.get(i), b.get(i)).ok()?)
        }
        _ => {
            all_words!(a.kind, len, |i| s.integer_arithmetic(opcode, Kind::Uint, a.get(i), b.get(i)).ok()?)
        }
    };
    // Only float scalars are whole, and two of those make another.
    Some(Small { whole, ..result })
}

#[inline(always)]
fn division(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let (len, whole) = (matched_length(a, b)?, a.whole & b.whole);
    let result = each_element!(a.kind, len, |i| match a.kind {
        Kind::Float => s.float_arithmetic(opcode, a.get(i), b.get(i), whole.into()).ok()?,
        kind => s.integer_arithmetic(opcode, kind, a.get(i), b.get(i)).ok()?,
    });
    Some(result.marked(whole))
}

#[inline(always)]
fn times_matrix(s: &Context, row: Small, kind: Kind, matrix: &[Bits]) -> Option<Small> {
    let len = usize::from(row.len);
    if row.kind != Kind::Float || kind != Kind::Float || len == 1 || matrix.len() != len * len {
        return None;
    }
    let elements = row.elements();
    Some(each_element!(Kind::Float, row.len, |column| s.times_column(&elements[..len], matrix, column)))
}

#[inline(always)]
fn dot(s: &Context, a: Small, b: Small) -> Option<Small> {
    if a.kind != b.kind || a.len != b.len || a.len == 1 {
        return None;
    }
    Some(Small::scalar(Kind::Float, s.sum_of_products(a.len.into(), |i| (a.get(i), b.get(i)))))
}

#[inline(always)]
fn formula(s: &Context, opcode: Opcode, [a, b, c]: [Small; 3]) -> Option<Small> {
    let len = float_length([a, b, c])?;
    Some(all_words!(Kind::Float, len, |i| s.float_formula(opcode, [a.get(i), b.get(i), c.get(i)]).ok()?))
}

#[inline(always)]
fn keeping_kind(s: &Context, opcode: Opcode, a: Small) -> Option<Small> {
    let result = all_words!(a.kind, a.len, |i| s.same_kind_function(opcode, a.kind, a.get(i)).ok()?);
    Some(Small { whole: a.whole, ..result })
}

#[inline(always)]
fn comparison(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let len = matched_length(a, b)?;
    let result = each_element!(Kind::Float, len, |i| s.flag(s.relation(opcode, a.kind, a.get(i), b.get(i))));
    Some(result.marked(a.whole & b.whole || a.kind != Kind::Float))
}

#[inline(always)]
fn select(s: &Context, condition: Small, a: Small, b: Small) -> Option<Small> {
    let len = common_length(condition.len, matched_length(a, b)?)?;
    let result = all_words!(a.kind, len, |i| s.m.select(
        s.non_zero(condition.kind, condition.get(i)),
        a.get(i),
        b.get(i)
    ));
    Some(result.marked(a.whole & b.whole))
}

#[inline(always)]
fn bits(s: &Context, opcode: Opcode, a: Small, b: Small) -> Option<Small> {
    let kinds_fit = a.kind == b.kind || matches!(opcode, ShiftL | ShiftR);
    if a.kind == Kind::Float || b.kind == Kind::Float || !kinds_fit {
        return None;
    }
    Some(each_element!(a.kind, common_length(a.len, b.len)?, |i| s.bitwise(
        opcode,
        a.kind,
        a.get(i),
        b.get(i)
    )))
}

#[inline(always)]
fn convert(s: &Context, a: Small, kind: Kind) -> Small {
    all_words!(kind, a.len, |i| convert_element(s.m, a.kind, kind, a.get(i)))
}

#[inline(always)]
fn bit_cast(s: &Context, a: Small, kind: Kind) -> Small {
    all_words!(kind, a.len, |i| s.bit_cast(a.kind, kind, a.get(i)))
}

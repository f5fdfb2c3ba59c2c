//! The built-in functions that are one Tetra instruction, or nearly. The rest are in `library.glsl`.

use smallvec::SmallVec;

use super::{Checked, Checker};
use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::{Sampler, Scalar, Type};
use crate::program::Opcode::{self, *};
use crate::program::diagnostic::Location;

/// A parameter's or a result's type. Within one call, every `Same` stands for the same thing.
#[derive(Clone, Copy)]
struct Pattern(Element, Length);

#[derive(Clone, Copy)]
enum Element {
    Is(Scalar),
    /// Not a bool.
    SameNumber,
    Same,
    Sampler,
}

#[derive(Clone, Copy)]
enum Length {
    Is(u8),
    /// For a sampler, the length of its coordinates.
    Same,
    SameOrOne,
    /// Not a scalar.
    SameVector,
}

const FLOAT: Pattern = Pattern(Element::Is(Scalar::Float), Length::Is(1));
const VEC3: Pattern = Pattern(Element::Is(Scalar::Float), Length::Is(3));
const VEC4: Pattern = Pattern(Element::Is(Scalar::Float), Length::Is(4));
const FLOATS: Pattern = Pattern(Element::Is(Scalar::Float), Length::Same);
const FLOATS_OR_ONE: Pattern = Pattern(Element::Is(Scalar::Float), Length::SameOrOne);
const VECTOR: Pattern = Pattern(Element::Is(Scalar::Float), Length::SameVector);
const NUMBERS: Pattern = Pattern(Element::SameNumber, Length::Same);
const NUMBERS_OR_ONE: Pattern = Pattern(Element::SameNumber, Length::SameOrOne);
const ANY: Pattern = Pattern(Element::Same, Length::Same);
const BOOL: Pattern = Pattern(Element::Is(Scalar::Bool), Length::Is(1));
const BOOLS: Pattern = Pattern(Element::Is(Scalar::Bool), Length::Same);
const INT: Pattern = Pattern(Element::Is(Scalar::Int), Length::Is(1));
const INTS: Pattern = Pattern(Element::Is(Scalar::Int), Length::Same);
const UINTS: Pattern = Pattern(Element::Is(Scalar::Uint), Length::Same);
const SAMPLER: Pattern = Pattern(Element::Sampler, Length::Same);

/// Functions with one signature, each with its instruction.
type Family = (&'static [Pattern], Pattern, &'static [(&'static str, Opcode)]);

const TEXTURE: &[(&str, Opcode)] = &[("texture", Texture), ("texture2D", Texture), ("textureCube", Texture)];

#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    (&[FLOATS], FLOATS, &[
        ("sin", Sin), ("cos", Cos), ("tan", Tan), ("asin", Asin), ("acos", Acos), ("atan", Atan),
        ("sinh", Sinh), ("cosh", Cosh), ("tanh", Tanh), ("asinh", Asinh), ("acosh", Acosh), ("atanh", Atanh),
        ("exp", Exp), ("log", Log), ("exp2", Exp2), ("log2", Log2), ("sqrt", Sqrt), ("inversesqrt", InverseSqrt),
        ("floor", Floor), ("ceil", Ceil), ("trunc", Trunc), ("round", Round), ("roundEven", Round), ("fract", Fract),
        ("normalize", Normalize), ("dFdx", Dfdx), ("dFdy", Dfdy), ("radians", Mul), ("degrees", Mul),
    ]),
    (&[NUMBERS], NUMBERS, &[("abs", Abs), ("sign", Sign)]),
    (&[NUMBERS, NUMBERS_OR_ONE], NUMBERS, &[("min", Min), ("max", Max)]),
    (&[NUMBERS, NUMBERS_OR_ONE, NUMBERS_OR_ONE], NUMBERS, &[("clamp", Clamp)]),
    (&[FLOATS, FLOATS], FLOATS, &[("pow", Pow), ("atan", Atan2)]),
    (&[FLOATS, FLOATS_OR_ONE], FLOATS, &[("mod", Mod)]),
    (&[FLOATS, FLOATS, FLOATS_OR_ONE], FLOATS, &[("mix", Mix)]),
    (&[FLOATS_OR_ONE, FLOATS], FLOATS, &[("step", Step)]),
    (&[FLOATS_OR_ONE, FLOATS_OR_ONE, FLOATS], FLOATS, &[("smoothstep", Smoothstep)]),
    (&[FLOATS], FLOAT, &[("length", Length)]),
    (&[FLOATS, FLOATS], FLOAT, &[("dot", Dot), ("distance", Length)]),
    (&[VEC3, VEC3], VEC3, &[("cross", Cross)]),
    (&[VECTOR, VECTOR], VECTOR, &[("reflect", Reflect)]),
    (&[VECTOR, VECTOR, FLOAT], VECTOR, &[("refract", Refract)]),
    (&[SAMPLER, FLOATS], VEC4, TEXTURE),
    (&[SAMPLER, FLOATS, FLOAT], VEC4, TEXTURE),
    (&[SAMPLER, FLOATS, FLOAT], VEC4, &[
        ("textureLod", TextureLod), ("texture2DLod", TextureLod), ("texture2DLodEXT", TextureLod),
        ("textureCubeLod", TextureLod), ("textureCubeLodEXT", TextureLod),
    ]),
    (&[SAMPLER, FLOATS, FLOATS, FLOATS], VEC4, &[
        ("textureGrad", TextureGrad), ("texture2DGradEXT", TextureGrad), ("textureCubeGradEXT", TextureGrad),
    ]),
    (&[SAMPLER, INTS, INT], VEC4, &[("texelFetch", Texel)]),
    (&[SAMPLER, INT], Pattern(Element::Is(Scalar::Int), Length::Is(3)), &[("textureSize", TextureSize)]),
    (&[ANY, ANY, BOOLS], ANY, &[("mix", Select)]),
    (&[FLOATS, FLOATS, FLOATS], FLOATS, &[("fma", Fma)]),
    (&[FLOATS], BOOLS, &[("isnan", IsNan), ("isinf", IsInf)]),
    (&[FLOATS], INTS, &[("floatBitsToInt", AsInt)]),
    (&[FLOATS], UINTS, &[("floatBitsToUint", AsUint)]),
    (&[INTS], FLOATS, &[("intBitsToFloat", AsFloat)]),
    (&[UINTS], FLOATS, &[("uintBitsToFloat", AsFloat)]),
    (&[NUMBERS, NUMBERS], BOOLS, &[
        ("lessThan", Lt), ("lessThanEqual", Le), ("greaterThan", Gt), ("greaterThanEqual", Ge),
    ]),
    (&[ANY, ANY], BOOLS, &[("equal", Eq), ("notEqual", Ne)]),
    (&[BOOLS], BOOL, &[("any", Test), ("all", Test)]),
    (&[BOOLS], BOOLS, &[("not", Not)]),
];

pub fn builtin_names<'a>() -> impl Iterator<Item = &'a str> {
    let tabled = FAMILIES.iter().flat_map(|(_, _, functions)| functions.iter().map(|&(name, _)| name));
    tabled.chain(["transpose", "matrixCompMult", "outerProduct", "print", "st_assert"])
}

/// What `Same` stands for in one call.
#[derive(Clone, Copy)]
struct Binding {
    scalar: Scalar,
    length: u8,
}

impl Binding {
    fn infer(patterns: &[Pattern], arguments: &[Expr]) -> Self {
        let mut binding = Self { scalar: Scalar::Bool, length: 1 };
        for (Pattern(element, length), argument) in patterns.iter().zip(arguments) {
            if let (Element::Same | Element::SameNumber, Some(scalar)) = (element, argument.ty.scalar()) {
                binding.scalar = binding.scalar.max(scalar);
            }
            match (argument.ty, length) {
                (Type::Sampler(sampler), _) => {
                    return Self { length: 2 + u8::from(sampler != Sampler::Flat), ..binding };
                }
                (Type::Vector(_, length), Length::Same | Length::SameVector) => binding.length = length,
                _ => {}
            }
        }
        binding
    }

    /// The type that `pattern` asks of a value that is now a `given`.
    fn resolve<'a>(self, Pattern(element, length): Pattern, given: Type<'a>) -> Option<Type<'a>> {
        let scalar = match element {
            Element::Is(scalar) => scalar,
            Element::SameNumber if self.scalar == Scalar::Bool => return None,
            Element::Same | Element::SameNumber => self.scalar,
            Element::Sampler => {
                return matches!(given, Type::Sampler(kind) if kind != Sampler::Line).then_some(given);
            }
        };
        let length = match length {
            Length::Is(length) => length,
            Length::SameOrOne if given.is_scalar() => 1,
            Length::SameVector if self.length == 1 => return None,
            _ => self.length,
        };
        Some(Type::Vector(scalar, length))
    }
}

impl<'a> Checker<'a> {
    /// `None` if no built-in function of this name takes these arguments.
    pub fn builtin(&self, name: &str, arguments: &[Expr<'a>], at: Location) -> Option<Checked<'a>> {
        let tabled = FAMILIES.iter().filter(|family| family.0.len() == arguments.len()).find_map(|family| {
            let (patterns, result, functions) = *family;
            let &(_, opcode) = functions.iter().find(|(known, _)| *known == name)?;
            let binding = Binding::infer(patterns, arguments);
            let convert = |(pattern, argument): (&Pattern, &Expr<'a>)| {
                let wanted =
                    binding.resolve(*pattern, argument.ty).filter(|&ty| argument.ty.converts_to(ty))?;
                Some(self.coerce(*argument, wanted))
            };
            let operands: Result<SmallVec<[_; 4]>, _> =
                patterns.iter().zip(arguments).map(convert).collect::<Option<_>>()?;
            let result = binding.resolve(result, Type::Void)?;
            Some(operands.and_then(|operands| self.apply(name, opcode, result, &operands, at)))
        });
        tabled.or_else(|| match (name, arguments) {
            ("print", [value]) if value.ty != Type::Void => {
                Some(self.operation(Print, Type::Void, arguments, at))
            }
            ("st_assert", [condition] | [condition, _]) if condition.ty == Type::BOOL => {
                Some(self.operation(Fail, Type::Void, &[*condition], at))
            }
            ("gl_Channel", [Expr { ty: Type::Sampler(_), .. }]) => {
                Some(self.node(ExprKind::Join, Type::INT, arguments, at))
            }
            ("gl_Flat", [line @ Expr { ty: Type::Sampler(Sampler::Line), .. }]) => {
                Some(Ok(Expr { ty: Type::Sampler(Sampler::Flat), ..*line }))
            }
            _ => self.matrix_function(name, arguments, at),
        })
    }

    fn apply(
        &self,
        name: &str,
        opcode: Opcode,
        result: Type<'a>,
        operands: &[Expr<'a>],
        at: Location,
    ) -> Checked<'a> {
        let first = operands[0];
        let plain = |opcode, operands: &[Expr<'a>]| self.operation(opcode, result, operands, at);
        match name {
            "radians" => plain(Mul, &[first, self.float(1f32.to_radians(), at)]),
            "degrees" => plain(Mul, &[first, self.float(1f32.to_degrees(), at)]),
            "distance" => {
                self.apply("length", Length, result, &[self.binary("-", first, operands[1], at)?], at)
            }
            "length" if first.ty.is_scalar() => plain(Abs, operands),
            "normalize" if first.ty.is_scalar() => plain(Sign, operands),
            "dot" if first.ty.is_scalar() => plain(Mul, operands),
            "all" => plain(Not, &[plain(Test, &[self.operation(Not, first.ty, operands, at)?])?]),
            "textureSize" if first.ty != Type::Sampler(Sampler::Volume) => {
                self.member(plain(opcode, operands)?, "xy", at)
            }
            _ => plain(opcode, operands),
        }
    }
}

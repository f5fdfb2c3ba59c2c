//! From an instruction's operands to its result.

use std::sync::Arc;

use super::value::{common_kind, common_length};
use super::{Elements, Fault, Kind, LONGEST_VALUE, Machine, Semantics, Value};
use crate::program::{Instruction, Opcode, Part};

type Outcome<M> = Result<Value<<M as tetra_runtime::Arithmetic>::Value>, Fault>;

/// Whether an instruction updates its target, rather than writing it afresh.
#[inline]
pub(crate) fn reads_target<V: Copy>(opcode: Opcode, sources: &[Value<V>]) -> bool {
    let has_own_operands = matches!(opcode, Opcode::Dot | Opcode::Cross | Opcode::Reflect)
        && matches!(sources, [b, c] if b.len() > 1 && c.len() > 1);
    may_read_target(opcode, sources.len()) && !has_own_operands
}

/// Whether an instruction gives all of its target a value that never depends on the old one.
pub(crate) fn replaces_target(instruction: &Instruction) -> bool {
    instruction.target.is_some_and(|target| target.part == Part::All)
        && !may_read_target(instruction.opcode, instruction.sources.len())
}

/// Whether an instruction with this many sources updates its target, for some values of them.
#[inline]
pub(crate) fn may_read_target(opcode: Opcode, sources: usize) -> bool {
    use Opcode::*;
    match opcode {
        Dot | Cross | Reflect => true,
        Refract => sources == 2,
        Test => sources == 0,
        Add | Sub | Mul | Div | Mod | Rem | Inc | Dec | Neg | Min | Max | Clamp | Mix | Step | Smoothstep
        | Pow | Atan2 | Eq | Ne | Lt | Le | Gt | Ge | Same | And | Or | Not | BitAnd | BitOr | BitXor
        | BitNot | ShiftL | ShiftR | Dim => true,
        _ => false,
    }
}

impl<M: Machine> Semantics<'_, M> {
    /// The value that an instruction gives its target. `old` is the target's value if it [`reads_target`].
    pub fn evaluate(
        &self,
        opcode: Opcode,
        old: Option<Value<M::Value>>,
        sources: &[Value<M::Value>],
    ) -> Outcome<M> {
        match old {
            Some(old) => self.updated(opcode, old, sources),
            None => self.written(opcode, sources),
        }
    }

    fn updated(&self, opcode: Opcode, a: Value<M::Value>, sources: &[Value<M::Value>]) -> Outcome<M> {
        use Opcode::*;
        let joined = || Value::join(self.m, sources);
        match opcode {
            Add | Sub | Mul | Div | Mod | Rem | Min | Max => self.arithmetic(opcode, a, joined()?),
            Eq | Ne | Lt | Le | Gt | Ge | And | Or | Step => self.comparison(opcode, a, joined()?),
            Inc | Dec | Neg => self.keeping_kind(opcode, a),
            Not => self.truths(&a, a.whole, |x| self.m.not(self.non_zero(a.kind, x))),
            Test => self.test(&a),
            Same => Ok(self.same(&a, &joined()?)),
            Clamp => self.arithmetic(Min, self.arithmetic(Max, a, sources[0].clone())?, sources[1].clone()),
            Pow | Atan2 => {
                let b = joined()?;
                self.formula(opcode, [a, b.clone(), b])
            }
            Mix | Smoothstep => self.formula(opcode, [a, sources[0].clone(), sources[1].clone()]),
            BitNot => self.bits(opcode, a.clone(), a),
            BitAnd | BitOr | BitXor | ShiftL | ShiftR => self.bits(opcode, a, joined()?),
            Dim => self.dim(a, &sources[0]),
            Dot | Cross | Reflect => self.vector_pair(opcode, a, joined()?),
            Refract => self.refract(a, sources[0].clone(), sources[1].clone()),
            _ => unreachable!("`{}` does not read its target", opcode.mnemonic()),
        }
    }

    fn written(&self, opcode: Opcode, sources: &[Value<M::Value>]) -> Outcome<M> {
        use Opcode::*;
        let m = self.m;
        let joined = || Value::join(m, sources);
        let source = |index: usize| sources[index].clone();
        match opcode {
            Ld | Ldc => joined(),
            Abs | Sign | Floor | Ceil | Trunc | Round => self.keeping_kind(opcode, joined()?),
            Fma => self.formula(opcode, [source(0), source(1), source(2)]),
            Select => self.select(&sources[0], source(1), source(2)),
            Test => self.test(&sources[sources.len() - 1]),
            ToFloat => Ok(joined()?.convert(m, Kind::Float)?.marked(m.truth(false))),
            ToInt => joined()?.convert(m, Kind::Int),
            ToUint => joined()?.convert(m, Kind::Uint),
            ToLong => joined()?.convert(m, Kind::Long),
            AsFloat => self.reinterpret(joined()?, Kind::Float),
            AsInt => self.reinterpret(joined()?, Kind::Int),
            AsUint => self.reinterpret(joined()?, Kind::Uint),
            Length => self.length(joined()?),
            Normalize => self.normalize(joined()?),
            Dot | Cross | Reflect => self.vector_pair(opcode, source(0), source(1)),
            Refract => self.refract(source(0), source(1), source(2)),
            Dfdx | Dfdy => self.derivative(opcode, sources),
            Texture | TextureLod | TextureGrad | Texel | TextureSize => self.texture(opcode, sources),
            _ => {
                let a = joined()?.convert(m, Kind::Float)?;
                self.by_element(Kind::Float, a.len(), |i| self.float_function(opcode, a.elements[i]))
            }
        }
    }

    /// Whether a conditional jump is taken.
    pub fn condition(&self, opcode: Opcode, sources: &[Value<M::Value>]) -> Result<M::Value, Fault> {
        let (m, a) = (self.m, sources[0].clone());
        let b = match sources.get(1) {
            Some(b) => b.clone(),
            None if a.kind == Kind::Text => return Err(Fault::Unsupported(Kind::Text)),
            None => Value::scalar(m, a.kind, self.constant(a.kind, 0)),
        };
        let (a, b, length) = self.unify(a, b)?;
        let any = matches!(opcode, Opcode::Jmpnz | Opcode::JmpNe);
        let tests = (0..length).map(|i| self.relation(opcode, a.kind, a.broadcast(i), b.broadcast(i)));
        Ok(tests.fold(m.truth(!any), |x, y| if any { m.or(x, y) } else { m.and(x, y) }))
    }

    #[inline]
    pub(super) fn by_element(
        &self,
        kind: Kind,
        length: usize,
        mut element: impl FnMut(usize) -> Result<M::Value, Fault>,
    ) -> Outcome<M> {
        let mut elements = Elements::with_capacity(length);
        for index in 0..length {
            elements.push(element(index)?);
        }
        Ok(Value::new(self.m, kind, elements))
    }

    /// Brings two operands to one kind, and gives the length of their result.
    #[inline]
    fn unify<V: Copy>(&self, a: Value<V>, b: Value<V>) -> Result<(Value<V>, Value<V>, usize), Fault>
    where
        M: Machine<Value = V>,
    {
        let kind = common_kind(a.kind, b.kind)?;
        let length = common_length(&[&a, &b])?;
        Ok((a.convert(self.m, kind)?, b.convert(self.m, kind)?, length))
    }

    fn arithmetic(&self, opcode: Opcode, a: Value<M::Value>, b: Value<M::Value>) -> Outcome<M> {
        if let (Opcode::Add, Some(a), Some(b)) = (opcode, &a.text, &b.text) {
            let fits = a.len() + b.len() <= LONGEST_VALUE;
            return if fits {
                Ok(Value::string(self.m, Arc::new(format!("{a}{b}"))))
            } else {
                Err(Fault::TooLong)
            };
        } else if opcode == Opcode::Mul && a.len() > 1 && a.len().checked_mul(a.len()) == Some(b.len()) {
            return self.times_matrix(a, b);
        }
        let (a, b, length) = self.unify(a, b)?;
        let whole = self.m.and(a.whole, b.whole);
        let result = self.by_element(a.kind, length, |i| match a.kind {
            Kind::Float => self.float_arithmetic(opcode, a.broadcast(i), b.broadcast(i), whole),
            kind => self.integer_arithmetic(opcode, kind, a.broadcast(i), b.broadcast(i)),
        });
        Ok(result?.marked(whole))
    }

    fn comparison(&self, opcode: Opcode, a: Value<M::Value>, b: Value<M::Value>) -> Outcome<M> {
        let (a, b, length) = self.unify(a, b)?;
        let whole = if a.kind == Kind::Float { self.m.and(a.whole, b.whole) } else { self.m.truth(true) };
        let flag = |i| Ok(self.flag(self.relation(opcode, a.kind, a.broadcast(i), b.broadcast(i))));
        Ok(self.by_element(Kind::Float, length, flag)?.marked(whole))
    }

    fn truths(
        &self,
        a: &Value<M::Value>,
        whole: M::Value,
        truth: impl Fn(M::Value) -> M::Value,
    ) -> Outcome<M> {
        let whole = if a.kind == Kind::Float { whole } else { self.m.truth(true) };
        let flag = |i: usize| Ok(self.flag(truth(a.elements[i])));
        Ok(self.by_element(Kind::Float, common_length(&[a])?, flag)?.marked(whole))
    }

    fn whole_flag(&self, truth: M::Value) -> Value<M::Value> {
        Value::scalar(self.m, Kind::Float, self.flag(truth)).marked(self.m.truth(true))
    }

    fn test(&self, a: &Value<M::Value>) -> Outcome<M> {
        common_length(&[a])?;
        let any =
            a.elements.iter().fold(self.m.truth(false), |any, &x| self.m.or(any, self.non_zero(a.kind, x)));
        Ok(self.whole_flag(any))
    }

    fn same(&self, a: &Value<M::Value>, b: &Value<M::Value>) -> Value<M::Value> {
        let mut same = self.m.truth(false);
        if a.kind == b.kind && a.len() == b.len() && a.text == b.text {
            let pairs = a.elements.iter().zip(&b.elements);
            same =
                pairs.fold(self.m.truth(true), |all, (&x, &y)| self.m.and(all, self.identical(a.kind, x, y)));
        }
        self.whole_flag(same)
    }

    fn keeping_kind(&self, opcode: Opcode, a: Value<M::Value>) -> Outcome<M> {
        let element = |i: usize| self.same_kind_function(opcode, a.kind, a.elements[i]);
        Ok(self.by_element(a.kind, common_length(&[&a])?, element)?.marked(a.whole))
    }

    fn formula(&self, opcode: Opcode, [a, b, c]: [Value<M::Value>; 3]) -> Outcome<M> {
        let float = |value: Value<M::Value>| value.convert(self.m, Kind::Float);
        let (a, b, c) = (float(a)?, float(b)?, float(c)?);
        let element = |i| self.float_formula(opcode, [a.broadcast(i), b.broadcast(i), c.broadcast(i)]);
        self.by_element(Kind::Float, common_length(&[&a, &b, &c])?, element)
    }

    fn select(&self, condition: &Value<M::Value>, a: Value<M::Value>, b: Value<M::Value>) -> Outcome<M> {
        let (a, b, _) = self.unify(a, b)?;
        let length = common_length(&[condition, &a, &b])?;
        if a.kind == Kind::Long && length > 1 {
            return Err(Fault::NotAnElement(Kind::Long));
        }
        let holds = |i| self.non_zero(condition.kind, condition.broadcast(i));
        let result =
            self.by_element(a.kind, length, |i| Ok(self.m.select(holds(i), a.broadcast(i), b.broadcast(i))));
        Ok(result?.marked(self.m.and(a.whole, b.whole)))
    }

    /// A whole or a 32-bit integer, as an integer.
    fn integer(&self, a: Value<M::Value>) -> Outcome<M> {
        match a.kind {
            Kind::Int | Kind::Uint => Ok(a),
            Kind::Float => {
                self.m.check(self.m.not(a.whole), Fault::NotWhole)?;
                a.convert(self.m, Kind::Int)
            }
            kind => Err(Fault::Unsupported(kind)),
        }
    }

    fn bits(&self, opcode: Opcode, a: Value<M::Value>, b: Value<M::Value>) -> Outcome<M> {
        let shift = matches!(opcode, Opcode::ShiftL | Opcode::ShiftR);
        let kind = if shift { a.kind } else { common_kind(a.kind, b.kind)? };
        let (a, b) = (self.integer(a)?, self.integer(b)?);
        let element = |i| Ok(self.bitwise(opcode, a.kind, a.broadcast(i), b.broadcast(i)));
        let result = self.by_element(a.kind, common_length(&[&a, &b])?, element)?;
        Ok(result.convert(self.m, kind)?.marked(self.m.truth(true)))
    }

    fn reinterpret(&self, a: Value<M::Value>, kind: Kind) -> Outcome<M> {
        if matches!(a.kind, Kind::Long | Kind::Text) {
            return Err(Fault::Unsupported(a.kind));
        }
        self.by_element(kind, a.len(), |i| Ok(self.bit_cast(a.kind, kind, a.elements[i])))
    }

    fn dim(&self, a: Value<M::Value>, size: &Value<M::Value>) -> Outcome<M> {
        let size = self.integer(size.clone())?;
        size.require_length(1)?;
        let size = self.m.known(size.elements[0]).ok_or(Fault::NotStatic)? as usize;
        if matches!(a.kind, Kind::Long | Kind::Text) {
            return Err(Fault::NotAnElement(a.kind));
        } else if !(1..=LONGEST_VALUE).contains(&size) || a.len() > 1 && size > a.len() {
            return Err(Fault::Size);
        }
        Ok(self.by_element(a.kind, size, |i| Ok(a.broadcast(i)))?.marked(a.whole))
    }
}

//! Translates operations, for scalars and vectors alike.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{
    ConstantData, Endianness, InstBuilder, MemFlagsData, Type as ClifType, Value, types,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilder;
use target_lexicon::Architecture;
use tetra_runtime::Bits;
use tetra_runtime::Primitive::{self, *};

use crate::compiler::ir::Type;
use crate::compiler::lanes::{Definition, Operation};

pub(super) fn type_of(ty: Type, width: usize) -> ClifType {
    match (ty, width) {
        (Type::Float, 1) => types::F32,
        (Type::Int, 1) => types::I32,
        (Type::Bool, 1) => types::I8,
        (Type::Long, _) => types::I64,
        (Type::Float, _) => types::F32X4,
        (Type::Int | Type::Bool, _) => types::I32X4,
    }
}

pub(super) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    width: usize,
    is_x86: bool,
    has_blend: bool,
}

impl<'a> Emitter<'a> {
    pub fn new(builder: FunctionBuilder<'a>, width: usize, isa: &dyn TargetIsa) -> Self {
        let is_x86 = isa.triple().architecture == Architecture::X86_64;
        Self { builder, width, is_x86, has_blend: is_x86 && isa.has_blendv_lowering(types::I32X4) }
    }

    fn vector(&mut self, of: ClifType, words: [u32; 4]) -> Value {
        let constant =
            self.builder.func.dfg.constants.insert(words.map(u32::to_le_bytes).as_flattened().into());
        self.builder.ins().vconst(of, constant)
    }

    pub fn lane_numbers(&mut self) -> Value {
        if self.width == 1 { self.constant(Type::Int, 0) } else { self.vector(types::I32X4, [0, 1, 2, 3]) }
    }

    pub fn constant(&mut self, ty: Type, bits: Bits) -> Value {
        match (ty, type_of(ty, self.width)) {
            (_, types::F32) => self.builder.ins().f32const(f32::from_bits(bits as u32)),
            (_, of) if !of.is_vector() => self.builder.ins().iconst(of, bits as i64),
            (Type::Bool, of) => self.vector(of, [(bits as u32).wrapping_neg(); 4]),
            (_, of) => self.vector(of, [bits as u32; 4]),
        }
    }

    fn bitcast(&mut self, value: Value, to: ClifType) -> Value {
        if self.builder.func.dfg.value_type(value) == to {
            return value;
        }
        self.builder.ins().bitcast(to, MemFlagsData::new().with_endianness(Endianness::Little), value)
    }

    pub fn cast(&mut self, value: Value, ty: Type) -> Value {
        self.bitcast(value, type_of(ty, self.width))
    }

    pub fn any(&mut self, mask: Value) -> Value {
        match (self.width, self.is_x86) {
            (1, _) => mask,
            (_, true) => self.builder.ins().vhigh_bits(types::I32, mask),
            _ => self.builder.ins().vany_true(mask),
        }
    }

    fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        if self.width == 1 {
            return self.builder.ins().select(condition, a, b);
        }
        let [a, b] = [a, b].map(|value| self.cast(value, Type::Int));
        if self.has_blend {
            self.builder.ins().blendv(condition, a, b)
        } else {
            self.builder.ins().bitselect(condition, a, b)
        }
    }

    /// `x < y ? a : b`, in the form that becomes one instruction on x86. `fmin` and `fmax` are long
    /// sequences there, and treat NaN differently.
    fn extreme(&mut self, [x, y]: [Value; 2], a: Value, b: Value) -> Value {
        let less = self.builder.ins().fcmp(FloatCC::LessThan, x, y);
        if self.width == 1 {
            return self.builder.ins().select(less, a, b);
        }
        let less = self.cast(less, Type::Float);
        self.builder.ins().bitselect(less, a, b)
    }

    fn compare(&mut self, primitive: Primitive, inverted: bool, a: Value, b: Value) -> Value {
        let float = match primitive {
            Lt => FloatCC::LessThan,
            Le => FloatCC::LessThanOrEqual,
            Eq => FloatCC::Equal,
            Ne => FloatCC::NotEqual,
            _ => {
                let test =
                    if matches!(primitive, IntEq | LongEq) { IntCC::Equal } else { IntCC::SignedLessThan };
                return self.builder.ins().icmp(if inverted { test.complement() } else { test }, a, b);
            }
        };
        if self.is_x86 || !inverted {
            return self.builder.ins().fcmp(if inverted { float.complement() } else { float }, a, b);
        }
        // Other targets lack the unordered comparisons of vectors.
        let holds = self.builder.ins().fcmp(float, a, b);
        self.not(holds)
    }

    fn not(&mut self, a: Value) -> Value {
        let set = self.constant(Type::Bool, 1);
        self.builder.ins().bxor(a, set)
    }

    /// Cranelift shifts all lanes by one count, so other counts go lane by lane.
    fn shift(&mut self, primitive: Primitive, a: Value, counts: Value, known: Definition) -> Value {
        let shift = |builder: &mut FunctionBuilder, a, count| match primitive {
            ShiftLeft => builder.ins().ishl(a, count),
            ShiftRight => builder.ins().ushr(a, count),
            _ => builder.ins().sshr(a, count),
        };
        if let Definition::Constant(count) = known {
            let count = self.builder.ins().iconst(types::I32, count as i64);
            return shift(&mut self.builder, a, count);
        } else if self.width == 1 {
            return shift(&mut self.builder, a, counts);
        }
        (0..4).fold(a, |result, lane| {
            let [word, count] = [a, counts].map(|vector| self.builder.ins().extractlane(vector, lane));
            let shifted = shift(&mut self.builder, word, count);
            self.builder.ins().insertlane(result, shifted, lane)
        })
    }

    /// The plain conversion traps, and the saturating one differs for NaN and large numbers.
    fn float_to_int(&mut self, a: Value) -> Value {
        if self.is_x86 && self.width > 1 {
            return self.builder.ins().x86_cvtt2dq(types::I32X4, a);
        }
        let limit = self.constant(Type::Float, 2_147_483_648f32.to_bits().into());
        let (fits, otherwise) = (self.compare(Lt, false, a, limit), self.constant(Type::Int, 0x8000_0000));
        let saturated = self.builder.ins().fcvt_to_sint_sat(type_of(Type::Int, self.width), a);
        self.select(fits, saturated, otherwise)
    }

    /// Division traps on 0, and on -1 when it overflows. Multiplying by either gives the right result.
    fn long_division(&mut self, a: Value, b: Value) -> Value {
        let builder = &mut self.builder;
        let next = builder.ins().iadd_imm_s(b, 1);
        let is_awkward = builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, next, 2);
        let one = builder.ins().iconst(types::I64, 1);
        let divisor = builder.ins().select(is_awkward, one, b);
        let (quotient, product) = (builder.ins().sdiv(a, divisor), builder.ins().imul(a, b));
        builder.ins().select(is_awkward, product, quotient)
    }

    /// Takes lanes 0 to 3 from `a`, and 4 to 7 from `b`.
    fn shuffle(&mut self, a: Value, b: Value, lanes: [u8; 4]) -> Value {
        let bytes = lanes.map(|lane| [0, 1, 2, 3].map(|byte| 4 * lane + byte));
        let pattern = self.builder.func.dfg.immediates.push(ConstantData::from(bytes.as_flattened()));
        let [a, b] = [a, b].map(|value| self.bitcast(value, types::I8X16));
        self.builder.ins().shuffle(a, b, pattern)
    }

    pub fn transpose(&mut self, rows: &[Value]) -> [Value; 4] {
        let halves = [[0, 4, 1, 5], [2, 6, 3, 7]]
            .map(|lanes| [0, 2].map(|row| self.shuffle(rows[row], rows[row + 1], lanes)));
        [0, 1, 2, 3].map(|column| {
            let [first, second] = halves[column / 2];
            self.shuffle(first, second, [[0, 1, 4, 5], [2, 3, 6, 7]][column % 2])
        })
    }

    /// `second` is where the second operand came from.
    pub fn compute(&mut self, operation: Operation, operands: &[Value], second: Definition) -> Value {
        let [a, b, c] = [0, 1, 2].map(|i| *operands.get(i).unwrap_or(&operands[0]));
        match operation {
            Operation::Primitive(primitive) => self.primitive(primitive, [a, b, c], second),
            Operation::Inverted(primitive) => self.compare(primitive, true, a, b),
            Operation::AndNot => self.builder.ins().band_not(a, b),
            Operation::Fma { negate_product, negate_addend } => {
                let [a, c] = [(a, negate_product), (c, negate_addend)]
                    .map(|(x, negate)| if negate { self.builder.ins().fneg(x) } else { x });
                self.builder.ins().fma(a, b, c)
            }
            Operation::Shuffle(lanes) => self.shuffle(a, a, lanes),
            Operation::Copy => a,
            Operation::DroppingNan(_) => unreachable!("this target has no masked extremes"),
        }
    }

    fn primitive(&mut self, primitive: Primitive, [a, b, c]: [Value; 3], second: Definition) -> Value {
        if self.is_x86 && self.width > 1 && matches!(primitive, Neg | Abs) {
            // Cranelift would make the mask afresh, in two instructions.
            let mask = self.constant(Type::Float, if primitive == Neg { 0x8000_0000 } else { 0x7fff_ffff });
            return if primitive == Neg {
                self.builder.ins().bxor(a, mask)
            } else {
                self.builder.ins().band(a, mask)
            };
        }
        let (float, ins) = (type_of(Type::Float, self.width), self.builder.ins());
        match primitive {
            Neg => ins.fneg(a),
            Abs => ins.fabs(a),
            Sqrt => ins.sqrt(a),
            Floor => ins.floor(a),
            Ceil => ins.ceil(a),
            Trunc => ins.trunc(a),
            Round => ins.nearest(a),
            Add => ins.fadd(a, b),
            Sub => ins.fsub(a, b),
            Mul => ins.fmul(a, b),
            Div => ins.fdiv(a, b),
            Fma => ins.fma(a, b, c),
            Lesser => self.extreme([a, b], a, b),
            Greater => self.extreme([b, a], a, b),
            Lt | Le | Eq | Ne | IntEq | IntLt | LongEq | LongLt => self.compare(primitive, false, a, b),
            IntToFloat | LongToFloat => ins.fcvt_from_sint(float, a),
            FloatToInt => self.float_to_int(a),
            IntAdd | LongAdd => ins.iadd(a, b),
            IntSub | LongSub => ins.isub(a, b),
            IntMul | LongMul => ins.imul(a, b),
            IntMin => ins.smin(a, b),
            IntMax => ins.smax(a, b),
            UintMin => ins.umin(a, b),
            BitAnd | And => ins.band(a, b),
            BitOr | Or => ins.bor(a, b),
            BitXor => ins.bxor(a, b),
            ShiftLeft | ShiftRight | ShiftRightSigned => self.shift(primitive, a, b, second),
            Not => self.not(a),
            Select => self.select(a, b, c),
            LongDiv => self.long_division(a, b),
            LongToInt => ins.ireduce(types::I32, a),
            FloatToLong => ins.fcvt_to_sint_sat(types::I64, a),
            IntToLong => ins.sextend(types::I64, a),
        }
    }
}

//! Selects the instructions for each operation.

use iced_x86::Code::*;
use iced_x86::Instruction;
use tetra_runtime::Primitive::{self, *};

use super::Selector;
use super::assembler::{Forms, Operand, XOR};
use crate::compiler::ir::Type;
use crate::compiler::lanes::{Definition, Operation, Register};

const AND: Forms = [VEX_Vandps_ymm_ymm_ymmm256, EVEX_Vandps_zmm_k1z_zmm_zmmm512b32];
const OR: Forms = [VEX_Vorps_ymm_ymm_ymmm256, EVEX_Vorps_zmm_k1z_zmm_zmmm512b32];
const ROUND: Forms = [VEX_Vroundps_ymm_ymmm256_imm8, EVEX_Vrndscaleps_zmm_k1z_zmmm512b32_imm8_sae];
const COMPARE: Forms = [VEX_Vcmpps_ymm_ymm_ymmm256_imm8, EVEX_Vcmpps_kr_k1_zmm_zmmm512b32_imm8_sae];

/// By negated product, then negated addend: the forms 132, 213 and 231.
const FMA: [[[Forms; 3]; 2]; 2] = [
    [
        [
            [VEX_Vfmadd132ps_ymm_ymm_ymmm256, EVEX_Vfmadd132ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfmadd213ps_ymm_ymm_ymmm256, EVEX_Vfmadd213ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfmadd231ps_ymm_ymm_ymmm256, EVEX_Vfmadd231ps_zmm_k1z_zmm_zmmm512b32_er],
        ],
        [
            [VEX_Vfmsub132ps_ymm_ymm_ymmm256, EVEX_Vfmsub132ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfmsub213ps_ymm_ymm_ymmm256, EVEX_Vfmsub213ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfmsub231ps_ymm_ymm_ymmm256, EVEX_Vfmsub231ps_zmm_k1z_zmm_zmmm512b32_er],
        ],
    ],
    [
        [
            [VEX_Vfnmadd132ps_ymm_ymm_ymmm256, EVEX_Vfnmadd132ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfnmadd213ps_ymm_ymm_ymmm256, EVEX_Vfnmadd213ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfnmadd231ps_ymm_ymm_ymmm256, EVEX_Vfnmadd231ps_zmm_k1z_zmm_zmmm512b32_er],
        ],
        [
            [VEX_Vfnmsub132ps_ymm_ymm_ymmm256, EVEX_Vfnmsub132ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfnmsub213ps_ymm_ymm_ymmm256, EVEX_Vfnmsub213ps_zmm_k1z_zmm_zmmm512b32_er],
            [VEX_Vfnmsub231ps_ymm_ymm_ymmm256, EVEX_Vfnmsub231ps_zmm_k1z_zmm_zmmm512b32_er],
        ],
    ],
];

/// The operations that are one instruction with two sources, and whether those commute.
fn two_source_form(primitive: Primitive) -> Option<(Forms, bool)> {
    Some(match primitive {
        Add => ([VEX_Vaddps_ymm_ymm_ymmm256, EVEX_Vaddps_zmm_k1z_zmm_zmmm512b32_er], true),
        Sub => ([VEX_Vsubps_ymm_ymm_ymmm256, EVEX_Vsubps_zmm_k1z_zmm_zmmm512b32_er], false),
        Mul => ([VEX_Vmulps_ymm_ymm_ymmm256, EVEX_Vmulps_zmm_k1z_zmm_zmmm512b32_er], true),
        Div => ([VEX_Vdivps_ymm_ymm_ymmm256, EVEX_Vdivps_zmm_k1z_zmm_zmmm512b32_er], false),
        Lesser => ([VEX_Vminps_ymm_ymm_ymmm256, EVEX_Vminps_zmm_k1z_zmm_zmmm512b32_sae], false),
        Greater => ([VEX_Vmaxps_ymm_ymm_ymmm256, EVEX_Vmaxps_zmm_k1z_zmm_zmmm512b32_sae], false),
        IntAdd => ([VEX_Vpaddd_ymm_ymm_ymmm256, EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32], true),
        IntSub => ([VEX_Vpsubd_ymm_ymm_ymmm256, EVEX_Vpsubd_zmm_k1z_zmm_zmmm512b32], false),
        IntMul => ([VEX_Vpmulld_ymm_ymm_ymmm256, EVEX_Vpmulld_zmm_k1z_zmm_zmmm512b32], true),
        IntMin => ([VEX_Vpminsd_ymm_ymm_ymmm256, EVEX_Vpminsd_zmm_k1z_zmm_zmmm512b32], true),
        IntMax => ([VEX_Vpmaxsd_ymm_ymm_ymmm256, EVEX_Vpmaxsd_zmm_k1z_zmm_zmmm512b32], true),
        UintMin => ([VEX_Vpminud_ymm_ymm_ymmm256, EVEX_Vpminud_zmm_k1z_zmm_zmmm512b32], true),
        ShiftLeft => ([VEX_Vpsllvd_ymm_ymm_ymmm256, EVEX_Vpsllvd_zmm_k1z_zmm_zmmm512b32], false),
        ShiftRight => ([VEX_Vpsrlvd_ymm_ymm_ymmm256, EVEX_Vpsrlvd_zmm_k1z_zmm_zmmm512b32], false),
        ShiftRightSigned => ([VEX_Vpsravd_ymm_ymm_ymmm256, EVEX_Vpsravd_zmm_k1z_zmm_zmmm512b32], false),
        BitAnd => (AND, true),
        BitOr => (OR, true),
        BitXor => (XOR, true),
        And => ([AND[0], VEX_Kandw_kr_kr_kr], true),
        Or => ([OR[0], VEX_Korw_kr_kr_kr], true),
        _ => return None,
    })
}

/// The operations that are one instruction with one source, and maybe a constant byte.
fn one_source_form(primitive: Primitive) -> Option<(Forms, Option<u8>)> {
    Some(match primitive {
        Sqrt => ([VEX_Vsqrtps_ymm_ymmm256, EVEX_Vsqrtps_zmm_k1z_zmmm512b32_er], None),
        IntToFloat => ([VEX_Vcvtdq2ps_ymm_ymmm256, EVEX_Vcvtdq2ps_zmm_k1z_zmmm512b32_er], None),
        FloatToInt => ([VEX_Vcvttps2dq_ymm_ymmm256, EVEX_Vcvttps2dq_zmm_k1z_zmmm512b32_sae], None),
        Round => (ROUND, Some(8)),
        Floor => (ROUND, Some(9)),
        Ceil => (ROUND, Some(10)),
        Trunc => (ROUND, Some(11)),
        _ => return None,
    })
}

impl Selector<'_> {
    pub fn compute(&mut self, operation: Operation, to: Register, [a, b, c]: [Register; 3]) {
        match operation {
            Operation::Primitive(primitive) => self.primitive(primitive, to, [a, b, c]),
            Operation::Inverted(comparison) => self.compare(comparison, true, to, a, b),
            Operation::AndNot => {
                self.two_sources([VEX_Vandnps_ymm_ymm_ymmm256, VEX_Kandnw_kr_kr_kr], to, b, a, None)
            }
            Operation::Fma { negate_product, negate_addend } => {
                self.fma(FMA[usize::from(negate_product)][usize::from(negate_addend)], to, [a, b, c]);
            }
            Operation::Shuffle(lanes) => {
                let byte = lanes.into_iter().rev().fold(0, |byte, lane| byte << 2 | lane);
                self.one_source(
                    [VEX_Vpermilps_ymm_ymmm256_imm8, EVEX_Vpermilps_zmm_k1z_zmmm512b32_imm8],
                    to,
                    a,
                    Some(byte),
                );
            }
            Operation::DroppingNan(extreme) => self.dropping_nan(extreme, to, a, b),
            Operation::Copy => {
                let (from, to) = (self.operand(a), self.result(to, &[a]));
                self.assembler.load(to, from);
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive, to: Register, [a, b, c]: [Register; 3]) {
        match (primitive, self.kernel.definition(b)) {
            (ShiftLeft | ShiftRight | ShiftRightSigned, Definition::Constant(count)) => {
                let forms = match primitive {
                    ShiftLeft => [VEX_Vpslld_ymm_ymm_imm8, EVEX_Vpslld_zmm_k1z_zmmm512b32_imm8],
                    ShiftRight => [VEX_Vpsrld_ymm_ymm_imm8, EVEX_Vpsrld_zmm_k1z_zmmm512b32_imm8],
                    _ => [VEX_Vpsrad_ymm_ymm_imm8, EVEX_Vpsrad_zmm_k1z_zmmm512b32_imm8],
                };
                self.in_register(a);
                self.one_source(forms, to, a, Some(count as u8));
            }
            _ if let Some((forms, commutes)) = two_source_form(primitive) => {
                let (a, b) = if commutes && !self.allocator.is_in_register(a) { (b, a) } else { (a, b) };
                self.two_sources(forms, to, a, b, None);
            }
            _ if let Some((forms, byte)) = one_source_form(primitive) => self.one_source(forms, to, a, byte),
            (Lt | Le | Eq | Ne | IntEq | IntLt, _) => self.compare(primitive, false, to, a, b),
            (Neg, _) => self.with_constant(XOR, to, a, 0x8000_0000),
            (Abs, _) => self.with_constant(AND, to, a, 0x7fff_ffff),
            (Not, _) if self.assembler.is_avx512 => {
                self.in_register(a);
                self.one_source([VEX_Knotw_kr_kr; 2], to, a, None);
            }
            (Not, _) => self.with_constant(XOR, to, a, u32::MAX),
            // With one side zero, a bitwise instruction will do, and more of the CPU's pipes can run those.
            (Select, _)
                if !self.assembler.is_avx512 && self.kernel.definition(c) == Definition::Constant(0) =>
            {
                self.primitive(BitAnd, to, [a, b, a]);
            }
            (Select, Definition::Constant(0)) if !self.assembler.is_avx512 => {
                self.compute(Operation::AndNot, to, [c, a, c]);
            }
            (Select, _) => self.select(to, [a, b, c]),
            _ => unreachable!("{primitive:?} does not occur in vector code"),
        }
    }

    /// The operand that may be in memory. Instructions on mask registers have no such form.
    fn last_source(&mut self, register: Register) -> Operand {
        if self.assembler.is_avx512 && self.kernel.type_of(register) == Type::Bool {
            self.in_register(register);
        }
        self.operand(register)
    }

    fn one_source(&mut self, forms: Forms, to: Register, a: Register, byte: Option<u8>) {
        let (source, to) = (self.operand(a), self.result(to, &[a]));
        self.assembler.operate(forms, to, None, source, byte);
    }

    fn two_sources(&mut self, forms: Forms, to: Register, a: Register, b: Register, byte: Option<u8>) {
        let (first, last, to) = (self.in_register(a), self.last_source(b), self.result(to, &[a, b]));
        self.assembler.operate(forms, to, Some(first), last, byte);
    }

    fn with_constant(&mut self, forms: Forms, to: Register, a: Register, word: u32) {
        let (first, constant, to) =
            (self.in_register(a), self.assembler.constant(word), self.result(to, &[a]));
        self.assembler.operate(forms, to, Some(first), Operand::Memory(constant), None);
    }

    fn compare(&mut self, comparison: Primitive, inverted: bool, to: Register, a: Register, b: Register) {
        // The predicate, and the one for swapped operands. Bit 2 inverts either.
        let (plain, swapped) = match comparison {
            Eq | IntEq => (0, 0),
            Ne => (4, 4),
            Lt => (1, 14),
            Le => (2, 13),
            _ => (1, 6),
        };
        let (first, last, predicate) =
            if self.allocator.is_in_register(a) { (a, b, plain) } else { (b, a, swapped) };
        let predicate = Some(predicate ^ u8::from(inverted) << 2);
        match comparison {
            IntEq | IntLt if self.assembler.is_avx512 => {
                self.two_sources([EVEX_Vpcmpd_kr_k1_zmm_zmmm512b32_imm8; 2], to, first, last, predicate);
            }
            IntEq | IntLt => {
                match comparison {
                    IntEq => self.two_sources([VEX_Vpcmpeqd_ymm_ymm_ymmm256; 2], to, first, last, None),
                    _ => self.two_sources([VEX_Vpcmpgtd_ymm_ymm_ymmm256; 2], to, b, a, None),
                }
                if inverted {
                    self.with_constant(XOR, to, to, u32::MAX);
                }
            }
            _ => self.two_sources(COMPARE, to, first, last, predicate),
        }
    }

    fn select(&mut self, to: Register, [condition, a, b]: [Register; 3]) {
        let (mask, otherwise, then) = (self.in_register(condition), self.in_register(b), self.operand(a));
        let to = self.result(to, &[b, a, condition]);
        let assembler = &mut self.assembler;
        match then {
            _ if assembler.is_avx512 => {
                let blend = assembler.build(
                    [EVEX_Vblendmps_zmm_k1z_zmm_zmmm512b32; 2],
                    to,
                    Some(otherwise),
                    then,
                    None,
                );
                assembler.emit_masked(blend, mask);
            }
            Operand::Register(then) => assembler.emit(Instruction::with4(
                VEX_Vblendvps_ymm_ymm_ymmm256_ymm,
                to,
                otherwise,
                then,
                mask,
            )),
            Operand::Memory(then) => assembler.emit(Instruction::with4(
                VEX_Vblendvps_ymm_ymm_ymmm256_ymm,
                to,
                otherwise,
                then,
                mask,
            )),
        }
    }

    /// Masks out the lanes where `b` is NaN, which saves the blend that AVX2 needs.
    fn dropping_nan(&mut self, extreme: Primitive, to: Register, a: Register, b: Register) {
        const ORDERED: u8 = 7;
        let (second, first, mask) = (self.in_register(b), self.operand(a), self.temporary(Type::Bool));
        let (mask, to, assembler) = (self.name(mask), self.result(to, &[a]), &mut self.assembler);
        assembler.operate(COMPARE, mask, Some(second), Operand::Register(second), Some(ORDERED));
        assembler.load(to, first);
        let (forms, _) = two_source_form(extreme).expect("it is `Lesser` or `Greater`");
        assembler.emit_masked(assembler.build(forms, to, Some(to), Operand::Register(second), None), mask);
    }

    /// The instruction overwrites one operand, and only its last may be in memory.
    fn fma(&mut self, [form_132, form_213, form_231]: [Forms; 3], to: Register, [a, b, c]: [Register; 3]) {
        let overwritable = [c, a, b].into_iter().find(|&operand| self.allocator.can_overwrite(operand, to));
        let overwritten = overwritable
            .or([c, b, a].into_iter().find(|&operand| !self.allocator.is_in_register(operand)))
            .unwrap_or(c);
        let other = if overwritten == a { b } else { a };
        let (forms, first, last) = match overwritten == c {
            true if self.allocator.is_in_register(a) => (form_231, a, b),
            true => (form_231, b, a),
            false if self.allocator.is_in_register(other) => (form_213, other, c),
            false => (form_132, c, other),
        };
        let (first, last, old) = (self.in_register(first), self.operand(last), self.operand(overwritten));
        let to = self.result(to, &[overwritten]);
        self.assembler.load(to, old);
        self.assembler.operate(forms, to, Some(first), last, None);
    }
}

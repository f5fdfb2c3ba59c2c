//! Arithmetic, comparisons and shuffles of vectors. Each arm gives one lane of the result.

use std::cmp::Ordering;

use iced_x86::Mnemonic::{self, *};
use iced_x86::{Instruction, OpKind, RoundingControl};

use super::cpu::{Cpu, Vector, mask_of, operand_bytes};

/// An instruction's operands. `b` is the last vector, and `a` the one before it.
struct Operands {
    /// The destination, before it is written.
    old: Vector,
    a: Vector,
    b: Vector,
    byte: Option<u8>,
    /// The number of lanes in `a`, or in `b` if that is wider.
    lanes: usize,
}

impl Cpu {
    pub fn vector_instruction(&mut self, i: &Instruction) -> Option<()> {
        // Masks are applied to 32-bit lanes, and rounding is always to nearest.
        if i.has_op_mask() && !has_word_lanes(i.mnemonic()) || i.rounding_control() != RoundingControl::None {
            return None;
        }
        let mut enabled = self.enabled(i);
        let operands = self.operands(i)?;
        let Operands { a, b, lanes, .. } = operands;
        let result = match i.mnemonic() {
            Vblendvps => {
                let (signs, otherwise) = (self.signs(i, 3), self.vector(i, 1));
                std::array::from_fn(|lane| if signs >> lane & 1 != 0 { a[lane] } else { otherwise[lane] })
            }
            Vblendmps | Vpblendmd => {
                let chosen = enabled;
                enabled = if i.zeroing_masking() { chosen } else { u16::MAX };
                std::array::from_fn(|lane| if chosen >> lane & 1 != 0 { b[lane] } else { a[lane] })
            }
            Vtestps | Vptest => {
                let bits = if i.mnemonic() == Vptest { u32::MAX } else { 1 << 31 };
                let zero = (0..lanes).all(|lane| a[lane] & b[lane] & bits == 0);
                return self.set_test_flags(zero, (0..lanes).all(|lane| !a[lane] & b[lane] & bits == 0));
            }
            mnemonic => operands.arithmetic(mnemonic).or_else(|| operands.shuffle(mnemonic))?,
        };
        if i.op0_register().is_k() {
            self.set_scalar(i, (enabled & mask_of(lanes, |lane| result[lane] != 0)).into());
        } else {
            self.set_lanes(i, enabled, |_, lane| result[lane]);
        }
        Some(())
    }

    fn operands(&self, i: &Instruction) -> Option<Operands> {
        let has_byte = i.op_kind(i.op_count() - 1) == OpKind::Immediate8;
        let last = i.op_count() - 1 - u32::from(has_byte);
        let read = |operand| match i.op_register(operand).is_vector_register() {
            true => self.vector(i, operand),
            false => [0; 16],
        };
        let before = last.checked_sub(1)?;
        let a = if before > 0 { self.vector(i, before) } else { read(0) };
        let lanes = operand_bytes(i, before).max(operand_bytes(i, last)) / 4;
        Some(Operands {
            old: read(0),
            a,
            b: self.vector(i, last),
            byte: has_byte.then(|| i.immediate8()),
            lanes,
        })
    }
}

fn has_word_lanes(mnemonic: Mnemonic) -> bool {
    !matches!(
        mnemonic,
        Vunpcklpd
            | Vunpckhpd
            | Vpunpcklqdq
            | Vpunpckhqdq
            | Vpermq
            | Vpermpd
            | Vpackusdw
            | Vpackssdw
            | Vpackuswb
            | Vpshufb
    )
}

fn truth(holds: bool) -> u32 {
    if holds { u32::MAX } else { 0 }
}

/// `vcmpps`. Bit 2 of a predicate inverts it, and bit 3 inverts it for NaN alone.
fn compare_floats(predicate: u8, a: f32, b: f32) -> bool {
    let holds = [a == b, a < b, a <= b, a.is_nan() || b.is_nan()][usize::from(predicate & 3)];
    holds ^ (predicate & 4 != 0) ^ (predicate & 8 != 0 && (a.is_nan() || b.is_nan()))
}

/// `vpcmpd` and `vpcmpud`.
fn compare_integers(predicate: u8, order: Ordering) -> bool {
    [order.is_eq(), order.is_lt(), order.is_le(), false][usize::from(predicate & 3)] ^ (predicate & 4 != 0)
}

/// What does not fit becomes the least int.
fn to_int(x: f32) -> u32 {
    if x < 2_147_483_648.0 { x as i32 as u32 } else { 1 << 31 }
}

impl Operands {
    #[inline(always)]
    fn each(&self, lane: impl Fn(usize) -> u32) -> Vector {
        let mut result = [0; 16];
        for (index, word) in result.iter_mut().enumerate().take(self.lanes) {
            *word = lane(index);
        }
        result
    }

    #[inline(always)]
    fn words(&self, operation: impl Fn(u32, u32) -> u32) -> Vector {
        self.each(|lane| operation(self.a[lane], self.b[lane]))
    }

    #[inline(always)]
    fn floats(&self, operation: impl Fn(f32, f32) -> f32) -> Vector {
        self.words(|a, b| operation(f32::from_bits(a), f32::from_bits(b)).to_bits())
    }

    /// `order` numbers the factors and then the addend, as the mnemonic does.
    fn fma(&self, order: [usize; 3], product_sign: f32, addend_sign: f32) -> Vector {
        let [a, b, c] = order.map(|number| [&self.old, &self.a, &self.b][number - 1]);
        let float = |vector: &Vector, lane: usize| f32::from_bits(vector[lane]);
        self.each(|i| {
            tetra_runtime::fma(product_sign * float(a, i), float(b, i), addend_sign * float(c, i)).to_bits()
        })
    }

    fn arithmetic(&self, mnemonic: Mnemonic) -> Option<Vector> {
        let (float, byte) = (f32::from_bits, self.byte);
        Some(match (mnemonic, byte) {
            (Vaddps, _) => self.floats(|a, b| a + b),
            (Vsubps, _) => self.floats(|a, b| a - b),
            (Vmulps, _) => self.floats(|a, b| a * b),
            (Vdivps, _) => self.floats(|a, b| a / b),
            (Vminps, _) => self.floats(|a, b| if a < b { a } else { b }),
            (Vmaxps, _) => self.floats(|a, b| if a > b { a } else { b }),
            (Vsqrtps, _) => self.floats(|_, b| b.sqrt()),
            (Vroundps | Vrndscaleps, Some(0 | 8)) => self.floats(|_, b| b.round_ties_even()),
            (Vroundps | Vrndscaleps, Some(1 | 9)) => self.floats(|_, b| b.floor()),
            (Vroundps | Vrndscaleps, Some(2 | 10)) => self.floats(|_, b| b.ceil()),
            (Vroundps | Vrndscaleps, Some(3 | 11)) => self.floats(|_, b| b.trunc()),
            (Vfmadd132ps, _) => self.fma([1, 3, 2], 1.0, 1.0),
            (Vfmadd213ps, _) => self.fma([2, 1, 3], 1.0, 1.0),
            (Vfmadd231ps, _) => self.fma([2, 3, 1], 1.0, 1.0),
            (Vfmsub132ps, _) => self.fma([1, 3, 2], 1.0, -1.0),
            (Vfmsub213ps, _) => self.fma([2, 1, 3], 1.0, -1.0),
            (Vfmsub231ps, _) => self.fma([2, 3, 1], 1.0, -1.0),
            (Vfnmadd132ps, _) => self.fma([1, 3, 2], -1.0, 1.0),
            (Vfnmadd213ps, _) => self.fma([2, 1, 3], -1.0, 1.0),
            (Vfnmadd231ps, _) => self.fma([2, 3, 1], -1.0, 1.0),
            (Vfnmsub132ps, _) => self.fma([1, 3, 2], -1.0, -1.0),
            (Vfnmsub213ps, _) => self.fma([2, 1, 3], -1.0, -1.0),
            (Vfnmsub231ps, _) => self.fma([2, 3, 1], -1.0, -1.0),
            (Vcvtdq2ps, _) => self.words(|_, b| (b as i32 as f32).to_bits()),
            (Vcvtudq2ps, _) => self.words(|_, b| (b as f32).to_bits()),
            (Vcvttps2dq, _) => self.words(|_, b| to_int(float(b))),
            (Vcvtps2dq, _) => self.words(|_, b| to_int(float(b).round_ties_even())),
            (Vandps | Vpand | Vpandd, _) => self.words(|a, b| a & b),
            (Vandnps | Vpandn | Vpandnd, _) => self.words(|a, b| !a & b),
            (Vorps | Vpor | Vpord, _) => self.words(|a, b| a | b),
            (Vxorps | Vpxor | Vpxord, _) => self.words(|a, b| a ^ b),
            (Vpternlogd, Some(table)) => self.each(|i| {
                let row = |bit: u32| {
                    (self.old[i] >> bit & 1) << 2 | (self.a[i] >> bit & 1) << 1 | self.b[i] >> bit & 1
                };
                (0..32).map(|bit| u32::from(table >> row(bit) & 1) << bit).sum()
            }),
            (Vpaddd, _) => self.words(u32::wrapping_add),
            (Vpsubd, _) => self.words(u32::wrapping_sub),
            (Vpmulld, _) => self.words(u32::wrapping_mul),
            (Vpabsd, _) => self.words(|_, b| (b as i32).unsigned_abs()),
            (Vpminsd, _) => self.words(|a, b| (a as i32).min(b as i32) as u32),
            (Vpmaxsd, _) => self.words(|a, b| (a as i32).max(b as i32) as u32),
            (Vpminud, _) => self.words(u32::min),
            (Vpmaxud, _) => self.words(u32::max),
            (Vpsllvd, _) => self.words(u32::unbounded_shl),
            (Vpsrlvd, _) => self.words(u32::unbounded_shr),
            (Vpsravd, _) => self.words(|a, b| (a as i32).unbounded_shr(b) as u32),
            (Vpslld, Some(count)) => self.words(|_, b| b.unbounded_shl(count.into())),
            (Vpsrld, Some(count)) => self.words(|_, b| b.unbounded_shr(count.into())),
            (Vpsrad, Some(count)) => self.words(|_, b| (b as i32).unbounded_shr(count.into()) as u32),
            (Vcmpps, Some(test)) => self.words(|a, b| truth(compare_floats(test, float(a), float(b)))),
            (Vpcmpd, Some(test)) => {
                self.words(|a, b| truth(compare_integers(test, (a as i32).cmp(&(b as i32)))))
            }
            (Vpcmpud, Some(test)) => self.words(|a, b| truth(compare_integers(test, a.cmp(&b)))),
            (Vpcmpeqd, _) => self.words(|a, b| truth(a == b)),
            (Vpcmpgtd, _) => self.words(|a, b| truth(a as i32 > b as i32)),
            (Vptestmd, _) => self.words(|a, b| truth(a & b != 0)),
            (Vptestnmd, _) => self.words(|a, b| truth(a & b == 0)),
            _ => return None,
        })
    }

    /// Most shuffles work within each quarter: four lanes, which start at `i & !3`.
    fn shuffle(&self, mnemonic: Mnemonic) -> Option<Vector> {
        let Self { old, a, b, byte, lanes } = self;
        let either = |second: bool| if second { b } else { a };
        let field = |byte: u8, number: usize| usize::from(byte >> (2 * (number % 4)) & 3);
        let of_both = |first: &Vector, index: u32| {
            let index = index as usize % (2 * lanes);
            if index < *lanes { first[index] } else { b[index - lanes] }
        };
        // The two neighbouring lanes that are packed into lane `i`.
        let packed = |i: usize| [0, 1].map(|half| either(i & 2 != 0)[i & !3 | (i & 1) << 1 | half]);
        Some(match (mnemonic, *byte) {
            (Vunpcklps | Vpunpckldq, _) => self.each(|i| either(i & 1 != 0)[i & !3 | i >> 1 & 1]),
            (Vunpckhps | Vpunpckhdq, _) => self.each(|i| either(i & 1 != 0)[i & !3 | 2 | i >> 1 & 1]),
            (Vunpcklpd | Vpunpcklqdq, _) => self.each(|i| either(i & 2 != 0)[i & !2]),
            (Vunpckhpd | Vpunpckhqdq, _) => self.each(|i| either(i & 2 != 0)[i | 2]),
            (Vmovsldup, _) => self.each(|i| b[i & !1]),
            (Vpermilps | Vpshufd, Some(byte)) => self.each(|i| b[i & !3 | field(byte, i)]),
            (Vshufps, Some(byte)) => self.each(|i| either(i & 2 != 0)[i & !3 | field(byte, i)]),
            (Vblendps | Vpblendd, Some(byte)) => self.each(|i| either(byte >> i & 1 != 0)[i]),
            (Vpermq | Vpermpd, Some(byte)) => self.each(|i| b[i & 8 | field(byte, i / 2) << 1 | i & 1]),
            (Vpermd | Vpermps, _) => self.each(|i| b[a[i] as usize % lanes]),
            (Vpermt2d | Vpermt2ps, _) => self.each(|i| of_both(old, a[i])),
            (Vpermi2d | Vpermi2ps, _) => self.each(|i| of_both(a, old[i])),
            (Vshuff32x4 | Vshufi32x4, Some(byte)) if *lanes == 16 => {
                self.each(|i| either(i >= 8)[4 * field(byte, i / 4) + i % 4])
            }
            (Vperm2f128 | Vperm2i128, Some(byte)) => self.each(|i| {
                let choice = usize::from(byte >> (i & 4));
                if choice & 8 != 0 { 0 } else { either(choice & 2 != 0)[4 * (choice & 1) + i % 4] }
            }),
            (Vinsertf128 | Vinserti128 | Vinsertf32x4 | Vinserti32x4, Some(byte)) => {
                self.each(|i| if i / 4 == usize::from(byte) % (lanes / 4) { b[i % 4] } else { a[i] })
            }
            (Vextractf128 | Vextracti128 | Vextractf32x4 | Vextracti32x4, Some(byte)) => {
                self.each(|i| b[(4 * usize::from(byte) + i) % lanes])
            }
            (Vextractf32x8 | Vextracti32x8, Some(byte)) => self.each(|i| b[(8 * usize::from(byte) + i) % 16]),
            (Vbroadcastf128 | Vbroadcasti128 | Vbroadcastf32x4 | Vbroadcasti32x4, _) => {
                self.each(|i| b[i % 4])
            }
            // On more than eight lanes these need AVX-512 BW, which the back end does not ask of a CPU.
            (Vpackusdw | Vpackssdw | Vpackuswb | Vpshufb, _) if *lanes > 8 => return None,
            (Vpackusdw, _) => self.each(|i| halves(packed(i).map(|x| (x as i32).clamp(0, 0xffff) as u32))),
            (Vpackssdw, _) => {
                self.each(|i| halves(packed(i).map(|x| (x as i32).clamp(-0x8000, 0x7fff) as u32)))
            }
            (Vpackuswb, _) => self.each(|i| {
                let [x, y] = packed(i);
                u32::from_le_bytes([x, x >> 16, y, y >> 16].map(|half| (half as i16).clamp(0, 255) as u8))
            }),
            (Vpshufb, _) => self.each(|i| {
                let pick =
                    |at: usize| if at >= 128 { 0 } else { a[i & !3 | at >> 2 & 3].to_le_bytes()[at & 3] };
                u32::from_le_bytes(b[i].to_le_bytes().map(|at| pick(at.into())))
            }),
            _ => return None,
        })
    }
}

fn halves([low, high]: [u32; 2]) -> u32 {
    low & 0xffff | high << 16
}

//! Reads in which each lane has its own index.
//!
//! A gather takes as long as some twenty-five simple instructions. Neighbouring pixels mostly want
//! the same one or two texels of a magnified texture, so each gather first tests for that.
//! From a buffer they mostly want texels side by side, which are loaded a row at a time.

use iced_x86::Code::*;
use iced_x86::{Instruction, MemoryOperand, Register as R};

use super::Selector;
use super::assembler::{Anchor, Assembler, Condition, Forms, Operand, Pattern, XOR, at};
use super::memory::{BROADCAST, low_quarter};
use crate::compiler::ir::Type;
use crate::compiler::lanes::{Address, Area, Register};

const INSERT_QUAD: Forms = [VEX_Vinsertf128_ymm_ymm_xmmm128_imm8, EVEX_Vinsertf32x4_zmm_k1z_zmm_xmmm128_imm8];
const LOW_WORDS: Forms = [VEX_Vunpcklps_ymm_ymm_ymmm256, EVEX_Vunpcklps_zmm_k1z_zmm_zmmm512b32];
const HIGH_WORDS: Forms = [VEX_Vunpckhps_ymm_ymm_ymmm256, EVEX_Vunpckhps_zmm_k1z_zmm_zmmm512b32];
const LOW_PAIRS: Forms = [VEX_Vunpcklpd_ymm_ymm_ymmm256, EVEX_Vunpcklpd_zmm_k1z_zmm_zmmm512b64];
const HIGH_PAIRS: Forms = [VEX_Vunpckhpd_ymm_ymm_ymmm256, EVEX_Vunpckhpd_zmm_k1z_zmm_zmmm512b64];

const BLEND: Forms = [VEX_Vblendps_ymm_ymm_ymmm256_imm8; 2];

/// Two blocks on. A buffer is larger than the cache, and a pass reads too many rows for the CPU to foresee.
const PREFETCH_WORDS: i64 = 64;

impl Assembler {
    /// Puts a gather's indices where single lanes can be read. All that follows relies on it.
    fn spill_indices(&mut self, memory: MemoryOperand) {
        self.store(self.spill(0), memory.index);
    }

    fn index_of_lane(&self, lane: usize) -> MemoryOperand {
        let indices = self.spill(0);
        at(indices.base, indices.displacement + 4 * lane as i64)
    }

    /// The operand for one lane's word of a gather from `memory`, and those `offset` words on.
    fn word_of_lane(&mut self, memory: MemoryOperand, lane: usize) -> impl Fn(i64) -> MemoryOperand + use<> {
        self.emit(Instruction::with2(Mov_r32_rm32, R::EAX, self.index_of_lane(lane)));
        move |offset| MemoryOperand {
            index: R::RAX,
            displacement: memory.displacement + 4 * offset,
            ..memory
        }
    }

    /// Fills the `needed` of `rows` with no index but each row's first, if each row of pixels reads texels side
    /// by side, and else by `otherwise`.
    fn unless_side_by_side(
        &mut self,
        memory: MemoryOperand,
        (rows, needed): ([R; 4], [bool; 4]),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let (side_by_side, done) = (self.jump_if_side_by_side(memory.index), self.anchor());
        otherwise(self);
        self.place(done);

        self.begin_out_of_line(side_by_side);
        for lane in [0, 2] {
            self.load_rows([rows[lane], rows[lane + 1]], memory, lane);
        }
        self.transpose(rows, needed);
        self.jump(Condition::Always, done);
        self.end_out_of_line();
    }

    fn jump_if_side_by_side(&mut self, indices: R) -> Anchor {
        const ADD: Forms = [VEX_Vpaddd_ymm_ymm_ymmm256, EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32];
        let (indices, expected) = (Operand::Register(indices), self.vector(0));
        let [starts, columns] =
            [Pattern::RowStarts, Pattern::ColumnWords].map(|it| Operand::Memory(self.pattern(it)));
        if self.is_avx512 {
            self.load(expected, starts);
            self.operate([EVEX_Vpermd_zmm_k1z_zmm_zmmm512b32; 2], expected, Some(expected), indices, None);
            self.operate(ADD, expected, Some(expected), columns, None);
            self.operate([EVEX_Vpcmpeqd_kr_k1_zmm_zmmm512b32; 2], R::K0, Some(expected), indices, None);
            self.emit(Instruction::with2(VEX_Kortestw_kr_kr, R::K0, R::K0));
            return self.jump_ahead(Condition::Carry);
        }
        self.emit(Instruction::with2(VEX_Vbroadcastf128_ymm_m128, expected, self.spill(0)));
        self.emit(Instruction::with2(VEX_Vmovsldup_ymm_ymmm256, expected, expected));
        self.operate(ADD, expected, Some(expected), columns, None);
        self.operate(XOR, expected, Some(expected), indices, None);
        self.emit(Instruction::with2(VEX_Vptest_ymm_ymmm256, expected, expected));
        self.jump_ahead(Condition::Zero)
    }

    /// Loads the even and the odd texels of the row of pixels that starts at `lane`, and with AVX-512, of the
    /// next row but one.
    fn load_rows(&mut self, [even, odd]: [R; 2], memory: MemoryOperand, lane: usize) {
        const EVEN_TEXELS: u8 = 0b10_00_10_00;
        const ODD_TEXELS: u8 = 0b11_01_11_01;
        if !self.is_avx512 {
            let word = self.word_of_lane(memory, lane);
            for (to, first) in [(even, 0), (odd, 4)] {
                self.emit(Instruction::with2(VEX_Vmovups_xmm_xmmm128, low_quarter(to), word(first)));
                self.operate(INSERT_QUAD, to, Some(to), Operand::Memory(word(first + 8)), Some(1));
            }
            return;
        }
        let upper = self.vector(0);
        for (row, lane) in [(even, lane), (upper, lane + 8)] {
            let word = self.word_of_lane(memory, lane);
            self.operate([EVEX_Vmovups_zmm_k1z_zmmm512; 2], row, None, Operand::Memory(word(0)), None);
            self.emit(Instruction::with1(Prefetcht0_m8, word(PREFETCH_WORDS)));
        }
        for (to, texels) in [(odd, ODD_TEXELS), (even, EVEN_TEXELS)] {
            let forms = [EVEX_Vshuff32x4_zmm_k1z_zmm_zmmm512b32_imm8; 2];
            self.operate(forms, to, Some(even), Operand::Register(upper), Some(texels));
        }
    }

    /// Fills each of `words` by broadcasts if the lanes agree on their index, and else by `in_full`.
    /// With AVX-512 it is enough that each lane agrees with the first or the last.
    fn unless_coherent(
        &mut self,
        memory: MemoryOperand,
        words: &[(i64, R)],
        mask: R,
        in_full: impl FnOnce(&mut Self),
    ) {
        let (indices, [coherent, done]) = (memory.index, [(); 2].map(|()| self.anchor()));
        if self.is_avx512 {
            for (result, lane) in [(R::K0, 0), (mask, 15)] {
                let index = Operand::Memory(MemoryOperand { is_broadcast: true, ..self.index_of_lane(lane) });
                self.operate([EVEX_Vpcmpeqd_kr_k1_zmm_zmmm512b32; 2], result, Some(indices), index, None);
            }
            self.emit(Instruction::with2(VEX_Kortestw_kr_kr, R::K0, mask));
            self.jump(Condition::Carry, coherent);
        } else {
            self.emit(Instruction::with2(VEX_Vbroadcastss_ymm_xmm, mask, low_quarter(indices)));
            self.operate(XOR, mask, Some(mask), Operand::Register(indices), None);
            self.emit(Instruction::with2(VEX_Vptest_ymm_ymmm256, mask, mask));
            self.jump(Condition::Zero, coherent);
        }
        in_full(self);
        self.place(done);

        self.begin_out_of_line(coherent);
        let first = self.word_of_lane(memory, 0);
        words.iter().for_each(|&(offset, word)| {
            self.operate(BROADCAST, word, None, Operand::Memory(first(offset)), None)
        });
        if self.is_avx512 {
            let last = self.word_of_lane(memory, 15);
            words.iter().for_each(|&(offset, word)| {
                self.emit_masked(self.build(BROADCAST, word, None, Operand::Memory(last(offset)), None), mask)
            });
        }
        self.jump(Condition::Always, done);
        self.end_out_of_line();
    }

    /// Sets every lane of `mask`, for a gather or a scatter to use up.
    pub fn fill_mask(&mut self, mask: R) {
        let any = if self.is_avx512 { R::K0 } else { mask };
        self.operate(
            [VEX_Vpcmpeqd_ymm_ymm_ymmm256, VEX_Kxnorw_kr_kr_kr],
            mask,
            Some(any),
            Operand::Register(any),
            None,
        );
    }

    fn gather(&mut self, to: R, memory: MemoryOperand, mask: R) {
        self.fill_mask(mask);
        // A gather merges into its destination, so it would wait for whatever last wrote that.
        self.operate(XOR, to, Some(to), Operand::Register(to), None);
        match self.is_avx512 {
            true => self.emit_masked(Instruction::with2(EVEX_Vgatherdps_zmm_k1_vm32z, to, memory), mask),
            false => self.emit(Instruction::with3(VEX_Vgatherdps_ymm_vm32y_ymm, to, memory, mask)),
        }
    }

    /// A gather with the indices spilled. With AVX2, single loads take half the time of the instruction on AMD
    /// CPUs, and far less on those from Intel whose microcode slows it.
    fn gather_spilled(&mut self, to: R, memory: MemoryOperand, scratch: R) {
        if self.is_avx512 {
            return self.gather(to, memory, scratch);
        }
        for lane in 0..8 {
            let word = Operand::Memory(self.word_of_lane(memory, lane)(0));
            self.operate(BROADCAST, if lane == 0 { to } else { scratch }, None, word, None);
            if lane > 0 {
                self.operate(BLEND, to, Some(to), Operand::Register(scratch), Some(1 << lane));
            }
        }
    }

    /// Loads each lane's texel whole, and transposes each quad's four into the `needed` of `rows`.
    fn load_and_transpose(&mut self, rows: [R; 4], needed: [bool; 4], memory: MemoryOperand) {
        for lane in 0..if self.is_avx512 { 16 } else { 8 } {
            let (row, texel) = (rows[lane % 4], Operand::Memory(self.word_of_lane(memory, lane)(0)));
            match lane as u8 / 4 {
                0 => self.operate(
                    [VEX_Vmovups_xmm_xmmm128, EVEX_Vmovups_xmm_k1z_xmmm128],
                    low_quarter(row),
                    None,
                    texel,
                    None,
                ),
                quad => self.operate(INSERT_QUAD, row, Some(row), texel, Some(quad)),
            }
        }
        self.transpose(rows, needed);
    }

    /// Turns four texels in each quarter of `rows` into their four components.
    fn transpose(&mut self, rows: [R; 4], needed: [bool; 4]) {
        let ([a, b, c, d], scratch) = (rows, self.vector(0));
        let (first_pair, second_pair) = (needed[0] || needed[1], needed[2] || needed[3]);
        let steps = [
            (first_pair, LOW_WORDS, scratch, a, b),
            (second_pair, HIGH_WORDS, a, a, b),
            (first_pair, LOW_WORDS, b, c, d),
            (second_pair, HIGH_WORDS, c, c, d),
            (needed[3], HIGH_PAIRS, d, a, c),
            (needed[2], LOW_PAIRS, c, a, c),
            (needed[0], LOW_PAIRS, a, scratch, b),
            (needed[1], HIGH_PAIRS, b, scratch, b),
        ];
        for (_, forms, result, first, second) in steps.into_iter().filter(|&(is_needed, ..)| is_needed) {
            self.operate(forms, result, Some(first), Operand::Register(second), None);
        }
    }
}

impl Selector<'_> {
    pub fn gather(&mut self, to: Register, address: Address) {
        let (memory, to, mask) = (self.address(address), self.result(to, &[]), self.temporary_mask());
        if matches!(address.area, Area::Workspace | Area::Private) {
            return self.assembler.gather(to, memory, mask);
        }
        self.assembler.spill_indices(memory);
        self.assembler.unless_coherent(memory, &[(0, to)], mask, |assembler| {
            assembler.gather_spilled(to, memory, mask)
        });
    }

    pub fn read_texels(&mut self, to: [Option<Register>; 4], address: Address) {
        let is_buffer =
            matches!(address.area, Area::Texture(channel) if self.kernel.buffers[usize::from(channel)]);
        if let Some((to, address)) = address.lone_word(to).filter(|_| !is_buffer) {
            return self.gather(to, address);
        }
        let (memory, physicals) = (self.address(address), to.map(|_| self.temporary(Type::Float)));
        let (rows, needed, mask) = (
            physicals.map(|physical| self.name(physical)),
            to.map(|word| word.is_some()),
            self.temporary_mask(),
        );
        let words: Vec<_> = (0..).zip(rows).filter(|&(offset, _)| needed[offset as usize]).collect();
        let in_full = |assembler: &mut Assembler| match words[..] {
            [(offset, word)] => {
                assembler.gather_spilled(word, MemoryOperand { displacement: 4 * offset, ..memory }, mask)
            }
            _ => assembler.load_and_transpose(rows, needed, memory),
        };
        let scattered = |assembler: &mut Assembler| assembler.unless_coherent(memory, &words, mask, in_full);
        self.assembler.spill_indices(memory);
        match is_buffer {
            true => self.assembler.unless_side_by_side(memory, (rows, needed), scattered),
            false => scattered(&mut self.assembler),
        }
        for (physical, word) in physicals.into_iter().zip(to) {
            word.into_iter().for_each(|word| self.allocator.define(word, physical));
        }
    }
}

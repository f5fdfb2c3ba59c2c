//! Loads, stores and other moves of vectors. A lane that is masked out touches no memory.

use iced_x86::Mnemonic::*;
use iced_x86::{Instruction, OpKind};

use super::cpu::{Cpu, locate, mask_of, operand_bytes};

impl Cpu {
    pub fn transfer(&mut self, i: &Instruction) -> Option<()> {
        let enabled = self.enabled(i);
        match i.mnemonic() {
            Vmovups | Vmovdqu | Vmovdqu32 => self.copy(i, 1, enabled),
            Vmovaps | Vmovdqa | Vmovdqa32 | Vmovntps | Vmovntdq => {
                if let Some(operand) = (0..2).find(|&operand| i.op_kind(operand) == OpKind::Memory) {
                    let is_aligned =
                        self.address(i, operand, 0).is_multiple_of(operand_bytes(i, operand) as u64);
                    assert!(is_aligned, "`{i}` is not aligned");
                }
                self.copy(i, 1, enabled);
            }
            Vmaskmovps | Vpmaskmovd => {
                let enabled = self.signs(i, 1);
                if i.op0_kind() == OpKind::Register {
                    self.set_lanes(i, u16::MAX, |_, _| 0);
                }
                self.copy(i, 2, enabled);
            }
            Vmovd | Vmovq if !i.op0_register().is_xmm() => self.set_scalar(i, self.low_half(i, 1)),
            Vmovd | Vmovq => {
                let value = self.low_half(i, 1);
                self.set_lanes(i, enabled, |_, lane| value.unbounded_shr(32 * lane as u32) as u32);
            }
            Vbroadcastss | Vpbroadcastd => {
                let value = if enabled == 0 { 0 } else { self.low_half(i, 1) as u32 };
                self.set_lanes(i, enabled, |_, _| value);
            }
            Vmovmskps | Vpmovd2m => self.set_scalar(i, self.signs(i, 1).into()),
            Vpmovm2d => {
                let mask = self.scalar(i, 1);
                self.set_lanes(i, enabled, |_, lane| if mask >> lane & 1 != 0 { u32::MAX } else { 0 });
            }
            Vgatherdps | Vpgatherdd => {
                let enabled = if i.has_op_mask() { enabled } else { self.signs(i, 2) };
                self.set_lanes(i, enabled, |cpu, lane| cpu.load_word(cpu.address(i, 1, lane)));
                self.use_up_mask(i);
            }
            Vscatterdps | Vpscatterdd => {
                let words = self.vector(i, 1);
                for lane in (0..operand_bytes(i, 1) / 4).filter(|lane| enabled >> lane & 1 != 0) {
                    self.store(self.address(i, 0, lane), 4, words[lane].into());
                }
                self.use_up_mask(i);
            }
            _ => return None,
        }
        Some(())
    }

    fn copy(&mut self, i: &Instruction, from: u32, enabled: u16) {
        if i.op_kind(from) == OpKind::Memory {
            let address = self.address(i, from, 0);
            self.set_lanes(i, enabled, |cpu, lane| cpu.load_word(address + 4 * lane as u64));
        } else {
            let vector = self.vector(i, from);
            self.set_lanes(i, enabled, |_, lane| vector[lane]);
        }
    }

    /// The first 64 bits of a vector register, or a scalar operand.
    fn low_half(&self, i: &Instruction, operand: u32) -> u64 {
        if !i.op_register(operand).is_xmm() {
            return self.scalar(i, operand);
        }
        let [low, high, ..] = self.vector(i, operand);
        u64::from(low) | u64::from(high) << 32
    }

    /// The lanes of an operand whose top bit is set.
    pub fn signs(&self, i: &Instruction, operand: u32) -> u16 {
        let vector = self.vector(i, operand);
        mask_of(operand_bytes(i, operand) / 4, |lane| vector[lane] >> 31 != 0)
    }

    fn use_up_mask(&mut self, i: &Instruction) {
        if i.has_op_mask() {
            self.masks[locate(i.op_mask()).0] = 0;
        } else {
            self.vectors[locate(i.op2_register()).0] = [0; 16];
        }
    }
}

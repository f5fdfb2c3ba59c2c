//! Reads and writes of rows, arrays, tables and textures.

use iced_x86::Code::*;
use iced_x86::{Instruction, MemoryOperand, Register as R};

use super::Selector;
use super::assembler::{CONTEXT, Forms, GROUPS, Operand, PRIVATE, WORKSPACE, at};
use crate::compiler::back::Context;
use crate::compiler::lanes::{Access, Address, Area, Register};

const BASE: R = R::RCX;

pub(super) const BROADCAST: Forms = [VEX_Vbroadcastss_ymm_m32, EVEX_Vbroadcastss_zmm_k1z_xmmm32];

pub(super) fn low_quarter(vector: R) -> R {
    R::XMM0 + (vector as u32 - if vector >= R::ZMM0 { R::ZMM0 } else { R::YMM0 } as u32)
}

impl Selector<'_> {
    /// The operand for an address. For a gather, its index is the vector of indices.
    pub fn address(&mut self, Address { area, access, offset, index }: Address) -> MemoryOperand {
        let base = match area {
            Area::Workspace => WORKSPACE,
            Area::Private => PRIVATE,
            Area::Group(group) => GROUPS[group as usize],
            Area::Tables | Area::Texture(_) => {
                let pointer = at(CONTEXT, Context::offset_of(area).into());
                self.assembler.emit(Instruction::with2(Mov_r64_rm64, BASE, pointer));
                BASE
            }
        };
        let mut memory = at(base, 4 * i64::from(offset));
        let Some(index) = index else { return memory };
        (memory.index, memory.scale) = (R::RAX, 4);
        match self.operand(index) {
            _ if access == Access::Gather => memory.index = self.in_register(index),
            Operand::Register(index) => {
                let op = if self.assembler.is_avx512 { EVEX_Vmovd_rm32_xmm } else { VEX_Vmovd_rm32_xmm };
                self.assembler.emit(Instruction::with2(op, R::EAX, low_quarter(index)));
            }
            Operand::Memory(index) => {
                self.assembler.emit(Instruction::with2(
                    Mov_r32_rm32,
                    R::EAX,
                    MemoryOperand { is_broadcast: false, ..index },
                ));
            }
        }
        memory
    }

    pub fn read(&mut self, to: Register, address: Address) {
        if address.access == Access::Gather {
            return self.gather(to, address);
        }
        let (memory, to) = (Operand::Memory(self.address(address)), self.result(to, &[]));
        match address.access {
            Access::Lanes => self.assembler.load(to, memory),
            _ => self.assembler.operate(BROADCAST, to, None, memory, None),
        }
    }

    pub fn write(&mut self, from: Register, address: Address) {
        let (from, memory) = (self.in_register(from), self.address(address));
        if address.access != Access::Gather {
            return self.assembler.store(memory, from);
        } else if self.assembler.is_avx512 {
            let mask = self.temporary_mask();
            self.assembler.fill_mask(mask);
            return self
                .assembler
                .emit_masked(Instruction::with2(EVEX_Vscatterdps_vm32z_k1_zmm, memory, from), mask);
        }
        // AVX2 has no scatter.
        let assembler = &mut self.assembler;
        let (indices, words) = (assembler.spill(0), assembler.spill(1));
        assembler.store(indices, memory.index);
        assembler.store(words, from);
        for lane in 0..self.kernel.shape.lanes as i64 {
            let of_lane = |vector: MemoryOperand| at(vector.base, vector.displacement + 4 * lane);
            assembler.emit(Instruction::with2(Mov_r32_rm32, R::EAX, of_lane(indices)));
            assembler.emit(Instruction::with2(Mov_r32_rm32, R::ECX, of_lane(words)));
            assembler.emit(Instruction::with2(
                Mov_rm32_r32,
                MemoryOperand { index: R::RAX, ..memory },
                R::ECX,
            ));
        }
    }
}

//! Instructions on general registers, and jumps.

use iced_x86::Mnemonic::{self, *};
use iced_x86::{Instruction, OpKind};

use super::cpu::{Cpu, Flags, low_bytes, operand_bytes};

fn signed(value: u64, bytes: usize) -> i64 {
    (value as i64) << (64 - 8 * bytes) >> (64 - 8 * bytes)
}

impl Flags {
    /// Whether a conditional jump or move takes place.
    fn allow(self, mnemonic: Mnemonic) -> Option<bool> {
        let (below, equal, less) = (self.carry, self.zero, self.sign != self.overflow);
        Some(match mnemonic {
            Je | Cmove => equal,
            Jne | Cmovne => !equal,
            Jb | Cmovb => below,
            Jae | Cmovae => !below,
            Jbe | Cmovbe => below || equal,
            Ja | Cmova => !below && !equal,
            Jl | Cmovl => less,
            Jge | Cmovge => !less,
            Jle | Cmovle => less || equal,
            Jg | Cmovg => !less && !equal,
            Js | Cmovs => self.sign,
            Jns | Cmovns => !self.sign,
            _ => return None,
        })
    }
}

impl Cpu {
    pub fn general_instruction(&mut self, i: &Instruction) -> Option<()> {
        match i.mnemonic() {
            Nop | Prefetcht0 | Prefetcht1 | Prefetcht2 | Prefetchnta | Prefetchw | Sfence => {}
            Vzeroupper => self.vectors[..16].iter_mut().for_each(|vector| vector[4..].fill(0)),
            Mov | Movzx => self.set_scalar(i, self.scalar(i, 1)),
            Movsx | Movsxd => self.set_scalar(i, signed(self.scalar(i, 1), operand_bytes(i, 1)) as u64),
            Lea => self.set_scalar(i, self.address(i, 1, 0)),
            Not => self.set_scalar(i, !self.scalar(i, 0)),
            Bt | Bts | Btr | Btc if i.op0_kind() == OpKind::Register => {
                let (old, bit) =
                    (self.scalar(i, 0), 1 << (self.scalar(i, 1) as usize % (8 * operand_bytes(i, 0))));
                self.flags.carry = old & bit != 0;
                match i.mnemonic() {
                    Bts => self.set_scalar(i, old | bit),
                    Btr => self.set_scalar(i, old & !bit),
                    Btc => self.set_scalar(i, old ^ bit),
                    _ => {}
                }
            }
            Push => self.push(self.scalar(i, 0)),
            Pop => {
                let value = self.pop();
                self.set_scalar(i, value);
            }
            Jmp => self.next = self.scalar(i, 0),
            Call => {
                self.next = self.scalar(i, 0);
                self.push(i.next_ip());
            }
            Ret if i.op_count() == 0 => self.next = self.pop(),
            mnemonic => match self.flags.allow(mnemonic) {
                Some(true) if i.op_count() == 1 => self.next = self.scalar(i, 0),
                Some(false) if i.op_count() == 1 => {}
                Some(moves) => self.set_scalar(i, self.scalar(i, moves.into())),
                None => self.arithmetic(i)?,
            },
        }
        Some(())
    }

    /// The instructions that set the flags.
    fn arithmetic(&mut self, i: &Instruction) -> Option<()> {
        let (mnemonic, last) = (i.mnemonic(), i.op_count().checked_sub(1)?);
        let (bytes, a, b) = match mnemonic {
            Inc | Dec => (operand_bytes(i, 0), self.scalar(i, 0), 1),
            Neg => (operand_bytes(i, 0), 0, self.scalar(i, 0)),
            _ => (operand_bytes(i, 0), self.scalar(i, last.checked_sub(1)?), self.scalar(i, last)),
        };
        let (b, bits) = (low_bytes(b, bytes), 8 * bytes as u64);
        let (x, y) = (i128::from(signed(a, bytes)), i128::from(signed(b, bytes)));
        let count = b & if bytes == 8 { 63 } else { 31 };
        let overflows = |exact: i128| exact != signed(exact as u64, bytes).into();
        let (result, carry, overflow) = match mnemonic {
            Add => (a.wrapping_add(b), low_bytes(a.wrapping_add(b), bytes) < a, overflows(x + y)),
            Sub | Cmp | Neg => (a.wrapping_sub(b), a < b, overflows(x - y)),
            Inc => (a.wrapping_add(1), self.flags.carry, overflows(x + 1)),
            Dec => (a.wrapping_sub(1), self.flags.carry, overflows(x - 1)),
            Imul => (a.wrapping_mul(b), overflows(x * y), overflows(x * y)),
            And | Test => (a & b, false, false),
            Or => (a | b, false, false),
            Xor => (a ^ b, false, false),
            Tzcnt => (u64::from(b.trailing_zeros()).min(bits), b == 0, false),
            Popcnt => (b.count_ones().into(), false, false),
            Blsr => (b & b.wrapping_sub(1), b == 0, false),
            Shl | Shr | Sar if count == 0 => {
                self.set_scalar(i, a);
                return Some(());
            }
            Shl => (a << count, u128::from(a) << count >> bits & 1 != 0, count == 1 && overflows(2 * x)),
            Shr => (a >> count, a >> (count - 1) & 1 != 0, count == 1 && x < 0),
            Sar => ((x >> count) as u64, x >> (count - 1) & 1 != 0, false),
            _ => return None,
        };
        self.flags =
            Flags { carry, overflow, zero: low_bytes(result, bytes) == 0, sign: signed(result, bytes) < 0 };
        if !matches!(mnemonic, Cmp | Test) {
            self.set_scalar(i, result);
        }
        Some(())
    }
}

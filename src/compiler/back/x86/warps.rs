//! The loops over warps, their queues, and elections.

use iced_x86::Code::*;
use iced_x86::{Instruction, MemoryOperand, Register as R};

use super::Selector;
use super::assembler::{ACTIVE, Condition, GROUPS, LEAVING, PRIVATE, WAITING, WARP, WORKSPACE, at};
use crate::compiler::lanes::{self, Address, Area, Election, Group, Queue, Register, Shape};

/// The memory of the warp whose bit has this number.
fn private(bit: R) -> MemoryOperand {
    MemoryOperand::with_base_index_scale(WORKSPACE, bit, Shape::BYTES_PER_BIT as u32)
}

impl Selector<'_> {
    /// `rest` is the kernel from here on.
    pub fn begin_slice(&mut self, rest: &[lanes::Instruction]) {
        self.allocator.begin_slice();
        self.flush();
        let (head, assembler) = (self.assembler.anchor(), &mut self.assembler);
        self.control.slice = Some(head);
        assembler.emit(Instruction::with2(Mov_r64_rm64, WAITING, ACTIVE));
        assembler.place(head);
        // An older CPU takes this for `bsf`, which gives the same.
        assembler.emit(Instruction::with2(Tzcnt_r64_rm64, WARP, WAITING));
        assembler.emit(Instruction::with2(Lea_r64_m, PRIVATE, private(WARP)));
        if !self.has_groups {
            return;
        }
        let (kernel, mut is_used) = (self.kernel, [false; Group::ALL.len()]);
        for instruction in rest {
            if let lanes::Instruction::Write { address: Address { area: Area::Group(group), .. }, .. } =
                *instruction
            {
                is_used[group as usize] = true;
            }
            instruction.for_each_use(|&register| {
                if let Some(group) = kernel.registers[register].group
                    && kernel.is_given(register)
                {
                    is_used[group as usize] = true;
                }
            });
            if matches!(instruction, lanes::Instruction::EndSlice(_)) {
                break;
            }
        }
        Group::ALL.into_iter().filter(|&group| is_used[group as usize]).for_each(|group| self.find(group));
    }

    /// Points a group's base register at its memory.
    fn find(&mut self, group: Group) {
        let (base, assembler) = (GROUPS[group as usize], &mut self.assembler);
        if group == Group::Followers {
            // Warps take their turns in order, and the first is a leader.
            assembler.emit(Instruction::with2(Mov_r64_rm64, R::RAX, assembler.queue(Queue::LEADERS)));
            assembler.emit(Instruction::with2(Bt_rm64_r64, R::RAX, WARP));
            assembler.emit(Instruction::with2(Cmovb_r64_rm64, base, PRIVATE));
        } else {
            assembler.emit(Instruction::with2(Mov_r32_imm32, R::EAX, self.kernel.shape.line_mask(group)));
            assembler.emit(Instruction::with2(And_r64_rm64, R::RAX, WARP));
            assembler.emit(Instruction::with2(Lea_r64_m, base, private(R::RAX)));
        }
    }

    pub fn end_slice(&mut self, suspension: Option<(Register, Queue)>, is_for_election: bool) {
        if let Some((mask, _)) = suspension {
            // A branch here would often be mispredicted.
            self.assembler.emit(Instruction::with2(Mov_r64_rm64, R::RAX, LEAVING));
            self.assembler.emit(Instruction::with2(Bts_rm64_r64, R::RAX, WARP));
            self.test(mask);
            self.assembler.emit(Instruction::with2(Cmove_r64_rm64, LEAVING, R::RAX));
        }
        self.allocator.end_slice();
        let assembler = &mut self.assembler;
        assembler.emit(Instruction::with2(Lea_r64_m, R::RAX, at(WAITING, -1)));
        assembler.emit(Instruction::with2(And_r64_rm64, WAITING, R::RAX));
        assembler.jump(Condition::NotZero, self.control.slice.take().expect("a slice has begun"));
        // An election takes its followers straight from `LEAVING`.
        let Some((_, queue)) = suspension.filter(|_| !is_for_election) else { return };
        // With a branch, the next slice can start before this one's masks are known.
        assembler.emit(Instruction::with2(Test_rm64_r64, LEAVING, LEAVING));
        let (some_leave, done) = (assembler.jump_ahead(Condition::NotZero), assembler.anchor());
        assembler.place(done);
        assembler.begin_out_of_line(some_leave);
        assembler.emit(Instruction::with2(Or_rm64_r64, assembler.queue(queue), LEAVING));
        assembler.emit(Instruction::with2(Xor_r64_rm64, ACTIVE, LEAVING));
        assembler.emit(Instruction::with2(Xor_r64_rm64, LEAVING, LEAVING));
        assembler.jump(Condition::Always, done);
        assembler.end_out_of_line();
    }

    pub fn elect(&mut self, election: Election) {
        let (shape, assembler) = (self.kernel.shape, &mut self.assembler);
        assembler.emit(Instruction::with2(Mov_rm64_r64, assembler.queue(Queue::ELECTORATE), ACTIVE));
        if election == Election::Grid {
            return assembler.emit(Instruction::with2(Mov_r64_imm64, ACTIVE, shape.diagonal()));
        }
        assembler.emit(Instruction::with2(Mov_r64_rm64, R::RAX, ACTIVE));
        assembler.emit(Instruction::with2(Shl_rm64_imm8, R::RAX, Shape::bit(shape.lanes)));
        assembler.emit(Instruction::with2(And_r64_rm64, R::RAX, LEAVING));
        assembler.emit(Instruction::with2(Xor_r64_rm64, ACTIVE, R::RAX));
        assembler.emit(Instruction::with2(Xor_r64_rm64, LEAVING, LEAVING));
        assembler.emit(Instruction::with2(Mov_rm64_r64, assembler.queue(Queue::LEADERS), ACTIVE));
    }

    pub fn rejoin(&mut self) {
        self.assembler.emit(Instruction::with2(
            Mov_r64_rm64,
            ACTIVE,
            self.assembler.queue(Queue::ELECTORATE),
        ));
    }

    pub fn suspend(&mut self, queue: Queue) {
        self.assembler.emit(Instruction::with2(Or_rm64_r64, self.assembler.queue(queue), ACTIVE));
        self.assembler.emit(Instruction::with2(Xor_r64_rm64, ACTIVE, ACTIVE));
    }

    pub fn resume(&mut self, queue: Queue) {
        self.assembler.emit(Instruction::with2(Or_r64_rm64, ACTIVE, self.assembler.queue(queue)));
        self.assembler.clear(queue);
    }
}

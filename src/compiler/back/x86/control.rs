//! Jumps, labels, fuel, and the loops over warps. An edge that needs moves gets them out of line.

use iced_x86::Code::*;
use iced_x86::{Instruction, MemoryOperand, Register as R};
use rustc_hash::FxHashMap;

use super::Selector;
use super::assembler::{
    ACTIVE, Anchor, CANCEL, Condition, LEAVING, PRIVATE, STEPS, WAITING, WARP, WORKSPACE, at,
};
use crate::compiler::allocate::Edges;
use crate::compiler::lanes::{Label, Queue, Register, Shape, Status, Test};

#[derive(Default)]
pub(super) struct Control {
    edges: Edges,
    /// Where each edge to a label that has not been reached jumps, unless it falls through.
    departures: FxHashMap<Label, Vec<Option<Anchor>>>,
    labels: FxHashMap<Label, Anchor>,
    slice: Option<Anchor>,
}

impl Selector<'_> {
    fn depart(&mut self, label: Label, arguments: &[Register], condition: Option<Condition>) {
        let anchor = condition.map(|condition| self.assembler.jump_ahead(condition));
        self.control.departures.entry(label).or_default().push(anchor);
        self.control.edges.depart(&mut self.allocator, label, arguments);
    }

    /// Sets the zero flag if no lane of `mask` is set.
    fn test(&mut self, mask: Register) {
        let mask = self.in_register(mask);
        let op = if self.assembler.is_avx512 { VEX_Kortestw_kr_kr } else { VEX_Vtestps_ymm_ymmm256 };
        self.assembler.emit(Instruction::with2(op, mask, mask));
    }

    pub fn branch(&mut self, test: Test, label: Label, arguments: &[Register]) {
        match test.mask() {
            Some(mask) => self.test(mask),
            None => self.assembler.emit(Instruction::with2(Test_rm64_r64, ACTIVE, ACTIVE)),
        }
        let condition = if matches!(test, Test::Any(_)) { Condition::NotZero } else { Condition::Zero };
        self.depart(label, arguments, Some(condition));
    }

    pub fn jump(&mut self, label: Label, arguments: &[Register], falls_through: bool) {
        match self.control.edges.repeat(&mut self.allocator, label, arguments) {
            Some(moves) => {
                self.emit_moves(&moves);
                self.assembler.jump(Condition::Always, self.control.labels[&label]);
            }
            None => self.depart(label, arguments, (!falls_through).then_some(Condition::Always)),
        }
    }

    pub fn label(&mut self, label: Label) {
        let (here, anchors) =
            (self.assembler.anchor(), self.control.departures.remove(&label).unwrap_or_default());
        let mut direct = vec![here];
        for (anchor, moves) in anchors.into_iter().zip(self.control.edges.arrive(&mut self.allocator, label))
        {
            match anchor {
                None => self.emit_moves(&moves),
                Some(anchor) if moves.is_empty() => direct.push(anchor),
                Some(anchor) => {
                    self.assembler.begin_out_of_line(anchor);
                    self.emit_moves(&moves);
                    self.assembler.jump(Condition::Always, here);
                    self.assembler.end_out_of_line();
                }
            }
        }
        direct.into_iter().for_each(|anchor| self.assembler.place(anchor));
        self.control.labels.insert(label, here);
    }

    pub fn fuel(&mut self, origin: u32) {
        let assembler = &mut self.assembler;
        assembler.emit(Instruction::with2(Sub_rm64_imm8, STEPS, 1));
        let spent = assembler.jump_ahead(Condition::Carry);
        assembler.emit(Instruction::with2(Cmp_rm8_imm8, at(CANCEL, 0), 0));
        assembler.jump(Condition::NotZero, spent);
        assembler.begin_out_of_line(spent);
        assembler.exit(Status::OutOfSteps(origin));
        assembler.end_out_of_line();
    }

    pub fn begin_slice(&mut self) {
        self.allocator.begin_slice();
        self.flush();
        let (head, assembler) = (self.assembler.anchor(), &mut self.assembler);
        self.control.slice = Some(head);
        assembler.emit(Instruction::with2(Mov_r64_rm64, WAITING, ACTIVE));
        assembler.place(head);
        // An older CPU takes this for `bsf`, which gives the same.
        assembler.emit(Instruction::with2(Tzcnt_r64_rm64, WARP, WAITING));
        let private = MemoryOperand::with_base_index_scale(WORKSPACE, WARP, Shape::BYTES_PER_BIT as u32);
        assembler.emit(Instruction::with2(Lea_r64_m, PRIVATE, private));
    }

    pub fn end_slice(&mut self, suspension: Option<(Register, Queue)>) {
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
        let Some((_, queue)) = suspension else { return };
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

    pub fn suspend(&mut self, queue: Queue) {
        self.assembler.emit(Instruction::with2(Or_rm64_r64, self.assembler.queue(queue), ACTIVE));
        self.assembler.emit(Instruction::with2(Xor_r64_rm64, ACTIVE, ACTIVE));
    }

    pub fn resume(&mut self, queue: Queue) {
        self.assembler.emit(Instruction::with2(Or_r64_rm64, ACTIVE, self.assembler.queue(queue)));
        self.assembler.clear(queue);
    }
}

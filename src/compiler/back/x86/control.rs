//! Jumps, labels and fuel. An edge that needs moves gets them out of line.

use iced_x86::Code::*;
use iced_x86::{Instruction, Register as R};
use rustc_hash::FxHashMap;

use super::Selector;
use super::assembler::{ACTIVE, Anchor, CONTEXT, Condition, at};
use crate::compiler::allocate::Edges;
use crate::compiler::back::Context;
use crate::compiler::lanes::{Label, Register, Status, Test};

#[derive(Default)]
pub(super) struct Control {
    edges: Edges,
    /// Where each edge to a label that has not been reached jumps, unless it falls through.
    departures: FxHashMap<Label, Vec<Option<Anchor>>>,
    labels: FxHashMap<Label, Anchor>,
    /// The head of the current slice.
    pub slice: Option<Anchor>,
}

impl Selector<'_> {
    fn depart(&mut self, label: Label, arguments: &[Register], condition: Option<Condition>) {
        let anchor = condition.map(|condition| self.assembler.jump_ahead(condition));
        self.control.departures.entry(label).or_default().push(anchor);
        self.control.edges.depart(&mut self.allocator, label, arguments);
    }

    /// Sets the zero flag if no lane of `mask` is set.
    pub fn test(&mut self, mask: Register) {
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
        assembler.emit(Instruction::with2(Sub_rm64_imm8, at(CONTEXT, Context::STEPS.into()), 1));
        let spent = assembler.jump_ahead(Condition::Carry);
        assembler.emit(Instruction::with2(Mov_r64_rm64, R::RAX, at(CONTEXT, Context::CANCEL.into())));
        assembler.emit(Instruction::with2(Cmp_rm8_imm8, at(R::RAX, 0), 0));
        assembler.jump(Condition::NotZero, spent);
        assembler.begin_out_of_line(spent);
        assembler.exit(Status::OutOfSteps(origin));
        assembler.end_out_of_line();
    }
}

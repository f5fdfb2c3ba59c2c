//! Encodes instructions, and keeps the constants and the jumps that wait for an address.

use iced_x86::{Code as Op, Encoder, IcedError, Instruction, MemoryOperand, Register as R};
use rustc_hash::FxHashMap;

use crate::compiler::back::Context;
use crate::compiler::lanes::{Area, Kernel, Queue, Status};
use crate::compiler::layout::{lane_at, lane_position};
use crate::compiler::target::Target;

// The bases of most operands are among the first eight registers, which a short VEX prefix can name.
pub(super) const CONTEXT: R = R::RDI;
pub(super) const PRIVATE: R = R::RBX;
const SPILLS: R = R::RSI;
const SLOTS: R = R::RDX;
const CONSTANTS: R = R::RBP;
pub(super) const WORKSPACE: R = R::R8;
/// The memory of each of the current warp's groups, in a slice that uses it.
pub(super) const GROUPS: [R; 3] = [R::R9, R::R10, R::R15];
/// The number of the current warp's bit.
pub(super) const WARP: R = R::R11;
/// Sets of warps: the active ones, those yet to run this slice, and those that it will suspend.
pub(super) const ACTIVE: R = R::R12;
pub(super) const WAITING: R = R::R13;
pub(super) const LEAVING: R = R::R14;

/// Those of the above that the caller expects to find unchanged.
const PRESERVED: [R; 6] = [PRIVATE, CONSTANTS, ACTIVE, WAITING, LEAVING, GROUPS[2]];

/// The constants that differ from lane to lane. They stand before the others.
#[derive(Clone, Copy)]
pub(super) enum Pattern {
    LaneNumbers,
    /// The lane at the left end of each lane's row of pixels.
    RowStarts,
    /// How many words lie between that lane's texel and each lane's, if they are side by side.
    ColumnWords,
}

impl Pattern {
    const ALL: [Self; 3] = [Self::LaneNumbers, Self::RowStarts, Self::ColumnWords];

    /// Each has room for the widest vector.
    const LANES: usize = 16;
    const BYTES: usize = Self::LANES * size_of::<u32>();

    fn word(self, lane: usize) -> u32 {
        let (column, row) = lane_position(lane);
        match self {
            Self::LaneNumbers => lane as u32,
            Self::RowStarts => lane_at(0, row as usize) as u32,
            Self::ColumnWords => 4 * column,
        }
    }
}

/// A register or a place in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operand {
    Register(R),
    Memory(MemoryOperand),
}

/// The AVX2 and the AVX-512 form of an instruction.
pub(super) type Forms = [Op; 2];

pub(super) const XOR: Forms = [Op::VEX_Vxorps_ymm_ymm_ymmm256, Op::EVEX_Vxorps_zmm_k1z_zmm_zmmm512b32];

/// A place in the code, which may not have been reached yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Anchor(usize);

impl Anchor {
    const CONSTANTS: Self = Self(0);
    const EPILOGUE: Self = Self(1);
}

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Always,
    Carry,
    Zero,
    NotZero,
}

struct Section {
    encoder: Encoder,
    length: usize,
}

pub(super) struct Assembler {
    pub is_avx512: bool,
    /// These two are offsets in the workspace, in words.
    first_queue: usize,
    pub first_spill: usize,
    /// The main line of the code, then what is out of line.
    sections: [Section; 2],
    section: usize,
    /// Each anchor's section and offset.
    anchors: Vec<(usize, usize)>,
    /// The section and offset just past each 32-bit distance, and the anchor that it reaches.
    distances: Vec<(usize, usize, Anchor)>,
    constants: Vec<u32>,
    constant_numbers: FxHashMap<u32, usize>,
}

pub(super) fn at(base: R, displacement: i64) -> MemoryOperand {
    MemoryOperand::with_base_displ_size(base, displacement, 1)
}

impl Assembler {
    /// Starts a function. Its queues follow the kernel's own words in the workspace, and then its spills.
    pub fn new(kernel: &Kernel, target: &Target) -> Self {
        let sections = [(); 2].map(|()| Section { encoder: Encoder::new(64), length: 0 });
        let (distances, constants, constant_numbers) = Default::default();
        let queue_words = (2 * kernel.queue_count as usize).next_multiple_of(Pattern::LANES);
        let mut this = Self {
            is_avx512: target.mask_registers > 0,
            first_queue: kernel.workspace_words,
            first_spill: kernel.workspace_words + queue_words,
            sections,
            section: 0,
            anchors: vec![(0, 0); 2],
            distances,
            constants,
            constant_numbers,
        };
        this.prologue(kernel);
        this
    }

    fn prologue(&mut self, kernel: &Kernel) {
        PRESERVED.into_iter().for_each(|register| self.emit(Instruction::with1(Op::Push_r64, register)));
        let fields = [(WORKSPACE, Context::offset_of(Area::Workspace)), (SLOTS, Context::SLOTS)];
        for (register, offset) in fields {
            self.emit(Instruction::with2(Op::Mov_r64_rm64, register, at(CONTEXT, offset.into())));
        }
        // lea rbp, [rip + distance]
        self.refer(&[0x48, 0x8d, 0x2d], Anchor::CONSTANTS);
        let bases = [
            (PRIVATE, at(WORKSPACE, 0)),
            (SPILLS, at(WORKSPACE, 4 * self.first_spill as i64 + self.bias(self.vector_bytes()))),
            (SLOTS, at(SLOTS, self.bias(self.slot_bytes()))),
            (
                CONSTANTS,
                at(CONSTANTS, (Pattern::ALL.len() * Pattern::BYTES) as i64 + self.bias(self.slot_bytes())),
            ),
        ];
        for (register, address) in bases {
            self.emit(Instruction::with2(Op::Lea_r64_m, register, address));
        }
        if kernel.shape.warps > 1 {
            self.emit(Instruction::with2(Op::Mov_r64_imm64, ACTIVE, kernel.shape.all_warps()));
            self.emit(Instruction::with2(Op::Xor_r64_rm64, LEAVING, LEAVING));
            (0..kernel.queue_count).for_each(|queue| self.clear(Queue(queue)));
        }
    }

    fn epilogue(&mut self) {
        self.place(Anchor::EPILOGUE);
        PRESERVED.into_iter().rev().for_each(|register| self.emit(Instruction::with1(Op::Pop_r64, register)));
        self.emit(Ok(Instruction::with(Op::VEX_Vzeroupper)));
        self.emit(Ok(Instruction::with(Op::Retnq)));
    }

    pub fn queue(&self, queue: Queue) -> MemoryOperand {
        at(WORKSPACE, 4 * self.first_queue as i64 + 8 * i64::from(queue.0))
    }

    pub fn clear(&mut self, queue: Queue) {
        self.emit(Instruction::with2(Op::Mov_rm64_imm32, self.queue(queue), 0));
    }

    fn vector_bytes(&self) -> i64 {
        if self.is_avx512 { 64 } else { 32 }
    }

    fn slot_bytes(&self) -> i64 {
        if self.is_avx512 { 4 } else { 32 }
    }

    /// How far into a list its base register points, so that one-byte displacements reach the most.
    fn bias(&self, entry_bytes: i64) -> i64 {
        if self.is_avx512 { 128 * entry_bytes } else { 128 }
    }

    pub fn vector(&self, number: u8) -> R {
        (if self.is_avx512 { R::ZMM0 } else { R::YMM0 }) + u32::from(number)
    }

    pub fn spill(&self, slot: u32) -> MemoryOperand {
        at(SPILLS, i64::from(slot) * self.vector_bytes() - self.bias(self.vector_bytes()))
    }

    fn repeated(&self, base: R, offset: i64) -> MemoryOperand {
        MemoryOperand { is_broadcast: self.is_avx512, ..at(base, offset - self.bias(self.slot_bytes())) }
    }

    pub fn slot(&self, slot: u32) -> MemoryOperand {
        self.repeated(SLOTS, i64::from(slot) * self.slot_bytes())
    }

    pub fn constant(&mut self, word: u32) -> MemoryOperand {
        let number = *self.constant_numbers.entry(word).or_insert_with(|| {
            self.constants.push(word);
            self.constants.len() - 1
        });
        self.repeated(CONSTANTS, number as i64 * self.slot_bytes())
    }

    pub fn pattern(&self, pattern: Pattern) -> MemoryOperand {
        let offset = (Pattern::ALL.len() - pattern as usize) * Pattern::BYTES;
        MemoryOperand { is_broadcast: false, ..self.repeated(CONSTANTS, -(offset as i64)) }
    }

    #[inline]
    pub fn emit(&mut self, instruction: Result<Instruction, IcedError>) {
        let section = &mut self.sections[self.section];
        let encoded = instruction.and_then(|instruction| section.encoder.encode(&instruction, 0));
        section.length += encoded.expect("the operands suit the instruction");
    }

    /// An instruction with its destination, maybe a register source, a last source that may be in
    /// memory, and maybe a constant byte.
    #[inline]
    pub fn build(
        &self,
        forms: Forms,
        to: R,
        first: Option<R>,
        last: Operand,
        byte: Option<u8>,
    ) -> Result<Instruction, IcedError> {
        let op = forms[usize::from(self.is_avx512)];
        match (first, last, byte.map(u32::from)) {
            (None, Operand::Register(last), None) => Instruction::with2(op, to, last),
            (None, Operand::Memory(last), None) => Instruction::with2(op, to, last),
            (None, Operand::Register(last), Some(byte)) => Instruction::with3(op, to, last, byte),
            (None, Operand::Memory(last), Some(byte)) => Instruction::with3(op, to, last, byte),
            (Some(first), Operand::Register(last), None) => Instruction::with3(op, to, first, last),
            (Some(first), Operand::Memory(last), None) => Instruction::with3(op, to, first, last),
            (Some(first), Operand::Register(last), Some(byte)) => {
                Instruction::with4(op, to, first, last, byte)
            }
            (Some(first), Operand::Memory(last), Some(byte)) => Instruction::with4(op, to, first, last, byte),
        }
    }

    #[inline]
    pub fn operate(&mut self, forms: Forms, to: R, first: Option<R>, last: Operand, byte: Option<u8>) {
        self.emit(self.build(forms, to, first, last, byte));
    }

    /// Emits an AVX-512 instruction that changes only the lanes of `mask`.
    pub fn emit_masked(&mut self, instruction: Result<Instruction, IcedError>, mask: R) {
        self.emit(instruction.map(|mut instruction| {
            instruction.set_op_mask(mask);
            instruction
        }));
    }

    /// Copies a vector or a mask into a register.
    pub fn load(&mut self, to: R, from: Operand) {
        let (forms, from) = match from {
            _ if from == Operand::Register(to) => return,
            Operand::Memory(memory) if is_mask(to) || memory.is_broadcast => {
                let op =
                    if is_mask(to) { Op::VEX_Kmovw_kr_km16 } else { Op::EVEX_Vbroadcastss_zmm_k1z_xmmm32 };
                ([op; 2], Operand::Memory(MemoryOperand { is_broadcast: false, ..memory }))
            }
            _ if is_mask(to) => ([Op::VEX_Kmovw_kr_km16; 2], from),
            _ => ([Op::VEX_Vmovaps_ymm_ymmm256, Op::EVEX_Vmovaps_zmm_k1z_zmmm512], from),
        };
        self.operate(forms, to, None, from, None);
    }

    pub fn store(&mut self, to: MemoryOperand, from: R) {
        let op = match self.is_avx512 {
            _ if is_mask(from) => Op::VEX_Kmovw_m16_kr,
            true => Op::EVEX_Vmovaps_zmmm512_k1z_zmm,
            false => Op::VEX_Vmovaps_ymmm256_ymm,
        };
        self.emit(Instruction::with2(op, to, from));
    }

    pub fn anchor(&mut self) -> Anchor {
        self.anchors.push((0, 0));
        Anchor(self.anchors.len() - 1)
    }

    pub fn place(&mut self, anchor: Anchor) {
        self.anchors[anchor.0] = (self.section, self.sections[self.section].length);
    }

    fn refer(&mut self, opcode: &[u8], anchor: Anchor) {
        let section = &mut self.sections[self.section];
        opcode.iter().chain(&[0; 4]).for_each(|&byte| section.encoder.write_u8(byte));
        section.length += opcode.len() + 4;
        self.distances.push((self.section, section.length, anchor));
    }

    pub fn jump(&mut self, condition: Condition, anchor: Anchor) {
        let opcode: &[u8] = match condition {
            Condition::Always => &[0xe9],
            Condition::Carry => &[0x0f, 0x82],
            Condition::Zero => &[0x0f, 0x84],
            Condition::NotZero => &[0x0f, 0x85],
        };
        self.refer(opcode, anchor);
    }

    /// A jump to an anchor that is yet to be placed.
    pub fn jump_ahead(&mut self, condition: Condition) -> Anchor {
        let anchor = self.anchor();
        self.jump(condition, anchor);
        anchor
    }

    /// What follows is placed at `anchor`, after all of the main line.
    pub fn begin_out_of_line(&mut self, anchor: Anchor) {
        self.section = 1;
        self.place(anchor);
    }

    pub fn end_out_of_line(&mut self) {
        self.section = 0;
    }

    pub fn exit(&mut self, status: Status) {
        self.emit(Instruction::with2(Op::Mov_r32_imm32, R::EAX, status.encode()));
        self.jump(Condition::Always, Anchor::EPILOGUE);
    }

    /// The bytes, and how many of them are instructions.
    pub fn finish(mut self) -> (Vec<u8>, usize) {
        self.epilogue();
        let mut bytes = self.sections.each_mut().map(|section| section.encoder.take_buffer()).concat();
        let (starts, instruction_bytes) = ([0, self.sections[0].length], bytes.len());
        bytes.resize(instruction_bytes.next_multiple_of(64), 0);
        self.anchors[Anchor::CONSTANTS.0] = (0, bytes.len());
        let copies = self.slot_bytes() as usize / 4;
        let constants = self.constants.iter().flat_map(|&word| std::iter::repeat_n(word, copies));
        let patterns =
            Pattern::ALL.into_iter().flat_map(|it| (0..Pattern::LANES).map(move |lane| it.word(lane)));
        bytes.extend(patterns.chain(constants).flat_map(u32::to_le_bytes));
        for (section, offset, anchor) in self.distances {
            let (from, (to_section, to_offset)) = (starts[section] + offset, self.anchors[anchor.0]);
            let distance = (starts[to_section] + to_offset) as i32 - from as i32;
            bytes[from - 4..from].copy_from_slice(&distance.to_le_bytes());
        }
        (bytes, instruction_bytes)
    }
}

fn is_mask(register: R) -> bool {
    (R::K0..=R::K7).contains(&register)
}

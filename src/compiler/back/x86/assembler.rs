//! Encodes instructions, and keeps the constants and the jumps that wait for an address.

use iced_x86::{Code as Op, Encoder, IcedError, Instruction, MemoryOperand, Register as R};
use rustc_hash::FxHashMap;

use crate::compiler::back::Context;
use crate::compiler::lanes::{Area, Status};

pub(super) const CONTEXT: R = R::RDI;
pub(super) const WORKSPACE: R = R::RSI;
const SLOTS: R = R::RDX;
const CONSTANTS: R = R::R8;
const STEPS: R = R::R9;
const SPILLS: R = R::R10;
const CANCEL: R = R::R11;

/// The constants that differ from lane to lane. They stand before the others.
#[derive(Clone, Copy)]
pub(super) enum Pattern {
    LaneNumbers,
    /// The lane at the left end of each lane's row of pixels.
    RowStarts,
    /// How many words lie between that lane's texel and each lane's, if they are side by side.
    ColumnWords,
}

const PATTERNS: [[u32; 16]; 3] = [
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    [0, 0, 2, 2, 0, 0, 2, 2, 8, 8, 10, 10, 8, 8, 10, 10],
    [0, 4, 0, 4, 8, 12, 8, 12, 0, 4, 0, 4, 8, 12, 8, 12],
];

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
pub(super) struct Mark(usize);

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
    pub is_wide: bool,
    /// The main line of the code, then what is out of line.
    sections: [Section; 2],
    section: usize,
    /// Each mark's section and offset.
    marks: Vec<(usize, usize)>,
    /// The section and offset just past each 32-bit distance, and the mark that it reaches.
    distances: Vec<(usize, usize, Mark)>,
    constants: Vec<u32>,
    constant_numbers: FxHashMap<u32, usize>,
    constants_mark: Mark,
}

pub(super) fn at(base: R, displacement: i64) -> MemoryOperand {
    MemoryOperand::with_base_displ_size(base, displacement, 1)
}

impl Assembler {
    /// Starts a function whose spills begin at word `first_spill` of the workspace.
    pub fn new(is_wide: bool, first_spill: usize) -> Self {
        let sections = [(); 2].map(|()| Section { encoder: Encoder::new(64), length: 0 });
        let (distances, constants, constant_numbers) = Default::default();
        let mut this = Self {
            is_wide,
            sections,
            section: 0,
            marks: vec![(0, 0)],
            distances,
            constants,
            constant_numbers,
            constants_mark: Mark(0),
        };
        let fields = [
            (WORKSPACE, Context::offset_of(Area::Workspace)),
            (SLOTS, Context::SLOTS),
            (STEPS, Context::STEPS),
            (CANCEL, Context::CANCEL),
        ];
        for (register, offset) in fields {
            this.emit(Instruction::with2(Op::Mov_r64_rm64, register, at(CONTEXT, offset.into())));
        }
        // lea r8, [rip + distance]
        this.refer(&[0x4c, 0x8d, 0x05], this.constants_mark);
        let spills = at(WORKSPACE, 4 * first_spill as i64 + this.bias(this.vector_bytes()));
        let (slots, constants) =
            (at(SLOTS, this.bias(this.slot_bytes())), at(CONSTANTS, this.bias(this.slot_bytes())));
        for (register, address) in [(SPILLS, spills), (SLOTS, slots), (CONSTANTS, constants)] {
            this.emit(Instruction::with2(Op::Lea_r64_m, register, address));
        }
        this
    }

    fn vector_bytes(&self) -> i64 {
        if self.is_wide { 64 } else { 32 }
    }

    fn slot_bytes(&self) -> i64 {
        if self.is_wide { 4 } else { 32 }
    }

    /// How far into a list its base register points, so that one-byte displacements reach the most.
    fn bias(&self, entry_bytes: i64) -> i64 {
        if self.is_wide { 128 * entry_bytes } else { 128 }
    }

    pub fn vector(&self, number: u8) -> R {
        (if self.is_wide { R::ZMM0 } else { R::YMM0 }) + u32::from(number)
    }

    pub fn spill(&self, slot: u32) -> MemoryOperand {
        at(SPILLS, i64::from(slot) * self.vector_bytes() - self.bias(self.vector_bytes()))
    }

    fn repeated(&self, base: R, offset: i64) -> MemoryOperand {
        MemoryOperand { is_broadcast: self.is_wide, ..at(base, offset - self.bias(self.slot_bytes())) }
    }

    pub fn slot(&self, slot: u32) -> MemoryOperand {
        self.repeated(SLOTS, i64::from(slot) * self.slot_bytes())
    }

    pub fn constant(&mut self, word: u32) -> MemoryOperand {
        let number = *self.constant_numbers.entry(word).or_insert_with(|| {
            self.constants.push(word);
            self.constants.len() - 1
        });
        self.repeated(CONSTANTS, size_of_val(&PATTERNS) as i64 + number as i64 * self.slot_bytes())
    }

    pub fn pattern(&self, pattern: Pattern) -> MemoryOperand {
        let offset = pattern as usize * size_of_val(&PATTERNS[0]);
        MemoryOperand { is_broadcast: false, ..self.repeated(CONSTANTS, offset as i64) }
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
        let op = forms[usize::from(self.is_wide)];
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
        let op = match self.is_wide {
            _ if is_mask(from) => Op::VEX_Kmovw_m16_kr,
            true => Op::EVEX_Vmovaps_zmmm512_k1z_zmm,
            false => Op::VEX_Vmovaps_ymmm256_ymm,
        };
        self.emit(Instruction::with2(op, to, from));
    }

    pub fn new_mark(&mut self) -> Mark {
        self.marks.push((0, 0));
        Mark(self.marks.len() - 1)
    }

    pub fn place(&mut self, mark: Mark) {
        self.marks[mark.0] = (self.section, self.sections[self.section].length);
    }

    fn refer(&mut self, opcode: &[u8], mark: Mark) {
        let section = &mut self.sections[self.section];
        opcode.iter().chain(&[0; 4]).for_each(|&byte| section.encoder.write_u8(byte));
        section.length += opcode.len() + 4;
        self.distances.push((self.section, section.length, mark));
    }

    pub fn jump(&mut self, condition: Condition, mark: Mark) {
        let opcode: &[u8] = match condition {
            Condition::Always => &[0xe9],
            Condition::Carry => &[0x0f, 0x82],
            Condition::Zero => &[0x0f, 0x84],
            Condition::NotZero => &[0x0f, 0x85],
        };
        self.refer(opcode, mark);
    }

    /// Switches between the main line and what is out of line.
    pub fn set_out_of_line(&mut self, is_out_of_line: bool) {
        self.section = is_out_of_line.into();
    }

    pub fn exit(&mut self, status: Status) {
        self.emit(Instruction::with2(Op::Mov_r32_imm32, R::EAX, status.encode()));
        self.emit(Ok(Instruction::with(Op::VEX_Vzeroupper)));
        self.emit(Ok(Instruction::with(Op::Retnq)));
    }

    pub fn spend(&mut self, status: Status) {
        let spent = self.new_mark();
        self.emit(Instruction::with2(Op::Sub_rm64_imm8, STEPS, 1));
        self.jump(Condition::Carry, spent);
        self.emit(Instruction::with2(Op::Cmp_rm8_imm8, at(CANCEL, 0), 0));
        self.jump(Condition::NotZero, spent);
        self.set_out_of_line(true);
        self.place(spent);
        self.exit(status);
        self.set_out_of_line(false);
    }

    /// The bytes, and how many of them are instructions.
    pub fn finish(mut self) -> (Vec<u8>, usize) {
        let mut bytes = self.sections.each_mut().map(|section| section.encoder.take_buffer()).concat();
        let (starts, instruction_bytes) = ([0, self.sections[0].length], bytes.len());
        bytes.resize(instruction_bytes.next_multiple_of(64), 0);
        self.marks[self.constants_mark.0] = (0, bytes.len());
        let copies = self.slot_bytes() as usize / 4;
        let constants = self.constants.iter().flat_map(|&word| std::iter::repeat_n(word, copies));
        bytes.extend(PATTERNS.into_iter().flatten().chain(constants).flat_map(u32::to_le_bytes));
        for (section, offset, mark) in self.distances {
            let (from, (to_section, to_offset)) = (starts[section] + offset, self.marks[mark.0]);
            let distance = (starts[to_section] + to_offset) as i32 - from as i32;
            bytes[from - 4..from].copy_from_slice(&distance.to_le_bytes());
        }
        (bytes, instruction_bytes)
    }
}

fn is_mask(register: R) -> bool {
    (R::K0..=R::K7).contains(&register)
}

//! What the stages before a back end need to know about a CPU.

/// A description of the machine that code is for.
#[derive(Debug)]
pub(crate) struct Target {
    /// How many lanes a register has.
    pub lanes: usize,
    pub vector_registers: u8,
    /// With none, a mask is a vector.
    pub mask_registers: u8,
    /// Whether it has [`DroppingNan`](super::lanes::Operation::DroppingNan).
    pub has_masked_extremes: bool,
    /// Whether an operand in memory can be one word for all lanes. If not, slots hold whole vectors.
    pub broadcasts_operands: bool,
    /// Whether constants are better kept in slots.
    pub pools_constants: bool,
    /// The most instructions that the back end compiles in seconds.
    pub most_instructions: usize,
}

impl Target {
    /// Cranelift's code for a program that is not a shader. It needs nearly a kilobyte for each instruction.
    pub const SCALAR: Self = Self { lanes: 1, pools_constants: false, ..Self::CRANELIFT };

    pub const CRANELIFT: Self =
        Self { lanes: 4, pools_constants: true, most_instructions: 1_000_000, ..Self::AVX2 };

    pub const AVX2: Self = Self {
        lanes: 8,
        vector_registers: 16,
        mask_registers: 0,
        has_masked_extremes: false,
        broadcasts_operands: false,
        pools_constants: false,
        most_instructions: usize::MAX,
    };

    pub const AVX512: Self = Self {
        lanes: 16,
        vector_registers: 32,
        mask_registers: 8,
        has_masked_extremes: true,
        broadcasts_operands: true,
        ..Self::AVX2
    };

    /// How many times each word of a kernel's slots is repeated in memory.
    pub fn slot_copies(&self) -> usize {
        if self.broadcasts_operands { 1 } else { self.lanes }
    }
}

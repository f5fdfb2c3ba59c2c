//! Shares what depends only on a lattice cell, such as the hashes at the corners of a cell of noise.
//!
//! Neighbouring pixels mostly lie in one cell, but only the running code can tell. So each warp compares the
//! inputs of that work with the previous warp's. One that differs is a *leader*, and is elected. The rest
//! *follow* the last leader before them, and take its results.
//!
//! ```text
//! v1 = floor v0           v1 = floor v0
//! v2 = sub v0, v1         v5 = (whether v1 differs from the previous warp's)
//! v3 = (a hash of v1)     elect leaders v5
//! v4 = mul v3, v2    =>   f3 = (a hash of v1)
//!                         rejoin
//!                         v2 = sub v0, v1
//!                         v4 = mul f3, v2
//! ```
//!
//! A step such as `floor` only suggests where to look. What keeps the bits is that all the inputs are compared.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tetra_runtime::Primitive::*;

use crate::compiler::ir::Type;
use crate::compiler::lanes::timing::work;
use crate::compiler::lanes::{
    Address, Area, Definition, Election, Group, Instruction, Kernel, Operation, Queue, Register,
};
use crate::compiler::target::Target;

/// Coordinates within this many instructions of a cell's first are its others.
const SAME_CELL: usize = 32;

/// With fewer, the leaders would be most of them.
const FEWEST_WARPS: usize = 8;

/// In simple instructions for each warp: what an election costs, and what each input and output adds.
const LATTICE_ELECTION: f32 = 28.0;
const INPUT: f32 = 5.0;
const OUTPUT: f32 = 1.5;

/// The instructions of one election.
struct Region {
    /// The position before which it is held.
    place: usize,
    members: Vec<usize>,
    inputs: Vec<Register>,
}

/// The result of an instruction, if it changes in steps: by rounding, or by a choice between shared values,
/// such as which half of a square a point of simplex noise is in.
fn coordinate(kernel: &Kernel, instruction: &Instruction) -> Option<Register> {
    let Instruction::Compute { operation: Operation::Primitive(primitive), to, from: [_, a, b] } =
        *instruction
    else {
        return None;
    };
    let is_stepped = match primitive {
        Floor | Ceil | Trunc | Round | FloatToInt => true,
        Select => !kernel.is_varying(a) && !kernel.is_varying(b),
        _ => false,
    };
    (is_stepped && kernel.definition(to) == Definition::Single).then_some(to)
}

struct Finder<'a> {
    kernel: &'a Kernel,
    /// For each cell, the positions of its first and last coordinate.
    cells: Vec<(usize, usize)>,
    /// For a register that depends on nothing but cells and shared values, the latest of those cells.
    cell_of: SecondaryMap<Register, Option<u32>>,
    writes: SecondaryMap<Register, u32>,
    last_uses: SecondaryMap<Register, u32>,
    /// For each position, a member that stands for the region that it is in.
    regions: Vec<Option<u32>>,
}

impl Finder<'_> {
    /// Notes an instruction, and gives its cell if it follows from one.
    fn classify(&mut self, position: usize) -> Option<u32> {
        let (kernel, instruction) = (self.kernel, &self.kernel.instructions[position]);
        let (mut latest, mut follows) = (None, true);
        instruction.for_each_use(|&register| {
            if kernel.is_varying(register) {
                (latest, follows) =
                    (latest.max(self.cell_of[register]), follows && self.cell_of[register].is_some());
            }
        });
        instruction.for_each_result(|&register| self.writes[register] = position as u32);
        if follows {
            let cell = latest.filter(|_| kernel.is_pure(instruction) && !self.reads_buffer(instruction));
            instruction.for_each_result(|&register| self.cell_of[register] = cell);
            return cell;
        }
        if let Some(to) = coordinate(kernel, instruction) {
            match self.cells.last_mut() {
                Some((first, last)) if position - *first <= SAME_CELL => *last = position,
                _ => self.cells.push((position, position)),
            }
            self.cell_of[to] = Some(self.cells.len() as u32 - 1);
        }
        None
    }

    /// A buffer's cells are pixels, so no two warps would agree.
    fn reads_buffer(&self, instruction: &Instruction) -> bool {
        let (Instruction::Read { address, .. } | Instruction::ReadTexels { address, .. }) = instruction
        else {
            return false;
        };
        matches!(address.area, Area::Texture(channel) if self.kernel.buffers[usize::from(channel)])
    }

    /// The region of these instructions and all that they need from `place` on, if it is likely to pay.
    fn region(&mut self, place: usize, mut pending: Vec<usize>) -> Option<Region> {
        let (kernel, mut members, mut inputs) = (self.kernel, Vec::new(), Vec::new());
        pending.retain(|&position| position >= place);
        if pending.iter().map(|&position| work(&kernel.instructions[position])).sum::<f32>()
            < LATTICE_ELECTION
        {
            return None;
        }
        let region = Some(pending[0] as u32);
        pending.iter().for_each(|&position| self.regions[position] = region);
        let mut gain = -LATTICE_ELECTION;
        while let Some(position) = pending.pop() {
            members.push(position);
            gain += work(&kernel.instructions[position]);
            kernel.instructions[position].for_each_use(|&register| {
                let write = self.writes[register] as usize;
                if kernel.is_varying(register) && write >= place && self.regions[write].is_none() {
                    self.regions[write] = region;
                    pending.push(write);
                } else if kernel.is_varying(register) && self.regions[write] != region {
                    inputs.push(register);
                }
            });
        }
        members.sort_unstable();
        for &position in &members {
            kernel.instructions[position].for_each_result(|&register| {
                if self.regions[self.last_uses[register] as usize] != region {
                    gain -= OUTPUT;
                }
            });
        }
        inputs.sort_unstable();
        inputs.dedup();
        if gain > INPUT * inputs.len() as f32 && inputs.iter().all(|&it| kernel.type_of(it).is_word()) {
            return Some(Region { place, members, inputs });
        }
        members.into_iter().for_each(|position| self.regions[position] = None);
        None
    }

    /// In the order in which they are held.
    fn regions(&mut self, run: Range<usize>) -> Vec<Region> {
        let mut by_cell = BTreeMap::<u32, Vec<usize>>::new();
        for position in run.clone() {
            if let Some(cell) = self.classify(position) {
                by_cell.entry(cell).or_default().push(position);
            }
        }
        let region =
            |(cell, positions)| self.region(run.start.max(self.cells[cell as usize].1 + 1), positions);
        by_cell.into_iter().filter_map(region).collect()
    }
}

struct Emitter<'a> {
    kernel: &'a mut Kernel,
    /// Rows of the workspace in which each warp shows the next its inputs.
    rows: Vec<u32>,
}

impl Emitter<'_> {
    fn compute(&mut self, primitive: tetra_runtime::Primitive, a: Register, b: Register) -> Register {
        let to = self.kernel.register(Type::Bool, Definition::Single, true);
        let operation = Operation::Primitive(primitive);
        self.kernel.instructions.push(Instruction::Compute { operation, to, from: [a, b, a] });
        to
    }

    fn read(&mut self, of: Type, offset: u32) -> Register {
        let to = self.kernel.register(of, Definition::Single, true);
        self.kernel.instructions.push(Instruction::Read { to, address: Address::private(offset) });
        to
    }

    /// The lanes in which any input differs from the previous warp's.
    fn differences(&mut self, inputs: &[Register]) -> Register {
        let mut same = None;
        for (number, &input) in inputs.iter().enumerate() {
            if number == self.rows.len() {
                self.rows.push(self.kernel.padded_row());
            }
            let address = Address::private(self.rows[number]);
            self.kernel.instructions.push(Instruction::Write { from: input, address });
            let previous =
                self.read(self.kernel.type_of(input), address.offset - self.kernel.shape.lanes as u32);
            let equal = self.compute(IntEq, input, previous);
            same = Some(same.map_or(equal, |same| self.compute(And, same, equal)));
        }
        let same = same.expect("a region has an input");
        self.compute(Not, same, same)
    }

    /// `is_late` says whether a result is used after the next control instruction, when a warp may have another
    /// leader or none. Each warp takes a copy of those.
    fn elect(&mut self, region: &Region, old: &[Instruction], is_late: impl Fn(Register) -> bool) {
        let differences = self.differences(&region.inputs);
        self.kernel.instructions.push(Instruction::Elect(Election::Leaders(Some(differences))));
        let (mut names, mut copies) = (FxHashMap::default(), Vec::new());
        for (number, &input) in region.inputs.iter().enumerate() {
            names.insert(input, self.read(self.kernel.type_of(input), self.rows[number]));
        }
        for mut instruction in region.members.iter().map(|&position| old[position].clone()) {
            instruction
                .for_each_use_mut(|register| *register = names.get(register).copied().unwrap_or(*register));
            instruction.for_each_result_mut(|register| {
                if is_late(*register) {
                    let own = self.kernel.registers.push(self.kernel.registers[*register]);
                    copies.push(Instruction::copy(*register, own));
                    names.insert(std::mem::replace(register, own), own);
                }
                self.kernel.registers[*register].group = Some(Group::Followers);
            });
            self.kernel.instructions.push(instruction);
        }
        self.kernel.instructions.push(Instruction::Rejoin);
        self.kernel.instructions.append(&mut copies);
        self.kernel.queue_count = Queue::RESERVED;
    }
}

pub(in crate::compiler) fn run(kernel: &mut Kernel, _: &Target) {
    if kernel.shape.warps < FEWEST_WARPS {
        return;
    }
    let (count, last_uses) = (kernel.registers.len(), kernel.last_uses());
    let (cell_of, writes) = (SecondaryMap::with_capacity(count), SecondaryMap::with_capacity(count));
    let regions = vec![None; kernel.instructions.len()];
    let mut finder = Finder { kernel, cells: Vec::new(), cell_of, writes, last_uses, regions };
    let mut plans =
        Vec::from_iter(super::runs(kernel).into_iter().map(|run| (run.clone(), finder.regions(run))));
    plans.retain(|(_, regions)| !regions.is_empty());
    if plans.is_empty() {
        return;
    }

    let Finder { mut last_uses, regions: memberships, .. } = finder;
    let old = kernel.take_instructions();
    // From here on, a member's uses of its own region's results do not count.
    last_uses.values_mut().for_each(|last| *last = 0);
    for (position, instruction) in
        (0..).zip(&old).filter(|&(position, _)| memberships[position as usize].is_none())
    {
        instruction.for_each_use(|&register| last_uses[register] = position);
    }
    for region in plans.iter().flat_map(|(_, regions)| regions) {
        region.inputs.iter().for_each(|&input| last_uses[input] = u32::MAX);
    }
    let (mut emitter, mut done) = (Emitter { kernel, rows: Vec::new() }, 0);
    for (run, regions) in plans {
        let keep = |emitter: &mut Emitter, positions: Range<usize>, per_warp: bool| {
            for position in positions.filter(|&position| memberships[position].is_none()) {
                if emitter.kernel.is_per_warp(&old[position]) == per_warp {
                    emitter.kernel.instructions.push(old[position].clone());
                }
            }
        };
        emitter.kernel.instructions.extend_from_slice(&old[done..run.start]);
        keep(&mut emitter, run.clone(), false);
        keep(&mut emitter, run.start..regions[0].place, true);
        for (number, region) in regions.iter().enumerate() {
            let end = regions.get(number + 1).map_or(run.end, |next| next.place);
            emitter.elect(region, &old, |register| last_uses[register] as usize >= end);
            keep(&mut emitter, region.place..end, true);
        }
        done = run.end;
    }
    kernel.instructions.extend_from_slice(&old[done..]);
}

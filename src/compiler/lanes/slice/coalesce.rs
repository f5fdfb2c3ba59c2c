//! Coalescing: gives the two ends of a copy one register, where their lives allow it. In a slice, a copy
//! would cost a load and a store.
//!
//! ```text
//! m1 = copy v0
//! if none v2 jump l0             if none v2 jump l0
//! v3 = sqrt v0            =>     v3 = sqrt m1
//! m1 = select v2, v3, m1         m1 = select v2, v3, m1
//! ```
//!
//! Passing an argument to a varying parameter is a copy too. Merged registers form a *class*, whose life
//! is one interval that covers all of theirs.
//!
//! - A register's first copy can share its source's class if the source is not written again, and is last
//!   needed before the register's second write.
//! - A later argument can be computed straight into its parameter if the class is free by then.

use cranelift_entity::SecondaryMap;

use crate::compiler::lanes::{Definition, Instruction, Kernel, Label, Liveness, Operation, Register};

const NEVER: u32 = u32::MAX;

/// Positions in the kernel. An edge writes its label's parameters.
#[derive(Clone, Copy)]
struct Life {
    start: u32,
    end: u32,
    /// The register's own first two writes.
    writes: [u32; 2],
    /// Other than by a loop's repeat.
    last_write: u32,
    /// Where the loop ends, if one's parameter is in the class.
    repeat: u32,
    /// Until where a parameter's class holds something that a later argument must not overwrite.
    busy: u32,
}

pub(super) struct Classes {
    /// What each register has been merged into.
    merged: SecondaryMap<Register, Option<Register>>,
    /// For the register that stands for a class, the life of it all.
    lives: SecondaryMap<Register, Life>,
}

impl Classes {
    /// Merges what it can, and makes every varying parameter mutable.
    pub fn new(kernel: &mut Kernel) -> Self {
        let liveness = Liveness::new(kernel);
        let lives = lives(kernel, &liveness);
        let mut this = Self { merged: SecondaryMap::new(), lives };
        for (position, instruction) in (0..).zip(&kernel.instructions) {
            if let Instruction::Compute { operation: Operation::Copy, to, from: [from, ..] } = *instruction
                && kernel.definition(to) == Definition::Mutable
                && this.lives[to].writes[0] == position
            {
                this.try_merge(kernel, [to, from], position);
            } else if let Some((label, arguments)) = instruction.edge() {
                for (&parameter, &argument) in kernel.labels[label].parameters.iter().zip(arguments) {
                    this.try_merge(kernel, [parameter, argument], position);
                }
            }
        }
        for &parameter in kernel.labels.values().flat_map(|label| &label.parameters) {
            if kernel.registers[parameter].is_varying {
                kernel.registers[parameter].definition = Definition::Mutable;
            }
        }
        this
    }

    /// The register that stands for this one's class.
    pub fn find(&mut self, register: Register) -> Register {
        let Some(mut root) = self.merged[register] else { return register };
        while let Some(next) = self.merged[root] {
            root = next;
        }
        *self.merged[register].insert(root)
    }

    fn try_merge(&mut self, kernel: &Kernel, [to, from]: [Register; 2], position: u32) {
        let is_first = self.lives[to].writes[0] == position;
        let is_repeat = self.lives[to].repeat == position;
        let [to, from] = [to, from].map(|register| self.find(register));
        let (target, source) = (self.lives[to], self.lives[from]);
        let fits = if is_first {
            let stays_in_iteration =
                source.repeat == NEVER || target.repeat == NEVER && target.end <= source.repeat;
            source.end <= target.writes[1] && source.last_write < position && stays_in_iteration
        } else {
            let free = if is_repeat { target.end } else { target.busy };
            source.end <= position && source.start >= free && source.repeat == NEVER
        };
        self.lives[to].busy = target.busy.max(position + 1);
        let is_own =
            kernel.is_varying(from) && !kernel.is_given(from) && kernel.registers[from].group.is_none();
        if fits && is_own && to != from {
            self.merged[from] = Some(to);
            self.lives[to] = Life {
                start: target.start.min(source.start),
                end: target.end.max(source.end),
                repeat: target.repeat.min(source.repeat),
                busy: self.lives[to].busy.max(source.end),
                ..target
            };
        }
    }
}

fn lives(kernel: &Kernel, liveness: &Liveness) -> SecondaryMap<Register, Life> {
    let unwritten = Life { start: NEVER, end: 0, writes: [NEVER; 2], last_write: 0, repeat: NEVER, busy: 0 };
    let mut lives = SecondaryMap::with_default(unwritten);
    lives.resize(kernel.registers.len());
    for (register, life) in lives.iter_mut() {
        (life.start, life.end) = (liveness.start(register), liveness.end(register));
    }
    for (position, instruction) in (0..).zip(&kernel.instructions) {
        let label: Option<Label> = instruction.edge().map(|(label, _)| label);
        let is_repeat = label.is_some_and(|label| liveness.loop_ends[label] == Some(position));
        let mut write = |&register: &Register| {
            let life = &mut lives[register];
            life.writes = if life.writes[0] == NEVER {
                [position, NEVER]
            } else {
                [life.writes[0], life.writes[1].min(position)]
            };
            life.start = life.start.min(position);
            *(if is_repeat { &mut life.repeat } else { &mut life.last_write }) = position;
        };
        match label {
            Some(label) => kernel.labels[label].parameters.iter().for_each(write),
            None if matches!(instruction, Instruction::Undefined(_)) => {}
            None => instruction.for_each_result(&mut write),
        }
    }
    lives
}

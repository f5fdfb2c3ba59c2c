//! Checks the rules that docs/ir.md lists for lane code. The back ends rely on them.

use cranelift_entity::SecondaryMap;

use super::{
    Access, Address, Area, Definition, Election, Group, Instruction, Kernel, Label, Operation, Register, Test,
};
use crate::compiler::ir::Type;
use crate::compiler::syntax::name;
use crate::compiler::trace::{Verdict, Verify, require};

struct Verifier<'a> {
    kernel: &'a Kernel,
    /// Where each register was first written.
    writes: SecondaryMap<Register, Option<usize>>,
    /// Where each label stands, once it has been passed.
    labels: SecondaryMap<Label, Option<usize>>,
    /// The labels that have been jumped to and not reached, each with its first jump.
    awaited: Vec<(Label, usize)>,
    /// Ranges of positions that some path to here has jumped over, in order.
    skipped: Vec<(usize, usize)>,
    is_sliced: bool,
    /// Where the slice around this instruction began.
    slice: Option<usize>,
    is_in_election: bool,
    /// Where the latest control instruction stands that can give a warp another leader, or none.
    last_control: usize,
    position: usize,
}

impl Verify for Kernel {
    fn verify(&self) -> Verdict {
        let routines = self.routines.iter().map(|routine| (&routine.parameters[..], &routine.instructions));
        for (parameters, instructions) in routines.chain([(&[][..], &self.instructions)]) {
            let (writes, labels, awaited, skipped, slice, is_in_election, last_control, position) =
                Default::default();
            let is_sliced = instructions.iter().any(|it| matches!(it, Instruction::BeginSlice));
            let mut verifier = Verifier {
                kernel: self,
                writes,
                labels,
                awaited,
                skipped,
                is_sliced,
                slice,
                is_in_election,
                last_control,
                position,
            };
            parameters.iter().try_for_each(|&parameter| verifier.write(parameter))?;
            let mut is_reached = true;
            for instruction in instructions {
                verifier.position += 1;
                let is_label = matches!(instruction, Instruction::Label(_));
                require(is_reached != is_label, || {
                    "a label is fallen into, or code cannot be reached".into()
                })
                .and_then(|()| verifier.instruction(instruction))
                .map_err(|problem| format!("at instruction {}, {problem}", verifier.position))?;
                is_reached = instruction.falls_through();
            }
            require(!is_reached, || "the code runs off its end".into())?;
            require(verifier.awaited.is_empty(), || "a label that is jumped to is missing".into())?;
        }
        Ok(())
    }
}

impl Verifier<'_> {
    fn has_type(&self, register: Register, wanted: Type) -> Verdict {
        let of = self.kernel.type_of(register);
        require(of.fits(wanted), || format!("a register is {}, where {} is wanted", name(of), name(wanted)))
    }

    /// Checks that a value can go from one register to another.
    fn flows(&self, from: Register, to: Register) -> Verdict {
        require(self.kernel.is_varying(to) || !self.kernel.is_varying(from), || {
            "a varying value goes into a shared register".into()
        })
    }

    fn read(&self, register: Register) -> Verdict {
        let (kernel, written) = (self.kernel, self.writes[register]);
        if self.is_sliced && kernel.is_varying(register) {
            require(self.slice.is_some() && (kernel.is_given(register) || written > self.slice), || {
                "a varying register is used outside its slice".into()
            })?;
        }
        let Some(written) = written else {
            return require(kernel.is_given(register), || "a register is used before it is written".into());
        };
        let is_stale =
            kernel.registers[register].group == Some(Group::Followers) && written < self.last_control;
        require(!is_stale, || "a leader's value is used after a jump, a label or the next leaders".into())?;
        let range = self.skipped.get(self.skipped.partition_point(|&(_, end)| end <= written));
        let is_skipped = range.is_some_and(|&(start, _)| start < written);
        require(!is_skipped || kernel.definition(register) == Definition::Mutable, || {
            "a register is not written on every path to its use".into()
        })
    }

    fn write(&mut self, register: Register) -> Verdict {
        let (kernel, is_first) = (self.kernel, self.writes[register].is_none());
        self.writes[register].get_or_insert(self.position);
        require(!self.is_sliced || self.slice.is_some() == kernel.is_varying(register), || {
            "varying registers are written in slices, and shared ones between them".into()
        })?;
        require(self.is_in_election || kernel.registers[register].group.is_none(), || {
            "a group's register is written outside an election".into()
        })?;
        match kernel.definition(register) {
            Definition::Mutable => Ok(()),
            Definition::Single => require(is_first, || "a register is written twice".into()),
            _ => Err("a given register is written".into()),
        }
    }

    fn address(&self, Address { area, access, offset, index }: Address) -> Verdict {
        let is_outside = matches!(area, Area::Workspace | Area::Private | Area::Group(_))
            && offset as usize + self.kernel.shape.lanes > self.kernel.workspace_words;
        require(!is_outside, || "an address is outside the workspace".into())?;
        require(
            (access == Access::Gather) == index.is_some_and(|index| self.kernel.is_varying(index)),
            || "an index varies if and only if it is a gather's".into(),
        )?;
        index.map_or(Ok(()), |index| self.has_type(index, Type::Int))
    }

    fn edge(&mut self, label: Label, arguments: &[Register], is_jump: bool) -> Verdict {
        let parameters = &self.kernel.labels[label].parameters;
        require(parameters.len() == arguments.len(), || "a jump has the wrong number of arguments".into())?;
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            self.has_type(argument, self.kernel.type_of(parameter))?;
            self.flows(argument, parameter)?;
        }
        if self.labels[label].is_none() && self.awaited.iter().all(|&(other, _)| other != label) {
            self.awaited.push((label, self.position));
        }
        require(is_jump || self.labels[label].is_none(), || "a branch leads backward".into())
    }

    fn label(&mut self, label: Label) -> Verdict {
        let found = self.awaited.iter().position(|&(other, _)| other == label);
        let (_, mut start) =
            self.awaited.swap_remove(found.ok_or("nothing jumps to a label, or it stands twice")?);
        // A label that follows a jump elsewhere is not reached through what has been skipped since its
        // own first jump, so merging the ranges errs only on the strict side.
        while let Some((earlier, _)) = self.skipped.pop_if(|&mut (_, end)| end > start) {
            start = start.min(earlier);
        }
        self.skipped.push((start, self.position));
        self.labels[label] = Some(self.position);
        self.kernel.labels[label].parameters.iter().try_for_each(|&parameter| self.write(parameter))
    }

    fn compute(&self, operation: Operation, to: Register, from: &[Register]) -> Verdict {
        let of = self.kernel.type_of(to);
        for (&operand, wanted) in from.iter().zip(operation.operand_types(of)) {
            self.has_type(operand, wanted)?;
            self.flows(operand, to)?;
        }
        Ok(())
    }

    fn instruction(&mut self, instruction: &Instruction) -> Verdict {
        let (mut uses, mut results) = (Vec::new(), Vec::new());
        instruction.for_each_use(|&register| uses.push(register));
        instruction.for_each_result(|&register| results.push(register));
        uses.iter().try_for_each(|&register| self.read(register))?;
        require(self.slice.is_none() || !instruction.is_control(), || "a slice is not straight code".into())?;
        if instruction.is_control() {
            let rejoins = matches!(instruction, Instruction::Rejoin);
            require(self.is_in_election == rejoins, || {
                "an election is not straight code up to a `rejoin`".into()
            })?;
            self.is_in_election = matches!(instruction, Instruction::Elect(_));
            if !matches!(instruction, Instruction::Rejoin | Instruction::Elect(Election::Grid)) {
                self.last_control = self.position;
            }
        }
        match *instruction {
            Instruction::Compute { operation, to, .. } => self.compute(operation, to, &uses)?,
            Instruction::Read { address, .. }
            | Instruction::ReadTexels { address, .. }
            | Instruction::Write { address, .. } => self.address(address)?,
            Instruction::Label(label) => self.label(label)?,
            Instruction::Jump { label, ref arguments } => self.edge(label, arguments, true)?,
            Instruction::Branch { test, label, ref arguments } => {
                test.mask().map_or(Ok(()), |mask| self.has_type(mask, Type::Bool))?;
                let may_vary = matches!(test, Test::None(_)) && self.kernel.labels[label].is_divergent;
                require(may_vary || test.mask().is_none_or(|mask| !self.kernel.is_varying(mask)), || {
                    "a varying mask is tested other than for `none`, on the way to a divergent label".into()
                })?;
                self.edge(label, arguments, false)?;
            }
            Instruction::BeginSlice => {
                require(self.slice.replace(self.position).is_none(), || "slices nest".into())?;
            }
            Instruction::EndSlice(_) => require(self.slice.take().is_some(), || "no slice has begun".into())?,
            _ => {}
        }
        results.into_iter().try_for_each(|register| self.write(register))
    }
}

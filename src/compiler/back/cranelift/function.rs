//! Translates one function's control flow and memory accesses.

use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, FuncRef, Function, InstBuilder, MemFlagsData, Signature, Type as ClifType,
    Value, types,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use rustc_hash::FxHashMap;
use target_lexicon::Architecture;

use super::arithmetic::{Emitter, type_of};
use super::warps::Warps;
use crate::compiler::back::Context;
use crate::compiler::ir::Type;
use crate::compiler::lanes::{
    Access, Address, Area, Definition, Instruction, Kernel, Label, Operation, Register, Routine, Status, Test,
};

const WORD_BYTES: i32 = 4;

/// Every function takes the context and returns a status. A routine's own operands follow each.
pub(super) fn signature(kernel: &Kernel, routine: Option<&Routine>, isa: &dyn TargetIsa) -> Signature {
    let mut signature = Signature::new(match routine {
        Some(_) => CallConv::Tail,
        None if isa.triple().architecture == Architecture::X86_64 => CallConv::SystemV,
        None => isa.default_call_conv(),
    });
    signature.params.push(AbiParam::new(isa.pointer_type()));
    signature.returns.push(AbiParam::new(types::I32));
    if let Some(routine) = routine {
        signature.params.extend(
            routine.parameters.iter().map(|&register| AbiParam::new(type_of(kernel.type_of(register), 1))),
        );
        signature.returns.extend(routine.results.iter().map(|&ty| AbiParam::new(type_of(ty, 1))));
    }
    signature
}

struct Translator<'a> {
    kernel: &'a Kernel,
    emitter: Emitter<'a>,
    pointer: ClifType,
    host_convention: CallConv,
    context: Value,
    /// The workspace and the slots, which vector code uses throughout.
    bases: Option<[Value; 2]>,
    values: SecondaryMap<Register, Option<Value>>,
    /// For the mutable registers that have not settled.
    variables: FxHashMap<Register, Variable>,
    /// Each variable costs Cranelift memory for every block, so they are used again.
    spare_variables: FxHashMap<Type, Vec<Variable>>,
    blocks: SecondaryMap<Label, Option<Block>>,
    /// The current instruction, and the last to use each register that is not made afresh for each use.
    position: usize,
    last_uses: SecondaryMap<Register, usize>,
    /// Takes a status and returns it.
    exit: Block,
    warps: Warps,
}

pub(super) fn translate(
    kernel: &Kernel,
    routine: Option<&Routine>,
    callees: &[FuncRef],
    isa: &dyn TargetIsa,
    function: &mut Function,
) {
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut scratch);
    let (entry, exit) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let (parameters, status) =
        (builder.block_params(entry).to_vec(), builder.append_block_param(exit, types::I32));
    let warps = Warps::new(&mut builder, kernel);
    let mut translator = Translator {
        kernel,
        emitter: Emitter::new(builder, kernel.shape.lanes, isa),
        pointer: isa.pointer_type(),
        host_convention: isa.default_call_conv(),
        context: parameters[0],
        bases: None,
        values: SecondaryMap::new(),
        variables: FxHashMap::default(),
        spare_variables: FxHashMap::default(),
        blocks: SecondaryMap::new(),
        position: 0,
        last_uses: SecondaryMap::new(),
        exit,
        warps,
    };
    if kernel.shape.lanes > 1 {
        translator.bases = Some(
            [Context::offset_of(Area::Workspace), Context::SLOTS].map(|offset| translator.field(offset)),
        );
    }
    let (registers, results) =
        routine.map_or((&[][..], &[][..]), |routine| (&routine.parameters, &routine.results));
    registers.iter().zip(&parameters[1..]).for_each(|(&register, &value)| translator.define(register, value));
    let instructions = routine.map_or(&kernel.instructions, |routine| &routine.instructions);
    for (position, instruction) in instructions.iter().enumerate() {
        instruction.for_each_use(|&register| {
            translator.last_uses[register] = if kernel.is_given(register) { 0 } else { position };
        });
    }
    for (position, instruction) in instructions.iter().enumerate() {
        translator.position = position;
        translator.instruction(instruction, callees, results);
    }

    let mut emitter = translator.emitter;
    emitter.builder.switch_to_block(exit);
    emitter.builder.set_cold_block(exit);
    let returned: Vec<_> =
        [status].into_iter().chain(results.iter().map(|&ty| emitter.constant(ty, 0))).collect();
    emitter.builder.ins().return_(&returned);
    emitter.builder.seal_all_blocks();
    emitter.builder.finalize(isa.frontend_config());
}

impl Translator<'_> {
    fn field(&mut self, offset: i32) -> Value {
        self.emitter.builder.ins().load(
            self.pointer,
            MemFlagsData::trusted().with_readonly(),
            self.context,
            offset,
        )
    }

    fn base(&mut self, area: Area) -> Value {
        match (area, self.bases) {
            (Area::Private, _) if let Some(private) = self.warps.private() => private,
            (Area::Group(group), Some([workspace, _])) => {
                self.warps.group(&mut self.emitter.builder, workspace, group)
            }
            (Area::Workspace | Area::Private, Some([workspace, _])) => workspace,
            _ => self.field(Context::offset_of(area)),
        }
    }

    /// A register's value, in the type for `ty`. What needs no register is made at each use, so
    /// that it becomes a memory operand.
    fn get_as(&mut self, register: Register, ty: Type) -> Value {
        let value = match self.kernel.definition(register) {
            Definition::Constant(bits) => return self.emitter.constant(ty, bits),
            Definition::LaneNumbers => self.emitter.lane_numbers(),
            Definition::Slot(slot) => {
                let slots = self.bases.map_or_else(|| self.field(Context::SLOTS), |[_, slots]| slots);
                let (of, offset) = (
                    type_of(ty, self.kernel.shape.lanes),
                    slot as i32 * self.kernel.shape.lanes as i32 * WORD_BYTES,
                );
                self.emitter.builder.ins().load(of, MemFlagsData::trusted().with_readonly(), slots, offset)
            }
            Definition::Private(offset) => {
                let area = self.kernel.registers[register].group.map_or(Area::Private, Area::Group);
                self.read(ty, Address { area, ..Address::private(offset) })
            }
            Definition::Mutable if self.values[register].is_none() => {
                let variable = self.variable(register);
                self.emitter.builder.use_var(variable)
            }
            Definition::Single | Definition::Mutable => {
                self.values[register].expect("a definition comes before its uses")
            }
        };
        self.emitter.cast(value, ty)
    }

    fn get(&mut self, register: Register) -> Value {
        self.get_as(register, self.kernel.type_of(register))
    }

    fn variable(&mut self, register: Register) -> Variable {
        let ty = self.kernel.type_of(register);
        *self.variables.entry(register).or_insert_with(|| {
            let spare = self.spare_variables.get_mut(&ty).and_then(Vec::pop);
            spare.unwrap_or_else(|| self.emitter.builder.declare_var(type_of(ty, self.kernel.shape.lanes)))
        })
    }

    fn settle(&mut self, register: Register) {
        self.values[register] = Some(self.get(register));
        let spares = self.spare_variables.entry(self.kernel.type_of(register)).or_default();
        spares.extend(self.variables.remove(&register));
    }

    fn define(&mut self, register: Register, value: Value) {
        if self.kernel.definition(register) == Definition::Mutable {
            let (variable, value) =
                (self.variable(register), self.emitter.cast(value, self.kernel.type_of(register)));
            self.emitter.builder.def_var(variable, value);
        } else {
            self.values[register] = Some(value);
        }
    }

    fn block(&mut self, label: Label) -> Block {
        *self.blocks[label].get_or_insert_with(|| {
            let block = self.emitter.builder.create_block();
            for &parameter in &self.kernel.labels[label].parameters {
                let of = type_of(self.kernel.type_of(parameter), self.kernel.shape.lanes);
                self.values[parameter] = Some(self.emitter.builder.append_block_param(block, of));
            }
            block
        })
    }

    fn passed(&mut self, parameters: &[Register], arguments: &[Register]) -> Vec<Value> {
        parameters
            .iter()
            .zip(arguments)
            .map(|(&parameter, &argument)| self.get_as(argument, self.kernel.type_of(parameter)))
            .collect()
    }

    fn edge(&mut self, label: Label, arguments: &[Register]) -> (Block, Vec<BlockArg>) {
        (
            self.block(label),
            self.passed(&self.kernel.labels[label].parameters, arguments)
                .into_iter()
                .map(BlockArg::from)
                .collect(),
        )
    }

    /// Jumps if whether `condition` is set equals `if_set`, and otherwise goes on.
    fn branch(&mut self, condition: Value, if_set: bool, (block, arguments): (Block, Vec<BlockArg>)) {
        let builder = &mut self.emitter.builder;
        let next = builder.create_block();
        match if_set {
            true => builder.ins().brif(condition, block, &arguments, next, &[]),
            false => builder.ins().brif(condition, next, &[], block, &arguments),
        };
        builder.switch_to_block(next);
    }

    fn exit_with(&mut self, status: Status) -> (Block, Vec<BlockArg>) {
        (self.exit, vec![self.emitter.builder.ins().iconst(types::I32, i64::from(status.encode())).into()])
    }

    fn instruction(&mut self, instruction: &Instruction, callees: &[FuncRef], results: &[Type]) {
        match *instruction {
            Instruction::Compute { operation, to, mut from } => {
                // On x86 the first factor is overwritten, so it had better be one that is not needed again.
                if matches!(operation, Operation::Fma { .. }) && self.last_uses[from[0]] > self.position {
                    from.swap(0, 1);
                }
                let (ty, count) = (self.kernel.type_of(to), self.kernel.definition(from[1]));
                let operand_types = operation.operand_types(ty);
                let operands: Vec<_> =
                    (0..operation.arity()).map(|i| self.get_as(from[i], operand_types[i])).collect();
                let value = self.emitter.compute(operation, &operands, count);
                self.define(to, value);
            }
            Instruction::Undefined(register) => {
                let zero = self.emitter.constant(self.kernel.type_of(register), 0);
                self.define(register, zero);
            }
            Instruction::Read { to, address } => {
                let value = self.read(self.kernel.type_of(to), address);
                self.define(to, value);
            }
            Instruction::ReadTexels { to, address } if let Some((to, address)) = address.lone_word(to) => {
                self.instruction(&Instruction::Read { to, address }, callees, results);
            }
            Instruction::ReadTexels { to, address } => {
                let pointers = self.pointers(address);
                let load = |pointer| {
                    self.emitter.builder.ins().load(
                        types::I8X16,
                        MemFlagsData::new().with_notrap(),
                        pointer,
                        0,
                    )
                };
                let texels: Vec<_> = pointers.into_iter().map(load).collect();
                for (word, value) in to.into_iter().zip(self.emitter.transpose(&texels)) {
                    word.into_iter().for_each(|word| self.define(word, value));
                }
            }
            Instruction::Write { from, address } => self.write(from, address),
            Instruction::Label(label) => {
                let block = self.block(label);
                self.emitter.builder.switch_to_block(block);
                self.kernel.labels[label].settled.iter().for_each(|&register| self.settle(register));
            }
            Instruction::Jump { label, ref arguments } => {
                let (block, arguments) = self.edge(label, arguments);
                self.emitter.builder.ins().jump(block, &arguments);
            }
            Instruction::Branch { test, label, ref arguments } => {
                let edge = self.edge(label, arguments);
                let any = match test.mask() {
                    Some(mask) => self.any(mask),
                    None => self.warps.active(&mut self.emitter.builder),
                };
                self.branch(any, matches!(test, Test::Any(_)), edge);
            }
            Instruction::Fuel(origin) => self.fuel(Status::OutOfSteps(origin)),
            Instruction::BeginSlice => {
                let workspace = self.base(Area::Workspace);
                self.warps.begin_slice(&mut self.emitter.builder, workspace);
            }
            Instruction::EndSlice(suspension) => {
                let suspension = suspension.map(|(mask, queue)| (self.any(mask), queue));
                self.warps.end_slice(&mut self.emitter.builder, suspension);
            }
            Instruction::Suspend(queue) => self.warps.suspend(&mut self.emitter.builder, queue),
            Instruction::Resume(queue) => self.warps.resume(&mut self.emitter.builder, queue),
            Instruction::Elect(election) => self.warps.elect(&mut self.emitter.builder, election),
            Instruction::Rejoin => self.warps.rejoin(&mut self.emitter.builder),
            Instruction::Exit(status) => {
                let builder = &mut self.emitter.builder;
                // An entry block cannot be cold, and an empty one is not yet in the layout.
                let is_later =
                    |&block: &Block| builder.func.layout.entry_block().is_some_and(|entry| entry != block);
                if let Some(block) =
                    builder.current_block().filter(is_later).filter(|_| status == Status::Faulted)
                {
                    builder.set_cold_block(block);
                }
                let (block, arguments) = self.exit_with(status);
                self.emitter.builder.ins().jump(block, &arguments);
            }
            Instruction::Host { site, offset } => self.host(site, offset),
            Instruction::Call { routine, ref arguments, ref results } => {
                let mut arguments = self.passed(&self.kernel.routines[routine].parameters, arguments);
                arguments.insert(0, self.context);
                let call = self.emitter.builder.ins().call(callees[routine], &arguments);
                let returned = self.emitter.builder.inst_results(call).to_vec();
                results
                    .iter()
                    .zip(&returned[1..])
                    .for_each(|(&register, &value)| self.define(register, value));
                self.branch(returned[0], true, (self.exit, vec![returned[0].into()]));
            }
            Instruction::Return(ref registers) => {
                let mut returned = vec![self.emitter.constant(Type::Int, Status::Finished.encode().into())];
                returned
                    .extend(registers.iter().zip(results).map(|(&register, &ty)| self.get_as(register, ty)));
                self.emitter.builder.ins().return_(&returned);
            }
        }
    }

    fn any(&mut self, mask: Register) -> Value {
        let mask = self.get(mask);
        self.emitter.any(mask)
    }

    fn fuel(&mut self, status: Status) {
        let (cancel, builder) = (self.field(Context::CANCEL), &mut self.emitter.builder);
        let steps = builder.ins().load(types::I64, MemFlagsData::trusted(), self.context, Context::STEPS);
        let fewer = builder.ins().iadd_imm_s(steps, -1);
        builder.ins().store(MemFlagsData::trusted(), fewer, self.context, Context::STEPS);
        let is_cancelled = builder.ins().load(types::I8, MemFlagsData::trusted(), cancel, 0);
        for (condition, if_set) in [(steps, false), (is_cancelled, true)] {
            let exit = self.exit_with(status);
            self.branch(condition, if_set, exit);
        }
    }

    fn host(&mut self, site: u32, offset: u32) {
        let mut signature = Signature::new(self.host_convention);
        signature.params.extend([self.pointer, types::I32, types::I32].map(AbiParam::new));
        signature.returns.push(AbiParam::new(types::I32));
        let (callee, builder) = (self.field(Context::CALL_HOST), &mut self.emitter.builder);
        let [site, offset] = [site, offset].map(|word| builder.ins().iconst(types::I32, i64::from(word)));
        let signature = builder.import_signature(signature);
        let call = builder.ins().call_indirect(signature, callee, &[self.context, site, offset]);
        let (goes_on, exit) = (builder.inst_results(call)[0], self.exit_with(Status::Stopped));
        self.branch(goes_on, false, exit);
    }

    /// A pointer for each lane of a gather, and otherwise just one.
    fn pointers(&mut self, address: Address) -> Vec<Value> {
        let base = self.base(address.area);
        let Some(index) = address.index.map(|index| self.get_as(index, Type::Int)) else {
            return vec![base];
        };
        let (builder, width) = (&mut self.emitter.builder, self.kernel.shape.lanes);
        let pointer = |lane: usize| {
            let word = if width == 1 { index } else { builder.ins().extractlane(index, lane as u8) };
            let word = builder.ins().uextend(self.pointer, word);
            let bytes = builder.ins().ishl_imm_u(word, 2);
            builder.ins().iadd(base, bytes)
        };
        (0..if address.access == Access::Gather { width } else { 1 }).map(pointer).collect()
    }

    fn read(&mut self, ty: Type, address: Address) -> Value {
        let (pointers, offset) = (self.pointers(address), address.offset as i32 * WORD_BYTES);
        let (builder, vector) = (&mut self.emitter.builder, type_of(ty, self.kernel.shape.lanes));
        if address.access == Access::Lanes || self.kernel.shape.lanes == 1 {
            return builder.ins().load(vector, MemFlagsData::trusted(), pointers[0], offset);
        }
        let first = builder.ins().load(vector.lane_type(), MemFlagsData::trusted(), pointers[0], offset);
        (1..).zip(&pointers[1..]).fold(builder.ins().splat(vector, first), |gathered, (lane, &pointer)| {
            let word = builder.ins().load(vector.lane_type(), MemFlagsData::trusted(), pointer, offset);
            builder.ins().insertlane(gathered, word, lane)
        })
    }

    fn write(&mut self, from: Register, address: Address) {
        let (value, pointers) = (self.get(from), self.pointers(address));
        let builder = &mut self.emitter.builder;
        for (lane, &pointer) in (0..).zip(&pointers) {
            let stored = if pointers.len() == 1 { value } else { builder.ins().extractlane(value, lane) };
            builder.ins().store(MemFlagsData::trusted(), stored, pointer, address.offset as i32 * WORD_BYTES);
        }
    }
}

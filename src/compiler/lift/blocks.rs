//! Walks a function's blocks in order, joining the paths that lead to each.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use tetra_runtime::Arithmetic;

use super::Lifter;
use super::obstacle::{Cause, Interruption, Obstacle};
use super::state::{Depths, State};
use crate::compiler::ir::{self, Checkpoint, Statement};
use crate::program::flow::Flow;
use crate::program::{Label, Opcode};

/// How deeply inlined calls and loops may nest.
const DEEPEST_NESTING: usize = 400;

/// The position that a function's returns lead to.
const RETURN: usize = usize::MAX;

/// The jumps to one block that have been made so far.
pub(super) struct Arrivals {
    label: ir::Label,
    paths: Vec<(ir::Edge, State)>,
}

/// One inlined copy of a function.
pub(super) struct Activation {
    pub flow: Rc<Flow>,
    /// Its first frame.
    pub base: usize,
    /// The label that was called and the caller's first frame, unless this is the root code.
    pub call: Option<(Label, usize)>,
    /// Paths that reach a block with different depths stay apart, and each gets a copy of it.
    pending: BTreeMap<(usize, Depths), Arrivals>,
    /// The end of the innermost loop, and whether a constant has kept a path from leaving it.
    pub loop_end: usize,
    pub stayed_by_constant: bool,
    /// The jump that last went back to a loop's head.
    pub last_repeat: usize,
}

impl Activation {
    pub fn new(flow: Rc<Flow>, base: usize, call: Option<(Label, usize)>) -> Self {
        Self {
            flow,
            base,
            call,
            pending: BTreeMap::new(),
            loop_end: RETURN,
            stayed_by_constant: false,
            last_repeat: 0,
        }
    }

    /// Takes out the arrivals at the first position within `positions` that has any.
    pub fn take_first(&mut self, positions: Range<usize>) -> Option<(usize, Vec<(Depths, Arrivals)>)> {
        let (&(position, _), _) =
            self.pending.range((positions.start, (0, 0))..(positions.end, (0, 0))).next()?;
        Some((position, self.take(position)))
    }

    pub fn take(&mut self, position: usize) -> Vec<(Depths, Arrivals)> {
        let all = (position, (0, 0))..=(position, (usize::MAX, usize::MAX));
        self.pending.extract_if(all, |_, _| true).map(|((_, depths), arrivals)| (depths, arrivals)).collect()
    }

    pub fn forget_since(&mut self, checkpoint: Checkpoint) {
        self.pending.retain(|_, arrivals| {
            arrivals.paths.retain(|&(edge, _)| !checkpoint.precedes(edge));
            !arrivals.paths.is_empty()
        });
    }
}

impl Lifter<'_> {
    /// Lifts a function's body, and returns the state after its return, if it can return.
    pub(super) fn function(
        &mut self,
        activation: &mut Activation,
        state: State,
    ) -> Result<Option<State>, Obstacle> {
        let entry = activation.flow.blocks[0].instructions.start;
        self.enter(activation, 0, state)?;
        self.blocks(activation, 1..RETURN)?;
        let mut returns = activation.take(RETURN);
        match returns.pop() {
            Some(_) if !returns.is_empty() => Err(Cause::StackDepth.at(entry)),
            last => last.map(|(_, arrivals)| self.join(arrivals, entry)).transpose(),
        }
    }

    pub(super) fn nested<T>(
        &mut self,
        at: usize,
        lift: impl FnOnce(&mut Self) -> Result<T, Obstacle>,
    ) -> Result<T, Obstacle> {
        if self.nesting == DEEPEST_NESTING {
            return Err(Cause::TooDeep.at(at));
        }
        self.nesting += 1;
        let result = lift(self);
        self.nesting -= 1;
        result
    }

    pub(super) fn blocks(
        &mut self,
        activation: &mut Activation,
        positions: Range<usize>,
    ) -> Result<(), Obstacle> {
        while let Some((position, copies)) = activation.take_first(positions.clone()) {
            let was_in_copy = self.is_in_copy;
            self.is_in_copy |= copies.len() > 1;
            let lifted = copies.into_iter().try_for_each(|(_, arrivals)| {
                let state = self.join(arrivals, activation.flow.blocks[position].instructions.start)?;
                self.enter(activation, position, state)
            });
            self.is_in_copy = was_in_copy;
            lifted?;
        }
        Ok(())
    }

    fn enter(&mut self, activation: &mut Activation, position: usize, state: State) -> Result<(), Obstacle> {
        let block = &activation.flow.blocks[position];
        match block.loop_end {
            Some(end) => self.nested(block.instructions.start, |lifter| {
                lifter.lift_loop(activation, position..end, state)
            }),
            None => self.block(activation, position, state),
        }
    }

    pub(super) fn join(&mut self, arrivals: Arrivals, at: usize) -> Result<State, Obstacle> {
        let (edges, states) = arrivals.paths.into_iter().unzip();
        let (state, work) = State::merge(self.builder, &mut self.builder.join(edges), states);
        self.charge(work + 1, at)?;
        Ok(state)
    }

    fn jump(&mut self, activation: &mut Activation, condition: ir::Value, position: usize, state: State) {
        let arrivals = activation.pending.entry((position, state.depths()));
        let arrivals =
            arrivals.or_insert_with(|| Arrivals { label: self.builder.label(), paths: Vec::new() });
        arrivals.paths.push((self.builder.jump(condition, arrivals.label), state));
    }

    /// Lifts one block. Every path through it ends in a jump or a trap.
    pub(super) fn block(
        &mut self,
        activation: &mut Activation,
        position: usize,
        state: State,
    ) -> Result<(), Obstacle> {
        let mut at = 0;
        match self.instructions(activation, position, state, &mut at) {
            Ok(()) => {}
            Err(Interruption::Error) => {
                self.builder.push(Statement::Trap { condition: self.builder.truth(true) })
            }
            Err(Interruption::Dynamic(cause)) => return Err(cause.at(at)),
            Err(Interruption::Obstacle(obstacle)) => return Err(obstacle),
        }
        Ok(())
    }

    fn instructions(
        &mut self,
        activation: &mut Activation,
        position: usize,
        mut state: State,
        at: &mut usize,
    ) -> Result<(), Interruption> {
        let (b, code, always) = (self.builder, &self.unit.code, self.builder.truth(true));
        let range = activation.flow.blocks[position].instructions.clone();
        *at = range.start;
        if range.is_empty() {
            return self.halt(state);
        }
        let (mut condition, mut destination) = (b.truth(false), range.end);
        for index in range.clone() {
            let instruction = &code.instructions[index];
            *at = index;
            self.charge(1, index)?;
            match (instruction.opcode, instruction.label) {
                (Opcode::Call, Some(label)) => match self.call(activation, label, state, index)? {
                    Some(after) => state = after,
                    None => return Ok(()),
                },
                (Opcode::Jmp, Some(label)) => (condition, destination) = (always, code.destination(label)),
                (opcode, Some(label)) => {
                    let sources = self.sources(instruction, &mut state)?;
                    (condition, destination) =
                        (self.semantics.condition(opcode, &sources)?, code.destination(label));
                    self.note_use(index, &[condition]);
                }
                (Opcode::Ret, _) => {
                    self.leave_function(activation, &mut state, index)?;
                    self.jump(activation, always, RETURN, state);
                    return Ok(());
                }
                (Opcode::Halt, _) => return self.halt(state),
                (Opcode::Discard, _) => {
                    self.end_pixel([0, 0, 0, 0, 1].map(|bits| b.word(bits)));
                    return Ok(());
                }
                _ => self.instruction(activation, &mut state, index)?,
            }
        }
        let position_of = |start| activation.flow.position(start);
        let (taken, untaken) = match b.known(condition) {
            None => {
                let (target, next) = (position_of(destination), position_of(range.end));
                self.afford(state.branching_work())?;
                self.jump(activation, condition, target, state.clone());
                (next, Some(target).filter(|&target| target <= position))
            }
            Some(_) if !code.instructions[*at].opcode.is_conditional_jump() => {
                (position_of(destination), None)
            }
            Some(known) => {
                let (taken, untaken) =
                    if known == 0 { (range.end, destination) } else { (destination, range.end) };
                let (taken, untaken) = (position_of(taken), position_of(untaken));
                activation.stayed_by_constant |= untaken >= activation.loop_end;
                (taken, None)
            }
        };
        if taken <= position || untaken.is_some() {
            activation.last_repeat = *at;
        }
        self.jump(activation, always, taken, state);
        Ok(())
    }

    fn halt(&mut self, mut state: State) -> Result<(), Interruption> {
        let result =
            if self.unit.is_shader { self.pixel_result(&mut state)? } else { [self.builder.word(0); 5] };
        self.end_pixel(result);
        Ok(())
    }

    fn end_pixel(&mut self, result: [ir::Value; 5]) {
        if self.unit.is_shader {
            self.endings.push((self.builder.jump(self.builder.truth(true), self.end), result));
        } else {
            self.builder.push(Statement::Halt);
        }
    }

    /// Returns the state after the call, or `None` if every path ends inside it.
    fn call(
        &mut self,
        caller: &Activation,
        label: Label,
        mut state: State,
        at: usize,
    ) -> Result<Option<State>, Interruption> {
        let entry = self.unit.code.destination(label);
        let is_recursive = self.inlining.contains(&entry) || self.known.recursion.includes(entry);
        if is_recursive && !self.is_worth_inlining_once(entry)? {
            return self.call_routine(label, state, at);
        }
        self.push_frame(&mut state)?;
        let mut callee = Activation::new(self.flow(entry)?, state.innermost(), Some((label, caller.base)));
        self.inlining.push(entry);
        let after = self.nested(at, |lifter| lifter.function(&mut callee, state));
        self.inlining.pop();
        Ok(after?)
    }
}

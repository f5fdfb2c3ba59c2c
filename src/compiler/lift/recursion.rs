//! Recursive functions, which become routines with native calls.
//!
//! A routine sees three frames besides its own: the globals, the nearest of its callers' variables,
//! and an empty frame to take `$retval`. What it names in them is passed in, and what it changes is
//! passed back. There is a routine for each layout of those variables that a call has. What a
//! routine gives back is found by lifting the whole program again until that settles.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tetra_runtime::{Arithmetic, Bits};

use super::Lifter;
use super::blocks::Activation;
use super::obstacle::{Cause, Interruption, Obstacle};
use super::state::{Content, FLAGS, GLOBAL, Layout, Slot, State, Variable};
use crate::compiler::ir::{self, Builder, Statement, Type};
use crate::program::semantics::{DEEPEST_STACK, Fault, Machine};
use crate::program::{Label, Name, Opcode};

const CALLERS: usize = GLOBAL + 1;
const RESULT: usize = GLOBAL + 2;

/// In instructions.
const SHORT_FUNCTION: usize = 32;

const MOST_ROUTINES: usize = 64;
const MOST_ARGUMENTS: usize = 256;

/// Some variables' layouts, and each of their flags that is a constant.
type Interface = BTreeMap<Slot, (Layout, [Option<Bits>; FLAGS])>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Signature {
    function: Label,
    inputs: Interface,
}

/// What is known of the recursive functions, from attempt to attempt.
#[derive(Default)]
pub(super) struct Summaries {
    /// By entry: the names that the function, and all that it calls, mention.
    names: FxHashMap<usize, Rc<BTreeSet<Name>>>,
    /// What each routine gives back. One that is missing is not yet known to return.
    outputs: FxHashMap<Signature, Interface>,
}

impl Summaries {
    pub fn includes(&self, entry: usize) -> bool {
        self.names.contains_key(&entry)
    }
}

/// The routines that this attempt has called.
#[derive(Default)]
pub(super) struct Routines {
    /// With their entry and exit labels, and what they are taken to give back.
    called: Vec<(Signature, ir::Label, ir::Label, Option<Interface>)>,
    /// While lifting a routine: how many frames are open beyond those in the state.
    hidden_frames: Option<ir::Value>,
}

fn describe(b: &Builder, variable: Option<&Variable>, layout: Layout) -> (Layout, [Option<Bits>; FLAGS]) {
    let parts = layout.parts(b, variable);
    (layout, std::array::from_fn(|flag| parts[flag].map_or(Some(0), |value| b.known(value))))
}

/// The parts of `variable` that an interface does not fix.
fn passed(
    b: &Builder,
    variable: Option<&Variable>,
    (layout, flags): &(Layout, [Option<Bits>; FLAGS]),
) -> Vec<ir::Value> {
    let parts = layout.parts(b, variable).into_iter().enumerate();
    let open = parts.filter(|&(part, _)| flags.get(part).is_none_or(Option::is_none));
    open.map(|(part, value)| value.unwrap_or_else(|| b.constant(layout.part_type(part), 0))).collect()
}

/// The inverse of [`passed`], for each variable of an interface.
fn received(
    b: &Builder,
    interface: &Interface,
    mut next: impl FnMut(Type) -> ir::Value,
) -> Vec<(Slot, Option<Rc<Variable>>)> {
    let mut variables = Vec::new();
    for (&slot, (layout, flags)) in interface {
        let part = |part: usize| match flags.get(part) {
            Some(&Some(flag)) => b.truth(flag != 0),
            _ => next(layout.part_type(part)),
        };
        variables.push((slot, layout.assemble(b, &(0..layout.part_count()).map(part).collect::<Vec<_>>())));
    }
    variables
}

impl Lifter<'_> {
    fn is_in_routine(&self) -> bool {
        self.routines.hidden_frames.is_some()
    }

    pub(super) fn refuse_in_routine(&self, what: &'static str) -> Result<(), Cause> {
        if self.is_in_routine() { Err(Cause::Recursion(what)) } else { Ok(()) }
    }

    /// A routine is passed only the nearest of its callers' variables. One that may be absent, with
    /// another behind it, arrives as a conflict.
    pub(super) fn may_hide_a_callers(&self, frame: usize, variable: Option<&Variable>) -> bool {
        self.is_in_routine() && frame == CALLERS && Layout::of(variable) == Layout::Conflict
    }

    /// A routine inlines one level of a short recursive function, which saves most calls that would
    /// return at once.
    pub(super) fn is_worth_inlining_once(&mut self, entry: usize) -> Result<bool, Obstacle> {
        if !self.is_in_routine() || !self.inlining.is_empty() {
            return Ok(false);
        }
        Ok(self.flow(entry)?.blocks.iter().map(|block| block.instructions.len()).sum::<usize>()
            <= SHORT_FUNCTION)
    }

    /// How many frames are open above the global one.
    fn open_frames(&self, state: &State) -> ir::Value {
        let b = self.builder;
        b.int_add(self.routines.hidden_frames.unwrap_or(b.int(0)), b.int((state.innermost() - GLOBAL) as i32))
    }

    /// Raises the error for too many frames if one more would be.
    pub(super) fn check_depth(&self, state: &State) -> Result<(), Fault> {
        let b = self.builder;
        let most_hidden = DEEPEST_STACK as i32 - 1 - (state.innermost() - GLOBAL) as i32;
        b.check(
            b.int_lt(b.int(most_hidden), self.routines.hidden_frames.unwrap_or(b.int(0))),
            Fault::TooManyFrames,
        )
    }

    fn mentioned_names(&mut self, entry: usize) -> Result<Rc<BTreeSet<Name>>, Obstacle> {
        if let Some(names) = self.known.recursion.names.get(&entry) {
            return Ok(Rc::clone(names));
        }
        let code = &self.unit.code;
        let (mut names, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::from([entry]), vec![entry]);
        while let Some(function) = pending.pop() {
            for step in self
                .flow(function)?
                .blocks
                .iter()
                .flat_map(|block| &code.instructions[block.instructions.clone()])
            {
                names.extend(step.names());
                let callee =
                    step.label.filter(|_| step.opcode == Opcode::Call).map(|label| code.destination(label));
                pending.extend(callee.filter(|&callee| seen.insert(callee)));
            }
        }
        // This attempt has inlined the outermost call, and the next need not.
        self.known.is_stale = true;
        Ok(Rc::clone(self.known.recursion.names.entry(entry).or_insert(Rc::new(names))))
    }

    pub(super) fn call_routine(
        &mut self,
        function: Label,
        mut state: State,
        at: usize,
    ) -> Result<Option<State>, Interruption> {
        let b = self.builder;
        if self.unit.is_shader {
            return Err(Cause::RecursionInShader.into());
        }
        self.check_depth(&state)?;
        let mut outer = BTreeMap::new();
        let mut inputs = Interface::new();
        for &name in self.mentioned_names(self.unit.code.destination(function))?.iter() {
            let mut holders =
                (CALLERS..state.frames.len()).rev().filter(|&frame| state.get((frame, name)).is_some());
            let (nearest, is_shadowing) = (holders.next(), holders.next().is_some());
            for (seen, actual) in [(GLOBAL, Some(GLOBAL)), (CALLERS, nearest)] {
                let Some(variable) = actual.and_then(|frame| state.get((frame, name))) else { continue };
                let layout = match &variable.content {
                    Content::Opaque(Layout::Memory(..)) => {
                        return Err(Cause::Recursion("names a long vector that is written by index").into());
                    }
                    _ if seen == CALLERS && is_shadowing && b.known(variable.present).is_none() => {
                        Layout::Conflict
                    }
                    _ => Layout::of(Some(variable)),
                };
                inputs.insert((seen, name), describe(b, Some(variable), layout));
                outer.extend(actual.map(|frame| ((seen, name), (frame, name))));
            }
        }
        let hidden_frames = b.int_sub(self.open_frames(&state), b.int((RESULT - GLOBAL) as i32));
        let mut arguments = vec![hidden_frames];
        arguments.extend(inputs.iter().flat_map(|(slot, form)| passed(b, state.get(outer[slot]), form)));
        if arguments.len() > MOST_ARGUMENTS || self.routines.called.len() > MOST_ROUTINES {
            return Err(Cause::Recursion("sees so many variables or shapes").into());
        }

        let (entry, exit, outputs) = self.routine_for(Signature { function, inputs });
        let mut results = b.call(entry, arguments, exit, at).into_iter();
        let Some(outputs) = outputs else { return Err(Interruption::Error) };
        outer.insert((RESULT, self.unit.retval), (state.innermost(), self.unit.retval));
        for (slot, variable) in
            received(b, &outputs, |_| results.next().expect("there is a result for each part"))
        {
            state.set(outer[&slot], variable);
        }
        Ok(Some(state))
    }

    fn routine_for(&mut self, signature: Signature) -> (ir::Label, ir::Label, Option<Interface>) {
        let (b, called) = (self.builder, &mut self.routines.called);
        let position = called.iter().position(|(other, ..)| *other == signature).unwrap_or_else(|| {
            let (exit, outputs) = (b.label(), self.known.recursion.outputs.get(&signature).cloned());
            outputs.iter().for_each(|outputs| drop(received(b, outputs, |of| b.parameter(exit, of))));
            called.push((signature, b.label(), exit, outputs));
            called.len() - 1
        });
        let (_, entry, exit, outputs) = &called[position];
        (*entry, *exit, outputs.clone())
    }

    /// Lifts every routine that has been called, and those that they call.
    pub(super) fn lift_routines(&mut self) -> Result<Vec<Statement>, Obstacle> {
        let (b, mut routines) = (self.builder, Vec::new());
        while let Some((signature, entry, exit, _)) = self.routines.called.get(routines.len()).cloned() {
            let start = b.checkpoint();
            self.routines.hidden_frames = Some(b.parameter(entry, Type::Int));
            let mut before = State::new(RESULT + 1);
            for (slot, variable) in received(b, &signature.inputs, |of| b.parameter(entry, of)) {
                before.set(slot, variable);
            }
            let flow = self.flow(self.unit.code.destination(signature.function))?;
            let mut activation = Activation::new(flow, RESULT + 1, Some((signature.function, RESULT)));
            if let Some(after) = self.function(&mut activation, before.clone())? {
                let outputs = self.widen_outputs(signature, &before, &after);
                let results =
                    outputs.iter().flat_map(|(&slot, form)| passed(b, after.get(slot), form)).collect();
                b.leave(exit, results, Statement::Return);
            }
            routines.push(b.close_routine(start, entry, exit));
        }
        Ok(routines)
    }

    fn widen_outputs(&mut self, signature: Signature, before: &State, after: &State) -> Interface {
        let b = self.builder;
        let known = self.known.recursion.outputs.get(&signature).cloned();
        let mut outputs = known.clone().unwrap_or_default();
        let changed = before.differences(after).into_iter().chain([(RESULT, self.unit.retval)]);
        for slot in changed.chain(outputs.keys().copied()).collect::<Vec<_>>() {
            let (layout, flags) = describe(b, after.get(slot), Layout::of(after.get(slot)));
            let (all_layouts, all_flags) = outputs.entry(slot).or_insert((layout.clone(), flags));
            *all_layouts = all_layouts.clone().join(layout);
            all_flags
                .iter_mut()
                .zip(flags)
                .for_each(|(all, flag)| *all = all.filter(|&all| Some(all) == flag));
        }
        self.known.is_stale |= known.as_ref() != Some(&outputs);
        self.known.recursion.outputs.insert(signature, outputs.clone());
        outputs
    }
}

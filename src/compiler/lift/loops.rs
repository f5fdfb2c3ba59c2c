//! Loops: unrolls the short ones, and finds what changes from one iteration to the next in the rest.
//!
//! That is a search for a fixed point, and it starts from the guess that nothing changes. One iteration
//! is lifted on the guess. Whatever it did change becomes a parameter of the loop, the statements are
//! taken back, and it is lifted again.
//!
//! ```text
//! top: add $sum, $i       guess 1: sum = 0, i = 0      gives sum = 0, i = 1      so i varies
//!      inc $i             guess 2: sum = 0, i = p0     gives sum = p0, i = p0+1  so sum varies
//!      jmp_lt $i, $n, top guess 3: sum = p1, i = p0    changes nothing else      so it holds
//! ```
//!
//! - What is [`Carried`] only widens, and has few steps for each variable, so the search ends.
//! - What no iteration changes keeps its value from before the loop, so constants stay constants.

use std::collections::BTreeMap;
use std::ops::Range;

use smallvec::SmallVec;
use tetra_runtime::Arithmetic;

use super::Lifter;
use super::blocks::Activation;
use super::obstacle::{Cause, Obstacle};
use super::state::{Depths, FLAGS, GLOBAL, Layout, Slot, State};
use crate::compiler::ir::{self, Builder, Checkpoint};

/// A loop whose end constants decide is unrolled if it has at most this many iterations and costs at most this.
const UNROLLED_ITERATIONS: u64 = 32;
const UNROLLED_COST: u64 = 1500;

/// The bound where compile time matters more: once the program is large, and for a loop with a `break`, which
/// mostly turns out to be long.
const UNROLLED_COST_IF_WARY: u64 = 600;
const LARGE_PROGRAM: u64 = 20_000;

/// With a smaller budget than this, the steps that unrolling saves could matter.
const AMPLE_STEPS: u64 = 10_000;

/// How many first iterations may be peeled off, in the hope that shapes and bindings settle.
const PEELED_ITERATIONS: usize = 3;

/// What one part of a variable does from one iteration to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Change {
    None,
    /// It means nothing on entry, and is this constant afterwards.
    Becomes(ir::Value),
    Varies,
}

/// The variables that a loop changes, and how.
#[derive(Clone, Debug, Default)]
struct Carried(BTreeMap<Slot, (Layout, Vec<Change>)>);

/// What the last copy of a loop was like. Most copies are the same, which saves an iteration of analysis.
pub(super) struct Hint {
    carried: Carried,
    base: usize,
    iteration_cost: u64,
}

impl Carried {
    /// Takes in that an iteration led from `before` to `after`. Returns whether that was news.
    fn widen(&mut self, b: &Builder, before: &State, after: &State) -> bool {
        let mut widened = false;
        for slot in before.differences(after) {
            let (old, new) = (before.get(slot), after.get(slot));
            let layout = Layout::of(old).join(Layout::of(new));
            widened |= layout != Layout::of(old);
            let (known, changes) = self.0.entry(slot).or_insert_with(|| (layout.clone(), Vec::new()));
            let layout = known.clone().join(layout);
            *known = layout.clone();
            changes.resize(layout.part_count(), Change::None);
            for ((change, old), new) in changes.iter_mut().zip(layout.parts(b, old)).zip(layout.parts(b, new))
            {
                let needed = match (old, new) {
                    _ if *change == Change::Varies || new.is_none() || old == new => continue,
                    (None, Some(constant)) if *change == Change::None && b.known(constant).is_some() => {
                        Change::Becomes(constant)
                    }
                    (None, Some(constant)) if *change == Change::Becomes(constant) => continue,
                    _ => Change::Varies,
                };
                (*change, widened) = (needed, true);
            }
        }
        widened
    }

    /// What the first iteration makes constant mostly follows from its counter. Taking it to vary saves lifting
    /// the loop once more. Returns whether there was any.
    fn distrust_first_iteration(&mut self) -> bool {
        let elements = self.0.values_mut().flat_map(|(_, changes)| &mut changes[FLAGS..]);
        elements
            .filter(|change| matches!(change, Change::Becomes(_)))
            .map(|change| *change = Change::Varies)
            .count()
            > 0
    }

    /// The state at the head of any iteration, with a parameter of `head` for each part that varies.
    fn generalise(&mut self, b: &Builder, entry: &State, head: ir::Label) -> State {
        let mut state = entry.clone();
        for (&slot, (layout, changes)) in &mut self.0 {
            *layout = layout.clone().join(Layout::of(entry.get(slot)));
            changes.resize(layout.part_count(), Change::None);
            let parts = changes.iter_mut().zip(layout.parts(b, entry.get(slot))).enumerate();
            let parts = parts.map(|(part, (change, first))| match (*change, first) {
                (Change::None, Some(first)) => first,
                (Change::Becomes(constant), _) if first.is_none_or(|first| first == constant) => constant,
                _ => {
                    *change = Change::Varies;
                    b.parameter(head, layout.part_type(part))
                }
            });
            state.set(slot, layout.assemble(b, &parts.collect::<SmallVec<[_; 8]>>()));
        }
        state
    }

    /// What `state` gives for each parameter that [`generalise`](Self::generalise) made.
    fn arguments(&self, b: &Builder, state: &State) -> Vec<ir::Value> {
        let mut arguments = Vec::new();
        for (&slot, (layout, changes)) in &self.0 {
            let parts = layout.parts(b, state.get(slot)).into_iter().zip(changes).enumerate();
            let varying = parts.filter(|(_, (_, change))| **change == Change::Varies);
            arguments
                .extend(varying.map(|(part, (value, _))| {
                    value.unwrap_or_else(|| b.constant(layout.part_type(part), 0))
                }));
        }
        arguments
    }

    /// Whether peeling an iteration off could remove an obstacle.
    fn is_unsettled(&self) -> bool {
        self.0
            .values()
            .any(|(layout, changes)| *layout == Layout::Conflict || changes.contains(&Change::Varies))
    }
}

impl Hint {
    /// What it carried, moved to another copy's frames. What it did to its callers' does not carry over.
    fn carried_at(&self, base: usize, entry: &State) -> Carried {
        let moved = self.carried.0.iter().filter_map(|(&(frame, name), changes)| {
            let frame = match frame.checked_sub(self.base) {
                Some(own) => Some(base + own).filter(|&frame| frame < entry.frames.len())?,
                None => Some(GLOBAL).filter(|_| frame == GLOBAL && entry.get((GLOBAL, name)).is_some())?,
            };
            (!matches!(changes.0, Layout::Memory(..))).then(|| ((frame, name), changes.clone()))
        });
        Carried(moved.collect())
    }
}

/// A point to come back to, for the lifter as a whole.
#[derive(Clone, Copy)]
struct Savepoint {
    checkpoint: Checkpoint,
    origins: usize,
}

impl Lifter<'_> {
    pub(super) fn lift_loop(
        &mut self,
        activation: &mut Activation,
        blocks: Range<usize>,
        entry: State,
    ) -> Result<(), Obstacle> {
        let outer = (activation.loop_end, activation.stayed_by_constant);
        activation.loop_end = blocks.end;
        let result = self.unroll_or_roll(activation, blocks, entry);
        (activation.loop_end, activation.stayed_by_constant) = outer;
        result
    }

    fn unroll_or_roll(
        &mut self,
        activation: &mut Activation,
        blocks: Range<usize>,
        mut entry: State,
    ) -> Result<(), Obstacle> {
        let head = activation.flow.blocks[blocks.start].instructions.start;
        let hint = self.loop_hints.get(&head).filter(|_| !self.known.is_careful);
        let mut carried = hint.map(|hint| hint.carried_at(activation.base, &entry)).unwrap_or_default();
        let allowance =
            if self.builder.cost() < LARGE_PROGRAM { UNROLLED_COST } else { UNROLLED_COST_IF_WARY };
        if hint.is_none_or(|hint| hint.iteration_cost <= allowance / 2)
            && self.unroll(activation, &blocks, &entry, &mut carried, allowance)?
        {
            return Ok(());
        }
        for peeled in 0.. {
            let start = self.save();
            let Err(obstacle) = self.roll(activation, &blocks, &entry, &mut carried) else { break };
            let may_settle = matches!(obstacle.cause, Cause::Shape(_) | Cause::Binding(_) | Cause::Length);
            if peeled == PEELED_ITERATIONS || !may_settle || !carried.is_unsettled() {
                return Err(obstacle);
            }
            self.restore(activation, start);
            let Some(second) = self.iteration(activation, &blocks, entry)? else { break };
            (entry, carried) = (second, Carried::default());
        }
        Ok(())
    }

    /// Returns whether it could. If not, `carried` has what the attempt showed.
    fn unroll(
        &mut self,
        activation: &mut Activation,
        blocks: &Range<usize>,
        entry: &State,
        carried: &mut Carried,
        mut allowance: u64,
    ) -> Result<bool, Obstacle> {
        let (start, mut state) = (self.save(), entry.clone());
        for iteration in 0..=UNROLLED_ITERATIONS {
            activation.stayed_by_constant = false;
            let (depths, cost) = (state.depths(), self.builder.cost() - start.checkpoint.cost());
            self.block(activation, blocks.start, state)?;
            // The head says that the loop goes on, and another iteration like the rest would be too much.
            if activation.stayed_by_constant && cost + cost / iteration.max(1) > allowance {
                break;
            }
            let Some(next) = self.after_head(activation, blocks, depths)? else { return Ok(true) };
            if iteration == 0 {
                carried.widen(self.builder, entry, &next);
                if !self.known.is_careful {
                    self.has_guessed |= carried.distrust_first_iteration();
                }
                if self.builder.has_open_branch(start.checkpoint) {
                    allowance = UNROLLED_COST_IF_WARY;
                }
            }
            let cost = self.builder.cost() - start.checkpoint.cost();
            if !activation.stayed_by_constant || cost > allowance || self.unit.max_steps < AMPLE_STEPS {
                break;
            }
            state = next;
        }
        self.restore(activation, start);
        Ok(false)
    }

    /// Lifts the loop as a loop, widening `carried` until one iteration keeps to it.
    fn roll(
        &mut self,
        activation: &mut Activation,
        blocks: &Range<usize>,
        entry: &State,
        carried: &mut Carried,
    ) -> Result<(), Obstacle> {
        let b = self.builder;
        loop {
            let (start, head) = (self.save(), b.label());
            let before = carried.generalise(b, entry, head);
            let first = carried.arguments(b, entry);
            let Some(next) = self.settled_iteration(activation, blocks, &before, carried)? else {
                self.restore(activation, start);
                continue;
            };
            b.close_loop(start.checkpoint, head, first, next, Some(activation.last_repeat));
            let hint = Hint {
                carried: carried.clone(),
                base: activation.base,
                iteration_cost: b.cost() - start.checkpoint.cost(),
            };
            self.has_guessed = true;
            self.loop_hints.insert(activation.flow.blocks[blocks.start].instructions.start, hint);
            return Ok(());
        }
    }

    /// Lifts one iteration and gives the next one's arguments, unless that widened `carried`.
    fn settled_iteration(
        &mut self,
        activation: &mut Activation,
        blocks: &Range<usize>,
        before: &State,
        carried: &mut Carried,
    ) -> Result<Option<Vec<ir::Value>>, Obstacle> {
        Ok(match self.iteration(activation, blocks, before.clone())? {
            Some(after) if carried.widen(self.builder, before, &after) => None,
            after => Some(carried.arguments(self.builder, after.as_ref().unwrap_or(before))),
        })
    }

    /// Lifts one iteration, and returns the state in which the next begins, if there can be one.
    fn iteration(
        &mut self,
        activation: &mut Activation,
        blocks: &Range<usize>,
        state: State,
    ) -> Result<Option<State>, Obstacle> {
        let depths = state.depths();
        self.block(activation, blocks.start, state)?;
        self.after_head(activation, blocks, depths)
    }

    /// The rest of an iteration that began with these depths.
    fn after_head(
        &mut self,
        activation: &mut Activation,
        blocks: &Range<usize>,
        depths: Depths,
    ) -> Result<Option<State>, Obstacle> {
        self.blocks(activation, blocks.start + 1..blocks.end)?;
        let (mut repeats, at) = (activation.take(blocks.start), activation.last_repeat);
        match repeats.iter().map(|&(depths, _)| depths).find(|&other| other != depths) {
            Some((frames, _)) if frames != depths.0 => Err(Cause::FramesPileUp.at(at)),
            Some(_) => Err(Cause::StackDepth.at(at)),
            None => repeats.pop().map(|(_, arrivals)| self.join(arrivals, at)).transpose(),
        }
    }

    fn save(&self) -> Savepoint {
        Savepoint {
            checkpoint: self.builder.checkpoint(),
            origins: self.origins.as_ref().map_or(0, Vec::len),
        }
    }

    fn restore(&mut self, activation: &mut Activation, Savepoint { checkpoint, origins }: Savepoint) {
        self.builder.roll_back(checkpoint);
        activation.forget_since(checkpoint);
        self.endings.retain(|&(edge, _)| !checkpoint.precedes(edge));
        self.origins.iter_mut().for_each(|all| all.truncate(origins));
    }
}

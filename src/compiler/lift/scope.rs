//! Which variable a name reaches, and reading and writing it.

use std::rc::Rc;

use tetra_runtime::Arithmetic;

use super::Lifter;
use super::obstacle::{Cause, Interruption, Obstacle};
use super::state::{Abstract, Content, GLOBAL, Layout, Slot, State, Variable, element_type};
use crate::compiler::ir::{self, Statement, Type};
use crate::program::semantics::{ELEMENTS_PER_STEP, Selection, colour};
use crate::program::{Name, Part, Place};

/// Up to this length, a write through a run-time index is a select for each element.
const LONGEST_IN_REGISTERS: usize = 16;

/// Up to this length, filling a vector in memory takes no steps.
const LONGEST_FREE_FILL: usize = 1024;

impl Lifter<'_> {
    fn trap_unless(&self, holds: ir::Value) -> Result<(), Interruption> {
        match self.builder.known(holds) {
            Some(0) => return Err(Interruption::Error),
            Some(_) => {}
            None => self.builder.push(Statement::Trap { condition: self.builder.not(holds) }),
        }
        Ok(())
    }

    /// Where a read of `name` lands. Paths on which that is an error end here.
    pub(super) fn resolve(&self, state: &mut State, name: Name) -> Result<Slot, Interruption> {
        let holder = |below: usize| (GLOBAL..below).rev().find(|&frame| state.get((frame, name)).is_some());
        let frame = holder(state.frames.len()).ok_or(Interruption::Error)?;
        let yes = self.builder.truth(true);
        let variable = state.get((frame, name));
        let hides_another = || holder(frame).is_some() || self.may_hide_a_callers(frame, variable);
        if variable.is_some_and(|variable| variable.present != yes) && hides_another() {
            return Err(Cause::Binding(name).into());
        }
        self.require_value(state, (frame, name))?;
        Ok((frame, name))
    }

    pub(super) fn require_value(&self, state: &mut State, slot: Slot) -> Result<(), Interruption> {
        let (b, yes) = (self.builder, self.builder.truth(true));
        let variable = state.get(slot).ok_or(Interruption::Error)?;
        if variable.present != yes || variable.assigned != yes {
            self.trap_unless(b.and(variable.present, variable.assigned))?;
            state.change(b, slot, |variable| (variable.present, variable.assigned) = (yes, yes));
        }
        Ok(())
    }

    /// Where a write lands, made from the frame `from` of the function whose first frame is `base`.
    pub(super) fn write_slot(
        &self,
        state: &State,
        name: Name,
        base: usize,
        from: usize,
    ) -> Result<Slot, Cause> {
        let yes = self.builder.truth(true);
        let certainty = |frame| state.get((frame, name)).map(|variable| variable.present == yes);
        let mut holders = (GLOBAL..=from).rev().filter_map(|frame| Some((frame, certainty(frame)?)));
        let is_own = |frame| frame >= base || certainty(GLOBAL).is_some();
        match holders.next() {
            Some((frame, _)) if !is_own(frame) => Ok((from, name)),
            Some((frame, true)) if frame >= base || certainty(GLOBAL) == Some(true) => Ok((frame, name)),
            Some((frame, false)) if frame == from && !holders.any(|(frame, _)| is_own(frame)) => {
                Ok((from, name))
            }
            Some(_) => Err(Cause::Binding(name)),
            None => Ok((from, name)),
        }
    }

    /// Gives a variable a new value, for the instruction `at`.
    pub(super) fn store(
        &mut self,
        state: &mut State,
        slot: Slot,
        value: Abstract,
        at: usize,
    ) -> Result<(), Obstacle> {
        let (b, length) = (self.builder, value.len());
        self.refuse_long(value.kind).map_err(|cause| cause.at(at))?;
        self.charge(length / 4 + value.text.as_ref().map_or(0, |text| text.len() / 32), at)?;
        let mut content = Content::Value(value);
        if let Content::Value(value) = &content
            && length > LONGEST_IN_REGISTERS
            && slot.0 >= GLOBAL
            && self.known.in_memory.contains(&slot.1)
        {
            self.refuse_in_routine("writes to a long vector by index").map_err(|cause| cause.at(at))?;
            let array = *self.arrays.entry((slot.0, slot.1, length)).or_insert_with(|| b.array(length));
            self.fill(array, &value.elements, at);
            content = Content::Opaque(Layout::Memory(array, value.kind, length));
        }
        state.assign(b, slot, content);
        Ok(())
    }

    fn fill(&self, array: ir::Array, elements: &[ir::Value], at: usize) {
        let b = self.builder;
        if elements.iter().any(|&element| element != elements[0]) {
            (0..)
                .zip(elements)
                .for_each(|(index, &value)| b.push(Statement::Store { array, index: b.int(index), value }));
            return;
        }
        // A long fill takes steps, as on the interpreter, so that a loop around it cannot outlast a budget.
        let is_long = elements.len() > LONGEST_FREE_FILL;
        let (length, stride) = (elements.len() as i32, if is_long { ELEMENTS_PER_STEP as i32 } else { 1 });
        let (start, head, done) = (b.checkpoint(), b.label(), b.label());
        let first = b.parameter(head, Type::Int);
        for offset in 0..stride {
            b.push(Statement::Store { array, index: b.int_add(first, b.int(offset)), value: elements[0] });
        }
        // The last iteration overlaps the one before.
        let (next, last) = (b.int_add(first, b.int(stride)), b.int(length - stride));
        let exit = b.jump(b.int_eq(first, last), done);
        b.close_loop(start, head, vec![b.int(0)], vec![b.int_min(next, last)], is_long.then_some(at));
        b.join(vec![exit]);
    }

    fn selection(
        &self,
        state: &mut State,
        place: Place,
        length: usize,
    ) -> Result<Selection<ir::Value>, Interruption> {
        let index = place.index_variable().map(|name| self.read(state, name.into())).transpose()?;
        Ok(self.semantics.selection(place.part, length, index.as_ref())?)
    }

    fn element_index(&self, selection: Selection<ir::Value>, offset: usize) -> ir::Value {
        match selection {
            Selection::Range { start, .. } => self.builder.int_add(start, self.builder.int(offset as i32)),
            Selection::Swizzle { elements, .. } => self.builder.int(elements[offset].into()),
        }
    }

    fn variable(state: &State, slot: Slot) -> Rc<Variable> {
        Rc::clone(state.frames[slot.0].get(slot.1).expect("the name was resolved"))
    }

    pub(super) fn read(&self, state: &mut State, place: Place) -> Result<Abstract, Interruption> {
        // Most reads are of a variable that certainly has a value, and need only one search.
        let yes = self.builder.truth(true);
        if let Some(variable) = state.frames[GLOBAL..].iter().rev().find_map(|frame| frame.get(place.name))
            && let Variable { present, assigned, content: Content::Value(value), .. } = &**variable
            && [*present, *assigned] == [yes; 2]
            && place.index_variable().is_none()
        {
            return Ok(match place.part {
                Part::All => value.clone(),
                part => self.semantics.extract(value, self.semantics.selection(part, value.len(), None)?),
            });
        }
        let slot = self.resolve(state, place.name)?;
        self.read_slot(state, slot, place)
    }

    pub(super) fn read_slot(
        &self,
        state: &mut State,
        slot: Slot,
        place: Place,
    ) -> Result<Abstract, Interruption> {
        let b = self.builder;
        match &Self::variable(state, slot).content {
            Content::Value(value) if place.part == Part::All => Ok(value.clone()),
            Content::Value(value) => {
                Ok(self.semantics.extract(value, self.selection(state, place, value.len())?))
            }
            &Content::Opaque(Layout::Memory(array, kind, length)) => {
                let selection = self.selection(state, place, length)?;
                let load = |offset| {
                    let index = self.element_index(selection, offset);
                    b.with_outcome(element_type(kind), |outcome| Statement::Load { outcome, array, index })
                };
                Ok(Abstract::new(b, kind, (0..selection.len()).map(load).collect()))
            }
            Content::Opaque(Layout::Nothing) => Err(Interruption::Error),
            Content::Opaque(_) => Err(Cause::Shape((slot.0 >= GLOBAL).then_some(place.name)).into()),
        }
    }

    pub(super) fn write_elements(
        &mut self,
        state: &mut State,
        place: Place,
        new: &Abstract,
    ) -> Result<(), Interruption> {
        let (b, slot) = (self.builder, self.resolve(state, place.name)?);
        match Layout::of(state.get(slot)) {
            Layout::Numbers(_, length) => {
                let selection = self.selection(state, place, length)?;
                if length > LONGEST_IN_REGISTERS
                    && matches!(selection, Selection::Range { start, .. } if b.known(start).is_none())
                {
                    // The rest of this attempt serves only to find more such names.
                    self.refuse_in_routine("writes to a long vector by index")?;
                    self.known.in_memory.insert(place.name);
                    self.known.is_stale = true;
                    return Ok(());
                }
                self.known.work += length as u64 / 16;
                state.change(b, slot, |variable| match &mut variable.content {
                    Content::Value(vector) => Ok(self.semantics.insert(vector, selection, new)?),
                    Content::Opaque(_) => unreachable!("the layout is of numbers"),
                })
            }
            Layout::Memory(array, kind, length) => {
                let selection = self.selection(state, place, length)?;
                self.semantics.check_insertion(kind, selection, new)?;
                for offset in 0..selection.len() {
                    b.push(Statement::Store {
                        array,
                        index: self.element_index(selection, offset),
                        value: new.broadcast(offset),
                    });
                }
                Ok(())
            }
            Layout::Conflict => Err(Cause::Shape(Some(place.name)).into()),
            Layout::Nothing | Layout::Text(_) => Err(Interruption::Error),
        }
    }

    /// `decl`.
    pub(super) fn declare(&self, state: &mut State, name: Name) {
        let (b, slot) = (self.builder, (state.innermost(), name));
        match state.get(slot) {
            None => state.assign(b, slot, Content::Opaque(Layout::Nothing)),
            Some(&Variable { present, assigned, .. }) if present != b.truth(true) => {
                state.change(b, slot, |variable| {
                    (variable.present, variable.assigned) = (b.truth(true), b.and(present, assigned))
                });
            }
            Some(_) => {}
        }
    }

    /// The colour and the discard flag of a pixel that ends in this state.
    pub(super) fn pixel_result(&self, state: &mut State) -> Result<[ir::Value; 5], Interruption> {
        let slot = (GLOBAL, self.unit.retval);
        self.require_value(state, slot)?;
        let result = self.read_slot(state, slot, self.unit.retval.into())?;
        let [red, green, blue, alpha] = colour(self.builder, &result)?;
        Ok([red, green, blue, alpha, self.builder.word(0)])
    }
}

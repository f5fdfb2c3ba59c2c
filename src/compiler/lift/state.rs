//! What is known of the frames and the value stack at one point of the program.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;
use tetra_runtime::Arithmetic;

use crate::compiler::ir::{self, Builder, Join, Type};
use crate::program::Name;
use crate::program::semantics::{Kind, Value};

pub(super) type Abstract = Value<ir::Value>;

/// A variable as a flat list: whether it is present, whether it is assigned, its mark, and its
/// elements. `None` stands for a part that means nothing, such as an absent variable's elements.
pub(super) type Parts = SmallVec<[Option<ir::Value>; 8]>;

/// How many of the [`Parts`] are truth values.
pub(super) const FLAGS: usize = 3;

pub(super) fn element_type(kind: Kind) -> Type {
    match kind {
        Kind::Float => Type::Float,
        Kind::Long => Type::Long,
        _ => Type::Int,
    }
}

/// All that must be the same on every path for a variable to be read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layout {
    /// It is absent or unassigned.
    Nothing,
    Numbers(Kind, usize),
    Text(Arc<String>),
    Memory(ir::Array, Kind, usize),
    /// It differs by path. That is no obstacle until it is read.
    Conflict,
}

impl Layout {
    pub fn of(variable: Option<&Variable>) -> Self {
        match variable.map(|variable| &variable.content) {
            None => Self::Nothing,
            Some(Content::Value(Abstract { text: Some(text), .. })) => Self::Text(Arc::clone(text)),
            Some(Content::Value(value)) => Self::Numbers(value.kind, value.len()),
            Some(Content::Opaque(layout)) => layout.clone(),
        }
    }

    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, only) | (only, Self::Nothing) => only,
            (a, b) if a == b => a,
            _ => Self::Conflict,
        }
    }

    pub fn part_count(&self) -> usize {
        FLAGS + if let Self::Numbers(_, length) = self { *length } else { 0 }
    }

    pub fn part_type(&self, part: usize) -> Type {
        match self {
            Self::Numbers(kind, _) if part >= FLAGS => element_type(*kind),
            _ => Type::Bool,
        }
    }

    pub fn parts(&self, b: &Builder, variable: Option<&Variable>) -> Parts {
        let mut parts = Parts::from_elem(None, self.part_count());
        parts[0] = Some(variable.map_or(b.truth(false), |variable| variable.present));
        parts[1] = variable.map(|variable| variable.assigned);
        match (self, variable.map(|variable| &variable.content)) {
            (Self::Numbers(..), Some(Content::Value(value))) => {
                let values = std::iter::once(&value.whole).chain(&value.elements);
                parts[2..].iter_mut().zip(values).for_each(|(part, &value)| *part = Some(value));
            }
            (Self::Numbers(..), _) => {}
            _ => parts[2] = Some(b.truth(false)),
        }
        parts
    }

    /// The inverse of [`parts`](Self::parts). `None` if the variable is certainly absent.
    pub fn assemble(&self, b: &Builder, parts: &[ir::Value]) -> Option<Rc<Variable>> {
        let content = match self {
            Self::Numbers(kind, _) => {
                Content::Value(Abstract::new(b, *kind, parts[FLAGS..].into()).marked(parts[2]))
            }
            Self::Text(text) => Content::Value(Abstract::string(b, Arc::clone(text))),
            _ => Content::Opaque(self.clone()),
        };
        let variable = Variable { present: parts[0], assigned: parts[1], content, stamp: b.value_count() };
        (parts[0] != b.truth(false)).then(|| Rc::new(variable))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Value(Abstract),
    /// Nothing, an array in memory, or a conflict.
    Opaque(Layout),
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub present: ir::Value,
    /// Given that it is present.
    pub assigned: ir::Value,
    pub content: Content,
    /// Its values are all numbered below this.
    pub stamp: u32,
}

impl Variable {
    pub fn new(b: &Builder, content: Content) -> Self {
        let assigned = b.truth(!matches!(content, Content::Opaque(Layout::Nothing)));
        Self { present: b.truth(true), assigned, content, stamp: b.value_count() }
    }
}

/// Frames and variables are shared between paths until one changes them.
#[derive(Clone, Debug, Default)]
pub(super) struct Frame {
    /// In order of name.
    variables: Vec<(Name, Rc<Variable>)>,
    stamp: u32,
}

impl Frame {
    fn find(&self, name: Name) -> Result<usize, usize> {
        self.variables.binary_search_by_key(&name, |&(name, _)| name)
    }

    #[inline]
    pub fn get(&self, name: Name) -> Option<&Rc<Variable>> {
        self.find(name).ok().map(|position| &self.variables[position].1)
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    fn set(&mut self, name: Name, variable: Option<Rc<Variable>>) {
        self.stamp = self.stamp.max(variable.as_ref().map_or(0, |variable| variable.stamp));
        match (self.find(name), variable) {
            (Ok(position), Some(variable)) => self.variables[position].1 = variable,
            (Ok(position), None) => drop(self.variables.remove(position)),
            (Err(position), Some(variable)) => self.variables.insert(position, (name, variable)),
            (Err(_), None) => {}
        }
    }

    /// The names whose variables are not the very same in both frames.
    pub fn differences(&self, other: &Self, found: &mut Vec<Name>) {
        let (mut ours, mut theirs) = (self.variables.iter().peekable(), other.variables.iter().peekable());
        while let Some(name) = ours.peek().into_iter().chain(theirs.peek()).map(|(name, _)| *name).min() {
            match (ours.next_if(|it| it.0 == name), theirs.next_if(|it| it.0 == name)) {
                (Some((_, a)), Some((_, b))) if Rc::ptr_eq(a, b) => {}
                _ => found.push(name),
            }
        }
    }
}

/// The frame, counted from the outermost, and the name of a variable.
pub(super) type Slot = (usize, Name);

/// The value stack is kept as the outermost frame, with each value named by its position.
pub(super) const STACK: usize = 0;
pub(super) const GLOBAL: usize = 1;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub frames: Vec<Rc<Frame>>,
}

/// Few frames have more variables than this.
const USUAL_FRAME: usize = 512;

/// How many frames are open, and how many values are on the stack.
pub(super) type Depths = (usize, usize);

impl State {
    /// With this many empty frames, and an empty value stack.
    pub fn new(frames: usize) -> Self {
        Self { frames: vec![Rc::default(); GLOBAL + frames] }
    }

    pub fn innermost(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn depths(&self) -> Depths {
        (self.frames.len(), self.frames[STACK].len())
    }

    /// What it may cost to copy and compare the frames that are far larger than usual.
    pub fn branching_work(&self) -> usize {
        self.frames.iter().map(|frame| frame.len().saturating_sub(USUAL_FRAME) / 8).sum()
    }

    #[inline]
    pub fn get(&self, (frame, name): Slot) -> Option<&Variable> {
        self.frames[frame].get(name).map(|variable| &**variable)
    }

    pub fn set(&mut self, (frame, name): Slot, variable: Option<Rc<Variable>>) {
        Rc::make_mut(&mut self.frames[frame]).set(name, variable);
    }

    /// Gives a variable new content, in place if no other path shares it.
    pub fn assign(&mut self, b: &Builder, (frame, name): Slot, content: Content) {
        let (frame, variable) = (Rc::make_mut(&mut self.frames[frame]), Variable::new(b, content));
        frame.stamp = variable.stamp;
        match frame.find(name) {
            Ok(position) => match Rc::get_mut(&mut frame.variables[position].1) {
                Some(old) => *old = variable,
                None => frame.variables[position].1 = Rc::new(variable),
            },
            Err(position) => frame.variables.insert(position, (name, Rc::new(variable))),
        }
    }

    /// Changes a variable that exists, in place if no other path shares it.
    pub fn change<T>(
        &mut self,
        b: &Builder,
        (frame, name): Slot,
        change: impl FnOnce(&mut Variable) -> T,
    ) -> T {
        let frame = Rc::make_mut(&mut self.frames[frame]);
        let position = frame.find(name).expect("the variable exists");
        let variable = Rc::make_mut(&mut frame.variables[position].1);
        let result = change(variable);
        (variable.stamp, frame.stamp) = (b.value_count(), b.value_count());
        result
    }

    /// The slots that are not the very same in two states of the same depths.
    pub fn differences(&self, other: &Self) -> Vec<Slot> {
        let (mut slots, mut names) = (Vec::new(), Vec::new());
        for (frame, (ours, theirs)) in self.frames.iter().zip(&other.frames).enumerate() {
            if !Rc::ptr_eq(ours, theirs) {
                ours.differences(theirs, &mut names);
                slots.extend(names.drain(..).map(|name| (frame, name)));
            }
        }
        slots
    }

    /// The state where the edges of `join` meet, and how much work that took.
    pub fn merge(b: &Builder, join: &mut Join, mut states: Vec<Self>) -> (Self, usize) {
        let (first, mut work) = (&states[0], 0);
        let mut slots: Vec<Slot> = states[1..].iter().flat_map(|other| first.differences(other)).collect();
        for (index, frame) in
            first.frames.iter().enumerate().filter(|(_, frame)| !join.passes_values_below(frame.stamp))
        {
            let recent =
                frame.variables.iter().filter(|(_, variable)| !join.passes_values_below(variable.stamp));
            slots.extend(recent.map(|&(name, _)| (index, name)));
            work += frame.len() / 16;
        }
        slots.sort_unstable();
        slots.dedup();
        let (mut column, mut rows) = (Vec::new(), Vec::new());
        for slot in slots {
            let layout =
                states.iter().map(|state| Layout::of(state.get(slot))).fold(Layout::Nothing, Layout::join);
            rows.clear();
            rows.extend(states.iter().map(|state| layout.parts(b, state.get(slot))));
            let merged = (0..layout.part_count()).map(|part| {
                column.clear();
                column.extend(rows.iter().map(|parts| parts[part]));
                b.merge(join, layout.part_type(part), &column)
            });
            let variable = layout.assemble(b, &merged.collect::<SmallVec<[_; 8]>>());
            work += states.len() * layout.part_count() / 4;
            states[0].set(slot, variable);
        }
        (states.swap_remove(0), work)
    }
}

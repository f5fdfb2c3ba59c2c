//! Frames and the variables in them.
//!
//! Scope is dynamic: a name means the variable in the innermost frame that has one. Lookup is by shallow
//! binding. Each name has a slot for its nearest variable and a stack of those that it shadows, so a read is
//! one index, however deep the calls.
//!
//! Invariants: a name's variables, shadowed and then nearest, are in strictly rising frames; and `frames[n]`
//! lists exactly the names that have a variable in frame `n`, so that closing it can undo them.
//!
//! ```text
//!                  nearest[x]      shadowed[x]      frames
//! ld $x, 1         1 in frame 0    []               [x]
//! push_frame       1 in frame 0    []               [x] []
//! decl $x          unassigned, 1   [1 in frame 0]   [x] [x]
//! pop_frame        1 in frame 0    []               [x]
//! ```

use std::borrow::Cow;

use tetra_runtime::Bits;

use super::content::Content;
use crate::program::Name;
use crate::program::semantics::Value;

const GLOBAL: u32 = 0;

#[derive(Clone, Debug)]
struct Variable {
    frame: u32,
    /// Whether the global frame holds this name too, or is this variable's frame.
    has_global: bool,
    content: Content,
}

#[derive(Clone, Debug)]
pub(super) struct Variables {
    nearest: Vec<Option<Variable>>,
    /// For each name, the variables behind the nearest, outermost first.
    shadowed: Vec<Vec<Variable>>,
    /// The names in each frame. Entries past `innermost` are empty, and kept for their capacity.
    frames: Vec<Vec<Name>>,
    innermost: u32,
    count: usize,
}

fn slot(name: Name) -> usize {
    name.as_u32() as usize
}

impl Variables {
    pub fn new(names: usize) -> Self {
        let (nearest, shadowed) = (vec![None; names], vec![Vec::new(); names]);
        Self { nearest, shadowed, frames: vec![Vec::new()], innermost: GLOBAL, count: 0 }
    }

    /// Becomes a copy of `other`, at a cost that follows the variables in use and not the names.
    pub fn copy_from(&mut self, other: &Self) {
        while self.innermost > GLOBAL {
            self.pop_frame();
        }
        self.clear_innermost();
        for (frame, names) in other.frames[..=other.innermost as usize].iter().enumerate() {
            if frame > 0 {
                self.push_frame();
            }
            self.frames[frame].extend(names);
            let is_nearest =
                |&slot: &usize| other.nearest[slot].as_ref().is_some_and(|it| it.frame == frame as u32);
            for slot in names.iter().map(|&name| slot(name)).filter(is_nearest) {
                self.nearest[slot].clone_from(&other.nearest[slot]);
                self.shadowed[slot].clone_from(&other.shadowed[slot]);
            }
        }
        self.count = other.count;
    }

    pub fn innermost(&self) -> u32 {
        self.innermost
    }

    pub fn push_frame(&mut self) {
        self.innermost += 1;
        if self.frames.len() <= self.innermost as usize {
            self.frames.push(Vec::new());
        }
    }

    pub fn pop_frame(&mut self) {
        self.clear_innermost();
        self.innermost -= 1;
    }

    fn clear_innermost(&mut self) {
        for name in self.frames[self.innermost as usize].drain(..) {
            let nearest = &mut self.nearest[slot(name)];
            match &mut self.shadowed[slot(name)] {
                hidden if hidden.is_empty() => *nearest = None,
                hidden => *nearest = hidden.pop(),
            }
            self.count -= 1;
        }
    }

    pub fn exists(&self, name: Name) -> bool {
        self.nearest[slot(name)].is_some()
    }

    /// The nearest variable's content, assigned or not.
    #[inline(always)]
    pub fn get(&self, name: Name) -> Option<&Content> {
        Some(&self.nearest[slot(name)].as_ref()?.content)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, name: Name) -> Option<&mut Content> {
        Some(&mut self.nearest[slot(name)].as_mut()?.content)
    }

    #[inline]
    pub fn read(&self, name: Name) -> Option<Cow<'_, Value<Bits>>> {
        self.get(name)?.value()
    }

    pub fn global(&self, name: Name) -> Option<Cow<'_, Value<Bits>>> {
        self.in_frame(name, GLOBAL)
    }

    /// The value of the variable in that very frame, hidden or not.
    pub fn in_frame(&self, name: Name, frame: u32) -> Option<Cow<'_, Value<Bits>>> {
        let mut all = self.shadowed[slot(name)].iter().chain(&self.nearest[slot(name)]);
        let variable = all.find(|variable| variable.frame >= frame)?;
        variable.content.value().filter(|_| variable.frame == frame)
    }

    /// Where a write from the function whose first frame is `base` lands.
    #[inline(always)]
    pub fn write(&mut self, name: Name, base: u32) -> &mut Content {
        match self.nearest[slot(name)] {
            Some(Variable { frame, has_global, .. }) if frame >= base || has_global => {
                &mut self.nearest[slot(name)].as_mut().expect("just matched").content
            }
            _ => self.declare(name),
        }
    }

    /// Where a write lands if made from the frame `from`, as if those above it were not there.
    pub fn write_from(&mut self, name: Name, base: u32, from: u32) -> &mut Content {
        let (nearest, shadowed) = (&mut self.nearest[slot(name)], &mut self.shadowed[slot(name)]);
        // With the nearest on top of the others, all of them are one sorted list.
        shadowed.extend(nearest.take());
        let mut position = shadowed.partition_point(|variable| variable.frame <= from);
        match position.checked_sub(1).map(|visible| &shadowed[visible]) {
            Some(visible) if visible.frame >= base || visible.has_global => position -= 1,
            _ => {
                shadowed.insert(
                    position,
                    Variable { frame: from, has_global: false, content: Content::default() },
                );
                if from == GLOBAL {
                    shadowed.iter_mut().for_each(|variable| variable.has_global = true);
                }
                self.frames[from as usize].push(name);
                self.count += 1;
            }
        }
        let nearest = nearest.insert(shadowed.pop().expect("one was found or added"));
        &mut shadowed.get_mut(position).unwrap_or(nearest).content
    }

    /// The variable in the innermost frame, which is created if need be.
    #[inline(always)]
    pub fn declare(&mut self, name: Name) -> &mut Content {
        let (frame, nearest) = (self.innermost, &mut self.nearest[slot(name)]);
        let has_global = match nearest {
            Some(variable) if variable.frame == frame => {
                return &mut nearest.as_mut().expect("just matched").content;
            }
            Some(variable) => variable.has_global,
            None => frame == GLOBAL,
        };
        if nearest.is_some() {
            self.shadowed[slot(name)].extend(nearest.take());
        }
        self.frames[frame as usize].push(name);
        self.count += 1;
        &mut nearest.insert(Variable { frame, has_global, content: Content::default() }).content
    }

    pub fn remove_from_innermost(&mut self, name: Name) {
        if self.nearest[slot(name)].as_ref().is_some_and(|variable| variable.frame == self.innermost) {
            self.nearest[slot(name)] = self.shadowed[slot(name)].pop();
            self.frames[self.innermost as usize].retain(|&other| other != name);
            self.count -= 1;
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn values(&self) -> impl Iterator<Item = Cow<'_, Value<Bits>>> {
        self.nearest
            .iter()
            .flatten()
            .chain(self.shadowed.iter().flatten())
            .filter_map(|variable| variable.content.value())
    }

    pub fn visible(&self) -> impl Iterator<Item = Name> {
        (0..self.nearest.len() as u32).map(Name::from_u32).filter(|&name| self.exists(name))
    }
}

//! What is known of the variables at one point, and how an instruction changes that.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tetra_runtime::Bits;

use super::body::Proof;
use super::partial::{Partial, Shape};
use crate::program::semantics::{Kind, Selection, Semantics, reads_target, replaces_target};
use crate::program::{Instruction, Name, Opcode, Operand, Part, Place};

/// Following a longer vector or string would cost more than it gains.
const LONGEST_FOLLOWED: usize = 256;

/// What a read of a name finds.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Fact {
    /// The read cannot fail.
    pub assigned: bool,
    /// Its value, if it does not.
    pub shape: Option<Rc<Shape>>,
}

impl Fact {
    pub fn holding(shape: Option<Shape>) -> Self {
        let is_short =
            |shape: &Shape| shape.text.as_ref().map_or(shape.len(), |text| text.len()) <= LONGEST_FOLLOWED;
        Self { assigned: true, shape: shape.filter(is_short).map(Rc::new) }
    }

    /// Keeps what also holds of `other`, and says whether anything was lost.
    pub fn widen(&mut self, other: &Self) -> bool {
        let shape =
            self.shape.as_ref().zip(other.shape.as_ref()).and_then(|(a, b)| {
                if Rc::ptr_eq(a, b) { Some(Rc::clone(a)) } else { a.either(b).map(Rc::new) }
            });
        let wider = Self { assigned: self.assigned && other.assigned, shape };
        let same_shape = self.shape.as_ref().map(Rc::as_ptr) == wider.shape.as_ref().map(Rc::as_ptr);
        let changed = self.assigned != wider.assigned || !same_shape && self.shape != wider.shape;
        if changed {
            *self = wider;
        }
        changed
    }
}

#[derive(Clone)]
pub(super) struct Facts {
    /// Nothing is known of the names that are missing.
    pub names: FxHashMap<Name, Fact>,
    pub ieee: bool,
}

/// What an instruction does, as far as that is known.
#[derive(Default)]
pub(super) struct Outcome {
    pub proof: Proof,
    /// What it gives its target, returns, pushes or prints.
    pub result: Option<Shape>,
    /// Whether its conditional jump is taken.
    pub taken: Option<bool>,
}

type Context<'a> = Semantics<'a, Partial>;

impl Facts {
    pub fn get(&self, name: Name) -> Fact {
        self.names.get(&name).cloned().unwrap_or_default()
    }

    fn shape(&self, name: Name) -> Option<&Shape> {
        self.names.get(&name)?.shape.as_deref()
    }

    /// Runs `work`, and says whether it is sure to pass every check.
    fn attempt<T>(&self, work: impl FnOnce(&Context) -> Option<T>) -> (Option<T>, bool) {
        let m = Partial::default();
        let result = work(&Semantics {
            m: &m,
            ieee: self.ieee,
            samplers: &[Default::default(); crate::program::CHANNELS],
        });
        let passes = result.is_some() && !m.may_fail.get();
        (result, passes)
    }

    fn selection(&self, place: Place, semantics: &Context) -> Option<Selection<Option<Bits>>> {
        let index = place.index_variable().and_then(|name| self.shape(name));
        semantics.selection(place.part, self.shape(place.name)?.len(), index).ok()
    }

    fn read(&self, operand: &Operand, semantics: &Context) -> Option<Shape> {
        match *operand {
            Operand::Literal(ref literal) => Some(Shape::literal(semantics.m, literal)),
            Operand::Place(Place { name, part: Part::All }) => self.shape(name).cloned(),
            Operand::Place(place) => {
                Some(semantics.extract(self.shape(place.name)?, self.selection(place, semantics)?))
            }
        }
    }

    pub fn value(&self, operand: &Operand) -> Option<Shape> {
        self.attempt(|semantics| self.read(operand, semantics)).0
    }

    /// The first element that a place's index picks.
    pub fn start(&self, place: Place) -> Option<u32> {
        match self.attempt(|semantics| self.selection(place, semantics)).0? {
            Selection::Range { start, .. } => Some(start? as u32),
            Selection::Swizzle { .. } => None,
        }
    }

    /// What an instruction would do. For a write to elements, also the whole vector afterwards.
    pub fn predict(&self, instruction: &Instruction) -> (Outcome, Option<Shape>) {
        let (opcode, target) = (instruction.opcode, instruction.target);
        let (mut outcome, mut vector, mut replaces) =
            (Outcome::default(), None, replaces_target(instruction));
        let (_, passes) = self.attempt(|semantics| {
            let sources = instruction.sources.iter().map(|source| self.read(source, semantics));
            let sources = sources.collect::<Option<Vec<_>>>()?;
            if opcode.is_conditional_jump() {
                outcome.taken = semantics.condition(opcode, &sources).ok()?.map(|taken| taken != 0);
            } else if let Some(target) = target {
                let updates = reads_target(opcode, &sources);
                let old = if updates { Some(self.read(&target.into(), semantics)?) } else { None };
                replaces = !updates && target.part == Part::All;
                let result = outcome.result.insert(result_of(opcode, old, &sources, semantics)?);
                if target.part != Part::All {
                    let mut whole = self.shape(target.name)?.clone();
                    semantics.insert(&mut whole, self.selection(target, semantics)?, result).ok()?;
                    vector = Some(whole);
                }
            } else if !sources.is_empty() {
                outcome.result = Some(Shape::join(semantics.m, &sources).ok()?);
            }
            Some(())
        });

        let only_moves = matches!(opcode, Opcode::Ld | Opcode::Ldc | Opcode::Push | Opcode::Echo)
            && instruction.sources.len() == 1
            && instruction.places().all(|place| place.part == Part::All);
        let assigned = instruction.names().skip(replaces.into()).all(|name| self.get(name).assigned);
        let always_fallible =
            matches!(opcode, Opcode::Pop | Opcode::ReadInt | Opcode::ReadFloat | Opcode::Fail | Opcode::Decl);
        outcome.proof.infallible = (passes || only_moves) && assigned && !always_fallible;
        outcome.proof.replaces_target = outcome.proof.infallible && replaces;
        outcome.proof.scalar = outcome.result.as_ref().is_some_and(|result| result.len() == 1);
        (outcome, vector)
    }

    /// Moves past an instruction that did not fail. Calls are left to the caller.
    pub fn advance(&mut self, instruction: &Instruction) -> Outcome {
        match instruction.opcode {
            Opcode::Decl => instruction.names().for_each(|name| _ = self.names.remove(&name)),
            Opcode::PopFrame => self.names.clear(),
            _ => {
                let (outcome, vector) = self.predict(instruction);
                for name in instruction.names().skip(instruction.target.is_some().into()) {
                    self.names.entry(name).or_default().assigned = true;
                }
                if let Some(target) = instruction.target {
                    let mut fact =
                        Fact::holding(if target.part == Part::All { outcome.result.clone() } else { vector });
                    // A variable of the function's own may hide the one that `ldc` writes.
                    if instruction.opcode == Opcode::Ldc {
                        fact.widen(&self.get(target.name));
                    }
                    self.names.insert(target.name, fact);
                }
                return outcome;
            }
        }
        Outcome::default()
    }
}

fn result_of(opcode: Opcode, old: Option<Shape>, sources: &[Shape], semantics: &Context) -> Option<Shape> {
    use Opcode::*;
    match opcode {
        Pop => None,
        Depth | ReadFloat => Some(Shape::unknown(Kind::Float, 1)),
        ReadInt => Some(Shape::unknown(Kind::Int, 1)),
        // The samplers are not chosen until the program is run.
        Texture | TextureLod | TextureGrad | Texel | TextureSize => {
            semantics.evaluate(opcode, old, sources).ok().map(|texel| Shape::unknown(texel.kind, texel.len()))
        }
        _ => semantics.evaluate(opcode, old, sources).ok(),
    }
}

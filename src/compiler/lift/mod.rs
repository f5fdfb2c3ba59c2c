//! Lifting: takes a unit and gives its IR, or the reason that it is dynamic.
//!
//! Tetra finds a variable by searching open frames for its name, at run time. Lifting does those
//! searches at compile time, by abstract interpretation: it runs the code with calls inlined, on a
//! [`State`](state::State) that has real frames, names and shapes, but IR values in place of numbers.
//!
//! ```text
//! ld $a, $fragCoord       frame 0: a = (v0, v1)                        v0 = pixel 0, v1 = pixel 1
//! push_frame
//! mul $b, $a.x            frame 0: a = (v0, v1)   frame 1: b = (v2)    v2 = mul ..., v0
//! pop_frame               frame 0: a = (v0, v1)
//! ```
//!
//! - A block is lifted once all the paths into it have been, and their states are then merged. Values
//!   that differ become parameters of a label, or selects.
//! - Only numbers may differ between paths. A shape or a binding that differs is marked as a conflict,
//!   which is harmless until it is read. Then it is an [`Obstacle`], and the program falls back.
//! - So no frame, name or vector is left in the IR.

mod blocks;
mod instruction;
mod loops;
mod obstacle;
mod recursion;
mod scope;
mod state;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tetra_runtime::Arithmetic;

use self::blocks::Activation;
use self::obstacle::{Cause, Obstacle};
use self::state::{Abstract, GLOBAL, State};
use crate::compiler::ir::{self, Builder, Function, Statement, Type};
use crate::program::Name;
use crate::program::diagnostic::Error;
use crate::program::flow::Flow;
use crate::program::link::Unit;
use crate::program::semantics::{Kind, Semantics, pack_colour};

/// The most instructions and values that lifting may go through, retries included.
const MOST_WORK: u64 = 6_000_000;

pub(crate) struct Lifted {
    pub function: Function,
    pub sites: Vec<HostSite>,
}

/// A print or a read.
#[derive(Clone, Debug)]
pub(crate) struct HostSite {
    pub instruction: usize,
    pub function: String,
    /// What is printed. Its mark and elements are the statement's arguments, in that order.
    pub value: Option<crate::program::semantics::Value<ir::Value>>,
}

/// What one attempt found out that makes another necessary, or quicker.
#[derive(Default)]
struct Knowledge {
    /// Names whose long vectors are written through a run-time index, and so live in memory.
    in_memory: FxHashSet<Name>,
    recursion: recursion::Summaries,
    flows: FxHashMap<usize, Rc<Flow>>,
    /// Whether the attempt learnt something that it had already assumed otherwise.
    is_stale: bool,
    /// Whether to analyse each copy of a loop afresh, with no guess at what it changes.
    is_careful: bool,
    work: u64,
}

struct Lifter<'a> {
    unit: &'a Unit,
    builder: &'a Builder,
    semantics: Semantics<'a, Builder>,
    known: &'a mut Knowledge,
    /// The entry of each function being inlined.
    inlining: Vec<usize>,
    nesting: usize,
    /// Whether the block being lifted has other copies, whose lanes would not meet this one's.
    is_in_copy: bool,
    loop_hints: FxHashMap<usize, loops::Hint>,
    /// Whether a loop may have been taken to change more than it does.
    has_guessed: bool,
    arrays: FxHashMap<(usize, Name, usize), ir::Array>,
    routines: recursion::Routines,
    /// The jumps to the end of a pixel, each with its colour and whether it was discarded.
    end: ir::Label,
    endings: Vec<(ir::Edge, [ir::Value; 5])>,
    sites: Vec<HostSite>,
    /// See [`Function::origins`].
    origins: Option<Vec<(usize, ir::Value)>>,
}

pub(crate) fn lift(unit: &Unit, record_origins: bool) -> Result<Lifted, Error> {
    let mut known = Knowledge::default();
    loop {
        let builder = Builder::new(unit.is_shader);
        let mut lifter = Lifter {
            unit,
            builder: &builder,
            semantics: Semantics { m: &builder, ieee: unit.code.ieee, samplers: &unit.samplers },
            known: &mut known,
            inlining: Vec::new(),
            nesting: 0,
            is_in_copy: false,
            loop_hints: FxHashMap::default(),
            has_guessed: false,
            arrays: FxHashMap::default(),
            routines: Default::default(),
            end: builder.label(),
            endings: Vec::new(),
            sites: Vec::new(),
            origins: record_origins.then(Vec::new),
        };
        let outcome = lifter.program();
        let Lifter { sites, origins, has_guessed, .. } = lifter;
        known.work += builder.work();
        match (outcome, std::mem::take(&mut known.is_stale)) {
            (Ok(routines), false) => {
                return Ok(Lifted { function: builder.finish(routines, origins.unwrap_or_default()), sites });
            }
            (Err(obstacle), _) if obstacle.cause == Cause::TooLarge => return Err(obstacle.describe(unit)),
            (_, true) => {}
            (Err(_), _) if !known.is_careful && has_guessed => known.is_careful = true,
            (Err(obstacle), _) => return Err(obstacle.describe(unit)),
        }
    }
}

impl Lifter<'_> {
    /// Lifts the root code, and returns the routines that it calls.
    fn program(&mut self) -> Result<Vec<Statement>, Obstacle> {
        let (unit, b) = (self.unit, self.builder);
        let mut state = State::new(1);
        for (name, value) in &unit.constants {
            let of = state::element_type(value.kind);
            let elements = value.elements.iter().map(|&bits| b.constant(of, bits)).collect();
            let value = Abstract {
                kind: value.kind,
                whole: b.truth(value.whole != 0),
                elements,
                text: value.text.clone(),
            };
            self.store(&mut state, (GLOBAL, *name), value, 0)?;
        }
        for live in &unit.live {
            let elements = live.slots.clone().map(|slot| b.input(false, slot)).collect();
            let whole =
                live.whole.map_or(b.truth(false), |slot| b.not(b.int_eq(b.input(false, slot), b.int(0))));
            self.store(
                &mut state,
                (GLOBAL, live.name),
                Abstract::new(b, live.value.kind, elements).marked(whole),
                0,
            )?;
        }
        for &(name, builtin) in &unit.builtins {
            let elements = builtin.slots().map(|slot| b.input(builtin.is_per_pixel(), slot)).collect();
            self.store(
                &mut state,
                (GLOBAL, name),
                Abstract::new(b, Kind::Float, elements).marked(b.truth(builtin.is_whole())),
                0,
            )?;
        }
        let mut root = Activation::new(self.flow(0)?, GLOBAL, None);
        self.function(&mut root, state)?;
        self.output();
        self.lift_routines()
    }

    fn output(&mut self) {
        let b = self.builder;
        if self.endings.is_empty() {
            return;
        }
        let mut join = b.join(self.endings.iter().map(|&(edge, _)| edge).collect());
        let [colour @ .., discarded]: [_; 5] = std::array::from_fn(|i| {
            let values: Vec<_> = self.endings.iter().map(|(_, values)| Some(values[i])).collect();
            b.merge(&mut join, Type::Float, &values)
        });
        b.push(Statement::Output(colour.into_iter().chain([pack_colour(b, colour), discarded]).collect()));
    }

    fn flow(&mut self, entry: usize) -> Result<Rc<Flow>, Obstacle> {
        let unit = self.unit;
        let flow = self
            .known
            .flows
            .entry(entry)
            .or_insert_with(|| Rc::new(Flow::new(&unit.code, &unit.block_starts, entry)));
        self.known.work += flow.blocks.len() as u64;
        match flow.irreducible {
            Some(jump) => Err(Cause::JumpIntoLoop.at(jump)),
            None => Ok(Rc::clone(flow)),
        }
    }

    fn afford(&mut self, work: usize) -> Result<(), Cause> {
        self.known.work += work as u64;
        let spent = self.known.work + self.builder.work();
        if spent > MOST_WORK { Err(Cause::TooLarge) } else { Ok(()) }
    }

    fn charge(&mut self, work: usize, instruction: usize) -> Result<(), Obstacle> {
        self.afford(work).map_err(|cause| cause.at(instruction))
    }

    fn refuse_long(&self, kind: Kind) -> Result<(), Cause> {
        if kind == Kind::Long && self.unit.is_shader { Err(Cause::LongInShader) } else { Ok(()) }
    }
}

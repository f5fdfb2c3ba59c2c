//! Where the pixels of a quad wait for each other, and which of two such points comes first.
//!
//! A pixel waits before each instruction that looks at its neighbours, and at the end of each iteration of a
//! loop. That keeps a quad together just as the lanes of compiled code are.
//!
//! Points are ordered by their function's [`Flow`], in which every edge but a loop's back edge goes forward and
//! a loop's blocks are consecutive. An iteration ends after the loop's last block and before the next. So those
//! who go round again wait for all that are still in the body, and those who have left wait for them:
//!
//! ```text
//! block 1   head: jmp_ge $i, $n, done
//! block 2         dfdx $a, $v             first
//!                 jmp head                second: the end of the iteration
//! block 3   done: dfdx $b, $v             third
//! ```

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::machine::Context;
use super::thread::Call;
use super::{Host, Interpreter, Pause, Stop, Thread};
use crate::program::flow::Flow;
use crate::program::link::Unit;
use crate::program::semantics::may_need_neighbours;

/// Meeting takes time for each open call. This many count as a step, so that recursion cannot outlast a budget.
const CALLS_PER_STEP: usize = 32;

/// A point in one function. Earlier points sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point(u32, u32);

impl Point {
    fn instruction(block: u32, index: usize) -> Self {
        Self(2 * block + 1, index as u32)
    }

    /// Of loops that end together, the inner one has the later head and comes first.
    fn end_of_iteration(head: Position) -> Self {
        Self(2 * head.loop_end, u32::MAX - head.block)
    }
}

/// Where a pixel waits.
#[derive(Clone, Debug, Default)]
pub(super) struct Rendezvous {
    /// The site of each open call, then the point itself. Empty, and so earliest, if it waits for nobody.
    pub path: Vec<Point>,
    /// Whether its next instruction looks at its neighbours.
    pub needs_neighbours: bool,
}

impl Rendezvous {
    pub fn clear(&mut self) {
        self.path.clear();
        self.needs_neighbours = false;
    }
}

/// Where an instruction stands in its function's [`Flow`].
#[derive(Clone, Copy, Debug)]
struct Position {
    block: u32,
    /// On the first instruction of a loop, the block after its last. Otherwise 0.
    loop_end: u32,
}

/// By instruction. It is sparse because functions may share instructions.
type Layout = FxHashMap<usize, Position>;

/// The layout of the function that starts at each instruction, worked out when first needed.
#[derive(Debug)]
pub(super) struct Layouts(Vec<OnceLock<Box<Layout>>>);

impl Layouts {
    pub fn new(unit: &Unit) -> Self {
        let entries = if unit.uses_quads { unit.code.instructions.len() + 1 } else { 0 };
        Self(vec![OnceLock::new(); entries])
    }

    /// The layout of the function that `call` entered, or of the root code.
    fn of(&self, unit: &Unit, call: Option<&Call>) -> &Layout {
        let label = call.and_then(|call| unit.code.instructions[call.site].label);
        let entry = label.map_or(0, |label| unit.code.destination(label));
        self.0[entry].get_or_init(|| {
            let mut layout = Layout::default();
            for (number, block) in (0..).zip(Flow::new(&unit.code, &unit.block_starts, entry).blocks) {
                let (first, loop_end) = (block.instructions.start, block.loop_end.unwrap_or(0) as u32);
                layout
                    .extend(block.instructions.map(|index| (index, Position { block: number, loop_end: 0 })));
                layout.insert(first, Position { block: number, loop_end });
            }
            Box::new(layout)
        })
    }
}

impl Interpreter {
    /// Runs a pixel to its next meeting point, or for about `steps` steps, and says where in `rendezvous`.
    pub(super) fn run_to_meeting(
        &self,
        thread: &mut Thread,
        rendezvous: &mut Rendezvous,
        semantics: &Context,
        steps: u64,
        host: &mut dyn Host,
    ) -> Result<Pause, Stop> {
        let unit = &*self.unit;
        let (last_step, mut has_met) = (thread.steps + steps, rendezvous.needs_neighbours);
        rendezvous.clear();
        let point = loop {
            let (from, depth) = (thread.next, thread.calls.len());
            let instruction = unit.code.instructions.get(from);
            if !has_met && instruction.is_some_and(|next| may_need_neighbours(next.opcode, &unit.samplers)) {
                rendezvous.needs_neighbours = true;
                break Point::instruction(self.layouts.of(unit, thread.calls.last())[&from].block, from);
            } else if thread.steps > last_step {
                return Ok(Pause::TurnOver);
            } else if let Some(pause) = self.advance(thread, semantics, last_step, host)? {
                return Ok(pause);
            }
            has_met = false;
            if unit.block_starts[thread.next] && thread.calls.len() <= depth {
                let layout = self.layouts.of(unit, thread.calls.last());
                let entered = layout[&thread.next];
                // After a return, the block that was left is the call's.
                let left = if thread.calls.len() < depth { thread.next - 1 } else { from };
                if entered.loop_end > 0 && (entered.block..entered.loop_end).contains(&layout[&left].block) {
                    break Point::end_of_iteration(entered);
                }
            }
        };
        thread.spend((thread.calls.len() / CALLS_PER_STEP) as u64, unit)?;
        let mut caller = None;
        for call in &thread.calls {
            rendezvous
                .path
                .push(Point::instruction(self.layouts.of(unit, caller)[&call.site].block, call.site));
            caller = Some(call);
        }
        rendezvous.path.push(point);
        Ok(Pause::TurnOver)
    }
}

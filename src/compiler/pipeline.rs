//! The stages between a unit and a back end. An error is the cause of a fallback.
//!
//! ```text
//! unit ─ lift ─ IR ─ passes ─ schedule ─ lower ─ lane code ─ passes ─ back end
//! ```

use tetra_runtime::texture::Format;

use super::ir::Function;
use super::lanes::{self, Instruction, Kernel, Shape, lower_main, lower_per_frame};
use super::lift::{HostSite, Lifted, lift};
use super::passes;
use super::schedule::{Hoisting, Schedule};
use super::target::Target;
use super::trace::Trace;
use crate::program::diagnostic::Error;
use crate::program::link::Unit;

/// Enough for the deepest nesting that the stages accept. Only the pages in use take memory.
const COMPILER_STACK: usize = 64 << 20;

/// About what compiling a large shader takes.
const USUAL_HEAP: usize = 4 << 20;

/// How deeply blocks may nest. Several stages recurse, or walk from a statement up to the root.
const DEEPEST_NESTING: u32 = 3000;

/// The most memory that one thread's arrays may take, in words.
const LARGEST_WORKSPACE: usize = 1 << 26;

/// Register allocation takes more than linear time in what one label receives.
const MOST_PARAMETERS: usize = 4096;

/// The stages that give IR or lane code, in order.
pub(super) fn stage_names() -> Vec<&'static str> {
    let (on_ir, on_lanes) = (passes::ALL.iter().map(|pass| pass.0), lanes::PASSES.iter().map(|pass| pass.0));
    ["lift"].into_iter().chain(on_ir).chain(["lower"]).chain(on_lanes).collect()
}

/// Everything that makes, walks or drops IR must run inside this.
pub(super) fn on_large_stack<T>(run: impl FnOnce() -> T) -> T {
    // glibc grows a thread's heap by a system call for every page. Freeing a large block stops it from mapping
    // the next one apart, and that one grows the heap in one step. No page is touched.
    (0..2).for_each(|_| drop(std::hint::black_box(Vec::<u8>::with_capacity(USUAL_HEAP))));
    stacker::grow(COMPILER_STACK, run)
}

fn too_deep(unit: &Unit) -> Error {
    unit.fallback(0, "branches are nested too deeply to compile")
}

pub(super) fn lifted(unit: &Unit, record_origins: bool, trace: &mut Trace) -> Result<Lifted, Error> {
    let lifted = trace.time("lift", || lift(unit, record_origins))?;
    if !lifted.function.nests_within(DEEPEST_NESTING) {
        return Err(too_deep(unit));
    }
    trace.observe("lift", &lifted.function);
    Ok(lifted)
}

pub(super) fn optimised(mut function: Function, trace: &mut Trace) -> Function {
    for &(name, pass) in passes::ALL {
        if let Some(rewritten) = trace.time(name, || pass(&function)) {
            function = rewritten;
        }
        trace.observe(name, &function);
    }
    function
}

pub(super) fn scheduled<'a>(
    unit: &Unit,
    function: &'a Function,
    hoisting: Hoisting,
    trace: &mut Trace,
) -> Result<Schedule<'a>, Error> {
    trace.time("schedule", || Schedule::new(function, hoisting)).ok_or_else(|| too_deep(unit))
}

fn lowered(
    unit: &Unit,
    target: &Target,
    trace: &mut Trace,
    lower: impl FnOnce() -> Kernel,
) -> Result<Kernel, Error> {
    let mut kernel = trace.time("lower", lower);
    if kernel.workspace_words > LARGEST_WORKSPACE {
        return Err(unit.fallback(0, "the vectors written by index take too much memory"));
    }
    trace.observe("lower", &kernel);
    for &(name, pass) in lanes::PASSES {
        trace.time(name, || pass(&mut kernel, target));
        trace.observe(name, &kernel);
    }
    let cause = if kernel.labels.values().any(|label| label.parameters.len() > MOST_PARAMETERS) {
        "a loop or a branch changes too many numbers to compile"
    } else if kernel.bodies_mut().map(|body| body.len()).sum::<usize>() > target.most_instructions {
        "the program is too large for Cranelift with its calls inlined"
    } else {
        return Ok(kernel);
    };
    Err(unit.fallback(0, cause))
}

pub(super) fn lower_program(unit: &Unit, trace: &mut Trace) -> Result<(Kernel, Vec<HostSite>), Error> {
    on_large_stack(|| {
        let Lifted { function, sites } = lifted(unit, false, trace)?;
        let (function, target) = (optimised(function, trace), &Target::SCALAR);
        let schedule = scheduled(unit, &function, Hoisting::None, trace)?;
        let mut kernel =
            lowered(unit, target, trace, || lower_main(&schedule, target, Shape::single(target)))?;
        if unit.max_steps == u64::MAX {
            for body in kernel.bodies_mut() {
                body.retain(|instruction| !matches!(instruction, Instruction::Fuel(_)));
            }
        }
        Ok((kernel, sites))
    })
}

/// The per-frame and the per-pixel kernel.
pub(super) fn lower_shader(
    unit: &Unit,
    target: &Target,
    hoisting: Hoisting,
    trace: &mut Trace,
) -> Result<[Kernel; 2], Error> {
    on_large_stack(|| {
        let function = optimised(lifted(unit, false, trace)?.function, trace);
        let schedule = scheduled(unit, &function, hoisting, trace)?;
        let per_frame = lowered(unit, target, trace, || lower_per_frame(&schedule, target))?;
        let shape = Shape::choose(&schedule, target);
        let buffers = std::array::from_fn(|number| {
            unit.samplers.get(number).is_some_and(|sampler| sampler.format == Format::Floats)
        });
        let per_pixel =
            lowered(unit, target, trace, || Kernel { buffers, ..lower_main(&schedule, target, shape) })?;
        Ok([per_frame, per_pixel])
    })
}

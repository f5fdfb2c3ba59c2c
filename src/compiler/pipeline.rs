//! The stages between a unit and a back end. An error is the cause of a fallback.

use tetra_runtime::texture::Format;

use crate::compiler::back::Backend;
use crate::compiler::lanes::{Code, Instruction, Width, lower_main, lower_per_frame};
use crate::compiler::lift::{HostSite, Lifted, lift};
use crate::compiler::schedule::{Hoisting, Schedule};
use crate::program::diagnostic::Error;
use crate::program::link::Unit;

/// Enough for the deepest nesting that the stages accept. Only the pages in use take memory.
const COMPILER_STACK: usize = 64 << 20;

/// The most memory that one thread's arrays may take, in words.
const LARGEST_WORKSPACE: usize = 1 << 26;

/// Register allocation takes more than linear time in what one label receives.
const MOST_PARAMETERS: usize = 4096;

/// Lifts and schedules a unit, and hands the result to `next`.
pub(crate) fn scheduled<T>(
    unit: &Unit,
    hoisting: Hoisting,
    record_uses: bool,
    next: impl FnOnce(&Lifted, &Schedule) -> T,
) -> Result<T, Error> {
    stacker::grow(COMPILER_STACK, || {
        let lifted = lift(unit, record_uses)?;
        let too_deep = || unit.fallback(0, "branches are nested too deeply to compile");
        Ok(next(&lifted, &Schedule::new(&lifted.function, hoisting).ok_or_else(too_deep)?))
    })
}

fn check_size(unit: &Unit, code: &Code, backend: Backend) -> Result<(), Error> {
    let routines = code.routines.iter().map(|routine| routine.instructions.len());
    let cause = if code.workspace_words > LARGEST_WORKSPACE {
        "the vectors written by index take too much memory"
    } else if code.targets.values().any(|parameters| parameters.len() > MOST_PARAMETERS) {
        "a loop or a branch changes too many numbers to compile"
    } else if code.instructions.len() + routines.sum::<usize>() > backend.most_instructions() {
        "the program is too large for Cranelift with its calls inlined"
    } else {
        return Ok(());
    };
    Err(unit.fallback(0, cause))
}

pub(crate) fn lower_program(unit: &Unit) -> Result<(Code, Vec<HostSite>), Error> {
    let lower = |lifted: &Lifted, schedule: &Schedule| {
        (lower_main(schedule, Width { lanes: 1, interleave: 1 }), lifted.sites.clone())
    };
    let (mut code, sites) = scheduled(unit, Hoisting::None, false, lower)?;
    if unit.max_steps == u64::MAX {
        for instructions in
            code.routines.iter_mut().map(|routine| &mut routine.instructions).chain([&mut code.instructions])
        {
            instructions.retain(|instruction| !matches!(instruction, Instruction::Spend(_)));
        }
    }
    check_size(unit, &code, Backend::Cranelift)?;
    Ok((code, sites))
}

/// The per-frame and the per-pixel code.
pub(crate) fn lower_shader(unit: &Unit, backend: Backend, hoisting: Hoisting) -> Result<[Code; 2], Error> {
    let mut codes = scheduled(unit, hoisting, false, |_, schedule| {
        [
            lower_per_frame(schedule, backend.lanes()),
            lower_main(schedule, backend.width(schedule.main.values.len(), schedule.divergent_jumps())),
        ]
    })?;
    codes[1].buffers = unit.samplers.map(|sampler| sampler.format == Format::Floats);
    codes.iter().try_for_each(|code| check_size(unit, code, backend))?;
    Ok(codes)
}

//! Uniforms that are read from the frame's inputs, and so can change with no compiling.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use tetra_runtime::Bits;

use super::{FRAME_INPUTS, Unit};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::semantics::Value;
use crate::program::{Literal, Name, Program, SET_FLAG, UniformKind};

/// The numbers of uniforms, by the user's names for them.
pub(crate) type UniformValues = BTreeMap<String, Vec<f64>>;

/// The most numbers that a uniform can have and still change.
const LONGEST: usize = 4096;

/// The IR numbers a frame's inputs with 16 bits.
const MOST_INPUTS: usize = 1 << 15;

#[derive(Debug)]
pub(crate) struct LiveUniform {
    pub name: Name,
    /// What it is in a frame that does not set it.
    pub value: Value<Bits>,
    /// Where the bits of its numbers stand in the frame's inputs.
    pub slots: Range<usize>,
    /// Where its whole mark stands, if it can have one. That is set if it is not zero.
    pub whole: Option<usize>,
}

impl Unit {
    /// Makes inputs of the uniforms, which are constants until then.
    pub fn make_uniforms_live(&mut self) -> Result<(), Error> {
        let declared = FxHashMap::from_iter(self.code.uniforms.iter().map(|it| (it.name, it)));
        let can_change = |(name, value): &mut (Name, Value<Bits>)| {
            declared.get(name).is_some_and(|it| it.kind().is_some()) && value.len() <= LONGEST
        };
        let mut next = FRAME_INPUTS;
        for (name, value) in self.constants.extract_if(.., can_change) {
            let slots = next..next + value.len();
            let is_whole = matches!(declared[&name].default[..], [Literal::Whole(_)]);
            next = slots.end + usize::from(is_whole);
            self.live.push(LiveUniform { name, value, whole: is_whole.then_some(slots.end), slots });
        }
        if next > MOST_INPUTS {
            let message = format!(
                "the uniforms cannot change, since they have more than {} numbers",
                MOST_INPUTS - FRAME_INPUTS
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(())
    }

    /// The frame's inputs after the built-in ones. `given` has passed [`check_values`].
    pub fn live_inputs(&self, given: &UniformValues) -> Vec<f32> {
        let mut changed = FxHashMap::default();
        for (name, numbers) in given {
            let Some(uniform) = self.code.find_uniform(name) else { continue };
            let bits = numbers.iter().filter_map(|&number| uniform.kind()?.bits(number));
            changed.insert(uniform.name, (Vec::from_iter(bits), numbers[0].fract() == 0.0));
            if let Some(flag) =
                self.code.find_uniform(&format!("{SET_FLAG}{name}")).filter(|it| it.default.len() == 1)
            {
                changed
                    .insert(flag.name, (Vec::from_iter(flag.kind().and_then(|kind| kind.bits(1.0))), true));
            }
        }
        let mut inputs = Vec::new();
        for LiveUniform { name, value, whole, .. } in &self.live {
            let unchanged = || (value.elements.iter().map(|&bits| bits as u32).collect(), value.whole != 0);
            let (bits, is_whole) = changed.remove(name).unwrap_or_else(unchanged);
            inputs.extend(bits.into_iter().map(f32::from_bits));
            inputs.extend(whole.map(|_| f32::from(is_whole)));
        }
        inputs
    }

    /// A uniform's first number in a frame.
    pub fn uniform_number(&self, name: &str, given: &UniformValues) -> Option<f64> {
        let uniform = self.code.find_uniform(name)?;
        let kind = uniform.kind()?;
        if let Some(numbers) = given.get(name) {
            return Some(kind.number(kind.bits(numbers[0])?));
        }
        let constants = self.constants.iter().map(|(name, value)| (*name, value));
        let mut values = constants.chain(self.live.iter().map(|live| (live.name, &live.value)));
        values
            .find(|(known, _)| *known == uniform.name)
            .map(|(_, value)| kind.number(value.elements[0] as u32))
    }
}

/// Refuses a value that names no uniform, or does not fit one.
pub(crate) fn check_values<'a>(
    program: &Program,
    values: impl IntoIterator<Item = (&'a String, &'a Vec<f64>)>,
) -> Result<(), Error> {
    for (name, numbers) in values {
        let refusal = |cause: String| Error::new(ErrorKind::Usage, format!("cannot set `{name}`: {cause}"));
        let mut uniforms = program.passes.iter().filter_map(|pass| pass.code.find_uniform(name)).peekable();
        if uniforms.peek().is_none() {
            let known = program.uniforms();
            let error = refusal("the program has no such uniform".into());
            return Err(error.suggesting(name, known.iter().map(|uniform| uniform.name.as_str())));
        }
        for uniform in uniforms {
            let length = uniform.default.len();
            let Some(kind) = uniform.kind().filter(|_| length <= LONGEST) else {
                return Err(refusal(format!("only a uniform of up to {LONGEST} 32-bit numbers can change")));
            };
            if numbers.len() != length {
                let noun = if length == 1 { "number" } else { "numbers" };
                return Err(refusal(format!("it takes {length} {noun}, not {}", numbers.len())));
            } else if let Some(number) = numbers.iter().find(|&&number| kind.bits(number).is_none()) {
                let kind = if kind == UniformKind::Int { "an int" } else { "a uint" };
                return Err(refusal(format!("{number} does not fit in {kind}")));
            }
        }
    }
    Ok(())
}

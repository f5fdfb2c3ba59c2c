//! Runs a sample, and tells whether two runs did the same.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tetra::{Backend, Console, Engine, Error, Frame, LoadOptions, Options, Pool, Program, Renderer, Runner};

use super::backends::testable_backends;
use super::{Sample, Usage};

/// Far more than a generated program takes. Shrinking can make one endless.
const MOST_STEPS: u64 = 100_000;

thread_local! {
    /// Starting a thread takes longer than drawing a small sample.
    static POOL: Pool = Pool::new(Some(1)).unwrap();
}

/// All that can be seen of a run, or of a render's frames.
#[derive(Default)]
pub struct Outcome {
    printed: String,
    /// With every NaN made the same.
    float_bits: Vec<u32>,
    bytes: Vec<u8>,
    errors: Vec<Error>,
    fallback: Option<Error>,
}

impl Outcome {
    /// Where a budget runs out is the one thing in which engines may differ.
    pub fn ran_out_of_steps(&self) -> bool {
        self.errors.iter().any(|error| error.message().starts_with("still running"))
    }

    /// The first difference in what was printed or drawn, and then in the errors as `shown`.
    pub fn difference(&self, other: &Self, shown: fn(&Error) -> String) -> Option<String> {
        fn first<T: PartialEq + std::fmt::Debug>(what: &str, a: Vec<T>, b: Vec<T>) -> Option<String> {
            let index = (0..a.len().max(b.len())).find(|&index| a.get(index) != b.get(index))?;
            Some(format!("{what} {index}: expected {:x?}, found {:x?}", a.get(index), b.get(index)))
        }
        let [a, b] = [self, other];
        let errors = |outcome: &Self| Vec::from_iter(outcome.errors.iter().map(shown));
        first("printed line", a.printed.lines().collect(), b.printed.lines().collect())
            .or_else(|| first("error", errors(a), errors(b)))
            .or_else(|| {
                first("float pixel", a.float_bits.chunks(4).collect(), b.float_bits.chunks(4).collect())
            })
            .or_else(|| first("byte pixel", a.bytes.chunks(4).collect(), b.bytes.chunks(4).collect()))
    }

    /// Whether it ended well, with three different lines or pixels.
    fn is_rich(&self) -> bool {
        let pixels = HashSet::<&[u32]>::from_iter(self.float_bits.chunks(4));
        self.errors.is_empty() && HashSet::<&str>::from_iter(self.printed.lines()).len() + pixels.len() >= 3
    }
}

/// Runs or renders `program`, which is the sample's own or stands for it.
pub fn observe(sample: &Sample, program: &Program, engine: Engine) -> Result<Outcome, Error> {
    let mut options = Options::default();
    (options.engine, options.max_steps, options.pool) =
        (engine, Some(MOST_STEPS), Some(POOL.with(Pool::clone)));
    let mut outcome = Outcome::default();
    if sample.usage == Usage::Run {
        let (runner, mut printed) = (Runner::new(program, &options)?, Vec::new());
        outcome
            .errors
            .extend(runner.run(&mut Console::new(&mut sample.input.as_bytes(), &mut printed)).err());
        outcome.printed = String::from_utf8_lossy(&printed).into();
        outcome.fallback = runner.fallback().cloned();
        return Ok(outcome);
    }
    let (mut renderer, (width, height)) = (Renderer::new(program, &options)?, sample.size);
    let components = (4 * width * height) as usize;
    for (number, &time) in (0..).zip(&sample.times) {
        let (mut frame, mut floats, mut bytes) =
            (Frame::new(width, height), vec![0.0; components], vec![0; components]);
        (frame.number, frame.time) = (number, time);
        renderer.begin(&frame)?;
        renderer.draw_float(0..height, &mut floats)?;
        outcome.errors.extend(renderer.pixel_error());
        renderer.draw(0..height, &mut bytes)?;
        outcome.float_bits.extend(floats.iter().map(|x| if x.is_nan() { f32::NAN } else { *x }.to_bits()));
        outcome.bytes.extend(bytes);
    }
    outcome.fallback = renderer.fallback().cloned();
    Ok(outcome)
}

pub enum Verdict {
    /// Every engine did as the interpreter did.
    Same {
        fallback: Option<Error>,
        error: Option<Error>,
        is_rich: bool,
    },
    /// The sample is refused or does not end, so it shows nothing.
    Invalid(String),
    Differs(Engine, String),
}

/// Holds every back end against the interpreter. A panic counts as a difference.
pub fn compare_engines(sample: &Sample) -> Verdict {
    let program = match Program::parse("generated.tetra", &sample.text, &LoadOptions::default()) {
        Ok(program) => program,
        Err(error) => return Verdict::Invalid(error.report()),
    };
    let attempt = |engine| match catch_unwind(AssertUnwindSafe(|| observe(sample, &program, engine))) {
        Ok(outcome) => outcome.map_err(|error| format!("refusal: {error}")),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            Err(format!("panic: {}", message.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default()))
        }
    };
    let expected = match attempt(Engine::Interpreter) {
        Ok(outcome) if outcome.ran_out_of_steps() => return Verdict::Invalid("it does not end".into()),
        Ok(outcome) => outcome,
        Err(cause) if cause.starts_with("refusal") => return Verdict::Invalid(cause),
        Err(cause) => return Verdict::Differs(Engine::Interpreter, cause),
    };
    // Only shaders have a choice of back end.
    let backends = if sample.usage == Usage::Run { vec![Backend::Cranelift] } else { testable_backends() };
    let mut fallback = None;
    for engine in backends.into_iter().map(Engine::Jit) {
        match attempt(engine).map(|found| (expected.difference(&found, Error::report), found.fallback)) {
            Ok((None, cause)) => fallback = fallback.or(cause),
            Ok((Some(difference), _)) | Err(difference) => return Verdict::Differs(engine, difference),
        }
    }
    Verdict::Same { fallback, error: expected.errors.first().cloned(), is_rich: expected.is_rich() }
}

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use tetra::{Error, Frame, Options, Program, Renderer};

use super::progress::with_bar;
use super::trial::{Trial, different_errors};
use crate::cli::options::FrameOptions;
use crate::terminal::Failure;

const STRIP_BYTES: usize = 16 << 20;

struct Painter {
    renderer: Renderer,
    strip: Vec<f32>,
    trial: Trial,
}

/// Renders with each of `engines`, the interpreter first. Also returns the first error that a pixel raised.
pub fn compare(
    program: &Program,
    engines: &[Options],
    frames: &FrameOptions,
    quiet: bool,
) -> Result<(Vec<Trial>, Option<Error>), Failure> {
    let numbers = frames.numbers()?;
    let mut painters = Vec::new();
    for options in engines {
        let started = Instant::now();
        let renderer = Renderer::new(program, options)?;
        let trial = Trial::new(options, started.elapsed(), renderer.fallback());
        painters.push(Painter { renderer, strip: Vec::new(), trial });
    }

    let begun = if program.has_buffers() { 0..numbers.end } else { numbers.clone() };
    let (progress, count) = (painters[0].renderer.progress(), begun.len() as u64);
    let work = |done: &AtomicU64| {
        let mut first_error = None;
        for number in begun {
            let error = compare_frame(&mut painters, frames, number, numbers.contains(&number))?;
            first_error = first_error.or(error);
            done.fetch_add(1, Relaxed);
        }
        Ok::<_, Error>(first_error)
    };
    let first_error = if quiet { work(&AtomicU64::new(0)) } else { with_bar(&progress, count, work) }?;
    // A frame can fall back though its pass compiled.
    painters.iter_mut().for_each(|painter| painter.trial.fallback = painter.renderer.fallback().cloned());
    Ok((painters.into_iter().map(|painter| painter.trial).collect(), first_error))
}

/// A frame that is not drawn only fills the buffers. Gives the first error that a pixel of the reference raised.
fn compare_frame(
    painters: &mut [Painter],
    frames: &FrameOptions,
    number: u32,
    is_drawn: bool,
) -> Result<Option<Error>, Error> {
    let frame = frames.frame(number);
    for Painter { renderer, trial, .. } in &mut *painters {
        trial.timed(|| renderer.begin(&frame))?;
    }
    for rows in frames.size().strips(size_of::<[f32; 4]>(), STRIP_BYTES).filter(|_| is_drawn) {
        for Painter { renderer, strip, trial } in &mut *painters {
            strip.resize(rows.len() * frame.width as usize * 4, 0.0);
            trial.timed(|| renderer.draw_float(rows.clone(), strip))?;
        }
        let (reference, others) = painters.split_at_mut(1);
        for Painter { strip, trial, .. } in others {
            trial.check(|| different_pixel(&frame, rows.start, &reference[0].strip, strip));
        }
    }
    let expected = painters[0].renderer.pixel_error();
    for Painter { renderer, trial, .. } in &mut painters[1..] {
        let difference = different_errors(expected.as_ref(), renderer.pixel_error().as_ref());
        trial.check(|| difference.map(|errors| format!("frame {number} has {errors}")));
    }
    Ok(expected)
}

/// The first pixel whose bits differ in a strip that starts at row `top`, named as `run --pixel` takes it.
fn different_pixel(frame: &Frame, top: u32, expected: &[f32], found: &[f32]) -> Option<String> {
    let same = |a: f32, b: f32| a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan());
    let pixel = expected.iter().zip(found).position(|(&a, &b)| !same(a, b))? / 4;
    let (x, y) = (pixel as u32 % frame.width, frame.height - 1 - top - pixel as u32 / frame.width);
    let (expected, found) = (&expected[pixel * 4..][..4], &found[pixel * 4..][..4]);
    Some(format!("frame {}, pixel {x},{y} is {found:?}, where the reference has {expected:?}", frame.number))
}

#[test]
fn only_nans_may_differ_in_their_bits() {
    let frame = Frame::new(2, 10);
    let mut expected = [0.0; 16];
    expected[1] = f32::NAN;
    let mut found = expected;
    found[1] = f32::from_bits(0xffc0_0001);
    assert_eq!(different_pixel(&frame, 4, &expected, &found), None);

    found[14] = -0.0;
    assert_eq!(
        different_pixel(&frame, 4, &expected, &found).unwrap(),
        "frame 0, pixel 1,4 is [0.0, 0.0, -0.0, 0.0], where the reference has [0.0, 0.0, 0.0, 0.0]"
    );
}

use std::ops::Range;
use std::time::Instant;

use tetra::{Error, Options, Program, Soundtrack};

use super::trial::{Trial, different_errors};
use crate::cli::options::FrameOptions;
use crate::terminal::Failure;

const CHUNK: usize = 1 << 16;

/// Adds the Sound pass to each engine's trial, for as long as the frames last and at least a second. Gives the
/// error that ended the reference's sound, if one did.
pub fn compare(
    program: &Program,
    engines: &[Options],
    frames: &FrameOptions,
    trials: &mut [Trial],
) -> Result<(Range<i64>, Option<Error>), Failure> {
    let mut tracks = Vec::new();
    for (options, trial) in engines.iter().zip(&mut *trials) {
        let started = Instant::now();
        let track = Soundtrack::new(program, options)?.expect("the program has a Sound pass");
        trial.add_pass(started.elapsed(), track.fallback());
        tracks.push(track);
    }
    let (numbers, rate) = (frames.numbers()?, f64::from(tracks[0].rate()));
    let sample_at =
        |number: u32| (frames.time + f64::from(number) / frames.rate().per_second()).max(0.0) * rate;
    let first = sample_at(numbers.start).round() as i64;
    let end = (sample_at(numbers.end).round() as i64).max(first.saturating_add(rate as i64));
    for start in (first..end).step_by(CHUNK) {
        let mut outcomes = Vec::new();
        for (track, trial) in tracks.iter_mut().zip(&mut *trials) {
            let mut samples = vec![[0.0; 2]; CHUNK.min((end - start) as usize)];
            outcomes.push(trial.timed(|| track.read_float(start, &mut samples)).map(|()| samples));
        }
        for (found, trial) in outcomes.iter().zip(&mut *trials).skip(1) {
            trial.check(|| match (&outcomes[0], found) {
                (Ok(expected), Ok(found)) => different_sample(start, expected, found),
                (expected, found) => different_errors(expected.as_ref().err(), found.as_ref().err())
                    .map(|errors| format!("the sound has {errors}")),
            });
        }
        if let Err(error) = outcomes.swap_remove(0) {
            return Ok((first..start, Some(error)));
        }
    }
    Ok((first..end, None))
}

fn different_sample(start: i64, expected: &[[f32; 2]], found: &[[f32; 2]]) -> Option<String> {
    // The library gives one fixed NaN, so bits can be compared as they are.
    let index = expected.iter().zip(found).position(|(a, b)| a.map(f32::to_bits) != b.map(f32::to_bits))?;
    let (number, expected, found) = (start + index as i64, expected[index], found[index]);
    Some(format!("sample {number} is {found:?}, where the reference has {expected:?}"))
}

#[test]
fn a_difference_names_its_sample() {
    let expected = [[0.5, f32::NAN], [0.0, 0.0]];
    assert_eq!(different_sample(7, &expected, &expected), None);
    assert_eq!(
        different_sample(7, &expected, &[expected[0], [0.0, -0.0]]).unwrap(),
        "sample 8 is [0.0, -0.0], where the reference has [0.0, 0.0]"
    );
}

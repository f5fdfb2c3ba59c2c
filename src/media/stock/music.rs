//! A stand-in for music: drums, a bass, chords and a melody.
//!
//! A sample depends on its index alone. No oscillator or filter has state: each note's phase and loudness
//! come from the time since it began.

use super::noise::random;

const RATE: f64 = 44_100.0;

/// An octave's twelve ratios.
#[expect(clippy::approx_constant, reason = "the middle one is a tritone")]
const SEMITONES: [f64; 12] =
    [1.0, 1.05946, 1.12246, 1.18921, 1.25992, 1.33484, 1.41421, 1.49831, 1.5874, 1.68179, 1.7818, 1.88775];

const MINOR_SCALE: [usize; 7] = [0, 2, 3, 5, 7, 8, 10];

/// The degree of each of four bars' chords.
const PROGRESSIONS: [[usize; 4]; 3] = [[0, 5, 2, 6], [0, 3, 5, 4], [0, 6, 5, 6]];

#[derive(Debug)]
pub(super) struct Tune {
    /// The samples in a sixteenth note.
    step: u64,
    /// Chooses the key, the chords and the melody.
    seed: u64,
}

/// What sounds during one sixteenth note. Pitches are in hertz.
struct Notes {
    number: u64,
    bass: f64,
    chord: [f64; 3],
    melody: f64,
    /// The loudness of the melody, the hi-hat and the kick drum.
    levels: [f64; 3],
}

impl Tune {
    pub(super) const fn new(beats_a_minute: u64, seed: u64) -> Self {
        Self { step: RATE as u64 * 15 / beats_a_minute, seed }
    }

    pub(super) fn play(&self, first: i64, out: &mut [f32]) {
        let mut notes = self.notes(0);
        for (offset, sample) in (0..).zip(out) {
            let Ok(index) = u64::try_from(first.saturating_add(offset)) else {
                *sample = 0.0;
                continue;
            };
            if notes.number != index / self.step {
                notes = self.notes(index / self.step);
            }
            *sample = self.mix(&notes, index) as f32;
        }
    }

    /// The pitch of a degree of the scale, from a keynote near 50 Hz.
    fn pitch(&self, degree: usize) -> f64 {
        let semitone = MINOR_SCALE[degree % 7] + 12 * (degree / 7) + (self.seed * 5 % 7) as usize;
        43.654 * SEMITONES[semitone % 12] * f64::from(1 << (semitone / 12))
    }

    fn notes(&self, number: u64) -> Notes {
        let bar = number / 16;
        let root = PROGRESSIONS[(self.seed % 3) as usize][(bar % 4) as usize];
        // A phrase of two bars comes four times, and then there is a new one.
        let dice = random(1000 + self.seed, number % 32 + bar / 8 * 32);
        let rests = !number.is_multiple_of(4) && (dice >> 8).is_multiple_of(4);
        let is_break = bar % 16 == 15;
        Notes {
            number,
            bass: self.pitch(root + if number / 2 % 4 == 3 { 7 } else { 0 }),
            chord: [14, 16, 18].map(|degree| self.pitch(root + degree)),
            melody: self.pitch(root + 21 + [0, 2, 4, 7, 9, 4, 6, 11][(dice % 8) as usize]),
            levels: [
                if rests { 0.0 } else { 1.0 },
                [0.4, 0.25, 1.0, 0.3][(number % 4) as usize],
                if is_break { 0.0 } else { 1.0 },
            ],
        }
    }

    fn mix(&self, notes: &Notes, index: u64) -> f64 {
        // The seconds since a note of `steps` sixteenths began, and a gate that keeps it from clicking.
        let note = |steps: u64| {
            let (length, since) = (steps * self.step, index % (steps * self.step));
            (since as f64 / RATE, (since.min(length - since) as f64 / 100.0).min(1.0))
        };
        let [(sixteenth, short_gate), (eighth, bass_gate), (beat, beat_gate), (bar, bar_gate)] =
            [note(1), note(2), note(4), note(16)];
        let [melody_level, hat_level, kick_level] = notes.levels;
        let (white, before) = (self.noise(index), self.noise(index.wrapping_sub(1)));

        // The drum's pitch falls from 200 Hz to 50 Hz.
        let kick =
            sine(50.0 * beat + 3.0 * beat / (beat + 0.02)) * decay(beat, 0.09) * beat_gate * kick_level;
        let is_backbeat = notes.number / 4 % 2 == 1;
        let snare = if is_backbeat { (white + before + sine(185.0 * beat)) * decay(beat, 0.06) } else { 0.0 };
        let hat = (white - 0.6 * before) * decay(sixteenth, 0.03) * hat_level;
        let bass =
            (sine(notes.bass * eighth) - 0.6 * saw(notes.bass, eighth)) * decay(eighth, 0.25) * bass_gate;
        let chord: f64 =
            notes.chord.iter().map(|&pitch| saw(pitch, bar) + saw(pitch * 1.006, bar + 0.3)).sum();
        let melody = (saw(notes.melody, sixteenth) - saw(notes.melody, sixteenth + 0.3 / notes.melody))
            * decay(sixteenth, 0.12)
            * short_gate
            * melody_level;

        // The other voices give way to the kick drum, which makes the beat plain in every band.
        let duck = 1.0 - 0.7 * decay(beat, 0.12) * beat_gate * kick_level;
        let voices = 0.15 * bass + 0.03 * chord * bar_gate + 0.1 * melody;
        let sum = 0.55 * kick + 0.16 * snare + 0.09 * hat + duck * voices + 0.012 * self.pink_noise(index);
        sum / (1.0 + sum * sum).sqrt()
    }

    /// From -1 to 1.
    fn noise(&self, index: u64) -> f64 {
        f64::from(random(2000 + self.seed, index) as i32) / f64::from(i32::MAX)
    }

    /// Noise held for longer and longer spans, summed. It fills the spectrum between the notes.
    fn pink_noise(&self, index: u64) -> f64 {
        (0..4).map(|octave| self.noise((index >> (2 * octave)) + ((octave + 1) << 36))).sum()
    }
}

/// Falls from 1, to a quarter at `time`, much as an exponential does.
fn decay(seconds: f64, time: f64) -> f64 {
    let x = seconds / time;
    1.0 / (1.0 + x * (1.0 + x * (1.0 + x)))
}

fn fraction(turns: f64) -> f64 {
    turns - turns as i64 as f64
}

/// A sine to within 0.1%, from two parabolas.
fn sine(turns: f64) -> f64 {
    let x = 1.0 - 2.0 * fraction(turns);
    let parabola = 4.0 * x * (1.0 - x.abs());
    parabola * (0.775 + 0.225 * parabola.abs())
}

/// A sawtooth whose jump is rounded over a few samples, which softens it and keeps it from aliasing.
fn saw(pitch: f64, seconds: f64) -> f64 {
    let ramp = 2.0 * fraction(pitch * seconds) - 1.0;
    let near_jump = (1.0 - (1.0 - ramp.abs()) * RATE / (6.0 * pitch)).max(0.0);
    ramp - (near_jump * near_jump).copysign(ramp)
}

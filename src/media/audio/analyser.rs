//! Shadertoy's audio texture: 512×2, with the spectrum in row 0 and the waveform in row 1.
//!
//! A browser smooths the spectrum from each frame to the next. Here each frame smooths afresh over the frames
//! before it, so that its bytes do not depend on where a run started.

use rustc_hash::FxHashMap;
use tetra_runtime::texture::{Filter, Texture};

use super::mono::Mono;
use super::spectrum::{BINS, WINDOW, magnitudes};
use super::{RATE, Signal};
use crate::media::{Moment, Source, texels};
use crate::program::Channel;
use crate::program::diagnostic::Error;

/// How much of the last frame's spectrum is kept.
const SMOOTHING: f64 = 0.8;

/// How many frames are smoothed over. The share of all before them is under two millionths.
const HISTORY: u32 = 60;

/// The levels of bytes 0 and 255, in decibels.
const QUIETEST: f64 = -100.0;
const LOUDEST: f64 = -30.0;

/// Times are cut off here, where a sample's number still fits with room to spare.
const LATEST: f64 = 1e10;

pub(in crate::media) struct Analyser {
    /// `None` for silence.
    mono: Option<Mono>,
    /// The last frame's magnitudes, by the number of the sample that their windows end before.
    spectra: FxHashMap<i64, Vec<f64>>,
    texture: Texture,
}

impl Analyser {
    pub fn new(signal: Box<dyn Signal>, channel: &Channel) -> Self {
        Self { mono: Some(Mono::new(signal)), ..Self::silent(channel) }
    }

    pub fn silent(channel: &Channel) -> Self {
        let mut texture = texels::small([BINS as u32, 2], channel.filter == Filter::Mipmap);
        paint(&mut texture, &[0.0; BINS], &[0.0; BINS]);
        Self { mono: None, spectra: FxHashMap::default(), texture }
    }
}

fn paint(texture: &mut Texture, spectrum: &[f64], waveform: &[f32]) {
    let (lower, upper) = texture.base_mut().split_at_mut(BINS);
    for (texel, &magnitude) in lower.iter_mut().zip(spectrum) {
        *texel =
            texels::red((255.0 * (20.0 * libm::log10(magnitude) - QUIETEST) / (LOUDEST - QUIETEST)) as u8);
    }
    for (texel, &sample) in upper.iter_mut().zip(waveform) {
        *texel = texels::red((128.0 * (1.0 + sample)) as u8);
    }
    texture.update_mipmaps();
}

/// How many samples have played by `time`. Common rates put frames on whole, half and quarter samples, so the
/// margin keeps rounding from deciding.
fn samples_by(time: f64) -> i64 {
    (time.min(LATEST) * f64::from(RATE) + 0.1).floor() as i64
}

impl Source for Analyser {
    fn texture(&self) -> &Texture {
        &self.texture
    }

    fn show(&mut self, moment: &Moment) -> Result<f64, Error> {
        let Some(mono) = &mut self.mono else { return Ok(0.0) };
        let (mut smoothed, mut spectra) = ([0.0; BINS], FxHashMap::default());
        for age in (0..HISTORY).rev() {
            let end = samples_by(moment.time - f64::from(age) / moment.rate).max(0);
            let spectrum = match self.spectra.remove(&end).or_else(|| spectra.remove(&end)) {
                Some(known) => known,
                None => magnitudes(mono.read(end - WINDOW as i64, WINDOW, moment.cancel)?),
            };
            for (level, magnitude) in smoothed.iter_mut().zip(&spectrum) {
                *level = SMOOTHING * *level + (1.0 - SMOOTHING) * magnitude;
            }
            spectra.insert(end, spectrum);
        }
        self.spectra = spectra;
        // One sample more than the window shows whether the sound has just looped.
        let now = samples_by(moment.time).max(0);
        paint(&mut self.texture, &smoothed, mono.read(now - WINDOW as i64, WINDOW + 1, moment.cancel)?);
        let (time, signal) = (moment.time.clamp(0.0, LATEST), &mono.signal);
        let Some(length) = signal.known_length() else { return Ok(time) };
        let loops = i128::from(now) * i128::from(signal.rate()) / i128::from(RATE) / i128::from(length);
        Ok((time - loops as f64 * length as f64 / f64::from(signal.rate())).max(0.0))
    }
}

//! A file's sound, looped, with only the last few seconds in memory.
//!
//! It is always decoded from its start, since a decoder that has made a seek need not give the same samples.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Signal;
use super::decoder::{BuiltIn, Decoder, Piped, refusal};
use crate::media::video::{AudioStream, probe};
use crate::media::{kind, texels};
use crate::program::diagnostic::Error;

const RATES: RangeInclusive<u32> = 1000..=768_000;

/// How many samples are kept before the last that was asked for, at least.
const KEPT: usize = 1 << 18;

struct Recording {
    path: PathBuf,
    /// What ffmpeg reads, if the format is not built in.
    stream: Option<AudioStream>,
    rate: u32,
    length: Option<u64>,
    /// `None` after the file's last sample.
    decoder: Option<Box<dyn Decoder>>,
    /// The number of the sample at which the decoder started.
    loop_start: u64,
    /// The number of the first of `samples`.
    start: u64,
    samples: Vec<[f32; 2]>,
}

pub(in crate::media) fn open(path: &Path) -> Result<Box<dyn Signal>, Error> {
    Ok(Box::new(Recording::open(path)?))
}

pub(in crate::media) fn seconds(path: &Path) -> Result<f64, Error> {
    let mut recording = Recording::open(path)?;
    loop {
        if let Some(length) = recording.length {
            return Ok(length as f64 / f64::from(recording.rate));
        }
        recording.read_on(recording.end(), &mut [[0.0; 2]], &AtomicBool::new(false))?;
    }
}

impl Recording {
    fn open(path: &Path) -> Result<Self, Error> {
        kind::beginning(path)?;
        let built_in = BuiltIn::open(path).filter(|_| !kind::is_named_as_video(path));
        let stream = match built_in {
            Some(_) => None,
            None => Some(probe(path)?.audio.clone().ok_or_else(|| refusal(path, "it has no sound"))?),
        };
        let rate = built_in.as_ref().map(|it| it.rate).or(stream.as_ref().map(|it| it.rate)).unwrap_or(0);
        if !RATES.contains(&rate) {
            let (least, most) = RATES.into_inner();
            return Err(refusal(path, format!("it has {rate} samples a second, and not {least} to {most}")));
        }
        built_in.map_or(Ok(()), BuiltIn::check)?;
        // A video's sound is cut or padded to loop with its pictures.
        let video_span = stream.as_ref().and_then(|stream| stream.video_span);
        let length = video_span.map(|(_, seconds)| ((seconds * f64::from(rate)).round() as u64).max(1));
        let mut recording = Self {
            path: path.into(),
            stream,
            rate,
            length,
            decoder: None,
            loop_start: 0,
            start: 0,
            samples: Vec::new(),
        };
        recording.rewind(0)?;
        Ok(recording)
    }

    fn end(&self) -> u64 {
        self.start + self.samples.len() as u64
    }

    /// Starts the loop whose first sample is `loop_start`.
    fn rewind(&mut self, loop_start: u64) -> Result<(), Error> {
        self.decoder = Some(match &self.stream {
            Some(stream) => Box::new(Piped::open(&self.path, stream)?),
            None => Box::new(BuiltIn::open(&self.path).ok_or_else(|| refusal(&self.path, "it has changed"))?),
        });
        self.loop_start = loop_start;
        if loop_start != self.end() {
            self.start = loop_start;
            self.samples.clear();
        }
        Ok(())
    }

    /// Adds some samples, or learns the length.
    fn decode(&mut self) -> Result<(), Error> {
        let loop_end = self.length.map(|length| self.loop_start + length);
        if loop_end == Some(self.end()) {
            return self.rewind(self.end());
        }
        if let Some(decoder) = &mut self.decoder {
            if !decoder.decode(&mut self.samples)? {
                self.decoder = None;
            }
        } else {
            self.samples.resize(self.samples.len() + 4096, [0.0; 2]);
        }
        match loop_end {
            Some(end) => self.samples.truncate((end - self.start) as usize),
            None if self.end() / u64::from(self.rate) > u64::from(texels::MOST_HOURS * 3600) => {
                return Err(texels::too_long("audio file", &self.path));
            }
            None if self.decoder.is_some() => {}
            None if self.end() == 0 => return Err(refusal(&self.path, "it has no samples")),
            None => self.length = Some(self.end()),
        }
        Ok(())
    }

    /// Where in `samples` sample `number` is, or the same one of another loop.
    fn find(&self, number: u64) -> Option<usize> {
        let offset = match self.length {
            Some(length) => (number % length + length - self.start % length) % length,
            None => number.checked_sub(self.start)?,
        };
        (offset < self.samples.len() as u64).then_some(offset as usize)
    }

    /// Decodes towards a sample that is not in memory.
    fn approach(&mut self, number: u64) -> Result<(), Error> {
        let within_loop = self.length.map_or(number, |length| number % length);
        let decoded = self.end() - self.loop_start;
        if within_loop < decoded && Some(decoded) != self.length {
            self.rewind(0)?;
        }
        if self.samples.len() > 2 * KEPT {
            self.samples.drain(..KEPT);
            self.start += KEPT as u64;
        }
        self.decode()
    }
}

impl Signal for Recording {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn known_length(&self) -> Option<u64> {
        self.length
    }

    fn read_on(&mut self, first: u64, out: &mut [[f32; 2]], cancel: &AtomicBool) -> Result<(), Error> {
        let mut done = 0;
        while done < out.len() {
            if cancel.load(Relaxed) {
                return Err(Error::cancelled());
            }
            let number = first + done as u64;
            if let Some(offset) = self.find(number) {
                let count = (self.samples.len() - offset).min(out.len() - done);
                out[done..done + count].copy_from_slice(&self.samples[offset..offset + count]);
                done += count;
            } else if let Err(error) = self.approach(number) {
                // A decoder that has failed must not be taken for one that has ended.
                self.rewind(0)?;
                return Err(error);
            }
        }
        Ok(())
    }
}

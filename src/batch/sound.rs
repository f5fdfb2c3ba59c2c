//! A job's sound, which lasts as long as its frames. It is quick to make, so no part of it is kept.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use tetra::Soundtrack;

use super::encode::{RawSound, wav};
use super::files::{WholeFile, open_stream};
use super::output::{Destination, Request};
use crate::terminal::{Failure, interrupt};

/// How many samples are made at a time.
const BLOCK: i64 = 1 << 16;

pub struct Sound<'a> {
    pub track: &'a mut Soundtrack,
    /// `iTime` of frame 0.
    pub time: f64,
}

impl Sound<'_> {
    /// The samples that sound during some frames.
    fn samples(&self, request: &Request, frames: &Range<u32>) -> Range<i64> {
        let (rate, fps) = (f64::from(self.track.rate()), request.encoding.rate.per_second());
        // Far enough from the ends of an i64 to add any job's length.
        let first = (self.time * rate).round().clamp(-1e18, 1e18) as i64;
        let at = |frame: u32| first + (f64::from(frame) * rate / fps).round() as i64;
        at(frames.start)..at(frames.end)
    }

    fn write(&mut self, samples: Range<i64>, out: &mut impl Write, path: &Path) -> Result<(), Failure> {
        let mut block = Vec::new();
        for first in samples.clone().step_by(BLOCK as usize) {
            if interrupt::is_requested() {
                return Err(Failure::Interrupted);
            }
            block.resize(BLOCK.min(samples.end - first) as usize, [0; 2]);
            self.track.read(first, &mut block)?;
            let bytes: Vec<u8> = block.as_flattened().iter().flat_map(|level| level.to_le_bytes()).collect();
            out.write_all(&bytes).map_err(|cause| Failure::writing(path, cause))?;
        }
        out.flush().map_err(|cause| Failure::writing(path, cause))
    }

    /// Makes the whole sound of a video, in `scratch`.
    pub fn write_raw(&mut self, request: &Request, scratch: &Path) -> Result<RawSound, Failure> {
        let path = scratch.join("sound");
        let mut file = File::create(&path).map_err(|cause| Failure::writing(&path, cause))?;
        let samples = self.samples(request, &request.all);
        interrupt::cancelling(self.track.progress(), || self.write(samples, &mut file, &path))?;
        Ok(RawSound { path, rate: self.track.rate() })
    }

    /// Only the first shard has the header, so that shards' streams join up.
    fn write_wav(&mut self, request: &Request, out: &mut impl Write) -> Result<(), Failure> {
        let (all, path) = (self.samples(request, &request.all), request.path());
        let header = wav::header(self.track.rate(), all.end.abs_diff(all.start));
        let header = header.ok_or_else(|| Failure::writing(&path, "a WAV file holds at most 4 GiB"))?;
        if request.mine.contains(&request.all.start) {
            out.write_all(&header).map_err(|cause| Failure::writing(&path, cause))?;
        }
        self.write(self.samples(request, &request.mine), out, &path)
    }

    pub fn stream_wav(&mut self, request: &Request) -> Result<(), Failure> {
        let out = open_stream(&request.path()).map_err(|cause| Failure::writing(&request.path(), cause))?;
        self.write_wav(request, &mut BufWriter::new(out))
    }

    /// The draft is in `scratch`, so that a killed run leaves none beside the output.
    pub fn save_wav(&mut self, destination: &Destination, scratch: &Path) -> Result<(), Failure> {
        let path = destination.request.path();
        let failure = |cause| Failure::writing(&path, cause);
        let mut file = WholeFile::beside(&scratch.join("sound")).map_err(failure)?;
        interrupt::cancelling(self.track.progress(), || self.write_wav(&destination.request, &mut file.out))?;
        destination.ledger.record_draft(&mut file, &path, None).map_err(failure)?;
        file.commit(&path).map_err(failure)
    }
}

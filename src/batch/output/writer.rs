use std::io::{self, BufWriter, Write};
use std::ops::Range;

use super::{Destination, Parts, Piece, Request};
use crate::batch::encode::{Incoming, SegmentEncoder};
use crate::batch::files::{WholeFile, open_stream};
use crate::batch::store::Flaw;
use crate::terminal::Failure;
use crate::terminal::interrupt;

/// Encodes and writes the frames that `destination` needs, until they are done or drawing stops.
pub fn write_frames(destination: &Destination, mut frames: Incoming) -> Result<(), Failure> {
    let request = &destination.request;
    if !request.is_stream() {
        return write_files(destination, &mut frames);
    }
    match write_stream(request, &mut frames) {
        Err(cause) if !frames.is_cut_short() => Err(Failure::writing(&request.path(), cause)),
        _ => Ok(()),
    }
}

fn write_stream(request: &Request, frames: &mut Incoming) -> io::Result<()> {
    let mut out = BufWriter::new(open_stream(&request.path())?);
    for frame in request.mine.clone() {
        // Only the first shard has the header, so that shards' streams join up.
        if frame == request.all.start {
            request.encoding.write_header(&mut out)?;
        }
        request.encoding.stream_frame(frames, &mut out)?;
        out.flush()?;
    }
    Ok(())
}

fn write_files(destination: &Destination, frames: &mut Incoming) -> Result<(), Failure> {
    let request = &destination.request;
    let mut video = destination.parts.as_ref().map(|parts| Video { destination, parts, open: None });
    let video_failure = |cause| Failure::writing(&request.path(), cause);
    for frame in request.mine.clone().take_while(|_| !interrupt::is_overdue()) {
        let mut flaw = destination.flaw_of_kept(frame);
        if destination.needs(frame) {
            let path = destination.frame_path(frame);
            let written = WholeFile::beside(&path).and_then(|mut file| {
                request.encoding.write_frame(frames, &mut file.out)?;
                destination.frames_ledger().record_draft(&mut file, &path, frames.flaw())?;
                file.commit(&path)
            });
            if frames.is_cut_short() {
                break;
            }
            written.map_err(|cause| Failure::writing(&path, cause))?;
            flaw = frames.flaw();
        }
        if let Some(video) = &mut video {
            video.add(frame, flaw).map_err(video_failure)?;
        }
    }
    video.map_or(Ok(()), |mut video| video.close_segment().map_err(video_failure))
}

/// Turns the frames in a parts folder into segments as they arrive.
struct Video<'a> {
    destination: &'a Destination,
    parts: &'a Parts,
    open: Option<Segment>,
}

struct Segment {
    encoder: SegmentEncoder,
    file: WholeFile,
    /// The frames so far, and their errors.
    frames: Range<u32>,
    flaw: Option<Flaw>,
}

impl Video<'_> {
    fn add(&mut self, frame: u32, flaw: Option<&Flaw>) -> io::Result<()> {
        let Some(full) = self.parts.segment_around(frame) else { return Ok(()) };
        if frame == full.start {
            self.open_segment(&full)?;
        }
        // After an interruption, frames still reach the disk, but the encoder only catches up.
        let Some(segment) =
            self.open.as_mut().filter(|it| it.frames.is_empty() || !interrupt::is_requested())
        else {
            return Ok(());
        };
        segment.encoder.add(&self.parts.frame(frame))?;
        segment.frames.end += 1;
        segment.flaw = Flaw::merge(segment.flaw.take(), flaw);
        if segment.frames == full {
            // With a larger budget the segment is made again, and its sound frames need not be.
            let keeps_frames = segment.flaw.as_ref().is_some_and(|flaw| flaw.is_out_of_steps);
            self.close_segment()?;
            if !keeps_frames {
                full.for_each(|frame| self.parts.ledger.remove(&self.parts.frame(frame)));
            }
        }
        Ok(())
    }

    fn open_segment(&mut self, full: &Range<u32>) -> io::Result<()> {
        // An interruption may have left the one before unfinished.
        self.close_segment()?;
        let Request { mine, encoding, .. } = &self.destination.request;
        let piece = Piece { frames: full.clone(), path: self.parts.segment(full), is_segment: true };
        // A segment that two shards share is left for the run that joins them.
        if mine.start <= full.start && full.end <= mine.end && !self.destination.has_kept(&piece) {
            let file = WholeFile::beside(&piece.path)?;
            let encoder = SegmentEncoder::start(encoding, file.draft())?;
            self.open = Some(Segment { encoder, file, frames: full.start..full.start, flaw: None });
        }
        Ok(())
    }

    fn close_segment(&mut self) -> io::Result<()> {
        let Some(Segment { encoder, mut file, frames, flaw }) = self.open.take() else { return Ok(()) };
        encoder.finish()?;
        let path = self.parts.segment(&frames);
        self.parts.ledger.record_draft(&mut file, &path, flaw.as_ref())?;
        file.commit_durably(&path)
    }
}

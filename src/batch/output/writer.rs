use std::fs;
use std::io::{self, BufWriter, Write};
use std::ops::Range;

use super::parts::Parts;
use super::whole_file::{WholeFile, open_stream};
use super::{Destination, Request};
use crate::batch::encode::{Incoming, SegmentEncoder};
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
    let mut video = destination.parts.as_ref().map(|parts| Video { request, parts, open: None });
    let video_failure = |cause| Failure::writing(&request.path(), cause);
    for frame in request.mine.clone().take_while(|_| !interrupt::is_overdue()) {
        if destination.needs(frame) {
            let path = destination.frame_path(frame);
            let written = WholeFile::beside(&path).and_then(|mut file| {
                request.encoding.write_frame(frames, &mut file.out)?;
                file.commit(&path)
            });
            if frames.is_cut_short() {
                break;
            }
            written.map_err(|cause| Failure::writing(&path, cause))?;
        }
        if let Some(video) = &mut video {
            video.add(frame).map_err(video_failure)?;
        }
    }
    video.map_or(Ok(()), |mut video| video.close_segment().map_err(video_failure))
}

/// Turns the frames in a parts folder into segments as they arrive.
struct Video<'a> {
    request: &'a Request,
    parts: &'a Parts,
    open: Option<Segment>,
}

struct Segment {
    encoder: SegmentEncoder,
    file: WholeFile,
    /// The frames so far.
    frames: Range<u32>,
}

impl Video<'_> {
    fn add(&mut self, frame: u32) -> io::Result<()> {
        let Some(full) = self.parts.segment_around(frame) else { return Ok(()) };
        // A segment that two shards share is left for the run that joins them.
        let is_mine = self.request.mine.start <= full.start && full.end <= self.request.mine.end;
        if frame == full.start
            && is_mine
            && !(self.request.resume && self.parts.is_in_finished_segment(frame))
        {
            let file = WholeFile::beside(&self.parts.segment(&full))?;
            let encoder = SegmentEncoder::start(&self.request.encoding, file.draft())?;
            self.open = Some(Segment { encoder, file, frames: frame..frame });
        }
        // After an interruption, frames still reach the disk, but the encoder only catches up.
        let Some(segment) =
            self.open.as_mut().filter(|it| it.frames.is_empty() || !interrupt::is_requested())
        else {
            return Ok(());
        };
        segment.encoder.add(&self.parts.frame(frame))?;
        segment.frames.end += 1;
        if segment.frames == full {
            self.close_segment()?;
            full.into_iter().try_for_each(|frame| fs::remove_file(self.parts.frame(frame)))?;
        }
        Ok(())
    }

    fn close_segment(&mut self) -> io::Result<()> {
        let Some(Segment { encoder, file, frames }) = self.open.take() else { return Ok(()) };
        encoder.finish()?;
        file.commit_durably(&self.parts.segment(&frames))
    }
}

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Instant;

use tetra::{Options, Program, Renderer};

use super::drawing::Drawing;
use super::watcher::Watcher;
use crate::batch::encode::queue;
use crate::batch::output::{Destination, Inputs, Pattern, Request, write_frames};
use crate::batch::stats::Stats;
use crate::cli::options::{FrameOptions, SourceOptions, display_name};
use crate::terminal::Failure;
use crate::terminal::interrupt;
use crate::terminal::{self, counted};

/// The rendering of one shader.
pub struct Job<'a> {
    pub file: &'a Path,
    pub source: &'a SourceOptions,
    pub options: Options,
    pub frames: &'a FrameOptions,
    pub request: Request,
    pub stats: Option<Pattern>,
    pub shows_progress: bool,
    pub quiet: bool,
}

impl Job<'_> {
    /// `others` is what the other jobs of this call read.
    pub fn render(&self, others: &Inputs) -> Result<(), Failure> {
        let started = Instant::now();
        let program = self.source.load(self.file)?;
        self.frames.report_for(&program, self.source)?;
        let mut renderer = Renderer::new(&program, &self.options)?;
        let mut stats = Stats::new(renderer.engine(), renderer.fallback(), started.elapsed());
        terminal::report_fallback(renderer.fallback());

        let inputs = others.clone().and_files_of(&program);
        if let Some(file) = &self.stats {
            inputs.protect_from(&file.path(0))?;
            file.prepare_folder()?;
        }
        let destination =
            Arc::new(Destination::open(self.request.clone(), &inputs, || self.describe_pixels(&program))?);

        let _deferral = interrupt::Deferral::new();
        let kept_stats = self.stats.is_some().then_some(&mut stats);
        let mut drawing =
            Drawing { renderer: &mut renderer, frames: self.frames, stats: kept_stats, pixel_errors: None };
        let written = self.draw_and_write(&mut drawing, program.has_buffers(), &destination);
        let pixel_errors = drawing.pixel_errors;
        // Frames with black pixels are kept too, and a run that resumes will not see their errors.
        let report_pixels =
            |_: &Failure| pixel_errors.iter().for_each(|(_, error, _)| terminal::report(error));
        self.conclude(&destination, written).inspect_err(report_pixels)?;
        self.stats.iter().try_for_each(|file| stats.write(&file.path(0)))?;
        self.summarise(&destination, started);

        let Some((frame, error, count)) = pixel_errors else { return Ok(()) };
        if self.request.all.len() > 1 {
            terminal::warn(format!(
                "pixels raised errors in {}, first in frame {frame}:",
                counted(count, "frame")
            ));
        }
        Err(error.into())
    }

    fn draw_and_write(
        &self,
        drawing: &mut Drawing,
        has_buffers: bool,
        destination: &Arc<Destination>,
    ) -> Result<(), Failure> {
        // Buffers hold the history of every earlier frame, whether or not this run writes it.
        let mine = &self.request.mine;
        let end = mine.clone().rfind(|&frame| destination.needs(frame)).map_or(0, |last| last + 1);
        let numbers = (if has_buffers { 0 } else { mine.start }..end)
            .filter(|&frame| has_buffers || destination.needs(frame));

        let (outgoing, incoming) = queue(self.request.encoding.size, self.request.encoding.needs_floats());
        let (send_result, result) = mpsc::channel();
        let writer_destination = Arc::clone(destination);
        // Not a scoped thread: an interrupted run cannot wait for a slow encoder or a blocked pipe.
        thread::spawn(move || send_result.send(write_frames(&writer_destination, incoming)));

        let (progress, done) = (drawing.renderer.progress(), AtomicU64::new(0));
        let watcher = Watcher {
            destination,
            progress: progress.clone(),
            done: &done,
            total: if has_buffers { end.into() } else { destination.frames_needed() as u64 },
            label: self.shows_progress.then(|| display_name(self.file)),
        };
        thread::scope(|scope| {
            let watching = scope.spawn(move || watcher.watch(result));
            let drawn = drawing.draw(numbers, destination, outgoing, &done);
            let drawn = if progress.is_cancelled() { Ok(()) } else { drawn };
            let written = watching.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            drawn.map_err(Failure::from).and(written)
        })
    }

    /// Joins what there is to join, also after an interruption, and keeps the parts unless the output is complete.
    fn conclude(&self, destination: &Destination, written: Result<(), Failure>) -> Result<(), Failure> {
        let parts = destination.parts.as_ref().filter(|_| !self.request.is_shard());
        let (path, total) = (self.request.path(), self.request.all.len());
        if interrupt::is_requested() {
            written.unwrap_or_else(|failure| failure.report());
            if let Some(parts) = parts.filter(|parts| parts.has_beginning()) {
                let stopgap = parts.claim_stopgap()?;
                let joined = parts.join(&stopgap)?;
                terminal::say(format!("{} has the first {joined} of {total} frames", stopgap.display()));
            }
            if !self.request.is_stream() {
                destination.remove_drafts();
                terminal::say("the finished frames are kept: add --resume to go on");
            }
            return Err(Failure::Interrupted);
        }
        // Beside an older output, even empty parts must stay, or `--resume` would take it for this one.
        if written.is_err() && !path.exists() {
            parts.filter(|parts| parts.is_empty()).inspect(|parts| parts.remove());
        }
        written?;
        if let Some(parts) = parts {
            if parts.join(&path)? < total {
                return Err(Failure::writing(
                    &path,
                    format!("frames have gone from {}", parts.folder.display()),
                ));
            }
            parts.remove();
        }
        if interrupt::is_requested() { Err(Failure::Interrupted) } else { Ok(()) }
    }

    fn summarise(&self, destination: &Destination, started: Instant) {
        let (name, drawn) = (display_name(self.file), destination.frames_needed());
        if self.shows_progress {
            let (frames, seconds) = (counted(drawn, "frame"), started.elapsed().as_secs_f64());
            terminal::say(format!("{name}: rendered {frames} of {} in {seconds:.2} s", self.frames.size()));
        }
        if self.quiet {
            return;
        }
        if drawn < self.request.mine.len() && !destination.is_finished_file() {
            terminal::say(format!(
                "{name}: kept {} from before",
                counted(self.request.mine.len() - drawn, "frame")
            ));
        }
        if let Some(parts) = destination.parts.as_ref().filter(|_| self.request.is_shard()) {
            let folder = parts.folder.display();
            terminal::say(format!(
                "{name}: this shard is in {folder}; to join them all, run with --resume and no --shard"
            ));
        }
    }

    /// Engines and threads are left out, since they all give the same pixels.
    fn describe_pixels(&self, program: &Program) -> String {
        let mut hasher = DefaultHasher::new();
        program.to_string().hash(&mut hasher);
        program.texture_files().iter().for_each(|file| std::fs::read(file).ok().hash(&mut hasher));
        let (FrameOptions { time, mouse, date, .. }, Options { samples, globals, .. }) =
            (self.frames, &self.options);
        let program = hasher.finish();
        format!(
            "program {program:x}\ntime {time}\nmouse {mouse:?}\ndate {date:?}\nsamples {samples}\nset {globals:?}"
        )
    }
}

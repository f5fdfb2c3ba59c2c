use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use tetra::{Renderer, Soundtrack};

use super::drawing::{Count, Drawing};
use super::encode::{Format, RawSound, queue};
use super::output::{Destination, Inputs, Pattern, Request, write_frames};
use super::recovery::Recovery;
use super::sound::Sound;
use super::stats::Stats;
use super::store::{Checkpoints, Flaw, Identity, Lock};
use super::watcher::Watcher;
use super::{Remote, Scene};
use crate::terminal::{self, Failure, counted, interrupt};

/// The rendering of one shader to one output.
pub struct Job<'a> {
    /// What messages call it.
    pub name: String,
    pub scene: Scene<'a>,
    pub request: Request,
    pub allows_pixel_errors: bool,
    pub stats: Option<Pattern>,
    pub shows_progress: bool,
    pub quiet: bool,
    pub remote: Option<&'a Remote>,
}

impl Job<'_> {
    /// `inputs` is what this call reads, and `compiling` how long it took to get the renderer ready.
    pub fn render(
        &self,
        renderer: &mut Renderer,
        mut track: Option<&mut Soundtrack>,
        inputs: &Inputs,
        compiling: Duration,
    ) -> Result<(), Failure> {
        let (started, request) = (Instant::now(), &self.request);
        let mut stats = Stats::new(renderer.engine(), None, compiling);
        if let Some(file) = &self.stats {
            inputs.protect_from(&file.path(0))?;
            file.prepare_folder()?;
        }
        let mut sound = track.as_deref_mut().map(|track| Sound { track, time: self.scene.time });
        let mut destination = self.destination(sound.is_some())?;
        let mut drawing = Drawing::new(renderer, &self.scene);

        let writes_files = !request.is_stream() && !request.mine.is_empty();
        let lock = writes_files.then(|| destination.lock(inputs)).transpose()?;
        if let Some(lock) = &lock {
            let sound_rate = sound.as_ref().map(|sound| sound.track.rate());
            Recovery {
                destination: &mut destination,
                scene: &self.scene,
                drawing: &mut drawing,
                lock,
                sound_rate,
            }
            .run()?;
        }

        let destination = Arc::new(destination);
        let flaw = match &mut sound {
            Some(sound) if request.encoding.format == Format::Wav => {
                self.write_wav(sound, &destination, lock.as_ref())?;
                None
            }
            _ => {
                let flaw =
                    self.write_pictures(&mut drawing, &destination, lock.as_ref(), sound, &mut stats)?;
                self.summarise(&destination, drawing.resumed_at, started.elapsed() + compiling);
                flaw
            }
        };
        stats.add_fallback(renderer.fallback().or(track.as_deref().and_then(Soundtrack::fallback)));
        self.stats.iter().try_for_each(|file| stats.write(&file.path(0)))?;
        flaw.map_or(Ok(()), |flaw| self.report_pixel_errors(flaw))
    }

    fn destination(&self, has_sound: bool) -> Result<Destination, Failure> {
        let (request, scene) = (self.request.clone(), &self.scene);
        // Nothing is kept of a stream, so its media need not be read for their digests.
        let (frames, sound) = match request.is_stream() {
            true => (Identity::default(), None),
            false => (scene.identity(&request)?, has_sound.then(|| scene.sound_identity()).transpose()?),
        };
        Ok(Destination::new(request, frames, sound, scene.options.max_steps))
    }

    fn write_wav(
        &self,
        sound: &mut Sound,
        destination: &Destination,
        lock: Option<&Lock>,
    ) -> Result<(), Failure> {
        match lock {
            _ if self.request.is_stream() => sound.stream_wav(&self.request),
            Some(lock) if !self.request.is_shard() && destination.frames_needed() > 0 => {
                sound.save_wav(destination, lock.scratch())
            }
            _ => {
                if self.request.is_shard() {
                    self.tell("sound is not shared out; to write it, run with no --shard");
                }
                Ok(())
            }
        }
    }

    /// Gives the errors that pixels raised, in this run or in the frames that it has kept.
    fn write_pictures(
        &self,
        drawing: &mut Drawing,
        destination: &Arc<Destination>,
        lock: Option<&Lock>,
        sound: Option<Sound>,
        stats: &mut Stats,
    ) -> Result<Option<Flaw>, Failure> {
        let request = &self.request;
        // Before the frames, so that its errors do not wait for them.
        let sound = match (sound, lock) {
            (Some(mut sound), Some(lock)) if destination.parts.is_some() && !request.is_shard() => {
                Some(sound.write_raw(request, lock.scratch()).inspect_err(|_| remove_if_empty(destination))?)
            }
            _ => None,
        };
        if let Some(lock) =
            lock.filter(|_| self.scene.program.has_buffers() && destination.frames_needed() > 0)
        {
            let (folder, ledger) = (destination.checkpoints_folder(), destination.own_ledger.clone());
            drawing.checkpoints = Some(Checkpoints::open(folder, lock.scratch(), ledger));
        }

        let _deferral = interrupt::Deferral::new();
        let mut flaw = destination.kept_flaw();
        let written = self.draw_and_write(drawing, destination, |time, more| {
            flaw = Flaw::merge(flaw.take(), more);
            if self.stats.is_some() {
                stats.add_frame(time);
            }
        });
        let concluded = if interrupt::is_requested() {
            written.unwrap_or_else(|failure| failure.report());
            self.stop(destination).and(Err(Failure::Interrupted))
        } else if self.remote.is_some_and(Remote::is_cancelled) {
            Err(Failure::Interrupted)
        } else {
            written.and_then(|()| self.finish(drawing, destination, sound.as_ref()))
        };
        if concluded.is_err() {
            remove_if_empty(destination);
            flaw.iter().for_each(|flaw| terminal::say(&flaw.report));
        }
        let saving = drawing.checkpoints.as_ref().and_then(Checkpoints::total_cost);
        stats.checkpoint_s = saving.map(|time| time.as_secs_f64());
        concluded.map(|()| flaw)
    }

    fn draw_and_write(
        &self,
        drawing: &mut Drawing,
        destination: &Arc<Destination>,
        drawn: impl FnMut(Duration, Option<&Flaw>),
    ) -> Result<(), Failure> {
        let (outgoing, incoming) = queue(self.request.encoding.size, self.request.encoding.needs_floats());
        let (send_result, result) = mpsc::channel();
        let writer_destination = Arc::clone(destination);
        // Not a scoped thread: an interrupted run cannot wait for a slow encoder or a blocked pipe.
        thread::spawn(move || send_result.send(write_frames(&writer_destination, incoming)));

        let (progress, count) = (drawing.renderer.progress(), Count::default());
        let label = self.shows_progress.then(|| self.name.clone());
        let watcher =
            Watcher { destination, progress: progress.clone(), count: &count, label, remote: self.remote };
        let outcome = thread::scope(|scope| {
            let watching = scope.spawn(move || watcher.watch(result));
            let numbers = self.request.mine.clone().filter(|&frame| destination.needs(frame));
            let drawn = drawing.draw(numbers, outgoing, &count, drawn);
            let drawn = if progress.is_cancelled() { Ok(()) } else { drawn };
            let written = watching.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            drawn.and(written)
        });
        // The next job may use the same renderer.
        progress.resume();
        outcome
    }

    /// After an interruption, leaves what there is playable.
    fn stop(&self, destination: &Destination) -> Result<(), Failure> {
        let parts = destination.parts.as_ref().filter(|_| !self.request.is_shard());
        if let Some(parts) = parts.filter(|parts| parts.has_beginning()) {
            let ((stopgap, joined), total) =
                (parts.join_stopgap(&destination.ledger)?, self.request.all.len());
            terminal::say(format!("{} has the first {joined} of {total} frames", stopgap.display()));
        }
        if !self.request.is_stream() {
            destination.remove_drafts();
            terminal::say("the finished frames are kept: add --resume to go on");
        }
        Ok(())
    }

    /// Joins what there is to join, and removes what no later run needs.
    fn finish(
        &self,
        drawing: &mut Drawing,
        destination: &Destination,
        sound: Option<&RawSound>,
    ) -> Result<(), Failure> {
        let request = &self.request;
        if request.mine.end < request.all.end {
            drawing.hand_over();
        }
        if let Some(parts) = destination.parts.as_ref().filter(|_| !request.is_shard()) {
            let flaw = parts.join(&destination.ledger, sound)?;
            if flaw.is_some_and(|flaw| flaw.is_out_of_steps) {
                let folder = parts.folder.display();
                self.tell(&format!(
                    "{folder} stays, so that a larger --max-steps draws only the frames that need it"
                ));
            } else {
                parts.remove();
            }
        } else if self.scene.program.has_buffers()
            && !request.is_joined()
            && !request.is_stream()
            && (!request.is_shard() || destination.has_all_numbered_frames())
        {
            Checkpoints::remove_all(&destination.checkpoints_folder());
        }
        if interrupt::is_requested() { Err(Failure::Interrupted) } else { Ok(()) }
    }

    fn tell(&self, message: &str) {
        if !self.quiet {
            terminal::say(format!("{}: {message}", self.name));
        }
    }

    fn summarise(&self, destination: &Destination, resumed_at: Option<u32>, time: Duration) {
        let (request, drawn) = (&self.request, destination.frames_needed());
        if self.shows_progress {
            let (frames, seconds) = (counted(drawn, "frame"), time.as_secs_f64());
            self.tell(&format!("rendered {frames} of {} in {seconds:.2} s", request.encoding.size));
        }
        let was_finished = request.is_joined() && destination.parts.is_none();
        if drawn < request.mine.len() && !was_finished {
            self.tell(&format!("kept {} from before", counted(request.mine.len() - drawn, "frame")));
        }
        if let Some(frame) = resumed_at {
            self.tell(&format!("the buffers went on from a checkpoint at frame {frame}"));
        }
        if let Some(parts) = destination.parts.as_ref().filter(|_| request.is_shard()) {
            let folder = parts.folder.display();
            self.tell(&format!(
                "this shard is in {folder}; to join them all, run with --resume and no --shard"
            ));
        }
    }

    fn report_pixel_errors(&self, flaw: Flaw) -> Result<(), Failure> {
        if self.request.all.len() > 1 || self.allows_pixel_errors {
            let (frames, first) = (counted(flaw.frames.max(1), "frame"), flaw.first_frame);
            terminal::warn(format!("pixels raised errors in {frames}, first in frame {first}:"));
        }
        let failure = Failure::Stored { error: flaw.error, report: flaw.report };
        if !self.allows_pixel_errors {
            return Err(failure);
        }
        failure.report();
        Ok(())
    }
}

/// Other shards may be about to fill the parts of a shard.
fn remove_if_empty(destination: &Destination) {
    if let Some(parts) = &destination.parts
        && !destination.request.is_shard()
        && parts.is_empty()
    {
        parts.remove();
    }
}

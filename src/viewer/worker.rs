//! One tab's thread, which compiles, draws and inspects in the order asked.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::{self, JoinHandle};

use axum::extract::ws::Message;
use tetra::{Progress, Renderer};

use super::inspection::{inspect, profile, run, thumbnails};
use super::picture::Audience;
use super::protocol::{IMAGE, Outcome, Refusal, SOUND, Source, Work, attachment, reply};
use super::settings::Settings;
use super::shader::{Latest, Shader};
use super::summary::{explain, summarise};

/// As much as the main thread usually has, so that whatever `render` compiles also compiles here.
const STACK_BYTES: usize = 8 << 20;

pub enum Output {
    Message(Message),
    /// A file that the shader is made from, and that is worth watching.
    Uses(PathBuf),
    /// The folders in which a file that the shader lacks may appear.
    Awaits(Vec<PathBuf>),
}

/// From a tab's threads to its socket. Once the tab has gone, what is sent is dropped.
#[derive(Clone)]
pub struct Outbox(pub tokio::sync::mpsc::Sender<Output>);

impl Outbox {
    pub fn is_open(&self) -> bool {
        !self.0.is_closed()
    }

    fn put(&self, output: Output) {
        let _ = self.0.blocking_send(output);
    }

    /// Sends bytes ahead of a reply.
    pub fn attach(&self, id: u32, bytes: &[u8]) {
        self.put(Output::Message(attachment(id, bytes)));
    }

    /// Replies with what `work` gives, even if it panics.
    pub fn answer(&self, id: u32, work: impl FnOnce() -> Outcome) {
        let failed = |_| Err("tetra failed; the terminal has the details".to_owned().into());
        self.put(Output::Message(reply(id, catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failed))));
    }
}

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(work)
}

struct Job {
    id: u32,
    round: u64,
    work: Work,
}

/// Cancelling ends a round: the job that is running stops, and those that wait never start.
#[derive(Clone, Default)]
struct Rounds(Arc<Mutex<(u64, Progress)>>);

impl Rounds {
    fn lock(&self) -> MutexGuard<'_, (u64, Progress)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn current(&self) -> u64 {
        self.lock().0
    }

    fn end(&self) {
        let (round, running) = &mut *self.lock();
        *round += 1;
        running.cancel();
    }

    /// Runs `work` on a renderer with this `progress`, unless its round is over.
    fn within(&self, round: u64, progress: Progress, work: impl FnOnce() -> Outcome) -> Outcome {
        match &mut *self.lock() {
            (current, running) if *current == round => {
                progress.resume();
                *running = progress;
            }
            _ => return Err(Refusal::Cancelled),
        }
        work().map_err(|refusal| if self.current() == round { refusal } else { Refusal::Cancelled })
    }
}

/// The connection's handle on the thread, which ends when this is dropped.
pub struct Worker {
    jobs: mpsc::Sender<Job>,
    rounds: Rounds,
}

impl Worker {
    pub fn start(settings: Arc<Settings>, latest: Latest, outbox: Outbox) -> io::Result<Self> {
        let ((jobs, queue), rounds) = (mpsc::channel(), Rounds::default());
        let desk = Desk { queue, next: None, rounds: rounds.clone(), latest, outbox };
        spawn("view", move || desk.run(&settings))?;
        Ok(Self { jobs, rounds })
    }

    pub fn submit(&self, id: u32, work: Work) {
        if matches!(work, Work::Compile(_)) {
            self.cancel();
        }
        // The thread outlives this handle.
        let _ = self.jobs.send(Job { id, round: self.rounds.current(), work });
    }

    pub fn cancel(&self) {
        self.rounds.end();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// The thread's side.
struct Desk {
    queue: mpsc::Receiver<Job>,
    /// A job that was taken from the queue during a frame, and must wait for its end.
    next: Option<Job>,
    rounds: Rounds,
    latest: Latest,
    outbox: Outbox,
}

impl Desk {
    fn run(mut self, settings: &Settings) {
        let (mut shader, outbox) = (None, self.outbox.clone());
        while let Some(job) = self.next.take().or_else(|| self.queue.recv().ok())
            && outbox.is_open()
        {
            outbox.answer(job.id, || match (&job.work, &mut shader) {
                (Work::Compile(source), shader) => self.compile(source, shader, settings),
                (_, Some(shader)) => self.perform(&job, shader),
                (_, None) => Err(Refusal::no_shader()),
            });
        }
    }

    fn perform(&mut self, job: &Job, Shader { easel, loaded, .. }: &mut Shader) -> Outcome {
        let (rounds, progress) = (self.rounds.clone(), easel.renderer.progress());
        match &job.work {
            Work::Draw(draw) => rounds.within(job.round, progress, || easel.draw(draw, self)),
            Work::Inspect { x, y, pass } => rounds.within(job.round, progress, || {
                let (view, pixel, place) = easel.pass_at(pass, *x, *y)?;
                inspect(&view, pixel, place)
            }),
            Work::Thumbnails { pass, width, height } => rounds.within(job.round, progress, || {
                let (view, ..) = easel.pass_at(pass, 0, 0)?;
                Ok(thumbnails(&view, [*width, *height], |bytes| self.outbox.attach(job.id, bytes)))
            }),
            Work::Profile { seconds } => {
                rounds.within(job.round, progress, || profile(&easel.renderer, *seconds))
            }
            Work::Run { input } => run(loaded, input),
            Work::Explain => explain(loaded),
            Work::Compile(_) => unreachable!("compiling needs no shader"),
        }
    }

    fn compile(&self, source: &Source, shader: &mut Option<Shader>, settings: &Settings) -> Outcome {
        let compiled = Shader::compile(shader, source, settings);
        self.outbox.put(Output::Awaits(if compiled.is_err() {
            settings.folders.clone()
        } else {
            Vec::new()
        }));
        let watch = |file| self.outbox.put(Output::Uses(file));
        let compiled =
            compiled.inspect_err(|error| error.file().into_iter().map(Into::into).for_each(watch))?;
        compiled.loaded.program.files().into_iter().for_each(watch);
        // Once an upload is saved, it is the copy that counts.
        settings.uploads.waiting().into_iter().for_each(|(name, _)| watch(settings.uploads.media.join(name)));
        self.latest.set(Arc::clone(&compiled.loaded));
        Ok(summarise(compiled))
    }
}

impl Audience for Desk {
    fn send(&self, message: Message) {
        self.outbox.put(Output::Message(message));
    }

    /// A picked pixel and the thumbnails need not wait for the rest of a slow frame.
    fn interval(&mut self, renderer: &Renderer) {
        while self.next.is_none() {
            let Ok(job) = self.queue.try_recv() else { return };
            let answer = |work: &dyn Fn() -> Outcome| {
                self.outbox.answer(job.id, || self.rounds.within(job.round, renderer.progress(), work));
            };
            match &job.work {
                Work::Inspect { x, y, pass } if pass == IMAGE => {
                    answer(&|| inspect(&renderer.pass(pass)?, [*x, *y], String::new()));
                }
                Work::Thumbnails { pass, width, height } if pass != SOUND => answer(&|| {
                    let send = |bytes: &[u8]| self.outbox.attach(job.id, bytes);
                    Ok(thumbnails(&renderer.pass(pass)?, [*width, *height], send))
                }),
                _ => self.next = Some(job),
            }
        }
    }
}

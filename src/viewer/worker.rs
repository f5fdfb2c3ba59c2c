//! One tab's thread, which compiles, draws and inspects in the order asked.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

use axum::extract::ws::Message;
use tetra::{Progress, Renderer};

use super::inspection::inspect;
use super::picture::Audience;
use super::protocol::{Outcome, Refusal, Source, Work, reply};
use super::settings::Settings;
use super::shader::Shader;

/// As much as the main thread usually has, so that whatever `render` compiles also compiles here.
const STACK_BYTES: usize = 8 << 20;

pub enum Output {
    Message(Message),
    /// A file that the shader is made from, and that is worth watching.
    Uses(PathBuf),
    /// The folders in which a file that the shader lacks may appear.
    Awaits(Vec<PathBuf>),
}

type Outbox = tokio::sync::mpsc::Sender<Output>;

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
    pub fn start(settings: Arc<Settings>, outbox: Outbox) -> io::Result<Self> {
        let ((jobs, queue), rounds) = (mpsc::channel(), Rounds::default());
        let desk = Desk { queue, next: None, rounds: rounds.clone(), outbox };
        thread::Builder::new()
            .name("view".into())
            .stack_size(STACK_BYTES)
            .spawn(move || desk.run(&settings))?;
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
    outbox: Outbox,
}

impl Desk {
    fn run(mut self, settings: &Settings) {
        let mut shader = None;
        while let Some(job) = self.next.take().or_else(|| self.queue.recv().ok())
            && !self.outbox.is_closed()
        {
            let outcome = catch_unwind(AssertUnwindSafe(|| self.perform(&job, &mut shader, settings)));
            let failed = |_| Err("tetra failed; the terminal has the details".to_owned().into());
            self.send(reply(job.id, outcome.unwrap_or_else(failed)));
        }
    }

    fn perform(&mut self, job: &Job, shader: &mut Option<Shader>, settings: &Settings) -> Outcome {
        let rounds = self.rounds.clone();
        match (&job.work, shader) {
            (Work::Compile(source), shader) => self.compile(source, shader, settings),
            (_, None) => Err("no shader has compiled yet".to_owned().into()),
            (Work::Draw(draw), Some(Shader { easel, .. })) => {
                rounds.within(job.round, easel.renderer.progress(), || easel.draw(draw, self))
            }
            (&Work::Inspect { x, y }, Some(Shader { easel, .. })) => {
                rounds.within(job.round, easel.renderer.progress(), || inspect(&easel.renderer, x, y))
            }
            (Work::Explain, Some(shader)) => shader.explain(),
        }
    }

    fn compile(&self, source: &Source, shader: &mut Option<Shader>, settings: &Settings) -> Outcome {
        let compiled = Shader::compile(source, settings);
        let awaited = if compiled.is_err() { settings.folders() } else { Vec::new() };
        let _ = self.outbox.blocking_send(Output::Awaits(awaited));
        let compiled = compiled
            .inspect_err(|error| error.file().into_iter().for_each(|file| self.watch(file.into())))?;
        compiled.program.files().into_iter().for_each(|file| self.watch(file));
        Ok(shader.insert(compiled).summary())
    }

    fn watch(&self, file: PathBuf) {
        let _ = self.outbox.blocking_send(Output::Uses(file));
    }
}

impl Audience for Desk {
    fn send(&self, message: Message) {
        // If the tab has gone, the frame is being cancelled.
        let _ = self.outbox.blocking_send(Output::Message(message));
    }

    /// A picked pixel need not wait for the rest of a slow frame.
    fn interval(&mut self, renderer: &Renderer) {
        while self.next.is_none() {
            match self.queue.try_recv() {
                Ok(Job { id, round, work: Work::Inspect { x, y } }) => {
                    self.send(reply(
                        id,
                        self.rounds.within(round, renderer.progress(), || inspect(renderer, x, y)),
                    ));
                }
                Ok(job) => self.next = Some(job),
                Err(_) => return,
            }
        }
    }
}

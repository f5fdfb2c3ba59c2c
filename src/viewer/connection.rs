//! One tab's socket: it passes work to the tab's threads, and tells the page of changes on disk.

use std::io;
use std::sync::Arc;

use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};
use serde_json::json;
use tetra::{Backend, Engine, StandIn};
use tokio::sync::mpsc;
use tokio::time::{MissedTickBehavior, interval};

use super::clip::Clip;
use super::document::Document;
use super::protocol::{Action, ClipOrder, Request, event, reply};
use super::settings::Settings;
use super::shader::{Latest, UNTITLED, engine_name};
use super::sound::Speaker;
use super::watch::{POLL_INTERVAL, Watch};
use super::worker::{Outbox, Output, Worker};
use super::{embedded, uploads};

/// A page that stops reading stops its threads once this many messages wait.
const MOST_WAITING: usize = 8;

/// Dropping this stops all of a tab's rendering.
struct Tab {
    settings: Arc<Settings>,
    outbox: Outbox,
    latest: Latest,
    worker: Worker,
    speaker: Speaker,
    clip: Option<Clip>,
    /// The document's own files.
    edited: Watch,
    /// Its includes and media.
    used: Watch,
    /// The folders in which a file that it lacks may appear.
    awaited: Watch,
}

/// Serves a tab until it goes away.
pub async fn attend(mut socket: WebSocket, settings: Arc<Settings>) {
    let (outbox, mut outputs) = mpsc::channel(MOST_WAITING);
    let Ok(mut tab) = Tab::new(settings, Outbox(outbox)) else { return };
    let mut polls = interval(POLL_INTERVAL);
    polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let mut outgoing = Some(greeting(&tab.settings));
    loop {
        if let Some(message) = outgoing.take()
            && socket.send(message).await.is_err()
        {
            return;
        }
        outgoing = tokio::select! {
            incoming = socket.recv() => match incoming {
                Some(Ok(Message::Text(request))) => tab.answer(&request),
                Some(Ok(_)) => None,
                Some(Err(_)) | None => return,
            },
            Some(output) = outputs.recv() => tab.take(output),
            _ = polls.tick() => tab.disk_news().or_else(|| tab.clip_news()),
        };
    }
}

fn greeting(settings: &Settings) -> Message {
    let engines = Backend::available().into_iter().map(Engine::Jit).chain([Engine::Interpreter]);
    let stand_in = |StandIn { name, kind, site_path, alias, .. }| json!({ "name": name, "kind": kind, "path": site_path, "alias": alias });
    event(json!({
        "type": "hello",
        "file": settings.document.as_ref().map(Document::describe),
        "untitled": UNTITLED,
        "examples": *embedded::EXAMPLES,
        "engines": engines.map(engine_name).collect::<Vec<_>>(),
        "engine": engine_name(settings.options.engine),
        "size": settings.size.to_string(),
        "standIns": StandIn::all().map(stand_in).collect::<Vec<_>>(),
        "instructions": embedded::instructions(),
        "argument": settings.document.as_ref().map(Document::name),
        "options": settings.arguments,
        "isWindows": cfg!(windows),
        "mostUploadBytes": uploads::MOST_BYTES,
    }))
}

impl Tab {
    fn new(settings: Arc<Settings>, outbox: Outbox) -> io::Result<Self> {
        let (latest, mut edited) = (Latest::default(), Watch::default());
        if let Some(document) = &settings.document {
            document.files().into_iter().chain([document.path().into()]).for_each(|path| edited.add(path));
        }
        Ok(Self {
            worker: Worker::start(Arc::clone(&settings), latest.clone(), outbox.clone())?,
            speaker: Speaker::start(latest.clone(), outbox.clone())?,
            settings,
            outbox,
            latest,
            clip: None,
            edited,
            used: Watch::default(),
            awaited: Watch::default(),
        })
    }

    fn take(&mut self, output: Output) -> Option<Message> {
        match output {
            Output::Message(message) => return Some(message),
            Output::Uses(path) if self.edited.has(&path) => {}
            Output::Uses(path) => self.used.add(path),
            Output::Awaits(folders) => {
                self.awaited = Watch::default();
                folders.into_iter().for_each(|folder| self.awaited.add(folder));
            }
        }
        None
    }

    fn disk_news(&mut self) -> Option<Message> {
        let document = self.settings.document.as_ref()?;
        let has_others = self.used.has_changed() | self.awaited.has_changed();
        (self.edited.has_changed() || has_others).then(|| {
            document.files().into_iter().for_each(|path| self.edited.add(path));
            event(json!({ "type": "disk", "file": document.describe(), "hasOthers": has_others }))
        })
    }

    fn clip_news(&self) -> Option<Message> {
        let (done, total) = self.clip.as_ref()?.remote.take_count()?;
        Some(event(json!({ "type": "rendering", "done": done, "total": total })))
    }

    fn answer(&mut self, request: &str) -> Option<Message> {
        let Ok(Request { id, action }) = serde_json::from_str(request) else {
            let reason = "not a request".into();
            return Some(Message::Close(Some(CloseFrame { code: close_code::INVALID, reason })));
        };
        let mut outcome = Ok(json!({}));
        match action {
            Action::Work(work) => {
                self.worker.submit(id, work);
                return None;
            }
            Action::Sound(block) => {
                self.speaker.submit(id, block);
                return None;
            }
            Action::Clip(order) => outcome = Err(self.start_clip(id, order).err()?),
            Action::Stop => self.clip = None,
            Action::Cancel => self.worker.cancel(),
            Action::Media => outcome = Ok(json!({ "files": self.settings.uploads.list() })),
            Action::Save { name, text, base } => {
                outcome = self.settings.save(name.as_deref(), text.as_deref(), base.as_deref()).and(outcome);
            }
        }
        Some(reply(id, outcome.map_err(Into::into)))
    }

    fn start_clip(&mut self, id: u32, order: ClipOrder) -> Result<(), String> {
        if self.clip.as_ref().is_some_and(Clip::is_running) {
            return Err("a clip is being rendered already".into());
        }
        let clip =
            Clip::start(id, order, self.latest.clone(), Arc::clone(&self.settings), self.outbox.clone());
        self.clip = Some(clip.map_err(|cause| format!("cannot start a thread: {cause}"))?);
        Ok(())
    }
}

//! One tab's socket: it passes work to the tab's thread, and tells the page of changes on disk.

use std::sync::Arc;

use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};
use serde_json::json;
use tetra::{Backend, Engine};
use tokio::sync::mpsc;
use tokio::time::{MissedTickBehavior, interval};

use super::document::Document;
use super::embedded::SHADERS;
use super::protocol::{Action, Request, event, reply};
use super::settings::Settings;
use super::shader::{UNTITLED, engine_name};
use super::watch::{POLL_INTERVAL, Watch};
use super::worker::{Output, Worker};

/// A page that stops reading stops its worker once this many messages wait.
const MOST_WAITING: usize = 4;

/// Serves a tab until it goes away. Dropping the worker then stops its rendering.
pub async fn attend(mut socket: WebSocket, settings: Arc<Settings>) {
    let (outbox, mut outputs) = mpsc::channel(MOST_WAITING);
    let Ok(worker) = Worker::start(Arc::clone(&settings), outbox) else { return };
    let document = settings.document.as_ref();
    let mut watch = Watch::new(document.map(Document::path));
    let mut awaited = Watch::default();
    let mut polls = interval(POLL_INTERVAL);
    polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let mut outgoing = Some(greeting(&settings));
    loop {
        if let Some(message) = outgoing.take()
            && socket.send(message).await.is_err()
        {
            return;
        }
        outgoing = tokio::select! {
            incoming = socket.recv() => match incoming {
                Some(Ok(Message::Text(request))) => answer(&request, &worker, document),
                Some(Ok(_)) => None,
                Some(Err(_)) | None => return,
            },
            Some(output) = outputs.recv() => match output {
                Output::Message(message) => Some(message),
                Output::Uses(path) => {
                    watch.add(path);
                    None
                }
                Output::Awaits(folders) => {
                    awaited = Watch::default();
                    folders.into_iter().for_each(|folder| awaited.add(folder));
                    None
                }
            },
            _ = polls.tick() => document
                .filter(|_| watch.has_changed() | awaited.has_changed())
                .map(|document| event(json!({ "type": "disk", "file": document.describe() }))),
        };
    }
}

fn greeting(settings: &Settings) -> Message {
    let engines = Backend::available().into_iter().map(Engine::Jit).chain([Engine::Interpreter]);
    event(json!({
        "type": "hello",
        "file": settings.document.as_ref().map(Document::describe),
        "untitled": UNTITLED,
        "examples": *SHADERS,
        "engines": engines.map(engine_name).collect::<Vec<_>>(),
        "engine": engine_name(settings.options.engine),
        "size": settings.size.to_string(),
    }))
}

fn answer(request: &str, worker: &Worker, document: Option<&Document>) -> Option<Message> {
    let Ok(Request { id, action }) = serde_json::from_str(request) else {
        let reason = "not a request".into();
        return Some(Message::Close(Some(CloseFrame { code: close_code::INVALID, reason })));
    };
    let done = match action {
        Action::Work(work) => {
            worker.submit(id, work);
            return None;
        }
        Action::Cancel => {
            worker.cancel();
            Ok(())
        }
        Action::Save { text, base } => match document {
            Some(document) => document.save(&text, base.as_deref()),
            None => Err("the viewer was given no file to save".into()),
        },
    };
    Some(reply(id, done.map(|()| json!({})).map_err(Into::into)))
}

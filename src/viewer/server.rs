//! The routes: the page's files, its socket, and uploads.

use std::io;
use std::sync::Arc;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{Path, Request, State, WebSocketUpgrade};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, put};
use axum::serve::ListenerExt;

use super::settings::Settings;
use super::watch::POLL_INTERVAL;
use super::{connection, embedded, guard, uploads};
use crate::terminal::interrupt;

const HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::CACHE_CONTROL, "no-store"),
];

/// Serves until Ctrl-C.
pub fn serve(listener: std::net::TcpListener, settings: Settings) -> io::Result<()> {
    let (root, settings) = (format!("/{}", settings.token), Arc::new(settings));
    let routes = Router::new()
        .route(&root, get(Redirect::temporary(&format!("{root}/"))))
        .route(&format!("{root}/"), get(|| page_file(Path("index.html".into()))))
        .route(&format!("{root}/socket"), get(socket))
        .route(&format!("{root}/upload/{{name}}"), put(upload))
        .route(&format!("{root}/{{*name}}"), get(page_file))
        .layer(from_fn_with_state(Arc::clone(&settings), guarded))
        .with_state(Arc::clone(&settings));
    let _deferral = interrupt::Deferral::new();
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let served = runtime.block_on(async {
        // Otherwise the short reply behind each picture waits 40 ms for an acknowledgement.
        let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| {
            let _ = stream.set_nodelay(true);
        });
        tokio::select! {
            served = axum::serve(listener, routes).into_future() => served,
            () = interrupted() => Ok(()),
        }
    });
    runtime.shutdown_background();
    settings.uploads.discard();
    served
}

async fn interrupted() {
    while !interrupt::is_requested() {
        tokio::time::sleep(4 * POLL_INTERVAL).await;
    }
}

async fn guarded(State(settings): State<Arc<Settings>>, request: Request, next: Next) -> Response {
    let mut response = match guard::admit(&settings.token, request.uri().path(), request.headers()) {
        Ok(()) => next.run(request).await,
        Err(cause) => (StatusCode::FORBIDDEN, cause).into_response(),
    };
    response.headers_mut().extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

async fn page_file(Path(name): Path<String>) -> Response {
    match embedded::page_file(&name) {
        Some((media_type, bytes)) => ([(header::CONTENT_TYPE, media_type)], bytes).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

async fn upload(State(settings): State<Arc<Settings>>, Path(name): Path<String>, body: Body) -> Response {
    let Ok(bytes) = to_bytes(body, uploads::MOST_BYTES).await else {
        let cause = format!("it is larger than the limit of {} MiB", uploads::MOST_BYTES >> 20);
        return (StatusCode::PAYLOAD_TOO_LARGE, cause).into_response();
    };
    match tokio::task::spawn_blocking(move || settings.uploads.add(&name, &bytes)).await {
        Ok(Ok(file)) => ([(header::CONTENT_TYPE, "application/json")], serde_json::json!(file).to_string())
            .into_response(),
        Ok(Err(cause)) => (StatusCode::UNPROCESSABLE_ENTITY, cause).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn socket(State(settings): State<Arc<Settings>>, upgrade: WebSocketUpgrade) -> Response {
    // A source of the largest size fits twice, as it does when saved.
    upgrade.max_frame_size(64 << 20).on_upgrade(|socket| connection::attend(socket, settings))
}

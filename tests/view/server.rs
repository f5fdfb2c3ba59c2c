//! Who is let in, what is written, and the command line.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use serde_json::json;

use crate::socket::Socket;
use crate::support::Viewer;
use crate::{BLUE, GREEN, RED};

fn status(viewer: &Viewer, path: &str, headers: &str) -> u16 {
    let mut stream = TcpStream::connect(viewer.host()).unwrap();
    write!(stream, "GET {path} HTTP/1.1\r\n{}\r\n\r\n", headers.replace('\n', "\r\n")).unwrap();
    BufReader::new(stream).lines().next().unwrap().unwrap().split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn it_checks_the_token_the_host_and_the_origin() {
    let viewer = Viewer::of(RED);
    assert!(viewer.url.starts_with("http://127.0.0.1:"));
    let root = viewer.url.split_once(viewer.host()).unwrap().1;
    assert!(!Viewer::of(RED).url.ends_with(root));
    let socket = format!("{root}socket");
    let upgrade = "Host: localhost:9000\nConnection: Upgrade\nUpgrade: websocket\nSec-WebSocket-Version: 13\n\
                   Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";
    let from = |origin| format!("{upgrade}\nOrigin: {origin}");
    let cases = [
        (root, "Host: 127.0.0.1", 200),
        (root, "Host: localhost:9000", 200),
        (root.trim_end_matches('/'), "Host: [::1]:9000", 307),
        (&format!("{root}shader.tetra"), "Host: localhost", 404),
        ("/", "Host: localhost", 403),
        ("/main.js", "Host: localhost", 403),
        (&root[..10], "Host: localhost", 403),
        (&format!("/{}/", "0".repeat(32)), "Host: localhost", 403),
        (root, "Accept: */*", 403),
        (root, "Host: site.example", 403),
        (root, "Host: localhost.site.example", 403),
        (root, "Host: localhost\nOrigin: http://site.example", 403),
        (&socket, &from("http://localhost:9000"), 101),
        (&socket, &from("http://localhost:9001"), 403),
        (&socket, &from("null"), 403),
        (&socket, upgrade, 403),
        ("/socket", &from("http://localhost:9000"), 403),
    ];
    for (path, headers, expected) in cases {
        assert_eq!(status(&viewer, path, headers), expected, "{path}\n{headers}");
    }
}

#[test]
fn saving_keeps_the_line_endings_and_never_replaces_unseen_text() {
    let viewer = Viewer::of(&RED.replace('\n', "\r\n"));
    let mut socket = Socket::to(&viewer);
    assert_eq!(socket.hello["file"]["text"], RED);
    let mut save = |text, base| socket.ask(json!({ "type": "save", "text": text, "base": base }));
    assert_eq!(save(GREEN, RED)["result"], json!({}));
    assert_eq!(save(BLUE, RED)["refusal"]["message"], "cannot save shader.tetra: it has changed on disk");
    assert_eq!(viewer.read(), GREEN.replace('\n', "\r\n"));
    assert_eq!(fs::read_dir(viewer.path("")).unwrap().count(), 1);

    fs::remove_file(viewer.path("shader.tetra")).unwrap();
    save(BLUE, GREEN);
    assert_eq!(viewer.read(), BLUE);
}

#[test]
#[cfg(unix)]
fn saving_keeps_permissions() {
    use std::os::unix::fs::PermissionsExt;
    let viewer = Viewer::of(RED);
    let (mut socket, path) = (Socket::to(&viewer), viewer.path("shader.tetra"));
    for (mode, expected) in [(0o444, RED), (0o600, GREEN)] {
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        socket.ask(json!({ "type": "save", "text": GREEN, "base": RED }));
        assert_eq!(
            (&*viewer.read(), path.metadata().unwrap().permissions().mode() & 0o777),
            (expected, mode)
        );
    }
}

#[test]
fn with_no_file_nothing_is_written() {
    let viewer = Viewer::start(&[], &[]);
    let reply = Socket::to(&viewer).ask(json!({ "type": "save", "text": RED, "base": null }));
    assert!(reply["refusal"]["message"].as_str().unwrap().contains("no file"));
    assert_eq!(fs::read_dir(viewer.path("")).unwrap().count(), 0);
}

#[test]
fn a_bad_command_line_gets_its_cause() {
    let viewer = Viewer::of(RED);
    let taken = format!("--port {}", viewer.host().split_once(':').unwrap().1);
    let cases = [
        ("missing.glsl", 1, "cannot read missing.glsl"),
        (&taken, 1, "cannot listen on port"),
        ("--size 8k", 2, "at most 4096"),
        ("-", 2, "standard input"),
    ];
    for (arguments, status, cause) in cases {
        let output = viewer.tetra(&format!("view --no-open {arguments}"));
        assert_eq!(output.status.code(), Some(status), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{arguments}");
    }
}

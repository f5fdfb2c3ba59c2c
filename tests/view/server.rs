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

#[test]
fn in_a_folder_only_passes_are_written() {
    let viewer =
        Viewer::start(&[("a/Image.glsl", "old"), ("a/notes.txt", "old"), ("Image.glsl", "old")], &["a"]);
    let mut socket = Socket::to(&viewer);
    let outside = viewer.path("Image.glsl");
    for name in [json!("notes.txt"), json!("../Image.glsl"), json!(outside), json!(""), json!(null)] {
        for text in [json!("new"), json!(null)] {
            let reply = socket.ask(json!({ "type": "save", "name": name, "text": text, "base": "old" }));
            assert_eq!(reply["refusal"]["message"], "a has no such pass", "{name}");
        }
    }
    let reply = socket.ask(json!({ "type": "save", "name": "Image.glsl", "text": null, "base": "other" }));
    assert!(reply["refusal"]["message"].as_str().unwrap().ends_with("it has changed on disk"));
    assert_eq!(["a/Image.glsl", "a/notes.txt", "Image.glsl"].map(|name| viewer.text_of(name)), ["old"; 3]);
}

#[test]
fn the_pages_text_reads_only_what_the_viewer_was_given() {
    let including =
        |path: &str| format!("#include \"{path}\"\nvoid mainImage(out vec4 c, vec2 p) {{ c = vec4(1); }}\n");
    let on_disk = including("../shared.glsl") + "a mistake";
    let others =
        ["shared.glsl", "other.glsl", "lib/given.glsl", "a/sub/near.glsl", "a/notes.txt", "a/.hidden/x.glsl"];
    let files =
        Vec::from_iter(others.iter().map(|&name| (name, "// text\n")).chain([("a/main.glsl", &*on_disk)]));
    let viewer = Viewer::start(&files, &["a/main.glsl", "-I", "lib"]);
    let mut socket = Socket::to(&viewer);
    let is_read = |socket: &mut Socket, path: &str| {
        let reply = socket.ask(
            json!({ "type": "compile", "text": including(path), "isFile": true, "engine": "interpreter" }),
        );
        let refusal = reply["refusal"]["message"].as_str();
        assert!(refusal.is_none_or(|it| it.contains("the viewer was not given it")), "{path}: {reply}");
        refusal.is_none()
    };
    for path in ["../shared.glsl", "sub/near.glsl", "given.glsl", "../lib/given.glsl"] {
        assert!(is_read(&mut socket, path), "{path}");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("../other.glsl", viewer.path("a/link.glsl")).unwrap();
    let link = cfg!(unix).then_some("link.glsl");
    for path in ["../other.glsl", "../absent.glsl", "sub/../../other.glsl", "notes.txt", ".hidden/x.glsl"]
        .into_iter()
        .chain(link)
    {
        assert!(!is_read(&mut socket, path), "{path}");
    }

    for text in ["#iChannel0 \"file://../other.glsl\"", "#iChannel0 \"file://../photo.png\""] {
        let text = format!("{text}\nvoid main() {{ gl_FragColor = texture2D(iChannel0, vec2(0)); }}");
        let reply =
            socket.ask(json!({ "type": "compile", "text": text, "isFile": true, "engine": "interpreter" }));
        assert!(
            reply["refusal"]["message"].as_str().unwrap().contains("the viewer was not given it"),
            "{text}"
        );
    }

    // Saving a line does not make it the user's. Writing it in another editor does.
    socket.ask(json!({ "type": "save", "text": including("../other.glsl"), "base": on_disk }));
    assert!(!is_read(&mut socket, "../other.glsl") && is_read(&mut socket, "../shared.glsl"));
    viewer.write_to("a/main.glsl", &including("notes.txt"));
    assert!(is_read(&mut socket, "notes.txt"));
}

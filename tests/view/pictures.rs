//! Refining and cancelling, through the socket.

use serde_json::json;

use crate::socket::Socket;
use crate::support::Viewer;
use crate::{COUNTER, GRADIENT, RED};

/// The gradient, after a loop of this many rounds for each pixel.
fn slow(rounds: u32) -> String {
    format!("ld $i, $fragCoord.y\nagain:\ninc $i\njmp_lt $i, {rounds}, again\n{GRADIENT}")
}

/// Starts a frame that would take many minutes, and waits for its first preview.
fn start_slow_frame(socket: &mut Socket) -> u32 {
    socket.compile(&slow(20_000));
    let small = socket.draw(8, 8, "refined");
    socket.reply(small);
    let frame = socket.draw(4096, 4096, "refined");
    while socket.patches.is_empty() {
        socket.receive();
    }
    frame
}

#[test]
fn a_slow_frame_goes_from_coarse_to_exact() {
    let viewer = Viewer::start(&[("shader.tetra", &slow(3_000))], &["shader.tetra", "--threads", "1"]);
    let mut socket = Socket::to(&viewer);
    socket.compile(&viewer.read());
    let frame = socket.draw(161, 91, "refined");
    assert_eq!(socket.reply(frame)["result"]["step"], 1);
    let steps: Vec<_> = socket.patches.iter().map(|patch| patch.step).collect();
    assert!(steps[0] > 1 && steps.is_sorted_by(|a, b| a >= b), "{steps:?}");
    let strips = socket.patches.iter().filter(|patch| patch.step == 1);
    viewer.write(GRADIENT);
    assert!(strips.flat_map(|patch| &patch.rgba).eq(&viewer.render("shader.tetra --size 161x91")));

    let frame = socket.draw(161, 91, "adaptive");
    assert!(socket.reply(frame)["result"]["step"].as_u64().unwrap() > 1);
    assert_eq!(socket.patches.len(), 1);
}

#[test]
fn a_pick_does_not_wait_for_a_slow_frame_and_an_edit_cancels_it() {
    let viewer = Viewer::of(RED);
    let mut socket = Socket::to(&viewer);
    let frame = start_slow_frame(&mut socket);
    let picked = socket.ask(json!({ "type": "inspect", "x": 4095, "y": 0 }));
    assert_eq!(picked["result"]["bytes"], json!([255, 0, 0, 255]));
    socket.compile(RED);
    assert_eq!(socket.reply(frame)["refusal"], "cancelled");
    let frame = socket.draw(1, 1, "refined");
    socket.reply(frame);
    assert_eq!(socket.patches.last().unwrap().rgba, [255, 0, 0, 255]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_tab_leaves_nothing_rendering() {
    let viewer = Viewer::of(RED);
    let threads = || std::fs::read_dir(format!("/proc/{}/task", viewer.process.id())).unwrap().count();
    let mut socket = Socket::to(&viewer);
    let with_idle_tab = threads();
    start_slow_frame(&mut socket);
    assert!(threads() > with_idle_tab);
    drop(socket);
    crate::support::eventually(threads, |&count| count < with_idle_tab);
}

#[test]
fn drawing_a_frame_again_does_not_advance_its_buffers() {
    let viewer = Viewer::of(COUNTER);
    let mut socket = Socket::to(&viewer);
    socket.compile(COUNTER);
    for _ in 0..2 {
        let frame = socket.draw(2, 2, "full");
        socket.reply(frame);
        assert_eq!(socket.patches[0].rgba[..4], [1, 0, 0, 255]);
    }
}

#[test]
fn every_example_is_in_the_menu_and_draws_or_prints() {
    let viewer = Viewer::start(&[], &[]);
    let mut socket = Socket::to(&viewer);
    let examples = socket.hello["examples"].as_array().unwrap().clone();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_program = tetra::Program::load(&path, &Default::default()).is_ok();
        assert_eq!(examples.iter().any(|example| example["name"] == name), is_program, "{name}");
    }
    for example in examples {
        let (text, files) = (example["text"].as_str().unwrap_or(""), &example["files"]);
        let source = json!({ "type": "compile", "text": text, "files": files, "isFile": false, "engine": "interpreter" });
        assert_eq!(socket.ask(source)["refusal"], json!(null), "{}", example["name"]);
        let (request, success) = match example["isShader"] == true {
            true => (socket.draw(8, 6, "full"), "shown"),
            false => (socket.send(json!({ "type": "run", "input": "12 18" })), "isProgram"),
        };
        let result = &socket.reply(request)["result"];
        assert!(result[success] == true && result["error"].is_null(), "{}: {result}", example["name"]);
    }
}

#[test]
fn impossible_requests_are_refused() {
    let viewer = Viewer::of(RED);
    let mut socket = Socket::to(&viewer);
    let mut refusal = |width, height, source| {
        socket.compile(source);
        let frame = socket.draw(width, height, "full");
        socket.reply(frame)["refusal"]["message"].as_str().unwrap().to_owned()
    };
    assert!(refusal(1, 1, "nonsense").contains("no shader"));
    assert!(refusal(0, 1, RED).contains("cannot render 0x1"));
    assert!(refusal(60_000, 60_000, RED).contains("at most 4096"));
    socket.send(json!({ "type": "unheard-of" }));
    assert_eq!(socket.receive()["closed"], "not a request");
}

//! From the page to `tetra render`, in a browser: controls, recorded events, the command, and clips.

use std::fs;

use serde_json::json;

use crate::support::{Browser, Viewer, eventually};
use crate::{COUNTER, EDITOR, GRADIENT, visit};

const CONTROLLED: &str = "\
uniform float gain = .2;
uniform int steps = 2;
uniform bool inverted = false;
uniform vec3 tintColour = vec3(1, 1, 0);
void mainImage(out vec4 c, vec2 p) {
    c = vec4(tintColour * vec3(gain, float(steps) / 10., 1), 1);
    if (inverted) c = 1. - c;
}
";

/// Stirs every input of every frame into its buffer, so that one wrong frame shows in all later ones.
const PAINTER: [(&str, &str); 2] = [
    (
        "Buffer A.glsl",
        "#pragma iChannel0 buffer_a
#pragma iChannel1 keyboard
uniform float gain = .25;
void mainImage(out vec4 c, vec2 p) {
    float key = texelFetch(iChannel1, ivec2(65, int(p.y) % 3), 0).x;
    vec3 now = vec3(iMouse[int(p.x) % 4] * .013, key * .37, gain + iTime * .1 + iTimeDelta);
    c = vec4(fract(texelFetch(iChannel0, ivec2(p), 0).rgb + now), 1);
}
",
    ),
    (
        "Image.glsl",
        "#pragma iChannel0 buffer_a\nvoid mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0); }\n",
    ),
];

/// Counts the page's requests by type, and keeps each frame's pixels by its number.
const SPY: &str = "(() => {
    window.seen = { requests: {}, frames: {} };
    const [send, asked] = [WebSocket.prototype.send, new Map()];
    WebSocket.prototype.send = function (text) {
        const { id, type, frame } = JSON.parse(text);
        seen.requests[type] = (seen.requests[type] ?? 0) + 1;
        if (asked.size === 0) this.addEventListener('message', ({ data }) => {
            const reply = typeof data === 'string' ? JSON.parse(data) : {};
            const number = asked.get(reply.id);
            if (reply.result?.step !== 1 || number === undefined) return;
            const { width, height } = $('#picture');
            seen.frames[number] = [...$('#picture').getContext('2d').getImageData(0, 0, width, height).data];
        });
        asked.set(id, frame?.number);
        send.call(this, text);
    };
})()";

/// Gives the shader the mouse, a key and a control.
fn stir(page: &Browser) {
    page.point_at(2, 1);
    page.drag_to(6, 4);
    page.mouse("pointerUp");
    let key = |action| json!({ "type": action, "value": "a" });
    page.act(
        "key",
        &[
            key("keyDown"),
            key("keyUp"),
            key("keyDown"),
            json!({ "type": "pause", "duration": 80 }),
            key("keyUp"),
        ],
    );
    page.press("#uniform-gain", "\u{e010}");
    page.point_at(5, 2);
    page.mouse("pointerDown");
    page.mouse("pointerUp");
}

/// Opens the panel, and runs its command in a shell. Gives the command and its picture.
#[cfg(unix)]
fn run_command(viewer: &Viewer, page: &Browser) -> (String, Vec<u8>) {
    page.click("#open-render");
    let command = eventually(|| page.text("#command"), |command| !command.is_empty());
    if page.evaluate("$('#get-events').hidden") == false {
        page.click("#get-events");
        let name = command.split(' ').find(|word| word.ends_with(".events.json")).unwrap();
        fs::write(viewer.path(name), page.downloaded(name)).unwrap();
    }
    let before = viewer.files();
    let script = format!("tetra() {{ \"$0\" \"$@\"; }}; {command}");
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_tetra")])
        .current_dir(viewer.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{command}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let made = Vec::from_iter(
        viewer.files().into_iter().filter(|name| !before.contains(name) && !name.starts_with('.')),
    );
    assert_eq!(made.len(), 1, "{command}\n{made:?}");
    (command, image::open(viewer.path(&made[0])).unwrap().into_rgba8().into_raw())
}

#[test]
fn each_uniform_has_a_control_and_moving_one_compiles_nothing() {
    let viewer = Viewer::start(&[("a.glsl", CONTROLLED)], &["a.glsl", "--size", "64x36", "--set", "steps=4"]);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([51, 102, 0]);
    let controls = "[...document.querySelectorAll('#uniforms label')].map((it) => `${it.textContent} ${it.control.type} ${it.control.value}`)";
    let expected = ["gain range 0.2", "steps range 4", "inverted checkbox on", "tintColour color #ffff00"];
    assert_eq!(page.evaluate(controls), json!(expected));

    page.evaluate(SPY);
    page.press("#uniform-gain", "\u{e010}");
    page.wait_for_colour([255, 102, 0]);
    page.seek("1");
    page.press("#uniform-steps", "\u{e014}\u{e014}");
    page.evaluate(
        "Object.assign($('#uniform-tintColour'), { value: '#80ff40' }).dispatchEvent(new Event('input'))",
    );
    page.wait_for_colour([128, 153, 64]);
    page.click("#uniform-inverted");
    page.wait_for_colour([127, 102, 191]);
    assert_eq!(page.evaluate("seen.requests.compile ?? 0"), 0);

    // A control outlasts an edit, unless that is to its own uniform.
    viewer.write_to("a.glsl", &CONTROLLED.replace("gain = .2", "gain = 0.").replace("1. - c", "c.bgra"));
    page.wait_for_colour([64, 153, 0]);
    page.click("#reset-controls");
    page.wait_for_colour([0, 102, 0]);
}

#[test]
fn recorded_events_replay_to_the_same_frames() {
    let viewer = Viewer::start(&PAINTER, &[".", "--size", "8x6"]);
    let Some(page) = visit(&viewer) else { return };
    // What was done before the recording counts too.
    page.wait_for_text("#rate", "fps");
    stir(&page);
    page.press("#picture", "a");
    page.press("#uniform-gain", "\u{e011}\u{e014}");
    page.seek("0");
    page.choose("#quality", "Every pixel");
    page.evaluate(SPY);
    page.click("#record");
    page.wait_until("Object.keys(seen.frames).length > 5");
    stir(&page);
    page.click("#record");
    page.wait_until("$('#picture').ariaBusy === 'false'");
    let name =
        format!("{}.events.json", page.evaluate("$('#documents').selectedOptions[0].text").as_str().unwrap());
    let events = String::from_utf8(page.downloaded(&name)).unwrap();
    for kind in ["mousedown", "mousemove", "mouseup", "keydown", "keyup", "uniform"] {
        assert!(
            events.lines().any(|line| line.contains(kind) && !line.contains("\"time\":-")),
            "{kind}: {events}"
        );
    }
    viewer.write_to("take.json", &events);
    let frames: Vec<Vec<u8>> = serde_json::from_value(page.evaluate("Object.values(seen.frames)")).unwrap();
    let replayed =
        viewer.render(&format!(". --size 8x6 --events take.json --frames 0..{}", frames.len() - 1));
    let wrong = frames.iter().zip(replayed.chunks(8 * 6 * 4)).position(|(seen, replayed)| seen != replayed);
    assert!(frames.len() > 5 && wrong.is_none(), "frame {wrong:?} of {}: {events}", frames.len());
}

#[test]
#[cfg(unix)]
fn the_command_gives_the_frame_on_the_screen_whatever_the_names() {
    let name = "-it's $(a) \"b\" #1 {name}.glsl";
    let source =
        CONTROLLED.replace("c = vec4(", "c = fract(iDate.w * .1 + iTime + p.x * iMouse * SCALE) * vec4(");
    let viewer = Viewer::start(&[(name, &source)], &["--size", "64x36", "-DSCALE=(.01 * .3)", "--", name]);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_text("#rate", "fps");
    page.press("#uniform-gain", "\u{e010}");
    page.point_at(10, 20);
    page.drag_to(30, 5);
    page.mouse("pointerUp");
    let (command, picture) = run_command(&viewer, &page);
    assert!(
        command.contains("--mouse 30,5,-10,-20 --set gain=1") && command.contains("--date 2"),
        "{command}"
    );
    assert!(picture == page.picture(), "{command}");
    page.press(EDITOR, " ");
    page.wait_for_text("#command-note", "First save the shader");
}

#[test]
#[cfg(unix)]
fn the_command_holds_for_buffers_that_fell_behind() {
    let viewer = Viewer::start(
        &[("a/Buffer A.glsl", PAINTER[0].1), ("a/Image.glsl", PAINTER[1].1)],
        &["a", "--size", "8x6"],
    );
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_text("#rate", "fps");
    stir(&page);
    page.evaluate("((end) => { while (performance.now() < end); })(performance.now() + 500)");
    stir(&page);
    let (command, picture) = run_command(&viewer, &page);
    assert!(command.contains("--fps") && command.contains("--events a.events.json"), "{command}");
    assert!(picture == page.picture(), "{command}");
}

#[test]
#[cfg(unix)]
fn a_hosts_ranges_and_a_transitions_progress_reach_the_page_and_the_command() {
    let source = "\
/*{ \"INPUTS\": [{ \"NAME\": \"level\", \"TYPE\": \"float\", \"DEFAULT\": 2, \"MIN\": -3, \"MAX\": 5 },
  { \"NAME\": \"ink\", \"TYPE\": \"color\", \"DEFAULT\": [0, 1, 0, 1] }] }*/
void main() { gl_FragColor = ink * level / 5.; }
";
    let viewer = Viewer::start(&[("a.fs", source)], &["a.fs", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([0, 102, 0]);
    assert_eq!(
        page.evaluate("[$('#uniform-level').min, $('#uniform-level').max, $('#uniform-ink').type]"),
        json!(["-3", "5", "color"])
    );

    viewer.write_to(
        "a.fs",
        "vec4 transition(vec2 uv) { return vec4(fract(progress * 1e3 * uv), progress, 1); }\n",
    );
    page.wait_for_text("#uniforms label", "progress");
    page.seek("3.1");
    let (command, picture) = run_command(&viewer, &page);
    assert!(picture == page.picture() && page.colour()[2] == 140, "{command}");
}

#[test]
fn a_clip_is_the_commands_and_can_be_cancelled() {
    let viewer = Viewer::of(COUNTER);
    let Some(page) = visit(&viewer) else { return };
    page.seek("0");
    page.click("#open-render");
    page.choose("#clip-format", "apng");
    page.retype("#clip-seconds", "3000");
    page.click("#start-clip");
    page.wait_until("$('#clip-progress').value > 0");
    page.wait_for_text("#clip-status", "of 180000");
    page.click("#stop-clip");
    page.wait_for_text("#clip-status", "Cancelled");

    // It is of the text in the page, saved or not.
    page.retype(EDITOR, GRADIENT);
    page.wait_for_colour([2, 251, 0]);
    page.retype("#clip-seconds", "0.5");
    page.retype("#clip-rate", "24");
    page.retype("#clip-samples", "4");
    page.click("#start-clip");
    let clip = page.downloaded("shader.apng");
    viewer.write(GRADIENT);
    viewer.tetra("render shader.tetra --size 64x36 --duration 0.5 --fps 24 --samples 4 -o own.apng");
    assert!(clip == fs::read(viewer.path("own.apng")).unwrap());
    let left = fs::read_dir(&viewer.temporary)
        .unwrap()
        .flat_map(|folder| fs::read_dir(folder.unwrap().path()).unwrap());
    assert_eq!(left.count(), 0);

    page.choose("#clip-format", "wav");
    page.click("#start-clip");
    page.wait_for_text("#clip-problems", "makes no sound");
}

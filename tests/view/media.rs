//! Files that are given to the page, and sound.

use std::fs;
use std::io::Cursor;

use serde_json::{Value, json};

use crate::socket::Socket;
use crate::support::{Browser, Viewer, eventually};
use crate::{EDITOR, RED, tab, visit};

const SHOWS_CHANNEL: &str =
    "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel2, p / iResolution.xy); }\n";

/// Left rises by one 16-bit step in every eight samples, so a level tells its time.
const RAMP: &str = "\
vec2 mainSound(int samp, float time) { return vec2(float(samp / 8 % 32768) / 32768., -.5); }
void mainImage(out vec4 c, vec2 p) { c = vec4(1); }
";

/// One colour above another.
pub fn png(top: [u8; 3], bottom: [u8; 3]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = image::RgbImage::from_fn(8, 8, |_, y| image::Rgb(if y < 4 { top } else { bottom }));
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn drop_file(page: &Browser, selector: &str, name: &str, bytes: &[u8]) {
    page.evaluate(&format!(
        "((dataTransfer) => {{
            dataTransfer.items.add(new File([new Uint8Array({bytes:?})], {}));
            $('{selector}').dispatchEvent(new DragEvent('drop', {{ dataTransfer, bubbles: true, cancelable: true }}));
        }})(new DataTransfer())",
        json!(name)
    ));
}

fn upload(viewer: &Viewer, name: &str, bytes: &[u8]) -> (u16, String) {
    let agent: ureq::Agent =
        ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
    let mut response = agent.put(format!("{}upload/{name}", viewer.url)).send(bytes).unwrap();
    (response.status().as_u16(), response.body_mut().read_to_string().unwrap())
}

#[test]
fn a_dropped_picture_is_read_at_once_and_kept_on_save() {
    let viewer = Viewer::start(&[("a.glsl", SHOWS_CHANNEL)], &["a.glsl", "--size", "64x36"]);
    fs::write(viewer.path("my_photo.png"), png([255, 255, 0], [255, 255, 0])).unwrap();
    let Some(page) = visit(&viewer) else { return };
    page.click("#channel-2");
    page.wait_until("!!$('#channel-input [value=\"file:my_photo.png\"]')");
    page.click("#channel-input [value='file:my_photo.png']");
    page.wait_for_colour([255, 255, 0]);

    let dropped = png([0, 255, 0], [0, 0, 255]);
    drop_file(&page, "#channel-2", "my photo.PNG", &dropped);
    page.wait_for_text(EDITOR, "#pragma iChannel2 \"my_photo-2.png\"\n");
    page.choose("#channel-filter", "nearest");
    page.wait_for_colour([0, 255, 0]);
    page.click("#channel-flip");
    page.wait_for_colour([0, 0, 255]);
    page.wait_until("$('#channel-2 canvas').getContext('2d').getImageData(0, 0, 1, 1).data[2] === 255");
    assert_eq!(viewer.files(), ["a.glsl", "my_photo.png"]);

    page.click("#save");
    page.wait_until("$('#unsaved').hidden");
    assert_eq!(fs::read(viewer.path("my_photo-2.png")).unwrap(), dropped);
    page.seek("0");
    assert!(page.picture() == viewer.render("a.glsl --size 64x36"));

    fs::write(viewer.path("my_photo-2.png"), png([9, 9, 9], [9, 9, 9])).unwrap();
    page.wait_for_colour([9, 9, 9]);
}

#[test]
fn a_song_dropped_on_an_export_is_seen_and_heard() {
    let export =
        json!({ "Shader": { "renderpass": [{ "type": "image", "code": SHOWS_CHANNEL }] } }).to_string();
    let viewer = Viewer::start(&[("a.json", &export), ("ramp.glsl", RAMP)], &["a.json", "--size", "64x36"]);
    let song = viewer.tetra("render ramp.glsl --duration 0.1 -o - --format wav").stdout;
    let Some(page) = visit(&viewer) else { return };
    drop_file(&page, "#channel-2", "song.wav", &song);
    page.wait_until("!$('#sound').hidden");
    page.seek("1");
    page.click("#save");
    page.wait_until("$('#unsaved').hidden");
    let saved: Value = serde_json::from_str(&viewer.text_of("a.json")).unwrap();
    let input = &saved["Shader"]["renderpass"][0]["inputs"][0];
    assert_eq!([&input["ctype"], &input["src"]], ["music", "song.wav"]);
    assert!(page.colour()[0] > 0 && page.picture() == viewer.render("a.json --size 64x36 --frames 60"));
}

#[test]
fn uploads_have_limits_and_plain_names() {
    let viewer = Viewer::of(RED);
    let picture = png([1, 2, 3], [4, 5, 6]);
    let named = |name: &str| (200, json!({ "name": name, "kind": "picture" }).to_string());
    assert_eq!(upload(&viewer, "..%2F..%2Fa%22b.png", &picture), named("file______a_b.png"));
    assert_eq!(upload(&viewer, "a.png", &picture), named("a.png"));
    assert_eq!(upload(&viewer, "a.png", &picture), named("a.png"));
    assert_eq!(upload(&viewer, "a.png", &png([0; 3], [0; 3])), named("a-2.png"));
    for (name, bytes, cause) in
        [("a.glsl", &*picture, "not named as"), ("b.png", b"text", "b.png"), ("c.png", b"", "empty")]
    {
        let (status, said) = upload(&viewer, name, bytes);
        assert!(status == 422 && said.contains(cause), "{name}: {said}");
    }
    let too_large = (413, "it is larger than the limit of 256 MiB".to_owned());
    assert_eq!(upload(&viewer, "d.png", &vec![0; (256 << 20) + 1]), too_large);
    let refused =
        (3..=255).map(|level| upload(&viewer, "e.png", &png([level; 3], [0; 3])).0).filter(|&it| it != 200);
    assert_eq!(refused.count(), 0);
    assert!(upload(&viewer, "f.png", &picture).1.contains("at most 256 files"));
    assert_eq!(viewer.files(), ["shader.tetra"]);
}

#[test]
#[cfg(unix)]
fn ctrl_c_removes_the_uploads() {
    let mut viewer = Viewer::of(RED);
    upload(&viewer, "a.png", &png([1; 3], [2; 3]));
    assert_eq!(fs::read_dir(&viewer.temporary).unwrap().count(), 1);
    std::process::Command::new("kill").args(["-INT", &viewer.process.id().to_string()]).status().unwrap();
    assert_eq!(viewer.process.wait().unwrap().code(), Some(130));
    assert_eq!(fs::read_dir(&viewer.temporary).unwrap().count(), 0);
}

#[test]
fn the_pages_sound_is_a_renders() {
    let viewer = Viewer::start(&[("a.glsl", RAMP)], &["a.glsl"]);
    let mut socket = Socket::to(&viewer);
    let compiled = socket.compile(RAMP);
    socket.reply(compiled);
    for block in 0..4 {
        socket.ask(json!({ "type": "sound", "block": block, "uniforms": {} }));
    }
    assert!(socket.attached == viewer.tetra("render a.glsl --duration 1 -o - --format wav").stdout[44..]);
}

/// For each block that is scheduled: the iTime of its first sample, less what the picture's clock will read then.
const LISTENER: &str = "(() => {
    window.heard = { errors: [], stops: 0 };
    const [{ start, stop }, { send }] = [AudioBufferSourceNode.prototype, WebSocket.prototype].map((it) => ({ start: it.start, stop: it.stop, send: it.send }));
    let clock;
    WebSocket.prototype.send = function (text) {
        const { frame } = JSON.parse(text);
        if (frame) clock = frame.time - performance.now() / 1000;
        send.call(this, text);
    };
    AudioBufferSourceNode.prototype.start = function (when, offset) {
        const time = this.buffer.getChannelData(0)[0] * 32768 * 8 / 44100 + offset;
        const wait = when - this.context.currentTime + this.context.outputLatency;
        const loop = 32768 * 8 / 44100;
        heard.errors.push((time - (clock + performance.now() / 1000 + wait) + 1000.5 * loop) % loop - loop / 2);
        start.call(this, when, offset);
    };
    AudioBufferSourceNode.prototype.stop = function () { heard.stops++; stop.call(this); };
})()";

#[test]
fn sound_is_scheduled_by_the_pictures_clock_and_stops_with_it() {
    let viewer = Viewer::start(&[("Sound.glsl", RAMP), ("Image.glsl", RAMP)], &[".", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.evaluate(LISTENER);
    page.wait_until("!$('#sound').hidden");
    page.seek("2");
    page.click("#play");
    // A busy machine can make any one block late, but an error of the clock's would be in them all.
    page.wait_until("heard.errors.filter((error) => Math.abs(error) < 0.06).length >= 6");
    assert_eq!(page.evaluate("$('#sound').ariaPressed"), "true");
    page.click("#sound");
    page.wait_until("heard.stops > 0 && $('#sound').ariaPressed === 'false'");

    page.click(&tab("Sound"));
    page.retype(EDITOR, "vec2 mainSound(int s, float t) { return nothing; }");
    page.wait_for_text("[role=tab].warning", "Sound");
    eventually(|| page.evaluate("$('#sound').hidden"), |hidden| hidden == true);
}

//! Shaders from other programs: `--host`, `--texture`, transitions and uniforms.

use crate::filters::folder_with_media;
use crate::support::{Folder, assert_close, has_ffmpeg};

const FADE: &str = "vec4 transition(vec2 at) { return mix(getFromColor(at), getToColor(at), progress); }";
const SPEED: &str = "uniform float speed; void mainImage(out vec4 c, vec2 p) { c = vec4(speed); }";
const PIXELS: &str = "--size 1x1 -o - --format rgb24";

fn folder_with_fade() -> Folder {
    let folder = Folder::new().with("fade.glsl", FADE).with("tint.frag", "o = vec4(TINT, 1);");
    folder.ok("render tint.frag -D TINT=1,0,0 --size 2x2 -o red.png");
    folder.ok("render tint.frag -D TINT=0,1,0 --size 2x2 -o green.png");
    folder
}

#[test]
fn a_transition_runs_from_the_jobs_first_frame_to_its_last() {
    let folder = folder_with_fade();
    let render = |options| {
        folder.ok(&format!("render fade.glsl --channel0 red.png --texture to=green.png {options} {PIXELS}"))
    };
    assert_eq!(
        render("--frames 10..15").bytes,
        Vec::from_iter((0..6).flat_map(|n| [255 - 51 * n, 51 * n, 0]))
    );
    assert_eq!(render("--frames 0..1 --set progress=0.2").bytes, [204, 51, 0, 204, 51, 0]);
    assert_eq!(render("--frames 7").bytes, [255, 0, 0]);
}

#[test]
fn a_transitions_frames_are_those_of_the_whole_job() {
    let folder = folder_with_fade();
    let render = "render fade.glsl --channel0 red.png --channel1 green.png --size 1x1 -o out/####.png";
    folder.ok(&format!("{render} --frames 0..5 --shard 1/2"));
    assert_eq!(folder.picture("out/0004.png").to_rgb8().as_raw(), &[51, 204, 0]);
    // In a longer job, the frames that are there would have the wrong progress.
    folder.fails(&format!("{render} --frames 0..10 --resume"), 1).says("its --frames is 0..5, not 0..10");
}

#[test]
fn a_transition_goes_between_two_videos() {
    if !has_ffmpeg() {
        return;
    }
    let folder = folder_with_media().with("fade.glsl", FADE);
    folder.ok("render ramp.tetra --size 34x18 --frames 0..9 -o other.mov");
    let frames =
        |shader, inputs| folder.ok(&format!("render {shader} {inputs} --frames 0..6 {PIXELS}")).bytes;
    let faded = frames("fade.glsl", "--channel0 clip.mov --channel1 other.mov");
    assert_close(&faded[..3], &frames("through.glsl", "--channel0 clip.mov")[..3], 0);
    assert_close(&faded[18..], &frames("through.glsl", "--channel0 other.mov")[18..], 0);
}

#[test]
fn an_isf_filter_follows_its_input() {
    let filter = r#"/*{"INPUTS": [{"NAME": "inputImage", "TYPE": "image"}]}*/
        void main() { gl_FragColor = IMG_THIS_PIXEL(inputImage).gbra; }"#;
    let folder = folder_with_fade().with("turn.fs", filter);
    let run = folder.ok("render turn.fs --input red.png -o - --format rgb24");
    assert_eq!((run.bytes, &*run.messages), ([0, 0, 255].repeat(4), ""));
}

#[test]
fn explain_names_the_host() {
    let folder = Folder::new().with("fade.glsl", FADE).with("body.txt", "o = vec4(t);");
    assert!(folder.ok("explain fade.glsl").text().starts_with("host: gl-transitions\n"));
    assert!(folder.ok("explain body.txt --host twigl").text().starts_with("host: twigl\n"));
    folder.fails("explain fade.glsl --host shadertoy", 1).says("unknown function `getFromColor`");
    folder.fails("explain fade.glsl --host vj", 2).says("the hosts are bonzomatic, ghostty");
}

#[test]
fn a_uniform_that_nothing_supplies_is_reported() {
    let events = |name| {
        format!(
            r#"{{"version": 1, "events": [{{"time": 1, "type": "uniform", "name": "{name}", "value": 1}}]}}"#
        )
    };
    let folder = Folder::new()
        .with("a.glsl", SPEED)
        .with("good.json", &events("speed"))
        .with("bad.json", &events("sped"));
    let warning = "the uniform `speed` is read, but nothing supplies it";
    folder.ok(&format!("render a.glsl {PIXELS}")).says(warning);
    folder.ok("run a.glsl --pixel 0,0").says(warning);
    folder.fails(&format!("render a.glsl --strict {PIXELS}"), 1).says(warning);
    assert_eq!(folder.ok(&format!("render a.glsl --strict --set speed=1 {PIXELS}")).messages, "");
    let replayed = folder.ok(&format!("render a.glsl --events good.json --fps 1 --frames 0..1 {PIXELS}"));
    assert_eq!((&*replayed.bytes, &*replayed.messages), (&[0, 0, 0, 255, 255, 255][..], ""));
    let refused = folder.fails(&format!("render a.glsl --events bad.json {PIXELS}"), 1);
    assert!(refused.says("did you mean `speed`?").bytes.is_empty());
}

#[test]
fn a_hosts_picture_that_stays_flat_is_reported() {
    let folder = Folder::new().with("a.frag", "o = vec4(t > 1. && FC.x > 31., 0, 0, 1);");
    folder.ok("render a.frag --size 32x32 -o a.png").says("every frame is black");
    assert_eq!(folder.ok("render a.frag --size 32x32 --fps 1 --frames 0..2 -o ####.png").messages, "");
    let folder = folder.with("b.frag", "o = vec4(t, FC.x > 99., 1, 1);");
    folder.ok("render b.frag --size 32x32 --frames 0..9 -o b.gif").says("every frame is one colour");
}

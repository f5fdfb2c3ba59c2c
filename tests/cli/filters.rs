//! `--input`, and media in shards.

use std::fs;

use crate::sound::{CLICK, hear, streams};
use crate::support::{Folder, assert_close, has_ffmpeg};

pub const THROUGH: &str =
    "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy); }";

/// A folder with `through.glsl`, and `clip.mov` and `tone.wav`, which last about a second and a half.
pub fn folder_with_media() -> Folder {
    let moving = CLICK.replace("vec4(step(1.0, iTime))", "vec4(p / iResolution.xy, fract(3.0 * iTime), 1)");
    let folder = Folder::new().with("through.glsl", THROUGH).with("moving.glsl", &moving);
    folder.ok("render moving.glsl --size 34x18 --fps 29.97 --frames 0..44 -o clip.mov");
    folder.ok("render moving.glsl --time 0.5 --duration 1.4 -o tone.wav");
    folder
}

#[test]
fn photos_keep_their_sizes_and_a_bad_one_stops_no_other() {
    let folder = Folder::new().with("through.glsl", THROUGH).with("bad.png", "not a picture");
    folder.ok("render ramp.tetra --size 7x5 -o a,nearest.png");
    folder.ok("render ramp.tetra --size 3x9 --depth 16 -o deep.png");
    folder.ok("render counter.tetra --size 8x8 -o {name}.png");
    let inputs = "--input bad.png a,nearest.png missing.png deep.png counter.png";
    let run = folder.fails(&format!("render through.glsl {inputs} -o out/{{name}}-{{input}}.png"), 1);
    run.says("2 of 5 files failed").says("through.glsl on bad.png").says("through.glsl on missing.png");
    assert_eq!(folder.names("out").len(), 3);
    for name in ["a,nearest", "deep", "counter"] {
        let (input, output) = (format!("{name}.png"), format!("out/through-{name}.png"));
        assert_eq!(folder.picture(&output).to_rgb8(), folder.picture(&input).to_rgb8(), "{name}");
    }

    // These are stored in two ways by turns, and each has code of its own.
    fs::copy(folder.path("deep.png"), folder.path("deeper.png")).unwrap();
    folder
        .ok("render through.glsl --input deep.png counter.png deeper.png a,nearest.png -o turns/{input}.png");
    assert_eq!(folder.read("turns/deeper.png"), folder.read("out/through-deep.png"));
    assert_eq!(folder.read("turns/a,nearest.png"), folder.read("out/through-a,nearest.png"));

    folder.ok("render through.glsl --input deep.png --size 6x2 -o sized.png");
    assert_eq!(folder.picture("sized.png").width(), 6);
}

#[test]
fn a_shader_is_read_once_and_its_buffers_start_empty_for_each_input() {
    let folder = Folder::new();
    folder.ok("render ramp.tetra --size 2x2 --frames 0..1 -o ##.png");
    let shader = String::from_utf8(folder.read("counter.tetra")).unwrap();
    let (buffer, image) = shader.split_once(".pass image").unwrap();
    let shader = format!(
        "{buffer}.pass image{}",
        image.replace(".channel 0", ".channel 1").replace(" 0, $at", " 1, $at")
    );
    folder.ok_reading("render - --lang tetra --input 00.png 01.png -o out/{input}.png", &shader);
    for name in ["out/00.png", "out/01.png"] {
        assert_eq!(folder.picture(name).as_bytes()[0], 1);
    }
}

#[test]
fn inputs_need_outputs_of_their_own() {
    let folder = Folder::new().with("through.glsl", THROUGH).with("bad.glsl", "void mainImage(");
    folder.ok("render ramp.tetra --size 2x2 --frames 0..1 -o ##.png");
    fs::copy(folder.path("00.png"), folder.path("00.jpg")).unwrap();
    let before = folder.files(".");
    folder.fails("render through.glsl --input 00.png 01.png -o a.png", 2).says("needs {input}");
    folder.fails("render through.glsl --input 00.png 00.jpg -o a-{input}.png", 2).says("one name");
    folder.fails("render through.glsl --input - -o a.png", 2).says("not standard input");
    folder.fails("render through.glsl --input 00.png --channel0 01.png -o a.png", 2).says("--channel0");
    folder.fails("render through.glsl --input 00.png 01.png -o {input}.png", 1).says("01.png is an input");
    let run = folder.fails("render bad.glsl --input 00.png 01.png -o a-{input}.png", 1);
    assert_eq!(run.messages.matches("bad.glsl:1").count(), 1);
    assert_eq!(folder.files("."), before);

    let run = folder.fails("render bad.glsl through.glsl --input 00.png 01.png -o {name}/{input}.png", 1);
    run.says("2 of 4 files failed").says("bad.glsl on 01.png");
    assert_eq!((run.messages.matches("void mainImage(").count(), folder.names("through").len()), (1, 2));
}

#[test]
fn a_video_keeps_its_size_rate_length_colours_and_sound() {
    if !has_ffmpeg() {
        return;
    }
    let folder = folder_with_media();
    let original = folder.decode("-i clip.mov", "rgb24");
    for name in ["a.mp4", "a.webm", "a.mov"] {
        let run = folder.ok(&format!("render through.glsl --input clip.mov -o {name}"));
        assert_eq!(run.messages, "");
        let stream = folder.probe(name);
        assert_eq!([&stream["r_frame_rate"], &stream["color_space"]], ["30000/1001", "bt709"], "{name}");
        assert_close(&folder.decode(&format!("-i {name}"), "rgb24"), &original, 24);
        let onset = hear(&folder, name).iter().position(|[left, _]| left.abs() > 8000).unwrap();
        assert!(onset.abs_diff(44_100) <= 88, "{name}: the tone starts at sample {onset}");
    }
    assert_eq!(hear(&folder, "a.mov"), hear(&folder, "clip.mov"));

    folder.ok("render through.glsl --input clip.mov --fps 10 --size 8x8 --no-audio -o b.mp4");
    assert_eq!(
        (streams(&folder, "b.mp4").len(), &folder.probe("b.mp4")["nb_read_frames"]),
        (1, &"15".into())
    );
    folder.ok("render through.glsl --input clip.mov --time 1.001 -o still.png");
    assert_close(folder.picture("still.png").as_bytes(), original.chunks(34 * 18 * 3).nth(30).unwrap(), 2);
    folder.ok("render through.glsl --input clip.mov -o sound.wav");
    assert_eq!(hear(&folder, "sound.wav"), hear(&folder, "clip.mov"));
}

#[test]
fn shards_and_resumed_runs_with_media_give_the_bytes_of_a_single_run() {
    if !has_ffmpeg() {
        return;
    }
    let folder = folder_with_media();
    for (job, name) in [
        ("moving.glsl", "sound.webm"),
        ("through.glsl --channel0 tone.wav", "audio.mp4"),
        ("through.glsl --channel0 clip.mov", "video.mov"),
        ("through.glsl --input clip.mov", "filter.mp4"),
    ] {
        // The media loop, and the shards start between their frames.
        let render = format!("render {job} --size 16x16 --fps 50 --frames 0..129 --stats s.json -o");
        folder.ok(&format!("{render} single-{name}"));
        folder.ok(&format!("{render} {name} --shard 2/3"));
        folder.ok(&format!("{render} {name} --shard 1/7"));
        folder.ok(&format!("{render} {name} --resume"));
        assert_eq!(folder.frames_drawn(), 130 - 43 - 19);
        assert!(folder.read(name) == folder.read(&format!("single-{name}")), "{name}");
    }
}

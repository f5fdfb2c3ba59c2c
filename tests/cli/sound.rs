//! Sound, alone and in videos.

use crate::support::{Folder, finish, has_ffmpeg};

/// At one second, the picture turns white and a tone starts on the left.
pub const CLICK: &str = "
void mainImage(out vec4 c, vec2 p) { c = vec4(step(1.0, iTime)); }
vec2 mainSound(int samp, float time) { return vec2(samp < 44100 ? 0.0 : 0.5 * cos(6283.1853 * time), 0.0); }
";

/// The left channel counts the samples.
const COUNT: &str =
    "vec2 mainSound(int samp, float time) { return vec2(float(samp % 1000) / 2048.0, -0.5); }";

fn samples(bytes: &[u8]) -> Vec<[i16; 2]> {
    let level = |low, high| i16::from_le_bytes([low, high]);
    bytes.as_chunks().0.iter().map(|&[a, b, c, d]| [level(a, b), level(c, d)]).collect()
}

/// What a player hears, from the time of the first frame on.
pub fn hear(folder: &Folder, name: &str) -> Vec<[i16; 2]> {
    let arguments = format!(
        "-v error -copyts -i {name} -af aresample=44100:async=1:min_hard_comp=0.002:first_pts=0 -ac 2 -f s16le -"
    );
    samples(&finish(&mut folder.tool("ffmpeg", &arguments), 0).bytes)
}

pub fn streams(folder: &Folder, name: &str) -> Vec<String> {
    let arguments = format!("-v error -show_entries stream=codec_name -of default=nw=1:nk=1 {name}");
    finish(&mut folder.tool("ffprobe", &arguments), 0).text().lines().map(str::to_owned).collect()
}

#[test]
fn a_wav_has_the_samples_of_its_frames() {
    let folder = Folder::new().with("count.glsl", COUNT);
    let mut render = folder.command("render count.glsl --time -0.1 --fps 10 --frames 0..2 -o a.wav");
    assert_eq!(finish(render.env("PATH", ""), 0).messages, "");
    let wav = folder.read("a.wav");
    let header = b"RIFF\xdc\xce\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x10\0data\xb8\xce\0\0";
    assert_eq!(wav[..44], *header);
    for (at, [left, right]) in (-4410..).zip(samples(&wav[44..])) {
        let expected = if at < 0 { [0, 0] } else { [at % 1000 * 16, -16384] };
        assert_eq!([left, right].map(i32::from), expected, "sample {at}");
    }
    assert_eq!(wav.len(), 44 + 3 * 4410 * 4);

    let stream = "render count.glsl --time -0.1 --fps 10 --frames 0..2 -o - --format wav --shard";
    assert_eq!(
        (0..4).flat_map(|shard| folder.ok(&format!("{stream} {shard}/4")).bytes).collect::<Vec<_>>(),
        wav
    );

    folder.ok("render count.glsl -o long.wav");
    assert_eq!(folder.read("long.wav").len(), 44 + 60 * 44_100 * 4);
    folder.ok("render count.glsl -o long.wav --resume").says("is a finished render");
    folder.fails("render count.glsl -o b.wav --duration 7:00:00", 1).says("at most 4 GiB");
    folder.fails("render ramp.tetra -o b.wav", 1).says("makes no sound");
    folder.fails("render count.glsl -o b.wav --no-audio", 2).says("--no-audio");
    assert!(!folder.path("b.wav").exists());
}

#[test]
fn sound_is_in_step_with_the_picture() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("click.glsl", CLICK);
    for (name, codec) in [("a.mp4", "aac"), ("a.webm", "opus"), ("a.mov", "pcm_s16le")] {
        // The frames start at 0.3 s, and take two segments.
        folder.ok(&format!("render click.glsl --size 16x16 --fps 100 --time 0.1 --frames 20..140 -o {name}"));
        assert_eq!(streams(&folder, name)[1], codec);
        let frames = folder.decode(&format!("-copyts -i {name}"), "gray");
        let first_white = frames.chunks(256).position(|frame| frame[0] > 128);
        assert_eq!((first_white, frames.len() / 256), (Some(70), 121), "{name}");

        let heard = hear(&folder, name);
        let onset = heard.iter().position(|[left, _]| left.abs() > 8000).unwrap();
        assert!(onset.abs_diff(70 * 441) <= 88, "{name}: the tone starts at sample {onset}");
        assert!(heard.len().abs_diff(121 * 441) <= 1024, "{name} has {} samples", heard.len());
        assert!(heard.iter().all(|[_, right]| right.abs() < 1000), "{name}");
    }
}

#[test]
fn no_audio_leaves_the_sound_out_and_is_another_output_of_the_same_frames() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("click.glsl", CLICK);
    let render = "render click.glsl --size 16x16 --frames 0..3 -o a.mp4 --resume --stats s.json";
    folder.ok(&format!("{render} --shard 0/2"));
    folder.ok(&format!("{render} --no-audio"));
    assert_eq!((streams(&folder, "a.mp4"), folder.frames_drawn()), (vec!["h264".into()], 2));
    folder.ok(render).says("its sound differs");
    assert_eq!(streams(&folder, "a.mp4"), ["h264", "aac"]);
}

#[test]
fn another_sound_pass_is_another_output_of_the_same_frames() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("early.glsl", &CLICK.replace("44100", "1")).with("late.glsl", CLICK);
    let options = "--size 16x16 --frames 0..3 --resume --stats s.json -o";
    folder.ok(&format!("render early.glsl {options} single.mov"));
    folder.ok(&format!("render late.glsl {options} a.mov"));
    folder.ok(&format!("render early.glsl {options} a.mov")).says("its sound differs");
    assert_eq!(folder.read("a.mov"), folder.read("single.mov"));

    folder.ok(&format!("render late.glsl {options} b.mov --shard 0/2"));
    folder.ok(&format!("render early.glsl {options} b.mov"));
    assert_eq!((folder.frames_drawn(), folder.read("b.mov")), (2, folder.read("single.mov")));
}

#[cfg(unix)]
#[test]
fn an_interrupted_sound_leaves_nothing_behind() {
    use std::os::unix::process::CommandExt;

    use crate::stalling::{interrupt, wait_until};

    // The first block gets to the disk, and the second never ends.
    let stalls =
        "vec2 mainSound(int samp, float time) { while (samp > 100000) time *= 0.5; return vec2(time); }";
    let folder = Folder::new().with("stalls.glsl", stalls).with("a.wav", "good");
    let before = folder.files(".");
    let render = "render stalls.glsl --max-steps 4000000000 -o a.wav";
    let mut run = folder.command(render).process_group(0).spawn().unwrap();
    wait_until(&mut run, || {
        let files = folder.files_under(".a.wav.tetra-lock");
        files.iter().any(|file| file.metadata().is_ok_and(|file| file.len() > 100_000))
    });
    interrupt(run, "INT");
    assert_eq!(folder.files("."), before);
}

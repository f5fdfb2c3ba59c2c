//! Video, checked with ffprobe and decoded again.

use crate::support::{Folder, assert_close, finish, has_ffmpeg};

/// Saturated colours, which a wrong matrix or range moves by 15 levels or more. Blue steps with each frame.
const COLOURS: &str = "\
ld $blue, $iFrame
mod $blue, 5
div $blue, 4.0
ld $retval, 0.1, 0.9, $blue, 0.4
";

fn assert_colours(rgb: &[u8], pixels: usize, frames: usize) {
    let colour = |frame: usize| [26, 230, [0, 64, 128, 191, 255][frame % 5]].repeat(pixels);
    assert_close(rgb, &(0..frames).flat_map(colour).collect::<Vec<_>>(), 5);
}

#[test]
fn count_rate_size_and_colours_survive_every_container() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("colours.tetra", COLOURS);
    for (name, codec) in [("a.mp4", "h264"), ("a.webm", "vp9"), ("a.mov", "prores")] {
        // 125 frames take two segments.
        for (width, height, fps, rate, frames) in
            [(32, 18, "29.97", "30000/1001", 125), (33, 19, "25", "25/1", 3)]
        {
            folder.ok(&format!(
                "render colours.tetra --size {width}x{height} --fps {fps} --frames 0..{} -o {name}",
                frames - 1
            ));
            let stream = folder.probe(name);
            let text = |key: &str| stream[key].as_str().unwrap_or_default();
            assert_eq!([&stream["width"], &stream["height"]], [width, height], "{name}");
            assert_eq!(
                [text("codec_name"), text("r_frame_rate"), text("nb_read_frames")],
                [codec, rate, &frames.to_string()]
            );
            let tags = ["color_space", "color_primaries", "color_transfer", "color_range"].map(text);
            assert_eq!(tags, ["bt709", "bt709", "iec61966-2-1", "tv"], "{name}");
            assert_colours(&folder.decode(&format!("-i {name}"), "rgb24"), width * height, frames);
        }
    }
    assert_eq!(
        folder.names("."),
        ["a.mov", "a.mp4", "a.webm", "colours.tetra", "counter.tetra", "ramp.tetra"]
    );
}

#[test]
fn y4m_decodes_to_the_shaders_colours() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("colours.tetra", COLOURS);
    folder.ok("render colours.tetra --size 7x5 --fps 30000/1001 --frames 0..4 -o a.y4m");
    assert_eq!(folder.probe("a.y4m")["r_frame_rate"], "30000/1001");
    assert_colours(&folder.decode("-i a.y4m", "rgb24"), 7 * 5, 5);
}

#[test]
fn webm_and_mov_keep_alpha() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("colours.tetra", COLOURS);
    for (name, decoder) in [("a.webm", "-c:v libvpx-vp9"), ("a.mov", "")] {
        folder.ok(&format!("render colours.tetra --size 16x16 --alpha -o {name}"));
        assert_close(
            &folder.decode(&format!("{decoder} -i {name}"), "rgba"),
            &[26, 230, 0, 102].repeat(256),
            5,
        );
    }
}

#[test]
fn an_outputs_name_is_only_a_name() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    let name = "-y it's $HOME; 100% é.mp4";
    finish(folder.command("render ramp.tetra --size 16x16").arg(format!("--output={name}")), 0);
    assert_eq!(folder.names("."), [name, "counter.tetra", "ramp.tetra"]);
}

#[test]
fn a_missing_ffmpeg_is_reported_before_any_work() {
    let folder = Folder::new();
    let run = finish(folder.command("render ramp.tetra -o a.mp4").env("PATH", folder.path("nowhere")), 1);
    run.says("not on PATH").says("apt install ffmpeg");
    assert_eq!(folder.names("."), ["counter.tetra", "ramp.tetra"]);
}

/// Runs `tetra` with an ffmpeg that fails, in its own words, if its arguments match `pattern`.
#[cfg(unix)]
fn with_ffmpeg_failing_on(folder: &Folder, pattern: &str, arguments: &str) -> crate::support::Finished {
    let script = format!(
        "#!/bin/sh\ncase \"$*\" in {pattern}) echo out of luck >&2; exit 3 ;; esac\nPATH=$REAL_PATH exec ffmpeg \"$@\""
    );
    // Another process writes the stand-in, since a file that this one had open could still be busy.
    let install = "mkdir -p bin && printf '%s\\n' \"$0\" > bin/ffmpeg && chmod +x bin/ffmpeg";
    finish(folder.tool("sh", "-c").args([install, &script]), 0);
    let real_path = std::env::var_os("PATH").unwrap();
    finish(folder.command(arguments).env("PATH", folder.path("bin")).env("REAL_PATH", real_path), 1)
}

#[cfg(unix)]
#[test]
fn whatever_ffmpeg_lacks_shows_before_any_work() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("tune.glsl", crate::sound::CLICK);
    for lack in ["png", "libx264", "setparams", "concat", "setts", "aac"] {
        let render = "render tune.glsl --size 16x16 --frames 0..120 -o a.mp4";
        with_ffmpeg_failing_on(&folder, &format!("*{lack}*"), render)
            .says("needs ffmpeg")
            .says("out of luck");
        assert_eq!(folder.names("."), ["bin", "counter.tetra", "ramp.tetra", "tune.glsl"], "{lack}");
    }
}

#[cfg(unix)]
#[test]
fn a_dead_ffmpeg_ends_the_run_with_its_words() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    with_ffmpeg_failing_on(
        &folder,
        "*.segment-*",
        "render ramp.tetra --size 64x64 --frames 0..100000 -o a.mp4",
    )
    .says("cannot write a.mp4: ffmpeg failed")
    .says("out of luck");
    assert!(!folder.path("a.mp4").exists() && folder.path("a.mp4.parts/frame-00000000.png").exists());
}

#[test]
fn a_short_last_segment_leaves_the_rate_as_it_is() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new().with("colours.tetra", COLOURS);
    for (frames, rate) in [(2, "60/1"), (121, "60/1"), (122, "30000/1001"), (123, "60/1"), (241, "25/2")] {
        folder.ok(&format!(
            "render colours.tetra --size 16x16 --fps {rate} --frames 0..{} -o a.mp4",
            frames - 1
        ));
        let stream = folder.probe("a.mp4");
        assert_eq!([&stream["avg_frame_rate"], &stream["r_frame_rate"]], [rate; 2], "{frames} frames");
        assert_colours(&folder.decode("-i a.mp4", "rgb24"), 16 * 16, frames);
    }
}

#[test]
fn defaults_need_no_warning_and_a_missing_length_gets_one() {
    let folder = Folder::new();
    assert_eq!(folder.ok("render ramp.tetra --size 4x4 --duration 2 -o a.gif").messages, "");
    let gif = gif::Decoder::new(std::fs::File::open(folder.path("a.gif")).unwrap()).unwrap();
    assert_eq!(gif.into_iter().map(|frame| frame.unwrap().delay).sum::<u16>(), 200);
    folder.ok("render ramp.tetra --size 4x4 --duration 1 --fps 60 -o a.gif").says("runs slow");

    folder.ok("render ramp.tetra --size 4x4 -o a.apng").says("--duration");
    assert_eq!(folder.ok("render ramp.tetra --size 4x4 --frames 0 -o a.apng").messages, "");
    if has_ffmpeg() {
        folder.ok("render ramp.tetra --size 16x16 -o a.mp4").says("--duration");
    }

    let folder = folder.with("clock.tetra", "ld $t, $iTime\ndiv $t, 255.0\nld $retval, $t, $t, $t\n");
    folder.ok("render clock.tetra --size 1x1 --time 1:30 -o a.png");
    assert_eq!(folder.picture("a.png").as_bytes(), [90; 3]);
}

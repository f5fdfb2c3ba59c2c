//! Work that was stored before its format had a version.
//!
//! `old/` is what release 6f1d0ba left of `counter.tetra --size 4x4 --frames 0..7 --shard 0/2`, with each of
//! `-o a.apng`, `-o a.gif`, `-o frames/##.png`, and `-o options.apng` after [`OPTIONS`]. It must never be written
//! again by a later build.

use std::fs;

use crate::support::{Folder, has_ffmpeg};

const RENDER: &str = "render counter.tetra --size 4x4 --frames 0..7 --stats s.json -o";

const OPTIONS: &str =
    "--set at=1,2 --mouse 3,4.5 --date 2025-06-21T14:30:00 --time -1.5 --samples 2 --fps 29.97 --alpha";

/// Copies without receipts, as a plain `cp` does.
fn copy_files(from: &std::path::Path, to: &std::path::Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
        fs::write(to.join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
    }
}

fn folder_with(old: &str) -> Folder {
    let folder = Folder::new();
    copy_files(format!("{}/tests/cli/old/{old}", env!("CARGO_MANIFEST_DIR")).as_ref(), &folder.path(old));
    folder
}

#[test]
fn old_parts_resume() {
    for name in ["a.apng", "a.gif"] {
        let folder = folder_with(&format!("{name}.parts"));
        folder.ok(&format!("{RENDER} single-{name} --fps 60"));
        folder.ok(&format!("{RENDER} {name} --resume --shard 1/4"));
        assert_eq!(folder.frames_drawn(), 0);
        folder.ok(&format!("{RENDER} {name} --resume")).says("kept 4 frames");
        assert_eq!((folder.frames_drawn(), folder.read(name)), (4, folder.read(&format!("single-{name}"))));
        assert!(!folder.path(format!("{name}.parts")).exists());
    }
}

#[test]
fn old_parts_resume_whatever_their_options() {
    let folder = folder_with("options.apng.parts");
    folder.ok(&format!("{RENDER} single.apng {OPTIONS}"));
    folder.ok(&format!("{RENDER} options.apng {OPTIONS} --resume"));
    assert_eq!((folder.frames_drawn(), folder.read("options.apng")), (4, folder.read("single.apng")));
}

#[test]
fn old_parts_resume_though_the_shader_is_translated_otherwise() {
    let folder = folder_with("a.apng.parts");
    let settings = folder.path("a.apng.parts/settings.txt");
    fs::write(&settings, fs::read_to_string(&settings).unwrap().replace("program ", "program 0")).unwrap();
    folder.ok(&format!("{RENDER} a.apng --resume"));
    assert_eq!(folder.frames_drawn(), 4);
}

#[test]
fn old_parts_of_another_job_are_set_aside_and_still_resume() {
    for (other, reason) in
        [("ramp.tetra", "is not what this command draws"), ("counter.tetra --time 1", "other options")]
    {
        let folder = folder_with("a.apng.parts");
        let render = RENDER.replace("counter.tetra", other);
        folder.ok(&format!("{render} a.apng --resume")).says(reason).says("set aside as a.apng.parts.old");
        assert_eq!(folder.frames_drawn(), 8);
        folder.ok(&format!("{RENDER} a.apng --resume"));
        assert_eq!(folder.frames_drawn(), 4);
    }
}

#[test]
fn old_numbered_frames_resume_unless_they_are_another_jobs() {
    let folder = folder_with("frames");
    let old = folder.files("frames");
    let other = RENDER.replace("counter", "ramp");
    folder.fails(&format!("{other} frames/##.png --resume"), 1).says("00.png is not what this command draws");
    folder
        .fails(&format!("{RENDER} frames/##.png --resume").replace("4x4", "8x8"), 1)
        .says("is 4x4, not 8x8");
    assert_eq!(folder.files("frames"), old);

    folder.ok(&format!("{RENDER} single/##.png"));
    folder.ok(&format!("{RENDER} frames/##.png --resume"));
    assert_eq!((folder.frames_drawn(), folder.files("frames")), (4, folder.files("single")));
}

#[test]
fn old_frames_that_are_black_empty_or_cut_short_are_drawn_again() {
    let folder = Folder::new().with("black.tetra", "ld $retval, 0.0, 0.0, 0.0\n");
    for extension in ["png", "jpg", "exr", "rgba"] {
        let render = "render ramp.tetra --size 4x4 --frames 0..7 --stats s.json -o";
        folder.ok(&format!("{render} single-{extension}/##.{extension}"));
        folder.ok(&format!("render black.tetra --size 4x4 -o black.{extension}"));
        copy_files(&folder.path(format!("single-{extension}")), &folder.path(extension));
        let frame = |number: u32| format!("{extension}/{number:02}.{extension}");
        let whole = folder.read(&frame(2));
        fs::write(folder.path(frame(1)), "").unwrap();
        fs::write(folder.path(frame(2)), &whole[..whole.len() - 1]).unwrap();
        fs::write(folder.path(frame(5)), folder.read(&format!("black.{extension}"))).unwrap();

        folder.ok(&format!("{render} {extension}/##.{extension} --resume"));
        assert_eq!(folder.frames_drawn(), 3, "{extension}");
        assert_eq!(folder.files(extension), folder.files(&format!("single-{extension}")));
    }
}

/// A segment's bytes depend on ffmpeg's version, so this one is made here and only given the old form.
#[test]
fn old_segments_resume_unless_they_have_a_black_frame() {
    if !has_ffmpeg() {
        return;
    }
    let shader = "ld $v, 0.5\njmp_ne $iFrame, 130.0, done\nld $v, $level\ndone:\nld $retval, $v, $v, $v\n";
    let folder = Folder::new().with("grey.tetra", &shader.replace("$level", "0.5"));
    let folder = folder.with("flash.tetra", &shader.replace("$level", "0.0"));
    let render =
        |shader: &str| format!("render {shader}.tetra --size 16x16 --frames 0..499 --stats s.json -o");
    folder.ok(&format!("{} single.mp4", render("grey")));
    folder.ok(&format!("{} new.mp4 --shard 0/2", render("flash")));
    copy_files(&folder.path("new.mp4.parts"), &folder.path("a.mp4.parts"));
    fs::remove_file(folder.path("a.mp4.parts/job.json")).unwrap();
    let settings = "Encoding { format: Mp4, size: Size { width: 16, height: 16 }, rate: Rate { frames: 60, seconds: 1 }, \
                    alpha: false, deep: false, quality: 90 }\n\
                    frames 0..500\nprogram 0\ntime 0\nmouse None\ndate None\nsamples 1\nset []\n";
    fs::write(folder.path("a.mp4.parts/settings.txt"), settings).unwrap();

    folder.ok(&format!("{} a.mp4 --resume", render("grey"))).says("kept 130 frames");
    assert_eq!(folder.read("a.mp4"), folder.read("single.mp4"));
}

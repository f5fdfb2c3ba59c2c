//! Runs that are stopped part of the way.

use std::fs;
use std::io::Read;
use std::os::unix::process::CommandExt;

use crate::stalling::{complete, folder, interrupt, kill, signal, start};
use crate::support::{Folder, assert_close, has_ffmpeg, ramp};

#[test]
fn numbered_frames_resume_to_the_same_files() {
    let folder = folder();
    let options = |name: &str| format!("--set stall=5 --frames 0..9 -o {name}/##.png");
    complete(&folder, &options("single"));

    kill(start(&folder, &options("killed"), "killed/04.png"));
    interrupt(start(&folder, &options("stopped"), "stopped/04.png"), "INT").says("--resume");
    assert_eq!(folder.names("stopped"), ["00.png", "01.png", "02.png", "03.png", "04.png"]);

    for name in ["killed", "stopped"] {
        complete(&folder, &(options(name) + " --resume"));
        assert_eq!(folder.frames_drawn(), 5);
        assert_eq!(folder.files(name), folder.files("single"));
    }
}

#[test]
fn resuming_redraws_a_frame_that_was_cut_short() {
    let folder = Folder::new();
    for extension in ["png", "jpg", "exr", "rgba"] {
        let render = format!("render counter.tetra --size 8x40 --frames 0..4 -o {extension}/##.{extension}");
        folder.ok(&render);
        let whole = folder.files(extension);
        let frame = format!("{extension}/02.{extension}");
        let bytes = folder.read(&frame);
        fs::write(folder.path(&frame), &bytes[..bytes.len() - 1]).unwrap();
        folder.ok(&format!("{render} --resume --stats s.json")).says("kept 4 frames");
        assert_eq!((folder.frames_drawn(), folder.files(extension)), (1, whole));
    }
    folder.fails("render counter.tetra --frames 0..4 -o png/##.png --resume", 1).says("is 8x40, not 640x360");
}

#[test]
fn an_interrupted_animation_plays_and_resumes() {
    let folder = folder();
    let options = |name: &str| format!("--set stall=3 --frames 0..5 -o {name}");
    complete(&folder, &options("single.apng"));
    let run = start(&folder, &options("a.apng"), "a.apng.parts/frame-00000002.png");
    interrupt(run, "TERM").says("a.apng has the first 3 of 6 frames");
    folder.ok("render ramp.tetra --size 32x16 --fps 25 --frames 0..2 -o three.apng");
    assert_eq!(folder.read("a.apng"), folder.read("three.apng"));

    complete(&folder, &options("a.apng --resume"));
    assert_eq!((folder.frames_drawn(), folder.read("a.apng")), (3, folder.read("single.apng")));
}

#[test]
fn an_interrupted_run_leaves_an_earlier_finished_file() {
    let folder = folder();
    let options = "--set stall=3 --frames 0..5 -o a.apng";
    complete(&folder, options);
    let finished = folder.read("a.apng");
    fs::remove_dir_all(folder.path("a.apng.parts")).unwrap();
    let run = start(&folder, options, "a.apng.parts/frame-00000002.png");
    interrupt(run, "INT").says("unfinished.apng has the first 3 of 6 frames");
    assert_eq!(folder.read("a.apng"), finished);
    complete(&folder, options);
    assert_eq!((folder.frames_drawn(), folder.read("a.apng")), (3, finished));
}

#[test]
fn an_interrupted_or_killed_video_resumes_to_the_same_bytes() {
    if !has_ffmpeg() {
        return;
    }
    let folder = folder();
    for (stall, name, signal_name) in
        [(6, "early.mp4", "INT"), (130, "late.mp4", "INT"), (130, "killed.mp4", "KILL")]
    {
        let options = |name: &str| format!("--set stall={stall} --frames 0..139 -o {name}");
        complete(&folder, &options(&format!("single-{name}")));
        let mut run = start(&folder, &options(name), &format!("{name}.parts/frame-{:08}.png", stall - 1));
        if signal_name == "KILL" {
            signal(&run, signal_name);
            run.wait().unwrap();
            assert!(!folder.path(name).exists());
        } else {
            interrupt(run, signal_name).says("has the first");
            let played = folder.decode(&format!("-i {name}"), "rgb24");
            let frames = (played.len() / (32 * 16 * 3)) as u32;
            assert!((1.max(stall / 120 * 120)..=stall).contains(&frames), "{name} has {frames} frames");
            assert_close(&played, &(0..frames).flat_map(|frame| ramp(32, 16, frame)).collect::<Vec<_>>(), 24);
        }
        complete(&folder, &(options(name) + " --resume"));
        assert_eq!(
            (folder.frames_drawn(), folder.read(name)),
            (140 - stall as usize, folder.read(&format!("single-{name}")))
        );
    }
}

#[test]
fn an_interrupted_render_goes_on_even_without_resume() {
    let folder = folder();
    let options = |name: &str| format!("--set stall=7 --frames 0..9 -o {name}");
    complete(&folder, &options("single.gif"));
    interrupt(start(&folder, &options("a.gif"), "a.gif.parts/frame-00000006.gif"), "INT");
    complete(&folder, &options("a.gif")).says("kept 7 frames");
    assert_eq!((folder.frames_drawn(), folder.read("a.gif")), (3, folder.read("single.gif")));
}

#[test]
fn a_pipe_that_nobody_reads_does_not_hold_up_an_interruption() {
    let folder = Folder::new();
    let mut run = folder
        .command("render ramp.tetra --duration 60 -o - --format rgba")
        .process_group(0)
        .spawn()
        .unwrap();
    let mut pipe = run.stdout.take().unwrap();
    pipe.read_exact(&mut [0]).unwrap();
    interrupt(run, "INT").says("interrupted");
}

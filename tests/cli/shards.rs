use crate::support::{Folder, has_ffmpeg};

#[test]
fn shards_give_the_files_of_a_single_run() {
    let folder = Folder::new();
    for shader in ["ramp", "counter"] {
        let render = format!("render {shader}.tetra --size 9x7 --frames 3..12");
        folder.ok(&format!("{render} -o single-{shader}/##.png"));
        folder.ok(&format!("{render} -o shared-{shader}/##.png --shard 1/3 --threads 1"));
        let mut names = folder.names(&format!("shared-{shader}"));
        names.retain(|name| !name.ends_with("checkpoints"));
        assert_eq!(names, ["07.png", "08.png", "09.png"]);
        folder.ok(&format!("{render} -o shared-{shader}/##.png --shard 2/3 --no-jit"));
        folder.ok(&format!("{render} -o shared-{shader}/##.png --shard 0/3"));
        assert_eq!(folder.files(&format!("shared-{shader}")), folder.files(&format!("single-{shader}")));
    }
}

#[test]
fn shards_streams_join_up_even_when_some_are_empty() {
    let folder = Folder::new();
    let render = "render counter.tetra --size 4x2 --frames 1..3 -o - --format y4m";
    let joined: Vec<u8> =
        (0..5).flat_map(|shard| folder.ok(&format!("{render} --shard {shard}/5")).bytes).collect();
    assert_eq!(joined, folder.ok(render).bytes);
}

fn assert_shards_join(extension: &str) {
    let folder = Folder::new();
    // A video's first and last segments fall to one shard each, and they share the middle one.
    let render = "render counter.tetra --size 16x16 --fps 25 --frames 0..249";
    folder.ok(&format!("{render} -o single.{extension}"));
    folder.ok(&format!("{render} -o shared.{extension} --shard 1/2")).says("--resume");
    folder.ok(&format!("{render} -o shared.{extension} --shard 0/2"));
    assert!(!folder.path(format!("shared.{extension}")).exists());

    folder.ok(&format!("{render} -o shared.{extension} --resume --stats s.json"));
    assert_eq!(folder.json("s.json")["frame_s"], serde_json::json!([]));
    assert_eq!(folder.read(&format!("shared.{extension}")), folder.read(&format!("single.{extension}")));
    assert!(!folder.path(format!("shared.{extension}.parts")).exists());
}

#[test]
fn shards_join_into_the_animation_of_a_single_run() {
    ["gif", "apng", "y4m"].into_iter().for_each(assert_shards_join);
}

#[test]
fn shards_join_into_the_video_of_a_single_run() {
    if has_ffmpeg() {
        ["mp4", "webm", "mov"].into_iter().for_each(assert_shards_join);
    }
}

/// The farm templates rely on this: their join runs only after shards that succeed.
#[test]
fn a_pixels_error_can_be_left_for_the_join_to_report() {
    let shader = "ld $v, 1.0\nld $x, $iFrame\nsub $x, 1.0\ndiv $v, $x\nld $retval, $v, $v, $v\n";
    let folder = Folder::new().with("pole.tetra", shader);
    let render = "render pole.tetra --size 2x2 --frames 0..3 --resume -o";
    let single = folder.fails(&format!("{render} single.apng"), 1);
    folder.ok(&format!("{render} a.apng --shard 0/2 --allow-pixel-errors")).says("pole.tetra:4:");
    folder.ok(&format!("{render} a.apng --shard 1/2 --allow-pixel-errors"));
    let join = folder.fails(&format!("{render} a.apng -q --stats s.json"), 1);
    assert_eq!((join.messages, folder.frames_drawn()), (single.messages, 0));
    assert_eq!(folder.read("a.apng"), folder.read("single.apng"));
    folder.fails(&format!("{render} a.apng"), 1).says("is a finished render").says("first in frame 1");

    let template = include_str!("../../examples/farm/openjd.yaml");
    let (shards, join) = template.split_once("- name: Join").unwrap();
    assert!(shards.contains("- --allow-pixel-errors") && !join.contains("--allow-pixel-errors"));
}

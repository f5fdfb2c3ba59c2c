use crate::support::{Folder, has_ffmpeg};

#[test]
fn shards_give_the_files_of_a_single_run() {
    let folder = Folder::new();
    for shader in ["ramp", "counter"] {
        let render = format!("render {shader}.tetra --size 9x7 --frames 3..12");
        folder.ok(&format!("{render} -o single-{shader}/##.png"));
        folder.ok(&format!("{render} -o shared-{shader}/##.png --shard 1/3 --threads 1"));
        assert_eq!(folder.names(&format!("shared-{shader}")), ["07.png", "08.png", "09.png"]);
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

#[test]
fn parts_of_different_renders_never_meet() {
    let folder = Folder::new();
    let options = "--size 4x4 --frames 0..3 -o a.apng";
    folder.ok(&format!("render ramp.tetra {options} --shard 0/2"));
    for other in ["counter.tetra --resume", "ramp.tetra --time 1 --shard 1/2", "ramp.tetra --alpha --resume"]
    {
        folder.fails(&format!("render {other} {options}"), 1).says("a.apng.parts holds frames of another");
    }
    std::fs::write(folder.path("a.apng.parts/notes.txt"), "mine").unwrap();
    folder.ok(&format!("render counter.tetra {options}"));
    assert_eq!(folder.picture("a.apng").as_bytes()[..3], [1, 0, 0]);
    assert_eq!(folder.names("a.apng.parts"), ["notes.txt"]);
}

#[test]
fn parts_with_different_textures_never_meet() {
    let folder = Folder::new();
    let render = "render ramp.tetra --channel0 sky.png --size 4x4 --frames 0..3 -o a.apng";
    folder.ok("render ramp.tetra --size 4x4 -o sky.png");
    folder.ok(&format!("{render} --shard 0/2"));
    folder.ok("render counter.tetra --size 4x4 -o sky.png");
    folder.fails(&format!("{render} --resume"), 1).says("holds frames of another");
}

//! Shaders with buffers go on from saved ones.

use crate::stalling::{kill, wait_until};
use crate::support::Folder;

/// Two buffers, one with mipmaps, whose every texel depends on all earlier frames.
pub const FEEDBACK: &str = include_str!("feedback.tetra");

const RENDER: &str = "render feedback.tetra --size 32x32 --no-jit --threads 1 --frames 0..199";

fn checkpoints(folder: &Folder, inside: &str) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path(inside)).into_iter().flatten().flatten();
    let names = entries.map(|entry| format!("{inside}/{}", entry.file_name().display()));
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".buffers")).collect();
    names.sort();
    names
}

fn frame_of(checkpoint: &str) -> u32 {
    checkpoint.trim_end_matches(".buffers").rsplit('-').next().unwrap().parse().unwrap()
}

#[test]
fn a_resume_starts_from_the_nearest_sound_checkpoint() {
    let folder = Folder::new().with("feedback.tetra", FEEDBACK);
    // How many frames pass between checkpoints depends on the machine, so the job is endless and only a shard of
    // it is ever finished.
    let render = RENDER.replace("0..199", "0..999999") + " -o out/######.png";
    let mut run = folder.command(&render).spawn().unwrap();
    let inside = "out/.##.png.tetra-checkpoints";
    wait_until(&mut run, || {
        let third = checkpoints(&folder, inside).get(2).map(|name| frame_of(name));
        third.is_some_and(|frame| folder.path(format!("out/{frame:06}.png")).exists())
    });
    kill(run);

    let saved = checkpoints(&folder, inside);
    let (second, third) = (frame_of(&saved[1]), frame_of(&saved[2]));
    let name = format!("out/{third:06}.png");
    let (right, shard) = (folder.read(&name), format!("{render} --resume --shard {third}/1000000"));
    std::fs::remove_file(folder.path(&name)).unwrap();
    folder.ok(&shard).says(&format!("from a checkpoint at frame {third}\n"));
    assert_eq!(folder.read(&name), right);

    std::fs::remove_file(folder.path(&name)).unwrap();
    folder.damage(&saved[2]);
    folder.ok(&shard).says("is damaged").says(&format!("from a checkpoint at frame {second}\n"));
    assert_eq!(folder.read(&name), right);

    let other_job = folder.ok(&format!("{} --mouse 1,1", shard.replace("--resume", "")));
    assert!(!other_job.messages.contains("checkpoint"), "{}", other_job.messages);
}

#[test]
fn a_shard_goes_on_from_the_one_before_and_the_last_clears_up() {
    let folder = Folder::new().with("feedback.tetra", FEEDBACK);
    for output in ["a.apng", "##.png"] {
        std::fs::create_dir_all(folder.path("single")).unwrap();
        std::fs::create_dir_all(folder.path("shared")).unwrap();
        folder.ok(&format!("{RENDER} -o single/{output}"));
        folder.ok(&format!("{RENDER} -o shared/{output} --shard 0/2"));
        folder.ok(&format!("{RENDER} -o shared/{output} --shard 1/2")).says("from a checkpoint at frame");
        if output == "a.apng" {
            folder.ok(&format!("{RENDER} -o shared/{output} --resume"));
        }
        assert_eq!(folder.files("shared"), folder.files("single"));
    }
}

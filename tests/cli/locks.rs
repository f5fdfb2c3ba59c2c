//! Runs that overlap in time.

use std::io::{BufRead, BufReader};

use crate::stalling::{STALLS, complete, folder, interrupt, kill, start};
use crate::support::Finished;

#[test]
fn another_job_is_refused_while_one_lives_and_no_longer() {
    let folder = folder();
    for (output, written) in [("a.apng", "a.apng.parts/frame-00000002.png"), ("out/##.png", "out/02.png")] {
        let first = start(&folder, &format!("--set stall=3 --frames 0..5 -o {output}"), written);
        let before = folder.read(written);
        let other = format!("render counter.tetra --size 32x16 --fps 25 --frames 0..5 -o {output}");
        for options in ["", "--resume", "--shard 1/2"] {
            folder
                .fails(&format!("{other} {options}"), 1)
                .says("another render is writing it")
                .says("shader");
        }
        folder.fails(&other.replace("##", "%02d"), 1).says("another render is writing it");
        assert_eq!(folder.read(written), before);

        kill(first);
        folder.ok(&other);
    }
    assert!(!folder.names(".").iter().chain(&folder.names("out")).any(|name| name.starts_with('.')));
}

#[test]
fn other_jobs_may_write_other_numbers() {
    let folder = folder();
    let first = start(&folder, "--set stall=3 --frames 0..5 -o ##.png", "02.png");
    folder.ok("render counter.tetra --size 4x4 --frames 6..9 -o ##.png");
    folder.fails("render counter.tetra --size 4x4 --frames 5..9 -o ##.png", 1).says("another render");
    interrupt(first, "INT");
}

#[test]
fn shards_work_side_by_side_and_a_join_waits_for_them() {
    let folder = folder();
    let options = |name: &str| format!("--set stall=2 --frames 0..7 -o {name}");
    complete(&folder, &options("single.apng"));
    let stalled = start(&folder, &options("a.apng --shard 0/2"), "a.apng.parts/frame-00000001.png");
    folder.ok(&format!("render {STALLS} {}", options("a.apng --shard 1/2")));

    let join = format!("render {} {} --stats s.json", STALLS.replace("4000000000", "10"), options("a.apng"));
    let (mut join, mut line) = (folder.command(&join).spawn().unwrap(), String::new());
    BufReader::new(join.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert!(line.starts_with("waiting for another run"), "{line}");
    kill(stalled);
    Finished::expecting(join.wait_with_output().unwrap(), 1).says("--max-steps");
    assert_eq!((folder.frames_drawn(), folder.read("a.apng")), (2, folder.read("single.apng")));
}

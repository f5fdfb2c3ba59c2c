//! A run keeps only what is its own job's and sound.

use std::fs;

use crate::support::{Folder, has_ffmpeg};

/// Frames 2 and 3 take thousands of steps a pixel, and the others none.
const SLOW: &str = "\
ld $n, $fragCoord.x
jmp_lt $iFrame, 2.0, done
jmp_gt $iFrame, 3.0, done
again:
inc $n
jmp_lt $n, 5000.0, again
done:
ld $retval, 0.5, 0.5, 0.5
";

const ENDLESS: &str = "\
ld $retval, 1.0, 1.0, 1.0
ld $spin, $fragCoord.x
jmp_lt $iFrame, $from, done
again:
jmpnz $spin, again
done:
";

#[test]
fn frames_that_ran_out_of_steps_are_drawn_again_with_more() {
    let folder = Folder::new().with("slow.tetra", SLOW);
    for (output, file) in [("##.png", "03.png"), ("a.apng", "a.apng"), ("a.mp4", "a.mp4")] {
        if file == "a.mp4" && !has_ffmpeg() {
            continue;
        }
        let render = format!("render slow.tetra --size 16x16 --frames 0..5 --stats s.json -o {output}");
        folder.ok(&render);
        let right = folder.read(file);
        folder.fails(&format!("{render} --max-steps 10"), 1).says("in 2 frames");
        assert_ne!(folder.read(file), right);
        folder.fails(&format!("{render} --max-steps 10 --resume"), 1).says("in 2 frames").says("--max-steps");
        assert_eq!(folder.frames_drawn(), 0);

        folder.ok(&format!("{render} --max-steps 9000000 --resume"));
        assert_eq!((folder.frames_drawn(), folder.read(file)), (2, right), "{output}");
        assert!(!folder.path(format!("{file}.parts")).exists());
    }
}

#[test]
fn an_error_in_a_buffer_taints_every_later_frame() {
    let counter = String::from_utf8(Folder::new().read("counter.tetra")).unwrap();
    let slow = SLOW.replace("ld $retval, 0.5, 0.5, 0.5\n", "ld $at");
    let folder = Folder::new().with("slow.tetra", &counter.replacen("ld $at", &slow, 1));
    let render = "render slow.tetra --size 4x4 --frames 0..7 --stats s.json -o";
    folder.ok(&format!("{render} right/##.png"));
    folder.fails(&format!("{render} out/##.png --max-steps 10"), 1);
    folder.fails(&format!("{render} out/##.png --max-steps 10 --shard 1/2"), 1).says("first in frame 2");
    folder.ok(&format!("{render} out/##.png --resume"));
    assert_eq!((folder.frames_drawn(), folder.files("out")), (6, folder.files("right")));
}

#[test]
fn a_frame_that_is_given_up_stops_the_render_and_replaces_nothing() {
    let folder = Folder::new().with("endless.tetra", ENDLESS).with("a.png", "good").with("a.apng", "good");
    let render = "render endless.tetra --size 4x4";
    folder.fails(&format!("{render} --set from=0 -o a.png"), 1).says("stops at frame 0").says("--max-steps");
    folder.fails(&format!("{render} --set from=2 --duration 1:00:00 -o a.apng"), 1).says("stops at frame 2");
    assert_eq!([folder.read("a.png"), folder.read("a.apng")], [b"good"; 2]);

    folder.fails(&format!("{render} --set from=2 --duration 10 -o out/##.png --allow-pixel-errors"), 1);
    assert_eq!(folder.names("out"), ["00.png", "01.png"]);
    let stream = folder.fails(&format!("{render} --set from=2 --duration 10 -o - --format rgb24"), 1);
    assert_eq!(stream.bytes, [255; 2 * 4 * 4 * 3]);
}

#[test]
fn any_limit_gives_up_the_frame() {
    let programs = [
        "ld $v, 1.0, 2.0\ntop:\nld $v, $v, $v\njmp top\n",
        "deeper:\ncall deeper\n",
        "ld $v, $fragCoord\ntop:\njmpnz $v.x, top\n",
    ];
    for (program, engine) in programs.into_iter().zip(["--jit", "--no-jit", "--jit"]) {
        let folder = Folder::new().with("limit.tetra", program);
        folder.fails(&format!("render limit.tetra {engine} --size 16x16 -o a.png"), 1).says("given up");
        assert!(!folder.path("a.png").exists());
    }
}

/// Each differs from `ramp.tetra --channel0 sky.png` in one thing, which the message names.
const OTHER_JOBS: [(&str, &str); 10] = [
    ("counter.tetra --channel0 sky.png", "its shader differs"),
    ("ramp.tetra --channel0 sky.png,nearest", "its shader differs"),
    ("ramp.tetra --channel0 other/sky.png", "its media differs"),
    ("ramp.tetra --channel0 sky.png --time 1", "its --time is 0, not 1"),
    ("ramp.tetra --channel0 sky.png --fps 30", "its --fps is 60/1, not 30/1"),
    ("ramp.tetra --channel0 sky.png --mouse 1,1", "its --mouse is"),
    ("ramp.tetra --channel0 sky.png --date 2020-01-01", "its --date differs"),
    ("ramp.tetra --channel0 sky.png --samples 2", "its --samples is"),
    ("ramp.tetra --channel0 sky.png --alpha", "its --alpha is"),
    ("ramp.tetra --channel0 sky.png --set blue=1", "its --set differs"),
];

fn folder_with_skies() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("other")).unwrap();
    folder.ok("render ramp.tetra --size 4x4 -o sky.png");
    folder.ok("render counter.tetra --size 4x4 -o other/sky.png");
    folder
}

#[test]
fn numbered_frames_of_another_job_are_never_mixed_in() {
    let folder = folder_with_skies();
    let options = "--size 4x4 -o out/##.png --stats s.json";
    folder.ok(&format!("render ramp.tetra --channel0 sky.png {options} --frames 0..3"));
    let first = folder.files("out");
    for (job, reason) in OTHER_JOBS {
        folder
            .fails(&format!("render {job} {options} --frames 0..7 --resume"), 1)
            .says("out/00.png")
            .says(reason);
        assert_eq!(folder.files("out"), first);
    }
    folder.ok(&format!("render ramp.tetra --channel0 sky.png {options} --frames 0..7 --resume --no-jit"));
    assert_eq!(folder.frames_drawn(), 4);

    // Once another job has begun to replace them, it may go on.
    folder.ok(&format!("render counter.tetra {options} --frames 0..1"));
    folder.ok(&format!("render counter.tetra {options} --frames 0..7 --resume")).says("drawn again");
    assert_eq!((folder.frames_drawn(), folder.picture("out/07.png").as_bytes()[0]), (6, 8));
}

#[test]
fn only_this_jobs_own_file_counts_as_finished() {
    let folder = folder_with_skies();
    for (output, length) in [("a.png", "--frames 3"), ("a.apng", "--frames 0..3")] {
        let options = format!("--size 4x4 -o {output} --stats s.json --resume");
        let render = |job: &str| folder.ok(&format!("render {job} {options} {length}"));
        let ours = "ramp.tetra --channel0 sky.png";
        render(ours);
        let right = folder.read(output);
        render(ours);
        assert_eq!(folder.frames_drawn(), 0);

        for (job, reason) in OTHER_JOBS {
            render(job).says(reason);
            render(ours).says("is another render");
            assert_eq!(folder.read(output), right, "{job}");
        }
        folder.ok(&format!("render {ours} {options} --frames 2")).says("its --frames is");
        render(ours);
        folder.damage(output);
        render(ours).says("has changed");
        fs::remove_file(folder.path(output)).unwrap();
        fs::write(folder.path(output), "").unwrap();
        render(ours).says("so it is rendered again");
        assert_eq!(folder.read(output), right);
    }
}

#[test]
fn another_jobs_parts_are_set_aside_until_it_goes_on() {
    let folder = folder_with_skies();
    let options = "--size 4x4 --frames 0..3 --stats s.json -o";
    let ours = format!("render ramp.tetra --channel0 sky.png {options}");
    folder.ok(&format!("{ours} right.apng"));
    for (job, reason) in OTHER_JOBS {
        folder.ok(&format!("render {job} {options} other.apng"));
        folder.ok(&format!("{ours} a.apng --shard 0/2"));
        folder
            .ok(&format!("render {job} {options} a.apng --resume"))
            .says(reason)
            .says("set aside as a.apng.parts.");
        assert_eq!(folder.read("a.apng"), folder.read("other.apng"), "{job}");

        folder.ok(&format!("{ours} a.apng"));
        assert_eq!((folder.frames_drawn(), folder.read("a.apng")), (2, folder.read("right.apng")));
        assert!(!folder.names(".").iter().any(|name| name.contains(".parts")));
    }
}

#[test]
fn damaged_and_stray_parts_are_drawn_again_and_other_files_stay() {
    let folder = Folder::new();
    let render = "render counter.tetra --size 4x4 --frames 0..7 --stats s.json -o";
    folder.ok(&format!("{render} right.apng"));
    folder.ok(&format!("{render} a.apng --shard 0/2"));
    folder.damage("a.apng.parts/frame-00000001.png");
    folder.ok("render ramp.tetra --size 4x4 -o a.apng.parts/frame-00000006.png");
    fs::write(folder.path("a.apng.parts/notes.txt"), "mine").unwrap();
    folder.ok(&format!("{render} a.apng --resume")).says("frame-00000001.png");
    assert_eq!((folder.frames_drawn(), folder.read("a.apng")), (5, folder.read("right.apng")));
    assert_eq!(folder.names("a.apng.parts"), ["notes.txt"]);
}

#[test]
fn parts_with_a_record_that_cannot_be_read_are_set_aside_whole() {
    let folder = Folder::new();
    let render = "render ramp.tetra --size 4x4 --frames 0..3 -o a.apng";
    for (aside, edit) in [("old", ("\"version\": 1", "\"version\": 2")), ("old-2", ("{", ""))] {
        folder.ok(&format!("{render} --shard 0/2"));
        let record = String::from_utf8(folder.read("a.apng.parts/job.json")).unwrap();
        fs::write(folder.path("a.apng.parts/job.json"), record.replace(edit.0, edit.1)).unwrap();
        folder.ok(render).says("job.json is damaged, or from a later version");
        assert!(folder.path(format!("a.apng.parts.{aside}/frame-00000001.png")).is_file());
    }
}

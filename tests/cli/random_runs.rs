//! Renders that are killed, sharded, overlapped, damaged and resumed at random. Each must end with the bytes of a
//! single run, or with an error.
//!
//! `TETRA_ROUNDS` sets the number of rounds and `TETRA_SEED` the first seed. A seed fixes what is done and after how
//! long, but not what a process has got to by then.

use std::collections::{BTreeMap, HashMap};
use std::os::unix::process::CommandExt;
use std::process::{Child, Output};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use fastrand::Rng;

use crate::checkpoints::FEEDBACK;
use crate::filters::folder_with_media;
use crate::support::{Folder, has_ffmpeg};

const ROUNDS: u64 = 5;

/// The interpreter makes the buffers slow enough for checkpoints.
const SHADERS: [&str; 6] = [
    "ramp.tetra",
    "feedback.tetra --no-jit",
    "moving.glsl",
    "through.glsl --channel0 tone.wav",
    "through.glsl --channel0 clip.mov",
    "through.glsl --input clip.mov",
];

const OUTPUTS: [&str; 8] = ["a.mp4", "a.mp4", "a.webm", "a.mov", "a.gif", "a.apng", "###.png", "###.png"];

/// The job, and a rival that differs in every frame.
const JOBS: [&str; 2] = ["--size 8x8", "--size 8x10"];

/// Two segments, of which the second is short.
const FRAMES: &str = "--fps 50 --frames 0..121";

/// Why a run may fail, other than by a signal.
const REFUSALS: [&str; 2] = ["another render is writing it", "cannot resume"];

type Files = BTreeMap<String, Vec<u8>>;

/// What a single run of each job writes, and how long one takes.
struct Single {
    files: [Files; 2],
    time: Duration,
}

struct Run {
    job: usize,
    is_shard: bool,
    signal: Option<&'static str>,
}

struct Round<'a> {
    folder: &'a Folder,
    dice: Rng,
    command: String,
    single: &'a Single,
    log: String,
    tally: &'a mut BTreeMap<&'static str, u32>,
}

#[test]
fn every_run_ends_with_the_bytes_of_a_single_run_or_an_error() {
    if !has_ffmpeg() {
        return;
    }
    let number = |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, rounds) = (number("TETRA_SEED", 0), number("TETRA_ROUNDS", ROUNDS));
    let folder = folder_with_media().with("feedback.tetra", FEEDBACK);
    let (mut singles, mut tally) = (HashMap::new(), BTreeMap::new());
    for seed in first..first + rounds {
        let mut dice = Rng::with_seed(seed);
        let (shader, output) = (SHADERS[(seed + 1) as usize % SHADERS.len()], dice.choice(OUTPUTS).unwrap());
        let command = format!("render {shader} --threads 1 {FRAMES} -o out/{output}");
        let single = singles.entry(command.clone()).or_insert_with(|| single_runs(&folder, &command));
        empty_output(&folder);
        Round { folder: &folder, dice, command, single, log: format!("seed {seed}\n"), tally: &mut tally }
            .play();
    }
    println!("{rounds} rounds: {tally:?}");
}

fn empty_output(folder: &Folder) {
    // The encoder of a killed run may still be finishing its draft.
    while fs::remove_dir_all(folder.path("out")).is_err() && folder.path("out").exists() {}
    fs::create_dir(folder.path("out")).unwrap();
}

fn single_runs(folder: &Folder, command: &str) -> Single {
    let started = Instant::now();
    let files = JOBS.map(|job| {
        empty_output(folder);
        folder.ok(&format!("{command} {job}"));
        folder.files("out")
    });
    Single { files, time: started.elapsed() / 2 }
}

impl Round<'_> {
    fn play(&mut self) {
        for _ in 0..self.dice.u32(1..=3) {
            self.overlap_runs();
            if self.dice.u32(..4) == 0 {
                self.damage_a_file();
            }
        }
        // Numbered frames may all be the rival's, which only a run without --resume replaces.
        let has_finished = ["--resume", ""].into_iter().any(|resume| {
            let run = Run { job: 0, is_shard: false, signal: None };
            let output = self.start(&run, resume).wait_with_output().unwrap();
            self.has_succeeded(&run, &output)
        });
        let mut found = self.folder.files("out");
        // What is not known to be this job's stays: set aside, or in place if the output was finished already.
        let was_finished = self.log.trim_end().ends_with("leaves it as it is");
        found.retain(|name, _| !name.contains(if was_finished { ".parts" } else { ".parts." }));
        assert!(has_finished && found == self.single.files[0], "{:?} after\n{}", found.keys(), self.log);
    }

    fn start(&mut self, run: &Run, options: &str) -> Child {
        let command = format!("{} {} {options}", self.command, JOBS[run.job]);
        self.log += &format!("start {command}\n");
        self.folder.command(&command).process_group(0).spawn().unwrap()
    }

    fn overlap_runs(&mut self) {
        let mut runs = Vec::new();
        let shards = self.dice.u32(2..=4);
        for _ in 0..self.dice.u32(1..=3) {
            let run = Run {
                job: usize::from(self.dice.u32(..5) == 0),
                is_shard: self.dice.bool(),
                signal: self.dice.choice([None, None, Some("KILL"), Some("KILL"), Some("TERM")]).unwrap(),
            };
            let mut options = if self.dice.bool() { "--resume".to_owned() } else { String::new() };
            if run.is_shard {
                let count = shards + u32::from(self.dice.u32(..4) == 0);
                options += &format!(" --shard {}/{count}", self.dice.u32(..count));
            }
            let child = self.start(&run, &options);
            runs.push((run, child));
            thread::sleep(self.single.time.mul_f64(self.dice.f64().powi(4)));
        }
        for (run, child) in &runs {
            if let Some(signal) = run.signal {
                thread::sleep(self.single.time.mul_f64(self.dice.f64() * 0.8));
                // It has not been waited for, so the number is still its own even if it has ended.
                self.folder.tool("kill", &format!("-{signal} {}", child.id())).output().unwrap();
            }
        }

        let jobs: Vec<_> = runs.iter().map(|(run, _)| run.job).collect();
        let mut is_complete = false;
        for (run, child) in runs {
            is_complete |= self.has_succeeded(&run, &child.wait_with_output().unwrap()) && !run.is_shard;
        }
        // A rival that came later may have replaced files, but only with whole ones of its own.
        for name in self.single.files[0].keys().filter(|_| is_complete) {
            let bytes = self.folder.read(&format!("out/{name}"));
            let is_right = jobs.iter().any(|&job| self.single.files[job][name] == bytes);
            assert!(is_right, "{name} is wrong after\n{}", self.log);
        }
    }

    fn has_succeeded(&mut self, run: &Run, output: &Output) -> bool {
        let messages = String::from_utf8_lossy(&output.stderr);
        self.log += &format!("{} with {:?}: {messages}\n", output.status, run.signal);
        let outcome = match output.status.code() {
            Some(0) => "finished",
            Some(1) if REFUSALS.iter().any(|words| messages.contains(words)) => "refused",
            Some(130) | None if run.signal.is_some() => "stopped",
            _ => panic!("a run failed:\n{}", self.log),
        };
        assert!(!messages.contains("panicked"), "{}", self.log);
        let seen = ["kept", "checkpoint at", "set aside", "waiting for", "damaged"].into_iter();
        for event in seen.filter(|words| messages.contains(words)).chain([outcome]) {
            *self.tally.entry(event).or_default() += 1;
        }
        outcome == "finished"
    }

    fn damage_a_file(&mut self) {
        let mut files = self.folder.files_under("out");
        files.retain(|file| file.extension().is_none_or(|extension| extension != "partial"));
        // Frames are so many that nothing else would ever be picked.
        if self.dice.bool() {
            files.retain(|file| !file.to_string_lossy().contains("frame-"));
        }
        if let Some(file) = self.dice.choice(files) {
            self.log += &format!("damage {}\n", file.display());
            self.folder.damage(file);
        }
    }
}

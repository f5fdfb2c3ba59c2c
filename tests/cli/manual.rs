//! The commands that the docs and `--help` show, run by a shell with only their sizes and lengths cut down.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{Folder, finish, has_ffmpeg};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
const SHADER: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(p / iResolution.xy, iTime, 1); }";

/// What stands between the fences that name `language`, on every page.
fn fenced(language: &str) -> String {
    let pages = fs::read_dir(format!("{PROJECT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.is_file()).chain([Path::new(PROJECT).join("README.md")]);
    let text: String = pages.map(|page| fs::read_to_string(page).unwrap()).collect();
    let opening = format!("```{language}\n");
    text.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

/// A folder with the examples, and a file for each name that the commands use.
fn readers_folder() -> Folder {
    let folder = Folder::new()
        .with("shader.glsl", SHADER)
        .with("shader.json", include_str!("../front/trail.json"))
        .with("look.glsl", crate::filters::THROUGH)
        .with("tune.glsl", crate::sound::CLICK)
        .with("program.tetra", "print 1")
        .with("first.trix", ":main\npush 1\npeek")
        .with("second.trix", ":main\npush 2\npeek");
    std::os::unix::fs::symlink(format!("{PROJECT}/examples"), folder.path("examples")).unwrap();
    folder
}

/// Renders the photos and videos that a command reads.
fn make_media(folder: &Folder, line: &str) {
    for (word, output) in [
        ("*.jpg", "photo.jpg"),
        ("holiday.mp4", "holiday.mp4 --duration 0.1"),
        ("song.mp3", "song.mp3 --format wav --duration 0.1"),
    ] {
        if line.contains(word) {
            folder.ok(&format!("render tune.glsl --size 16x16 -o {output}"));
        }
    }
}

fn cut_down(line: &str) -> String {
    let mut words: Vec<_> = line.split(" #").next().unwrap().split_whitespace().collect();
    for (option, small) in [("--size", "32x18"), ("--duration", "0.1")] {
        if let Some(at) = words.iter().position(|&word| word == option) {
            words[at + 1] = small;
        }
    }
    if matches!(words[1], "render" | "compare") && !words.contains(&"--size") {
        words.splice(2..2, ["--size", "32x18"]);
    }
    words.join(" ").replace("| mpv -", "> /dev/null")
}

fn shell(folder: &Folder, line: &str) -> Command {
    let binaries = Path::new(env!("CARGO_BIN_EXE_tetra")).parent().unwrap();
    let mut command = folder.tool("sh", "-c");
    command.arg(line).env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
    command
}

/// Runs the lines that start `tetra`, and says how many there are.
fn run_commands(text: &str) -> usize {
    let text = text.replace("cargo run --release --", "tetra");
    let lines =
        text.lines().map(str::trim).filter(|line| line.starts_with("tetra ") || line.contains("| tetra "));
    let lines: Vec<_> = lines.map(cut_down).collect();
    for line in &lines {
        println!("{line}");
        let folder = readers_folder();
        if line.starts_with("tetra view") {
            if cfg!(feature = "view") {
                assert_serves(shell(&folder, &format!("exec {line} --no-open --port 0")));
            }
        } else if !line.contains(".mp4") || has_ffmpeg() {
            make_media(&folder, line);
            let messages = finish(&mut shell(&folder, line), 0).messages;
            assert!(!messages.contains("interpreter"), "{messages}");
        }
    }
    lines.len()
}

fn assert_serves(mut command: Command) {
    let (mut viewer, mut address) = (command.spawn().unwrap(), String::new());
    BufReader::new(viewer.stdout.take().unwrap()).read_line(&mut address).unwrap();
    viewer.kill().unwrap();
    viewer.wait().unwrap();
    assert!(address.starts_with("http://127.0.0.1:"), "{address}");
}

#[test]
fn the_commands_in_the_docs_run() {
    assert!(run_commands(&fenced("sh")) >= 15);
}

#[test]
fn the_examples_in_the_help_run() {
    let viewer = cfg!(feature = "view").then_some("view");
    for command in ["", "run", "render", "compare", "compile", "explain"].into_iter().chain(viewer) {
        let help = Folder::new().ok(&format!("{command} --help"));
        assert!(run_commands(help.text()) > 0, "`{command}` has no example");
    }
}

#[test]
fn the_docs_have_every_option() {
    let manual = [include_str!("../../docs/command-line.md"), include_str!("../../docs/batch.md")].concat();
    for command in ["run", "render", "compare", "compile", "explain"] {
        let help = Folder::new().ok(&format!("{command} --help"));
        for option in help.text().split([' ', '\n', ';', ',']).filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "the manual lacks {option}");
        }
    }
}

#[test]
fn the_glsl_in_the_docs_compiles() {
    let folder = Folder::new().with("page.glsl", &(fenced("glsl") + SHADER));
    assert!(folder.ok("compile page.glsl").text().contains(".channel 1, cubemap \"sky.jpg\""));
}

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// Red and green rise to the right and upwards, blue is the frame's number, and alpha is 0.4.
const RAMP: &str = "\
ld $uv, $fragCoord
div $uv, $iResolution
ld $blue, $iFrame
div $blue, 255.0
ld $retval, $uv, $blue, 0.4
";

/// Red counts the frames that the buffer has seen.
const COUNTER: &str = "\
.pass buffer_a
.channel 0, buffer_a, nearest
ld $at, 0.5, 0.5
texture $last, 0, $at
add $last, 1.0
ld $retval, $last
.pass image
.channel 0, buffer_a, nearest
ld $at, 0.5, 0.5
texture $count, 0, $at
div $count, 255.0
ld $retval, $count.x, 0.0, 0.0
";

/// What `ramp.tetra` gives, as 8-bit RGB from the top.
pub fn ramp(width: u32, height: u32, frame: u32) -> Vec<u8> {
    let level = |index: u32, of: u32| (f64::from((index as f32 + 0.5) / of as f32) * 255.0).round() as u8;
    let pixels = (0..height).rev().flat_map(|y| (0..width).map(move |x| (x, y)));
    pixels.flat_map(|(x, y)| [level(x, width), level(y, height), frame.min(255) as u8]).collect()
}

#[track_caller]
pub fn assert_close(found: &[u8], expected: &[u8], tolerance: u8) {
    assert_eq!(found.len(), expected.len());
    let worst = found.iter().zip(expected).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= tolerance, "a channel is off by {worst}");
}

/// Without ffmpeg this says what is left out, past the test harness's capture. In CI it fails instead.
pub fn has_ffmpeg() -> bool {
    if ["ffmpeg", "ffprobe"].iter().all(|tool| Command::new(tool).arg("-version").output().is_ok()) {
        return true;
    }
    assert!(std::env::var_os("CI").is_none(), "CI is set, and ffmpeg is not on PATH");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr()
        .write_all(format!("left out, since ffmpeg is not on PATH: {test}\n").as_bytes())
        .unwrap();
    false
}

/// A working folder that starts with `ramp.tetra` and `counter.tetra`.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap()).with("ramp.tetra", RAMP).with("counter.tetra", COUNTER)
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.path(name), text).unwrap();
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// How many frames the last run with `--stats s.json` drew.
    pub fn frames_drawn(&self) -> usize {
        self.json("s.json")["frame_s"].as_array().unwrap().len()
    }

    /// Changes a bit in the middle of a file, and leaves all else about it.
    pub fn damage(&self, name: impl AsRef<Path>) {
        let mut bytes = fs::read(self.path(&name)).unwrap();
        let middle = bytes.len() / 2;
        bytes.get_mut(middle).into_iter().for_each(|byte| *byte ^= 1);
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn picture(&self, name: &str) -> image::DynamicImage {
        image::load_from_memory(&self.read(name)).unwrap()
    }

    /// What a folder holds, hidden files too. A folder in it reads as empty. Receipts are left out, since they are
    /// files only where the file system has no attributes.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        entries
            .filter(|it| it.file_name() != ".tetra-receipts")
            .map(|it| (it.file_name().into_string().unwrap(), fs::read(it.path()).unwrap_or_default()))
            .collect()
    }

    /// The files at any depth, in order. A folder that has just gone has none.
    pub fn files_under(&self, folder: impl AsRef<Path>) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for path in fs::read_dir(self.path(folder)).into_iter().flatten().flatten().map(|entry| entry.path())
        {
            if path.is_dir() { found.extend(self.files_under(path)) } else { found.push(path) }
        }
        found.sort();
        found
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().collect()
    }

    /// `arguments` are separated by blanks.
    pub fn command(&self, arguments: &str) -> Command {
        self.tool(env!("CARGO_BIN_EXE_tetra"), arguments)
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Finished {
        finish(&mut self.command(arguments), 0)
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32) -> Finished {
        finish(&mut self.command(arguments), status)
    }

    #[track_caller]
    pub fn ok_reading(&self, arguments: &str, input: &str) -> Finished {
        fs::write(self.path("input"), input).unwrap();
        finish(self.command(arguments).stdin(fs::File::open(self.path("input")).unwrap()), 0)
    }

    /// What ffprobe says of a video's stream.
    pub fn probe(&self, name: &str) -> serde_json::Value {
        let arguments = format!("-v error -count_frames -show_streams -of json {name}");
        let report = finish(&mut self.tool("ffprobe", &arguments), 0).bytes;
        serde_json::from_slice::<serde_json::Value>(&report).unwrap()["streams"][0].take()
    }

    /// Every frame's pixels, as a player that follows the file's tags and clock would show them.
    pub fn decode(&self, input: &str, layout: &str) -> Vec<u8> {
        let flags = "-sws_flags bicubic+accurate_rnd+full_chroma_int";
        let arguments = format!("-v error {input} {flags} -f rawvideo -pix_fmt {layout} -");
        let decoded = finish(&mut self.tool("ffmpeg", &arguments), 0);
        assert_eq!(decoded.messages, "");
        decoded.bytes
    }
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> Finished {
    Finished::expecting(command.output().unwrap(), status)
}

pub struct Finished {
    pub bytes: Vec<u8>,
    pub messages: String,
}

impl Finished {
    #[track_caller]
    pub fn expecting(output: Output, status: i32) -> Self {
        let messages = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{messages}");
        assert!(!messages.contains("panicked"), "{messages}");
        Self { bytes: output.stdout, messages }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap()
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.messages.contains(words), "`{words}` is not in:\n{}", self.messages);
        self
    }
}

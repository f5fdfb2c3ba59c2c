//! Runs the `ffmpeg` or `ffprobe` on PATH over one local file.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread::{self, JoinHandle};

use super::kind::noun;
use super::texels::refusal;
use crate::program::diagnostic::Error;

/// The containers that hold their own data. A playlist could name other files, or an address.
const CONTAINERS: &str = "mov,matroska,ogg,avi,mpegts,mpeg,flv,asf,yuv4mpegpipe,ivf,nut,mxf,dv,h264,hevc,mpegvideo,\
                          m4v,wav,w64,mp3,aac,ac3,eac3,flac,aiff,caf,wv,ape,amr,au";

const HOW_TO_INSTALL: &str =
    "install it with `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`";

const LONGEST_LINE: u64 = 400;

/// A running tool, which is stopped when this is dropped.
pub(super) struct Tool {
    name: &'static str,
    path: PathBuf,
    child: Child,
    /// Gives the first complaint, which is nearest to the cause.
    complaint: Option<JoinHandle<Option<String>>>,
}

impl Tool {
    /// `before` and `after` are the options on each side of the input, separated by blanks. Each line of the
    /// tool's standard error goes to `listen`, which says whether it is a complaint.
    pub fn start(
        name: &'static str,
        before: &str,
        path: &Path,
        after: &str,
        mut listen: impl FnMut(&str) -> bool + Send + 'static,
    ) -> Result<(Self, ChildStdout), Error> {
        // With the prefix, no file's name can pass for an option or an address.
        let mut input = OsString::from("file:");
        input.push(path);
        let mut command = Command::new(name);
        command.args(["-hide_banner", "-loglevel", "error", "-protocol_whitelist", "file"]);
        command.args(["-format_whitelist", CONTAINERS]).args(before.split_whitespace());
        command.arg("-i").arg(input).args(after.split_whitespace()).env("AV_LOG_FORCE_NOCOLOR", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Ctrl-C is for the render to handle. Should that die, the tool ends on its closed pipe.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, 0x200);

        let mut child = command.spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                refusal(noun(path), path, format!("that needs {name}, which is not on PATH"))
                    .with_note(HOW_TO_INSTALL)
            }
            _ => refusal(noun(path), path, format!("{name} does not start: {error}")),
        })?;
        let (output, messages) = child.stdout.take().zip(child.stderr.take()).expect("both were piped");
        let complaint = thread::spawn(move || {
            let (mut messages, mut line, mut first) = (BufReader::new(messages), Vec::new(), None);
            while messages
                .by_ref()
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut line)
                .is_ok_and(|length| length > 0)
            {
                let text = String::from_utf8_lossy(&line);
                if listen(text.trim()) && first.is_none() {
                    first = Some(without_origin(text.trim()).to_owned());
                }
                line.clear();
            }
            first
        });
        Ok((Self { name, path: path.into(), child, complaint: Some(complaint) }, output))
    }

    /// Waits for the tool, whose output must have ended. If it succeeded, gives what it complained of.
    pub fn finish(&mut self) -> Result<Option<String>, Error> {
        let status = self.child.wait().map_err(|error| self.refusal(error))?;
        let complaint = self.complaint.take().and_then(|reader| reader.join().ok()).flatten();
        if status.success() {
            return Ok(complaint);
        }
        let said = complaint.unwrap_or_else(|| status.to_string());
        Err(self
            .refusal("it is damaged, or of a kind that is not supported")
            .with_note(format!("{}: {said}", self.name)))
    }

    pub fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        refusal(noun(&self.path), &self.path, cause)
    }
}

impl Drop for Tool {
    fn drop(&mut self) {
        // Both do nothing once it has finished.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Drops the `[h264 @ 0x55d0c0]` that starts a message.
fn without_origin(line: &str) -> &str {
    line.strip_prefix('[').and_then(|rest| rest.split_once("] ")).map_or(line, |(_, message)| message)
}

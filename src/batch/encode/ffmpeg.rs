//! The `ffmpeg` on PATH. It runs in a folder of ours and sees only file names that we chose, so nothing that a user
//! wrote can pass for an option or a URL.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread::{self, JoinHandle};

pub struct Ffmpeg {
    child: Child,
    messages: Option<JoinHandle<Vec<u8>>>,
}

impl Ffmpeg {
    /// `options` are separated by blanks.
    pub fn start(options: &str, folder: &Path) -> io::Result<Self> {
        let mut command = Command::new("ffmpeg");
        command.args(["-hide_banner", "-loglevel", "error", "-xerror", "-y"]);
        command.args(options.split_whitespace()).current_dir(folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own it misses the terminal's Ctrl-C, and so gets to finish its file.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            0x200, /* CREATE_NEW_PROCESS_GROUP */
        );

        let mut child = command.spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound if folder.is_dir() => io::Error::other("ffmpeg is not on PATH"),
            _ => io::Error::other(format!("ffmpeg does not start: {error}")),
        })?;
        let messages = child.stderr.take().map(|mut pipe| {
            thread::spawn(move || {
                let mut text = Vec::new();
                let _ = pipe.read_to_end(&mut text);
                text
            })
        });
        Ok(Self { child, messages })
    }

    pub fn output(&mut self) -> io::Result<&mut ChildStdout> {
        Ok(self.child.stdout.as_mut().ok_or(io::ErrorKind::BrokenPipe)?)
    }

    pub fn feed(&mut self, input: &mut impl Read) -> io::Result<()> {
        let pipe = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        match io::copy(input, pipe) {
            Ok(_) => Ok(()),
            // Why it stopped reading says more than the broken pipe does.
            Err(error) => {
                self.finish().and(Err(io::Error::other(format!("ffmpeg stopped reading: {error}"))))
            }
        }
    }

    pub fn finish(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        let messages = self.messages.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        match status.success() {
            true => Ok(()),
            false => {
                let report = format!("ffmpeg failed ({status})\n{}", String::from_utf8_lossy(&messages));
                Err(io::Error::other(report.trim_end()))
            }
        }
    }
}

/// The major version of the library that writes ffmpeg's containers.
pub fn muxer_version() -> Option<u32> {
    let listing = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output().ok()?.stdout;
    let listing = String::from_utf8_lossy(&listing);
    let version = listing.lines().find_map(|line| line.strip_prefix("libavformat"))?;
    version.split('.').next()?.trim().parse().ok()
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // Both do nothing once it has finished.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

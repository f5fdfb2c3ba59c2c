//! Runs that stay at a chosen frame, so that a test can stop them there.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

use crate::support::{Finished, Folder, finish};

/// The ramp, except that frame `$stall` does not end within a budget this large.
pub const STALLS: &str = "stalls.tetra --size 32x16 --fps 25 --max-steps 4000000000";

pub fn folder() -> Folder {
    let folder = Folder::new();
    let ramp = String::from_utf8(folder.read("ramp.tetra")).unwrap();
    let stall = "ld $spin, $fragCoord.x\njmp_ne $iFrame, $stall, done\nagain:\ninc $spin\njmpnz $spin, again\ndone:\n";
    folder.with("stalls.tetra", &format!("{ramp}{stall}"))
}

/// Starts a run that stalls in a frame, and waits until `written` exists.
pub fn start(folder: &Folder, options: &str, written: &str) -> Child {
    let mut child = folder.command(&format!("render {STALLS} {options}")).process_group(0).spawn().unwrap();
    wait_until(&mut child, || folder.path(written).exists());
    child
}

pub fn wait_until(child: &mut Child, holds: impl Fn() -> bool) {
    while !holds() {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended early");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

/// Signals the run's whole group, as a terminal does.
pub fn signal(child: &Child, name: &str) {
    finish(Command::new("sh").args(["-c", &format!("kill -{name} -{}", child.id())]), 0);
}

pub fn interrupt(child: Child, name: &str) -> Finished {
    signal(&child, name);
    Finished::expecting(child.wait_with_output().unwrap(), 130)
}

/// With a small budget the stalling frame is black, and the run ends with an error and its output.
pub fn complete(folder: &Folder, options: &str) -> Finished {
    let shader = STALLS.replace("4000000000", "10");
    let run = folder.fails(&format!("render {shader} {options} --stats s.json"), 1);
    run.says("--max-steps");
    run
}

//! `tetra view`, through its socket and through a real browser.

mod debugger;
mod editor;
mod exports;
mod media;
mod pictures;
mod player;
mod rendering;
mod server;
mod socket;
mod support;
mod typing;

use std::io::Write;

use support::{Browser, Viewer};

const EDITOR: &str = "#source textarea";

fn tab(name: &str) -> String {
    format!("[role=tab][data-name='{name}']")
}

/// Red grows to the right, green upwards, and blue with time.
const GRADIENT: &str = "\
ld $blue, $iTime
mul $blue, 0.25
ld $uv, $fragCoord
div $uv, $iResolution
print $uv
ld $retval, $uv, $blue
";

const RED: &str = "ld $retval, 1.0, 0.0, 0.0\n";
const GREEN: &str = "ld $retval, 0.0, 1.0, 0.0\n";
const BLUE: &str = "ld $retval, 0.0, 0.0, 1.0\n";

/// Counts the frames in a buffer, and shows the count as red.
const COUNTER: &str = "\
.pass buffer_a
.channel 0, buffer_a, nearest
ld $at, 0.5, 0.5
texture $retval, 0, $at
add $retval, 1.0
.pass image
.channel 0, buffer_a, nearest
ld $at, 0.5, 0.5
texture $retval, 0, $at
div $retval, 255.0, 1e9, 1e9, 1.0
";

/// The viewer's page in a browser. Without a browser the test is left out, and says so.
fn visit(viewer: &Viewer) -> Option<Browser> {
    let Some(browser) = Browser::start() else {
        assert!(std::env::var_os("CI").is_none(), "CI needs chromium and chromedriver on PATH");
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        // The test runner would hide `eprintln!`.
        let notice = format!("left out: {test} needs chromium and chromedriver on PATH\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    };
    browser.open(&viewer.url);
    Some(browser)
}

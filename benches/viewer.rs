//! How fast the examples play in the viewer, and how soon an edit shows, in headless Chromium.
//!
//! `cargo bench --bench viewer [NAME]` prints a Markdown table, for the examples with NAME in their names.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/view/support/mod.rs"]
mod support;

use std::fs;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use support::{Browser, Viewer};
use tetra::{Frame, LoadOptions, Options, Program, Renderer};

const PLAY_TIME: Duration = Duration::from_secs(3);
const EDITS: usize = 5;

/// Notes when frames are finished on the canvas, and when the first pixels of each new shader reach it.
const PROBES: &str = "(() => {
    const context = $('#picture').getContext('2d');
    const now = () => performance.timeOrigin + performance.now();
    window.probe = { frames: 0, isNew: false, shown: () => {} };
    new MutationObserver(() => { probe.isNew = true; }).observe($('#instructions'), { childList: true });
    for (const method of ['putImageData', 'drawImage']) {
        const paint = context[method].bind(context);
        context[method] = (pixels, x, y, ...rest) => {
            paint(pixels, x, y, ...rest);
            if (method === 'putImageData' && y + pixels.height === context.canvas.height) probe.frames++;
            if (probe.isNew) probe.shown(now());
        };
    }
    probe.expectEdit = () => {
        $('#instructions').textContent = '';
        return Promise.resolve().then(() => {
            probe.isNew = false;
            probe.whenShown = new Promise((resolve) => { probe.shown = resolve; });
        });
    };
})()";

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let browser = Browser::start().expect("this benchmark needs chromium and chromedriver on PATH");
    let examples = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let mut paths: Vec<_> = examples.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    println!(
        "| Example | Renderer alone, fps | In the page, fps | Edit in the page, ms | Edit on disk, ms |"
    );
    println!("|---|---|---|---|---|");
    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let program = Program::parse(name, &text, &LoadOptions::default());
        let Some(program) = program.ok().filter(|program| program.is_shader() && name.contains(&wanted))
        else {
            continue;
        };
        let alone = renderer_rate(&program);
        let viewer = Viewer::start(&[(name, &text)], &[name]);
        browser.open(&viewer.url);
        browser.evaluate(PROBES);
        let in_page = page_rate(&browser);
        browser.click("#quality [value=adaptive]");
        // A new first line moves every instruction, so that the whole shader is compiled again.
        let on_disk = edit_delay(&browser, |edit| {
            let started = SystemTime::now().duration_since(UNIX_EPOCH).unwrap();
            fs::write(viewer.path(name), "\n".repeat(edit + 1) + &text).unwrap();
            started.as_secs_f64() * 1000.0
        });
        let typed = edit_delay(&browser, |_| {
            let typing = "[performance.timeOrigin + performance.now(), $('#source textarea').focus(),
                $('#source textarea').setSelectionRange(0, 0), document.execCommand('insertText', false, '\\n')][0]";
            browser.evaluate(typing).as_f64().unwrap()
        });
        println!("| {name} | {alone:.1} | {in_page:.1} | {typed:.0} | {on_disk:.0} |");
        browser.post("/url", serde_json::json!({ "url": "about:blank" }));
    }
}

/// Frames a second from the library, over the same span of `iTime` as the page plays.
fn renderer_rate(program: &Program) -> f64 {
    let mut renderer = Renderer::new(program, &Options::default()).unwrap();
    let (mut frame, mut rgba, started) = (Frame::new(640, 360), vec![0; 640 * 360 * 4], Instant::now());
    while started.elapsed() < PLAY_TIME {
        renderer.render(&frame, &mut rgba).unwrap();
        (frame.number, frame.time) = (frame.number + 1, started.elapsed().as_secs_f32());
    }
    f64::from(frame.number) / started.elapsed().as_secs_f64()
}

/// Frames a second that reach the canvas with every pixel drawn.
fn page_rate(browser: &Browser) -> f64 {
    browser.click("#quality [value=full]");
    browser.wait_for_text("#rate", "fps");
    browser.click("#rewind");
    let counting = format!(
        "new Promise((resolve) => {{
            const [frames, start] = [probe.frames, performance.now()];
            setTimeout(() => resolve(1000 * (probe.frames - frames) / (performance.now() - start)), {});
        }})",
        PLAY_TIME.as_millis()
    );
    browser.evaluate(&counting).as_f64().unwrap()
}

/// The median time from an edit, which gives its own time since 1970, to the new shader's first pixels.
fn edit_delay(browser: &Browser, edit: impl Fn(usize) -> f64) -> f64 {
    let mut delays: [f64; EDITS] = std::array::from_fn(|number| {
        std::thread::sleep(Duration::from_millis(500));
        browser.evaluate("probe.expectEdit()");
        let started = edit(number);
        browser.evaluate("probe.whenShown").as_f64().unwrap() - started
    });
    delays.sort_by(f64::total_cmp);
    delays[EDITS / 2]
}

//! Headless Chromium, through the WebDriver protocol.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;
use ureq::Agent;

use super::eventually;

const FLAGS: [&str; 10] = [
    "--headless",
    "--window-size=1400,900",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--mute-audio",
];

pub struct Browser {
    pub downloads: TempDir,
    driver: Child,
    agent: Agent,
    address: String,
}

impl Browser {
    /// Gives nothing if Chromium or its driver is not installed.
    pub fn start() -> Option<Self> {
        let paths = std::env::var_os("PATH")?;
        let on_path =
            |name| std::env::split_paths(&paths).map(|path| path.join(name)).find(|path| path.exists());
        let chromium = ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(on_path)?;
        let mut driver = Command::new(on_path("chromedriver")?);
        let mut driver = driver.arg("--port=0").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut log = BufReader::new(driver.stdout.take().unwrap());
        let port = (&mut log).lines().map(Result::unwrap).find_map(|line| {
            Some(line.split_once("started successfully on port ")?.1.trim_end_matches('.').to_owned())
        });
        std::thread::spawn(move || io::copy(&mut log, &mut io::sink()));
        let mut browser = Self {
            downloads: TempDir::new().unwrap(),
            driver,
            agent: Agent::config_builder().http_status_as_error(false).proxy(None).build().into(),
            address: format!("http://127.0.0.1:{}/session", port.expect("chromedriver's port")),
        };
        let flags: Vec<_> = FLAGS.into_iter().chain(browser.is_root().then_some("--no-sandbox")).collect();
        let preferences = json!({
            "download.default_directory": browser.downloads.path(),
            "profile.default_content_setting_values.automatic_downloads": 1,
        });
        let wanted = json!({
            "goog:chromeOptions": { "binary": chromium, "args": flags, "prefs": preferences },
            "goog:loggingPrefs": { "browser": "SEVERE" },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.address += &format!("/{}", session["sessionId"].as_str().unwrap());
        Some(browser)
    }

    /// Chromium's sandbox refuses to run as root, which is usual in a container.
    fn is_root(&self) -> bool {
        #[cfg(unix)]
        return std::os::unix::fs::MetadataExt::uid(&self.downloads.path().metadata().unwrap()) == 0;
        #[cfg(not(unix))]
        false
    }

    #[track_caller]
    pub fn post(&self, command: &str, body: Value) -> Value {
        let mut response =
            self.agent.post(format!("{}{command}", self.address)).send(body.to_string()).unwrap();
        let mut answer: Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
        assert!(response.status().is_success(), "{command} {body}: {}", answer["value"]["message"]);
        answer["value"].take()
    }

    pub fn open(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
        self.wait_until("$('#documents').value !== ''");
    }

    pub fn reload(&self) {
        self.post("/refresh", json!({}));
        self.wait_until("$('#documents').value !== ''");
    }

    /// The value of an expression, or of the promise that it gives. `$` finds an element.
    #[track_caller]
    pub fn evaluate(&self, expression: &str) -> Value {
        let script =
            format!("const $ = (selector) => document.querySelector(selector); return ({expression});");
        self.post("/execute/sync", json!({ "script": script, "args": [] }))
    }

    #[track_caller]
    pub fn wait_until(&self, condition: &str) {
        eventually(|| (condition, self.evaluate(condition)), |(_, holds)| holds == true);
    }

    /// The text that is visible in the elements that match.
    pub fn text(&self, selector: &str) -> String {
        let visible =
            format!("[...document.querySelectorAll('{selector}')].filter((e) => e.checkVisibility())");
        self.evaluate(&format!("{visible}.map((e) => e.value || e.innerText).join('\\n')"))
            .as_str()
            .unwrap()
            .into()
    }

    #[track_caller]
    pub fn wait_for_text(&self, selector: &str, part: &str) {
        eventually(|| self.text(selector), |text| text.contains(part));
    }

    #[track_caller]
    fn element(&self, selector: &str) -> String {
        let found = self.post("/element", json!({ "using": "css selector", "value": selector }));
        format!("/element/{}", found.as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.post(&(self.element(selector) + "/click"), json!({}));
    }

    /// Picks the option with this text from a menu.
    #[track_caller]
    pub fn choose(&self, selector: &str, text: &str) {
        let option =
            format!("[...$('{selector}').options].find((option) => option.text === '{text}') ?? null");
        let found = eventually(|| self.evaluate(&option), Value::is_object);
        let id = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/click"), json!({}));
    }

    /// Waits for a download, and takes it.
    #[track_caller]
    pub fn downloaded(&self, name: &str) -> Vec<u8> {
        let path = self.downloads.path().join(name);
        eventually(|| (name, path.metadata().map_or(0, |found| found.len())), |&(_, length)| length > 0);
        let bytes = std::fs::read(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        bytes
    }

    /// Types into an element. WebDriver's special keys are characters from U+E000 on.
    #[track_caller]
    pub fn press(&self, selector: &str, keys: &str) {
        self.post(&(self.element(selector) + "/value"), json!({ "text": keys }));
    }

    /// Selects all that a field holds, and types over it.
    #[track_caller]
    pub fn retype(&self, selector: &str, keys: &str) {
        self.press(selector, &format!("\u{e009}a\u{e000}{keys}"));
    }

    /// Pauses at a time, and waits for that frame.
    pub fn seek(&self, seconds: &str) {
        self.retype("#time", &format!("{seconds}\n"));
        self.wait_until("$('#picture').ariaBusy === 'false'");
    }

    /// The canvas's RGBA bytes.
    pub fn picture(&self) -> Vec<u8> {
        let pixels =
            "$('#picture').getContext('2d').getImageData(0, 0, $('#picture').width, $('#picture').height)";
        serde_json::from_value(self.evaluate(&format!("[...{pixels}.data]"))).unwrap()
    }

    /// The colour of the canvas's top left pixel.
    pub fn colour(&self) -> [u8; 3] {
        let pixel = "[...$('#picture').getContext('2d').getImageData(0, 0, 1, 1).data].slice(0, 3)";
        serde_json::from_value(self.evaluate(pixel)).unwrap()
    }

    #[track_caller]
    pub fn wait_for_colour(&self, wanted: [u8; 3]) {
        eventually(|| self.colour(), |&colour| colour == wanted);
    }

    /// Moves the mouse to a pixel of the picture, counted from the bottom left.
    pub fn point_at(&self, x: u32, y: u32) {
        self.act("pointer", &[self.move_to(x, y)]);
    }

    /// Presses where the mouse is, and moves without letting go.
    pub fn drag_to(&self, x: u32, y: u32) {
        self.act("pointer", &[json!({ "type": "pointerDown", "button": 0 }), self.move_to(x, y)]);
    }

    fn move_to(&self, x: u32, y: u32) -> Value {
        let place = self.evaluate(&format!(
            "((canvas, box = canvas.getBoundingClientRect()) => [
                Math.round(box.left + {x}.5 * box.width / canvas.width),
                Math.round(box.bottom - {y}.5 * box.height / canvas.height)])($('#picture'))"
        ));
        json!({ "type": "pointerMove", "x": place[0], "y": place[1] })
    }

    /// `pointerDown` or `pointerUp`.
    pub fn mouse(&self, action: &str) {
        self.act("pointer", &[json!({ "type": action, "button": 0 })]);
    }

    pub fn act(&self, device: &str, actions: &[Value]) {
        self.post("/actions", json!({ "actions": [{ "type": device, "id": device, "actions": actions }] }));
    }
}

impl Drop for Browser {
    /// Fails the test if the page threw, or if the browser refused to load something.
    fn drop(&mut self) {
        let log = self.agent.post(format!("{}/se/log", self.address)).send(r#"{"type": "browser"}"#);
        let log = log.and_then(|mut response| response.body_mut().read_to_string()).unwrap_or_default();
        let _ = self.agent.delete(&self.address).call();
        let _ = self.driver.kill();
        let _ = self.driver.wait();
        if !std::thread::panicking() {
            assert_eq!(log, r#"{"value":[]}"#, "the browser logged errors");
        }
    }
}

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A `tetra view` process in a folder of its own.
pub struct Viewer {
    pub url: String,
    pub process: Child,
    /// Its folder for temporary files.
    pub temporary: TempDir,
    folder: TempDir,
}

impl Viewer {
    /// Views `shader.tetra`, at 64x36.
    pub fn of(source: &str) -> Self {
        Self::start(&[("shader.tetra", source)], &["shader.tetra", "--size", "64x36"])
    }

    pub fn start(files: &[(&str, &str)], arguments: &[&str]) -> Self {
        let [folder, temporary] = [(); 2].map(|()| TempDir::with_prefix("view").unwrap());
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, text)).unwrap();
        }
        let mut process = Command::new(env!("CARGO_BIN_EXE_tetra"))
            .args(["view", "--no-open", "--port", "0"])
            .args(arguments)
            .current_dir(&folder)
            .envs([("TMPDIR", temporary.path()), ("TETRA_MEDIA", "".as_ref())])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().expect("a URL").unwrap();
        Self { url, process, temporary, folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self) -> String {
        self.text_of("shader.tetra")
    }

    pub fn text_of(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in its folder, in order.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn write_to(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn write(&self, source: &str) {
        self.write_to("shader.tetra", source);
    }

    /// `127.0.0.1:PORT`.
    pub fn host(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    /// Another `tetra` command in the same folder.
    pub fn tetra(&self, arguments: &str) -> std::process::Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tetra"));
        command.args(arguments.split(' ')).env("TETRA_MEDIA", "").current_dir(&self.folder).output().unwrap()
    }

    /// The RGBA bytes of `tetra render` with these arguments.
    pub fn render(&self, arguments: &str) -> Vec<u8> {
        let output = self.tetra(&format!("render {arguments} -o - --format rgba"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

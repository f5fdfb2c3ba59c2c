use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use super::document::Document;
use super::guard::Token;
use super::picture::LONGEST_SIDE;
use super::server;
use super::settings::Settings;
use crate::cli::options::{EngineOptions, Size, SourceOptions};
use crate::terminal;
use crate::terminal::Failure;

/// Browsers keep unsaved text by port, so the same port next time finds it again.
const USUAL_PORT: u16 = 7387;

const EXAMPLES: &str = "\
Examples:
  tetra view
  tetra view shader.glsl --size 720p
  ssh -t -L 7387:127.0.0.1:7387 server tetra view shader.glsl --port 7387";

/// Play, edit and debug a shader in the browser
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct View {
    /// A shader, or a folder of GLSL passes [default: the examples]
    file: Option<PathBuf>,

    /// The port on 127.0.0.1; 0 takes any [default: 7387, or any if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Print the address without opening a browser
    #[arg(long)]
    no_open: bool,

    /// The picture's size at the start
    #[arg(long, value_name = "WxH", default_value = "640x360")]
    size: Size,

    /// Start on the interpreter
    #[arg(long)]
    no_jit: bool,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    engine: EngineOptions,
}

impl View {
    pub fn execute(self) -> Result<(), Failure> {
        if self.size.width.max(self.size.height) > LONGEST_SIDE {
            return Err(Failure::Usage(format!("a side has at most {LONGEST_SIDE} pixels in the viewer")));
        }
        if self.file.as_deref().is_some_and(terminal::is_standard_stream) {
            return Err(Failure::Usage("the viewer watches a file, so it cannot read standard input".into()));
        }
        let cannot_serve = |cause| Failure::Other(format!("cannot serve the viewer: {cause}"));
        let settings = Settings {
            document: self.file.map(Document::open).transpose().map_err(Failure::Other)?,
            size: self.size,
            load: self.source.load_options(),
            options: self.engine.options(!self.no_jit),
            token: Token::random().map_err(cannot_serve)?,
        };
        let listener = listen(self.port)?;
        let url = format!("http://{}/{}/", listener.local_addr().map_err(cannot_serve)?, settings.token);
        terminal::print(format!("{url}\n"))?;
        terminal::say("The viewer is at this address. Ctrl-C stops it.");
        if !self.no_open
            && has_desktop()
            && let Err(cause) = open::that_detached(&url)
        {
            terminal::warn(format!("cannot open a browser: {cause}"));
        }
        server::serve(listener, settings).map_err(cannot_serve)
    }
}

fn listen(port: Option<u16>) -> Result<TcpListener, Failure> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let bound: io::Result<_> = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
    bound.map_err(|cause| {
        Failure::Other(format!("cannot listen on port {}: {cause}", port.unwrap_or(USUAL_PORT)))
    })
}

/// Without one, as over SSH, the system would start a text browser on this terminal.
fn has_desktop() -> bool {
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "BROWSER"].iter().any(|name| std::env::var_os(name).is_some())
}

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::document::Document;
use super::guard::Token;
use super::picture::check_size;
use super::server;
use super::settings::Settings;
use crate::cli::options::{EngineOptions, Size, SourceOptions};
use crate::terminal;
use crate::terminal::{Failure, interrupt};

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
    // First, since the other fields take their values out of what was parsed.
    #[command(flatten)]
    for_render: ForRender,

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
        check_size(self.size.width, self.size.height).map_err(Failure::Usage)?;
        if self.file.as_deref().is_some_and(terminal::is_standard_stream) {
            return Err(Failure::Usage("the viewer watches a file, so it cannot read standard input".into()));
        }
        let cannot_serve = |cause| Failure::Other(format!("cannot serve the viewer: {cause}"));
        let document = self.file.map(Document::open).transpose().map_err(Failure::Other)?;
        let (load, options) = (self.source.load_options(), self.engine.options(!self.no_jit));
        let mut settings =
            Settings::new(document, load, options, self.size, Token::random().map_err(cannot_serve)?);
        settings.arguments = self.for_render.0;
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
        server::serve(listener, settings).map_err(cannot_serve)?;
        // Ctrl-C is how it is meant to end, so there is no error to report.
        std::process::exit(interrupt::STATUS.into())
    }
}

/// The flags on this command line that change pixels, each with its value as it was typed. It adds no flag.
struct ForRender(Vec<(String, Option<String>)>);

impl Args for ForRender {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

impl FromArgMatches for ForRender {
    fn from_arg_matches(given: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(arguments_for_render(given)))
    }

    fn update_from_arg_matches(&mut self, given: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(arguments_for_render(given));
        Ok(())
    }
}

fn arguments_for_render(given: &ArgMatches) -> Vec<(String, Option<String>)> {
    let shared = EngineOptions::augment_args(SourceOptions::augment_args(Command::new("render")));
    let mut arguments = Vec::new();
    for option in shared.get_arguments().filter(|it| !matches!(it.get_long(), Some("backend" | "threads"))) {
        let id = option.get_id().as_str();
        let short = option.get_short().map(|letter| format!("-{letter}"));
        let flag = option.get_long().map(|name| format!("--{name}")).or(short).unwrap_or_default();
        let values = given.get_raw(id).filter(|_| given.value_source(id) == Some(ValueSource::CommandLine));
        for value in values.into_iter().flatten() {
            let value = option.get_action().takes_values().then(|| value.to_string_lossy().into());
            arguments.push((flag.clone(), value));
        }
    }
    arguments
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

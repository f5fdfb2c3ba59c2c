use std::fmt::Write;
use std::path::PathBuf;

use tetra::MediaUse;

use crate::cli::options::{FILE_HELP, SourceOptions, display_name, read};
use crate::terminal::{self, Failure, counted};

const EXAMPLES: &str = "\
Examples:
  tetra media export.json
  tetra media export.json --addresses | xargs -n 1 curl -fO";

/// List the media that a shader names: where each was found, and the address of each missing one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Media {
    #[arg(help = FILE_HELP)]
    file: PathBuf,

    /// Print only the addresses of the missing files, one to a line
    #[arg(long)]
    addresses: bool,

    #[command(flatten)]
    source: SourceOptions,
}

impl Media {
    pub fn execute(self) -> Result<(), Failure> {
        // The list is most wanted when `--strict` would refuse the shader.
        let mut options = self.source.load_options();
        options.strict = false;
        let uses = read(&self.file, &options)?.media();
        terminal::print(if self.addresses { addresses(&uses) } else { self.listing(&uses) })?;
        match uses.iter().filter(|used| used.stand_in.is_some() || !used.missing.is_empty()).count() {
            lacking @ 1.. if self.source.strict => {
                Err(Failure::Other(format!("there is no file for {}", counted(lacking, "channel"))))
            }
            _ => Ok(()),
        }
    }

    fn listing(&self, uses: &[MediaUse]) -> String {
        let mut text = String::new();
        // A name from a shader must not steer the terminal.
        let mut line = |words: String| _ = writeln!(text, "{}", words.replace(char::is_control, "\u{fffd}"));
        if uses.is_empty() {
            line(format!("{} names no media", display_name(&self.file)));
        }
        for used in uses {
            line(format!("{}, iChannel{}: {}", used.pass, used.channel, used.name));
            match &used.files[..] {
                [first, .., last] if used.files.len() > 6 => line(format!(
                    "  found {} files, {} to {}",
                    used.files.len(),
                    first.display(),
                    last.display()
                )),
                files => files.iter().for_each(|file| line(format!("  found {}", file.display()))),
            }
            used.missing.iter().for_each(|file| line(format!("  missing {}", file.display())));
            match used.stand_in {
                Some(name) if used.addresses.is_empty() => line(format!(
                    "  stand-in `{name}`; a video or audio file named {name}.* would take its place"
                )),
                Some(name) => line(format!("  stand-in `{name}`")),
                None => {}
            }
            used.addresses.iter().for_each(|address| line(format!("  real file at {address}")));
        }
        if uses.iter().any(|used| used.stand_in.is_some()) {
            line(String::new());
            line("Real files are looked for in the --media folder and beside the shader.".into());
            if let Some(folder) = tetra::media_folder() {
                line(format!("Those in {} serve every shader.", folder.display()));
            }
        }
        text
    }
}

fn addresses(uses: &[MediaUse]) -> String {
    let mut lines: Vec<_> =
        uses.iter().flat_map(|used| &used.addresses).map(|address| format!("{address}\n")).collect();
    lines.sort();
    lines.dedup();
    lines.concat()
}

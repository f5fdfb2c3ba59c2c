//! The programs that shaders are written for. Each has a file here, which knows its shaders by a [`Survey`] of
//! their text and says in a [`Setup`] what it gives them. [`passes`] then compiles what that asks for.
//!
//! To add a host, write its [`Rules`] and list them in [`HOSTS`].

mod bonzomatic;
mod ghostty;
mod glsl_viewer;
mod isf;
mod passes;
mod sandbox;
mod shady;
mod survey;
mod transitions;
mod twigl;
mod vscode;

use std::fmt;
use std::str::FromStr;

pub(in crate::front) use self::passes::translate;
use self::survey::Survey;
use super::setup::{Buffer, Setup};
use super::warnings::Warnings;
use crate::front::LoadOptions;
use crate::program::diagnostic::{Error, ErrorKind, Location, Sources};
use crate::program::{Input, Program};

struct Rules {
    /// Its name, then any others that `--host` takes.
    names: &'static [&'static str],
    recognises: fn(&Survey) -> bool,
    plan: fn(&mut Plan) -> Result<(), Error>,
}

const SHADERTOY: Rules = Rules { names: &["shadertoy", "plain"], recognises: |_| true, plan: |_| Ok(()) };

/// The first to recognise a file is its host, so the surest signs come first.
static HOSTS: [Rules; 10] = [
    isf::RULES,
    vscode::RULES,
    shady::RULES,
    transitions::RULES,
    bonzomatic::RULES,
    glsl_viewer::RULES,
    sandbox::RULES,
    ghostty::RULES,
    twigl::RULES,
    SHADERTOY,
];

/// A [`Setup`] being made for one file.
struct Plan<'a> {
    survey: &'a Survey<'a>,
    options: &'a LoadOptions,
    sources: &'a mut Sources,
    warnings: &'a mut Warnings,
    setup: Setup,
}

impl Plan<'_> {
    fn prelude(&mut self, text: impl Into<String>) {
        self.setup.prelude.push((text.into(), self.survey.start()));
    }

    fn buffer(&mut self, buffer: Buffer, at: Location) -> Result<Input, Error> {
        self.setup.buffer(buffer, at, self.sources)
    }

    /// Makes these samplers read the picture's last frame.
    fn feedback(&mut self, names: &[&str], eight_bits: bool, sampling: &[&str]) -> Result<(), Error> {
        let last_frame = self.buffer(Buffer { eight_bits, ..Buffer::default() }, self.survey.start())?;
        names.iter().for_each(|name| self.setup.wire(name, last_frame.clone(), sampling));
        Ok(())
    }
}

/// The program that a GLSL file was written for, which decides its inputs, its entry point and its passes.
/// `FromStr` and `Display` use the names of `--host`.
///
/// ```
/// use tetra::{LoadOptions, Program};
///
/// let mut options = LoadOptions::default();
/// options.host = Some("twigl".parse()?);
/// let program = Program::parse("ramp.frag", "o = vec4(t);", &options)?;
/// assert_eq!(program.host(), options.host);
/// # Ok::<(), tetra::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Host(usize);

impl Host {
    /// Every host.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..HOSTS.len()).map(Self)
    }

    /// What `--host` calls it.
    pub fn name(self) -> &'static str {
        self.rules().names[0]
    }

    pub(in crate::front) const SHADERTOY: Self = Self(HOSTS.len() - 1);

    fn rules(self) -> &'static Rules {
        &HOSTS[self.0]
    }

    fn of(survey: &Survey) -> Self {
        Self::all().find(|host| (host.rules().recognises)(survey)).unwrap_or(Self::SHADERTOY)
    }
}

impl Program {
    /// The host that a GLSL file was taken to be for. `None` for Shadertoy, and for other languages.
    pub fn host(&self) -> Option<Host> {
        Host::all().find(|host| Some(host.name()) == self.host)
    }
}

impl FromStr for Host {
    type Err = Error;

    /// Letter case, blanks, `_` and `-` make no difference.
    fn from_str(name: &str) -> Result<Self, Error> {
        let plain = |name: &str| name.replace([' ', '_', '-'], "").to_ascii_lowercase();
        let is_named = |host: &Self| host.rules().names.iter().any(|known| plain(known) == plain(name));
        Self::all().find(is_named).ok_or_else(|| {
            let mut names = Vec::from_iter(Self::all().map(Self::name));
            names.sort_unstable();
            Error::new(ErrorKind::Usage, format!("unknown host `{name}`; the hosts are {}", names.join(", ")))
                .suggesting(name, names)
        })
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Host({self})")
    }
}

use std::path::{Path, PathBuf};

use super::{Host, Language, channel, glvm, shader_assembly, shadertoy, tetra, text, trix, wiring};
use crate::program::diagnostic::{Error, ErrorKind, Permit, Sources};
use crate::program::{CHANNELS, Channel, Files, MediaFile, NUMBERED_CHANNELS, Program, Resolver};

/// How to read a program. The default suits most files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// By default the file's extension decides, or else its content.
    pub language: Option<Language>,
    /// The program that a GLSL file was written for. By default its text decides.
    pub host: Option<Host>,
    /// GLSL macros, as names and values.
    pub defines: Vec<(String, String)>,
    /// Where `#include` looks, in order, for a file that is not beside the one that names it.
    pub include_folders: Vec<PathBuf>,
    /// Which files a source may name by a path. By default, any that a relative path leads to.
    pub permit: Option<Permit>,
    /// What the image pass's channels read, in place of what the program says: a path, `cubemap PATH`,
    /// `volume PATH`, `audio PATH`, `stock:NAME`, `memory:NAME` or a keyword such as `keyboard`, then options, as in
    /// `wood.png,nearest,clamp`. A host's pictures take them in order.
    pub channels: [Option<String>; NUMBERED_CHANNELS],
    /// What GLSL samplers read, by name, written as for [`channels`](Self::channels).
    pub textures: Vec<(String, String)>,
    /// The folder that holds the pictures that the program names. By default it is the program's own.
    pub media: Option<PathBuf>,
    /// Media that are elsewhere than in that folder: the name that the program gives each, and its path.
    pub media_files: Vec<(String, PathBuf)>,
    /// A file to filter: see [`Program::set_input`].
    pub input: Option<PathBuf>,
    /// Refuses a program that would need a stand-in, or that reads an input which nothing supplies.
    pub strict: bool,
    /// Supplies the files that the program names. With one, only paths that the caller gives are read from disk.
    pub resolver: Option<Resolver>,
}

impl LoadOptions {
    pub(super) fn files(&self) -> Files {
        Files::new(self.resolver.as_ref())
    }

    /// None yet, with these options' rules for the files that they name.
    pub(super) fn sources(&self) -> Sources {
        let mut sources = Sources::new(self.files());
        sources.permit.clone_from(&self.permit);
        sources
    }

    /// `sampling` is how the host samples a picture, unless the user says otherwise.
    pub(super) fn override_channels(
        &self,
        channels: &mut [Option<Channel>; CHANNELS],
        sampling: &[&str],
    ) -> Result<(), Error> {
        for (slot, spec) in channels.iter_mut().zip(&self.channels) {
            if let Some(spec) = spec {
                *slot = Some(channel::parse(spec, sampling, |path| MediaFile::Path(path.into()))?);
            }
        }
        Ok(())
    }

    /// What the user gives the sampler `name`. The last word counts.
    pub(super) fn texture(&self, name: &str, sampling: &[&str]) -> Result<Option<Channel>, Error> {
        let given = self.textures.iter().rfind(|(known, _)| known == name);
        given.map(|(_, spec)| channel::parse(spec, sampling, |path| MediaFile::Path(path.into()))).transpose()
    }
}

impl Program {
    /// Reads a file, or a folder of GLSL passes.
    pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Program, Error> {
        let path = path.as_ref();
        if path.is_dir() {
            return shadertoy::translate_folder(path, options)?.configured(path, options);
        }
        translate(path, text::read(path)?, options)
    }

    /// Reads a program from memory. `name` stands for its path: errors show it, its extension picks the
    /// language, and files that the program names are looked for beside it.
    pub fn parse(name: &str, bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Program, Error> {
        let text = text::decode(bytes.as_ref()).map_err(|error| text::unreadable(name, error))?;
        translate(Path::new(name), text, options)
    }

    /// Reads a folder of GLSL passes from memory, as each file's name and text. Files that they name are looked
    /// for in `folder`, and a name that is [no pass's](crate::pass_of_file) is left out.
    pub fn parse_passes(
        folder: impl AsRef<Path>,
        files: &[(&str, &str)],
        options: &LoadOptions,
    ) -> Result<Program, Error> {
        let (folder, mut passes) = (folder.as_ref(), Vec::new());
        for &(name, text) in files.iter().filter(|(name, _)| shadertoy::pass_of_file(name).is_some()) {
            let text = text::decode(text.as_bytes()).map_err(|error| text::unreadable(name, error))?;
            passes.push((text, folder.join(name)));
        }
        shadertoy::translate_passes(folder, passes, options)?.configured(folder, options)
    }

    fn configured(mut self, folder: &Path, options: &LoadOptions) -> Result<Program, Error> {
        self.media = options.media.as_deref().unwrap_or(folder).to_owned();
        self.folder = folder.to_owned();
        self.media_files.clone_from(&options.media_files);
        if self.sources.origin.is_disk() {
            self.sources.origin = options.files();
        }
        if let Some(host) = options.host.filter(|&host| host != Host::SHADERTOY && self.host.is_none()) {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("only a GLSL file can be for the host `{host}`"),
            ));
        }
        // The GLSL front end has done this, since a channel's wiring decides its type.
        if !self.declares_settings {
            let image = self.passes.last_mut().expect("every program has an image pass");
            options.override_channels(&mut image.channels, &[])?;
            if let Some((name, _)) = options.textures.first() {
                let message = format!("cannot feed `{name}`: only GLSL has samplers with names");
                return Err(Error::new(ErrorKind::Usage, message));
            }
        }
        if let Some(input) = &options.input {
            self.set_input(input);
        }
        wiring::check(&mut self, options.strict)?;
        Ok(self)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn translate(path: &Path, text: String, options: &LoadOptions) -> Result<Program, Error> {
    let name = &*path.to_string_lossy();
    // A file that has a host, and no extension to say otherwise, is GLSL whatever it looks like.
    let has_host = options.host.is_some_and(|host| host != Host::SHADERTOY);
    let detected = || Language::detect(name, if has_host { "// GLSL" } else { &text });
    let program = match options.language.unwrap_or_else(detected) {
        Language::Tetra => tetra::assemble(path, &text),
        Language::ShaderAssembly => shader_assembly::translate(path, &text),
        Language::GlVm => glvm::translate(path, &text),
        Language::Trix => trix::translate(path, &text),
        Language::Glsl => shadertoy::translate_file(path, text, options),
        Language::Shadertoy => shadertoy::translate_export(name, &text, options),
    }?;
    program.configured(folder_of(path), options)
}

//! Warns of what would otherwise be black, or ignored, without a word.

use super::channel::plays;
use crate::media::stock::Kind;
use crate::program::diagnostic::{Error, ErrorKind, Location};
use crate::program::keyword::{INPUTS, PASSES};
use crate::program::{
    Code, Input, Literal, MediaFile, NUMBERED_CHANNELS, Opcode, Operand, Pass, PassKind, Program,
};

/// Adds the program's warnings. If `strict`, the first about an input that is not supplied is an error.
pub(super) fn check(program: &mut Program, strict: bool) -> Result<(), Error> {
    let mut unsupplied = Vec::from_iter(stand_ins(program));
    for pass in &program.passes {
        unsupplied.extend((0..pass.channels.len()).filter_map(|number| empty_channel(program, pass, number)));
    }
    if strict && !unsupplied.is_empty() {
        return Err(unsupplied
            .swap_remove(0)
            .with_kind(ErrorKind::Media)
            .with_note("--strict makes this an error"));
    }
    let mut unused = unread_passes(program);
    unused.extend(unread_files(program));
    for warning in
        unsupplied.into_iter().chain(unused).map(|it| it.with_kind(ErrorKind::Media).into_warning())
    {
        // A host may compile one file as many passes.
        let is_same = |known: &Error| (known.message(), known.file()) == (warning.message(), warning.file());
        if !program.warnings.iter().any(is_same) {
            program.warnings.push(warning);
        }
    }
    Ok(())
}

/// The instructions' operands that say which channel they read.
fn channel_operands(code: &Code) -> impl Iterator<Item = (&Operand, Location)> {
    use Opcode::{Texel, Texture, TextureGrad, TextureLod, TextureSize};
    let is_read = |opcode| matches!(opcode, Texture | TextureLod | TextureGrad | Texel | TextureSize);
    code.instructions
        .iter()
        .filter(move |step| is_read(step.opcode))
        .map(|step| (&step.sources[0], step.location))
}

/// Where the code first reads a channel, as far as can be told without running it.
pub(super) fn first_read(code: &Code, channel: usize) -> Option<Location> {
    let is_channel = |operand: &Operand| match *operand {
        Operand::Literal(Literal::Whole(number) | Literal::Float(number)) => number == channel as f32,
        Operand::Literal(Literal::Int(number)) => number == channel as i32,
        Operand::Literal(Literal::Uint(number)) => number == channel as u32,
        _ => false,
    };
    let read =
        channel_operands(code).filter(|(operand, _)| is_channel(operand)).map(|(_, location)| location);
    let named =
        code.named_channels.iter().filter(|(number, _)| *number == channel).map(|&(_, location)| location);
    read.chain(named).min()
}

/// Whether a channel can make a difference: by its texels, or by its size or time.
pub(super) fn may_read(code: &Code, channel: usize) -> bool {
    let asks_about = ["iChannelResolution", "iChannelTime"].iter().any(|name| code.find_name(name).is_some());
    first_read(code, channel).is_some() || asks_about && channel < NUMBERED_CHANNELS
}

fn stand_ins(program: &Program) -> Option<Error> {
    let mut names = Vec::new();
    for used in program.media() {
        let Some(name) = used.stand_in else { continue };
        // The first digits are enough to tell the site's files apart.
        let file = used.addresses.first().and_then(|address| address.rsplit('/').next()?.get(..8));
        names.push(file.map_or(name.into(), |digits| format!("{name} ({digits}…)")));
    }
    names.sort();
    names.dedup();
    let subject = if names.len() == 1 { "a stand-in takes" } else { "stand-ins take" };
    let message = format!("{subject} the place of Shadertoy's {}", names.join(", "));
    let cure = "`tetra media` on this shader says where to get the real files, and where to put them";
    (!names.is_empty()).then(|| Error::new(ErrorKind::Media, message).with_note(cure))
}

/// A channel that is read, and has nothing to give.
fn empty_channel(program: &Program, pass: &Pass, number: usize) -> Option<Error> {
    let location = first_read(&pass.code, number)?;
    let warning = |problem: String| {
        program.sources.error(location, format!("{} {problem}", pass.code.channel_name(number)))
    };
    let name = pass.code.sampler_names.iter().find(|(known, _)| *known == number).map(|(_, name)| name);
    let Some(channel) = &pass.channels[number] else {
        let flag =
            if pass.kind == PassKind::Image { format!("--channel{number} FILE, or ") } else { String::new() };
        let unread = unread_kinds(program).into_iter().next();
        let input = unread.map_or("\"picture.png\"", |kind| PASSES.spelling(&kind));
        let cure = match name {
            Some(name) if number < NUMBERED_CHANNELS => {
                format!("feed it with --texture {name}=FILE, or --channel{number} FILE")
            }
            Some(name) => format!("feed it with --texture {name}=FILE"),
            None => format!("wire it with {flag}the line `{}`", wiring_line(program, number, input)),
        };
        return Some(warning("is read but not wired, so it is black".into()).with_note(cure));
    };
    let is_picture =
        matches!(channel.input, Input::Image(_) | Input::Blank) && plays(&channel.input).is_none();
    match channel.input.drawn_by() {
        _ if pass.kind == PassKind::Sound && matches!(channel.input.file(), Some(MediaFile::Memory(_))) => {
            Some(warning("is black, since a Sound pass cannot read a picture in memory".into()))
        }
        _ if pass.kind == PassKind::Sound && !is_picture => {
            Some(warning("is black, since a Sound pass can read only pictures".into()))
        }
        Some(kind) if program.passes.iter().all(|other| other.kind != kind) => {
            Some(warning(format!("reads {kind}, but there is no such pass, so it is black")))
        }
        _ if channel.input == Input::Audio => {
            let line = wiring_line(program, number, "\"song.mp3\"");
            let cure = match name.filter(|_| program.host.is_some()) {
                Some(name) => format!("give it music with --texture {name}=song.mp3"),
                None => {
                    format!("name a file in place of `{}`, as in `{line}`", INPUTS.spelling(&Input::Audio))
                }
            };
            Some(warning("is an audio input with no file, so it reads as silence".into()).with_note(cure))
        }
        _ => None,
    }
}

fn wiring_line(program: &Program, number: usize, input: &str) -> String {
    match program.declares_settings {
        true => format!("#pragma iChannel{number} {input}"),
        false => format!(".channel {number}, {input}"),
    }
}

/// The passes that draw a texture which no other pass is wired to.
fn unread_kinds(program: &Program) -> Vec<PassKind> {
    let is_read = |kind: PassKind| {
        let others =
            program.passes.iter().filter(|other| other.kind != kind && other.kind != PassKind::Sound);
        others
            .flat_map(|other| &other.channels)
            .flatten()
            .any(|channel| channel.input.drawn_by() == Some(kind))
    };
    program.passes.iter().map(|pass| pass.kind).filter(|&kind| kind.is_target() && !is_read(kind)).collect()
}

fn unread_passes(program: &Program) -> Vec<Error> {
    let (unread, image) = (unread_kinds(program), program.image());
    let free: Vec<_> = (0..NUMBERED_CHANNELS).filter(|&number| image.channels[number].is_none()).collect();
    let number = free.iter().find(|&&number| first_read(&image.code, number).is_some()).or(free.first());
    let warning = |pass: &Pass| {
        let location =
            pass.code.instructions.iter().find(|step| step.opcode != Opcode::Decl).map(|step| step.location);
        let line = wiring_line(program, number.copied().unwrap_or(0), PASSES.spelling(&pass.kind));
        let error =
            program.sources.error(location.unwrap_or_default(), format!("no other pass reads {}", pass.kind));
        error.with_note(format!("add a line such as `{line}` to the pass that should"))
    };
    program.passes.iter().filter(|pass| unread.contains(&pass.kind)).map(warning).collect()
}

/// The user's own files that make no difference. Music does, as the sound of a video.
fn unread_files(program: &Program) -> Vec<Error> {
    let mut warnings = Vec::new();
    let mut warn = |message: String| warnings.push(Error::new(ErrorKind::Media, message));
    if let Some(input) = program.input.as_ref().filter(|_| program.input_channels.is_empty()) {
        warn(format!(
            "no channel takes the input {}, since every pass has another use for iChannel0",
            input.display()
        ));
    }
    for pass in program.passes.iter().filter(|_| program.has_picture) {
        // Tetra may work out a channel's number as it runs.
        let is_unknown = |(operand, _): (&Operand, _)| matches!(operand, Operand::Place(_));
        if !program.declares_settings && channel_operands(&pass.code).any(is_unknown) {
            continue;
        }
        for (number, channel) in pass.channels.iter().enumerate() {
            if let Some(channel) =
                channel.as_ref().filter(|channel| plays(&channel.input) != Some(Kind::Music))
                && let Some(file @ (MediaFile::Path(_) | MediaFile::Memory(_))) = channel.input.file()
                && !may_read(&pass.code, number)
            {
                warn(format!(
                    "the shader never reads {}, which is {}",
                    pass.code.channel_name(number),
                    file.name()
                ));
            }
        }
    }
    warnings
}

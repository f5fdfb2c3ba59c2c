//! What a channel reads and how it is sampled, as `.channel`, `--channel0` and the like spell it.

use std::path::Path;

use tetra_runtime::texture::{Filter, Wrap};

use crate::media::kind::{is_named_as_audio, is_named_as_video};
use crate::media::locate::stock_of;
use crate::media::stock::{self, Kind, Stock};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::keyword::{FILTERS, FLIPS, INPUTS, WRAPS};
use crate::program::{Channel, Input, MediaFile};

/// A channel with the sampler that Shadertoy first gives such an input.
pub(crate) fn with_defaults(input: Input) -> Channel {
    let (filter, wrap) = match input {
        Input::Image(_) if plays(&input).is_some() => (Filter::Linear, Wrap::Clamp),
        Input::Image(_) | Input::Volume(_) => (Filter::Mipmap, Wrap::Repeat),
        Input::Cubemap(_) => (Filter::Mipmap, Wrap::Clamp),
        Input::Keyboard => (Filter::Nearest, Wrap::Clamp),
        Input::Buffer(_) | Input::CubePass | Input::Music(_) | Input::Audio | Input::Blank => {
            (Filter::Linear, Wrap::Clamp)
        }
    };
    Channel { vflip: matches!(input, Input::Image(_)), input, filter, wrap, srgb: false }
}

/// `options` are a host's own, such as `nearest`.
pub(crate) fn with_options(input: Input, options: &[&str]) -> Channel {
    let mut channel = with_defaults(input);
    options.iter().for_each(|option| set_option(&mut channel, option).expect("a host's options are known"));
    channel
}

/// Whether an input is a video or music, going by its name.
pub(crate) fn plays(input: &Input) -> Option<Kind> {
    match input {
        Input::Music(_) | Input::Audio => Some(Kind::Music),
        Input::Image(MediaFile::Memory(_)) => None,
        Input::Image(file) => match (stock_of(file), Path::new(&*file.name())) {
            (Some(stock), _) => Some(stock.kind).filter(|kind| matches!(kind, Kind::Video | Kind::Music)),
            (None, path) if is_named_as_video(path) => Some(Kind::Video),
            (None, path) => is_named_as_audio(path).then_some(Kind::Music),
        },
        _ => None,
    }
}

pub(crate) fn from_stock(stock: &'static Stock) -> Input {
    let file = MediaFile::Stock(stock.name);
    match stock.kind {
        Kind::Picture | Kind::Video => Input::Image(file),
        Kind::Cubemap => Input::Cubemap(file),
        Kind::Volume => Input::Volume(file),
        Kind::Music => Input::Music(file),
    }
}

/// The input that `kind` makes of a file, unless its name is a stand-in's, which has a kind of its own.
pub(crate) fn from_file(kind: fn(MediaFile) -> Input, file: MediaFile) -> Result<Input, Error> {
    let exists = matches!(&file, MediaFile::Path(path) if path.is_file());
    if let Some(name) = file.name().strip_prefix(MediaFile::MEMORY).filter(|_| !exists) {
        return match kind(MediaFile::Memory(name.trim().into())) {
            Input::Music(_) => Err(Error::new(ErrorKind::Source, "only pictures can come from memory")),
            input => Ok(input),
        };
    }
    match file.name().strip_prefix(MediaFile::STOCK).filter(|_| !exists) {
        Some(name) => stock::by_name(name.trim()).map(from_stock),
        None => Ok(kind(file.clone())),
    }
}

/// Reads `INPUT[,OPTION]…`. The input is a keyword, a file, or `cubemap`, `volume` or `audio` and a file. A file
/// may be quoted, and need not be; `locate` says how it is found. A picture or a video starts with the options
/// `sampling`. The error has no place.
pub(crate) fn parse(
    spec: &str,
    sampling: &[&str],
    locate: impl Fn(&str) -> MediaFile,
) -> Result<Channel, Error> {
    // A file's name may hold commas, but its last part has an extension or a quote and an option has neither.
    let mut input = spec.trim();
    let mut options = Vec::new();
    while let Some((rest, option)) = input.rsplit_once(',').filter(|(_, last)| !last.contains(['.', '"'])) {
        options.extend(option.split_whitespace().rev());
        input = rest.trim_end();
    }
    let input = parse_input(input, locate)?;
    let is_picture = matches!(input, Input::Image(_)) && plays(&input) != Some(Kind::Music);
    let mut channel = with_options(input, if is_picture { sampling } else { &[] });
    options.into_iter().rev().try_for_each(|option| set_option(&mut channel, option))?;
    Ok(channel)
}

fn parse_input(text: &str, locate: impl Fn(&str) -> MediaFile) -> Result<Input, Error> {
    if let Some(input) = INPUTS.find(text) {
        return Ok(input);
    }
    let prefixed = text.split_once([' ', ',', ':']).and_then(|(word, rest)| Some((file_kind(word)?, rest)));
    // A path may itself start like a kind, as `Volume 2/wood.png` does.
    let is_file = matches!(locate(text), MediaFile::Path(path) if path.is_file());
    let is_picture =
        image::ImageFormat::from_path(text).is_ok() && text.to_ascii_lowercase().starts_with("audio");
    let (kind, file) = prefixed.filter(|_| !is_file && !is_picture).unwrap_or((Input::Image, text));
    match file.trim().trim_matches('"') {
        "" => Err(Error::new(ErrorKind::Source, "the channel names no input")),
        file => from_file(kind, locate(file)),
    }
}

/// The input that `cubemap`, `volume` or `audio` makes of a file.
pub(crate) fn file_kind(word: &str) -> Option<fn(MediaFile) -> Input> {
    match word.to_ascii_lowercase().as_str() {
        "cubemap" => Some(Input::Cubemap),
        "volume" => Some(Input::Volume),
        "audio" => Some(Input::Music),
        _ => None,
    }
}

/// Applies one of `nearest`, `clamp`, `vflip`, `srgb` and so on. The error has no place.
pub(crate) fn set_option(channel: &mut Channel, word: &str) -> Result<(), Error> {
    if let Some(filter) = FILTERS.find(word) {
        channel.filter = filter;
    } else if let Some(wrap) = WRAPS.find(word) {
        channel.wrap = wrap;
    } else if let Some(vflip) = FLIPS.find(word) {
        channel.vflip = vflip;
    } else if word.eq_ignore_ascii_case("srgb") {
        channel.srgb = true;
    } else {
        let options: Vec<_> = FILTERS.all().chain(WRAPS.all()).chain(FLIPS.all()).chain(["srgb"]).collect();
        let message = format!("unknown channel option `{word}`; the options are {}", options.join(", "));
        return Err(Error::new(ErrorKind::Source, message).suggesting(word, options));
    }
    Ok(())
}

//! The site's stock files: how exports name them, what they measure, and how each stand-in is made.

use self::Recipe::{Quick, Slow};
use super::music::Tune;
use super::{Texel, blue_noise, font, noise, sprites};
use crate::program::diagnostic::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Picture,
    Cubemap,
    Volume,
    Video,
    Music,
}

/// One of the site's files, or a live input.
#[derive(Debug)]
pub(crate) struct Stock {
    /// Its name on the site: 64 hexadecimal digits and an extension. A live input has none.
    pub(crate) file: &'static str,
    /// Its name in older exports, if it has one.
    pub(crate) alias: &'static str,
    /// As in `stock:NAME`.
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    /// A cube map's depth is its six faces.
    pub(crate) size: [u32; 3],
    /// Whether it reads as (value, 0, 0, 1).
    pub(crate) one_channel: bool,
    /// The length of a video or of music. It is 0 for what never loops.
    pub(crate) seconds: f64,
    pub(super) recipe: Recipe,
}

impl Stock {
    /// How an export names it.
    pub(crate) fn site_path(&self) -> Option<String> {
        (!self.file.is_empty()).then(|| format!("/media/a/{}", self.file))
    }

    /// Where the site serves it: six files for a cube map, and none for a live input.
    pub(crate) fn addresses(&self) -> Vec<String> {
        let Some((stem, extension)) = self.file.split_once('.') else { return Vec::new() };
        let faces = ["", "_1", "_2", "_3", "_4", "_5"];
        let faces = if self.kind == Kind::Cubemap { &faces[..] } else { &faces[..1] };
        faces
            .iter()
            .map(|face| format!("https://www.shadertoy.com/media/a/{stem}{face}.{extension}"))
            .collect()
    }
}

impl PartialEq for Stock {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

#[derive(Debug)]
pub(super) enum Recipe {
    /// Made sooner than it could be read from the cache.
    Quick(fn() -> Vec<Texel>),
    Slow(fn() -> Vec<Texel>),
    /// A shader's picture, graded to the real one's mean and standard deviation.
    Picture {
        source: &'static str,
        mean: [u8; 3],
        deviation: [u8; 3],
    },
    /// A shader's six faces, graded to the real means of all faces, of +Y and of -Y.
    Cube {
        source: &'static str,
        blurred: bool,
        means: [[u8; 3]; 3],
    },
    Film(&'static str),
    Music(Tune),
}

macro_rules! glsl {
    ($($file:expr),+) => { concat!($(include_str!(concat!("shaders/", $file, ".glsl"))),+) };
}

macro_rules! picture {
    ($file:literal) => {
        glsl!("noise", concat!("pictures/", $file), "picture")
    };
}

macro_rules! film {
    ($($file:literal),+) => { glsl!("noise", "shapes", "paint", $(concat!("films/", $file)),+, "film") };
}

const STREET: &str = glsl!("noise", "shapes", "facade", "pictures/street", "picture");
const COURTYARD: &str = glsl!("noise", "shapes", "facade", "cubes/courtyard", "cube");
const BASILICA: &str = glsl!("noise", "shapes", "facade", "cubes/basilica", "cube");
const FOREST: &str = glsl!("noise", "shapes", "cubes/forest", "cube");

#[rustfmt::skip]
static ALL: [Stock; 44] = [
    picture("rgba-noise-medium", [256, 256], Quick(noise::rgba_medium))
        .at("f735bee5b64ef98879dc618b016ecf7939a5756040c2cde21ccb15e69a6e1cfb.png", "tex16.png"),
    picture("rgba-noise-small", [64, 64], Quick(noise::rgba_small))
        .at("3083c722c0c738cad0f468383167a0d246f91af2bfa373e9c5c094fb8c8413e0.png", "tex11.png"),
    picture("gray-noise-medium", [256, 256], Quick(noise::grey_medium)).red()
        .at("0c7bf5fe9462d5bffbd11126e82908e39be3ce56220d900f633d58fb432e56f5.png", "tex12.png"),
    picture("gray-noise-small", [64, 64], Quick(noise::grey_small)).red()
        .at("0a40562379b63dfb89227e6d172f39fdce9022cba76623f1054a2c83d6c0ba5d.png", "tex10.png"),
    picture("blue-noise", [1024, 1024], Slow(blue_noise::make))
        .at("cb49c003b454385aa9975733aff4571c62182ccdda480aaba9a8d250014f00ec.png", ""),
    picture("bayer", [8, 8], Quick(noise::bayer)).red()
        .at("85a6d68622b36995ccb98a89bbb119edf167c914660e4450d313de049320005c.png", "tex15.png"),
    picture("font-1", [1024, 1024], Slow(font::make))
        .at("08b42b43ae9d3c0605da11d0eac86618ea888e62cdd9518ee8b9097488b31560.png", "tex21.png"),
    picture("nyancat", [256, 32], Quick(sprites::make))
        .at("cbcbb5a6cfb55c36f8f021fbb0e3f69ac96339a39fa85cd96f2017a2192821b5.png", "tex14.png"),
    picture("london", [512, 512], drawn(STREET, [147, 136, 123], [66, 68, 66]))
        .at("8de3a3924cb95bd0e95a443fff0326c869f9d4979cd1d5b6e94e2a01f5be53e9.jpg", "tex04.jpg"),
    picture("abstract-1", [1024, 1024], drawn(picture!("glossy_stones"), [63, 70, 55], [52, 57, 52]))
        .at("52d2a8f514c4fd2d9866587f4d7b2a5bfa1a11a0e772077d7682deb8b3b517e5.jpg", "tex07.jpg"),
    picture("abstract-2", [512, 512], drawn(picture!("sacking"), [123, 102, 78], [54, 49, 42]))
        .at("bd6464771e47eed832c5eb2cd85cdc0bfc697786b903bfd30f890f9d4fc36657.jpg", "tex08.jpg"),
    picture("abstract-3", [1024, 1024], drawn(picture!("streaks"), [130, 119, 106], [36, 35, 35]))
        .at("8979352a182bde7c3c651ba2b2f4e0615de819585cc37b7175bcefbca15a6683.jpg", "tex20.jpg"),
    picture("organic-1", [1024, 1024], drawn(picture!("bark"), [142, 122, 90], [51, 51, 48]))
        .at("cd4c518bc6ef165c39d4405b347b51ba40f8d7a065ab0e8d2e4f422cbc1e8a43.jpg", "tex01.jpg"),
    picture("organic-2", [1024, 1024], drawn(picture!("granite"), [105, 69, 51], [62, 51, 40]))
        .at("92d7758c402f0927011ca8d0a7e40251439fba3a1dac26f5b8b62026323501aa.jpg", "tex09.jpg"),
    picture("organic-3", [1024, 1024], drawn(picture!("mottle"), [116, 113, 110], [29, 29, 30]))
        .at("79520a3d3a0f4d3caa440802ef4362e99d54e12b1392973e4ea321840970a88a.jpg", "tex18.jpg"),
    picture("organic-4", [1024, 1024], drawn(picture!("marble"), [148, 117, 104], [31, 32, 32]))
        .at("3871e838723dd6b166e490664eead8ec60aedd6b8d95bc8e2fe3f882f0fd90f0.jpg", "tex17.jpg"),
    picture("rusty-metal", [512, 512], drawn(picture!("rust"), [121, 118, 123], [17, 17, 20]))
        .at("95b90082f799f48677b4f206d856ad572f1d178c676269eac6347631d4447258.jpg", "tex02.jpg"),
    picture("pebbles", [512, 512], drawn(picture!("pebbles"), [94, 94, 94], [40, 40, 40])).red()
        .at("ad56fba948dfba9ae698198c109e71f118a54d209c0ea50d77ea546abad89c57.png", "tex19.png"),
    picture("rock-tiles", [512, 512], drawn(picture!("wall"), [153, 128, 115], [26, 28, 26]))
        .at("10eb4fe0ac8a7dc348a2cc282ca5df1759ab8bf680117e4047728100969e7b43.jpg", "tex00.jpg"),
    picture("wood", [1024, 1024], drawn(picture!("wood"), [147, 80, 41], [23, 18, 15]))
        .at("1f7dca9c22f324751f2a5a59c9b181dfe3b5564a04b724c657732d0bf09c99db.jpg", "tex05.jpg"),
    picture("lichen", [1024, 1024], drawn(picture!("lichen"), [80, 85, 80], [51, 51, 52]))
        .at("fb918796edc3d2221218db0811e240e72e340350008338b0c07a52bd353666a6.jpg", "tex06.jpg"),
    picture("stars", [512, 512], drawn(picture!("stars"), [85, 65, 49], [37, 35, 30]))
        .at("e6e5631ce1237ae4c05b3563eda686400a401df4548d0f9fad40ecac1659c46c.jpg", "tex03.jpg"),
    cube("uffizi-gallery", 512, COURTYARD, [[124, 119, 121], [177, 173, 178], [118, 112, 113]])
        .at("585f9546c092f53ded45332b343144396c0b2d70d9965f585ebc172080d8aa58.jpg", "cube00_0.jpg"),
    blurred_cube("uffizi-gallery-blurred", COURTYARD, [[75, 70, 72], [171, 166, 170], [47, 42, 43]])
        .at("793a105653fbdadabdc1325ca08675e1ce48ae5f12e37973829c87bea4be3232.png", "cube01_0.png"),
    cube("st-peters-basilica", 256, BASILICA, [[133, 84, 71], [119, 80, 69], [159, 96, 76]])
        .at("488bd40303a2e2b9a71987e48c66ef41f5e937174bf316d3ed0e86410784b919.jpg", "cube02_0.jpg"),
    blurred_cube("st-peters-basilica-blurred", BASILICA, [[150, 104, 91], [162, 134, 125], [158, 95, 75]])
        .at("550a8cce1bf403869fde66dddf6028dd171f1852f4a704a465e1b80d23955663.png", "cube03_0.png"),
    cube("forest", 256, FOREST, [[113, 111, 105], [198, 208, 211], [51, 44, 36]])
        .at("94284d43be78f00eb6b298e6d78656a1b34e2b91b34940d02f1ca8b22310e8a0.png", "cube04_0.png"),
    blurred_cube("forest-blurred", FOREST, [[159, 156, 151], [255, 255, 255], [51, 44, 36]])
        .at("0681c014f6c88c356cf9c0394ffe015acc94ec1474924855f45d22c3e70b5785.png", "cube05_0.png"),
    volume("grey-noise-3d", noise::grey_volume).red()
        .at("27012b4eadd0c3ce12498b867058e4f717ce79e10a99568cca461682d84a4b04.bin", ""),
    volume("rgba-noise-3d", noise::rgba_volume)
        .at("aea6b99da1d53055107966b59ac5444fc8bc7b3ce2d0bbb6a4a3cbae1d97f3aa.bin", ""),
    video("video-landscape", [640, 360], 34.0, film!("landscape"))
        .at("c3a071ecf273428bc72fc72b2dd972671de8da420a2d4f917b75d20e1c24b34c.ogv", "vid00.ogv"),
    video("video-singer", [640, 360], 220.0, film!("portrait", "singer"))
        .at("e81e818ac76a8983d746784b423178ee9f6cdcdf7f8e8d719341a6fe2d2ab303.webm", "vid01.webm"),
    video("video-monochrome", [640, 360], 29.0, film!("portrait", "room", "monochrome"))
        .at("3405e48f74815c7baa49133bdc835142948381fbe003ad2f12f5087715731153.ogv", "vid02.ogv"),
    video("video-dancer", [640, 360], 139.0, film!("dancer"))
        .at("35c87bcb8d7af24c54d41122dadb619dd920646a0bd0e477e7bdc6d12876df17.webm", "vid03.webm"),
    video("webcam", [1280, 720], 0.0, film!("portrait", "room", "webcam")),
    music("music-1", 258.1, Tune::new(126, 1))
        .at("3c33c415862bb7964d256f4749408247da6596f2167dca2c86cc38f83c244aa6.mp3", "mzk00.mp3"),
    music("music-2", 228.4, Tune::new(108, 2))
        .at("29de534ed5e4a6a224d2dfffab240f2e19a9d95f5e39de8898e850efdb2a99de.mp3", "mzk01.mp3"),
    music("music-3", 205.5, Tune::new(135, 3))
        .at("a6a1cf7a09adfed8c362492c88c30d74fb3d2f4f7ba180ba34b98556660fada1.mp3", "mzk02.mp3"),
    music("music-4", 230.9, Tune::new(140, 4))
        .at("894a09f482fb9b2822c093630fc37f0ce6cfec02b652e4e341323e4b6e4a4543.mp3", "mzk03.mp3"),
    music("music-5", 452.6, Tune::new(100, 5))
        .at("ec8a6ea755d34600547a5353f21f0a453f9f55ff95514383b2d80b8d71283eda.mp3", "mzk04.mp3"),
    music("music-6", 161.3, Tune::new(112, 6))
        .at("d96b229eeb7a08d53adfcf1ff89e54c9ffeebed193d317d1a01cc8125c0f5cca.mp3", "mzk05.mp3"),
    music("music-7", 75.9, Tune::new(125, 7))
        .at("48e2d9ef22ca6673330b8c38a260c87694d2bbc94c19fec9dfa4a1222c364a99.mp3", "mzk06.mp3"),
    music("stream", 0.0, Tune::new(120, 8)),
    music("microphone", 0.0, Tune::new(105, 9)),
];

impl Stock {
    const fn new(name: &'static str, kind: Kind, size: [u32; 3], recipe: Recipe) -> Self {
        Self { file: "", alias: "", name, kind, size, one_channel: false, seconds: 0.0, recipe }
    }

    const fn at(self, file: &'static str, alias: &'static str) -> Self {
        Self { file, alias, ..self }
    }

    const fn red(self) -> Self {
        Self { one_channel: true, ..self }
    }
}

const fn drawn(source: &'static str, mean: [u8; 3], deviation: [u8; 3]) -> Recipe {
    Recipe::Picture { source, mean, deviation }
}

const fn picture(name: &'static str, size: [u32; 2], recipe: Recipe) -> Stock {
    Stock::new(name, Kind::Picture, [size[0], size[1], 1], recipe)
}

const fn cube(name: &'static str, side: u32, source: &'static str, means: [[u8; 3]; 3]) -> Stock {
    Stock::new(name, Kind::Cubemap, [side, side, 6], Recipe::Cube { source, blurred: false, means })
}

const fn blurred_cube(name: &'static str, source: &'static str, means: [[u8; 3]; 3]) -> Stock {
    Stock::new(name, Kind::Cubemap, [64, 64, 6], Recipe::Cube { source, blurred: true, means })
}

const fn volume(name: &'static str, make: fn() -> Vec<Texel>) -> Stock {
    Stock::new(name, Kind::Volume, [32; 3], Quick(make))
}

const fn video(name: &'static str, size: [u32; 2], seconds: f64, source: &'static str) -> Stock {
    Stock { seconds, ..Stock::new(name, Kind::Video, [size[0], size[1], 1], Recipe::Film(source)) }
}

const fn music(name: &'static str, seconds: f64, tune: Tune) -> Stock {
    Stock { seconds, ..Stock::new(name, Kind::Music, [512, 2, 1], Recipe::Music(tune)) }
}

pub(crate) fn all() -> &'static [Stock] {
    &ALL
}

/// The stock file that an export means by `/media/a/<64 digits>.png` or `/presets/tex16.png`, or by
/// either's last part alone. A user's `photos/tex16.png` is none.
pub(crate) fn by_path(path: &str) -> Option<&'static Stock> {
    let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
    let stem = file.split_once('.')?.0;
    if stem.len() == 64 && stem.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return ALL
            .iter()
            .find(|stock| stock.file.get(..8).is_some_and(|it| it.eq_ignore_ascii_case(&stem[..8])));
    }
    let is_preset = folder.is_empty() || folder.rsplit('/').next() == Some("presets");
    ALL.iter().find(|stock| is_preset && stock.alias == file)
}

/// What `stock:NAME` means. The site spells both `gray` and `grey`, so either will do.
pub(crate) fn by_name(name: &str) -> Result<&'static Stock, Error> {
    let plain = |name: &str| name.to_ascii_lowercase().replace("grey", "gray").replace([' ', '_'], "-");
    ALL.iter().find(|stock| plain(stock.name) == plain(name)).ok_or_else(|| {
        let names: Vec<_> = all().iter().map(|stock| stock.name).collect();
        Error::new(ErrorKind::Media, format!("there is no stand-in named `{name}`"))
            .suggesting(name, names.iter().copied())
            .with_note(format!("the names are {}", names.join(", ")))
    })
}

pub(crate) fn webcam() -> &'static Stock {
    live("webcam")
}

pub(crate) fn microphone() -> &'static Stock {
    live("microphone")
}

/// What stands in for any SoundCloud track.
pub(crate) fn stream() -> &'static Stock {
    live("stream")
}

fn live(name: &str) -> &'static Stock {
    by_name(name).expect("the catalogue lists the live inputs")
}

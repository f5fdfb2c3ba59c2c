use std::fs;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use image::{ImageFormat, RgbImage};
use tetra::{Error, Frame, LoadOptions, Options, Program, Renderer, Resolver, Resource, Soundtrack};

use crate::support::COPY;

fn png(red: u8) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbImage::from_pixel(1, 1, [red, 0, 0].into()).write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn resolving(resolve: impl Fn(&str) -> Option<Resource> + Send + Sync + 'static) -> LoadOptions {
    let mut options = LoadOptions::default();
    options.resolver = Some(Resolver::new(move |name| resolve(name).ok_or(io::ErrorKind::NotFound.into())));
    options
}

/// The red of a 1×1 picture.
fn red(name: &Path, source: &str, options: &LoadOptions) -> Result<u8, Error> {
    let (program, mut rgba) = (Program::parse(name.to_str().unwrap(), source, options)?, [0; 4]);
    Renderer::new(&program, &Options::default())?.render(&Frame::new(1, 1), &mut rgba)?;
    Ok(rgba[0])
}

/// Each way in which a shader can name a file, with the red that it then draws.
fn shaders() -> Vec<(String, u8)> {
    let cube = "void mainImage(out vec4 c, vec2 at) { c = texture(iChannel0, vec3(0, 0, -1)); }";
    let volume = "void mainImage(out vec4 c, vec2 at) { c = texture(iChannel0, vec3(0)); }";
    let input = r#"{"channel": 0, "ctype": "texture", "src": "a.png"}"#;
    let isf =
        |header: &str, colour: &str| format!("/*{{{header}}}*/\nvoid main() {{ gl_FragColor = {colour}; }}");
    vec![
        ("#include \"lib/outer.glsl\"".into(), 255),
        (format!("#pragma iChannel0 \"a.png\"\n{COPY}"), 7),
        (format!("#pragma iChannel0 cubemap \"sky.png\"\n{cube}"), 15),
        (format!("#pragma iChannel0 volume \"v.bin\"\n{volume}"), 9),
        (format!("#iChannel0 \"file://a.png\"\n{COPY}"), 7),
        (format!("#iChannel0 \"https://example.com/a.png\"\n{COPY}"), 7),
        (format!("#iChannel0 \"file://white.glsl\"\n{COPY}"), 255),
        (format!("#iChannel0 \"file://side_{{}}.png\"\n{cube}"), 25),
        (isf(r#""INPUTS": [], "IMPORTED": {"a": {"PATH": "a.png"}}"#, "IMG_THIS_PIXEL(a)"), 7),
        (format!(r#"{{"renderpass": [{{"type": "image", "code": "{COPY}", "inputs": [{input}]}}]}}"#), 7),
        (".channel 0, \"a.png\"\ntexture $retval, 0, $fragCoord".into(), 7),
    ]
}

fn write_files(folder: &Path) {
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    fs::create_dir(folder.join("lib")).unwrap();
    write("lib/outer.glsl", b"#include \"../white.glsl\"\n#include \"./../lib/../white.glsl\"");
    write("white.glsl", b"#pragma once\nvoid mainImage(out vec4 c, vec2 at) { c = vec4(1); }");
    write("a.png", &png(7));
    write("v.bin", b"BIN\n\x01\0\0\0\x01\0\0\0\x01\0\0\0\x01\0\0\0\x09");
    for (face, side) in (0..).zip(["px", "nx", "py", "ny", "pz", "nz"]) {
        write(&format!("sky_{face}.png").replace("_0", ""), &png(10 + face));
        write(&format!("side_{side}.png"), &png(20 + face));
    }
}

#[test]
fn all_that_a_shader_names_comes_from_the_resolver_and_nothing_from_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    write_files(folder.path());
    let on_disk = |root: PathBuf| move |name: &str| Some(root.join(name)).filter(|path| path.is_file());
    let (as_file, as_bytes) = (on_disk(folder.path().into()), on_disk(folder.path().into()));
    let as_files = resolving(move |name| as_file(name).map(Resource::File));
    let as_bytes = resolving(move |name| Some(Resource::Bytes(fs::read(as_bytes(name)?).ok()?.into())));
    let (nothing, empty) = (resolving(|_| None), tempfile::tempdir().unwrap());
    for (source, expected) in shaders() {
        let beside = folder.path().join("main");
        assert_eq!(red(&beside, &source, &LoadOptions::default()), Ok(expected), "{source}");
        assert_eq!(red("main".as_ref(), &source, &as_files), Ok(expected), "{source}");
        assert_eq!(red("main".as_ref(), &source, &as_bytes), Ok(expected), "{source}");
        // Not even a message shows that the files are there.
        let [full, bare] = [folder.path(), empty.path()].map(|folder| {
            let outcome = red(&folder.join("main"), &source, &nothing);
            outcome.map_err(|error| {
                error.message().replace('\\', "/").replace(&folder.to_str().unwrap().replace('\\', "/"), "")
            })
        });
        assert!(full == bare && full != Ok(expected), "{source}: {full:?}, {bare:?}");
    }
}

#[test]
fn it_is_never_asked_for_what_lies_above_the_program() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&asked);
    let options = resolving(move |name| {
        log.lock().unwrap().push(name.to_owned());
        None
    });
    for name in ["../../x.glsl", "a/../../../x.glsl", "..\\..\\x.glsl", "/x.glsl", "../b/./x.glsl"] {
        assert!(red("a/main.glsl".as_ref(), &format!("#include \"{name}\""), &options).is_err());
    }
    let mut asked = asked.lock().unwrap().clone();
    asked.dedup();
    assert_eq!(asked, ["b/x.glsl"]);
}

#[test]
fn the_callers_own_paths_and_the_stand_ins_still_work() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), resolving(|_| None));
    let stand_in = format!("#pragma iChannel0 stock:bayer\n{COPY}");
    assert_eq!(Program::parse("a.glsl", stand_in, &options).unwrap().stand_ins(), ["bayer"]);
    fs::write(folder.path().join("own.png"), png(3)).unwrap();
    options.channels[0] = Some(folder.path().join("own.png").display().to_string());
    assert_eq!(red("a.glsl".as_ref(), COPY, &options), Ok(3));
}

#[test]
fn what_cannot_be_read_says_why() {
    let message = |name: &str, options: &LoadOptions| {
        red("a.glsl".as_ref(), &format!("#pragma iChannel0 \"{name}\"\n{COPY}"), options)
            .unwrap_err()
            .to_string()
    };
    let mut options = resolving(|_| Some(Resource::Bytes(png(1)[..50].into())));
    assert!(message("a.png", &options).ends_with("a.png: it is cut short"));
    assert!(message("a.mp4", &options).ends_with("must be supplied as a file, and not as bytes"));
    let song =
        Program::parse("a.glsl", format!("#pragma iChannel0 audio \"a.mp3\"\n{COPY}"), &options).unwrap();
    assert!(Soundtrack::new(&song, &Options::default()).is_err());
    options.resolver = Some(Resolver::new(|_| Err(io::Error::other("over quota"))));
    assert!(message("a.png", &options).ends_with("a.png: over quota"));
}

/// A new host that looked at the disk by itself would let a shader past the resolver.
#[test]
fn the_glsl_front_end_has_no_way_of_its_own_to_the_disk() {
    let mut unread = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src/front/glsl")];
    while let Some(path) = unread.pop() {
        if path.is_dir() {
            unread.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        for call in
            ["fs::", "text::read(", ".exists()", ".is_file()", ".is_dir()", ".read_dir()", ".canonicalize()"]
        {
            assert!(!text.contains(call), "{} has `{call}`: use `Sources::origin`", path.display());
        }
    }
}

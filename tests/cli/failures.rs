//! Bad usage, and outputs that cannot or must not be written.

use std::io::Read;

use crate::support::{Finished, Folder};

#[test]
fn bad_usage_has_status_2_and_writes_nothing() {
    let folder = Folder::new();
    for (options, words) in [
        ("-o a.png --size 0x10", "a side has 1 to 65535"),
        ("-o a.png --fps 29,97", "decimal point"),
        ("-o a.png --frames 5..3", "before the first"),
        ("-o a.png --duration 1e30", "last possible frame"),
        ("-o a.png --shard 4/4", "the last is 3/4"),
        ("-o a.png --backend gpu", "cranelift"),
        ("-o a.png --set speed", "a name and a value"),
        ("-o a.png --frames 0..1", "frame-####.png"),
        ("-o a.png --stats a.png", "the same output"),
        ("-o a.png --stats ./a.png", "the same output"),
        ("-o a.bmp", "known extension"),
        ("-o a.jpg --alpha", "--alpha does not apply to jpeg"),
        ("-o a.gif --size 60000x60000", "at most"),
        ("-o ##.mp4", "no frame number"),
        ("-o -", "--format"),
        ("-o - --format mp4", "needs a file"),
        ("-o - --format rgba --resume", "--resume needs files"),
        ("counter.tetra -o a.png", "{name}"),
        ("./ramp.tetra -o {name}.png", "one name"),
    ] {
        folder.fails(&format!("render ramp.tetra {options}"), 2).says(words);
    }
    assert_eq!(folder.names("."), ["counter.tetra", "ramp.tetra"]);
}

#[test]
fn no_input_is_overwritten() {
    let folder =
        Folder::new().with("textured.tetra", ".channel 0, \"01.png\"\ntexture $retval, 0, $fragCoord\n");
    folder.ok("render ramp.tetra --size 4x4 -o 01.png");
    let before = folder.files(".");
    for arguments in [
        "render ramp.tetra -o ./ramp.tetra --format png",
        "render ramp.tetra -o a.png --stats ramp.tetra",
        "render ramp.tetra --channel0 01.png,nearest -o 01.png",
        "render textured.tetra --frames 0..1 -o ##.png",
        "compile ramp.tetra -O -o ramp.tetra",
        "run ramp.tetra --stats ramp.tetra",
    ] {
        folder.fails(arguments, 1).says("is an input");
    }
    assert_eq!(folder.files("."), before);
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let folder = Folder::new().with("bad.tetra", "jump\n").with("a.png", "old");
    folder.fails("render bad.tetra -o a.png", 1).says("bad.tetra:1:1");
    folder.fails("render counter.tetra --size 60000x60000 -o a.png", 1);
    folder.fails("render counter.tetra --size 60000x60000 -o b.apng", 1);
    folder.fails("render ramp.tetra -o nowhere/a.png", 1).says("there is no folder nowhere");
    folder.fails("render ramp.tetra -o c.png --stats nowhere/s.json", 1).says("there is no folder nowhere");
    assert_eq!(folder.read("a.png"), b"old");
    assert_eq!(folder.names("."), ["a.png", "bad.tetra", "counter.tetra", "ramp.tetra"]);
}

#[test]
fn a_pixels_error_is_reported_and_the_picture_written() {
    let shader = "ld $v, 1.0\nld $x, $fragCoord.x\nsub $x, 0.5\ndiv $v, $x\nld $retval, $v, $v, $v\n";
    let folder = Folder::new().with("pole.tetra", shader);
    let run = folder.fails("render pole.tetra --size 2x1 --frames 0..2 -o ##.png", 1);
    assert_eq!(run.says("in 3 frames").messages.matches("pole.tetra:4:").count(), 1);
    assert_eq!(folder.picture("02.png").as_bytes(), [0, 0, 0, 255, 255, 255]);
}

#[test]
fn a_closed_pipe_ends_the_run_with_the_cause() {
    let folder = Folder::new().with("endless.tetra", "again:\nprint 1\njmp again\n");
    let render = "render ramp.tetra --size 64x64 --frames 0..9999999 -o - --format";
    for arguments in
        [&format!("{render} rgb24"), &format!("{render} png"), "run endless.tetra", "run endless.tetra --jit"]
    {
        let mut child = folder.command(arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        Finished::expecting(child.wait_with_output().unwrap(), 1).says("cannot write").says("pipe");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_ends_the_run_with_the_cause() {
    let folder = Folder::new();
    for options in
        ["png --size 1x1", "png --size 700x700", "jpeg --size 8x8", "y4m --size 8x8 --frames 0..9999999"]
    {
        let mut render = folder.command(&format!("render ramp.tetra -o - --format {options}"));
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        crate::support::finish(render.stdout(full), 1).says("No space left on device");
    }
}

/// A limit on a file's size stands in for a disk that fills part of the way through one.
#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_finished_does_not_appear() {
    let folder = Folder::new();
    for name in ["a.png", "a.jpg", "a.exr", "a.gif", "a.apng"] {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"trap '' XFSZ; ulimit -f 2; exec "$@""#, "sh", env!("CARGO_BIN_EXE_tetra")]);
        shell.args(["render", "ramp.tetra", "--size", "300x300", "-o", name]).current_dir(folder.path("."));
        crate::support::finish(&mut shell, 1).says(&format!("cannot write {name}")).says("File too large");
    }
    assert_eq!(folder.names("."), ["counter.tetra", "ramp.tetra"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let folder = Folder::new().with("real.png", "old");
    std::os::unix::fs::symlink("real.png", folder.path("link.png")).unwrap();
    folder.ok("render ramp.tetra --size 3x2 -o link.png");
    assert!(folder.path("link.png").is_symlink());
    assert_eq!(folder.picture("real.png").width(), 3);
}

#[test]
fn an_exports_media_names_stay_in_the_media_folder() {
    let folder = Folder::new();
    folder.ok("render ramp.tetra --size 4x4 -o outside.png");
    std::fs::create_dir(folder.path("media")).unwrap();
    let absolute = folder.path("outside.png").display().to_string();
    for name in ["../outside.png", "..\\outside.png", "/media/a/../../../outside.png", &absolute] {
        let code = "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }";
        let input = serde_json::json!({ "channel": 0, "ctype": "texture", "src": name });
        let export =
            serde_json::json!({ "renderpass": [{ "type": "image", "code": code, "inputs": [input] }] });
        std::fs::write(folder.path("toy.json"), export.to_string()).unwrap();
        folder.fails("render toy.json --media media -o a.png", 1).says("outside.png is missing");
        folder.ok("render toy.json --size 4x4 -o a.png");
    }
}

#[test]
fn one_inputs_picture_does_not_replace_anothers_texture() {
    let folder =
        Folder::new().with("wall.tetra", ".channel 0, \"ramp.png\"\ntexture $retval, 0, $fragCoord\n");
    folder.ok("render counter.tetra --size 4x4 -o ramp.png");
    let texture = folder.read("ramp.png");
    folder.fails("render ramp.tetra wall.tetra --size 4x4 -o {name}.png", 1).says("ramp.png is an input");
    assert_eq!(folder.read("ramp.png"), texture);
}

#[test]
#[cfg(unix)]
fn a_redirected_descriptor_is_added_to() {
    let folder = Folder::new().with("log", "earlier\n");
    let log = std::fs::File::options().append(true).open(folder.path("log")).unwrap();
    crate::support::finish(
        folder.command("render ramp.tetra --size 4x4 -o a.png --stats /dev/stdout").stdout(log),
        0,
    );
    assert!(folder.read("log").starts_with(b"earlier\n{"));
}

#[test]
fn buffers_that_would_exhaust_memory_are_refused() {
    let pass = |name| format!(".pass {name}\nld $retval, 0.0, 0.0, 0.0\n");
    let folder = Folder::new().with("big.tetra", &["buffer_a", "buffer_b", "image"].map(pass).concat());
    folder.fails("render big.tetra --size 8192x8192 -o a.png", 1).says("limit of 3 GiB");
}

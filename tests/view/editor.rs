//! Editing, errors, the disk and the examples, in a browser.

use std::fs;

use crate::support::{Viewer, eventually};
use crate::{BLUE, EDITOR, GREEN, RED, tab, visit};

#[test]
fn an_edit_shows_and_an_error_keeps_the_last_good_picture() {
    let viewer = Viewer::of(RED);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    page.retype(EDITOR, GREEN);
    page.wait_for_colour([0, 255, 0]);
    assert_eq!(page.text("#source .keyword"), "ld");

    page.click("#revert");
    for (mistake, cause) in [("nonsense $a", "`nonsense`"), ("ld $retval, $missing", "missing")] {
        viewer.write(RED);
        page.wait_for_colour([255, 0, 0]);
        viewer.write(&format!("{BLUE}{mistake}\n"));
        page.wait_for_text("#source .error .remark", cause);
        assert_eq!(page.text("#source .error .line-number"), "2");
        assert!(page.text("#problems").contains(cause));
        assert_eq!(page.colour(), [255, 0, 0]);
    }
    page.retype(EDITOR, BLUE);
    page.wait_for_colour([0, 0, 255]);
    assert_eq!(page.text("#problems .error"), "");
}

#[test]
fn unsaved_text_survives_a_reload_and_a_change_on_disk() {
    let viewer = Viewer::of(RED);
    let Some(page) = visit(&viewer) else { return };
    viewer.write(BLUE);
    page.wait_for_colour([0, 0, 255]);
    assert_eq!(page.text(EDITOR), BLUE);

    page.retype(EDITOR, GREEN);
    viewer.write(RED);
    page.wait_for_text("#conflict", "changed on disk");
    page.reload();
    page.wait_for_colour([0, 255, 0]);
    assert_eq!(page.text(EDITOR), GREEN);

    page.click("#save");
    page.wait_for_text("#problems", "it has changed on disk");
    assert_eq!(viewer.read(), RED);
    page.click("#keep-mine");
    page.press(EDITOR, "\u{e009}s");
    eventually(|| viewer.read(), |text| text == GREEN);
    page.wait_until("$('#unsaved').hidden && !$('#problems .error')");

    page.retype(EDITOR, BLUE);
    page.click("#revert");
    page.wait_for_colour([0, 255, 0]);
    page.press(EDITOR, "\u{e009}z");
    assert_eq!(page.text(EDITOR), BLUE);
}

#[test]
fn source_text_stays_text() {
    let markup = "<img id=made src=icon.svg></textarea>";
    let viewer = Viewer::of(&format!("# {markup}\nld $s, \"{markup}\"\nprint $s\n{RED}"));
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    page.click("#pick");
    for place in ["#source .comment", "#prints", "#variables", "#source .remark"] {
        page.wait_for_text(place, "<img id=made");
    }
    viewer.write("<b>bold</b>\n");
    page.wait_for_text("#problems", "<b>");
    assert_eq!(page.evaluate("$('#made, b') === null"), true);
}

#[test]
fn glsl_shows_its_stages_and_its_tetra_and_follows_an_included_file() {
    let source = "\
#include \"tint.glsl\"
void mainImage(out vec4 colour, vec2 at) {
    float dim = step(-1.0, iTime);
    colour = vec4(TINT * dim * step(0.0, at.x), 1.0);
}
";
    let files = [("main.glsl", source), ("tint.glsl", "#define TINT vec3(1, 0, 0)\n")];
    let viewer = Viewer::start(&files, &["main.glsl", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    page.wait_for_text("#source .frame .text", "float dim");
    assert!(page.text("#source .pixel .text").contains("colour = vec4"));
    page.click(&tab("Tetra"));
    assert_eq!(page.text("#tetra textarea").as_bytes(), viewer.tetra("compile main.glsl").stdout);

    page.click(&tab("Other files"));
    assert!(page.text("#listing textarea").contains("#define TINT"));

    fs::write(viewer.path("tint.glsl"), "#define TINT vec3(0, 1, 0)\n").unwrap();
    page.wait_for_colour([0, 255, 0]);
}

#[test]
fn a_folder_of_passes_follows_the_disk() {
    let image = |colour| format!("void mainImage(out vec4 c, vec2 at) {{ c = vec4({colour}, 1); }}\n");
    let viewer = Viewer::start(&[("Image.glsl", &image("1, 0, 0"))], &[".", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    page.wait_for_text(EDITOR, "vec4(1, 0, 0, 1)");
    fs::write(viewer.path("Image.glsl"), image("0, 0, 1")).unwrap();
    page.wait_for_colour([0, 0, 255]);
}

#[test]
fn the_menu_opens_examples_and_keeps_each_text() {
    let viewer = Viewer::start(&[], &["--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.click("#documents [value='example:Scratch']");
    page.retype(EDITOR, GREEN);
    page.wait_for_colour([0, 255, 0]);

    page.click("#documents optgroup :first-child");
    let name = page.text("#documents").replace("example:", "");
    fs::copy(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR")), viewer.path(&name)).unwrap();
    page.seek("1");
    assert!(page.picture() == viewer.render(&format!("{name} --size 64x36 --frames 60")));

    page.click("#documents [value='example:Scratch']");
    assert_eq!(page.text(EDITOR), GREEN);
}

#[test]
fn a_program_shows_what_it_prints_in_place_of_a_picture() {
    let viewer = Viewer::start(&[], &["--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.click("#documents [value='example:gcd.trix']");
    page.wait_for_text("#problems", "the input has ended");
    page.press("#console-input", "1071 462");
    page.wait_for_text("#console-output", "21");
    page.click("#documents [value='example:ink']");
    page.wait_until("!$('#console').checkVisibility() && !$('#problems .error')");
    assert_eq!(page.text("[role=tab]"), "Common\nBuffer A\nImage\nTetra");
    page.wait_for_text("#rate", "fps");
}

#[test]
fn files_that_are_missing_for_a_while_are_followed() {
    let source =
        |include| format!("#include \"{include}\"\nvoid mainImage(out vec4 c, vec2 at) {{ c = TINT; }}\n");
    let files = [("main.glsl", &*source("red.glsl")), ("red.glsl", "#define TINT vec4(1, 0, 0, 1)\n")];
    let viewer = Viewer::start(&files, &["main.glsl", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    fs::remove_file(viewer.path("main.glsl")).unwrap();
    page.wait_for_text("#conflict:not([hidden])", "is missing");
    fs::write(viewer.path("main.glsl"), source("blue.glsl")).unwrap();
    page.wait_for_text("body", "cannot read");
    fs::write(viewer.path("blue.glsl"), "#define TINT vec4(0, 0, 1, 1)\n").unwrap();
    page.wait_for_colour([0, 0, 255]);
}

//! Exports and folders as tabs, in a browser: editing, wiring, adding and removing passes, and saving.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Browser, Viewer, eventually};
use crate::{EDITOR, tab, visit};

/// Spelled as no serialiser would: odd spacing, escapes, a number past 2⁶⁴, and fields that mean nothing to us.
const EXPORT: &str = r##"[ {"ver":"0.1", "info": {"id": 123456789012345678901234567890, "name": "caf\u00e9 \/ <b>x</b>", "likes": 1.0e3},
  "renderpass": [
    {"name": "Image", "type": "image", "outputs": [{"id": "4dfGRr", "channel": 0}], "future": [1, {"a": null}],
     "inputs": [{"id": "4dXGR8", "filepath": "\/media\/previz\/buffer00.png", "type": "buffer", "channel": 0, "own": 7,
       "sampler": {"filter": "linear", "wrap": "clamp", "vflip": "true", "internal": "byte"}}],
     "code": "void mainImage(out vec4 c, vec2 p) {\r\n\tp \/= iResolution.xy;\r\n\tc = texture(iChannel0, p) + texture(iChannel1, 3. * p) * .25;\r\n}"},
    {"name": "Buf A", "type": "buffer", "outputs": [{"id": "4dXGR8", "channel": 0}], "inputs": [],
     "code": "void mainImage(out vec4 c, vec2 p) { c = vec4(LEVEL, 0, 0, 1); }"},
    {"name": "Common", "type": "common", "outputs": [], "inputs": [], "code": "#define LEVEL .4"}
  ]}, {"second": "shader", "renderpass": []} ]
"##;

const GREEN_BUFFER: &str =
    "void mainImage(out vec4 c, vec2 p) { c = vec4(0, LEVEL, p.x / 255. - .5 / 255., 1); }";

fn export() -> Viewer {
    Viewer::start(&[("toy.json", EXPORT)], &["toy.json", "--size", "64x36"])
}

fn save(page: &Browser) {
    page.click("#save");
    page.wait_until("$('#unsaved').hidden");
}

fn saved_passes(viewer: &Viewer) -> Value {
    serde_json::from_str::<Value>(&viewer.text_of("toy.json")).unwrap()[0]["renderpass"].take()
}

#[test]
fn an_export_is_edited_wired_and_saved_and_render_gives_the_pages_pixels() {
    let viewer = export();
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([102, 0, 0]);
    assert_eq!(page.text("[role=tab]"), "Common\nBuffer A\nImage\nTetra");
    assert_eq!(page.text("[role=tab][aria-selected=true]"), "Image");
    assert_eq!(page.text("#channels .input-name"), "Buffer A\nNothing\nNothing\nNothing");
    page.wait_for_text("#problems", "iChannel1 is read but not wired");
    page.wait_until("$('#channel-0 canvas').getContext('2d').getImageData(9, 9, 1, 1).data[0] === 102");

    page.click(&tab("Buffer A"));
    page.retype(EDITOR, GREEN_BUFFER);
    page.wait_for_colour([0, 102, 0]);
    save(&page);
    let old_buffer = "void mainImage(out vec4 c, vec2 p) { c = vec4(LEVEL, 0, 0, 1); }";
    assert_eq!(viewer.text_of("toy.json"), EXPORT.replace(old_buffer, GREEN_BUFFER));

    page.click(&tab("Image"));
    page.click("#channel-1");
    page.click("#channel-input [value='stock:rgba-noise-small']");
    page.wait_for_text("#problems", "a stand-in takes the place of Shadertoy's rgba-noise-small");
    page.choose("#channel-filter", "nearest");
    page.choose("#channel-wrap", "clamp");
    page.click("#channel-flip");
    save(&page);
    let inputs = &saved_passes(&viewer)[0]["inputs"];
    assert_eq!((&inputs[0]["own"], &inputs[1]["type"]), (&json!(7), &json!("texture")));
    let sampler = ["filter", "wrap", "vflip"].map(|key| inputs[1]["sampler"][key].as_str().unwrap());
    assert_eq!(sampler, ["nearest", "clamp", "false"]);
    page.seek("0.5");
    assert!(page.picture() == viewer.render("toy.json --size 64x36 --frames 30"));
    assert_ne!(page.colour(), [0, 102, 0]);

    // Unwiring takes out what wiring put in, and no more.
    page.click("#channel-input [value='']");
    save(&page);
    assert_eq!(viewer.text_of("toy.json"), EXPORT.replace(old_buffer, GREEN_BUFFER));
}

#[test]
fn an_error_marks_its_tab_and_line_and_each_tab_has_its_own_undo() {
    let viewer = export();
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([102, 0, 0]);
    page.press(EDITOR, "\u{e009}\u{e010}\u{e000} ");
    page.click(&tab("Common"));
    page.press(EDITOR, "\u{e009}\u{e010}\u{e000}\nfloat oops = ;");
    page.click(&tab("Image"));
    page.wait_for_text("[role=tab].error", "Common");
    assert_eq!(page.text("[role=tab].unsaved"), "Common\nImage");

    page.press(EDITOR, "\u{e009}z");
    assert_eq!(page.text("[role=tab].unsaved"), "Common");
    page.wait_for_text("#problems .error", "`;`");
    page.click("#problems .error .link");
    assert_eq!(page.text("[role=tab][aria-selected=true]"), "Common");
    assert_eq!(page.text("#source .error .line-number"), "2");
    eventually(|| (page.press(EDITOR, "\u{e009}z"), page.text(EDITOR)).1, |text| text == "#define LEVEL .4");
    // The file's own escapes and line endings are back too.
    page.wait_until("$('#unsaved').hidden && !$('#problems .error')");
    page.press(EDITOR, "\u{e009}y");
    assert_eq!(page.text(EDITOR), "#define LEVEL .4\n");
}

#[test]
fn passes_are_added_to_an_export_and_removed() {
    let viewer = export();
    let Some(page) = visit(&viewer) else { return };
    for pass in ["Buffer D", "Buffer B", "Sound"] {
        page.choose("#add-pass", pass);
    }
    assert_eq!(page.text("[role=tab]"), "Common\nBuffer A\nBuffer B\nBuffer D\nSound\nImage\nTetra");
    page.click(&tab("Image"));
    page.click("#channel-1");
    page.click("#channel-input [value=buffer_d]");
    page.click(&tab("Buffer A"));
    page.click("#remove-pass");
    assert_eq!(page.text("#channels .input-name"), "Nothing\nBuffer D\nNothing\nNothing");
    save(&page);
    let names =
        Vec::from_iter(saved_passes(&viewer).as_array().unwrap().iter().map(|pass| pass["name"].clone()));
    assert_eq!(names, ["Image", "Common", "Buffer B", "Buffer D", "Sound"]);
    page.seek("0");
    assert_eq!(page.colour(), [1, 63, 0]);
    assert!(page.picture() == viewer.render("toy.json --size 64x36"));
    assert!(viewer.text_of("toy.json").starts_with(EXPORT.split_once("\"inputs\"").unwrap().0));
}

fn image(colour: &str) -> String {
    format!("void mainImage(out vec4 c, vec2 p) {{ c = {colour}; }}\n")
}

fn folder() -> Viewer {
    let reader = format!(
        "// Shows the buffer.\r\n#pragma iChannel0 buffer_a // old\r\n{}",
        image("texture(iChannel0, p)")
    );
    let files =
        [("image.frag", &*reader.replace("}\n", "}\r\n")), ("buf_a.glsl", &image("vec4(1, 0, 0, 1)"))];
    Viewer::start(&files, &[".", "--size", "64x36"])
}

#[test]
fn a_folders_files_are_added_wired_and_removed_only_on_save() {
    let viewer = folder();
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    page.choose("#add-pass", "Buffer C");
    page.retype(EDITOR, image("vec4(0, 0, 1, 1)").trim_end());
    page.click(&tab("Image"));
    page.click("#channel-0");
    page.click("#channel-input [value=buffer_c]");
    page.choose("#channel-wrap", "repeat");
    page.click(&tab("Buffer A"));
    page.click("#remove-pass");
    page.wait_for_colour([0, 0, 255]);

    page.reload();
    page.wait_for_colour([0, 0, 255]);
    assert_eq!(page.text("[role=tab]"), "Buffer C\nImage\nTetra");
    assert_eq!(viewer.files(), ["buf_a.glsl", "image.frag"]);
    save(&page);
    assert_eq!(viewer.files(), ["Buffer C.glsl", "image.frag"]);
    let wired = "// Shows the buffer.\r\n#pragma iChannel0 buffer_c, repeat // old\r\nvoid";
    assert!(viewer.text_of("image.frag").starts_with(wired), "{}", viewer.text_of("image.frag"));
    assert!(page.picture() == viewer.render(". --size 64x36"));
}

#[test]
fn each_file_of_a_folder_follows_the_disk_or_has_its_own_conflict() {
    let viewer = folder();
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([255, 0, 0]);
    fs::write(viewer.path("buf_a.glsl"), image("vec4(1, 1, 0, 1)")).unwrap();
    fs::write(viewer.path("Common.glsl"), "// New.\n").unwrap();
    page.wait_for_colour([255, 255, 0]);
    page.wait_for_text("[role=tab]", "Common");

    page.click(&tab("Common"));
    page.retype(EDITOR, "#define MINE vec4(0, 1, 0, 1)");
    page.click(&tab("Buffer A"));
    page.retype(EDITOR, &image("MINE"));
    let theirs = image("vec4(1, 0, 1, 1)");
    fs::write(viewer.path("buf_a.glsl"), &theirs).unwrap();
    page.wait_for_text("#conflict", "buf_a.glsl has changed on disk");
    page.wait_for_colour([0, 255, 0]);
    page.click("#save");
    page.wait_for_text("#problems", "buf_a.glsl: it has changed on disk");
    assert_eq!(viewer.text_of("buf_a.glsl"), theirs);
    assert_eq!(viewer.text_of("Common.glsl"), "#define MINE vec4(0, 1, 0, 1)");

    page.click("#take-disk");
    page.wait_for_colour([255, 0, 255]);
    fs::remove_file(viewer.path("Common.glsl")).unwrap();
    eventually(|| page.text("[role=tab]"), |tabs| tabs == "Buffer A\nImage\nTetra");
}

#[test]
fn drafts_of_the_first_version_open_whole() {
    let viewer = export();
    let Some(page) = visit(&viewer) else { return };
    let key = json!(format!("file:{}", viewer.path("toy.json").canonicalize().unwrap().display()));
    let open_draft = |text: &str| {
        let draft = json!(json!({ "text": text, "base": EXPORT }).to_string());
        page.evaluate(&format!("[sessionStorage.clear(), localStorage.setItem({key}, {draft})]"));
        page.reload();
    };
    // That version edited an export as JSON, so a draft need not parse.
    open_draft(&EXPORT[..100]);
    assert_eq!(page.text(EDITOR), EXPORT[..100]);
    let brighter = EXPORT.replace("LEVEL .4", "LEVEL .8");
    open_draft(&brighter);
    page.wait_for_colour([204, 0, 0]);
    save(&page);
    assert_eq!(viewer.text_of("toy.json"), brighter);
}

#[test]
fn what_is_stored_and_is_no_draft_is_passed_over() {
    let viewer = export();
    let Some(page) = visit(&viewer) else { return };
    let key = json!(format!("file:{}", viewer.path("toy.json").canonicalize().unwrap().display()));
    let saved = eventually(|| page.text(EDITOR), |text| !text.is_empty());
    for stored in [r#"{"text": 5, "base": null}"#, r#"{"text": ["a"]}"#, r#"{"text": "cut"#, "null"] {
        page.evaluate(&format!("[sessionStorage.clear(), localStorage.setItem({key}, {})]", json!(stored)));
        page.reload();
        assert_eq!(page.text(EDITOR), saved, "{stored}");
    }
}

#[test]
fn the_scratch_page_becomes_an_export_when_it_gains_a_pass() {
    let viewer = Viewer::start(&[], &["--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.click("#documents [value='example:Scratch']");
    page.choose("#add-pass", "Common");
    assert_eq!(page.text("[role=tab]"), "Common\nImage\nTetra");
    page.seek("1");
    page.click("#save");
    fs::write(viewer.path("scratch.json"), page.downloaded("scratch.json")).unwrap();
    assert!(page.picture() == viewer.render("scratch.json --size 64x36 --frames 60"));
}

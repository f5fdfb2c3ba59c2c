//! The editor's own commands, in a browser.

use crate::support::{Browser, Viewer};
use crate::{EDITOR, visit};

const SOURCE: &str = "\
void mainImage(out vec4 c, vec2 p) {
    float level = (p.x /* ) */ + 1.) * 0.;
    float Levels = level + .2;
    c = vec4(Levels, level, 0, 1);
}
";

const CONTROL: char = '\u{e009}';
const RELEASE: char = '\u{e000}';

fn select(page: &Browser, start: usize, end: usize) {
    page.evaluate(&format!("[$('{EDITOR}').focus(), $('{EDITOR}').setSelectionRange({start}, {end})]"));
}

fn start() -> Option<(Viewer, Browser)> {
    let viewer = Viewer::start(&[("a.glsl", SOURCE)], &["a.glsl", "--size", "64x36"]);
    let page = visit(&viewer)?;
    page.wait_for_colour([51, 0, 0]);
    Some((viewer, page))
}

#[test]
fn text_is_found_and_replaced_in_one_step_of_undo() {
    let Some((_viewer, page)) = start() else { return };
    select(&page, 0, 0);
    page.press(EDITOR, &format!("{CONTROL}f"));
    page.press("#find", "level\n");
    assert_eq!((&*page.text("#found"), &*page.text("#source .match.current")), ("2 of 5", "Level"));
    page.click("#whole-word");
    page.press("#replacement", "$&x");
    page.click("#replace-all");
    assert_eq!(page.text(EDITOR), SOURCE.replace("level", "$&x"));
    page.press(EDITOR, &format!("{CONTROL}z"));
    assert_eq!(page.text(EDITOR), SOURCE);

    page.click("#whole-word");
    page.click("#use-pattern");
    page.retype("#find", "\\.(");
    assert_eq!(page.text("#found"), "not a pattern");
    page.press("#find", "\\d);");
    page.retype("#replacement", ".$1 * 2.;\n");
    page.wait_for_colour([102, 0, 0]);
    page.press("#find", "\u{e00c}");
    assert_eq!(page.evaluate("$('#search').hidden && document.activeElement.matches('textarea')"), true);
}

#[test]
fn comments_toggle_and_brackets_match() {
    let Some((_viewer, page)) = start() else { return };
    let opening = SOURCE.find("(p.x").unwrap();
    select(&page, opening + 1, opening + 1);
    page.wait_for_text("#source .bracket", "(\n)");
    page.press(EDITOR, &format!("{CONTROL}m"));
    assert_eq!(page.evaluate(&format!("$('{EDITOR}').selectionEnd")), SOURCE.find(" * 0.").unwrap());

    select(&page, SOURCE.find("Levels =").unwrap(), SOURCE.rfind('}').unwrap());
    page.press(EDITOR, &format!("{CONTROL}/"));
    assert_eq!(
        page.text(EDITOR),
        SOURCE.replace("float Levels", "// float Levels").replace("c = ", "// c = ")
    );
    page.wait_for_colour([0, 0, 0]);
    page.press(EDITOR, &format!("{CONTROL}/"));
    assert_eq!(page.text(EDITOR), SOURCE);

    page.retype(EDITOR, &format!("ld $a, 1{CONTROL}/"));
    assert_eq!(page.text(EDITOR), "# ld $a, 1");
}

#[test]
fn built_ins_and_the_texts_own_names_are_completed() {
    let Some((_viewer, page)) = start() else { return };
    let place = SOURCE.find("0, 1)").unwrap();
    select(&page, place, place + 1);
    page.press(EDITOR, "smoo");
    assert_eq!(page.text("#completions li"), "smoothstep\n(edge0, edge1, x)");
    page.press(EDITOR, "\t(0., .1, Lev\n) // smoo");
    assert!(page.text(EDITOR).contains("smoothstep(0., .1, Levels) // smoo, 1)"));
    assert_eq!(page.text("#completions"), "");

    page.retype(EDITOR, &format!("jmp_l{RELEASE}"));
    assert_eq!(page.text("#completions .word"), "jmp_lt\njmp_le");
    page.press(EDITOR, "\u{e015}\n");
    assert_eq!(page.text(EDITOR), "jmp_le");
}

#[test]
fn every_function_that_is_offered_exists() {
    let Some((viewer, page)) = start() else { return };
    let words = page.evaluate("import('./editor/vocabulary.js').then((module) => module.GLSL_WORDS)");
    let words: Vec<(String, String)> = serde_json::from_value(words).unwrap();
    let mut socket = crate::socket::Socket::to(&viewer);
    let mut refusal = |name: &str, parameters: &str| {
        let argument = |it: &str| if it.contains("sampler") { "iChannel0" } else { "vec3(0)" };
        let arguments = Vec::from_iter(parameters.split(',').map(argument)).join(", ");
        let compiled =
            socket.compile(&format!("void mainImage(out vec4 c, vec2 p) {{ {name}({arguments}); }}"));
        socket.reply(compiled)["refusal"]["message"].as_str().unwrap_or("").replace(name, "")
    };
    let unknown = refusal("unheardOf", "x");
    let functions = Vec::from_iter(words.iter().filter(|(_, hint)| hint.starts_with('(')));
    assert!(functions.len() > 80);
    for (name, hint) in functions {
        assert_ne!(refusal(name, hint), unknown, "{name}");
    }
}

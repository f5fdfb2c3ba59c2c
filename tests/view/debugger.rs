//! Looking into passes and lines, in a browser.

use serde_json::json;

use crate::support::{Browser, Viewer, eventually};
use crate::{GRADIENT, tab, visit};

const PASSES: [(&str, &str); 5] = [
    ("Common.glsl", "float twice(float x) {\n    float doubled = 2. * x;\n    return doubled;\n}\n"),
    (
        "Buffer A.glsl",
        "#pragma iChannel0 buffer_a
#pragma iChannel1 buffer_b
void mainImage(out vec4 c, vec2 p) {
    float own = texelFetch(iChannel0, ivec2(p), 0).x;
    float later = texelFetch(iChannel1, ivec2(p), 0).x;
    c = vec4(own + 1., later, twice(.1), 1);
}
",
    ),
    (
        "Buffer B.glsl",
        "#pragma iChannel0 buffer_a
void mainImage(out vec4 c, vec2 p) {
    float earlier = texelFetch(iChannel0, ivec2(p), 0).x;
    c = vec4(earlier * 10., p.y / 255. - .5 / 255., 0, 1);
}
",
    ),
    (
        "Sound.glsl",
        "vec2 mainSound(int samp, float time) {\n    int number = samp;\n    return vec2(.5, -.25);\n}\n",
    ),
    (
        "Image.glsl",
        "#pragma iChannel0 buffer_b\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(0, 0, 1, 1); }\n",
    ),
];

fn pick(page: &Browser, x: u32, y: u32) {
    page.retype("#pixel-x", &format!("{x}\n"));
    page.retype("#pixel-y", &format!("{y}\n"));
}

#[test]
fn any_pass_is_shown_and_its_pixels_run_on_what_they_read() {
    let viewer = Viewer::start(&PASSES, &[".", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.seek("0.1");
    page.choose("#view", "Buffer B");
    page.wait_for_colour([255, 35, 0]);
    page.click("#pick");
    page.wait_for_text("#variables", "earlier\t7.0f");

    // Buffer A read itself and Buffer B as they were a frame before.
    page.choose("#view", "Buffer A");
    page.wait_for_text("#variables", "own\t6.0f");
    assert_eq!(page.text("#components dd"), "7.0\n60.0\n0.2\n1.0");
    page.click(&tab("Common"));
    page.wait_for_text("#source .remark", "doubled = 0.2f");

    page.choose("#view", "Sound");
    pick(&page, 10, 0);
    page.wait_for_text("#place", "sample 4420");
    assert!(page.text("#variables").contains("number\t4420"));
    assert!(page.text("#components dd").starts_with("0.5\n-0.25"));
    let rows: Vec<_> = page.picture().chunks(64 * 4).map(|row| [row[0], row[1], row[2]]).collect();
    assert_eq!([rows[4], rows[29]], [[108, 199, 255], [255, 180, 84]]);
}

#[test]
fn a_cube_shows_its_six_faces() {
    let cube = "void mainCubemap(out vec4 c, vec2 p, vec3 o, vec3 d) {\nvec3 axis = round(d);\nc = vec4(axis * .4 + .4, 1); }";
    let image = "#pragma iChannel0 cube_a\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, vec3(1, 0, 0)); }";
    let viewer = Viewer::start(&[("Cube A.glsl", cube), ("Image.glsl", image)], &[".", "--size", "9x6"]);
    let Some(page) = visit(&viewer) else { return };
    page.seek("0");
    page.choose("#view", "Cube A");
    page.click("#pick");
    for (x, y, face, colour) in [(1, 4, "+X", "#cc6666"), (4, 1, "−Y", "#660066"), (7, 4, "+Z", "#6666cc")]
    {
        pick(&page, x, y);
        page.wait_for_text("#place", &format!("512, 512 of {face}"));
        assert_eq!(page.text("#hex"), colour);
        let at = 4 * (9 * (5 - y) + x) as usize;
        assert_eq!(
            String::from_iter(page.picture()[at..at + 3].iter().map(|it| format!("{it:02x}"))),
            colour[1..]
        );
    }
}

#[test]
fn the_costliest_line_is_the_one_that_runs_most_for_each_pixel() {
    let source = "\
void mainImage(out vec4 c, vec2 p) {
    float once = 0.;
    for (int i = 0; i < 500; i++) once = sin(once + iTime);
    float often = p.x, seldom = 2. * p.y;
    for (int i = 0; i < 30; i++) often = sin(often + p.y);
    for (int i = 0; i < 10; i++) seldom = sin(seldom + p.x);
    c = vec4(once, often, seldom, 1);
}
";
    let viewer = Viewer::start(&[("a.glsl", source)], &["a.glsl", "--size", "64x36"]);
    let Some(page) = visit(&viewer) else { return };
    page.seek("1");
    let share = |line| {
        page.text(&format!("#source .row:nth-child({line}) .cost")).trim_end_matches('%').parse().unwrap_or(0)
    };
    eventually(|| [3, 5, 6].map(share), |shares| matches!(shares, [0, 72..=80, 20..=28]));
    page.click("#show-costs");
    assert!(page.text("#costliest tr").lines().next().unwrap().contains("line 5"));
    assert!(page.text("#costs").contains("An estimate"));
}

#[test]
fn on_a_phone_a_picked_pixel_leaves_the_code_in_sight() {
    let viewer = Viewer::of(GRADIENT);
    let Some(page) = visit(&viewer) else { return };
    let metrics = json!({ "width": 390, "height": 750, "deviceScaleFactor": 1, "mobile": false });
    page.post("/goog/cdp/execute", json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": metrics }));
    page.wait_until("innerWidth === 390 && document.documentElement.scrollWidth <= 390");
    page.click("#pick");
    page.wait_for_text("#variables", "blue");
    for (part, least) in [("#picture", 150), ("#inspector", 100), ("#source", 200)] {
        let in_sight = format!(
            "((box) => Math.min(box.bottom, innerHeight) - Math.max(box.top, 0))($('{part}').getBoundingClientRect())"
        );
        assert!(page.evaluate(&in_sight).as_f64().unwrap() >= least.into(), "{part}");
    }
}

use tetra::Events;

use crate::support::*;

fn file(events: &[&str]) -> String {
    format!("{{\"version\": 1, \"size\": [100, 100], \"events\": [\n{}\n]}}", events.join(",\n"))
}

/// The frames of a job at ten a second.
fn replay(size: [u32; 2], events: &[&str], count: u32) -> impl Iterator<Item = tetra::Frame> {
    let events = Events::parse("events.json", file(events)).unwrap();
    (0..count).map(move |number| {
        let mut frame = frame(size, number, 10.0);
        events.apply(&mut frame);
        frame
    })
}

#[test]
fn a_drag_has_the_sites_signs_in_whole_scaled_pixels() {
    let drag = [
        r#"{"time": 0, "type": "mousemove", "x": 9, "y": 9}"#,
        r#"{"time": 0.1, "type": "mousedown", "x": 10.3, "y": 20}"#,
        r#"{"time": 0.3, "type": "mousemove", "x": 30, "y": 41}"#,
        r#"{"time": 0.35, "type": "mouseup"}"#,
        r#"{"time": 0.5, "type": "mousemove", "x": 70, "y": 70}"#,
        // Out of order, and over before the next frame.
        r#"{"time": 0.52, "type": "mouseup"}"#,
        r#"{"time": 0.51, "type": "mousedown", "x": 1, "y": 8}"#,
    ];
    let found = Vec::from_iter(replay([200, 50], &drag, 8).map(|frame| frame.mouse.map(|part| part as i32)));
    let (held, after) = ([[20, 10, 20, 10], [20, 10, 20, -10], [60, 20, 20, -10]], [[60, 20, -20, -10]; 2]);
    assert_eq!(found, [&[[0; 4]][..], &held, &after, &[[2, 4, 2, 4], [2, 4, -2, -4]]].concat());
}

#[test]
fn a_key_is_held_fresh_and_toggled() {
    let typing = [
        r#"{"time": 0.1, "type": "keydown", "key": "w"}"#,
        r#"{"time": 0.2, "type": "keydown", "key": "W"}"#,
        r#"{"time": 0.3, "type": "keyup", "key": 87}"#,
        r#"{"time": 0.4, "type": "keydown", "key": 87}"#,
    ];
    let found =
        Vec::from_iter(replay([1, 1], &typing, 6).map(|frame| frame.keys.map(|row| u8::from(row[87]))));
    assert_eq!(found, [[0, 0, 0], [1, 1, 1], [1, 0, 1], [0, 0, 1], [1, 1, 0], [1, 0, 0]]);
}

#[test]
fn buffers_see_the_events_before_the_first_frame_asked_for() {
    let folder = Folder::new();
    let presses = "texelFetch(iChannel1, ivec2(37, 1), 0).r";
    let count = shader(&format!("{FETCH} + vec4({presses}, iMouse.w > 0., iMouse.z > 0., 0)"));
    folder.write(
        "toy/Buffer A.glsl",
        format!("#pragma iChannel0 buffer_a\n#pragma iChannel1 keyboard\n{count}"),
    );
    folder.write(
        "toy/Image.glsl",
        format!("#pragma iChannel0 buffer_a\n{}", shader(&format!("{FETCH} / 255."))),
    );
    let events = [
        r#"{"time": 0.1, "type": "keydown", "key": "ArrowLeft"}"#,
        r#"{"time": 0.2, "type": "keyup", "key": "ArrowLeft"}"#,
        r#"{"time": 0.3, "type": "keydown", "key": "ArrowLeft"}"#,
        r#"{"time": 0.5, "type": "mousedown", "x": 60, "y": 60}"#,
    ];
    folder.write("events.json", file(&events));
    folder.render("toy --events events.json --fps 10 --frames 9 --strict", 0).shows([2, 1, 5]).warns(0);
}

#[test]
fn whole_numbers_may_have_a_point() {
    let text = r#"{"version": 1#, "size": [4#, 2#], "events": [{"time": 1, "type": "keydown", "key": 37#}]}"#;
    let [plain, pointed] =
        ["", ".0"].map(|end| Events::parse("events.json", text.replace('#', end)).unwrap());
    assert_eq!(plain, pointed);
    assert!(Events::parse("events.json", text.replace("4#", "4.5").replace('#', "")).is_err());
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    for (event, cause) in [
        (r#"{"time": 1, "type": "click"}"#, "`click`"),
        (r#"{"time": 1, "type": "mousedown", "x": 1}"#, "needs `x` and `y`"),
        (r#"{"time": 1, "type": "keydown", "key": "Banana"}"#, "unknown key \"Banana\""),
        (r#"{"time": 1, "type": "keydown", "key": 256}"#, "unknown key 256"),
        (r#"{"type": "mouseup"}"#, "`time`"),
        (r#"{"time": 1, "type": "mouseup", "buton": 1}"#, "`buton`"),
    ] {
        let error =
            Events::parse("events.json", file(&[r#"{"time": 0, "type": "mouseup"}"#, event])).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!((error.file(), error.line()), (Some("events.json"), Some(3)), "{error}");
    }
    let folder = Folder::new().with("later.json", r#"{"version": 2, "events": "new"}"#);
    folder.render("ramp.tetra --events later.json", 2).says("version 2");
    folder.render("ramp.tetra --events none.json", 2).says("none.json");
}

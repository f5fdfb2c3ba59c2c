//! Time, size, engines and input, in a browser.

use serde_json::json;

use crate::support::{Viewer, eventually};
use crate::{COUNTER, GRADIENT, GREEN, visit};

#[test]
fn it_loads_plays_pauses_and_seeks() {
    let viewer = Viewer::of(GRADIENT);
    let Some(page) = visit(&viewer) else { return };
    assert_eq!(page.text("#source textarea"), GRADIENT);
    eventually(|| page.colour(), |&[.., blue]| blue > 20);
    page.wait_for_text("#rate", "fps");
    assert!(page.text("#compile-time").ends_with('s'));

    page.click("#play");
    page.wait_for_text("#rate", "paused");
    page.seek("2");
    assert_eq!(page.colour()[2], 128);
    page.press("#slider", "\u{e010}");
    page.wait_for_colour([2, 251, 255]);
    assert_eq!(page.text("#time"), "30.00");
    page.click("#rewind");
    page.wait_for_colour([2, 251, 0]);
    page.click("#play");
    eventually(|| page.colour(), |&[.., blue]| blue > 20);

    let elsewhere =
        "performance.getEntriesByType('resource').filter((r) => !r.name.startsWith(location.href))";
    assert_eq!(page.evaluate(elsewhere), json!([]));
}

#[test]
fn the_canvas_and_the_saved_frame_equal_what_render_gives() {
    let viewer = Viewer::of(GRADIENT);
    let Some(page) = visit(&viewer) else { return };
    page.click("#quality [value=compressed]");
    eventually(|| page.colour(), |&[.., blue]| blue > 100);
    page.seek("1.5");
    assert!(page.picture() == viewer.render("shader.tetra --size 64x36 --frames 90"));

    page.click("#engine [value=interpreter]");
    page.click("#size :first-child");
    page.click("#snapshot");
    let saved = page.downloads.path().join("shader-1.50s.png");
    let saved = eventually(|| image::open(&saved).ok(), Option::is_some).unwrap().into_rgba8().into_raw();
    assert!(saved == viewer.render("shader.tetra --size 320x180 --frames 90"));
    assert!(saved == page.picture());
}

#[test]
fn seeking_runs_the_buffers_of_earlier_frames() {
    let viewer = Viewer::of(COUNTER);
    let Some(page) = visit(&viewer) else { return };
    eventually(|| page.colour(), |&[red, ..]| red > 5);
    for (seconds, frame) in [("2", 120), ("0.5", 30)] {
        page.seek(seconds);
        assert_eq!(page.colour(), [frame + 1, 0, 0]);
        assert!(page.picture() == viewer.render(&format!("shader.tetra --size 64x36 --frames {frame}")));
    }
}

#[test]
fn the_mouse_and_the_keyboard_reach_the_shader() {
    let shows_mouse = "ld $retval, $iMouse.xyz\nadd $retval, 0.0, 0.0, 100.0\ndiv $retval, 255.0\n";
    let viewer = Viewer::of(shows_mouse);
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([0, 0, 100]);
    page.point_at(10, 20);
    page.mouse("pointerDown");
    page.wait_for_colour([10, 20, 110]);
    page.mouse("pointerUp");
    page.wait_for_colour([10, 20, 90]);
    page.drag_to(30, 5);
    page.wait_for_colour([30, 5, 110]);
    page.mouse("pointerUp");
    page.wait_for_colour([30, 5, 90]);

    // The rows of key 65, which is A: held, just pressed and toggled.
    let row = |name, y| format!("ld $at, {}, {y}\ntexture ${name}, 0, $at\n", 65.5 / 256.0);
    let rows = row("held", 0.1) + &row("pressed", 0.5) + &row("toggled", 0.9);
    viewer.write(&format!(
        ".channel 0, keyboard, nearest\n{rows}ld $retval, $held.x, $pressed.x, $toggled.x\n"
    ));
    page.wait_for_colour([0, 0, 0]);
    page.seek("0");
    page.click("#picture");
    page.act("key", &[json!({ "type": "keyDown", "value": "a" })]);
    page.wait_for_colour([255, 0, 255]);
    page.act("key", &[json!({ "type": "keyUp", "value": "a" })]);
    page.wait_for_colour([0, 0, 255]);
}

#[test]
fn a_picked_pixel_shows_its_colour_prints_and_variables() {
    let viewer = Viewer::of(GRADIENT);
    let Some(page) = visit(&viewer) else { return };
    page.seek("1");
    page.click("#pick");
    page.point_at(8, 4);
    page.mouse("pointerDown");
    page.mouse("pointerUp");
    page.wait_for_text("#prints", "5: uv = [0.1328f,0.125f]");
    assert_eq!(page.text("#components dd"), "0.1328125\n0.125\n0.25\n1.0");
    assert_eq!(page.text("#hex"), "#222040");
    assert!(page.text("#variables").contains("blue\t0.25f"));
    page.wait_for_text("#source .row:nth-child(2) .remark", "blue = 0.25f");

    page.press("#picture", "\u{e014}");
    page.wait_for_text("#components", "0.1484375");
    page.seek("2");
    page.wait_for_text("#variables", "blue\t0.5f");
}

#[test]
fn the_picture_fills_the_screen_and_still_takes_the_mouse() {
    let viewer = Viewer::of("ld $retval, $iMouse.xy, 255.0\ndiv $retval, 255.0\n");
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_colour([0, 0, 255]);
    page.click("#full-screen");
    let fills = "((box) => Math.max(box.width / innerWidth, box.height / innerHeight) > 0.99)";
    page.wait_until(&format!(
        "!!document.fullscreenElement && {fills}($('#picture').getBoundingClientRect())"
    ));
    eventually(
        || (page.drag_to(50, 30), page.mouse("pointerUp"), page.colour()).2,
        |&it| it == [50, 30, 255],
    );
}

#[test]
fn an_endless_shader_stops_playing_until_it_is_edited() {
    let viewer = Viewer::of("again:\njmp again\n");
    let Some(page) = visit(&viewer) else { return };
    page.wait_for_text("#activity", "Stopped by an error");
    assert_eq!(page.text("#source .error .line-number"), "2");
    viewer.write(GREEN);
    page.wait_for_colour([0, 255, 0]);
    page.wait_for_text("#rate", "fps");
}

//! What a shader sees, and what becomes of its result.

use tetra::Frame;

use crate::picture::{BLACK, Picture, program, renderers};

#[test]
fn the_origin_is_the_bottom_left_and_pixels_are_centred() {
    let picture = Picture::of("ld $retval, $fragCoord, $iResolution", 11, 5);
    picture.assert_pixels(|x, y| [x + 0.5, y + 0.5, 11.0, 5.0]);
}

#[test]
fn colours_are_clamped_and_rounded_and_three_numbers_are_opaque() {
    assert_eq!(Picture::of("ld $retval, -1.0, 0.25, 7.0", 1, 1).bytes, [0, 64, 255, 255]);
    assert_eq!(Picture::of("ld $retval, 0.001, 0.003, 0.999, 0.2", 1, 1).bytes, [0, 1, 255, 51]);
    Picture::of("ld $retval, 0i, 1i, 2i", 1, 1).assert_pixels(|_, _| [0.0, 1.0, 2.0, 1.0]);
    for mut renderer in renderers(&program("ld $retval, nan, inf, -inf;mul $retval, $fragCoord.x"), |_| {}) {
        let mut rgba = [9; 4];
        renderer.render(&Frame::new(1, 1), &mut rgba).unwrap();
        assert_eq!(rgba, [0, 255, 0, 255]);
    }
}

#[test]
fn an_uncalled_main_runs_once_the_root_code_halts_or_reaches_it() {
    for ending in ["halt;ld $blue, 9.0", "", "jmp main;ld $blue, 9.0"] {
        let source = format!("ld $blue, 3.0;{ending};main:;ret $arg0, $blue");
        Picture::of(&source, 5, 3).assert_pixels(|x, y| [x + 0.5, y + 0.5, 3.0, 1.0]);
    }
}

#[test]
fn a_main_that_is_called_is_not_called_again() {
    let source = "ld $calls, 0;ld $arg0, 7.0;call main;halt;main:;inc $calls;ret $arg0, $calls, 0.0";
    Picture::of(source, 3, 3).assert_pixels(|_, _| [7.0, 1.0, 0.0, 1.0]);
}

#[test]
fn every_pixel_starts_from_the_same_state() {
    let source =
        "ld $count, 5;push 1.0;main:;add $count, $arg0.x;pop $top;depth $left;ret $count, $top, $left";
    Picture::of(source, 9, 3).assert_pixels(|x, _| [x + 5.5, 1.0, 0.0, 1.0]);
}

#[test]
fn the_built_in_globals_follow_the_frame() {
    let mut frame = Frame::new(3, 2);
    (frame.number, frame.time, frame.rate, frame.mouse) = (7, 1.5, 32.0, [1.0, 2.0, -3.0, 4.0]);
    let mut dated = frame.clone();
    dated.date = Some([2024.0, 1.0, 29.0, 60.0]);
    for (frame, source, expected) in [
        (&frame, "ld $retval, $iTime, $iTimeDelta, $iFrameRate, $iSampleRate", [1.5, 0.03125, 32.0, 44100.0]),
        (&frame, "div $iFrame, 2;ld $retval, $iFrame, $iChannelTime.xy", [3.0, 0.0, 0.0, 1.0]),
        (&frame, "ld $retval, $iMouse", [1.0, 2.0, -3.0, 4.0]),
        (&frame, "ld $retval, $iDate", [2000.0, 0.0, 1.0, 1.5]),
        (&dated, "ld $retval, $iDate", [2024.0, 1.0, 29.0, 60.0]),
        (&frame, ".channel 2, keyboard;ld $retval, $iChannelResolution[6:3]", [256.0, 3.0, 1.0, 1.0]),
    ] {
        Picture::agreed(&mut renderers(&program(source), |_| {}), frame).assert_pixels(|_, _| expected);
    }
}

#[test]
fn per_frame_work_is_redone_for_each_frame_and_size() {
    let source = "ld $sum, 0.0;again:;add $sum, $iResolution.x;dec $iTime;jmp_gt $iTime, 0, again
        ld $retval, $sum, $fragCoord";
    let mut renderers = renderers(&program(source), |_| {});
    for (width, time) in [(5, 2.0), (5, 3.0), (9, 3.0)] {
        let mut frame = Frame::new(width, 3);
        frame.time = time;
        Picture::agreed(&mut renderers, &frame)
            .assert_pixels(|x, y| [width as f32 * time, x + 0.5, y + 0.5, 1.0]);
    }
}

#[test]
fn a_uniform_can_be_set() {
    let program = program(".uniform $tint, 1.0, 2.0, 3.0;ld $retval, $tint");
    let mut set = renderers(&program, |options| options.globals = vec![("tint".into(), "4,5,6".into())]);
    Picture::agreed(&mut set, &Frame::new(2, 2)).assert_pixels(|_, _| [4.0, 5.0, 6.0, 1.0]);
}

#[test]
fn each_pixel_leaves_a_loop_with_its_own_values() {
    let source = "floor $n, $fragCoord.x;inc $n;ld $steps, 0
        again:;jmp_eq $n, 1, done;inc $steps;ld $odd, $n;mod $odd, 2;jmpnz $odd, triple
        div $n, 2.0;jmp again
        triple:;fma $n, $n, 3, 1;jmp again
        done:;ld $retval, $steps, 0.0, 0.0";
    let collatz_steps = [0.0, 1.0, 7.0, 2.0, 5.0, 8.0, 16.0, 3.0, 19.0, 6.0, 14.0];
    Picture::of(source, 11, 3).assert_pixels(|x, _| [collatz_steps[x as usize], 0.0, 0.0, 1.0]);
}

#[test]
fn each_pixel_has_its_own_long_vector() {
    let source = "toint $at, $fragCoord;ld $x, $at.x;ld $y, $at.y;ld $v, 1.0;dim $v, 40
        ld $v[$x], 5.0;add $v[$y], 2.0;ld $retval, $v[$x], $v[$y], $v[3]";
    let element = |index, x, y| (if index == x { 5.0 } else { 1.0 }) + if index == y { 2.0 } else { 0.0 };
    Picture::of(source, 21, 7)
        .assert_pixels(|x, y| [element(x, x, y), element(y, x, y), element(3.0, x, y), 1.0]);
}

#[test]
fn pixels_that_raise_an_error_are_black_and_counted() {
    let picture =
        Picture::of("ld $x, 2.0;sub $x, $fragCoord.x;sqrt $root, $x;ld $retval, $x, 1.0, 1.0, 0.5", 7, 3);
    picture.assert_pixels(|x, _| if x < 2.0 { [1.5 - x, 1.0, 1.0, 0.5] } else { BLACK });
    picture.assert_error(3, "square root", "15 pixels");
    picture.assert_error(3, "square root", "$x = -0.5f");
}

#[test]
fn the_error_reported_is_that_of_the_first_pixel_from_the_top_left() {
    let source = "jmp_lt $fragCoord.y, 30, low;jmp_lt $fragCoord.x, 9, fine;fail $fragCoord
        low:;fail \"low\";fine:;ld $retval, 1, 1, 1";
    Picture::of(source, 35, 33).assert_error(3, "[9.5f,32.5f]", &format!("{} pixels", 35 * 30 + 26 * 3));
}

#[test]
fn lanes_outside_the_picture_raise_no_error() {
    let source = "ld $room, $iResolution;sub $room, $fragCoord;sqrt $root, $room;ld $retval, 1, 1, 1";
    assert_eq!(Picture::of(source, 5, 3).error, None);
}

#[test]
fn per_frame_work_raises_an_error_only_in_pixels_that_reach_it() {
    let source =
        |edge| format!("ld $retval, 1, 1, 1;jmp_lt $fragCoord.x, {edge}, end;log $retval.x, $iTime;end:");
    assert_eq!(Picture::of(&source(5), 5, 2).error, None);
    let picture = Picture::of(&source(4), 5, 1);
    picture.assert_pixels(|x, _| if x < 4.0 { [1.0; 4] } else { BLACK });
    picture.assert_error(3, "logarithm", "1 pixel ");
    Picture::of("log $a, $iTime;ld $retval, $fragCoord, $a", 5, 2).assert_error(1, "logarithm", "10 pixels");
}

#[test]
fn a_shader_must_leave_a_colour() {
    Picture::of("ld $retval, $fragCoord;halt", 3, 1).assert_error(2, "three or four numbers", "3 pixels");
    Picture::of("ld $a, $fragCoord;halt", 3, 1).assert_error(2, "without a colour", "3 pixels");
}

#[test]
fn an_error_is_forgotten_with_its_frame() {
    let (mut renderers, mut frame) =
        (renderers(&program("log $retval, $iTime, 1, 1"), |_| {}), Frame::new(3, 3));
    assert!(Picture::agreed(&mut renderers, &frame).error.is_some());
    frame.time = 1.0;
    assert_eq!(Picture::agreed(&mut renderers, &frame).error, None);
}

#[test]
fn a_discarded_pixel_is_transparent_and_goes_no_further() {
    let source = "call maybe;ld $x, $fragCoord.x;sub $x, 3;sqrt $root, $x;ld $retval, 1, 1, 1;halt
        maybe:;jmp_gt $fragCoord.x, 3, stay;discard;stay:;ret";
    let picture = Picture::of(source, 7, 3);
    picture.assert_pixels(|x, _| if x < 3.0 { [0.0; 4] } else { [1.0; 4] });
    assert_eq!(picture.error, None);
}

#[test]
fn derivatives_are_differences_within_the_quad() {
    // At the odd edges, the neighbour lies outside the picture.
    let source = "ld $p, $fragCoord;mul $p, $p;ld $product, $fragCoord.x;mul $product, $fragCoord.y
        dfdx $a, $p.x, $product;dfdy $b, $p.y, $iTime;ld $retval, $a, $b";
    let of_square = |at: f32| 4.0 * (at / 2.0).floor() + 2.0;
    Picture::of(source, 7, 5).assert_pixels(|x, y| [of_square(x), y + 0.5, of_square(y), 0.0]);
}

#[test]
fn a_derivative_is_zero_where_the_neighbour_took_another_path() {
    let source = "ld $retval, 9, 9, 9;jmp_gt $fragCoord.x, 3, other;dfdx $retval.x, $fragCoord.x
        dfdy $retval.y, $fragCoord.y;jmp joined
        other:;dfdx $retval.x, $fragCoord.x;joined:;dfdx $retval.z, $fragCoord.x";
    let along_x = |x| if x == 2.0 || x == 3.0 { 0.0 } else { 1.0 };
    Picture::of(source, 7, 3).assert_pixels(|x, _| [along_x(x), if x < 3.0 { 1.0 } else { 9.0 }, 1.0, 1.0]);
}

#[test]
fn a_derivative_in_a_loop_needs_the_neighbour_in_the_same_round() {
    // Column x makes x + 1 rounds, so a right pixel makes its last one alone.
    let source = "ld $sum, 0.0;ld $round, 0
        again:;dfdx $change, $fragCoord.x;add $sum, $change;inc $round;jmp_lt $round, $fragCoord.x, again
        dfdx $after, $round;ld $retval, $sum, $change, $after";
    Picture::of(source, 7, 3).assert_pixels(|x, _| [x + 1.0 - x % 2.0, 1.0 - x % 2.0, 1.0, 1.0]);
}

#[test]
fn a_derivative_needs_the_neighbour_alive_and_in_the_same_call() {
    let calls = "jmp_gt $fragCoord.x, 1, second;call slope;halt;second:;call slope;halt
        slope:;dfdx $d, $fragCoord.x;ret $d, 0.0, 0.0";
    Picture::of(calls, 4, 2).assert_pixels(|x, _| [if x < 2.0 { 0.0 } else { 1.0 }, 0.0, 0.0, 1.0]);
    for (ending, first) in [("discard", [0.0; 4]), ("fail 1", BLACK)] {
        let source =
            format!("jmp_gt $fragCoord.x, 1, on;{ending};on:;dfdx $d, $fragCoord.x;ld $retval, $d, 1, 1");
        let expected = [first, [0.0, 1.0, 1.0, 1.0], [1.0; 4], [1.0; 4]];
        Picture::of(&source, 4, 2).assert_pixels(|x, _| expected[x as usize]);
    }
}

//! Buffers and the instructions that read channels.

use tetra::{Frame, LoadOptions, Program};

use crate::picture::{Picture, program, renderers};

/// The image pass `source` at 8×4, with a buffer that holds each pixel's column and row in channel 0.
fn over_ramp(options: &str, source: &str) -> Picture {
    let ramp = ".pass buffer_a;floor $at, $fragCoord;ld $retval, $at, -2.0, 300.0";
    let image =
        format!(".pass image;.channel 0, buffer_a, {options};ld $uv, $fragCoord;div $uv, $iResolution");
    Picture::of(&format!("{ramp};{image};{source}"), 8, 4)
}

fn ramp(x: f32, y: f32) -> [f32; 4] {
    [x, y, -2.0, 300.0]
}

#[test]
fn a_buffer_keeps_unclamped_floats() {
    for filter in ["nearest", "linear", "mipmap"] {
        over_ramp(filter, "texture_lod $retval, 0, $uv, 0").assert_pixels(ramp);
    }
    over_ramp("linear", "texture $retval, 0, $uv").assert_pixels(ramp);
    over_ramp("linear", "texel $retval, 0, $fragCoord, 0").assert_pixels(ramp);
}

#[test]
fn filters_and_wrap_modes() {
    let shifted = |options, by| over_ramp(options, &format!("add $uv.x, {by};texture $retval, 0, $uv"));
    shifted("nearest, clamp", 0.25).assert_pixels(|x, y| ramp((x + 2.0).min(7.0), y));
    shifted("nearest, repeat", -1.25).assert_pixels(|x, y| ramp((x + 6.0) % 8.0, y));
    shifted("linear, clamp", 0.03125).assert_pixels(|x, y| ramp((x + 0.25).min(7.0), y));
    shifted("linear, repeat", 0.0625).assert_pixels(|x, y| ramp(if x == 7.0 { 3.5 } else { x + 0.5 }, y));
}

#[test]
fn a_texel_out_of_range_is_zero() {
    let picture = over_ramp("nearest", "toint $at, $fragCoord;add $at, 5i, -1i;texel $retval, 0, $at, 0");
    picture.assert_pixels(|x, y| if x < 3.0 && y > 0.0 { ramp(x + 5.0, y - 1.0) } else { [0.0; 4] });
}

#[test]
fn mip_levels_halve_and_average() {
    over_ramp("mipmap", "texture_size $retval, 0, 1").assert_pixels(|_, _| [4.0, 2.0, 1.0, 1.0]);
    over_ramp("mipmap", "ld $at, 1, 0;texel $retval, 0, $at, 1").assert_pixels(|_, _| ramp(2.5, 0.5));
    // Each of these picks the last level, which is the mean.
    for lookup in [
        "texture_lod $retval, 0, $uv, 9",
        "texture $retval, 0, $uv, 9",
        "mul $uv, 64;texture $retval, 0, $uv",
        "ld $across, 4.0, 0.0;texture_grad $retval, 0, $uv, $across, $across.yx",
    ] {
        over_ramp("mipmap", lookup).assert_pixels(|_, _| ramp(3.5, 1.5));
    }
}

#[test]
fn a_channel_may_differ_by_pixel_and_an_unset_one_is_blank() {
    let picture =
        over_ramp("nearest", "ld $channel, $fragCoord.y;texture $read, $channel, $uv;ld $retval, $read.rgb");
    picture.assert_pixels(|x, y| if y == 0.0 { [x, y, -2.0, 1.0] } else { [0.0, 0.0, 0.0, 1.0] });
}

#[test]
fn misuse_of_a_channel_is_an_error() {
    over_ramp("linear", "texture $retval, $fragCoord.x, $uv").assert_error(
        8,
        "channel is 0, 1, 2 or 3",
        "16 pixels",
    );
    over_ramp("linear", "texture $retval, 0, $uv.x").assert_error(8, "two or three numbers", "32 pixels");
}

#[test]
fn a_buffer_reads_its_last_frame_and_keeps_discarded_pixels() {
    let source = ".pass buffer_a;.channel 0, buffer_a
        jmp_gt $fragCoord.x, $iFrame, count;discard;count:;texel $retval, 0, $fragCoord, 0;inc $retval
        .pass image;.channel 1, buffer_a;texel $retval, 1, $fragCoord, 0";
    let (mut renderers, mut frame) = (renderers(&program(source), |_| {}), Frame::new(5, 3));
    for number in 0..4 {
        frame.number = number;
        Picture::agreed(&mut renderers, &frame).assert_pixels(|x, _| [x.min(number as f32) + 1.0; 4]);
    }
    renderers.iter_mut().for_each(tetra::Renderer::reset);
    frame.number = 0;
    Picture::agreed(&mut renderers, &frame).assert_pixels(|_, _| [1.0; 4]);
    Picture::agreed(&mut renderers, &Frame::new(4, 3)).assert_pixels(|_, _| [1.0; 4]);
}

#[test]
fn a_pass_sees_earlier_passes_of_this_frame_and_later_ones_of_the_last() {
    let source = ".pass buffer_a;.channel 0, buffer_b;texel $retval, 0, $fragCoord, 0;inc $retval
        .pass buffer_b;.channel 0, buffer_a;texel $retval, 0, $fragCoord, 0;mul $retval, 10
        .pass image;.channel 0, buffer_b;texel $retval, 0, $fragCoord, 0";
    let mut renderers = renderers(&program(source), |_| {});
    for expected in [10.0, 110.0, 1110.0] {
        Picture::agreed(&mut renderers, &Frame::new(3, 3)).assert_pixels(|_, _| [expected; 4]);
    }
}

#[test]
fn the_keyboard_has_a_row_for_each_state() {
    let source = ".channel 0, keyboard;texel $key, 0, $fragCoord, 0;ld $retval, $key.xxx";
    let mut frame = Frame::new(5, 3);
    (frame.keys[0][1], frame.keys[1][2], frame.keys[2][3]) = (true, true, true);
    let lit = |x, y| if x == y + 1.0 { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] };
    Picture::agreed(&mut renderers(&program(source), |_| {}), &frame).assert_pixels(lit);
}

#[test]
fn a_picture_file_is_upright_when_flipped() {
    let folder = tempfile::tempdir().unwrap();
    let (top, bottom) = ([255, 0, 0, 255, 0, 255, 0, 128], [0, 0, 255, 255, 10, 20, 30, 40]);
    image::save_buffer(
        folder.path().join("four.png"),
        &[top, bottom].concat(),
        2,
        2,
        image::ColorType::Rgba8,
    )
    .unwrap();
    let mut options = LoadOptions::default();
    options.media = Some(folder.path().into());
    for (flip, rows) in [("vflip", [top, bottom]), ("noflip", [bottom, top])] {
        let source = format!(".channel 0, \"four.png\", nearest, {flip}\ntexel $retval, 0, $fragCoord, 0");
        let program = Program::parse("shader.tetra", source, &options).unwrap();
        assert_eq!(Picture::agreed(&mut renderers(&program, |_| {}), &Frame::new(2, 2)).bytes, rows.concat());
    }
}

#[test]
fn a_derivative_used_in_a_branch_sees_its_neighbours_second_mip_level() {
    // Only the odd columns blend two levels, and only column 0 uses the derivative.
    let difference = "floor $level, $fragCoord.x;mul $level, 0.5;ld $at, 0.03, 0.03;texture_lod $c, 0, $at, $level;\
                      dfdx $d, $c;ld $retval, 0.0, 0.0, 0.0, 0.0";
    let work = "sin $d, $d;sin $d, $d;ld $retval, $d";
    let everywhere = over_ramp("mipmap", &format!("{difference};{work}"));
    let in_branch = over_ramp("mipmap", &format!("{difference};jmp_gt $fragCoord.x, 1.0, done;{work};done:"));
    assert_ne!(everywhere.floats[..2], [0.0; 2]);
    assert_eq!(in_branch.floats[..4], everywhere.floats[..4]);
}

#[test]
fn texels_side_by_side_reach_their_own_pixels() {
    let buffer = ".pass buffer_a; ld $retval, $fragCoord, $fragCoord; mul $retval, 1.0, 1.0, -1.0, -1.0";
    let image = ".pass image; .channel 0, buffer_a, nearest; ld $at, $fragCoord; add $at, 1.0, 2.0; texel $t, 0, $at, 0";
    for components in 1..16 {
        let kept = [0, 1, 2, 3].map(|component| components >> component & 1 != 0);
        let parts = [0, 1, 2, 3].map(|part| if kept[part] { format!("$t[{part}]") } else { "0.0".into() });
        Picture::of(&format!("{buffer}; {image}; ld $retval, {}", parts.join(", ")), 21, 13).assert_pixels(
            |x, y| {
                let texel = [x + 1.5, y + 2.5, -x - 1.5, -y - 2.5];
                [0, 1, 2, 3].map(|part| if kept[part] && x < 20.0 && y < 11.0 { texel[part] } else { 0.0 })
            },
        );
    }
}

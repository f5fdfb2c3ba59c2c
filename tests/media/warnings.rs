//! Nothing is black, or ignored, without a word.

use crate::support::*;

#[test]
fn a_channel_that_is_read_and_not_wired() {
    let folder = Folder::new().with("centre.glsl", &shader(CENTRE));
    let finished = folder.render("centre.glsl", 0);
    finished.shows(BLACK).warns(1).says("iChannel0 is read but not wired").says("centre.glsl:2:");
    finished.says("--channel0 FILE").says("#pragma iChannel0");
    folder.render("centre.glsl --strict", 1).says("centre.glsl:2:");
    folder.render("centre.glsl --channel0 blank --strict", 0).warns(0);

    let helper = "vec4 look(sampler2D from) { return texture(from, vec2(0)); }\n";
    folder.write("passed.glsl", helper.to_owned() + &shader("look(iChannel2)"));
    folder.render("passed.glsl", 0).warns(1).says("iChannel2").says("passed.glsl:3:");
    folder.write("read.tetra", "ld $at, 0.5, 0.5\ntexture $retval, 1, $at");
    folder.render("read.tetra", 0).warns(1).says("read.tetra:2:").says(".channel 1");
}

#[test]
fn code_that_never_runs_needs_no_channel() {
    let unused = "vec4 look() { return texture(iChannel0, vec2(0)); }\n".to_owned() + &shader("vec4(1)");
    Folder::new().with("unused.glsl", &unused).render("unused.glsl --strict", 0).warns(0);
}

#[test]
fn tabs_that_were_pasted_without_their_wiring() {
    let folder = Folder::new();
    folder.write("toy/Buffer A.glsl", shader("vec4(0, 1, 0, 1)"));
    folder.write("toy/Image.glsl", shader(FETCH));
    let cure = "#pragma iChannel0 buffer_a";
    folder
        .render("toy", 0)
        .shows(BLACK)
        .says("no other pass reads Buffer A")
        .says("Buffer A.glsl:")
        .says(cure);
    folder.write("toy/Image.glsl", format!("{cure}\n{}", shader(FETCH)));
    folder.render("toy", 0).shows(GREEN).warns(0);
}

#[test]
fn a_file_that_the_shader_never_reads() {
    let folder = Folder::new().with("centre.glsl", &shader(CENTRE));
    folder.save("red.png", flat(RED));
    let finished = folder.render("centre.glsl --channel0 red.png --channel3 red.png --strict", 0);
    finished.warns(1).says("never reads iChannel3, which is red.png");
}

#[test]
fn a_time_that_skips_the_buffers_history() {
    let folder = Folder::new();
    folder.render("counter.tetra --time 2 --fps 10", 0).shows([1, 0, 0]).says("history").says("--frames 20");
    folder.render("counter.tetra --frames 20", 0).shows([21, 0, 0]).warns(0);
    folder.render("ramp.tetra --time 2", 0).warns(0);
}

#[test]
fn a_keyboard_or_audio_input_that_nothing_supplies() {
    let folder = Folder::new().with("centre.glsl", &shader(CENTRE));
    for (channel, cure) in [("keyboard", "--events"), ("audio", "song.mp3")] {
        folder.render(&format!("centre.glsl --channel0 {channel}"), 0).warns(1).says(cure);
        folder.render(&format!("centre.glsl --channel0 {channel} --strict"), 1).says(cure);
    }
}

//! What the compiler does with a program: what it hoists, what it refuses, and what it emits.

use std::time::Duration;

use tetra::{Backend, Emit, Engine, Frame, Options, Renderer, Stage, emit, explain};

use crate::options_for;
use crate::picture::{Picture, program, renderers};

/// The per-frame and the per-pixel IR of a shader, which every engine must draw alike.
fn parts(source: &str) -> (String, String) {
    let mut frame = Frame::new(9, 5);
    frame.time = 1.5;
    assert_eq!(Picture::agreed(&mut renderers(&program(source), |_| {}), &frame).error, None);
    let text = emit(&program(source), &Options::default(), Emit::Ir, None).unwrap();
    let (per_frame, per_pixel) = text.split_once("per-pixel").unwrap();
    (per_frame.to_owned(), per_pixel.to_owned())
}

/// A loop that each pixel leaves in its own time. `step` adds to `$sum`.
fn pixel_loop(step: &str) -> String {
    format!("ld $sum, $fragCoord.x; top:; {step}; jmp_lt $sum, 40.0, top; ld $retval, $sum, 0.0, 0.0; halt")
}

#[test]
fn frame_work_in_a_function_in_a_pixel_loop_is_hoisted() {
    let function = "; stride:; sqrt $root, $iTime; ret $root";
    let (per_frame, per_pixel) = parts(&(pixel_loop("call stride; add $sum, $retval") + function));
    assert!(per_frame.contains("sqrt") && !per_pixel.contains("sqrt"), "{per_frame}{per_pixel}");
    assert!(per_pixel.contains("fuel"), "the loop itself stays: {per_pixel}");
}

#[test]
fn a_whole_loop_is_hoisted_with_its_checks() {
    let inner = "ld $x, $iTime; again:; sqrt $r, $x; add $x, $r; jmp_lt $x, 9.0, again; add $sum, $x";
    let (per_frame, per_pixel) = parts(&pixel_loop(inner));
    assert!(per_frame.contains("sqrt") && per_frame.contains("exit faulted"), "{per_frame}");
    assert!(!per_pixel.contains("sqrt") && !per_pixel.contains("exit faulted"), "{per_pixel}");
}

#[test]
fn an_endless_frame_loop_that_no_pixel_reaches_is_harmless() {
    let source = "ld $x, $iTime; jmp_lt $fragCoord.x, 100.0, done; top:; inc $x; jmp_gt $x, -1.0, top; \
                  done:; ld $retval, $x, 1.0, 0.0";
    Picture::of(source, 5, 3).assert_pixels(|_, _| [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn work_that_follows_only_a_loop_counter_goes_into_a_table() {
    let (per_frame, per_pixel) = parts(
        ".ieee; ld $i, 0.0; ld $sum, 0.0; top:; jmp_ge $i, 50.0, done; ld $a, $i; add $a, $iTime; \
         tanh $b, $a; sqrt $b, $b; mul $b, $fragCoord.x; add $sum, $b; inc $i; jmp top; \
         done:; ld $retval, $sum, 0.0, 0.0",
    );
    assert!(per_frame.contains("sqrt") && !per_pixel.contains("sqrt"), "{per_pixel}");
    assert!(per_pixel.contains("read broadcast tables"), "{per_pixel}");
}

#[test]
fn a_short_loop_over_a_vector_needs_no_memory_and_no_loop() {
    let (_, per_pixel) = parts(
        ".ieee; ld $v, $fragCoord, $fragCoord, $fragCoord; ld $i, 0; ld $sum, 0.0; top:; add $sum, $v[$i]; \
         inc $i; jmp_lt $i, 6, top; ld $retval, $sum, 0.0, 0.0",
    );
    assert!(!per_pixel.contains("jump") && !per_pixel.contains("gather"), "{per_pixel}");
}

#[test]
fn explain_marks_each_line() {
    let source = "# title; sin $s, $iTime; ld $uv, $fragCoord; cos $c, $iTime; ld $retval, $uv, $c";
    let stages = Vec::from_iter(
        explain(&program(source), &Options::default()).unwrap().lines.iter().map(|line| line.stage),
    );
    let (frame, pixel) = (Some(Stage::PerFrame), Some(Stage::PerPixel));
    assert_eq!(stages, [None, frame, pixel, frame, pixel]);
}

#[test]
fn a_fallback_names_its_line_and_cause_and_still_draws() {
    let cases = [
        ("ld $i, 0; top:; push_frame; inc $i; jmp_lt $i, $fragCoord.x, top", 5, "frames pile up"),
        (
            "ld $v, 1.0; jmp_lt $fragCoord.x, 1.0, on; ld $v, 1.0, 2.0; on:; length $v, $v",
            5,
            "the shape of `$v`",
        ),
        ("jmp_lt $fragCoord.x, 1.0, on; ld $v, 1; on:; push_frame; ld $v, 2", 5, "which `$v` this reaches"),
        (
            "ld $i, 0; jmp_lt $fragCoord.x, 1.0, b; a:; inc $i; b:; inc $i; jmp_lt $i, 9, a",
            2,
            "middle of a loop",
        ),
        ("jmp_lt $fragCoord.x, 1.0, on; push 1; on:; dfdx $d, $fragCoord.x", 4, "reach this derivative"),
        ("ld $i, 0; call f; jmp end; f:; inc $i; jmp_gt $i, 3, out; call f; out:; ret; end:", 7, "recursion"),
    ];
    for (source, line, cause) in cases {
        let program = program(&format!("ld $retval, 0.0, 1.0, 0.0, 1.0; {source}"));
        let mut renderer = Renderer::new(&program, &Options::default()).unwrap();
        let fallback = renderer.fallback().unwrap_or_else(|| panic!("{source} compiled"));
        assert!(fallback.line() == Some(line + 1) && fallback.message().contains(cause), "{fallback}");
        assert_eq!(renderer.engine(), Engine::Interpreter);
        let picture = Picture::drawn(&mut renderer, &Frame::new(3, 1));
        if !source.contains("call") {
            picture.assert_pixels(|_, _| [0.0, 1.0, 0.0, 1.0]);
        }
    }
}

#[test]
fn a_program_too_large_to_inline_still_runs() {
    let mut source = String::from(
        "ld $x, $fragCoord.x; jmp_gt $x, 0.0, skip; call f0; skip:; ld $retval, $x, 0.0, 0.0; halt",
    );
    for level in 0..40 {
        source += &format!("; f{level}:; call f{0}; call f{0}; ret", level + 1);
    }
    source += "; f40:; dim $x, 1; ld $wide, $x; dim $wide, 100000; ret";
    let mut renderer = Renderer::new(&program(&source), &Options::default()).unwrap();
    assert!(renderer.fallback().is_some_and(|cause| cause.message().contains("too large")));
    Picture::drawn(&mut renderer, &Frame::new(2, 1)).assert_pixels(|x, _| [x + 0.5, 0.0, 0.0, 1.0]);
}

#[test]
fn cancelling_reaches_into_a_compiled_loop() {
    let endless = program("ld $s, $fragCoord.x; top:; inc $s; jmpnz $s, top");
    for mut renderer in renderers(&endless, |options| options.max_steps = Some(u64::MAX)) {
        let progress = renderer.progress();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(30));
            progress.cancel();
        });
        assert_eq!(renderer.render(&Frame::new(2, 2), &mut [0; 16]).unwrap_err().message(), "cancelled");
    }
}

#[test]
fn every_back_end_lowers_a_textured_shader_on_any_machine() {
    let shader = program(
        ".ieee; .channel 0, keyboard, mipmap; ld $v, 0.0; dim $v, 40; texture $t, 0, $fragCoord; \
         toint $i, $t.x; ld $v[$i], $t.y; not $i; jmp_lt $v[$i], $t.z, on; discard; on:; sin $retval, $t",
    );
    let assembly =
        |backend, target| emit(&shader, &options_for(Engine::Jit(backend)), Emit::Asm, target).unwrap();
    assert!(assembly(Backend::Cranelift, Some("aarch64")).contains("fmla"));
    assert!(assembly(Backend::Cranelift, Some("x86_64")).contains("vfmadd"));
    assert!(assembly(Backend::Avx2, None).contains("vgatherdps ymm"));
    assert!(assembly(Backend::Avx512, None).contains("vscatterdps"));
}

#[test]
fn a_long_slice_at_a_run_time_index_compiles() {
    let source = ".ieee; ld $v, 2.0; dim $v, 60000; ld $v[3], 5.0; toint $i, $fragCoord.x; \
                  ld $w, $v[$i:30000]; ld $retval, $w[0:3]";
    Picture::of(source, 3, 1)
        .assert_pixels(|x, _| [2.0, if x == 2.0 { 5.0 } else { 2.0 }, if x == 1.0 { 5.0 } else { 2.0 }, 1.0]);
}

#[test]
fn a_loop_may_rotate_and_shift_long_vectors() {
    let numbers: Vec<_> = (1..=300).map(|number| format!("{number}.0")).collect();
    let source = format!(
        "ld $v, {}; add $v, $fragCoord.y; ld $w, $v; ld $i, 0.0; top:; ld $v, $v[1:299], $v[0]; \
         ld $w, $w[1:299], $i; inc $i; jmp_lt $i, $fragCoord.x, top; ld $retval, $v[0], $v[299], $w[0], $w[299]",
        numbers.join(", ")
    );
    Picture::of(&source, 5, 1).assert_pixels(|x, _| [x + 2.5, x + 1.5, x + 2.5, x]);
}

#[test]
fn a_long_vector_in_memory_is_filled_to_its_end() {
    let source = "ld $v, 7.0; dim $v, 1031; toint $i, $fragCoord.x; ld $v[$i], 1.0; \
                  ld $retval, $v[0], $v[1], $v[1024], $v[1030]";
    Picture::of(source, 2, 1).assert_pixels(|x, _| [1.0 + 6.0 * x, 7.0 - 6.0 * x, 7.0, 7.0]);
}

#[test]
fn work_on_long_vectors_takes_steps() {
    let endless = ["length $n, $v", "ld $w, $i; dim $w, 2000; ld $w[$i], $w[1]"];
    for round in endless {
        let source = format!(
            "ld $i, $fragCoord.x; ld $v, $i; dim $v, 2000; ld $k, 0; top:; {round}; inc $k; jmp_lt $k, 100, top; \
             ld $retval, 0.0, 0.0, 0.0"
        );
        // Compiled code drops the unused length, and with it the steps.
        let engines = if round.starts_with("length") { 1 } else { usize::MAX };
        for mut renderer in
            renderers(&program(&source), |it| it.max_steps = Some(2000)).into_iter().take(engines)
        {
            assert!(Picture::drawn(&mut renderer, &Frame::new(1, 1)).error.unwrap().is_out_of_steps());
        }
    }
}

#[test]
fn a_frame_whose_cautious_version_is_past_a_limit_is_interpreted() {
    // Hoisted, the last loop never ends. If nothing is hoisted, the branch changes too many numbers.
    let numbers = Vec::from_iter((1..=2100).map(|number| format!("{number}.0"))).join(", ");
    let source = &format!(
        ".ieee; ld $retval, 0.0, 1.0, 0.0; jmp_lt $fragCoord.x, 100.0, done; toint $i, $fragCoord.y; \
         ld $k, 0.0; ld $s, 0.0; again:; ld $v, {numbers}; ld $w, $v; jmp_lt $iTime, 1.0, on; \
         mul $v, $iTime; mul $w, $k; on:; add $s, $v[$i]; add $s, $w[$i]; inc $k; \
         jmp_lt $k, $fragCoord.y, again; ld $x, $iTime; top:; inc $x; jmp_gt $x, -1.0, top; \
         ld $retval, $s, $x, 0.0; done:"
    );
    let mut renderer = Renderer::new(&program(source), &Options::default()).unwrap();
    assert_eq!(renderer.fallback(), None);
    Picture::drawn(&mut renderer, &Frame::new(2, 1)).assert_pixels(|_, _| [0.0, 1.0, 0.0, 1.0]);
    assert!(renderer.fallback().is_some_and(|cause| cause.message().contains("too many numbers")));
}

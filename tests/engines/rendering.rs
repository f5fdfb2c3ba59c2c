//! The ways of asking for a picture all give the same one, and all end.

use std::{io, thread};

use tetra::{Backend, Console, Engine, Frame, Renderer, Runner};

use crate::picture::{BLACK, Picture, program, renderers};
use crate::{engines, options_for};

/// Differs in every pixel, needs its quad, and raises an error in column 6.
const BUSY: &str = "ld $p, $fragCoord;mul $p, 0.37, 0.21;sin $wave, $p;dfdy $slope, $wave.y
    ld $gap, $fragCoord.x;sub $gap, 6.5;div $slope, $gap;ld $retval, $wave, $slope;abs $retval, $retval";

/// Never ends in the pixels right of column 1.
const ENDLESS: &str = "ld $retval, 1, 1, 1;again:;inc $retval.x;jmp_gt $fragCoord.x, 2, again";

#[test]
fn strips_join_to_the_whole_frame() {
    let frame = Frame::new(19, 23);
    for mut renderer in renderers(&program(BUSY), |_| {}) {
        let whole = Picture::drawn(&mut renderer, &frame);
        for rows_per_strip in [1, 3, 8, 22] {
            renderer.begin(&frame).unwrap();
            let mut bytes = vec![0; whole.bytes.len()];
            for (top, strip) in (0..).step_by(rows_per_strip).zip(bytes.chunks_mut(4 * 19 * rows_per_strip)) {
                renderer.draw(top..top + strip.len() as u32 / (4 * 19), strip).unwrap();
            }
            assert!(bytes == whole.bytes, "{:?} in strips of {rows_per_strip}", renderer.engine());
            assert_eq!(renderer.pixel_error(), whole.error);
            assert_eq!((renderer.progress().pixels(), renderer.progress().total()), (19 * 23, 19 * 23));
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let with_threads = |count| renderers(&program(BUSY), |options| options.threads = Some(count));
    let mut all = Vec::from_iter([1, 2, 3, 16].into_iter().flat_map(with_threads));
    Picture::agreed(&mut all, &Frame::new(37, 70)).assert_error(7, "division by zero", "70 pixels");
}

#[test]
fn every_small_size_is_drawn_whole() {
    let mut renderers =
        renderers(&program("ld $retval, $fragCoord, 0.0"), |options| options.threads = Some(1));
    for (width, height) in (1..=17).flat_map(|width| (1..=9).map(move |height| (width, height))) {
        Picture::agreed(&mut renderers, &Frame::new(width, height))
            .assert_pixels(|x, y| [x + 0.5, y + 0.5, 0.0, 1.0]);
    }
}

#[test]
fn samples_average_over_the_pixel() {
    // Red covers the right half of column 1, and green the top quarter of row 0.
    let program = program("ld $lit, $fragCoord;gt $lit, 1.5, 0.75;ld $retval, $lit, 0.0");
    let mut renderers = renderers(&program, |options| options.samples = 16);
    let expected = |x: f32, y: f32| [x / 2.0, 0.25 + 0.75 * y, 0.0, 1.0];
    Picture::agreed(&mut renderers, &Frame::new(3, 2)).assert_pixels(expected);
}

#[test]
fn a_coarse_picture_has_one_pixel_for_each_block() {
    for mut renderer in renderers(&program("ld $retval, $fragCoord, 0.0;div $retval, 255"), |_| {}) {
        let mut rgba = [0; 4 * 3 * 2];
        renderer.begin(&Frame::new(9, 8)).unwrap();
        renderer.draw_coarse(4, &mut rgba).unwrap();
        let centres = [[2, 6], [6, 6], [10, 6], [2, 2], [6, 2], [10, 2]];
        assert_eq!(rgba, centres.map(|[x, y]| [x, y, 0, 255]).as_flattened());
    }
}

#[test]
fn rows_that_do_not_fit_are_refused() {
    for mut renderer in renderers(&program(BUSY), |_| {}) {
        assert!(renderer.draw(0..1, &mut [0; 8]).is_err(), "no frame has been begun");
        assert!(renderer.begin(&Frame::new(0, 2)).is_err());
        renderer.begin(&Frame::new(2, 2)).unwrap();
        assert!(renderer.draw(0..2, &mut [0; 8]).is_err());
        assert!(renderer.draw(2..3, &mut [0; 8]).is_err());
        assert!(renderer.draw(1..2, &mut [0; 8]).is_ok());
    }
}

#[test]
fn inspecting_a_pixel_shows_its_prints_and_its_drawn_colour() {
    for mut renderer in renderers(&program(&format!("{BUSY};print $gap")), |_| {}) {
        let (picture, mut printed) = (Picture::drawn(&mut renderer, &Frame::new(5, 3)), Vec::new());
        let inspection = renderer.inspect(4, 2, &mut Console::new(&mut io::empty(), &mut printed)).unwrap();
        assert_eq!(inspection.colour, picture.floats[16..20]);
        assert_eq!(printed, b"gap = -2.0f\n");
    }
}

fn first_error(renderer: &mut Renderer, frame: &Frame) -> String {
    let mut rgba = vec![0; (4 * frame.width * frame.height) as usize];
    let refusal = renderer.render(frame, &mut rgba).err();
    refusal.or(renderer.pixel_error()).expect("an error").message().to_owned()
}

#[test]
fn an_endless_shader_stops_by_default() {
    let per_frame = "again:;jmp_ge $iTime, 0, again;ld $retval, $fragCoord, 0.0";
    for source in [ENDLESS, per_frame, "again:;jmp again"] {
        // The emulator would take minutes over the default budget.
        let is_native = |it: &Renderer| match it.engine() {
            Engine::Jit(backend) => Backend::available().contains(&backend),
            Engine::Interpreter => true,
        };
        for mut renderer in renderers(&program(source), |_| {}).into_iter().filter(is_native) {
            let message = first_error(&mut renderer, &Frame::new(640, 360));
            assert!(message.starts_with("still running"), "{:?}: {message}", renderer.engine());
        }
    }
}

#[test]
fn a_budget_stops_only_the_pixels_that_exceed_it() {
    for mut renderer in renderers(&program(ENDLESS), |options| options.max_steps = Some(100)) {
        let picture = Picture::drawn(&mut renderer, &Frame::new(5, 3));
        picture.assert_pixels(|x, _| if x < 2.0 { [2.0, 1.0, 1.0, 1.0] } else { BLACK });
        picture.assert_error(4, "still running after 100 steps", "9 pixels");
    }
}

#[test]
fn a_budget_stops_an_endless_run() {
    for engine in engines() {
        let (mut options, mut printed) = (options_for(engine), Vec::new());
        options.max_steps = Some(1000);
        let runner = Runner::new(&program("print 1;again:;jmp again"), &options).unwrap();
        let error = runner.run(&mut Console::new(&mut io::empty(), &mut printed)).unwrap_err();
        assert_eq!((error.line(), error.message()), (Some(3), "still running after 1000 steps"));
        assert_eq!((printed.as_slice(), runner.fallback()), (&b"1\n"[..], None));
    }
}

#[test]
fn cancelling_ends_a_frame_and_resuming_allows_the_next() {
    // At time 0, a frame takes over 1e11 rounds.
    let source = "ld $retval, $fragCoord, 0.0;jmpnz $iTime, end
        again:;inc $retval.x;sin $retval.z, $retval.x;jmp_lt $retval.x, 250000, again;end:";
    for mut renderer in renderers(&program(source), |_| {}) {
        let (progress, mut rgba) = (renderer.progress(), vec![0; 4 * 16 * 65_535]);
        let result = thread::scope(|scope| {
            let rendering = scope.spawn(|| renderer.render(&Frame::new(16, 65_535), &mut rgba));
            while progress.total() == 0 && !rendering.is_finished() {
                thread::yield_now();
            }
            progress.cancel();
            rendering.join().unwrap()
        });
        assert_eq!(result.unwrap_err().message(), "cancelled");
        assert!(progress.pixels() < progress.total());

        let mut frame = Frame::new(3, 3);
        frame.time = 1.0;
        assert_eq!(first_error(&mut renderer, &frame), "cancelled");
        progress.resume();
        Picture::drawn(&mut renderer, &frame).assert_pixels(|x, y| [x + 0.5, y + 0.5, 0.0, 1.0]);
    }
}

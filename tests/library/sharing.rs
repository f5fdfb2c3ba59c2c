use std::thread;

use tetra::{ErrorKind, Frame, Options, Pixels, Pool, Renderer};

use crate::support::{COPY, SUM, bytes, floats, program, renderer};

#[test]
fn clones_have_their_own_buffers_and_pictures() {
    let mut original = renderer(SUM, None);
    original.set_picture("term", &Pixels::floats(&[1.0], [1, 1], 1)).unwrap();
    assert_eq!(floats(&mut original, [1, 1])[0], 1.0);
    thread::scope(|scope| {
        for number in 2..6u8 {
            let original = &original;
            scope.spawn(move || {
                let mut clone = original.try_clone().unwrap();
                assert_eq!(floats(&mut clone, [1, 1])[0], 1.0);
                for frame in 1..20u8 {
                    clone.set_picture("term", &Pixels::floats(&[number.into()], [1, 1], 1)).unwrap();
                    assert_eq!(floats(&mut clone, [1, 1])[0], f32::from(1 + frame * number));
                }
            });
        }
    });
    assert_eq!(floats(&mut original, [1, 1])[0], 2.0);
}

#[test]
fn a_clone_has_its_own_keyboard_and_progress() {
    let mut original = renderer(COPY, Some("keyboard"));
    let mut clone = original.try_clone().unwrap();
    let (mut frame, mut rgba) = (Frame::new(1, 1), [0; 4]);
    frame.keys[0][0] = true;
    clone.render(&frame, &mut rgba).unwrap();
    clone.progress().cancel();
    assert_eq!((rgba[0], bytes(&mut original, [1, 1])[0]), (255, 0));
}

#[test]
fn a_long_frame_does_not_hold_up_the_others_of_its_pool() {
    let mut options = Options::default();
    (options.pool, options.max_steps) = (Some(Pool::new(Some(1)).unwrap()), Some(1 << 60));
    let slow =
        "void mainImage(out vec4 c, vec2 at) { c = at.xyxy; for (int i = 0; i < 300000; i++) c = sin(c); }";
    let mut slow = Renderer::new(&program(slow, None), &options).unwrap();
    let progress = slow.progress();
    thread::scope(|scope| {
        let long = scope.spawn(move || slow.render(&Frame::new(1, 60_000), &mut vec![0; 4 * 60_000]));
        while progress.pixels() == 0 {
            thread::yield_now();
        }
        let white = "void mainImage(out vec4 c, vec2 at) { c = vec4(1); }";
        assert_eq!(
            bytes(&mut Renderer::new(&program(white, None), &options).unwrap(), [9, 99]),
            [255; 9 * 99 * 4]
        );
        progress.cancel();
        assert_eq!(long.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    });
}

#[test]
fn a_pool_has_the_limit_of_any_render() {
    assert_eq!(Pool::new(Some(3)).unwrap().threads(), 3);
    assert_eq!(Pool::new(Some(Options::MOST_THREADS + 1)).unwrap_err().kind(), ErrorKind::Usage);
}

use std::time::{Duration, Instant};
use std::{io, thread};

use tetra::{Console, ErrorKind, Frame, Renderer, Runner};

use crate::support::{ENDLESS, engines, program};

#[test]
fn an_endless_frame_ends_at_its_deadline_and_the_next_is_whole() {
    let once_a_frame =
        "void mainImage(out vec4 c, vec2 at) { c = vec4(0); while (iTime < 1.) c = fract(c + .1); }";
    for (mut options, source) in
        engines().into_iter().flat_map(|it| [(it.clone(), ENDLESS), (it, once_a_frame)])
    {
        options.max_steps = Some(1 << 60);
        let mut renderer = Renderer::new(&program(source, None), &options).unwrap();
        let (mut frame, mut rgba) = (Frame::new(8, 8), [7; 8 * 8 * 4]);
        for wait in [0, 20] {
            frame.deadline = Some(Instant::now() + Duration::from_millis(wait));
            assert_eq!(renderer.render(&frame, &mut rgba).unwrap_err().kind(), ErrorKind::Deadline);
        }
        (frame.time, frame.deadline) = (1.0, Some(Instant::now() + Duration::from_secs(3600)));
        renderer.render(&frame, &mut rgba).unwrap();
        assert!(!rgba.contains(&7) && renderer.pixel_error().is_none());

        renderer.progress().cancel();
        assert_eq!(renderer.render(&frame, &mut rgba).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn an_endless_run_can_be_cancelled() {
    for mut options in engines() {
        options.max_steps = Some(1 << 60);
        let runner = Runner::new(&program("again:\njmp again", None), &options).unwrap();
        let error = thread::scope(|scope| {
            let run = scope.spawn(|| runner.run(&mut Console::new(&mut io::empty(), &mut io::sink())));
            thread::sleep(Duration::from_millis(20));
            runner.progress().cancel();
            run.join().unwrap().unwrap_err()
        });
        assert_eq!((error.kind(), runner.fallback()), (ErrorKind::Cancelled, None));
    }
}

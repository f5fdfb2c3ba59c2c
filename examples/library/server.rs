//! Renders strangers' shaders on many threads: no file system, one pool, and a deadline for each frame.

use std::time::{Duration, Instant};
use std::{io, thread};

use tetra::{Error, ErrorKind, Frame, LoadOptions, Options, Pool, Program, Renderer, Resolver, Resource};

const PALETTE: &str = "vec4 palette(float t) { return vec4(t, 1. - t, 0, 1); }";

fn compile(source: &str, pool: &Pool) -> Result<Renderer, Error> {
    let mut loading = LoadOptions::default();
    loading.resolver = Some(Resolver::new(|name| match name {
        "palette.glsl" => Ok(Resource::Bytes(PALETTE.as_bytes().into())),
        _ => Err(io::ErrorKind::NotFound.into()),
    }));
    let mut options = Options::default();
    // The deadline is the limit here.
    (options.pool, options.max_steps) = (Some(pool.clone()), Some(1 << 60));
    Renderer::new(&Program::parse("upload.glsl", source, &loading)?, &options)
}

/// One request. Any number of them can use one compiled shader at once.
fn thumbnail(shader: &Renderer, time: f32, allowed: Duration) -> Result<Vec<u8>, Error> {
    let (mut frame, mut rgba) = (Frame::new(32, 32), vec![0; 32 * 32 * 4]);
    (frame.time, frame.deadline) = (time, Some(Instant::now() + allowed));
    let mut renderer = shader.try_clone()?;
    renderer.render(&frame, &mut rgba)?;
    renderer.pixel_error().map_or(Ok(rgba), Err)
}

fn main() -> Result<(), Error> {
    let pool = Pool::new(None)?;
    let shader = &compile(
        "#include \"palette.glsl\"\nvoid mainImage(out vec4 c, vec2 at) { c = palette(iTime); }",
        &pool,
    )?;
    let reds = thread::scope(|scope| {
        let requests =
            [0.0, 0.2, 1.0].map(|time| scope.spawn(move || thumbnail(shader, time, Duration::from_secs(60))));
        requests.map(|request| request.join().expect("it does not panic").map(|rgba| rgba[0]))
    });
    assert_eq!(reds, [Ok(0), Ok(51), Ok(255)]);

    let nosy = compile("#include \"Cargo.toml\"", &pool).err().expect("only the resolver's files exist");
    print!("{}", nosy.report());

    let endless = compile("void mainImage(out vec4 c, vec2 at) { while (at.x > 0.) c += 1.; }", &pool)?;
    let late = thumbnail(&endless, 0.0, Duration::from_millis(50)).expect_err("it never ends");
    print!("{}", late.report());
    assert_eq!(late.kind(), ErrorKind::Deadline);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}

//! Uniforms: their descriptions, and values that change from frame to frame.

use tetra::{Engine, Events, Frame, LoadOptions, Options, Program, Renderer, UniformKind};

use crate::support::{compiled, engines, frame, image, pixel_of, pixel_with, try_pixel};

fn shader(declarations: &str, body: &str) -> Program {
    compiled(&format!("{declarations}\n{}", image(body)))
}

fn setting(values: &[(&str, &[f64])]) -> Frame {
    let mut frame = frame(0);
    frame.uniforms = values.iter().map(|&(name, numbers)| (name.into(), numbers.into())).collect();
    frame
}

#[test]
fn each_has_its_type_and_default() {
    let declarations = "struct Lamp { bool on; }; uniform Lamp lamp = Lamp(true);
        uniform mat2 turn = mat2(2); uniform ivec2 cells[2]; uniform uint seed = 4000000001u; uniform float arg0;";
    let uniforms = shader(declarations, "").uniforms();
    let found = Vec::from_iter(uniforms.iter().map(|it| (&*it.name, &*it.type_name, it.kind, &*it.default)));
    let expected: [(_, _, _, &[f64]); 5] = [
        ("lamp_on", "bool", UniformKind::Bool, &[1.0]),
        ("turn", "mat2", UniformKind::Float, &[2.0, 0.0, 0.0, 2.0]),
        ("cells", "ivec2[2]", UniformKind::Int, &[0.0; 4]),
        ("seed", "uint", UniformKind::Uint, &[4_000_000_001.0]),
        ("arg0", "float", UniformKind::Float, &[0.0]),
    ];
    assert_eq!(found, expected);
}

#[test]
fn only_one_that_is_read_and_has_no_value_has_a_warning() {
    let declarations = "uniform float speed, spare, dead, given = 0.; float unused() { return dead; }";
    let uniforms = shader(declarations, "o.x = speed + given;").uniforms();
    let warnings = Vec::from_iter(uniforms.iter().flat_map(|it| &it.warning).map(ToString::to_string));
    assert_eq!(
        warnings,
        ["test.glsl:1:15: the uniform `speed` is read, but nothing supplies it, so it is zero"]
    );
}

#[test]
fn integers_keep_all_their_bits() {
    let body = "o = vec4(seed == 16777217, mask == 0xffc00001u, pair == ivec2(-2147483647, 3), on);";
    let program = shader("uniform int seed; uniform uint mask; uniform ivec2 pair; uniform bool on;", body);
    let settings = [("seed", "16777217"), ("mask", "0xffc00001"), ("pair", "-2147483647,3"), ("on", "true")];
    assert_eq!(pixel_with(&program, &settings), [1.0; 4]);
    // As a float, `mask` is a NaN, whose bits must survive.
    let values: [(_, &[f64]); 4] = [
        ("seed", &[16_777_217.0]),
        ("mask", &[4_290_772_993.0]),
        ("pair", &[-2_147_483_647.0, 3.0]),
        ("on", &[5.0]),
    ];
    assert_eq!(pixel_of(&program, &setting(&values)), [1.0; 4]);
}

#[test]
fn a_name_that_tetra_reserves_can_be_set() {
    let program = shader("uniform float arg0, retval;", "o.xy = vec2(arg0, retval);");
    assert_eq!(pixel_with(&program, &[("arg0", "2"), ("retval", "3")]), [2.0, 3.0, 0.0, 0.0]);
    assert_eq!(pixel_of(&program, &setting(&[("arg0", &[4.0])])), [4.0, 0.0, 0.0, 0.0]);
}

#[test]
fn a_frame_wins_over_a_setting_and_keeps_the_buffers() {
    let source = "#iChannel0 \"self\"\nuniform int steps = 1; uniform float gain = 7.;\n".to_owned()
        + &image(
            "o = texelFetch(iChannel0, ivec2(0), 0); for (int i = 0; i < steps; i++) o.x++; o.y = gain;",
        );
    for (mut options, is_live) in engines().flat_map(|options| [(options.clone(), false), (options, true)]) {
        (options.globals, options.live_uniforms) = (vec![("steps".into(), "2".into())], is_live);
        let mut renderer = Renderer::new(&compiled(&source), &options).unwrap();
        let colours =
            [setting(&[]), setting(&[("steps", &[10.0])]), setting(&[("gain", &[0.5])])].map(|frame| {
                let mut row = [0.0; 16];
                renderer.begin(&frame).and_then(|()| renderer.draw_float(1..2, &mut row)).unwrap();
                [row[0], row[1]]
            });
        assert_eq!(colours, [[2.0, 7.0], [12.0, 7.0], [14.0, 0.5]]);
        assert_eq!(renderer.engine(), options.engine);
    }
}

#[test]
fn a_tetra_uniform_changes_as_it_would_be_set() {
    let source = ".uniform $n, 2\n.uniform $v, 1i, 2i\nld $a, 7\ndiv $a, $n\nld $retval, $a, $n, $iTime";
    let program = Program::parse("test.tetra", source, &LoadOptions::default()).unwrap();
    assert_eq!(Vec::from_iter(program.uniforms().iter().map(|it| &*it.type_name)), ["float", "ivec2"]);
    for value in [4.0, 2.5] {
        let set = pixel_with(&program, &[("n", &value.to_string())]);
        assert_eq!((pixel_of(&program, &setting(&[("n", &[value])])), set[1]), (set, value as f32));
    }
}

#[test]
fn a_value_that_does_not_fit_is_refused() {
    let program = shader("uniform int seed; uniform uvec2 pair; uniform float table[5000];", "");
    let mut options = Options::default();
    options.engine = Engine::Interpreter;
    let cases: [(_, &[f64], _); 6] = [
        ("sead", &[1.0], "cannot set `sead`: the program has no such uniform"),
        ("seed", &[], "cannot set `seed`: it takes 1 number, not 0"),
        ("seed", &[2_147_483_648.0], "cannot set `seed`: 2147483648 does not fit in an int"),
        ("seed", &[f64::NAN], "cannot set `seed`: NaN does not fit in an int"),
        ("pair", &[0.0, -1.0], "cannot set `pair`: -1 does not fit in a uint"),
        ("table", &[0.0; 5000], "cannot set `table`: only a uniform of up to 4096 32-bit numbers can change"),
    ];
    for (name, numbers, message) in cases {
        assert_eq!(
            try_pixel(&program, &options, &setting(&[(name, numbers)])).unwrap_err().message(),
            message
        );
    }
}

fn events(list: &str) -> Result<Events, tetra::Error> {
    Events::parse("events.json", format!(r#"{{"version": 1, "events": [{list}]}}"#))
}

#[test]
fn events_set_them_in_steps_and_ramps() {
    let events = events(
        r#"{"time": 4, "type": "uniform", "name": "at", "value": [3, 0], "ramp": true},
           {"time": 1, "type": "uniform", "name": "at", "value": [9, 9]},
           {"time": 2, "type": "uniform", "name": "at", "value": [1, 2]},
           {"time": 3, "type": "uniform", "name": "on", "value": true}"#,
    )
    .unwrap();
    let program = shader("uniform vec2 at = vec2(5); uniform bool on;", "o.xyz = vec3(at, on);");
    assert_eq!(events.check(&program), Ok(()));
    for (time, expected) in
        [(9.0, [3.0, 0.0, 1.0]), (0.0, [5.0, 5.0, 0.0]), (1.9, [9.0, 9.0, 0.0]), (3.0, [2.0, 1.0, 1.0])]
    {
        let mut frame = frame(0);
        frame.time = time;
        events.apply(&mut frame);
        assert_eq!(pixel_of(&program, &frame)[..3], expected, "at {time}");
    }
    let error = events.check(&shader("uniform vec3 at;", "")).unwrap_err();
    assert_eq!(error.message(), "cannot set `at`: it takes 3 numbers, not 2");
}

#[test]
fn a_bad_event_is_refused() {
    for (fields, cause) in [
        (r#""name": "a""#, "a uniform event needs `name` and `value`"),
        (r#""name": "a", "value": "red""#, "a value is a number, `true`, `false`, or a list of those"),
    ] {
        let error = events(&format!("\n{{\"time\": 0, \"type\": \"uniform\", {fields}}}")).unwrap_err();
        assert!(error.line() == Some(2) && error.message().ends_with(cause), "{error}");
    }
}

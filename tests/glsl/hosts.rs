//! Shaders written for other programs: how each host is known, and what it supplies.

use tetra::{Error, Frame, Host, LoadOptions, Options, Program, Renderer};

use crate::support::{
    GREEN, RED, compiled, compiled_with, folder, frame, image, load, parse, picture, pixel, pixel_of,
    pixel_with, try_pixel, warnings, with,
};

fn host_of(program: &Program) -> &'static str {
    program.host().map_or("none", Host::name)
}

/// The shader is taken to be for `host`, and has this colour, from its Tetra text too.
#[track_caller]
fn assert_draws(host: &str, source: &str, colour: [f32; 4]) {
    let program = compiled(source);
    assert_eq!((host_of(&program), pixel_of(&program, &frame(0))), (host, colour));
    let text = Program::parse("test.tetra", program.to_string(), &LoadOptions::default()).unwrap();
    assert_eq!(pixel_of(&text, &frame(0)), colour);
}

#[track_caller]
fn assert_refused(loaded: Result<Program, Error>, line: u32, cause: &str) {
    let error = loaded.unwrap_err();
    assert!(error.line() == Some(line) && error.message().contains(cause), "{error}");
}

#[test]
fn a_main_that_calls_main_image_comes_first() {
    let shader = format!("float level; {}", image("o += level;"));
    let main = |call| format!("{shader} void draw() {{ {call}; }} void main() {{ level = 2.; draw(); }}");
    assert_draws("none", &main("mainImage(gl_FragColor, gl_FragCoord.xy)"), [2.0; 4]);
    assert_draws("none", &main("gl_FragColor = vec4(3)"), [0.0; 4]);
}

#[test]
fn the_user_can_say_which_host_it_is() {
    let source = "uniform float time; void main() { gl_FragColor = vec4(time); }";
    let plain = compiled_with(source, &with(|options| options.host = "plain".parse().ok()));
    assert_eq!((host_of(&plain), pixel_of(&plain, &frame(0))), ("none", [0.0; 4]));
    assert!(Host::all().all(|host| host.name().to_uppercase().parse() == Ok(host)));
    assert_eq!("sandbx".parse::<Host>().unwrap_err().notes(), ["did you mean `sandbox`?"]);
    let error =
        Program::parse("a.tetra", "halt", &with(|options| options.host = "isf".parse().ok())).unwrap_err();
    assert_eq!(error.message(), "only a GLSL file can be for the host `isf`");
}

#[test]
fn a_setting_or_an_initialiser_wins_over_the_host() {
    let source = "uniform float time; uniform vec2 resolution = vec2(7); float later = time + 1.;
        void main() { gl_FragColor = vec4(time, later, resolution); }";
    assert_draws("sandbox", source, [0.5, 1.5, 7.0, 7.0]);
    let (program, mut frame) = (compiled(source), frame(0));
    assert_eq!(pixel_with(&program, &[("time", "3")]), [3.0, 4.0, 7.0, 7.0]);
    frame.uniforms.insert("time".into(), vec![5.0]);
    assert_eq!(pixel_of(&program, &frame), [5.0, 6.0, 7.0, 7.0]);
    assert_eq!(Vec::from_iter(program.uniforms().iter().map(|it| &it.name)), ["resolution"]);
}

#[test]
fn sandbox_has_a_centred_surface_and_a_last_frame_of_bytes() {
    let surface = "varying vec2 surfacePosition; uniform vec2 mouse, surfaceSize;
        void main() { gl_FragColor = vec4(surfacePosition, mouse.x, surfaceSize.x); }";
    assert_draws("sandbox", &surface.replace("void", "void\n#define A\n"), [-0.75, -0.25, 0.5, 2.0]);
    assert_draws("sandbox", surface, [-0.75, -0.25, 0.5, 2.0]);
    assert!(!compiled(&format!("uniform sampler2D backbuffer; {surface}")).has_buffers());
    let program = compiled(
        "uniform sampler2D backbuffer;
        void main() { gl_FragColor = texture2D(backbuffer, vec2(0)) + vec4(.2, .001, .6, -1); }",
    );
    assert!(program.has_buffers());
    assert_eq!(pixel_of(&program, &frame(2)).map(|level| (level * 255.0).round()), [153.0, 0.0, 255.0, 0.0]);
}

#[test]
fn twigl_has_three_short_modes() {
    for source in [
        "uniform vec2 r; uniform float t; void main() { gl_FragColor = vec4(r, t, 1); }",
        "void main() { o = vec4(r, t, 1); }",
        "o = vec4(r, t, 2. * FC.x);",
        "o0 = vec4(r, t, hsv(0., 1., 1.).r); o1 = o0; // a comment at the end",
        "o += vec4(vec2(4, 2) * rotate2D(0.), t, 1. + snoise3D(vec3(0)) * 0.);",
    ] {
        assert_draws("twigl", source, [4.0, 2.0, 0.5, 1.0]);
    }
    assert_eq!(pixel_of(&compiled("o = texture(b, FC.xy / r) + 2.;"), &frame(2)), [6.0; 4]);
}

#[test]
fn glsl_viewer_runs_a_pass_for_each_macro() {
    let program = compiled(
        "uniform sampler2D u_buffer0; // 0.5
        uniform sampler2D u_doubleBuffer0; // 3x5
        uniform vec2 u_resolution, u_doubleBuffer0Resolution;
        void main() {
        #if defined(BUFFER_0)
            gl_FragColor = u_resolution.xyxy;
        #elif defined(DOUBLE_BUFFER_0)
            gl_FragColor = texelFetch(u_doubleBuffer0, ivec2(0), 0) + 1.;
        #else
            gl_FragColor = vec4(texelFetch(u_buffer0, ivec2(0), 0).xy, texelFetch(u_doubleBuffer0, ivec2(0), 0).x,
                u_doubleBuffer0Resolution.y);
        #endif
        }",
    );
    assert_eq!((pixel_of(&program, &frame(3)), warnings(&program)), ([2.0, 1.0, 4.0, 5.0], vec![]));
}

#[test]
fn a_files_own_macro_asks_for_no_pass() {
    let source = "#define BUFFER_0 2.\nuniform float u_time; uniform sampler2D u_buffer0;
        void main() { gl_FragColor = vec4(BUFFER_0 + texture2D(u_buffer0, vec2(0)).x); }";
    assert_draws("glslviewer", source, [2.0; 4]);
}

#[test]
fn glsl_viewer_has_a_camera_but_no_scene() {
    let source = "uniform vec3 u_camera, u_mouse; uniform float u_time;
        #ifdef POSTPROCESSING
        #endif
        void main() { gl_FragColor = vec4(min(length(u_camera), 1.), u_mouse.yz, u_time); }";
    let (program, mut frame) = (compiled(source), frame(0));
    frame.mouse = [5.0, 6.0, 7.0, 8.0];
    assert_eq!((host_of(&program), pixel_of(&program, &frame)), ("glslviewer", [1.0, 6.0, 0.0, 0.5]));
    assert_eq!(pixel_with(&program, &[("u_time", "2")])[3], 2.0);
    let warning = "the code for `POSTPROCESSING` is not run: it needs a scene, which is not supported";
    assert_eq!(warnings(&program), [warning]);
}

#[test]
fn vs_code_has_uniforms_with_ranges() {
    let lines = "#iUniform float gain = 0.5 in { -1.0, 2.0 } step 0.25\n#iUniform color3 tint = color3(1, 0, 2)\n\
        #iUniform vec2 at in { 3, 4 }\n";
    let source = format!("{lines}{}", image("o = vec4(gain, tint.xz, at.y);"));
    assert_draws("vscode", &source, [0.5, 1.0, 2.0, 3.0]);
    let [gain, tint, at] = compiled(&source).uniforms().try_into().unwrap();
    assert_eq!((gain.range, gain.step, tint.is_colour), (Some([vec![-1.0], vec![2.0]]), Some(0.25), true));
    assert_eq!(at.range, Some([vec![3.0; 2], vec![4.0; 2]]));
}

#[test]
fn vs_code_wires_pictures_passes_and_keys() {
    let main = "#iChannel0 \"file://media/two.png\"\n#iChannel0::WrapMode \"Clamp\"\n#iChannel7 'file://count.glsl'\n\
        #iChannel2 \"file://media/sky_{}.png\"\n#iChannel2::Type \"CubeMap\"\n#iKeyboard\n"
        .to_owned()
        + &image(
            "o = vec4(texture(iChannel0, vec2(1.25)).g, texelFetch(iChannel7, ivec2(0), 0).x + iChannelResolution[7].x,
                isKeyDown(Key_A), texture(iChannel2, vec3(0, 0, -1)).g);",
        );
    let count = format!("#iChannel0 \"self\"\n{}", image("o = texelFetch(iChannel0, ivec2(0), 0) + 1.;"));
    let files = folder(&[("main.glsl", &main), ("count.glsl", &count), ("media/empty", "")]);
    picture(&files, "media/two.png", 2, &[RED, GREEN]);
    for face in ["px", "nx", "py", "ny", "pz", "nz"] {
        picture(&files, &format!("media/sky_{face}.png"), 1, &[if face == "nz" { GREEN } else { RED }]);
    }
    let (program, mut frame) = (load(files.path().join("main.glsl")).unwrap(), frame(2));
    frame.keys[0][65] = true;
    assert_eq!((pixel_of(&program, &frame), warnings(&program)), ([1.0, 7.0, 1.0, 1.0], vec![]));
}

#[test]
fn vs_code_knows_when_a_key_is_released() {
    let program = compiled(&format!("#iKeyboard\n{}", image("o.x = float(isKeyReleased(Key_Space));")));
    let mut renderer = Renderer::new(&program, &Options::default()).unwrap();
    let released = [false, true, false, false].map(|is_held| {
        let (mut frame, mut rgba) = (Frame::new(1, 1), [0; 4]);
        frame.keys[0][32] = is_held;
        renderer.render(&frame, &mut rgba).unwrap();
        rgba[0]
    });
    assert_eq!(released, [0, 0, 255, 0]);
}

#[test]
fn vs_code_requires_modules() {
    let main = format!("#pragma glslify: twice = require('sums/double')\n{}", image("o += twice(2.);"));
    let module = "float doubled(float x) { return 2. * x; }\n#pragma glslify: export(doubled)";
    let files = folder(&[("demos/main.glsl", &main), ("node_modules/sums/double.glsl", module)]);
    assert_eq!(pixel(&load(files.path().join("demos/main.glsl")).unwrap()), [4.0; 4]);
    assert_refused(parse(&main), 1, "cannot find the module `sums/double`");
}

#[test]
fn vs_code_reads_tables_of_floats() {
    let files = folder(&[(
        "main.glsl",
        &format!("#iChannel0 'table.dds'\n{}", image("o = texelFetch(iChannel0, ivec2(0), 0);")),
    )]);
    let draw = |format: u32, floats: &[f32]| {
        let mut words = [0; 37];
        [words[0], words[21]] = [*b"DDS ", *b"DX10"].map(u32::from_le_bytes);
        [words[3], words[4], words[32], words[33]] = [2, 1, format, 3];
        let bytes = words.into_iter().chain(floats.iter().map(|it| it.to_bits())).flat_map(u32::to_le_bytes);
        std::fs::write(files.path().join("table.dds"), Vec::from_iter(bytes)).unwrap();
        try_pixel(&load(files.path().join("main.glsl")).unwrap(), &Options::default(), &frame(0))
    };
    assert_eq!(draw(16, &[-2.5, 7.0, 1.0, 1.0]), Ok([-2.5, 7.0, 0.0, 1.0]));
    assert!(draw(16, &[0.0; 3]).unwrap_err().message().ends_with("it is cut short"));
    assert!(draw(71, &[0.0; 4]).unwrap_err().message().contains("32-bit floats"));
}

#[test]
fn shady_uses_files_and_maps_inputs() {
    let main = "#pragma use \"lib.glsl\"\n#pragma use \"lib.glsl\"\n#pragma map small=buffer:small.glsl;3x7\n"
        .to_owned()
        + &image(
            "o = vec4(texelFetch(photo, ivec2(0), 0).r, photoSize.y, texelFetch(small, ivec2(0), 0).xy);",
        );
    let library = "#pragma map photo=image:photo.png\nfloat once;";
    let files = folder(&[
        ("main.glsl", &main),
        ("lib.glsl", library),
        ("small.glsl", &image("o.xyz = iResolution;")),
    ]);
    picture(&files, "photo.png", 1, &[RED, GREEN]);
    let program = load(files.path().join("main.glsl")).unwrap();
    assert_eq!((host_of(&program), pixel(&program)), ("shady", [1.0, 2.0, 3.0, 7.0]));
    let unused = compiled(&format!("#pragma map depth=kinect:on\n{}", image("")));
    assert!(warnings(&unused)[0].starts_with("the loader `kinect` is not supported"));
}

#[test]
fn a_bad_directive_is_refused_on_its_line() {
    for (line, cause) in [
        ("#iChannel0 wood.png", "`iChannel0` needs a value in quotes"),
        ("#iChannel10 \"self\"", "the channels are iChannel0 to iChannel9"),
        ("#iChannel0 \"file:///wood.png\"", "a texture's path must be relative to this file"),
        ("#iChannel0 \"file://C:/pass.glsl\"", "a pass's path must be relative to this file"),
        ("#iChannel0 \"file://absent.glsl\"", "cannot read `absent.glsl`"),
        ("#iChannel0 \"file://sky_{}.png\"", "cannot find a cube map's faces"),
        ("#iUniform float", "`#iUniform` takes"),
        ("#iUniform float a = 1. in { 0 }", "`#iUniform` takes"),
        ("#iUniform float a = 1. step", "`#iUniform` takes"),
        ("#iUniform flaot a = 1.", "unknown type `flaot`"),
        ("#iVertex \"file://a.glsl\"", "`#iVertex` is not supported"),
        ("#pragma map a", "`#pragma map` takes"),
        ("#pragma map a=buffer:a.glsl", "a buffer is `FILE;WIDTHxHEIGHT`"),
        ("#pragma map a=image:/a.png", "must be relative"),
        ("#pragma use \"/a.glsl\"", "must be relative"),
    ] {
        assert_refused(parse(&format!("\n{line}\n{}", image("o = texture(iChannel0, p);"))), 2, cause);
    }
    assert_refused(parse(&"#iChannel0 \"self\"\n".repeat(300)), 257, "the limit of 256");
    let passes = String::from_iter((0..17).map(|n| format!("#pragma map b{n}=buffer:{n}.glsl;1x1\n")));
    assert_refused(parse(&passes), 17, "more buffers than the limit of 16");
}

#[test]
fn a_transition_goes_from_one_picture_to_another() {
    let files = folder(&[]);
    let source = "uniform float a, b; // = 0.5\nuniform ivec2 cells /* = ivec2(2, 3) */;
        vec4 transition(vec2 uv) {
            return vec4(mix(getFromColor(uv), getToColor(uv), progress).rg, a + b + uv.x, ratio * float(cells.y));
        }";
    let options = with(|options| {
        options.channels[0] = Some(picture(&files, "red.png", 1, &[RED]));
        options.textures = vec![("to".into(), picture(&files, "green.png", 1, &[GREEN]))];
    });
    let (program, mut frame) = (compiled_with(source, &options), frame(0));
    frame.progress = Some(0.75);
    assert_eq!((host_of(&program), pixel_of(&program, &frame)), ("gl-transitions", [0.25, 0.75, 1.125, 6.0]));
    assert_eq!(pixel_with(&program, &[("progress", "1")])[..2], [0.0, 1.0]);
    assert!(program.uniforms().iter().all(|uniform| uniform.warning.is_none()));
    let odd = compiled("uniform float a; // = a lot\nvec4 transition(vec2 uv) { return vec4(a); }");
    assert_eq!(warnings(&odd), ["the default of `a` is ignored: `a lot` is no `float`"]);
}

#[test]
fn bonzomatic_has_spectra_of_the_music() {
    let shader = |colour| {
        format!(
            "#version 410 core\nuniform float fGlobalTime; uniform vec2 v2Resolution;
            uniform sampler1D texFFT, texFFTSmoothed, texFFTIntegrated; uniform sampler2D texPreviousFrame;
            layout(location = 0) out vec4 colour; void main() {{ colour = {colour}; }}"
        )
    };
    assert_draws("bonzomatic", &shader("vec4(v2Resolution, fGlobalTime, 1)"), [4.0, 2.0, 0.5, 1.0]);
    let levels = shader(
        "vec4(texture(texFFT, .004).x, texture(texFFTSmoothed, .004).x, texture(texFFTIntegrated, .004).x, 1)",
    );
    assert_eq!(pixel(&compiled(&levels)), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(
        warnings(&compiled(&levels))[0],
        "`texFFT` is an audio input with no file, so it reads as silence"
    );
    let music = with(|options| options.textures = vec![("texFFT".into(), "stock:music-1".into())]);
    let [now, smoothed, integrated, _] = pixel_of(&compiled_with(&levels, &music), &frame(4));
    assert!(0.0 < smoothed && smoothed < now && 2.0 * now < integrated, "{now} {smoothed} {integrated}");
}

#[test]
fn ghostty_has_a_cursor_that_the_user_places() {
    let source = image("o = vec4(iCurrentCursor.xy, iTimeCursorChange, iCurrentCursorColor.a);");
    assert_draws("ghostty", &source, [0.0, 0.0, 0.0, 1.0]);
    let program = compiled(&source);
    assert_eq!(pixel_with(&program, &[("iCurrentCursor", "1,2,3,4")]), [1.0, 2.0, 0.0, 1.0]);
    assert!(program.uniforms()[0].warning.is_some());
    assert_draws("ghostty", &image("o = vec4(iForegroundColor + iPalette[255], iFocus);"), [1.0; 4]);
}

fn isf(header: &str, body: &str) -> String {
    format!("/*{{ \"ISFVSN\": \"2\",\n{header} }}*/\nvoid main() {{ {body} }}")
}

#[test]
fn isf_inputs_have_types_defaults_and_ranges() {
    let inputs = r#""INPUTS": [
        {"NAME": "gain", "TYPE": "float", "MIN": 1, "MAX": 4}, {"NAME": "tint", "TYPE": "color", "DEFAULT": [0, 1, 0]},
        {"NAME": "mode", "TYPE": "long", "VALUES": [3, 9, 5]}, {"NAME": "on", "TYPE": "bool", "DEFAULT": true}]"#;
    let source = isf(
        inputs,
        "gl_FragColor = vec4(gain, tint.a + TIME, on ? mode : 0, isf_FragNormCoord.x * RENDERSIZE.x);",
    );
    assert_draws("isf", &source, [2.5, 1.5, 3.0, 0.5]);
    let [gain, tint, mode, on] = compiled(&source).uniforms().try_into().unwrap();
    assert_eq!([gain.range, mode.range], [Some([vec![1.0], vec![4.0]]), Some([vec![3.0], vec![9.0]])]);
    assert_eq!((tint.is_colour, &*on.type_name), (true, "bool"));
}

#[test]
fn an_isf_filter_takes_the_input_in_every_pass() {
    let header = r#""INPUTS": [{"NAME": "mask", "TYPE": "image"}, {"NAME": "inputImage", "TYPE": "image"},
            {"NAME": "scale", "TYPE": "float", "DEFAULT": 2}],
        "IMPORTED": {"logo": {"PATH": "green.png"}},
        "PASSES": [{"TARGET": "wide", "WIDTH": "$WIDTH * $scale", "FLOAT": true}, {}]"#;
    let body = "gl_FragColor = PASSINDEX == 0 ? 3. * IMG_THIS_PIXEL(inputImage)
        : vec4(IMG_THIS_PIXEL(wide).r, IMG_NORM_PIXEL(logo, vec2(0)).g, IMG_SIZE(wide));";
    let files = folder(&[("filter.fs", &isf(header, body))]);
    picture(&files, "green.png", 1, &[GREEN]);
    let options = with(|options| options.input = Some(picture(&files, "red.png", 1, &[RED]).into()));
    let (program, mut frame) = (Program::load(files.path().join("filter.fs"), &options).unwrap(), frame(0));
    assert_eq!(
        (pixel(&program), warnings(&program), program.has_buffers()),
        ([3.0, 1.0, 8.0, 2.0], vec![], false)
    );
    frame.uniforms.insert("scale".into(), vec![0.5]);
    assert_eq!(pixel_of(&program, &frame)[2], 2.0);
    frame.uniforms.insert("scale".into(), vec![1e6]);
    let error = try_pixel(&program, &Options::default(), &frame).unwrap_err();
    assert!(error.message().ends_with("it comes to 4000000, and the limit is 65535"), "{error}");
}

#[test]
fn an_isf_target_can_persist() {
    let header = r#""INPUTS": [], "PASSES": [{"TARGET": "sum", "PERSISTENT": true, "FLOAT": true}]"#;
    let program = compiled(&isf(header, "gl_FragColor = IMG_THIS_PIXEL(sum) + float(FRAMEINDEX);"));
    assert_eq!((pixel_of(&program, &frame(3)), program.has_buffers()), ([6.0; 4], true));
}

#[test]
fn an_isf_vertex_shader_is_run_at_the_corners() {
    let vertex = "varying vec2 squares[2]; out float level; const float same = 2.; float helper() { return same; }
        void main() { isf_vertShaderInit(); squares[1] = isf_FragNormCoord * isf_FragNormCoord; level = helper() * gain; }";
    let fragment = isf(r#""INPUTS": [{"NAME": "gain", "TYPE": "float", "DEFAULT": 3}]"#, "gl_FragColor = vec4(squares[1], level, helper());")
        .replace("void main", "varying vec2 squares[2]; in float level; const float same = 5.; float helper() { return same; } void main");
    let moved = "void main() {\n gl_Position.x *= 2.; }";
    let files = folder(&[
        ("a.fs", &fragment),
        ("a.vs", vertex),
        ("b.fs", &isf(r#""INPUTS": []"#, "gl_FragColor++;")),
        ("b.vs", moved),
    ]);
    assert_eq!(pixel(&load(files.path().join("a.fs")).unwrap()), [0.125, 0.25, 6.0, 5.0]);
    assert_refused(load(files.path().join("b.fs")), 2, "`gl_Position` is not supported");
}

#[test]
fn a_bad_isf_header_is_refused_on_its_line() {
    for (header, cause) in [
        (r#""INPUTS": [,]"#, "cannot read the ISF header: expected value"),
        (r#""INPUTS": [{"NAME": "a", "TYPE": "text"}]"#, "unknown variant `text`"),
        (r#""INPUTS": [{"NAME": "a; }", "TYPE": "float"}]"#, "is not a name that GLSL allows"),
        (r#""INPUTS": [{"NAME": "a", "TYPE": "float", "DEFAULT": 1e99}]"#, "expected a number"),
        (r#""INPUTS": [{"NAME": "a", "TYPE": "point2D", "DEFAULT": [1, 2, 3]}]"#, "has 3 numbers, not 2"),
        (r#""PASSES": [{"WIDTH": "$depth"}]"#, "there is no `$depth`"),
        (r#""IMPORTED": {"a": {"PATH": "/a.png"}}"#, "must be relative"),
        (&format!(r#""PASSES": [{}{{}}]"#, "{}, ".repeat(16)), "more passes than the limit of 16"),
        (
            &format!(r#""INPUTS": [{}]"#, [r#"{"NAME": "a", "TYPE": "bool"}"#; 257].join(",")),
            "the limit of 256",
        ),
    ] {
        assert_refused(parse(&isf(header, "gl_FragColor++;")), 2, cause);
    }
}

//! Samplers with names: their channels, their kinds, and what is refused.

use tetra::{LoadOptions, Program};

use crate::support::{
    GREEN, RED, compiled, compiled_with, folder, image, parse, picture, pixel, warnings, with,
};

#[test]
fn sixteen_can_be_fed_by_name_and_chosen_as_the_shader_runs() {
    let files = folder(&[]);
    let options = with(|options| {
        let feed = |n: u8| (format!("layers[{n}]"), picture(&files, &format!("{n}.png"), 1, &[[n, 0, 0, 0]]));
        options.textures = (0..16).map(feed).collect();
    });
    let body = "for (int i = int(p.x); i < 16; i++) o.x += round(255. * texture(layers[i], p).x);
        o.y = round(255. * texture(layers[11], p).x);";
    let program = compiled_with(&format!("uniform sampler2D layers[16]; {}", image(body)), &options);
    assert_eq!((pixel(&program), warnings(&program)), ([120.0, 11.0, 0.0, 0.0], vec![]));
    let text =
        Program::parse("a.tetra", program.to_string(), &with(|it| it.media = Some(files.path().into())));
    assert_eq!(pixel(&text.unwrap()), pixel(&program));
}

#[test]
fn only_those_that_are_used_count() {
    let shader = |used: usize| {
        let names = Vec::from_iter((0..40).map(|n| format!("s{n}")));
        let reads = String::from_iter(
            names[..4].iter().chain(&names[44 - used..]).map(|it| format!("o += texture({it}, p);")),
        );
        parse(&format!("uniform sampler2D {}; {}", names.join(", "), image(&reads)))
    };
    assert_eq!(shader(16).unwrap().warnings().len(), 16);
    assert_eq!(shader(17).unwrap_err().message(), "`s39` has no channel: a pass can use at most 16 samplers");
}

#[test]
fn a_numbered_sampler_keeps_its_channel_from_the_others() {
    let files = folder(&[]);
    let source = "uniform sampler2D extra; uniform sampler2D u_tex0;
        void main() { gl_FragColor = vec4(texture2D(extra, vec2(.5)).rg, texture2D(u_tex0, vec2(.5)).rg); }";
    let mut options = with(|options| options.channels[0] = Some(picture(&files, "red.png", 1, &[RED])));
    let program = compiled_with(source, &options);
    assert_eq!(pixel(&program), [0.0, 0.0, 1.0, 0.0]);
    assert_eq!(warnings(&program), ["`extra` is read but not wired, so it is black"]);
    assert_eq!(program.warnings()[0].notes(), ["feed it with --texture extra=FILE, or --channel1 FILE"]);
    options.channels[1] = Some(picture(&files, "green.png", 1, &[GREEN]));
    assert_eq!(pixel(&compiled_with(source, &options)), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn a_texture_that_feeds_nothing_is_reported() {
    let source = format!("uniform sampler2D noise; {}", image(""));
    let feeding = |name: &str| with(|options| options.textures = vec![(name.into(), "a.png".into())]);
    let error = Program::parse("test.glsl", &source, &feeding("nois")).unwrap_err();
    assert_eq!(error.message(), "cannot feed `nois`: the shader has no such sampler that takes a file");
    assert_eq!(error.notes(), ["did you mean `noise`?"]);
    let program = compiled_with(&source, &feeding("noise"));
    assert_eq!(warnings(&program), ["`--texture noise` has no effect: the shader never uses that sampler"]);
    assert!(Program::parse("test.tetra", "halt", &feeding("noise")).is_err());
}

#[test]
fn a_line_is_the_first_row_of_a_picture() {
    let files = folder(&[]);
    let ramp = picture(&files, "ramp.png", 2, &[[9; 4], [9; 4], RED, GREEN]) + ",linear";
    let body = "o = vec4(texture(ramp, .25).r, texture(ramp, .5).g, texelFetch(ramp, 1, 0).g, textureSize(ramp, 0));";
    let options = with(|options| options.textures = vec![("ramp".into(), ramp)]);
    let colour = pixel(&compiled_with(&format!("uniform sampler1D ramp; {}", image(body)), &options));
    assert!(
        colour.iter().zip([1.0, 0.5, 1.0, 2.0]).all(|(found, wanted)| (found - wanted).abs() < 0.003),
        "{colour:?}"
    );
}

#[test]
fn a_cube_that_nothing_feeds_is_blank() {
    let source = format!("uniform samplerCube sky; {}", image("o.xyz = 1. + texture(sky, p.xyx).xyz;"));
    let program = compiled(&source);
    assert_eq!(pixel(&program), [1.0, 1.0, 1.0, 0.0]);
    assert_eq!(warnings(&program), ["`sky` is read but not wired, so it is black"]);
    let error =
        Program::parse("test.glsl", source, &with(|it| it.channels[0] = Some("a.png".into()))).unwrap_err();
    assert_eq!(error.message(), "`sky` is a `samplerCube`, but its channel is wired as a `sampler2D`");
}

#[test]
fn an_offset_is_in_texels_of_the_level_that_is_read() {
    let files = folder(&[]);
    let stripes = picture(&files, "stripes.png", 4, &[RED, RED, GREEN, GREEN].repeat(4));
    let source = "vec4 beside(sampler2D s) { return textureLodOffset(s, vec2(.25), 1., ivec2(1, 0)); }
        uniform sampler2D a, b, c, d, stripes;";
    let options = with(|options| options.textures = vec![("stripes".into(), stripes)]);
    let program = compiled_with(&format!("{source} {}", image("o = beside(stripes);")), &options);
    assert_eq!(pixel(&program), [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn what_is_not_supported_is_refused_only_where_it_is_reached() {
    let declarations =
        "layout(r32ui) uniform coherent uimage2D[3] board, spare; uniform sampler2DShadow shade;
        in vec3 normal;
        void store() { if (true) { imageStore(board[0], ivec2(0), uvec4(1)); } }
        void shadow() { texture(shade, vec3(0)); }
        void light() { normal; }
        void indirect() { store(); }";
    let shader = |body| parse(&format!("{declarations}\n{}", image(body)));
    assert_eq!(pixel(&shader("o++;").unwrap()), [1.0; 4]);
    for (body, line, message) in [
        ("indirect();", 3, "`board` is an image, and image loads and stores are not supported"),
        (
            "shadow();",
            4,
            "`shade` is not supported: a channel is a `sampler1D`, `sampler2D`, `samplerCube` or `sampler3D`",
        ),
        ("light();", 5, "`normal` would come from a vertex shader and a mesh, and there are none"),
    ] {
        let error = shader(body).unwrap_err();
        assert_eq!((error.line(), error.message()), (Some(line), message));
    }
}

#[test]
fn a_tetra_buffer_can_have_its_own_size() {
    let load = |size: &str| {
        let source = format!(
            ".pass buffer_p\n.uniform $rows, 3\n.size {size}\nld $retval, $iResolution, 0.0\n\
             .pass image\n.channel 9, buffer_p\ntexel $retval, 9, $fragCoord, 0"
        );
        Program::parse("test.tetra", source, &LoadOptions::default())
    };
    let program = load("\"$WIDTH * 2\", \"$rows\"").unwrap();
    assert_eq!(pixel(&program), [8.0, 3.0, 0.0, 1.0]);
    assert!(program.to_string().contains(".size \"$WIDTH * 2\", \"$rows\"\n"));
    assert_eq!(pixel(&load("5, 6").unwrap())[..2], [5.0, 6.0]);
    let error = load("1, \"$cols\"").unwrap_err();
    assert_eq!(error.to_string(), "test.tetra:3:10: cannot read this size: there is no `$cols`");
}

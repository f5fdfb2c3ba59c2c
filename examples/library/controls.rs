//! Lists what a shader declares, as a program would to build its controls.

use tetra::{Error, LoadOptions, Program};

const TINT: &str = r#"/*{ "INPUTS": [
    { "NAME": "inputImage", "TYPE": "image" },
    { "NAME": "strength", "TYPE": "float", "DEFAULT": 0.5, "MIN": 0, "MAX": 2 },
    { "NAME": "tint", "TYPE": "color", "DEFAULT": [1, 0.5, 0, 1] }
] }*/
void main() { gl_FragColor = mix(IMG_THIS_PIXEL(inputImage), tint, strength); }"#;

fn main() -> Result<(), Error> {
    let program = Program::parse("tint.fs", TINT, &LoadOptions::default())?;
    let mut lines = Vec::new();
    for pass in program.passes() {
        for channel in pass.channels {
            let input = channel.input.unwrap_or("nothing yet".into());
            lines.push(format!("{}: {} reads {input}", pass.name, channel.name));
        }
    }
    for uniform in program.uniforms() {
        let control = match &uniform.range {
            _ if uniform.is_colour => "a colour".into(),
            Some([least, most]) => format!("a slider from {least:?} to {most:?}"),
            None => "a field".into(),
        };
        lines.push(format!("{} {} = {:?}: {control}", uniform.type_name, uniform.name, uniform.default));
    }
    println!("{}", lines.join("\n"));
    let expected = [
        "Image: inputImage reads nothing yet",
        "float strength = [0.5]: a slider from [0.0] to [2.0]",
        "vec4 tint = [1.0, 0.5, 0.0, 1.0]: a colour",
    ];
    assert_eq!(lines, expected);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}

use tetra::{Engine, Error, Frame, Program, Renderer};

use crate::support::{brief, documented, example, jit, options, parse};

const WIDTH: u32 = 5;
const HEIGHT: u32 = 3;

/// Lines separated by ` | `.
fn program(code: &str) -> Result<Program, Error> {
    parse("test.sasm", code.replace(" | ", "\n"))
}

/// The pixels at time 2.5, top row first, and the first error. The JIT must agree.
#[track_caller]
fn render(program: &Program) -> (Vec<f32>, Option<String>) {
    let [interpreted, compiled] = [Engine::Interpreter, jit()].map(|engine| {
        let mut renderer = Renderer::new(program, &options(engine)).unwrap();
        let (mut frame, mut pixels) = (Frame::new(WIDTH, HEIGHT), vec![0.0; (WIDTH * HEIGHT * 4) as usize]);
        frame.time = 2.5;
        renderer.begin(&frame).unwrap();
        renderer.draw_float(0..HEIGHT, &mut pixels).unwrap();
        (pixels, renderer.pixel_error().as_ref().map(brief))
    });
    assert_eq!(interpreted, compiled);
    compiled
}

/// Checks the top left pixel, of the text and of its words.
#[track_caller]
fn check(code: &str, colour: [f32; 4]) {
    let program = program(code).unwrap();
    assert!(program.is_shader());
    for program in [Program::from_words("words", &program.to_words().unwrap()).unwrap(), program] {
        let (pixels, error) = render(&program);
        assert_eq!((&pixels[..4], error), (&colour[..], None), "{code}");
    }
}

#[test]
fn scalar_instructions_compute() {
    let cases = [
        ("add(s0, s1, c)", 12.0),
        ("multiply(s0, s1, c)", 32.0),
        ("negate(s0, c)", -4.0),
        ("reciprocal(s1, c)", 0.125),
        ("reciprocal(z, c)", f32::INFINITY),
        ("move(s1, c)", 8.0),
        ("load(c, 16777215)", 16777215.0),
        ("  ADD ( S0,s1 , s0 ) ; # twice | move(s0, c)", 12.0),
    ];
    for (code, red) in cases {
        check(&format!("load(s0, 4) | load(s1, 8) | {code}"), [red, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn free_registers_start_at_zero_and_hold_four_numbers() {
    check("", [0.0; 4]);
    let registers = ["s0", "s1", "s2", "s3", "s4", "s5", "v0", "v1", "v2", "v3", "v4"];
    for (register, other) in registers.iter().zip(registers.iter().cycle().skip(1)) {
        check(&format!("load({other}, 1) | sign({register}, c)"), [0.0; 4]);
        let code = format!("setComponent({register}, t, t) | negate(t, {register}) | sign({register}, c)");
        check(&code, [-1.0, 0.0, 1.0, 0.0]);
    }
}

#[test]
fn inputs_describe_the_pixel() {
    let both = |register| {
        format!(
            "load(s1, 1) | move({register}, c) | getComponent({register}, s0, s1) | setComponent(c, s0, s1)"
        )
    };
    check(&both("pc"), [0.5, 2.5, 0.0, 0.0]);
    check(&both("s"), [5.0, 3.0, 0.0, 0.0]);
    check(&both("t"), [2.5, 0.0, 0.0, 0.0]);
    check(&both("z"), [0.0; 4]);
}

#[test]
fn memory_takes_a_number_or_a_register() {
    check("readMemory(c, 63)", [0.0; 4]);
    check("writeMemory(s, 2) | readMemory(c, t)", [5.0, 0.0, 0.0, 0.0]);
    check("writeMemory(s, t) | readMemory(c, 2.9)", [5.0, 0.0, 0.0, 0.0]);
    let (pixels, _) = render(&program("writeMemory(t, pc) | readMemory(c, 3)").unwrap());
    assert_eq!(Vec::from_iter(pixels.into_iter().step_by(4).take(5)), [0.0, 0.0, 0.0, 2.5, 0.0]);
}

#[test]
fn an_index_out_of_range_is_a_pixel_error() {
    let error = |code| render(&program(code).unwrap()).1.unwrap();
    assert_eq!(error("getComponent(s, c, pc)"), "1:1: a component's number must be from 0 to 3");
    assert_eq!(error("negate(pc, s0) | writeMemory(z, s0)"), "2:1: a memory address must be from 0 to 63");
    let not_a_number = "reciprocal(z, s0) | multiply(s0, z, s0) | readMemory(c, s0)";
    assert_eq!(error(not_a_number), "3:1: a memory address must be from 0 to 63");
}

#[test]
fn words_follow_the_published_layout() {
    let cases = [
        ("add(s0, s1, c)", 0x012f_0000),
        ("multiply(pc, t, v4)", 0x1cdb_0000),
        ("negate(s, s5)", 0x2e60_0000),
        ("reciprocal(z, v0)", 0x3070_0000),
        ("move(s2, s3)", 0x4340_0000),
        ("getComponent(v1, s4, s0)", 0x5851_0000),
        ("setComponent(v2, s0, z)", 0x6910_0000),
        ("load(v3, 11259375)", 0x7aab_cdef),
        ("readMemory(s0, 63)", 0x8100_003f),
        ("writeMemory(s0, s1)", 0x9120_0000),
        ("sign(v0, v1)", 0xa780_0000_u32),
    ];
    for (text, word) in cases {
        let (from_text, from_word) = (program(text).unwrap(), program(&format!("{word:#010x}")).unwrap());
        assert_eq!(from_text.to_words().unwrap(), [word], "{text}");
        assert_eq!(from_word.to_string(), from_text.to_string());
    }
    assert_eq!(
        Program::from_words("w", &[0x7100_0000, 0xb000_0000]).unwrap_err().to_string(),
        "w:2:1: unknown opcode 11"
    );
    assert!(parse("other.tetra", "nop").unwrap().to_words().is_err());
}

#[test]
fn mistakes_name_their_place_and_cause() {
    let cases = [
        ("subtract(s0, s1, s2)", "1:1: unknown instruction `subtract`"),
        ("add s0 s1 s2", "1:1: expected an instruction, such as `add(s0, s1, s2)`"),
        ("add(s0, s1", "1:1: the instruction has no closing `)`"),
        ("add(s0, s1)", "1:1: `add` takes 3 operands, not 2"),
        ("move(z, s0) move(z, s1)", "1:13: unexpected `move(z, s1)`; a line holds one instruction"),
        ("move(s6, s0)", "1:6: unknown register `s6`"),
        ("move(s0, z)", "1:10: the register `z` is read-only"),
        ("setComponent(pc, z, z)", "1:14: the register `pc` is read-only"),
        ("load(t, 1)", "1:6: the register `t` is read-only"),
        ("readMemory(s, 1)", "1:12: the register `s` is read-only"),
        ("move(c, s0)", "1:6: the register `c` is write-only"),
        ("move(1, s0)", "1:6: expected a register, found 1; `load` puts a number in one"),
        ("load(s0, s1)", "1:10: expected an integer, found `s1`; `move` copies a register"),
        ("load(s0, -1)", "1:10: `-1` is not an integer from 0 to 16777215"),
        ("load(s0, 0.5)", "1:10: `0.5` is not an integer from 0 to 16777215"),
        ("load(s0, 16777216)", "1:10: `16777216` is not an integer from 0 to 16777215"),
        ("readMemory(s0, 64)", "1:16: there is no memory cell 64; they are 0 to 63"),
        ("0x70000001", "1:1: the register `z` is read-only"),
        ("0x41200001", "1:1: `move` does not use the bits 0x00000001, which must be 0"),
        ("0x141200000", "1:1: `0x141200000` is not a 32-bit word"),
    ];
    for (code, expected) in cases {
        assert_eq!(brief(&program(code).unwrap_err()), expected);
    }
}

#[test]
fn the_examples_render() {
    let (pixels, error) = render(&documented("shader-assembly.md", "sasm"));
    assert_eq!((pixels[0], pixels[8], error), (0.1, 0.5, None));
    let (pixels, error) = render(&example("rings.sasm"));
    let (centre, wave) = (&pixels[28..32], 2.5f32.cos().powi(2));
    assert!(error.is_none() && (centre[1] - wave).abs() < 0.01 && centre[3] == 1.0, "{centre:?}");
}

//! Every command but `render`.

use crate::support::Folder;

const SUM: &str = "ld $a, 2\nadd $a, 3\nprint $a\n";

/// Frames pile up in its loop, which the JIT leaves to the interpreter.
const PILE: &str =
    "ld $i, 0\nagain:\npush_frame\ninc $i\nld $more, $i\nlt $more, $n\njmpnz $more, again\nprint $i\n";

const DOUBLE: &str = "read_float $x\nmul $x, 2\nprint $x\n";

#[test]
fn run_prints_results_and_nothing_else() {
    let folder = Folder::new().with("sum.tetra", SUM);
    for (arguments, printed) in [("", "a = 5\n"), ("--line-numbers", "3: a = 5\n")] {
        let run = folder.ok(&format!("run sum.tetra {arguments}"));
        assert_eq!((run.text(), &*run.messages), (printed, ""));
    }
    assert_eq!(folder.ok_reading("run - --lang tetra", SUM).text(), "a = 5\n");
    folder.ok_reading("run -", "").says("<stdin> has no instructions");
    let traced = folder.ok("run sum.tetra --trace");
    assert_eq!(traced.says("add $a, 3").text(), "a = 5\n");
}

#[test]
fn stats_name_the_engine_that_ran() {
    let folder = Folder::new().with("sum.tetra", SUM);
    for (arguments, engine, backend, frames) in [
        ("run sum.tetra", "interpreter", None, 1),
        ("run sum.tetra --jit", "jit", Some("cranelift"), 1),
        ("render ramp.tetra --size 8x8 --frames 2..4 -o ##.png --no-jit", "interpreter", None, 3),
        (
            "render ramp.tetra --size 8x8 --frames 2..4 -o ##.png --jit --backend cranelift",
            "jit",
            Some("cranelift"),
            3,
        ),
    ] {
        assert_eq!(folder.ok(&format!("{arguments} --stats s.json")).messages, "");
        let stats = folder.json("s.json");
        assert_eq!((stats["engine"].as_str(), stats["backend"].as_str()), (Some(engine), backend));
        assert!(stats["fallback"].is_null() && stats["compile_s"].as_f64() > Some(0.0));
        assert_eq!(stats["frame_s"].as_array().unwrap().len(), frames);
    }
}

#[test]
fn a_fallback_is_always_reported() {
    let shader = format!("ld $retval, 0.0, 0.0, 0.0\n{}", PILE.replace("$n", "$fragCoord.x"));
    let folder =
        Folder::new().with("pile.tetra", &format!("read_float $n\n{PILE}")).with("shader.tetra", &shader);
    let run = folder.ok_reading("run pile.tetra --jit", "3");
    assert_eq!(
        run.says("warning: falling back to the interpreter: frames pile up").says("pile.tetra:").text(),
        "i = 3\n"
    );

    folder.ok("render shader.tetra --size 4x4 -o a.png --quiet --stats s.json").says("falling back");
    let stats = folder.json("s.json");
    assert_eq!(stats["engine"], "interpreter");
    assert!(stats["fallback"].as_str().unwrap().starts_with("shader.tetra:"));
    assert!(folder.ok("compare shader.tetra --size 4x4").text().contains("identical, but interpreted"));
}

#[test]
fn an_error_shows_its_place_and_keeps_earlier_output() {
    let folder = Folder::new().with("bad.tetra", "print 1\nld $a, 1\ndiv $a, 0\n");
    for engine in ["", "--jit"] {
        let run = folder.fails(&format!("run bad.tetra {engine}"), 1);
        assert_eq!(run.says("bad.tetra:3:").says("div $a, 0").text(), "1\n");
    }
    folder.fails("run missing.tetra", 1).says("missing.tetra");
    folder.fails("run ramp.tetra", 1).says("--pixel X,Y");
}

#[test]
fn several_programs_run_in_turn_and_fail_alone() {
    let slow = "ld $i, 1000\nagain:\ndec $i\njmpnz $i, again\nprint 1\n";
    let folder = Folder::new().with("slow.tetra", slow).with("bad.tetra", "print $nothing\n");
    let folder = folder.with("quick.trix", ":main\npush 2\npeek\n");
    assert_eq!(folder.fails("run slow.tetra bad.tetra quick.trix", 1).says("bad.tetra:1:").text(), "2\n1\n");
}

#[test]
fn a_pixel_shows_its_prints_and_sees_every_option() {
    let shader = "print $fragCoord\nprint $iTime\nprint $iMouse\nprint $iDate\nld $retval, $tint\n";
    let folder = Folder::new().with("probe.tetra", shader);
    let run = folder.ok(
        "run probe.tetra --pixel 3,1 --time -1 --fps 4 --frames 10 --mouse 5,6,-7,-8 --date 2025-06-21T00:01 \
         --set tint=2.0,0.5,0.25",
    );
    let expected = "fragCoord = [3.5f,1.5f]\niTime = 1.5f\niMouse = [5.0f,6.0f,-7.0f,-8.0f]\n\
                    iDate = [2025.0f,5.0f,21.0f,61.5f]\ncolour = [2.0, 0.5, 0.25, 1.0]\n";
    assert_eq!(run.text(), expected);

    let run = folder.ok("run counter.tetra --pixel 0,0 --size 2x2 --frames 50 --variables");
    assert!(run.text().contains("count = [0.2f,") && run.text().ends_with("colour = [0.2, 0.0, 0.0, 1.0]\n"));
    folder.fails("run ramp.tetra --pixel 640,0", 2).says("outside the 640x360 picture");
}

#[test]
fn compare_tries_every_back_end() {
    let folder = Folder::new().with("double.tetra", DOUBLE).with("endless.tetra", "a:\nprint 1\njmp a\n");
    for shader in ["ramp.tetra", "counter.tetra"] {
        let table = folder.ok(&format!("compare {shader} --size 37x5 --frames 1..2"));
        for backend in tetra::Backend::available() {
            let row = table.text().lines().find(|row| row.starts_with(&backend.to_string())).unwrap();
            assert!(row.ends_with("  identical"), "{row}");
        }
    }
    assert!(folder.ok_reading("compare double.tetra", "21").text().ends_with("  identical\n"));
    let endless = folder.fails("compare endless.tetra --max-steps 100", 1);
    assert!(endless.says("--max-steps").text().ends_with("  identical\n"));
}

#[test]
fn compare_says_how_many_blocks_it_checked() {
    let folder = Folder::new().with("double.tetra", DOUBLE);
    let run = folder.ok("compare ramp.tetra --size 37x20 --blocks 3 --seed 9 --samples 4");
    let summary = "checked 3 of 15 blocks of 8x8 pixels (20.0%) against the interpreter, with seed 9\n";
    assert!(run.text().ends_with(&format!("  identical\n{summary}")), "{}", run.text());
    // The buffer is drawn in three frames, and the image in two.
    assert!(
        folder.ok("compare counter.tetra --size 32x8 --frames 1..2 --blocks 1").text().contains("5 of 20")
    );
    assert!(folder.ok("compare ramp.tetra --size 9x1 --blocks 1000").text().contains("2 of 2 blocks"));
    folder.fails("compare double.tetra --blocks 1", 2).says("--blocks is for shaders");
    folder.fails("compare ramp.tetra --blocks 0", 2).says("--blocks");
    folder.fails("compare ramp.tetra --seed 1", 2).says("--blocks");
}

#[test]
fn compile_writes_tetra_that_runs_the_same() {
    let folder = Folder::new().with("sum.tetra", &format!("{SUM}halt\nprint 1\nprint 2\n"));
    let optimised = folder.ok("compile sum.tetra -O -o short.tetra");
    let after = folder.read("short.tetra").iter().filter(|&&byte| byte == b'\n').count();
    assert!(after < 6);
    optimised.says(&format!("instructions: 6 before, {after} after"));
    assert_eq!(folder.ok("run short.tetra").text(), "a = 5\n");
}

#[test]
fn compile_writes_shader_assembly_words_and_reads_them_back() {
    let folder = Folder::new().with("red.asm", "load(s0, 1)\nmove(s0, c)\n");
    folder.ok("compile red.asm --emit words -o words.sasm");
    assert_eq!(folder.read("words.sasm"), b"0x71000001\n0x41f00000\n");
    assert_eq!(folder.ok("compile words.sasm").text(), folder.ok("compile red.asm").text());
    folder.fails("compile ramp.tetra --emit words", 1).says("only Shader Assembly");
}

#[test]
fn compile_lowers_for_other_machines() {
    let folder = Folder::new();
    assert!(folder.ok("compile ramp.tetra --emit clif").text().contains("f32x4"));
    assert!(folder.ok("compile ramp.tetra --emit asm --target aarch64").text().contains(".4s"));
    folder.fails("compile ramp.tetra --target aarch64", 2).says("--emit");
    assert!(folder.ok("compile ramp.tetra --emit ir --after lift").text().contains("pixel 0"));
    assert!(folder.ok("compile ramp.tetra --emit ir --after lower").text().contains("kernel lanes"));
    folder.fails("compile ramp.tetra --emit ir --after lunch", 1).says("simplify, ");
    folder.fails("compile ramp.tetra --after lift", 2).says("--emit ir");
    folder.ok("compile ramp.tetra --timings").says("machine code");
}

#[test]
fn explain_marks_each_line() {
    let explanation = Folder::new().ok("explain ramp.tetra");
    let mark = |code: &str| explanation.text().lines().find(|line| line.contains(code)).unwrap().to_owned();
    assert!(mark("div $blue").contains("frame") && mark("div $uv").contains("pixel"));
}

#[test]
fn glsl_takes_macros_and_textures() {
    let shader = "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, p / iResolution.xy) * GAIN; }";
    let folder = Folder::new().with("copy.glsl", shader);
    folder.ok("render ramp.tetra --size 8x4 -o ramp.png");
    folder.ok("render copy.glsl --size 8x4 -o copy.png -D GAIN=1.0 --channel1 ramp.png,nearest");
    assert_eq!(folder.read("copy.png"), folder.read("ramp.png"));
}

#[test]
fn completions_name_the_options() {
    assert!(Folder::new().ok("completions bash").text().contains("--line-numbers"));
}

//! A render reports each fallback to the interpreter once, whenever it shows.

use crate::support::{Finished, Folder};

/// The JIT cannot give `$v` one shape.
const EARLY: &str = "\
ld $v, 1.0, 2.0
jmp_lt $fragCoord.x, 1.0, short
ld $v, $v, $v
short:
ld $retval, $v.x, 0.0, 0.0
";

/// It compiles, but from `$iTime` 1 on a loop that no pixel reaches is endless. That calls for code that hoists
/// nothing, in which the branch changes too many numbers.
fn late() -> String {
    let numbers = Vec::from_iter((1..=2100).map(|number| format!("{number}.0"))).join(", ");
    format!(
        ".ieee; ld $retval, 0.0, 1.0, 0.0; jmp_lt $fragCoord.x, 1000.0, done; toint $i, $fragCoord.y
         ld $k, 0.0; ld $s, 0.0; again:; ld $v, {numbers}; ld $w, $v
         jmp_lt $iTime, 1.0, on; mul $v, $iTime; mul $w, $k; on:; add $s, $v[$i]; add $s, $w[$i]; inc $k
         jmp_lt $k, $fragCoord.y, again; ld $x, $iTime; top:; mul $x, 2.0; jmp_gt $x, 0.5, top
         ld $retval, $s, $x, 0.0; done:\n"
    )
    .replace("; ", "\n")
}

fn count_fallbacks(run: &Finished) -> usize {
    run.messages.matches("falling back to the interpreter").count()
}

#[test]
fn one_that_shows_in_a_later_frame_is_reported_and_in_the_statistics() {
    let folder = Folder::new().with("late.tetra", &late());
    let render = "render late.tetra --size 2x2 --fps 1 --max-steps 10000 --stats s.json -o ##.png --frames";
    assert_eq!(count_fallbacks(&folder.ok(&format!("{render} 0"))), 0);
    assert_eq!(folder.json("s.json")["engine"], "jit");

    assert_eq!(count_fallbacks(&folder.ok(&format!("{render} 0..3"))), 1);
    let stats = folder.json("s.json");
    assert_eq!(stats["engine"], "interpreter");
    assert!(stats["fallback"].as_str().unwrap().contains("too many numbers"));
    assert_eq!(folder.picture("03.png").as_bytes(), [0, 255, 0].repeat(4));
}

#[test]
fn that_of_each_pass_is_reported_once_for_all_frames_and_inputs() {
    let folder = Folder::new().with("both.tetra", &format!(".pass buffer_a\n{EARLY}.pass image\n{}", late()));
    folder.ok("render ramp.tetra --size 2x2 --frames 0..1 -o ##.png");
    let options = "--fps 1 --frames 0..2 --max-steps 10000";
    let run = folder.ok(&format!("render both.tetra --input 00.png 01.png {options} -o {{input}}.apng"));
    run.says("depends on the path taken").says("too many numbers");
    assert_eq!(count_fallbacks(&run), 2);
}

#[test]
fn that_of_a_sound_pass_is_reported_too() {
    // The second block of samples starts just before six seconds.
    for (pass, time) in [(EARLY.into(), 0), (late(), 6)] {
        let source = format!(".pass sound\n{pass}.pass image\nld $retval, 0.0, 0.0, 0.0\n");
        let folder = Folder::new().with("tune.tetra", &source);
        let options = "--duration 0.1 --max-steps 10000 --stats s.json";
        let run = folder.ok(&format!("render tune.tetra --time {time} {options} -o a.wav"));
        assert_eq!((count_fallbacks(&run), &folder.json("s.json")["engine"]), (1, &"interpreter".into()));
    }
}

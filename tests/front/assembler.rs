use crate::support::{brief, documented, parse, run};

fn printed(text: &str) -> String {
    parse("test.tetra", text).unwrap().to_string()
}

/// Text in the printer's own form, with every kind of operand and directive.
const CANONICAL: &str = r#".pass buffer_b
.ieee
.channel 0, buffer_b, linear, clamp, noflip
.channel 3, "a #1, \"b\".png", nearest, repeat, vflip, srgb
.uniform $speed, 1.0, 2
    ld $retval, 0.1, -0.0, 1e-45, 3.4028235e38
loop:
    jmp loop

.pass cube_a
.channel 1, cubemap "sky.jpg", mipmap, clamp, noflip
.channel 2, volume "noise.bin", linear, repeat, noflip

.pass image
.channel 0, cube_a, linear, clamp, noflip
.channel 1, keyboard, nearest, clamp, noflip
add:
inf:
    ld $größe, inf, -inf, nan, -0, 16777216
    ld $v[2], -2147483648i, 4294967295u, 9223372036854775807l
    ld $v[$i:3], $v[1:2], $v[$i], $v.wzx
    print "tab\t, # \\ \u{1b}"
    jmpz $a, 1, inf
    call add
    ret
loop:
"#;

#[test]
fn a_program_prints_as_it_was_written() {
    assert_eq!(printed(CANONICAL), CANONICAL);
}

#[test]
fn every_documented_instruction_assembles_and_prints() {
    let usages =
        include_str!("../../docs/instructions.md").lines().filter_map(|line| line.strip_prefix("| `"));
    let mut count = 0;
    for usage in usages.map(|row| row.split('`').next().unwrap().replace(['[', ']', '…', '$', ','], "")) {
        let (mnemonic, operands) = usage.split_once(' ').unwrap_or((&usage, ""));
        let operands = operands
            .split_whitespace()
            .map(|word| if word == "label" { word.into() } else { format!("${word}") });
        let text = format!("label:\n    {mnemonic} {}", Vec::from_iter(operands).join(", "));
        assert_eq!(printed(&text).trim_end(), text.trim_end());
        count += 1;
    }
    assert!(count > 100);
}

#[test]
fn other_spellings_mean_the_same() {
    let loose =
        "\t.IEEE\n.Channel 0 \"a.png\" CLAMP\ntop: LD $a 1.50 +2,,0x10u#note\nBit_And $v[ 1 : 1 ] $v.rgb\n";
    let tidy = ".ieee\n.channel 0, \"a.png\", mipmap, clamp, vflip\ntop:\n    ld $a, 1.5, 2, 16u\n    bitand $v[1], $v.xyz\n";
    assert_eq!(printed(loose), tidy);
}

#[test]
fn the_documented_example_runs() {
    assert_eq!(run(&documented("language.md", "tetra"), ""), "l = 5.0f\n");
}

#[test]
fn mistakes_name_their_place_and_cause() {
    let cases = [
        ("nop\n  frobnicate $a", "2:3: unknown instruction `frobnicate`"),
        ("jmp nowhere", "1:1: unknown label `nowhere`"),
        ("a:\na:", "2:1: the label `a` is defined twice"),
        ("add $a", "1:1: `add` takes a variable, then one or more values"),
        ("jmpz $a", "1:1: `jmpz` takes 1 or 2 values, then a label"),
        ("halt 1", "1:1: `halt` takes no operands"),
        ("decl $a[1]", "1:1: `decl` takes only variables"),
        ("ld 1, 2", "1:4: `1` is not a variable"),
        ("ld $é, b", "1:8: `b` is not a number; a variable is written `$b`"),
        ("ld $a, 1.2.3", "1:8: `1.2.3` is not a number"),
        ("ld $a, 1e39", "1:8: `1e39` does not fit in a float"),
        ("ld $a, -1u", "1:8: `-1u` does not fit in a uint"),
        ("ld $a, $v.xg", "1:8: `.xg` is not a swizzle"),
        ("ld $a, $v.xxxxx", "1:8: `.xxxxx` is not a swizzle"),
        ("ld $a, $v[-1]", "1:8: `-1` is not an index"),
        ("ld $a, $v[1:0]", "1:8: `0` is not a number of elements"),
        ("ld $a, $v[1", "1:8: the index has no closing `]`"),
        ("ld $a, $v[1].x", "1:8: unexpected `.x` after the index"),
        ("print \"open", "1:7: the string has no closing `\"`"),
        ("a-b:", "1:1: `a-b` is not a label"),
        (".iee", "1:1: unknown directive `.iee`"),
        (".uniform $a", "1:1: `.uniform` takes a variable, then its value"),
        (".uniform $a, 1, 2i", "1:14: a vector's elements must be all floats"),
        (".uniform $a, 1\n.uniform $a, 2", "2:10: the uniform `$a` is defined twice"),
        (".channel 16, blank", "1:10: there is no channel `16`"),
        (".channel 0, wood.png", "1:13: `wood.png` is not an input"),
        (".channel 0, cubemap", "1:13: `cubemap` is not an input"),
        (".channel 0, blank, smooth", "1:20: unknown channel option `smooth`"),
        (".channel 0, blank\n.channel 0, audio", "2:10: channel 0 is set twice"),
        (".pass noise", "1:7: unknown pass `noise`"),
        (".pass buffer_a", "1:7: no `.pass image` follows this pass"),
        (".pass image\n.pass buffer_a", "2:7: the `image` pass must come last"),
        (".pass cube_a\n.pass cube_a", "2:7: the pass `cube_a` is defined twice"),
        ("nop\n.pass image", "2:7: the lines before the first `.pass` belong to no pass"),
        (".pass cube_a\nhere:\n.pass image\njmp here", "4:1: unknown label `here`"),
    ];
    for (text, start) in cases {
        let found = brief(&parse("test.tetra", text).unwrap_err());
        assert!(found.starts_with(start), "{text:?} gave {found}");
    }
}

#[test]
fn near_names_are_suggested() {
    let cases = [
        ("normalise $a, $b", "normalize"),
        ("Loop:\njmp loop", "Loop"),
        (".unifrom $a, 1", ".uniform"),
        (".pass bufer_a", "buffer_a"),
        (".channel 0, keybord", "keyboard"),
        (".channel 0, blank, neerest", "nearest"),
    ];
    for (text, name) in cases {
        assert_eq!(parse("test.tetra", text).unwrap_err().notes(), [format!("did you mean `{name}`?")]);
    }
}

//! Files as people save them, and the options of loading.

use tetra::{Language, LoadOptions, Program};

use crate::support::parse;

const SAMPLES: [(Language, &str, &str); 6] = [
    (Language::Tetra, "tetra", "# café (1)\nld $a, 1\nprint \"é; {\"\n"),
    (Language::ShaderAssembly, "sasm", "# café {\nload(s0, 1)\nmove(s0, c)\n"),
    (Language::GlVm, "gbc", "; café\n#main: PUSH @0\nRET\n@0: S(\"é\")\n"),
    (Language::Trix, "trix", "; café (1)\n:main\n  push 1\n  peek\n"),
    (
        Language::Glsl,
        "glsl",
        "// café\n#define RED vec4(1, 0, 0, 1)\nvoid mainImage(out vec4 c, vec2 p) {\n  c = RED; // é\n}\n",
    ),
    (
        Language::Shadertoy,
        "json",
        r#"{"Shader": {"info": {"name": "café"},
  "renderpass": [{"type": "image", "code": "void mainImage(out vec4 c, vec2 p) { c = p.xyxy; } // é"}]}}
"#,
    ),
];

fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut variants = vec![text.chars().map(|c| c as u8).collect()];
    for text in [text, &marked] {
        variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    let endings = ["\r\n", "\r", "\r\r\n", " \n\n"].map(|ending| text.replace('\n', ending));
    let blanks = ["\u{a0}", "\u{202f}", " \u{200b}"].map(|blank| text.replace(' ', blank));
    let others = [marked, text.trim_end().into(), format!("{text}\u{1a}")];
    variants.extend(endings.into_iter().chain(blanks).chain(others).map(String::into_bytes));
    variants
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    for (_, extension, text) in SAMPLES {
        let clean = parse(&format!("clean.{extension}"), text).unwrap().to_string();
        for bytes in variants(text) {
            for name in [format!("saved.{}", extension.to_uppercase()), "no extension".into()] {
                assert_eq!(parse(&name, &bytes).unwrap().to_string(), clean, "{name}: {bytes:?}");
            }
        }
    }
}

#[test]
fn line_numbers_survive_other_line_endings() {
    for text in ["nop\r\n\r\nwrong", "nop\r\rwrong", "nop\r\r\n\r\r\nwrong"] {
        assert_eq!(parse("test.tetra", text).unwrap_err().line(), Some(3));
    }
}

#[test]
fn the_extension_decides_and_else_the_content() {
    let others = [
        (Language::Glsl, "", "float a; void mainImage(out vec4 c, vec2 p) { c = vec4(a); }"),
        (Language::Glsl, "", "/*\n@author\n*/"),
        (Language::Glsl, "", "#define mainImage(c, p) c = vec4(1)"),
        (Language::Shadertoy, "", " {\"Shader\": {}}"),
        (Language::ShaderAssembly, "", "0x7f000001"),
    ];
    for (language, _, text) in SAMPLES.into_iter().chain(others) {
        assert_eq!(Language::detect("pasted.txt", text), language, "{text}");
        assert_eq!(Language::detect("a.b/c.Frag", text), Language::Glsl);
        assert_eq!(language.to_string().parse(), Ok(language));
    }
    assert_eq!(Language::detect("a.ASM", SAMPLES[1].2), Language::ShaderAssembly);
    assert_eq!(Language::detect("a.asm", SAMPLES[3].2), Language::Trix);
    assert_eq!(Language::detect("a.asm", "li r0 1"), Language::Trix);
}

#[test]
fn a_chosen_language_overrides_the_extension() {
    let mut options = LoadOptions::default();
    options.language = Some("TrixBinary".parse().unwrap());
    assert!(Program::parse("a.tetra", ":main", &options).is_ok());
    assert_eq!("trixx".parse::<Language>().unwrap_err().notes(), ["did you mean `trix`?"]);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mon été.tetra");
    let load = || Program::load(&path, &LoadOptions::default()).map_err(|error| error.to_string());
    assert!(load().unwrap_err().contains("mon été.tetra"));
    std::fs::write(&path, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap();
    assert!(load().unwrap_err().ends_with("été.tetra`: it is not text in UTF-8, UTF-16 or Windows-1252"));
    std::fs::write(&path, vec![b' '; (16 << 20) + 1]).unwrap();
    assert!(load().unwrap_err().ends_with("it is larger than the limit of 16 MiB"));
    std::fs::write(&path, "nop").unwrap();
    assert_eq!(load().unwrap().instruction_count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn sources_are_found_in_a_folder_named_in_latin_1() {
    use std::os::unix::ffi::OsStrExt;
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join(std::ffi::OsStr::from_bytes(b"\xe9t\xe9"));
    let files = ["Image.glsl", "shade.glsl"].map(|name| folder.join(name));
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(&files[0], "#include \"shade.glsl\"").unwrap();
    std::fs::write(&files[1], "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }").unwrap();
    for path in [&files[0], &folder] {
        assert_eq!(Program::load(path, &LoadOptions::default()).unwrap().files(), files);
    }
    for (name, text) in [("a.tetra", "nop"), ("a.trix", ":main"), ("a.sasm", "0x7f000001")] {
        let path = folder.join(name);
        std::fs::write(&path, text).unwrap();
        assert_eq!(Program::load(&path, &LoadOptions::default()).unwrap().files(), [path]);
    }
}

fn with_channel(spec: &str) -> Result<String, String> {
    let mut options = LoadOptions::default();
    options.channels[1] = Some(spec.into());
    let program =
        Program::parse("test.tetra", ".channel 1, audio", &options).map_err(|error| error.to_string())?;
    Ok(program.to_string().trim_end().replace(".channel 1, ", ""))
}

#[test]
fn a_channel_option_replaces_the_programs() {
    let cases = [
        ("art/wood.png", r#""wood.png", mipmap, repeat, vflip"#),
        (
            "my wood, old.png, Nearest,clamp,noflip,srgb",
            r#""my wood, old.png", nearest, clamp, noflip, srgb"#,
        ),
        ("cubemap sky.jpg,linear", r#"cubemap "sky.jpg", linear, clamp, noflip"#),
        ("volume \"a b.bin\"", r#"volume "a b.bin", mipmap, repeat, noflip"#),
        ("keyboard", "keyboard, nearest, clamp, noflip"),
    ];
    for (spec, expected) in cases {
        assert_eq!(with_channel(spec).unwrap(), expected);
    }
    assert!(with_channel("wood.png,blurry").unwrap_err().starts_with("unknown channel option `blurry`"));
    assert_eq!(with_channel(",linear").unwrap_err(), "the channel names no input");
}

//! Keeps `docs/instructions.md` equal to the instruction table.

use super::Opcode;

const INTRODUCTION: &str = "\
# Instructions

Every instruction of [Tetra](language.md). `$a` is a variable or some of its elements, and `b` to `e` are any
values. `b…` is one or more values, joined into a vector. An operand in brackets is optional.
";

/// Each heading, and the first instruction under it.
const SECTIONS: [(&str, Opcode); 10] = [
    ("Variables and frames", Opcode::Ld),
    ("Arithmetic", Opcode::Add),
    ("Powers and angles", Opcode::Sqrt),
    ("Geometry", Opcode::Length),
    ("Comparison and logic", Opcode::Eq),
    ("Bits and kinds", Opcode::BitAnd),
    ("Control", Opcode::Jmp),
    ("Pixels and textures", Opcode::Discard),
    ("The value stack", Opcode::Push),
    ("Input and output", Opcode::Print),
];

fn operands(opcode: Opcode) -> String {
    let signature = opcode.signature();
    let (least, most) = signature.sources.into_inner();
    let joined = most == usize::MAX;
    let letters = ('a'..).skip(signature.target.into()).take(if joined { 1 } else { most });
    let sources = letters.enumerate().map(|(number, letter)| {
        let text = format!(
            "{}{letter}{}",
            if opcode == Opcode::Decl { "$" } else { "" },
            if joined { "…" } else { "" }
        );
        if number < least { text } else { format!("[{text}]") }
    });
    let all = signature
        .target
        .then(|| "$a".into())
        .into_iter()
        .chain(sources)
        .chain(signature.label.then(|| "label".into()));
    Vec::from_iter(all).join(", ")
}

fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for &opcode in Opcode::ALL {
        if let Some((heading, _)) = SECTIONS.iter().find(|(_, first)| *first == opcode) {
            page += &format!("\n## {heading}\n\n| Instruction | Meaning |\n|---|---|\n");
        }
        let usage = format!("{} {}", opcode.mnemonic(), operands(opcode));
        let others: String =
            opcode.mnemonics()[1..].iter().map(|other| format!(". Also spelled `{other}`")).collect();
        page += &format!("| `{}` | {}{others} |\n", usage.trim_end(), opcode.meaning().replace('|', "\\|"));
    }
    page
}

#[test]
fn the_page_lists_every_instruction() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/instructions.md");
    if std::env::var_os("TETRA_BLESS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(
        written == page(),
        "docs/instructions.md is stale: run `TETRA_BLESS=1 cargo test --lib reference`"
    );
}

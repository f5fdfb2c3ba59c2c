//! Programs as Tetra text that assembles back to the same program.

use std::fmt;

use super::keyword::{FILTERS, FLIPS, INPUTS, PASSES, WRAPS};
use super::{
    Channel, Code, Index, Input, Instruction, Literal, MediaFile, NUMBERED_CHANNELS, Operand, Part, Pass,
    Place, Program,
};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, pass) in self.passes.iter().enumerate() {
            if number > 0 {
                writeln!(f)?;
            }
            if self.passes.len() > 1 {
                writeln!(f, ".pass {}", PASSES.spelling(&pass.kind))?;
            }
            write_directives(f, pass)?;
            write_instructions(f, &pass.code)?;
        }
        Ok(())
    }
}

fn write_directives(f: &mut fmt::Formatter<'_>, pass: &Pass) -> fmt::Result {
    let Pass { code, channels, size, .. } = pass;
    if code.ieee {
        writeln!(f, ".ieee")?;
    }
    for (number, channel) in channels.iter().enumerate() {
        if let Some(channel) = channel {
            writeln!(f, ".channel {number}, {channel}")?;
        } else if number >= NUMBERED_CHANNELS && number + 1 == pass.channel_count() {
            writeln!(f, ".channel {number}, blank, linear, clamp, noflip")?;
        }
    }
    for uniform in &code.uniforms {
        write!(f, ".uniform ${}", code.names[uniform.name])?;
        uniform.default.iter().try_for_each(|literal| write!(f, ", {literal}"))?;
        writeln!(f)?;
    }
    if let Some(size) = size {
        let [width, height] = size.each_ref().map(|side| Literal::text(side.to_string()));
        writeln!(f, ".size {width}, {height}")?;
    }
    Ok(())
}

fn write_instructions(f: &mut fmt::Formatter<'_>, code: &Code) -> fmt::Result {
    let mut labels: Vec<_> = code.labels.values().map(|(text, position)| (*position, text)).collect();
    labels.sort_unstable();
    let mut labels = labels.into_iter().peekable();
    for position in 0..=code.instructions.len() {
        while let Some((_, text)) = labels.next_if(|&(at, _)| at == position) {
            writeln!(f, "{text}:")?;
        }
        if let Some(instruction) = code.instructions.get(position) {
            writeln!(f, "    {}", code.show_instruction(instruction))?;
        }
    }
    Ok(())
}

impl Code {
    /// `$v`, `$v[2]`, `$v[$i:3]` or `$v.zx`.
    pub fn show_place(&self, place: &Place) -> String {
        let name = &self.names[place.name];
        match place.part {
            Part::All => format!("${name}"),
            Part::Range { start, length } => {
                let start = match start {
                    Index::Constant(index) => index.to_string(),
                    Index::Variable(index) => format!("${}", self.names[index]),
                };
                if length == 1 { format!("${name}[{start}]") } else { format!("${name}[{start}:{length}]") }
            }
            Part::Swizzle { elements, length } => {
                let letters = elements[..length.into()].iter().map(|&at| ['x', 'y', 'z', 'w'][at as usize]);
                format!("${name}.{}", String::from_iter(letters))
            }
        }
    }

    pub fn show_operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Literal(literal) => literal.to_string(),
            Operand::Place(place) => self.show_place(place),
        }
    }

    /// `add $v, 1.0`, with no indentation.
    pub fn show_instruction(&self, instruction: &Instruction) -> String {
        let target = instruction.target.iter().map(|place| self.show_place(place));
        let sources = instruction.sources.iter().map(|source| self.show_operand(source));
        let label = instruction.label.map(|label| self.labels[label].0.clone());
        let mut text = instruction.opcode.mnemonic().to_owned();
        for (number, operand) in target.chain(sources).chain(label).enumerate() {
            text += if number == 0 { " " } else { ", " };
            text += &operand;
        }
        text
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.input {
            Input::Image(file) => write!(f, "{}", quoted_name(file))?,
            Input::Music(file) => write!(f, "audio {}", quoted_name(file))?,
            Input::Cubemap(file) => write!(f, "cubemap {}", quoted_name(file))?,
            Input::Volume(file) => write!(f, "volume {}", quoted_name(file))?,
            input => f.write_str(INPUTS.spelling(input))?,
        }
        let (filter, wrap) = (FILTERS.spelling(&self.filter), WRAPS.spelling(&self.wrap));
        write!(f, ", {filter}, {wrap}, {}", FLIPS.spelling(&self.vflip))?;
        if self.srgb { f.write_str(", srgb") } else { Ok(()) }
    }
}

/// A program can name files only in its media folder, so a user's path is cut to its last part.
fn quoted_name(file: &MediaFile) -> Literal {
    match file {
        MediaFile::Named(_) | MediaFile::Stock(_) | MediaFile::Memory(_) => Literal::text(file.name()),
        MediaFile::Path(path) | MediaFile::Resolved(path) => {
            Literal::text(path.file_name().unwrap_or_default().to_string_lossy())
        }
    }
}

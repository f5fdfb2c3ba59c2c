use rustc_hash::FxHashMap;

use super::{
    Code, DeclaredUniform, Instruction, Label, Literal, Name, Opcode, Operand, Part, Place, UniformSymbol,
};
use crate::program::diagnostic::{Error, Location, Sources};

/// Stands for the position of a label that has been named but not yet placed.
const UNPLACED: usize = usize::MAX;

/// Puts [`Code`] together, an instruction at a time. Mistakes are reported by [`finish`](Self::finish).
#[derive(Debug, Default)]
pub(crate) struct CodeBuilder {
    code: Code,
    names: FxHashMap<String, Name>,
    labels: FxHashMap<String, Label>,
    /// The number that last made each stem unique, so that a run of fresh labels takes linear time.
    suffixes: FxHashMap<String, u32>,
    mistake: Option<(Location, String)>,
    /// Where the instructions and labels added next came from.
    pub location: Location,
}

impl CodeBuilder {
    pub fn use_ieee(&mut self) {
        self.code.ieee = true;
    }

    /// The variable with this name, given without its `$`.
    pub fn name(&mut self, text: &str) -> Name {
        if let Some(&name) = self.names.get(text) {
            return name;
        }
        let name = self.code.names.push(text.to_owned());
        self.names.insert(text.to_owned(), name);
        name
    }

    pub fn text_of(&self, name: Name) -> &str {
        &self.code.names[name]
    }

    /// The label with this name, placed or not.
    pub fn label(&mut self, text: &str) -> Label {
        if let Some(&label) = self.labels.get(text) {
            return label;
        }
        let label = self.code.labels.push((text.to_owned(), UNPLACED));
        self.labels.insert(text.to_owned(), label);
        label
    }

    /// A new label named `stem`, with a number added if that is taken.
    pub fn fresh_label(&mut self, stem: &str) -> Label {
        let mut text = stem.to_owned();
        while self.labels.contains_key(&text) {
            let suffix = self.suffixes.entry(stem.to_owned()).or_insert(1);
            *suffix += 1;
            text = format!("{stem}_{suffix}");
        }
        self.label(&text)
    }

    /// Puts `label` before the next instruction.
    pub fn place(&mut self, label: Label) {
        let (text, position) = &mut self.code.labels[label];
        if *position == UNPLACED {
            *position = self.code.instructions.len();
        } else {
            let message = format!("the label `{text}` is defined twice");
            self.mistake.get_or_insert((self.location, message));
        }
    }

    pub fn uniform(&mut self, name: Name, default: Vec<Literal>, symbol: Option<UniformSymbol>) {
        self.code.uniforms.push(DeclaredUniform { name, default, symbol });
    }

    pub fn has_uniform(&self, name: &str) -> bool {
        self.code.find_uniform(name).is_some()
    }

    /// Notes that the code names a channel, which its instructions alone may not show.
    pub fn name_channel(&mut self, channel: usize, location: Location) {
        match self.code.named_channels.iter_mut().find(|(known, _)| *known == channel) {
            Some((_, first)) => *first = location.min(*first),
            None => self.code.named_channels.push((channel, location)),
        }
    }

    /// Adds an instruction that has a target.
    pub fn assign(
        &mut self,
        opcode: Opcode,
        target: impl Into<Place>,
        sources: impl IntoIterator<Item = Operand>,
    ) {
        self.add(opcode, Some(target.into()), sources, None);
    }

    /// Adds a jump or a call.
    pub fn jump(&mut self, opcode: Opcode, sources: impl IntoIterator<Item = Operand>, label: Label) {
        self.add(opcode, None, sources, Some(label));
    }

    /// Adds an instruction with neither target nor label.
    pub fn perform(&mut self, opcode: Opcode, sources: impl IntoIterator<Item = Operand>) {
        self.add(opcode, None, sources, None);
    }

    pub fn add(
        &mut self,
        opcode: Opcode,
        target: Option<Place>,
        sources: impl IntoIterator<Item = Operand>,
        label: Option<Label>,
    ) {
        let sources = sources.into_iter().collect();
        let instruction = Instruction { opcode, target, sources, label, location: self.location };
        if let Some(message) = misuse(&instruction) {
            self.mistake.get_or_insert((self.location, message));
        }
        self.code.instructions.push(instruction);
    }

    pub fn finish(mut self, sources: &Sources) -> Result<Code, Error> {
        if let Some((location, message)) = self.mistake {
            return Err(sources.error(location, message));
        }
        for instruction in &self.code.instructions {
            if let Some(label) = instruction.label.filter(|&label| self.code.destination(label) == UNPLACED) {
                return Err(self.unknown_label(label, instruction.location, sources));
            }
        }
        let end = self.code.instructions.len();
        for (_, position) in self.code.labels.values_mut() {
            *position = end.min(*position);
        }
        Ok(self.code)
    }

    fn unknown_label(&self, label: Label, location: Location, sources: &Sources) -> Error {
        let text = &self.code.labels[label].0;
        let placed = self.code.labels.values().filter(|(_, position)| *position != UNPLACED);
        sources
            .error(location, format!("unknown label `{text}`"))
            .suggesting(text, placed.map(|(text, _)| text.as_str()))
    }
}

/// What is wrong with an instruction's operands, if anything.
fn misuse(instruction: &Instruction) -> Option<String> {
    let (mnemonic, signature) = (instruction.opcode.mnemonic(), instruction.opcode.signature());
    let is_variable = |source: &Operand| matches!(source, Operand::Place(Place { part: Part::All, .. }));
    if instruction.opcode == Opcode::Decl && !instruction.sources.iter().all(is_variable) {
        return Some("`decl` takes only variables".into());
    }
    if signature.target == instruction.target.is_some()
        && signature.label == instruction.label.is_some()
        && signature.sources.contains(&instruction.sources.len())
    {
        return None;
    }
    let values = match (*signature.sources.start(), *signature.sources.end()) {
        (0, 0) => None,
        (1, 1) => Some("one value".into()),
        (0, usize::MAX) => Some("any number of values".into()),
        (1, usize::MAX) => Some("one or more values".into()),
        (least, most) if least == most => Some(format!("{least} values")),
        (least, most) => Some(format!("{least} or {most} values")),
    };
    let parts =
        [signature.target.then(|| "a variable".into()), values, signature.label.then(|| "a label".into())];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    let wanted = if parts.is_empty() { "no operands".into() } else { parts.join(", then ") };
    Some(format!("`{mnemonic}` takes {wanted}"))
}

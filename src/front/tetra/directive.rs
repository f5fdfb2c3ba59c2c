//! The lines that start with a dot.

use super::assembler::Assembler;
use super::operand;
use super::word::Word;
use crate::front::channel;
use crate::program::diagnostic::Error;
use crate::program::keyword::{INPUTS, PASSES};
use crate::program::{CHANNELS, Formula, Input, Literal, MediaFile, PassKind};

impl Assembler {
    pub(super) fn directive(&mut self, directive: Word, operands: &[Word]) -> Result<(), Error> {
        match (directive.text.to_ascii_lowercase().as_str(), operands) {
            (".pass", [name]) => return self.start_pass(*name),
            (".ieee", []) => self.pass.code.use_ieee(),
            (".uniform", [name, values @ ..]) if !values.is_empty() => self.uniform(*name, values)?,
            (".channel", [number, input, options @ ..]) => self.channel(*number, *input, options)?,
            (".size", [width, height]) => self.size(directive, [*width, *height])?,
            (name, _) => return Err(self.misused_directive(directive, name)),
        }
        self.pass.has_lines = true;
        Ok(())
    }

    fn misused_directive(&self, directive: Word, name: &str) -> Error {
        let usages = [
            (".pass", "the name of a pass"),
            (".ieee", "no operands"),
            (".uniform", "a variable, then its value"),
            (".channel", "a number, then an input, then options"),
            (".size", "a width and a height"),
        ];
        match usages.iter().find(|(known, _)| *known == name) {
            Some((_, usage)) => self.error(directive, format!("`{name}` takes {usage}")),
            None => self
                .error(directive, format!("unknown directive `{}`", directive.text))
                .suggesting(name, usages.map(|(known, _)| known)),
        }
    }

    fn start_pass(&mut self, name: Word) -> Result<(), Error> {
        let Some(kind) = PASSES.find(name.text) else {
            let passes = Vec::from_iter(PASSES.all()).join(", ");
            let message = format!("unknown pass `{}`; the passes are {passes}", name.text);
            return Err(self.error(name, message).suggesting(name.text, PASSES.all()));
        };
        match self.pass.heading {
            Some((PassKind::Image, _)) => return Err(self.error(name, "the `image` pass must come last")),
            Some(_) => self.close_pass()?,
            None if self.pass.has_lines => {
                return Err(self.error(name, "the lines before the first `.pass` belong to no pass"));
            }
            None => {}
        }
        if self.finished.iter().any(|pass| pass.kind == kind) {
            return Err(self.error(name, format!("the pass `{}` is defined twice", name.text)));
        }
        self.pass.heading = Some((kind, self.location(name)));
        Ok(())
    }

    fn uniform(&mut self, variable: Word, values: &[Word]) -> Result<(), Error> {
        let name = self.read(variable, operand::variable)?;
        if !self.pass.uniforms.insert(name) {
            return Err(self.error(variable, format!("the uniform `{}` is defined twice", variable.text)));
        }
        let default = values.iter().map(|value| self.read(*value, |text, _| text.parse()));
        let default = default.collect::<Result<Vec<Literal>, _>>()?;
        Literal::check_list(&default).map_err(|cause| self.error(values[0], cause))?;
        self.pass.code.uniform(name, default, None);
        Ok(())
    }

    fn size(&mut self, directive: Word, sides: [Word; 2]) -> Result<(), Error> {
        if !matches!(self.pass.heading, Some((PassKind::Buffer(_), _))) {
            return Err(self.error(directive, "only a buffer can have a size of its own"));
        }
        let [width, height] = sides.map(|side| {
            let is_uniform = |name: &str| self.pass.code.has_uniform(name);
            Formula::new(side.text.trim_matches('"'), is_uniform)
                .map_err(|cause| self.error(side, format!("cannot read this size: {cause}")))
        });
        self.pass.size = Some([width?, height?]);
        Ok(())
    }

    fn channel(&mut self, number: Word, input: Word, mut options: &[Word]) -> Result<(), Error> {
        let Ok(slot @ ..CHANNELS) = number.text.parse::<usize>() else {
            let message = format!("there is no channel `{}`; they are 0 to {}", number.text, CHANNELS - 1);
            return Err(self.error(number, message));
        };
        if self.pass.channels[slot].is_some() {
            return Err(self.error(number, format!("channel {slot} is set twice")));
        }
        // With no file after it, `audio` is silence.
        let names_file = options.first().is_some_and(|next| next.text.starts_with('"'));
        let input = match (INPUTS.find(input.text), channel::file_kind(input.text)) {
            (Some(input), kind) if kind.is_none() || !names_file => input,
            (_, Some(kind)) => self.file_input(kind, *options.split_off_first().unwrap_or(&input))?,
            _ => self
                .file_input(Input::Image, input)
                .map_err(|error| error.suggesting(input.text, INPUTS.all()))?,
        };
        let mut channel = channel::with_defaults(input);
        for &option in options {
            channel::set_option(&mut channel, option.text).map_err(|cause| self.blame(option, &cause))?;
        }
        self.pass.channels[slot] = Some(channel);
        Ok(())
    }

    /// Gives a place to an error that has none.
    fn blame(&self, word: Word, cause: &Error) -> Error {
        cause.notes().iter().fold(self.error(word, cause.message()), Error::with_note)
    }

    fn file_input(&mut self, kind: fn(MediaFile) -> Input, word: Word) -> Result<Input, Error> {
        let file = self.read(word, |text, _| match text.parse() {
            Ok(Literal::Text(name)) => Ok(MediaFile::Named(name.to_string())),
            Err(cause) if text.starts_with('"') => Err(cause),
            _ => Err(format!("`{text}` is not an input; a file's name goes in quotes")),
        })?;
        channel::from_file(kind, file).map_err(|cause| self.blame(word, &cause))
    }
}

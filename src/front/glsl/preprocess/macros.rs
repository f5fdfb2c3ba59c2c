//! Defining and expanding macros.

use rustc_hash::FxHashMap;

use super::Preprocessor;
use crate::front::glsl::limits;
use crate::front::glsl::token::{Token, TokenKind, inserted, measure};
use crate::program::diagnostic::{Error, ErrorKind, Location};

#[derive(Clone, Copy)]
pub struct Macro<'a> {
    pub location: Location,
    /// `None` if it takes no brackets.
    parameter_count: Option<usize>,
    /// Each token, and the parameter that it names.
    body: &'a [(Token<'a>, Option<usize>)],
    expanding: bool,
    /// The user gave it from outside, so the source can neither change nor remove it.
    fixed: bool,
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn predefine(&mut self, name: &str, value: &str, fixed: bool) -> Result<(), Error> {
        let line = inserted(&format!("{name} {value}"), Location::default(), self.arena);
        if measure(name)
            .is_none_or(|(kind, end)| kind != TokenKind::Word || name[end..].starts_with(|c| c != '('))
        {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("cannot define `{name}`: it is not a macro's name"),
            ));
        }
        self.macros.remove(line[0].text);
        self.define(line[0], &line[1..], fixed)
    }

    pub(super) fn define(
        &mut self,
        name: Token<'a>,
        mut body: &[Token<'a>],
        fixed: bool,
    ) -> Result<(), Error> {
        let mut parameters = FxHashMap::default();
        let mut parameter_count = None;
        if body.first().is_some_and(|token| token.text == "(" && !token.spaced) {
            let malformed = || {
                let message =
                    format!("the parameters of `{}` must be names between commas, then `)`", name.text);
                self.sources.error(name.location, message)
            };
            let end = body.iter().position(|token| token.text == ")").ok_or_else(malformed)?;
            // Browsers allow a comma after the last.
            for parameter in body[1..end].split_inclusive(|token| token.text == ",") {
                let ([Token { kind: TokenKind::Word, text, .. }]
                | [Token { kind: TokenKind::Word, text, .. }, Token { text: ",", .. }]) = parameter
                else {
                    return Err(malformed());
                };
                if parameters.insert(*text, parameters.len()).is_some() {
                    return Err(self
                        .sources
                        .error(name.location, format!("two parameters are named `{text}`")));
                }
            }
            (parameter_count, body) = (Some(parameters.len()), &body[end + 1..]);
        }
        body.iter().try_for_each(|&token| self.of_allowed_length(token).map(drop))?;
        if !self.macros.get(name.text).is_some_and(|known| known.fixed) {
            let body = body.iter().map(|token| (*token, parameters.get(token.text).copied()));
            let body = self.arena.alloc_slice_fill_iter(body);
            self.macros.insert(
                name.text,
                Macro { location: name.location, parameter_count, body, expanding: false, fixed },
            );
        }
        Ok(())
    }

    /// The macro that a source's use or test of `name` means.
    pub(super) fn look_up(&mut self, name: &str) -> Option<Macro<'a>> {
        let known = *self.macros.get(name)?;
        if known.fixed && !self.findings.used_macros.contains(name) {
            self.findings.used_macros.insert(name.into());
        }
        Some(known)
    }

    pub(super) fn undefine(&mut self, name: &str) {
        if self.macros.get(name).is_some_and(|known| !known.fixed) {
            self.macros.remove(name);
        }
    }

    /// Expands `tokens` on their own, apart from what follows them.
    pub(super) fn expand(
        &mut self,
        tokens: &[Token<'a>],
        location: Location,
    ) -> Result<Vec<Token<'a>>, Error> {
        self.descend(location)?;
        self.count_tokens(tokens.len(), location)?;
        self.pending.push(Token::end(location));
        self.pending.extend(tokens.iter().rev());
        let expanded = self.expand_to_end();
        self.depth -= 1;
        expanded
    }

    pub(super) fn descend(&mut self, location: Location) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > limits::MACRO_DEPTH {
            let message =
                format!("macros or conditions nest deeper than the limit of {}", limits::MACRO_DEPTH);
            return Err(self.sources.error(location, message));
        }
        Ok(())
    }

    /// Expands all that comes before the next [`TokenKind::End`].
    pub(super) fn expand_to_end(&mut self) -> Result<Vec<Token<'a>>, Error> {
        let mut output = Vec::new();
        loop {
            let mut token = self.next_unexpanded()?;
            match token.kind {
                TokenKind::End => return Ok(output),
                TokenKind::Word if !token.inert => match self.look_up(token.text) {
                    Some(known) if known.expanding => token.inert = true,
                    Some(known) if self.replace(token, known)? => continue,
                    None if matches!(token.text, "__LINE__" | "__FILE__") => {
                        let (shift, file) =
                            self.numbering.get(&token.location.file).copied().unwrap_or_default();
                        let line = i64::from(token.location.line) + shift;
                        let number = if token.text == "__LINE__" { line as u32 } else { file as u32 };
                        token.kind = TokenKind::Number;
                        token.text = self.arena.alloc_str(&number.to_string());
                    }
                    _ => {}
                },
                _ => {}
            }
            output.push(token);
        }
    }

    fn next_unexpanded(&mut self) -> Result<Token<'a>, Error> {
        while let Some(token) = self.pending.pop() {
            if token.kind != TokenKind::EndOfMacro {
                return Ok(token);
            }
            self.set_expanding(token.text, false);
        }
        self.next_in_file()
    }

    fn set_expanding(&mut self, name: &str, expanding: bool) {
        if let Some(known) = self.macros.get_mut(name) {
            known.expanding = expanding;
        }
    }

    /// Puts a macro's expansion before the rest of the input. Returns false if it needs brackets and has none.
    fn replace(&mut self, name: Token<'a>, definition: Macro<'a>) -> Result<bool, Error> {
        let mut arguments = Vec::new();
        if let Some(count) = definition.parameter_count {
            let next = self.next_unexpanded()?;
            if next.text != "(" {
                self.pending.push(next);
                return Ok(false);
            }
            arguments = self.arguments(name, count)?;
        }
        let expansion = self.substitute(name.location, definition.body, &arguments)?;
        self.set_expanding(name.text, true);
        self.pending.push(Token { kind: TokenKind::EndOfMacro, ..name });
        self.pending.extend(expansion.into_iter().rev());
        Ok(true)
    }

    fn arguments(&mut self, name: Token<'a>, count: usize) -> Result<Vec<Vec<Token<'a>>>, Error> {
        let (mut arguments, mut current, mut open) = (Vec::new(), Vec::new(), 0);
        loop {
            let mut token = self.next_unexpanded()?;
            match token.text {
                "" => {
                    let message = format!("the arguments of the macro `{}` have no closing `)`", name.text);
                    return Err(self.sources.error(name.location, message));
                }
                ")" if open == 0 => break,
                "," if open == 0 => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                "(" => open += 1,
                ")" => open -= 1,
                text => token.inert |= self.macros.get(text).is_some_and(|known| known.expanding),
            }
            current.push(token);
        }
        if count > 0 || !arguments.is_empty() || !current.is_empty() {
            arguments.push(current);
        }
        if arguments.len() != count {
            let (plural, given) = (if count == 1 { "" } else { "s" }, arguments.len());
            let message = format!("the macro `{}` takes {count} argument{plural}, not {given}", name.text);
            return Err(self.sources.error(name.location, message));
        }
        Ok(arguments)
    }

    /// The body's own tokens take the location of the macro's use. Arguments keep theirs.
    fn substitute(
        &mut self,
        location: Location,
        body: &[(Token<'a>, Option<usize>)],
        arguments: &[Vec<Token<'a>>],
    ) -> Result<Vec<Token<'a>>, Error> {
        let is_paste = |index: usize| body.get(index).is_some_and(|(token, _)| token.text == "##");
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut output: Vec<Token> = Vec::with_capacity(body.len());
        // Where the current run of pasted operands starts in `output`.
        let mut run = 0;
        for (index, &(token, parameter)) in body.iter().enumerate().filter(|(index, _)| !is_paste(*index)) {
            let pasted = is_paste(index.wrapping_sub(1));
            let start = output.len();
            match parameter {
                None => output.push(Token { location, ..token }),
                Some(parameter) if pasted || is_paste(index + 1) => output.extend(&arguments[parameter]),
                Some(parameter) => {
                    if expanded[parameter].is_none() {
                        expanded[parameter] = Some(self.expand(&arguments[parameter], location)?);
                    }
                    output.extend(expanded[parameter].iter().flatten());
                }
            }
            self.count_tokens((output.len() - start).max(1), location)?;
            if !pasted {
                run = start;
            } else if run < start && start < output.len() {
                let right = output.remove(start);
                output[start - 1] = self.paste(output[start - 1], right, location)?;
            }
        }
        Ok(output)
    }

    fn paste(&mut self, left: Token, right: Token, location: Location) -> Result<Token<'a>, Error> {
        let text = &*self.arena.alloc_str(&[left.text, right.text].concat());
        self.count_text(text.len(), location)?;
        match measure(text) {
            Some((kind, length)) if length == text.len() => {
                self.of_allowed_length(Token::new(kind, text, location))
            }
            _ => Err(self.sources.error(location, format!("`##` makes `{text}`, which is not one token"))),
        }
    }
}

//! Choosing the function that a call means: the user's, a built-in or the library's.

use std::sync::LazyLock;

use super::{Parsed, Parser};
use crate::front::glsl::check::{Checked, builtin_names};
use crate::front::glsl::hlsl;
use crate::front::glsl::token::Token;
use crate::front::glsl::tree::{Direction, Expr, ExprKind};
use crate::front::glsl::types::{Sampler, Scalar, Type, signature};
use crate::program::diagnostic::{Error, Location};

/// The name and the text of each function in the library.
static LIBRARY: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let mut rest = include_str!("../library.glsl");
    let mut functions = Vec::new();
    while let Some(end) = rest.find("\n}") {
        let text;
        (text, rest) = rest.split_at(end + 2);
        let head = text.lines().find(|line| line.starts_with(char::is_alphabetic));
        functions.extend(head.and_then(|head| head.split([' ', '(']).nth(1)).map(|name| (name, text)));
    }
    functions
});

type Fit = for<'a> fn(Type<'a>, Type<'a>) -> bool;
const EXACT: Fit = |given, wanted| given == wanted;
const CONVERTED: Fit = |given, wanted| given.converts_to(wanted);

impl<'a> Parser<'a> {
    /// The user's exact match comes first, since older shaders define what later became built-in.
    pub(super) fn call(&mut self, name: Token<'a>, arguments: &[Expr<'a>]) -> Checked<'a> {
        let own = (self.in_library, name.text);
        if let Some(function) = self.fitting(own, arguments, EXACT).first() {
            return self.call_function(*function, arguments, name.location);
        }
        if let Some(call) = self.check.builtin(name.text, arguments, name.location) {
            return call;
        }
        if let Some(call) = self.projected(name, arguments) {
            return call;
        }
        if let Some(call) = self.mipmapped_offset(name, arguments) {
            return call;
        }
        // The library's `texture` and the like would only confuse the message for a call that does not fit.
        let is_line = arguments.first().is_some_and(|first| first.ty == Type::Sampler(Sampler::Line));
        if is_line || !matches!(name.text, "texture" | "textureLod" | "texelFetch" | "textureSize") {
            self.read_library(name, arguments)?;
        }
        for (key, fit) in [((true, name.text), EXACT), (own, CONVERTED), ((true, name.text), CONVERTED)] {
            match self.fitting(key, arguments, fit)[..] {
                [] => {}
                [function] => return self.call_function(function, arguments, name.location),
                _ => return Err(self.failed_call("more than one function fits", name, arguments)),
            }
        }
        let library = LIBRARY.iter().map(|&(name, _)| name);
        let known: Vec<_> =
            self.overloads.keys().map(|&(_, name)| name).chain(library).chain(builtin_names()).collect();
        if known.contains(&name.text) {
            return Err(self.failed_call("no function fits", name, arguments));
        }
        let error = self.check.error(name.location, format!("unknown function `{}`", name.text));
        Err(hlsl::suggesting(error, name.text, known))
    }

    /// `textureProj` and its like divide by the last coordinate, then do what the plain function does.
    fn projected(&mut self, name: Token<'a>, arguments: &[Expr<'a>]) -> Option<Checked<'a>> {
        let rest = name.text.strip_prefix("textureProj").or(name.text.strip_prefix("texture2DProj"))?;
        let plain = [
            "texture",
            "textureOffset",
            "textureLod",
            "textureLodOffset",
            "textureGrad",
            "textureGradOffset",
        ];
        let plain = plain.into_iter().find(|plain| plain["texture".len()..] == *rest)?;
        let projection = match (arguments.first()?.ty, arguments.get(1)?.ty) {
            (Type::Sampler(Sampler::Flat), Type::Vector(Scalar::Float, 3 | 4)) => "gl_Project2",
            (Type::Sampler(Sampler::Volume), Type::Vector(Scalar::Float, 4)) => "gl_Project3",
            _ => return None,
        };
        Some(self.call(Token { text: projection, ..name }, &arguments[1..2]).and_then(|position| {
            self.call(Token { text: plain, ..name }, &[&[arguments[0], position], &arguments[2..]].concat())
        }))
    }

    /// `textureOffset` and its like take longer if the sampler may have mipmaps. A call that does not fit is left
    /// for the plain function to refuse.
    fn mipmapped_offset(&mut self, name: Token<'a>, arguments: &[Expr<'a>]) -> Option<Checked<'a>> {
        let text = match name.text {
            "textureOffset" => "gl_MipOffset",
            "textureLodOffset" => "gl_MipLodOffset",
            "textureGradOffset" => "gl_MipGradOffset",
            _ => return None,
        };
        let has_mipmaps = match arguments.first()? {
            Expr { ty: Type::Sampler(_), constant: Some([channel]), .. } => {
                self.mipmapped_channels() >> channel & 1 == 1
            }
            _ => self.may_have_mipmaps(),
        };
        if !has_mipmaps {
            return None;
        } else if let Err(error) = self.read_library(Token { text, ..name }, arguments) {
            return Some(Err(error));
        }
        let function = *self.fitting((true, text), arguments, CONVERTED).first()?;
        Some(self.call_function(function, arguments, name.location))
    }

    fn fitting(&self, key: (bool, &'a str), arguments: &[Expr<'a>], fit: Fit) -> Vec<usize> {
        let fits = |&function: &usize| {
            let parameters = self.module.functions[function].parameters;
            parameters.len() == arguments.len()
                && parameters.iter().zip(arguments).all(|(&(parameter, direction), argument)| {
                    (if direction == Direction::In { fit } else { EXACT })(argument.ty, parameter.ty)
                })
        };
        self.overloads.get(&key).into_iter().flatten().copied().filter(fits).collect()
    }

    fn failed_call(&self, problem: &str, name: Token<'a>, arguments: &[Expr<'a>]) -> Error {
        let call = signature(name.text, arguments.iter().map(|argument| argument.ty));
        let mut error = self.check.error(name.location, format!("{problem} the call `{call}`"));
        let candidates =
            [false, true].into_iter().filter_map(|library| self.overloads.get(&(library, name.text)));
        for &function in candidates.flatten().take(8) {
            let types = self.module.functions[function].parameters.iter().map(|(parameter, _)| parameter.ty);
            error = error.with_note(format!("there is `{}`", signature(name.text, types)));
        }
        match arguments {
            [sampler, position, ..]
                if sampler.ty == Type::Sampler(Sampler::Flat) && position.ty.size() == 3 =>
            {
                error.with_note("a channel is 2D unless it is wired as `cubemap FILE` or `volume FILE`")
            }
            _ => error,
        }
    }

    fn call_function(&mut self, index: usize, arguments: &[Expr<'a>], at: Location) -> Checked<'a> {
        let function = &self.module.functions[index];
        let (parameters, result) = (function.parameters, function.result);
        let mut writes = function.writes_globals || function.body.is_none();
        self.function.writes_globals |= writes;
        self.function.calls_main_image |= function.calls_main_image || function.name == "mainImage";
        let mut operands = Vec::with_capacity(arguments.len());
        for (&(parameter, direction), argument) in parameters.iter().zip(arguments) {
            if direction != Direction::In {
                self.note_write(argument)?;
                writes = true;
            }
            operands.push(self.check.coerce(*argument, parameter.ty)?);
        }
        let call = self.check.node(ExprKind::Call(index), result, &operands, at)?;
        Ok(Expr { writes: call.writes || writes, ..call })
    }

    /// Compiles the library's functions of this name, with generic types as long as the first argument.
    fn read_library(&mut self, name: Token<'a>, arguments: &[Expr<'a>]) -> Parsed<()> {
        for &(_, text) in LIBRARY.iter().filter(|(known, _)| *known == name.text) {
            let length = match arguments.first().map(|first| first.ty) {
                _ if !text.contains("genType") && !text.contains("genSampler") => 0,
                Some(Type::Vector(Scalar::Int | Scalar::Float, length)) => length,
                Some(Type::Sampler(Sampler::Volume)) => 3,
                _ => 2,
            };
            if self.instances.insert((text, length)) {
                let sampler = Type::Sampler(if length == 3 { Sampler::Volume } else { Sampler::Flat });
                let types = [
                    ("genType", Type::floats(length)),
                    ("genIType", Type::Vector(Scalar::Int, length)),
                    ("genSampler", sampler),
                ];
                let text = types
                    .iter()
                    .fold(text.to_owned(), |text, (word, ty)| text.replace(word, &ty.to_string()));
                let outer = std::mem::replace(&mut self.in_library, true);
                self.inserted(&text, name.location, |this| this.declaration(&mut Vec::new()))?;
                self.in_library = outer;
            }
        }
        Ok(())
    }
}

//! `#iUniform`: a uniform with its default and its range.

use crate::front::glsl::preprocess::spelled;
use crate::front::glsl::setup::{Directive, Setup};
use crate::front::glsl::token::{Token, TokenKind};
use crate::program::Control;
use crate::program::diagnostic::Error;

/// The declaration for `#iUniform TYPE NAME = VALUE in { LEAST, GREATEST } step SIZE`.
pub fn declaration(setup: &mut Setup, line: &Directive) -> Result<String, Error> {
    let malformed = || line.error("`#iUniform` takes `TYPE NAME = VALUE in { LEAST, GREATEST }`");
    let [ty, name @ Token { kind: TokenKind::Word, .. }, rest @ ..] = line.rest else {
        return Err(malformed());
    };
    let glsl = |tokens: &[Token]| spelled(tokens).replace("color3", "vec3");
    let mut parts =
        rest.split(|token| token.text == "step").next().unwrap_or(rest).split(|token| token.text == "in");
    let (default, range) = (parts.next().unwrap_or(rest), parts.next());
    let range = match range {
        Some([Token { text: "{", .. }, bounds @ .., Token { text: "}", .. }]) => {
            Some(bounds_of(bounds).ok_or_else(malformed)?)
        }
        Some(_) => return Err(malformed()),
        None => None,
    };
    let value = match (default, &range) {
        ([Token { text: "=", .. }, value @ ..], _) if !value.is_empty() => glsl(value),
        ([], Some([least, _])) => Vec::from_iter(least.iter().map(|number| format!("{number:?}"))).join(", "),
        ([], None) => "0".into(),
        _ => return Err(malformed()),
    };
    let step = match rest.iter().position(|token| token.text == "step") {
        Some(at) => Some(
            spelled(&rest[at + 1..])
                .trim_end_matches(';')
                .parse()
                .ok()
                .filter(|step: &f64| step.is_finite())
                .ok_or_else(malformed)?,
        ),
        None => None,
    };
    setup
        .controls
        .push((name.text.into(), Control { range, step, is_colour: ty.text == "color3", is_hidden: false }));
    Ok(format!("uniform {0} {1} = {0}({2});", glsl(&[*ty]), name.text, value.trim_end_matches(';')))
}

/// Reads `0, 1` or `vec2(0, 0), vec2(1, 2)`.
fn bounds_of(tokens: &[Token]) -> Option<[Vec<f64>; 2]> {
    let comma = match tokens.iter().position(|token| token.text == ")") {
        Some(close) if tokens[0].kind == TokenKind::Word => close + 1,
        _ => tokens.iter().position(|token| token.text == ",")?,
    };
    let numbers = |tokens: &[Token]| {
        let text = String::from_iter(
            tokens.iter().filter(|token| token.kind != TokenKind::Word).map(|token| token.text),
        );
        text.trim_matches(['(', ')'])
            .split(',')
            .map(|number| number.parse().ok().filter(|it: &f64| (*it as f32).is_finite()))
            .collect::<Option<_>>()
    };
    Some([numbers(&tokens[..comma])?, numbers(tokens.get(comma + 1..)?)?])
}

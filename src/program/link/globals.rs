//! Uniforms and the values that the user sets.

use tetra_runtime::{Bits, Direct};

use super::Builtin;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::semantics::{Fault, Kind, Value};
use crate::program::{Code, Literal, Name, Pass, Program, SET_FLAG};

/// Refuses a setting that names nothing in the program, which is most likely a slip.
pub(crate) fn check_settings(program: &Program, settings: &[(String, String)]) -> Result<(), Error> {
    let mut names = Vec::new();
    for Pass { code, kind, .. } in &program.passes {
        if program.declares_settings {
            let builtins = Builtin::named_in(code, *kind).into_iter().map(|(name, _)| name);
            let settable = builtins.chain(code.uniforms.iter().map(|uniform| uniform.name));
            names.extend(settable.map(|name| code.names[name].as_str()));
            names.extend(code.uniforms.iter().map(|uniform| uniform.public_name(code)));
        } else {
            names.extend(code.names.values().map(String::as_str));
        }
    }
    for name in settings.iter().map(|(name, _)| name.trim_start_matches('$')) {
        if !names.contains(&name) {
            let cause = match program.declares_settings {
                true => "the shader has no such uniform; declare one, or use a macro and -D",
                false => "the program has no such uniform or variable",
            };
            return Err(
                Error::new(ErrorKind::Usage, format!("cannot set `{name}`: {cause}")).suggesting(name, names)
            );
        }
    }
    Ok(())
}

pub(super) fn constants(
    code: &Code,
    settings: &[(String, String)],
) -> Result<Vec<(Name, Value<Bits>)>, Error> {
    let mut constants = Vec::new();
    for uniform in &code.uniforms {
        let refuse = |fault| {
            Error::new(
                ErrorKind::Source,
                format!("the uniform `{}` has no valid value: {fault}", code.names[uniform.name]),
            )
        };
        constants.push((uniform.name, joined(&uniform.default, None).map_err(refuse)?));
    }
    let uniforms = constants.len();
    let flags =
        settings.iter().map(|(name, _)| (format!("{SET_FLAG}{}", name.trim_start_matches('$')), "1".into()));
    let flags = Vec::from_iter(flags.filter(|(flag, _)| code.find_uniform(flag).is_some()));
    for (text, value) in settings.iter().chain(&flags) {
        let wanted = text.trim_start_matches('$');
        let Some(name) = code.find_uniform(wanted).map(|uniform| uniform.name).or(code.find_name(wanted))
        else {
            continue;
        };
        let refuse = |cause: String| {
            Error::new(ErrorKind::Usage, format!("cannot set `{text}` to `{value}`: {cause}"))
        };
        let earlier = constants.iter().position(|(other, _)| *other == name);
        let default = earlier.filter(|&index| index < uniforms).map(|index| &constants[index].1);
        let literals = literals(value, default.map(|default| default.kind)).map_err(refuse)?;
        let value = joined(&literals, default).map_err(|fault| refuse(fault.to_string()))?;
        match earlier {
            Some(index) => constants[index].1 = value,
            None => constants.push((name, value)),
        }
    }
    Ok(constants)
}

/// Reads a setting for a variable of this kind, if it is known. An integer keeps all its bits, which it would not
/// as Tetra's float. `true` and `false` are 1 and 0.
fn literals(text: &str, kind: Option<Kind>) -> Result<Vec<Literal>, String> {
    let suffix = match kind {
        Some(Kind::Int) => "i",
        Some(Kind::Uint) => "u",
        Some(Kind::Long) => "l",
        _ => "",
    };
    let is_integer = |word: &str| {
        word.parse::<i128>().is_ok() || word.starts_with("0x") && !word.ends_with(['i', 'u', 'l'])
    };
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let words: Vec<_> = words
        .map(|word| [("true", "1"), ("false", "0")].iter().find(|it| it.0 == word).map_or(word, |it| it.1))
        .collect();
    let suffix = if words.iter().all(|word| is_integer(word)) { suffix } else { "" };
    Literal::parse_list(&String::from_iter(words.iter().map(|word| format!("{word}{suffix} "))))
}

/// The literals as one value, in the kind and length of `default` if there is one.
fn joined(literals: &[Literal], default: Option<&Value<Bits>>) -> Result<Value<Bits>, Fault> {
    let mut parts = Vec::new();
    for literal in literals {
        let part = Value::literal(&Direct, literal);
        parts.push(match default {
            Some(default) => part.convert(&Direct, default.kind)?,
            None => part,
        });
    }
    if parts.is_empty() {
        return Err(Fault::Length { wanted: default.map_or(1, Value::len) as u32, found: 0 });
    }
    let value = Value::join(&Direct, &parts)?;
    let Some(default) = default else { return Ok(value) };
    value.require_length(default.len())?;
    let whole = value.whole & default.whole;
    Ok(value.marked(whole))
}

//! Uniforms and the values that the user sets.

use tetra_runtime::{Bits, Direct};

use crate::diagnostic::Error;
use crate::program::{Code, Literal, Name, Program};
use crate::semantics::{Fault, Value};

/// Refuses a setting that names nothing in the program, which is most likely a slip.
pub(crate) fn check_settings(program: &Program, settings: &[(String, String)]) -> Result<(), Error> {
    let names = || program.passes.iter().flat_map(|pass| pass.code.names.values().map(String::as_str));
    for name in settings.iter().map(|(name, _)| name.trim_start_matches('$')) {
        if names().all(|known| known != name) {
            let error =
                Error::new(format!("cannot set `{name}`: the program has no such uniform or variable"));
            return Err(error.suggesting(name, names()));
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
            Error::new(format!("the uniform `{}` has no valid value: {fault}", code.names[uniform.name]))
        };
        constants.push((uniform.name, joined(&uniform.default, None).map_err(refuse)?));
    }
    let uniforms = constants.len();
    for (text, value) in settings {
        let Some(name) = code.find_name(text.trim_start_matches('$')) else { continue };
        let refuse = |cause: String| Error::new(format!("cannot set `{text}` to `{value}`: {cause}"));
        let earlier = constants.iter().position(|(other, _)| *other == name);
        let default = earlier.filter(|&index| index < uniforms).map(|index| &constants[index].1);
        let literals = Literal::parse_list(value).map_err(refuse)?;
        let value = joined(&literals, default).map_err(|fault| refuse(fault.to_string()))?;
        match earlier {
            Some(index) => constants[index].1 = value,
            None => constants.push((name, value)),
        }
    }
    Ok(constants)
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

//! Operands as text. Errors are the cause alone.

use crate::program::{CodeBuilder, Index, Name, Operand, Part, Place};

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn operand(text: &str, code: &mut CodeBuilder) -> Result<Operand, String> {
    if text.starts_with('$') {
        return place(text, code).map(Operand::Place);
    }
    text.parse().map(Operand::Literal).map_err(|cause| {
        let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        if is_word { format!("{cause}; a variable is written `${text}`") } else { cause }
    })
}

pub(super) fn label(text: &str) -> Result<&str, String> {
    if text.starts_with(is_name_character) && text.chars().all(|c| is_name_character(c) || c == '.') {
        Ok(text)
    } else {
        Err(format!("`{text}` is not a label, which has only letters, digits, `_` and `.`"))
    }
}

pub(super) fn variable(text: &str, code: &mut CodeBuilder) -> Result<Name, String> {
    match text.strip_prefix('$') {
        Some(name) if !name.is_empty() && name.chars().all(is_name_character) => Ok(code.name(name)),
        _ => Err(format!("`{text}` is not a variable, which is `$` and then letters, digits and `_`")),
    }
}

pub(super) fn place(text: &str, code: &mut CodeBuilder) -> Result<Place, String> {
    let (name, part) =
        text.split_at(text.find(['.', '[']).filter(|_| text.starts_with('$')).unwrap_or(text.len()));
    let name = variable(name, code)?;
    let part = if let Some(letters) = part.strip_prefix('.') {
        swizzle(letters).ok_or_else(|| {
            format!("`.{letters}` is not a swizzle, which is one to four letters of `xyzw`, `rgba` or `stpq`")
        })?
    } else if let Some(inside) = part.strip_prefix('[') {
        match inside.split_once(']') {
            Some((inside, "")) => range(inside, code)?,
            Some((_, after)) => return Err(format!("unexpected `{after}` after the index")),
            None => return Err("the index has no closing `]`".into()),
        }
    } else {
        Part::All
    };
    Ok(Place { name, part })
}

fn swizzle(letters: &str) -> Option<Part> {
    let set = ["xyzw", "rgba", "stpq"].into_iter().find(|set| letters.chars().all(|c| set.contains(c)))?;
    let mut elements = [0; 4];
    for (position, letter) in letters.chars().enumerate() {
        *elements.get_mut(position)? = set.find(letter)? as u8;
    }
    (!letters.is_empty()).then_some(Part::Swizzle { elements, length: letters.len() as u8 })
}

fn range(text: &str, code: &mut CodeBuilder) -> Result<Part, String> {
    let (start, length) = text.split_once(':').unwrap_or((text, "1"));
    let (start, length) = (start.trim(), length.trim());
    let start = if start.starts_with('$') {
        Index::Variable(variable(start, code)?)
    } else {
        let wrong = |_| format!("`{start}` is not an index, which is a variable or a count from 0");
        Index::Constant(start.parse().map_err(wrong)?)
    };
    match length.parse() {
        Ok(length @ 1..) => Ok(Part::Range { start, length }),
        _ => Err(format!("`{length}` is not a number of elements")),
    }
}

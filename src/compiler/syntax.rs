//! What the texts of the IR and of lane code have in common.

use std::fmt::{self, Debug, Display};

use tetra_runtime::Bits;

use super::ir::Type;

/// A variant's name in snake case: `IntAdd` is `int_add`.
pub(super) fn name(variant: impl Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// A word has no type, so it is shown as a float if it looks like one.
pub(super) fn constant(of: Type, bits: Bits) -> impl Display {
    let float = f32::from_bits(bits as u32);
    fmt::from_fn(move |f| match of {
        Type::Bool => write!(f, "{}", bits != 0),
        Type::Long => write!(f, "{}l", bits as i64),
        _ if float.is_normal() || float.is_infinite() || bits == 0x8000_0000 => write!(f, "{float:?}"),
        _ => write!(f, "{}", bits as i32),
    })
}

pub(super) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Gives something the next number, unless it has one.
pub(super) fn number(own: &mut Option<u32>, count: &mut u32) -> u32 {
    *own.get_or_insert_with(|| {
        *count += 1;
        *count - 1
    })
}

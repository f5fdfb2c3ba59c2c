//! Fields, swizzles and indices, and which of them can be written.

use super::{Checked, Checker};
use crate::front::glsl::tree::{Expr, ExprKind, Storage, Variable};
use crate::front::glsl::types::{Scalar, Type};
use crate::program::diagnostic::{Error, Location};

impl<'a> Checker<'a> {
    pub fn member(&self, base: Expr<'a>, name: &str, at: Location) -> Checked<'a> {
        let missing = || self.error(at, format!("`{}` has no member `{name}`", base.ty));
        match base.ty {
            Type::Struct(definition) => match definition.fields.iter().find(|field| field.name == name) {
                Some(field) => self.node(ExprKind::Field(field), field.ty, &[base], at),
                None => Err(missing().suggesting(name, definition.fields.iter().map(|field| field.name))),
            },
            Type::Vector(scalar, length @ ..=4) if name.len() <= 4 => {
                let elements = |letters: &str| -> Option<Vec<u8>> {
                    name.chars().map(|letter| Some(letters[..length.into()].find(letter)? as u8)).collect()
                };
                let elements = ["xyzw", "rgba", "stpq"].into_iter().find_map(elements).ok_or_else(missing)?;
                self.shuffle(base, Type::Vector(scalar, elements.len() as u8), elements, at)
            }
            _ => Err(missing()),
        }
    }

    pub fn shuffle(
        &self,
        base: Expr<'a>,
        ty: Type<'a>,
        elements: impl IntoIterator<Item = u8>,
        at: Location,
    ) -> Checked<'a> {
        let elements: smallvec::SmallVec<[u8; 16]> = elements.into_iter().collect();
        self.node(ExprKind::Shuffle(self.arena.alloc_slice_copy(&elements)), ty, &[base], at)
    }

    pub fn index(&self, base: Expr<'a>, index: Expr<'a>, at: Location) -> Checked<'a> {
        let Some((element, length)) = base.ty.indexed() else {
            return Err(self.error(at, format!("`{}` cannot be indexed", base.ty)));
        };
        if !matches!(index.ty, Type::Vector(Scalar::Int | Scalar::Uint, 1)) {
            return Err(
                self.error(index.location, format!("an index must be an integer, not `{}`", index.ty))
            );
        }
        match index.constant {
            Some(&[bits]) if bits >= length => {
                Err(self.error(index.location, format!("the index {} is outside `{}`", bits as i32, base.ty)))
            }
            _ => self.node(ExprKind::Index, element, &[base, self.convert(index, Scalar::Int)?], at),
        }
    }

    /// `base.length()`
    pub fn length(&self, base: Expr<'a>, at: Location) -> Checked<'a> {
        let (_, length) =
            base.ty.indexed().ok_or_else(|| self.error(at, format!("`{}` has no `length()`", base.ty)))?;
        let length = self.literal(Type::INT, length, at);
        if base.writes { self.node(ExprKind::Sequence, Type::INT, &[base, length], at) } else { Ok(length) }
    }

    /// The variable that a write to `target` changes.
    pub fn written_variable(&self, target: &Expr<'a>) -> Result<&'a Variable<'a>, Error> {
        let problem = match target.kind {
            ExprKind::Variable(variable) if !variable.read_only => return Ok(variable),
            ExprKind::Variable(Variable { name, storage: Storage::Uniform | Storage::Renderer, .. }) => {
                format!("`{name}` is a uniform and cannot be changed")
            }
            ExprKind::Variable(variable) => format!("`{}` is constant and cannot be changed", variable.name),
            ExprKind::Shuffle(elements)
                if (1..elements.len()).any(|n| elements[..n].contains(&elements[n])) =>
            {
                "cannot write to the same element twice".into()
            }
            ExprKind::Shuffle(_) | ExprKind::Field(_) | ExprKind::Index => {
                return self.written_variable(&target.operands[0]);
            }
            _ => "only a variable, or a part of one, can be changed".into(),
        };
        Err(self.error(target.location, problem))
    }
}

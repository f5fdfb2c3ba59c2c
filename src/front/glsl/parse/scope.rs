//! What each name stands for.

use rustc_hash::FxHashMap;

use super::samplers::Unbound;
use super::{Parsed, Parser};
use crate::front::glsl::token::Token;
use crate::front::glsl::tree::{Expr, Storage, Variable};
use crate::front::glsl::types::Type;

#[derive(Clone, Copy)]
pub enum Symbol<'a> {
    Value(&'a Expr<'a>),
    Struct(Type<'a>),
    /// Declared, but an error to use, for this reason.
    Unavailable(&'static str),
    /// Not yet used, and so perhaps without a channel.
    Sampler(&'a Unbound<'a>),
    /// A uniform that is not yet used, and the host's expression for it.
    Supplied(&'a Variable<'a>, &'a str),
}

/// A symbol, and the depth of the scope that declared it.
type Binding<'a> = (Symbol<'a>, usize);

#[derive(Default)]
pub struct Scopes<'a> {
    visible: FxHashMap<&'a str, Binding<'a>>,
    /// Each declaration in an open scope, and what it hides.
    hidden: Vec<(&'a str, Option<Binding<'a>>)>,
    depth: usize,
}

impl<'a> Scopes<'a> {
    pub fn find(&self, name: &str) -> Option<Symbol<'a>> {
        self.visible.get(name).map(|&(symbol, _)| symbol)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.visible.keys().copied()
    }

    pub fn is_global(&self) -> bool {
        self.depth == 0
    }

    pub fn declaration_count(&self) -> usize {
        self.hidden.len()
    }

    /// Undoes all declarations but the first `count`.
    pub fn forget_since(&mut self, count: usize) {
        for (name, binding) in self.hidden.drain(count..).rev() {
            match binding {
                Some(binding) => self.visible.insert(name, binding),
                None => self.visible.remove(name),
            };
        }
    }

    /// Declares a name that the language defines, for as long as nothing hides it.
    pub fn predefine(&mut self, name: &'a str, symbol: Symbol<'a>) {
        self.visible.insert(name, (symbol, 0));
    }
}

impl<'a> Parser<'a> {
    pub(super) fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.scopes.declaration_count();
        self.scopes.depth += 1;
        let parsed = parse(self);
        self.scopes.depth -= 1;
        self.scopes.forget_since(outer);
        parsed
    }

    pub(super) fn declare(&mut self, name: Token<'a>, symbol: Symbol<'a>) -> Parsed<()> {
        let hidden = self.scopes.visible.insert(name.text, (symbol, self.scopes.depth));
        self.scopes.hidden.push((name.text, hidden));
        match hidden {
            Some((_, depth)) if depth == self.scopes.depth => Err(self
                .check
                .error(name.location, format!("`{}` is already declared in this scope", name.text))),
            _ => Ok(()),
        }
    }

    pub(super) fn declare_value(&mut self, name: Token<'a>, value: Expr<'a>) -> Parsed<()> {
        self.declare(name, Symbol::Value(self.arena.alloc(value)))
    }

    pub(super) fn new_variable(
        &mut self,
        name: Token<'a>,
        ty: Type<'a>,
        storage: Storage,
        read_only: bool,
    ) -> Parsed<&'a Variable<'a>> {
        match ty {
            Type::Void => {
                return Err(self.check.error(name.location, format!("`{}` cannot be `void`", name.text)));
            }
            Type::Array(_, 0) => {
                return Err(self.check.error(name.location, format!("`{}` needs a length", name.text)));
            }
            _ => self.check.count_operations(ty.leaf_count(), name.location)?,
        }
        let id = self.module.variable_count;
        self.module.variable_count += 1;
        Ok(self.arena.alloc(Variable {
            id,
            name: name.text,
            ty,
            storage,
            read_only,
            location: name.location,
        }))
    }

    /// The built-in type or struct with this name.
    pub(super) fn type_named(&self, name: &str) -> Option<Type<'a>> {
        Type::named(name).or_else(|| match self.scopes.find(name) {
            Some(Symbol::Struct(ty)) if !self.in_library => Some(ty),
            _ => None,
        })
    }
}

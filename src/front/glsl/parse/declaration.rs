//! Declarations of variables and structs, and the spelling of types.

use super::samplers::unsupported_type;
use super::scope::Symbol;
use super::{Parsed, Parser};
use crate::front::glsl::hlsl;
use crate::front::glsl::token::{Token, TokenKind};
use crate::front::glsl::tree::{Direction, Expr, Global, Statement, StatementKind, Storage};
use crate::front::glsl::types::{Field, Struct, Type};
use crate::program::diagnostic::Error;

/// The qualifiers that make a difference here.
#[derive(Clone, Copy, Default)]
pub struct Qualifiers {
    pub constant: bool,
    pub uniform: bool,
    pub direction: Option<Direction>,
}

impl<'a> Parser<'a> {
    fn at_qualifier(&self) -> bool {
        match self.peek().text {
            "const" | "uniform" | "in" | "out" | "inout" | "highp" | "mediump" | "lowp" => true,
            // These are names in older shaders.
            "varying" | "flat" | "smooth" | "centroid" | "invariant" => self.ahead(1).kind == TokenKind::Word,
            // And these in GLSL ES 3.00.
            text @ ("precise" | "noperspective" | "coherent" | "volatile" | "restrict" | "readonly"
            | "writeonly") => self.ahead(1).kind == TokenKind::Word && self.type_named(text).is_none(),
            "layout" => self.ahead(1).text == "(" && self.scopes.is_global(),
            _ => false,
        }
    }

    pub(super) fn qualifiers(&mut self) -> Parsed<Qualifiers> {
        let mut qualifiers = Qualifiers::default();
        while self.at_qualifier() {
            match self.advance().text {
                "const" => qualifiers.constant = true,
                "uniform" => qualifiers.uniform = true,
                "in" | "varying" if qualifiers.direction.is_none() => {
                    qualifiers.direction = Some(Direction::In)
                }
                "out" if qualifiers.direction.is_none() => qualifiers.direction = Some(Direction::Out),
                "in" | "out" | "inout" => qualifiers.direction = Some(Direction::InOut),
                "layout" => self.skip_past(")")?,
                _ => {}
            }
        }
        Ok(qualifiers)
    }

    fn skip_past(&mut self, last: &str) -> Parsed<()> {
        while !["", ";", last].contains(&self.peek().text) {
            self.advance();
        }
        self.expect(last)
    }

    /// Whether a statement that starts here is a declaration. A constructor also starts with a type.
    pub(super) fn at_declaration(&self) -> bool {
        if self.type_named(self.peek().text).is_none() {
            return self.at_qualifier() || matches!(self.peek().text, "struct" | "precision");
        }
        let mut open = 0;
        for token in &self.tokens[self.position + 1..] {
            match token.text {
                "[" => open += 1,
                "]" => open -= 1,
                text if open <= 0 => return text != "(",
                _ => {}
            }
        }
        true
    }

    /// Local variables are added to `block`.
    pub(super) fn declaration(&mut self, block: &mut Vec<Statement<'a>>) -> Parsed<()> {
        if self.eat("precision") {
            return self.skip_past(";");
        } else if self.peek().text == "invariant"
            && self.type_named(self.ahead(1).text).is_none()
            && matches!(self.ahead(2).text, ";" | ",")
        {
            // Every result is the same from run to run already.
            return self.skip_past(";");
        }
        let start = self.peek().location;
        let qualifiers = self.qualifiers()?;
        if (qualifiers.uniform || qualifiers.direction.is_some()) && !self.scopes.is_global() {
            return Err(self.check.error(start, "a local variable cannot be `uniform`, `in` or `out`"));
        } else if qualifiers.uniform && self.at_name() && self.ahead(1).text == "{" {
            return self.uniform_block();
        } else if self.eat(";") || qualifiers.uniform && self.unsupported_uniforms()? {
            return Ok(());
        }
        let ty = self.type_specifier()?;
        if !matches!(self.peek().text, ";" | ",") {
            let name = self.name()?;
            if self.peek().text == "(" {
                return self.function(ty, name);
            }
            self.declarator(qualifiers, ty, name, block)?;
        }
        while self.eat(",") {
            let name = self.name()?;
            self.declarator(qualifiers, ty, name, block)?;
        }
        self.expect(";")
    }

    pub(super) fn declarator(
        &mut self,
        qualifiers: Qualifiers,
        base: Type<'a>,
        name: Token<'a>,
        block: &mut Vec<Statement<'a>>,
    ) -> Parsed<()> {
        let mut ty = self.array_suffix(base)?;
        let mut value = None;
        if self.eat("=") {
            let given = self.initialiser(ty)?;
            if matches!((ty, given.ty), (Type::Array(wanted, 0), Type::Array(element, _)) if wanted == element)
            {
                ty = given.ty;
            }
            value = Some(self.check.coerce(given, ty)?);
        } else if qualifiers.constant {
            return Err(self
                .check
                .error(name.location, format!("the constant `{}` needs a value", name.text)));
        }
        if qualifiers.uniform {
            let default = value.map(|value| self.evaluated(value)).transpose()?;
            return self.uniform(name, ty, default);
        } else if qualifiers.direction == Some(Direction::In) && !self.in_vertex_shader {
            return self.varying(name, ty);
        }

        let constant = value.and_then(|value| value.constant).filter(|_| qualifiers.constant);
        // A constant table is built once, and not on each call.
        let is_global = self.scopes.is_global() || constant.is_some();
        let storage = if is_global { Storage::Global } else { Storage::Local };
        let variable = self.new_variable(name, ty, storage, qualifiers.constant)?;
        if let Some(value) = value.filter(|_| qualifiers.constant) {
            self.constants.insert(variable.id, self.arena.alloc(value));
        }
        if qualifiers.direction.is_some() && self.in_vertex_shader {
            self.vertex_outputs.push(variable);
        } else if qualifiers.direction.is_some() && matches!(ty, Type::Vector(_, 3 | 4)) {
            self.output.get_or_insert(variable);
        }
        if is_global {
            self.module.globals.push(Global { variable, value });
        } else {
            let kind = StatementKind::Declare(variable, value.map(|value| &*self.arena.alloc(value)));
            block.push(Statement { kind, location: name.location });
        }
        self.declare_value(name, Expr { constant, ..self.check.variable(variable) })
    }

    pub(super) fn type_specifier(&mut self) -> Parsed<Type<'a>> {
        let ty = if self.eat("struct") {
            self.nested(Self::struct_definition)?
        } else if let Some(ty) = self.type_named(self.peek().text) {
            self.advance();
            ty
        } else {
            return Err(if self.at_name() {
                self.unknown_type(self.peek())
            } else {
                self.expected("a type")
            });
        };
        self.array_suffix(ty)
    }

    pub(super) fn unknown_type(&self, Token { text, location, .. }: Token) -> Error {
        if let Some(reason) = unsupported_type(text) {
            return self.check.error(location, format!("`{text}` {reason}"));
        }
        let common = ["float", "bool", "void", "vec2", "vec3", "vec4", "mat2", "mat3", "mat4"];
        let structs = self.scopes.names().filter(|name| self.type_named(name).is_some());
        hlsl::suggesting(
            self.check.error(location, format!("unknown type `{text}`")),
            text,
            structs.chain(common),
        )
    }

    pub(super) fn array_suffix(&mut self, element: Type<'a>) -> Parsed<Type<'a>> {
        let location = self.peek().location;
        if !self.eat("[") {
            return Ok(element);
        }
        let mut length = 0;
        if !self.eat("]") {
            length = self.constant_integer("an array's length")?;
            if length as i32 <= 0 {
                return Err(self.check.error(location, "an array's length must be at least 1"));
            }
            self.expect("]")?;
        }
        let element = self.nested(|this| this.array_suffix(element))?;
        self.check.array_of(element, length, location)
    }

    fn struct_definition(&mut self) -> Parsed<Type<'a>> {
        let name = if self.peek().text == "{" { None } else { Some(self.name()?) };
        let (ty, _) = self.members(name.map_or("struct", |name| name.text))?;
        if let Some(name) = name {
            self.declare(name, Symbol::Struct(ty))?;
        }
        Ok(ty)
    }

    /// Reads `{ … }`. Gives the struct, and the token that names each of its fields.
    pub(super) fn members(&mut self, name: &'a str) -> Parsed<(Type<'a>, Vec<Token<'a>>)> {
        self.expect("{")?;
        let (mut fields, mut names) = (Vec::<Field>::new(), Vec::new());
        let mut whole = Struct { name, fields: &[], size: 0, leaf_count: 0, depth: 0 };
        while fields.is_empty() || !self.eat("}") {
            self.qualifiers()?;
            let base = self.type_specifier()?;
            loop {
                let field = self.name()?;
                let ty = self.array_suffix(base)?;
                if ty.size() == 0 {
                    return Err(self.check.error(field.location, format!("a field cannot be `{ty}`")));
                } else if fields.iter().any(|known| known.name == field.text) {
                    return Err(self
                        .check
                        .error(field.location, format!("two fields are named `{}`", field.text)));
                }
                fields.push(Field { name: field.text, ty, offset: whole.size, first_leaf: whole.leaf_count });
                names.push(field);
                whole.size += ty.size();
                whole.leaf_count += ty.leaf_count();
                whole.depth = whole.depth.max(ty.depth() + 1);
                self.check.within_limits(Type::Struct(&whole), field.location)?;
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        whole.fields = self.arena.alloc_slice_copy(&fields);
        Ok((Type::Struct(self.arena.alloc(whole)), names))
    }
}

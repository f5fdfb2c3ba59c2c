//! Uniforms and varyings: the user's own, and those that the host supplies.

use super::samplers::unsupported_type;
use super::scope::Symbol;
use super::{Parsed, Parser};
use crate::front::glsl::check::Checked;
use crate::front::glsl::setup::{Supply, Value};
use crate::front::glsl::token::Token;
use crate::front::glsl::tree::{Expr, Global, Storage, UniformFacts, Variable};
use crate::front::glsl::types::Type;
use crate::program::{Control, SET_FLAG};

impl<'a> Parser<'a> {
    /// A declaration's own `value` wins over what the host supplies.
    pub(super) fn uniform(&mut self, name: Token<'a>, ty: Type<'a>, value: Option<Expr<'a>>) -> Parsed<()> {
        let Token { text, location, .. } = name;
        if ty.holds_sampler() {
            return self.sampler_uniform(name, ty);
        }
        let symbol = if let Some(supply) = self.setup.supply_named(text).filter(|_| value.is_none()) {
            self.supplied(name, ty, supply)?
        } else if let Some(input) = self.input_named(name)? {
            let unfit = || self.check.error(location, format!("the input `{text}` cannot be `{ty}`"));
            Symbol::Value(self.arena.alloc(self.adapted(input, ty).ok_or_else(unfit)?))
        } else {
            let variable = self.new_uniform(name, ty, value, value.is_none())?;
            Symbol::Value(self.arena.alloc(self.check.variable(variable)))
        };
        self.declare(name, symbol)
    }

    /// Hosts differ on an input's type: `iResolution` may have two numbers, `u_mouse` three, and `iFrame` be a float.
    fn adapted(&self, input: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let mut parts = vec![input];
        if let (Type::Vector(_, given @ 2..), Type::Vector(_, wanted)) = (input.ty, ty) {
            parts.extend((given..wanted).map(|_| self.check.float(0.0, input.location)));
        }
        if input.ty == ty { Some(input) } else { self.check.construct(ty, &parts, input.location).ok() }
    }

    fn new_uniform(
        &mut self,
        name: Token<'a>,
        ty: Type<'a>,
        value: Option<Expr<'a>>,
        is_missing: bool,
    ) -> Parsed<&'a Variable<'a>> {
        if value.is_some_and(|value| value.constant.is_none()) {
            let message = format!("the default of the uniform `{}` must be constant", name.text);
            return Err(self.check.error(name.location, message));
        }
        self.check.count_operations(ty.size() as usize, name.location)?;
        let variable = self.new_variable(name, ty, Storage::Uniform, true)?;
        let is_supplied = value.is_none() && !is_missing;
        let control = self
            .setup
            .control_of(name.text)
            .unwrap_or(Control { is_hidden: is_supplied, ..Control::default() });
        self.module.uniforms.insert(variable.id, UniformFacts { control, is_missing });
        self.module.globals.push(Global { variable, value });
        Ok(variable)
    }

    fn supplied(&mut self, name: Token<'a>, ty: Type<'a>, supply: &'a Supply) -> Parsed<Symbol<'a>> {
        let default = match &supply.value {
            Value::Varying(text) => {
                return Ok(Symbol::Supplied(self.new_uniform(name, ty, None, false)?, text));
            }
            Value::Missing => None,
            Value::Default(text) => {
                let value = self
                    .inserted(text, name.location, Self::assignment)
                    .and_then(|value| self.evaluated(value));
                let default = value.ok().and_then(|value| self.adapted(value, ty));
                if default.is_none_or(|default| default.constant.is_none()) {
                    let message =
                        format!("the default of `{}` is ignored: `{}` is no `{ty}`", name.text, text.trim());
                    self.findings.warnings.add(|| self.check.error(name.location, message));
                }
                default.filter(|default| default.constant.is_some())
            }
        };
        let variable = self.new_uniform(name, ty, default, default.is_none())?;
        Ok(Symbol::Value(self.arena.alloc(self.check.variable(variable))))
    }

    /// Declares a uniform that the host lets a file use with no declaration. Gives whether there is one.
    pub(super) fn predefine_supplied(&mut self, name: Token<'a>) -> Parsed<bool> {
        let Some(supply @ Supply { ty: Some(ty), .. }) = self.setup.supply_named(name.text) else {
            return Ok(false);
        };
        let ty = self.inserted(ty, name.location, Self::type_specifier)?;
        let symbol = self.supplied(name, ty, supply)?;
        self.scopes.predefine(name.text, symbol);
        Ok(true)
    }

    /// At its first use, makes a global that is the host's expression `text` unless the user has set `uniform`.
    pub(super) fn supplied_value(
        &mut self,
        name: Token<'a>,
        uniform: &'a Variable<'a>,
        text: &str,
    ) -> Checked<'a> {
        let (at, mut value) = (uniform.location, self.check.variable(uniform));
        let hosts = self.input(text, name)?;
        if let Some(hosts) = self.adapted(hosts, uniform.ty) {
            let declared = Token { location: at, ..name };
            let flag = Token { text: self.arena.alloc_str(&format!("{SET_FLAG}{}", name.text)), ..declared };
            let flag = self.new_uniform(flag, Type::BOOL, None, false)?;
            let choice = self.check.conditional(self.check.variable(flag), value, hosts, at)?;
            let variable = self.new_variable(declared, uniform.ty, Storage::Global, true)?;
            // Another global's initialiser may need it.
            self.module.globals.insert(0, Global { variable, value: Some(choice) });
            value = self.check.variable(variable);
        } else {
            self.module
                .uniforms
                .insert(uniform.id, UniformFacts { control: Control::default(), is_missing: true });
        }
        self.scopes.predefine(name.text, Symbol::Value(self.arena.alloc(value)));
        Ok(Expr { location: name.location, ..value })
    }

    /// Reads `Name { … } instance;`. With no instance, each field is a uniform.
    pub(super) fn uniform_block(&mut self) -> Parsed<()> {
        let name = self.advance();
        let (block, names) = self.members(name.text)?;
        if self.at_name() {
            let instance = self.advance();
            let ty = self.array_suffix(block)?;
            self.uniform(instance, ty, None)?;
        } else if let Type::Struct(block) = block {
            block
                .fields
                .iter()
                .zip(names)
                .try_for_each(|(field, name)| self.uniform(name, field.ty, None))?;
        }
        self.expect(";")
    }

    /// Reads the rest of a declaration such as `uniform uimage2D[3] a, b;`, if one is next. Gives whether it was.
    pub(super) fn unsupported_uniforms(&mut self) -> Parsed<bool> {
        let Some(reason) =
            unsupported_type(self.peek().text).filter(|_| self.type_named(self.peek().text).is_none())
        else {
            return Ok(false);
        };
        self.advance();
        self.array_suffix(Type::INT)?;
        loop {
            let name = self.name()?;
            self.array_suffix(Type::INT)?;
            self.declare(name, Symbol::Unavailable(reason))?;
            if !self.eat(",") {
                return self.expect(";").map(|()| true);
            }
        }
    }

    /// With no vertex shader, a `vec2` input is taken to be the usual texture coordinate.
    pub(super) fn varying(&mut self, name: Token<'a>, ty: Type<'a>) -> Parsed<()> {
        let output = self.vertex_outputs.iter().find(|output| output.name == name.text && output.ty == ty);
        let value = match (output, self.setup.supply_named(name.text)) {
            (Some(output), _) => Some(self.check.variable(output)),
            (_, Some(Supply { value: Value::Varying(text), .. })) => {
                let hosts = self.input(text, name)?;
                self.adapted(hosts, ty)
            }
            _ if self.setup.vertex.is_some() => {
                return self.declare(name, Symbol::Unavailable("is not among the vertex shader's outputs"));
            }
            _ if ty == Type::floats(2) => Some(self.input("fragCoord / iResolution", name)?),
            _ => None,
        };
        match value {
            Some(value) => self.declare_value(name, value),
            None => self.declare(
                name,
                Symbol::Unavailable("would come from a vertex shader and a mesh, and there are none"),
            ),
        }
    }
}

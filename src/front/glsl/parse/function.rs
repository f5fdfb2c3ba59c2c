//! Prototypes and definitions of functions.

use super::{Parsed, Parser};
use crate::front::glsl::limits;
use crate::front::glsl::token::{Token, TokenKind};
use crate::front::glsl::tree::{Direction, Function, Statement, Storage, Variable};
use crate::front::glsl::types::{Type, signature};

type Parameters<'a> = &'a [(&'a Variable<'a>, Direction)];

/// What is known of the function being read.
pub struct Context<'a> {
    pub result: Type<'a>,
    /// The operations that each `return` spends on parameters.
    pub return_cost: usize,
    pub writes_globals: bool,
    pub calls_main_image: bool,
    pub may_break: bool,
    pub may_continue: bool,
}

impl<'a> Context<'a> {
    pub fn returning(result: Type<'a>) -> Self {
        Self {
            result,
            return_cost: 0,
            writes_globals: false,
            calls_main_image: false,
            may_break: false,
            may_continue: false,
        }
    }
}

impl<'a> Parser<'a> {
    /// Reads what follows a function's name.
    pub(super) fn function(&mut self, result: Type<'a>, name: Token<'a>) -> Parsed<()> {
        let may_define = self.scopes.is_global() || self.in_library;
        self.scoped(|this| {
            let parameters = this.parameters()?;
            let index = this.overload(result, name, parameters)?;
            if this.eat(";") {
                return Ok(());
            } else if !may_define {
                let error = this.check.error(name.location, "a function cannot be defined inside another");
                return Err(error.with_note("is a `}` missing before this?"));
            } else if this.module.functions[index].body.is_some() {
                let spelled = signature(name.text, parameters.iter().map(|(parameter, _)| parameter.ty));
                return Err(this.check.error(name.location, format!("`{spelled}` is defined twice")));
            }
            let cost = |&(parameter, direction): &(&Variable, _)| match direction {
                Direction::In => 1,
                _ => parameter.ty.leaf_count(),
            };
            let return_cost = parameters.iter().map(cost).sum();
            let (start, mut refusal) = (this.position, None);
            let (body, Context { writes_globals, calls_main_image, .. }) =
                match this.body(Context { return_cost, ..Context::returning(result) }) {
                    Err(error) if std::mem::take(&mut this.is_refusing) => {
                        refusal = Some(error);
                        (&[][..], this.skip_body(start))
                    }
                    read => read?,
                };
            let (body, Token { text: name, location, .. }) = (Some(body), name);
            this.module.functions[index] = Function {
                name,
                location,
                parameters,
                result,
                body,
                writes_globals,
                calls_main_image,
                refusal,
                is_built_in: this.in_library,
            };
            Ok(())
        })
    }

    /// Passes over the body that opens at token number `start`, and gives what can be seen of it.
    fn skip_body(&mut self, start: usize) -> Context<'a> {
        let (mut context, mut open) = (Context::returning(Type::Void), 0);
        self.position = start;
        while (open > 0 || self.position == start) && self.peek().kind != TokenKind::End {
            let text = self.advance().text;
            open += i32::from(text == "{") - i32::from(text == "}");
            context.calls_main_image |= text == "mainImage";
        }
        context
    }

    /// Also gives what was learnt of the function.
    pub(super) fn body(&mut self, context: Context<'a>) -> Parsed<(&'a [Statement<'a>], Context<'a>)> {
        self.check.count_operations(context.result.leaf_count(), self.peek().location)?;
        let outer = std::mem::replace(&mut self.function, context);
        let mut statements = Vec::new();
        self.block(&mut statements)?;
        let context = std::mem::replace(&mut self.function, outer);
        Ok((self.arena.alloc_slice_copy(&statements), context))
    }

    fn parameters(&mut self) -> Parsed<Parameters<'a>> {
        self.expect("(")?;
        if self.ahead(1).text == ")" {
            self.eat("void");
        }
        let mut parameters = Vec::new();
        while !self.eat(")") {
            if !parameters.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            let qualifiers = self.qualifiers()?;
            let base = self.type_specifier()?;
            let unnamed = Token::new(TokenKind::Word, "unnamed", self.peek().location);
            let name = if self.at_name() { Some(self.advance()) } else { None };
            let ty = self.array_suffix(base)?;
            let variable =
                self.new_variable(name.unwrap_or(unnamed), ty, Storage::Local, qualifiers.constant)?;
            if let Some(name) = name {
                self.declare_value(name, self.check.variable(variable))?;
            }
            parameters.push((variable, qualifiers.direction.unwrap_or(Direction::In)));
        }
        Ok(self.arena.alloc_slice_copy(&parameters))
    }

    /// The function with this name and these parameters, which is added if it is new.
    fn overload(&mut self, result: Type<'a>, name: Token<'a>, parameters: Parameters<'a>) -> Parsed<usize> {
        let Token { text: name, location, .. } = name;
        let functions = &mut self.module.functions;
        let overloads = self.overloads.entry((self.in_library, name)).or_default();
        let types = |parameters: Parameters<'a>| parameters.iter().map(|(parameter, _)| parameter.ty);
        let directions = |parameters: Parameters<'a>| parameters.iter().map(|&(_, direction)| direction);
        let problem =
            match overloads.iter().find(|&&known| types(functions[known].parameters).eq(types(parameters))) {
                Some(&known) if functions[known].result != result => {
                    format!("`{name}` was declared to return `{}`", functions[known].result)
                }
                Some(&known) if directions(functions[known].parameters).ne(directions(parameters)) => {
                    format!("`{name}` was declared with other `out` parameters")
                }
                Some(&known) => return Ok(known),
                None if matches!(result, Type::Array(_, 0)) => {
                    format!("the array that `{name}` returns needs a length")
                }
                None if overloads.len() == limits::OVERLOADS => {
                    format!("`{name}` has more than the limit of {} overloads", limits::OVERLOADS)
                }
                None => {
                    overloads.push(functions.len());
                    functions.push(Function {
                        name,
                        location,
                        parameters,
                        result,
                        body: None,
                        writes_globals: false,
                        calls_main_image: false,
                        refusal: None,
                        is_built_in: self.in_library,
                    });
                    return Ok(functions.len() - 1);
                }
            };
        Err(self.check.error(location, problem))
    }
}

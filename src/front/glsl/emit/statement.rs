//! Statements, as labels and jumps.

use super::Emitter;
use super::value::{Value, literal};
use crate::front::glsl::tree::{Expr, Statement, StatementKind, Variable};
use crate::front::glsl::types::{Leaf, Leaves, Type};
use crate::program::{Label, Literal, Opcode};

/// Where `break` and `continue` go. Each label is made when it is first needed.
#[derive(Default)]
pub struct Exits {
    end: Option<Label>,
    next: Option<Label>,
}

impl<'a> Emitter<'a> {
    pub(super) fn statements(&mut self, statements: &[Statement<'a>]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        if !self.listing.falls_through() {
            return;
        }
        self.begin_statement(statement.location);
        match statement.kind {
            StatementKind::Evaluate(expr) => self.perform(expr),
            StatementKind::Declare(variable, value) => self.initialise(variable, value),
            StatementKind::If { condition, then, otherwise } => self.if_statement(condition, then, otherwise),
            StatementKind::Loop { body, step } => self.loop_statement(body, step),
            StatementKind::While(Expr { constant: Some([1]), .. }) | StatementKind::Case(_) => {}
            StatementKind::While(condition) => {
                let end = self.exit(StatementKind::Break);
                self.jump_if(condition, false, end);
            }
            StatementKind::Switch { selector, body } => self.switch_statement(selector, body),
            StatementKind::Break | StatementKind::Continue => {
                let label = self.exit(statement.kind);
                self.listing.jump(Opcode::Jmp, [], label);
            }
            StatementKind::Return(value) => {
                let leaves = value.map(|value| self.leaves(value)).unwrap_or_default();
                self.return_with(leaves);
            }
            StatementKind::Discard => self.listing.perform(Opcode::Discard, []),
        }
    }

    pub(super) fn initialise(&mut self, variable: &Variable, value: Option<&Expr<'a>>) {
        let names = self.variable(variable);
        let values = match value {
            Some(value) => self.leaves(value),
            None => self.zeros(variable.ty),
        };
        names.into_iter().zip(values).for_each(|(name, value)| self.listing.load(name, value));
    }

    pub(super) fn zeros(&mut self, ty: Type) -> Leaves<Value> {
        let zero = |Leaf { scalar, length }| match [0; 4].get(..length as usize) {
            Some(zeros) => Value::constant(scalar, zeros),
            None => {
                let name = self.scratch(Value::constant(scalar, &[0]));
                self.listing.assign(Opcode::Dim, name, [Literal::Whole(length as f32).into()]);
                Value::temporary(name, length)
            }
        };
        ty.leaves().into_iter().map(zero).collect()
    }

    fn exit(&mut self, kind: StatementKind) -> Label {
        match kind {
            StatementKind::Continue => {
                *self.exits.next.get_or_insert_with(|| self.builder.fresh_label("continue"))
            }
            _ => *self.exits.end.get_or_insert_with(|| self.builder.fresh_label("break")),
        }
    }

    fn if_statement(&mut self, condition: &Expr<'a>, then: &[Statement<'a>], otherwise: &[Statement<'a>]) {
        if let Some(truth) = condition.constant {
            return self.statements(if truth == [0] { otherwise } else { then });
        }
        if let [Statement { kind: kind @ (StatementKind::Break | StatementKind::Continue), .. }] = then {
            let label = self.exit(*kind);
            self.jump_if(condition, true, label);
            return self.statements(otherwise);
        }
        let skip = self.builder.fresh_label(if otherwise.is_empty() { "end_if" } else { "else" });
        self.jump_if(condition, false, skip);
        self.statements(then);
        let end = (!otherwise.is_empty() && self.listing.falls_through())
            .then(|| self.builder.fresh_label("end_if"));
        end.inspect(|&end| self.listing.jump(Opcode::Jmp, [], end));
        self.listing.place(skip);
        self.statements(otherwise);
        end.inspect(|&end| self.listing.place(end));
    }

    fn loop_statement(&mut self, body: &[Statement<'a>], step: &[Statement<'a>]) {
        let (outer, location) = (std::mem::take(&mut self.exits), self.listing.location);
        let top = self.builder.fresh_label("loop");
        self.listing.place(top);
        self.statements(body);
        self.exits.next.inspect(|&next| self.listing.place(next));
        self.statements(step);
        self.listing.location = location;
        if self.listing.falls_through() {
            self.listing.jump(Opcode::Jmp, [], top);
        }
        std::mem::replace(&mut self.exits, outer).end.inspect(|&end| self.listing.place(end));
    }

    fn switch_statement(&mut self, selector: &Expr<'a>, body: &[Statement<'a>]) {
        let scalar = selector.ty.scalar().expect("a selector is an integer");
        let selector = self.value(selector);
        // A later case can name a variable whose declaration it jumps over.
        let last_case = body.iter().rposition(|statement| matches!(statement.kind, StatementKind::Case(_)));
        for statement in &body[..last_case.unwrap_or(0)] {
            if let StatementKind::Declare(variable, _) = statement.kind {
                self.initialise(variable, None);
            }
        }
        let outer = self.exits.end.take();
        let (mut labels, mut default) = (Vec::new(), None);
        for statement in body {
            let StatementKind::Case(value) = statement.kind else { continue };
            let label = self.builder.fresh_label(if value.is_some() { "case" } else { "default" });
            labels.push(label);
            match value {
                Some(bits) => {
                    let sources = selector.operands().into_iter().chain([literal(scalar, bits).into()]);
                    self.listing.jump(Opcode::JmpEq, sources, label);
                }
                None => default = Some(label),
            }
        }
        let default = default.unwrap_or_else(|| self.exit(StatementKind::Break));
        self.listing.jump(Opcode::Jmp, [], default);
        let cases = body.split(|statement| matches!(statement.kind, StatementKind::Case(_))).skip(1);
        for (label, statements) in labels.into_iter().zip(cases) {
            self.listing.place(label);
            self.statements(statements);
        }
        std::mem::replace(&mut self.exits.end, outer).inspect(|&end| self.listing.place(end));
    }
}

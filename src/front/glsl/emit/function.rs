//! Functions and calls.

use super::names::Series;
use super::value::{Run, Value};
use super::{Emitter, Unit};
use crate::front::glsl::tree::{Direction, Expr, Statement, Variable};
use crate::front::glsl::types::{Leaves, Type};
use crate::program::Opcode;
use crate::program::diagnostic::Location;

#[derive(Clone, Copy)]
pub struct Call {
    pub callee: usize,
    pub location: Location,
}

impl<'a> Emitter<'a> {
    pub(super) fn function(&mut self, index: usize) {
        let function = &self.module.functions[index];
        self.listing.place(self.labels[&index]);
        self.begin_statement(function.location);
        self.function_body(function.parameters, function.result, function.body.unwrap_or_default());
        self.record_function(function, self.labels[&index]);
    }

    pub(super) fn function_body(
        &mut self,
        parameters: &'a [(&'a Variable<'a>, Direction)],
        result: Type,
        body: &[Statement<'a>],
    ) {
        self.names.begin_function();
        self.parameters = parameters;
        let mut number = 0;
        for &(parameter, direction) in parameters {
            if direction == Direction::Out {
                self.initialise(parameter, None);
            } else {
                let (reference, arguments) =
                    (self.whole(parameter), self.series(Series::Argument, number, parameter.ty));
                self.write(&reference, arguments);
            }
            number += parameter.ty.leaf_count();
        }
        self.statements(body);
        if self.listing.falls_through() {
            let zeros = self.zeros(result);
            self.return_with(zeros);
        }
    }

    /// A value that lies in the variables of `series`, from number `first` on.
    fn series(&mut self, series: Series, first: usize, ty: Type) -> Leaves<Value> {
        let leaves = ty.leaves().into_iter().zip(first..);
        leaves.map(|(leaf, number)| Run::whole(self.numbered(series, number), leaf.length).into()).collect()
    }

    pub(super) fn return_with(&mut self, result: Leaves<Value>) {
        let mut number = 0;
        for &(parameter, direction) in self.parameters {
            if direction != Direction::In {
                for (name, number) in self.variable(parameter).into_iter().zip(number..) {
                    let argument = self.numbered(Series::Argument, number);
                    self.listing.assign(Opcode::Ldc, argument, [name.into()]);
                }
            }
            number += parameter.ty.leaf_count();
        }
        if let [value] = &result[..] {
            return self.listing.perform(Opcode::Ret, value.operands());
        }
        for (number, value) in result.iter().enumerate() {
            let field = self.numbered(Series::Result, number);
            self.listing.assign(Opcode::Ldc, field, value.operands());
        }
        self.listing.perform(Opcode::Ret, []);
    }

    pub(super) fn call(&mut self, callee: usize, arguments: &[Expr<'a>]) -> Leaves<Value> {
        let function = &self.module.functions[callee];
        let last_writer = arguments.iter().rposition(|argument| argument.writes).unwrap_or(0);
        let (mut inputs, mut outputs, mut number) = (Vec::new(), Vec::new(), 0);
        for (index, (argument, &(_, direction))) in arguments.iter().zip(function.parameters).enumerate() {
            let values = if direction == Direction::In {
                self.leaves(argument)
            } else {
                let mut reference = self.reference(argument);
                self.pin(&mut reference);
                let values =
                    if direction == Direction::InOut { self.read(&reference) } else { Leaves::new() };
                outputs.push((reference, number, argument.ty));
                values
            };
            let values = if index < last_writer { self.copies(values) } else { values };
            inputs.extend((number..).zip(values));
            number += argument.ty.leaf_count();
        }
        for (number, value) in inputs {
            let argument = self.numbered(Series::Argument, number);
            self.listing.load(argument, value);
        }

        let label = *self.labels.entry(callee).or_insert_with(|| {
            self.wanted.push(Unit::Function(callee));
            self.builder.fresh_label(function.name)
        });
        self.calls.push(Call { callee, location: self.listing.location });
        self.listing.jump(Opcode::Call, [], label);

        for (reference, number, ty) in outputs {
            let values = self.series(Series::Argument, number, ty);
            self.write(&reference, values);
        }
        let result = match function.result.leaf_count() {
            1 => [Run::whole(self.builder.name("retval"), function.result.size()).into()].into(),
            _ => self.series(Series::Result, 0, function.result),
        };
        self.copies(result)
    }
}

/// A call that closes a cycle, given the calls that each function makes.
pub fn recursive_call(calls: &[Vec<Call>]) -> Option<Call> {
    let mut unseen: Vec<_> = calls.iter().map(|calls| calls.iter()).collect();
    let mut on_path = vec![false; calls.len()];
    for root in 0..calls.len() {
        let mut path = vec![root];
        while let Some(&function) = path.last() {
            on_path[function] = true;
            match unseen[function].next() {
                Some(call) if on_path[call.callee] => return Some(*call),
                Some(call) => path.push(call.callee),
                None => {
                    on_path[function] = false;
                    path.pop();
                }
            }
        }
    }
    None
}

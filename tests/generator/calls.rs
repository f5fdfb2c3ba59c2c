//! Functions and calls.

use super::Usage;
use super::writer::{Access, FLOAT, Kind, Shape, Writer, emit};

/// A call that could run more instructions than this, counting the loops around it, is left out.
const DEAREST_CALL: usize = 6000;

/// How a program hands arguments over.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Convention {
    /// In `$arg0` and so on, wherever a write puts them.
    Loose,
    /// In `$arg0` and so on, which are globals from the start.
    Global,
    /// In names declared in a block around the call, which the function may update.
    Declared,
}

#[derive(Clone)]
pub(super) struct Function {
    label: String,
    parameters: Vec<(String, Shape)>,
    result: Option<Shape>,
    /// What it sets with `ldc`.
    output: Option<(String, Shape)>,
    /// Its first parameter bounds the depth of its calls to itself.
    is_recursive: bool,
    /// It works by element, on a float vector of any length.
    is_generic: bool,
    cost: usize,
}

impl Function {
    /// The function that the renderer calls.
    pub fn main() -> Self {
        Self {
            label: "main".into(),
            parameters: Vec::new(),
            result: None,
            output: None,
            is_recursive: false,
            is_generic: false,
            cost: 0,
        }
    }

    pub fn is_main(&self) -> bool {
        self.label == "main"
    }
}

impl Writer<'_> {
    /// Adds a function to the appendix. It sees the globals and may call the functions before it.
    pub fn function_definition(&mut self) {
        let mut function = self.signature();
        let start = self.lines.len();
        (self.cost, self.statements_left) = (0, self.dice.within(1..=8));
        emit!(self, "{}:", function.label);
        self.nested(|writer| {
            writer.scope.function = Some(function.clone());
            if function.is_generic { writer.generic_body(&function) } else { writer.body(&function) }
        });
        function.cost = self.cost * if function.is_recursive { 15 } else { 1 };
        self.appendix.extend(self.lines.drain(start..));
        self.functions.push(function);
    }

    fn signature(&mut self) -> Function {
        let label = self.label("function");
        let is_recursive = self.dice.percent(if self.usage == Usage::Run { 12 } else { 1 });
        let is_generic = !is_recursive && self.dice.percent(15);
        let is_declared = self.style.convention == Convention::Declared;
        let count = if is_generic { 1 } else { self.dice.within(usize::from(is_recursive)..=3) };
        let parameter = |index| {
            let name = if is_declared { format!("${label}_{index}") } else { format!("$arg{index}") };
            (name, if is_recursive && index == 0 { FLOAT } else { self.shape() })
        };
        let parameters = Vec::from_iter((0..count).map(parameter));
        let result = self.dice.percent(85).then(|| self.shape());
        let output = (!is_generic && self.dice.percent(30)).then(|| (format!("${label}_out"), self.shape()));
        Function { label, parameters, result, output, is_recursive, is_generic, cost: 0 }
    }

    fn generic_body(&mut self, function: &Function) {
        let name = self.temporary("ld", &function.parameters[0].0);
        let step = |writer: &mut Self| {
            let scalar = writer.value(FLOAT);
            emit!(writer, "{} {name}, {scalar}", writer.dice.word("add mul sub max atan2"));
        };
        step(self);
        self.maybe(step);
        emit!(self, "ret {name}");
    }

    fn body(&mut self, function: &Function) {
        let is_borrowed = self.style.convention == Convention::Declared && !function.is_recursive;
        let mut depth = None;
        for (name, shape) in &function.parameters {
            if is_borrowed && self.dice.percent(50) {
                self.define(name, *shape, Access::Update);
                continue;
            }
            let copy = self.temporary("ld", name);
            if function.is_recursive && depth.is_none() {
                self.define(&copy, *shape, Access::Read);
                depth = Some(copy);
            } else {
                self.define(&copy, *shape, Access::Write);
            }
        }
        if function.output.is_some() {
            self.write_to_caller();
        }
        if self.dice.percent(15) && !function.is_recursive {
            self.shadow();
        }
        self.statements(4);
        if let Some(depth) = depth {
            let base = self.label("base");
            emit!(self, "jmp_le {depth}, 0, {base}");
            self.nested(|writer| {
                for _ in 0..writer.dice.within(1..=2) {
                    let deeper = writer.temporary("ld", &depth);
                    emit!(writer, "dec {deeper}");
                    writer.call_of(function, Some(deeper));
                    writer.statements(2);
                }
                writer.finish();
            });
            emit!(self, "{base}:");
        }
        self.finish();
    }

    /// Returns from a function other than `main`.
    pub fn return_from(&mut self, function: &Function) {
        let sources = function.result.map(|shape| self.joined(shape));
        emit!(self, "ret {}", sources.unwrap_or_default());
    }

    pub fn write_to_caller(&mut self) {
        if let Some((name, shape)) = self.scope.function.as_ref().and_then(|function| function.output.clone())
        {
            let sources = self.joined(shape);
            emit!(self, "ldc {name}, {sources}");
        }
    }

    pub fn call(&mut self) {
        let function = self.dice.pick(&self.functions);
        if function.cost * self.scope.rounds > DEAREST_CALL {
            return self.computation();
        }
        self.cost += function.cost * self.scope.rounds;
        let depth = function.is_recursive.then(|| {
            let depth = self.fraction_of(4);
            emit!(self, "min {depth}, 3");
            depth
        });
        self.call_of(&function, depth);
    }

    fn call_of(&mut self, function: &Function, mut depth: Option<String>) {
        let mut function = function.clone();
        if function.is_generic {
            let shape = Kind::Float.times(self.short_length());
            (function.parameters[0].1, function.result) = (shape, Some(shape));
        }
        let argument = |(_, shape): &(_, Shape)| depth.take().unwrap_or_else(|| self.joined(*shape));
        let arguments = Vec::from_iter(function.parameters.iter().map(argument));
        let is_declared = self.style.convention == Convention::Declared;
        let mut results = Vec::from_iter(function.result.map(|shape| ("$retval".to_owned(), shape)));
        results.extend(function.output.clone());
        results.extend(function.parameters.first().filter(|_| is_declared && !function.is_generic).cloned());

        if !is_declared {
            for ((name, _), argument) in function.parameters.iter().zip(arguments) {
                emit!(self, "ld {name}, {argument}");
            }
            emit!(self, "call {}", function.label);
            return results.iter().for_each(|(name, shape)| self.assign("ld", *shape, name));
        }
        let places = Vec::from_iter(results.iter().map(|(_, shape)| self.place(*shape, Access::Write)));
        emit!(self, "push_frame");
        for ((name, _), argument) in function.parameters.iter().zip(arguments) {
            emit!(self, "decl {name}");
            emit!(self, "ld {name}, {argument}");
        }
        if let Some((name, _)) = &function.output {
            emit!(self, "decl {name}");
        }
        emit!(self, "call {}", function.label);
        for (place, (name, _)) in places.iter().zip(results) {
            emit!(self, "ld {place}, {name}");
        }
        emit!(self, "pop_frame");
    }
}

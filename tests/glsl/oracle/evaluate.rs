//! What a generated shader must give, by GLSL's rules and, where those leave it open, by docs/glsl.md.

use super::tree::*;
use super::value::{self, Value};

/// A pixel that takes more steps than this would only slow the test down.
const MOST_STEPS: usize = 50_000;

/// A variable, then the way to a part of it.
struct Place {
    variable: usize,
    path: Vec<usize>,
    /// The elements that a swizzle has chosen of that part.
    elements: Option<Vec<usize>>,
}

enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

struct Machine<'a> {
    shader: &'a Shader,
    /// By id. With no recursion, a variable needs only one place. Those past the last id are temporary.
    variables: Vec<Value>,
    steps: usize,
}

/// `None` if the pixel takes too long, or makes a float too large to be exact.
pub fn checksum(shader: &Shader, column: u32) -> Option<u32> {
    let mut machine = Machine { shader, variables: vec![Value::Uint(0); shader.variable_count], steps: 0 };
    machine.run(&shader.globals)?;
    machine.variables[COLUMN.id] = Value::Int(column as i32);
    machine.run(&shader.main)?;
    Some(machine.variables[CHECKSUM.id].number() as u32)
}

impl Machine<'_> {
    fn run(&mut self, statements: &[Statement]) -> Option<Flow> {
        for statement in statements {
            match self.statement(statement)? {
                Flow::Next => {}
                jump => return Some(jump),
            }
        }
        Some(Flow::Next)
    }

    fn statement(&mut self, statement: &Statement) -> Option<Flow> {
        match statement {
            Statement::Evaluate(expr) => drop(self.value(expr)?),
            Statement::Declare { variable, value, .. } => {
                self.variables[variable.id] = match value {
                    Some(value) => self.value(value)?,
                    None => Value::zero(&variable.ty),
                }
            }
            Statement::Block(body) => return self.run(body),
            Statement::If(test, then, otherwise) => {
                let branch = if self.holds(test)? { then } else { otherwise };
                return self.run(branch);
            }
            Statement::Loop { form, counter, test, body } => return self.repeat(*form, counter, test, body),
            Statement::Switch(selector, cases) => return self.switch(selector, cases),
            Statement::Break => return Some(Flow::Break),
            Statement::Continue => return Some(Flow::Continue),
            Statement::Return(value) => return Some(Flow::Return(self.value(value)?)),
        }
        Some(Flow::Next)
    }

    fn repeat(&mut self, form: Loop, counter: &Variable, test: &Expr, body: &[Statement]) -> Option<Flow> {
        self.variables[counter.id] = Value::Int(0);
        let mut skips_test = form == Loop::Do;
        while std::mem::take(&mut skips_test) || self.holds(test)? {
            match self.run(body)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => break,
                returned => return Some(returned),
            }
            if form == Loop::For {
                self.variables[counter.id] = Value::Int(self.variables[counter.id].number() as i32 + 1);
            }
        }
        Some(Flow::Next)
    }

    fn switch(&mut self, selector: &Expr, cases: &[(Option<u32>, Vec<Statement>)]) -> Option<Flow> {
        let selector = self.value(selector)?.number() as u32;
        let find = |wanted| cases.iter().position(|(label, _)| *label == wanted);
        let first = find(Some(selector)).or(find(None)).unwrap_or(cases.len());
        for (_, body) in &cases[first..] {
            match self.run(body)? {
                Flow::Next => {}
                Flow::Break => break,
                jump => return Some(jump),
            }
        }
        Some(Flow::Next)
    }

    fn holds(&mut self, test: &Expr) -> Option<bool> {
        Some(self.value(test)? == Value::Bool(true))
    }

    fn values(&mut self, exprs: &[Expr]) -> Option<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn value(&mut self, expr: &Expr) -> Option<Value> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        match expr {
            Expr::Literal(value) => Some(value.clone()),
            Expr::Variable(_) | Expr::Index(..) | Expr::Field(..) | Expr::Swizzle(..) => {
                let place = self.place(expr)?;
                Some(self.read(&place))
            }
            Expr::Construct(ty, arguments) => Some(value::construct(ty, self.values(arguments)?)),
            Expr::Unary(operator, operand) => value::elementwise(operator, &[&self.value(operand)?]),
            Expr::Binary("&&", left, right) => Some(Value::Bool(self.holds(left)? && self.holds(right)?)),
            Expr::Binary("||", left, right) => Some(Value::Bool(self.holds(left)? || self.holds(right)?)),
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                match *operator {
                    "," => Some(right),
                    "==" => Some(Value::Bool(left == right)),
                    "!=" => Some(Value::Bool(left != right)),
                    _ => value::elementwise(operator, &[&left, &right]),
                }
            }
            Expr::Product(left, right) => value::product(&self.value(left)?, &self.value(right)?),
            Expr::Conditional(parts) => {
                let [test, yes, no] = &**parts;
                let side = if self.holds(test)? { yes } else { no };
                self.value(side)
            }
            Expr::Assign(operator, target, new) => {
                let (place, mut new) = (self.place(target)?, self.value(new)?);
                if !operator.is_empty() {
                    new = value::elementwise(operator, &[&self.read(&place), &new])?;
                }
                self.write(&place, new.clone());
                Some(new)
            }
            Expr::Step { operator, is_prefix, target } => {
                let place = self.place(target)?;
                let old = self.read(&place);
                let new = value::elementwise(operator, &[&old, &Value::Int(1)])?;
                self.write(&place, new.clone());
                Some(if *is_prefix { new } else { old })
            }
            Expr::Builtin(name, arguments) => value::builtin(name, &self.values(arguments)?),
            Expr::Call(function, arguments) => self.call(&self.shader.functions[*function], arguments),
        }
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Option<Value> {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for ((direction, parameter), argument) in function.parameters.iter().zip(arguments) {
            if *direction == Direction::In {
                inputs.push(self.value(argument)?);
                continue;
            }
            let place = self.place(argument)?;
            inputs.push(if *direction == Direction::Out {
                Value::zero(&parameter.ty)
            } else {
                self.read(&place)
            });
            outputs.push((place, parameter.id));
        }
        for ((_, parameter), input) in function.parameters.iter().zip(inputs) {
            self.variables[parameter.id] = input;
        }
        let Flow::Return(result) = self.run(&function.body)? else { panic!("a function ends with `return`") };
        for (place, parameter) in outputs {
            self.write(&place, self.variables[parameter].clone());
        }
        Some(result)
    }

    fn place(&mut self, expr: &Expr) -> Option<Place> {
        let (mut place, part) = match expr {
            Expr::Variable(variable) => {
                return Some(Place { variable: variable.id, path: Vec::new(), elements: None });
            }
            Expr::Field(base, field) => (self.place(base)?, *field),
            Expr::Index(base, index) => (self.place(base)?, self.value(index)?.number() as usize),
            Expr::Swizzle(base, chosen) => {
                let place = self.place(base)?;
                let element = |&n: &usize| place.elements.as_ref().map_or(n, |earlier| earlier[n]);
                return Some(Place { elements: Some(chosen.iter().map(element).collect()), ..place });
            }
            _ => {
                let value = self.value(expr)?;
                self.variables.push(value);
                return Some(Place { variable: self.variables.len() - 1, path: Vec::new(), elements: None });
            }
        };
        let part = place.elements.take().map_or(part, |elements| elements[part]);
        place.path.push(part);
        Some(place)
    }

    fn read(&self, place: &Place) -> Value {
        let whole =
            place.path.iter().fold(&self.variables[place.variable], |value, &part| &value.parts()[part]);
        match &place.elements {
            Some(elements) => value::vector(elements.iter().map(|&n| whole.parts()[n].clone()).collect()),
            None => whole.clone(),
        }
    }

    fn write(&mut self, place: &Place, new: Value) {
        fn part(value: &mut Value, number: usize) -> &mut Value {
            let Value::List(parts) = value else { panic!("a scalar has no parts") };
            &mut parts[number]
        }
        let whole = place.path.iter().copied().fold(&mut self.variables[place.variable], part);
        let Some(elements) = &place.elements else { return *whole = new };
        for (&element, new) in elements.iter().zip(new.parts()) {
            *part(whole, element) = new.clone();
        }
    }
}
